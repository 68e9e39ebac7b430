"""Each case is a program, with a selection in `«»` or a cursor at `$0`, and what becomes of it."""

import re

import pytest

from fip_lsp.ide.refactoring.actions import EXTRACT, INLINE
from fip_lsp.ide.refactoring.drafts import Draft
from fip_lsp.text.spans import Span, apply_edits
from tests.features import code_actions
from tests.support import ROOT, module_of, on_deep_stack, run

SIG = (
    "type Sig<E> = { Lit : Int -> E }; type Eval = { eval : Int };"
    "ev = trait implements Sig<Eval> => { (Lit n).eval = n };\n"
)
FILES = {"sig.fip": SIG, "lib.fip": "k = 1; plusK (n : Int) = n + k;"}


def refactored(marked, title, files=FILES):
    """The program after the action whose title has `title`, or None. It must have the same values."""
    marked = marked.replace("$0", "«»")
    source, span = marked.replace("«", "").replace("»", ""), Span(marked.index("«"), marked.index("»") - 1)
    module = module_of(source, files)
    actions = on_deep_stack(lambda: code_actions(module, span, [], lambda _: None, [EXTRACT, INLINE]))
    after = next((apply_edits(source, each.edits) for each in actions if title in each.title), None)
    assert after is None or run(after, files) == run(source, files)
    return after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("f (n : Int) = 2 * («n + 1»); f 1", "f (n : Int) = let extracted = n + 1 in 2 * extracted; f 1"),
        ("2 *« (3 + 1) ;»", "let extracted = 3 + 1 in\n2 * extracted ;"),
        ("f (n : Int) = n; f«(1 + 1)»", "f (n : Int) = n; let extracted = 1 + 1 in f extracted"),
        ("(\\(x : Int) -> «x + 1» : Int) 1", "(\\(x : Int) -> let extracted = x + 1 in extracted : Int) 1"),
        ("let a = «1 + 1» + 1 in a", "let extracted = 1 + 1 in\nlet a = extracted + 1 in a"),
        ("extracted = 1; («2» , true) + extracted",
         "extracted = 1; let extracted2 = 2 in (extracted2 , true) + extracted"),
        ("x = «1 , true» , 'c'; x", "x = let extracted = 1 , true in extracted , 'c'; x"),
        ("x = 1 , «true , 'c'» , (); x", "x = let extracted = true , 'c' in 1 , extracted , (); x"),
        ("x = { a = 1; b = 1 } \\- «{ a = 2 } , { c = 1 }»; x", None),
        ("f (a : Int) (b : Int) = a; «f 1» 2",
         "f (a : Int) (b : Int) = a; let extracted = f 1 in extracted 2"),
        ("x = open { a = 1 } in «a + 1»; x", "x = open { a = 1 } in let extracted = a + 1 in extracted; x"),
        ("x = open «{ a = 1 }» in a; x", "x = let extracted = { a = 1 } in open extracted in a; x"),
        ("x = switch 1 as n case Int => «n + 1»; x",
         "x = switch 1 as n case Int => let extracted = n + 1 in extracted; x"),
        # A type is written only where the expression needs it.
        ("f (g : Int -> Int) = g 1; f («\\n -> n»)",
         "f (g : Int -> Int) = g 1; let extracted : Int -> Int = \\n -> n in f extracted"),
        ("x : Int | Bool = «if true then 1 else false»; x",
         "x : Int | Bool = let extracted : Int | Bool = if true then 1 else false in extracted; x"),
        ("x : Int = «1 , true»; x", "x : Int = let extracted = 1 , true in extracted; x"),
        # Layout and comments
        ("f (n : Int) =\r\n  -- why\r\n  2 * («n -- this\r\n    + 1»);\r\nf 1",
         "f (n : Int) =\r\n  -- why\r\n  let extracted = n -- this\r\n    + 1 in\r\n  2 * extracted;\r\nf 1"),
        ("f (n : Int) =\n  «let a = n in\n  a + 1»;\nf 1",
         "f (n : Int) =\n  let extracted =\n    let a = n in\n    a + 1\n  in\n  extracted;\nf 1"),
        # No expression, or none that can stand alone
        ("1 + «2 * 3 +» 4", None),
        ("2 * «3 + 4»", None),
        ("1«2»3", None),
        ("«1; 2»", None),
        ("«1 + 1» + true", None),
        ("a = trait => { x = 1 }; (new trait inherits a => «{ override x = 2 }»).x", None),
    ],
)  # fmt: skip
def test_extracting_to_a_let(before, after):
    assert refactored(before, "to a `let`") == after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("x = 1;\n-- Doc.\nf (a : Int) (b : Int) = 2 * («b + x»);\nf 1 2",
         "x = 1;\nextracted (b : Int) = b + x;\n\n-- Doc.\nf (a : Int) (b : Int) = 2 * extracted b;\nf 1 2"),
        ("{-# strict #-}\n«1 ,, true»", "{-# strict #-}\nextracted = 1 ,, true;\n\nextracted"),
        ("f (n : Int) =\n  «let a = n in\n  a + 1»;\nf 1",
         "extracted (n : Int) =\n  let a = n in\n  a + 1;\n\nf (n : Int) =\n  extracted n;\nf 1"),
        ("x = «{\n  a = 1;\n}».a; x", "extracted = {\n  a = 1;\n};\n\nx = extracted.a; x"),
        ("--> 3\n«1 + 2»", "--> 3\nextracted = 1 + 2;\n\nextracted"),
        ("1; f A (B * A) (a : A) (b : B) = «a , b»; f 1 true",
         "1; extracted A (B * A) (a : A) (b : B) = a , b; "
         "f A (B * A) (a : A) (b : B) = extracted @A @B a b; f 1 true"),
        ("1; f A B (b : B) = «/\\C. \\(c : C) -> b»; f @Int 1 2",
         "1; extracted B (b : B) = /\\C. \\(c : C) -> b; f A B (b : B) = extracted @B b; f @Int 1 2"),
        ("1; f (n : Int) : Int = if n == 0 then 0 else «f (n - 1)»; f 2",
         "1; extracted (f : Int -> Int) (n : Int) = f (n - 1); "
         "f (n : Int) : Int = if n == 0 then 0 else extracted f n; f 2"),
        ("1; (new trait [self : { a : Int }] => { a = 1; b = «a + self.a» }).b",
         "1; extracted (a : Int) (self : { a : Int }) = a + self.a; "
         "(new trait [self : { a : Int }] => { a = 1; b = extracted a self }).b"),
        ("a = trait => { x = 1 }; (new trait inherits a => { override x = «super.x + 1» }).x",
         "a = trait => { x = 1 }; extracted (super : { x : Int }) = super.x + 1; "
         "(new trait inherits a => { override x = extracted super }).x"),
        ("open sig; open new ev in «Lit 1».eval", None),
        ("open sig; open new ev in («Lit 1»).eval",
         "open sig; extracted = open new ev in Lit 1; open new ev in extracted.eval"),
        ("open sig; t E = trait [self : Sig<E>] => { e = «Lit 1» }; (new t @Eval , ev).e",
         "open sig; extracted E (self : Sig<E>) = open self in Lit 1; "
         "t E = trait [self : Sig<E>] => { e = extracted @E self }; (new t @Eval , ev).e"),
        ("open sig; a = trait => { x = 1 }; b = trait [self : { x : Int }] => { y = x }; "
         "(new ev , «b , a»).y",
         "open sig; a = trait => { x = 1 }; b = trait [self : { x : Int }] => { y = x }; "
         "extracted = b , a; (new ev , extracted).y"),
        # The alias that the parameter's type is written with is hidden here.
        ("type T = Int; x : T = 1; type T = Bool; let y = x in «y + 1»", None),
    ],
)  # fmt: skip
def test_extracting_to_a_definition(before, after):
    assert refactored(before, "to a definition") == after


def test_a_new_definition_hides_nothing_in_an_importer():
    files = {"other.fip": "extracted = 5;", "user.fip": "open other; open main; extracted"}
    assert refactored("1; x = «1 + 1»;", "to a definition", files) == "1; extracted2 = 1 + 1; x = extracted2;"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("let $0x = 1 + 2 in x * x + x", "(1 + 2) * (1 + 2) + (1 + 2)"),
        ("let x = 1 + 2 in $0x + 3", "1 + 2 + 3"),
        ("let x = 1 + 2 in x - $0x", "let x = 1 + 2 in x - (1 + 2)"),
        ("2 * let $0x = 1 in x + x", "2 * (1 + 1)"),
        ("let $0x = -1 in -x", "-(-1)"),
        ("let $0x = if true then 1 else 2 in x + 1", "(if true then 1 else 2) + 1"),
        ("let $0r = { a = 1 } in open r in a", "open { a = 1 } in a"),
        # An annotation is a cast, which stays where it matters.
        ("let $0x : Int = 1 in x", "1"),
        ("let $0x : Int = 1 , true in x", "1 , true : Int"),
        ("let $0x : Bool | Int = 1 , true in (x : Int | Bool)", "((1 , true : Bool | Int) : Int | Bool)"),
        ("let $0f : Int -> Int = \\n -> n in f 1", "((\\n -> n) : Int -> Int) 1"),
        ("let $0f (n : Int) = n in f (1 , true)", "1 , true : Int"),
        ("let $0f (n : Int) = { a = n; b = n } in (f : Int -> { b : Int }) 1",
         "(((\\(n : Int) -> { a = n; b = n }) : Int -> { a : Int; b : Int }) : Int -> { b : Int }) 1"),
        # Functions
        ("let $0f (n : Int) = n * 2 in f (f (1 + 2))", "(1 + 2) * 2 * 2"),
        ("let $0f (n : Int) = n * n in f 3 + f (1 + 2)", "3 * 3 + (let n = 1 + 2 in n * n)"),
        ("let $0f (n : Int) = n in [f] !! 0", "[\\(n : Int) -> n] !! 0"),
        ("let $0f (a : Int) = \\(b : Int) -> a - b in f 3 1", "(\\(b : Int) -> 3 - b) 1"),
        ("let $0f A (x : A) = [x] : [A] in f 1", "[1] : [Int]"),
        ("let $0f { n = 1 } = n in f {}", "(\\{ n = 1 } -> n) {}"),
        # Capture
        ("let x = 1 in let $0x = x + 1 in x * x", "let x = 1 in (x + 1) * (x + 1)"),
        ("let x = 1 in let $0x = x in x", "let x = 1 in x"),
        ("x = 1; $0x = x; x", None),
        ("let y = 1 in let $0x = y in let y = 2 in x + y", None),
        ("let a = 1 in let $0x = a in open { a = 2 } in x", None),
        ("a = 1; $0x = a; (new trait [self : { a : Int }] => { a = 2; b = x }).b", None),
        ("a = 1; $0x = a; a = 2; x", None),
        ("type T = Int; $0x = (1 , true) : T; type T = Bool; x", None),
        ("let b = 5 in let $0f (a : Int) = \\(b : Int) -> a - b in f b 1",
         "let b = 5 in (\\(a : Int) -> \\(b : Int) -> a - b) b 1"),
        ("open lib; k = 2; $0plusK 1", None),
        # Recursion
        ("letrec $0f (n : Int) : Int = if n == 0 then 0 else f (n - 1) in f 1", None),
        ("f (n : Int) : Int = if n == 0 then 0 else f (n - 1); $0f 1", None),
        # Definitions
        ("a = 1;\n\n$0b = a + 1;\n\nb * 2;\nb", "a = 1;\n\n(a + 1) * 2;\na + 1"),
        ("$0b = 1; b", "1"),
        ("b = 1; $0b + b", "b = 1; 1 + b"),
        ("open lib; 2 * $0plusK 1", "open lib; 2 * (1 + k)"),
        ("$0b = 1; b; b + true", None),
        ("$0b = 1; 2", None),
        # Layout and comments
        ("f =\n  let $0x = {- one -} 1 {- a -} + 1 in -- why\n  x;\nf",
         "f =\n  {- one -} -- why\n  1 {- a -} + 1;\nf"),
        ("-- Doc.\n$0b = 1;\nc = b;\nc", "-- Doc.\n\nc = 1;\nc"),
        ("-- Doc.\n$0b = 1;\n\nb", "-- Doc.\n\n1"),
        ("-- Header.\n\n$0b = 1;\n\nb", "-- Header.\n\n1"),
        ("$0b = 1;\n\nb", "1"),
        ("let $0f (n : Int) = n in f {- a -} 1", "(\\(n : Int) -> n) {- a -} 1"),
        ("$0r = {\r\n  a = 1;\r\n};\r\nx =\r\n  r.a;\r\nx", "x =\r\n  {\r\n    a = 1;\r\n  }.a;\r\nx"),
    ],
)  # fmt: skip
def test_inlining(before, after):
    assert refactored(before, "Inline") == after


@pytest.mark.parametrize(("user", "after"), [("b + 1", "b = 1; 1"), ("b = 2; b", "1"), ("b +", "b = 1; 1")])
def test_a_definition_stays_if_an_importer_uses_it(user, after):
    assert refactored("$0b = 1; b", "Inline", {"user.fip": f"open main; {user}"}) == after


DOCUMENTS = (
    "type D<E> = { Str : String -> E; Comp : E -> E -> E }; p = new trait implements D<{ t : String }> =>"
    " { (Str s).t = s; (Comp a b).t = a.t ++ b.t };\n"
)


@pytest.mark.parametrize(
    ("before", "title", "after"),
    [
        ("x = open p in\n  «`a\n  \\Str(\"b\")`».t; x", "to a definition",
         "extracted = open p in `a\n  \\Str(\"b\")`;\n\nx = open p in\n  extracted.t; x"),
        ("open p in `\\Str(«\"b\"»)`.t", "to a `let`",
         "open p in let extracted = \"b\" in `\\Str(extracted)`.t"),
        ("open p in let $0d = `a\nb` in\n    d.t", "Inline", "open p in `a\nb`.t"),
    ],
)  # fmt: skip
def test_documents_keep_their_text_and_their_constructors(before, title, after):
    assert refactored(DOCUMENTS + before, title) == DOCUMENTS + after


def test_a_long_chain_of_lets_that_double_is_compared_without_unfolding_it_whole():
    chain = "".join(f"let x{n + 1} = x{n} + x{n} in " for n in range(60))
    assert refactored(f"let $0x0 = 1 in {chain}x60", "Inline").startswith("let x1 = 1 + 1 in let x2")


@pytest.mark.parametrize(("value", "inlined"), [("= 1", "1"), (": Int = 1 , true", "1 , true : Int")])
def test_many_uses_in_a_large_item_take_few_checks(value, inlined, monkeypatch):
    def record(field):
        return "{ " + "; ".join(f"a{n} = {field}; b{n} = {n}" for n in range(50)) + " }"

    checks, with_text = [], Draft.with_text
    monkeypatch.setattr(Draft, "with_text", lambda *arguments: checks.append(1) or with_text(*arguments))
    assert refactored(f"$0k {value}; {record('k')}", "Inline") == record(inlined)
    assert len(checks) <= 3


def test_the_example_of_the_manual():
    text = (ROOT / "docs/refactoring.md").read_text("utf-8")
    selected, before, after = re.search(r"(?s)With `(.*?)`.*?fip\n(.*?)```.*?fip\n(.*?)```", text).groups()
    assert refactored(before.replace(selected, f"«{selected}»"), "to a definition") == after
