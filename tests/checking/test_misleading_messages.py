"""Mistakes whose cause is easy to misplace. Each gives one message, at the fault, and its fix mends it."""

import pytest

from fip_lsp.text.spans import apply_edits
from tests.support import EXAMPLES, ROOT, example, module_of, reported, run

PRELUDE = """\
open std/array;
type S<E> = { Lit : Int -> E };
type T<E> = { Zero : E; Add : E -> E -> E };
type A = { a : Int }; type B = { b : Int }; type C = { const : Int };
interface I { a : Int };
ta = trait implements S<A> => { (Lit n).a = n };
tb = trait implements S<B> => { (Lit n).b = n };
tf E = trait [self : S<E>] implements S<{ folded : E }> => { (Lit n).folded = Lit n };
use E = trait [self : S<E>] => { t = Lit 1 };
area (r : { w : Int; height : Int }) = r.w * r.height;
pick X (x : X) (_ : X) = x;
"""
NESTED = "f (v : Int | Bool | ()) (w : Int | Bool) = switch v as x case () => 0 case Int => switch w "
WIDE = " , ".join(f"(trait => {{ field{n} = 1 }})" for n in range(12))
DB = "s = trait [self : { db : { host : Int; port : Int } }] => { u = 1 }; "

# The source, what is underlined, some words of the message, its notes or its help, and whether it has a fix.
MISTAKES = [
    ("new use @(A & B & { folded : A & B }) , ta , tb , tf @A", "new", "`Lit(_).folded.b`", True),
    ("new use @(A & B & { folded : A & B }) , ta , tb , tf @A", "new", "comes from `tf @A`", True),
    (DB + "d = trait => { db = { port = 1 } }; l = s , d; new l", "new", "`db` comes from `d`", False),
    (
        DB + 'd = trait => { db = { host = 1; port = "1" } }; new s , d',
        "new",
        "`db.port` comes from `d`",
        False,
    ),
    (DB + "trait [self : { db : { host : Int } }] inherits s => {}", "s", "needs `db.port`", True),
    ("toString { a = { b = { c = area } } }", "{ a = { b = { c = area } } }", "`a.b.c`", False),
    ("trait implements S<C> => { (Lit n).cnost = n; _.const = 0 }", "cnost", "did you mean `const`", True),
    ("trait implements T<C> => { (Zreo).const = 1; _.const = 0 }", "Zreo", "did you mean `Zero`", True),
    (
        "trait implements C inherits trait => { const = 0 } => { cosnt = 1 }",
        "cosnt",
        "`override const`",
        True,
    ),
    (
        NESTED + "case Int => 1 case Bool => 2 case Bool => if x then 3 else 4;",
        "switch",
        "inside it takes",
        True,
    ),
    (NESTED + "case Top => 1 case Bool => 2;", "switch", "parentheses", True),
    (
        "f (v : Int | Bool) = switch v case Int => 1 case Bool => 2 case Int => 3;",
        "Int",
        "earlier ones",
        True,
    ),
    ("f (v : Int | Bool) = switch v case Top => 1 case Bool => 2;", "Bool", "earlier ones", True),
    ("f (v : Int) = switch v case String => 1 case Int => 2;", "String", "never fits `String`", True),
    (f"lang = {WIDE} , use; new lang", "lang", "its part from `use` needs 1 more type argument", False),
    (
        f"o = {{ y = 1 }}; lang = {WIDE} , o; trait inherits lang => {{}}",
        "lang",
        "`o` is `{ y : Int }`",
        False,
    ),
    ('trait implements S<A> => { (Lit n).a = if n > 0 then n else "neg" }', '"neg"', "expected `Int`", False),
    ('trait implements S<A> => { (Lit n).a = if n > 0 then "pos" else n }', '"pos"', "expected `Int`", False),
    ('trait implements { a : [Int] } => { a = ["x"; 1] }', '"x"', "expected `Int`", False),
    ("f (r : {a : Int, b : Int}) = r.a", ",", "`;` separates fields", True),
    ("\\(r : { p : [{ a : Int, b : Int }] }) -> r", ",", "`;` separates fields", True),
    ('"abc".length', "length", "strings have no fields", True),
    ('"abc".reverse', "reverse", "strings have no fields", False),
    ("module main where\nx = 1;\nx", "module", "no `module` declarations", True),
    ("t : Trait<S<C>> = trait => { (Lit n).cnost = n; _.const = 0 };", "cnost", "`const`", True),
    ("l = ta , tb , tf @A; new use @(A & B & { folded : B }) , l", "new", "from `tf` in `l`", False),
    ("module Main where", "module", "no `module` declarations", True),
    ("module Main where\nx = 1;\nx", "module", "no `module` declarations", True),
    ("module A.B (f) where\n\nf (n : Int) = n;\nf 1", "module", "no `module` declarations", True),
    ("tpye U = Int;\n1 : U", "tpye", "expected `type`", True),
    ("tpye U X = [X];\n[1] : U Int", "tpye", "expected `type`", True),
    ("interfce U { a : Int };", "interfce", "expected `interface`", True),
    ("opne std/math;\nabs 1", "opne", "expected `open`", True),
    ("trait implements T<A> => { (Zero).a = 0; (Add l r).a = ?h }", "?h", "`l.a : Int`, `r.a : Int`", True),
    (
        "trait implements T<{ at : () -> Int }> => { _.at u = 0; (Add l r).at u = ?h }",
        "?h",
        "`l.at u : Int`",
        True,
    ),
    ("map area [{ w = 1; hieght = 2 }]", "[{ w = 1; hieght = 2 }]", "`hieght`: is it misspelt", True),
    ('map (\\(n : Int) -> n) ["a"]', '["a"]', "the elements are `String`", False),
    ("tabulate (\\i -> i) 3", "(\\i -> i)", "wrong order", True),
    ("f X (y : [X] | ()) = 1; f (\\x -> x)", "x", "`[X] | ()`", False),
    ('f X (x : X) (_ : X) (_ : [X] | ()) = x; f 1 "a" true', "true", "`[X] | ()`", False),
    ("f X (x : X) = /\\X. pick x 1;", "pick", "hidden by another `X`", False),
    ("(fold @I {a=1} \\\\ A)", "\\\\", "need parentheses", True),
    ("(1 else 2)", "else", "belongs to no `if`", False),
]


@pytest.mark.parametrize(("source", "underlined", "words", "has_fix"), MISTAKES)
def test_mistake(source, underlined, words, has_fix):
    text = PRELUDE + source
    (found,) = reported(module_of(text))
    assert text[found.span.start : found.span.end] == underlined
    assert words in " ".join([found.message, *found.notes, found.help])
    assert bool(found.fixes) == has_fix
    for fix in found.fixes:
        assert reported(module_of(apply_edits(text, fix.edits))) == []


@pytest.mark.parametrize(
    "source",
    [
        "trait implements S<C> => { (Lit n).extra = n; (Lit n).const2 = n; _.const = 0 }",
        "trait implements S<C> => { (Lit n).const = n; (Lit n).cost = n }",
        "trait [self : { cost : Int }] implements C inherits trait => { const = 0 } => { cost = 1 }",
        "f X (x : X) = switch x case Int => 1 case Top => 2;",
        "f : (Int -> Int) & (Bool -> Int) = \\(x : Int | Bool) -> switch x case Int => 1 case Bool => 2;",
        "f : (Int -> Top) & (Bool -> Int) = \\x -> switch x case Int => 1 case Bool => 2;",
        "f (v : A & B | ()) = switch v case B => 1 case () => 2;",
        "map (\\v -> switch v case Int => 1 case () => 2) ([] : [Int | ()])",
        "switch undefined case Int => 1 case () => 2",
        "module X (x : X) = x; tpye X = 1; module 1",
    ],
)
def test_correct_code_gets_no_warning(source):
    assert reported(module_of(PRELUDE + source)) == []


def test_each_switch_gets_back_its_own_swallowed_case():
    text = (
        "f (u : Int | Bool) (v : Int | Bool) (w : Int | ()) = switch u case Int => switch v case Int =>"
        " switch w case Int => 1 case () => 2 case Bool => 3 case Bool => 4; [f 0 true 0; f true 0 0]"
    )
    found = reported(module_of(text))
    assert [each.code for each in found] == ["missing-case"] * 2
    assert run(apply_edits(text, [edit for each in found for edit in each.fixes[0].edits])) == ["[3; 4]"]


def test_the_examples_and_the_library_get_no_warning():
    library = [f"open std/{path.stem};" for path in (ROOT / "fip_lsp" / "std").glob("*.fip")]
    modules = [*map(example, EXAMPLES), *module_of("\n".join(library)).imported]
    assert [found.message for module in modules for found in reported(module)] == []


@pytest.mark.parametrize(
    "definitions",
    [
        "even (n : Int) : Bool = n == 0 || odd (n - 1);\nodd (n : Int) : Bool = n != 0 && even (n - 1);\n",
        "even (n : Int) = n == 0 || odd (n - 1); -- one\n\n"
        "-- Two.\nodd (n : Int) =\n  n != 0 && even (n - 1);\n",
        "even (n : Int) : Bool = n == 0 || odd (less n);\nless (n : Int) = n - 1;\n"
        "odd : Int -> Bool = \\n -> n != 0 && even (n - 1);\n",
    ],
)
def test_definitions_that_call_each_other_become_a_record(definitions):
    text = definitions + "[even 4; odd 4]"
    found = next(each for each in reported(module_of(text)) if "`odd`" in each.message)
    assert "`evenOdd : { even : Int -> Bool; odd : Int -> Bool } = open evenOdd in {" in found.help
    fixed = apply_edits(text, found.fixes[0].edits)
    assert run(fixed) == ["[true; false]"]
    assert fixed.count("--") == text.count("--")


@pytest.mark.parametrize("document", ["`one\ntwo`", "  `one 1)\ntwo`", "`\none\n`;"])
def test_a_document_below_a_broken_item_stays_whole(document):
    found = reported(module_of(f"x = 1 + ;\n{document}"))
    assert [each.message for each in found if each.code == "syntax-error"] == [
        "expected an expression after `+`"
    ]


@pytest.mark.parametrize(
    "library",
    [
        "t = trait [self : { rate : Int }] => { fee = rate * 2 };",
        'rate = "outer"; t = trait [self : { rate : Int }] => { fee = rate * 2 };',
    ],
)
def test_an_import_error_names_the_flag_that_the_library_needs(library):
    files = {"fees.lib": library, "middle.lib": "open fees;"}
    (found,) = reported(module_of("open middle; t", files, "page.cp"))
    assert (found.code, "--open-self" in found.help) == ("import-error", True)
    assert reported(module_of("open middle; t", files, "page.cp", open_self=True)) == []


def test_an_import_error_names_no_flag_that_would_not_help():
    (found,) = reported(
        module_of("open fees; t", {"fees.lib": "t = trait [self : Top] => { a = b };"}, "page.cp")
    )
    assert "--open-self" not in found.help


@pytest.mark.parametrize("source", ["__a = 1;", "{ __proto__ = 1 }"])
def test_a_name_with_several_underscores_is_explained(source):
    assert [found.message for found in reported(module_of(source))] == ["a name must start with a letter"]


@pytest.mark.parametrize(
    "source",
    [
        "[{ a = ?h }; { a = 1 }; { a = true }]",
        "[[?h]; [1]; [true]]",
        "f (v : Int | Bool | ()) = switch v case () => [?h] case Int => [1] case Bool => [true];",
    ],
)
def test_alternatives_that_differ_are_found_after_one_with_an_error_inside(source):
    hole, mismatch = reported(module_of(source))
    assert (hole.code, mismatch.code) == ("hole", "type-mismatch")
    assert "true" in source[mismatch.span.start : mismatch.span.end]
    assert "but an earlier one is" in mismatch.message
