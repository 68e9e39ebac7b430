from collections import Counter

import pytest

from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.ide.paper.explain import explain_at
from fip_lsp.ide.refactoring.actions import EXPLAIN, QUICK_FIX, REWRITE
from fip_lsp.text.diagnostics import Fix, Report
from fip_lsp.text.spans import Edit, Span, apply_edits
from tests.features import code_actions, outcome_diagnostics
from tests.support import at_cursor, errors, module_of, values

SIGNATURE = "type Sig<E> = { Lit : Int -> E; Add : E -> E -> E }; type Eval = { eval : Int };\n"
FILES = {
    "shapes.fip": "type Square = { side : Int }; area (s : Square) = s.side * s.side; unit = 1;",
    "colours.lib": "red = 1; unit = 2;",
}


def diagnostics_and_values(module):
    """The diagnostics, and the value of each expression, as the server has them."""
    found, known = diagnostics(module), {}
    if not errors(module):
        known = {item: Value(text) for item, text in zip(module.expressions, values(module), strict=True)}
    return found + [each for item in known for each in outcome_diagnostics(item, known[item])], known.get


def offered(source, only=None, name="main.fip", files=FILES):
    module, offset = at_cursor(source, files, name)
    return module, code_actions(module, Span(offset, offset), *diagnostics_and_values(module), only)


def check_fix(source, title, expected, name="main.fip"):
    """The fix gives `expected`. Its diagnostic is gone, and no error is new, holes aside."""
    module, actions = offered(source, [QUICK_FIX], name)
    (action,) = [action for action in actions if title in action.title] or pytest.fail(str(actions))
    text = apply_edits(module.text, action.edits)
    assert text.replace(SIGNATURE, "") == expected
    before, after = diagnostics_and_values(module)[0], diagnostics_and_values(module_of(text, FILES, name))[0]
    code = action.diagnostic.code
    assert [each.code for each in after].count(code) < [each.code for each in before].count(code)
    old, new = (Counter(each.code for each in found if each.severity == "error") for found in (before, after))
    assert set(new - old) <= {"hole"}


@pytest.mark.parametrize(
    ("source", "title", "expected"),
    [
        ("{ x = 1 } $0, { x = 2 }", "Keep the left", "{ x = 1 } +, { x = 2 }"),
        ("{ x = 1 } $0,, { x = 2 }", "Keep the right", "{ x = 1 } ,+ { x = 2 }"),
        ("r = { x = 2; y = 3 }; { x = 1 } $0, r", "Remove `x`", "r = { x = 2; y = 3 }; { x = 1 } , r \\ x"),
        ("f A (x : A) = x $0, 1", "constraint", "f (A * Int) (x : A) = x , 1"),
        ("f (A * Bool) (x : A) = x $0, 1", "constraint", "f (A * Bool & Int) (x : A) = x , 1"),
        ("f A B (x : A) (y : B) = x $0, y", "constraint", "f A (B * A) (x : A) (y : B) = x , y"),
        (
            "t = trait => { x = 1 }; trait inherits t => { $0x = 2 }",
            "Add `override`",
            "t = trait => { x = 1 }; trait inherits t => { override x = 2 }",
        ),
        ("{ x = 1; $0x = 2 }", "Remove the first field", "{ x = 2 }"),
        ("{ x = 1; $0x = 2; y = 3 }", "Remove the second field", "{ x = 1; y = 3 }"),
        ("{ x = 1; $0x = 2 }", "Remove the second field", "{ x = 1; }"),
        ("{\n  x = 1;\n  $0x = 2;\n}", "Remove the second field", "{\n  x = 1;\n}"),
        ("{ x = 1 {- ; -} ; $0x = 2 }", "Remove the first field", "{ {- ; -} x = 2 }"),
        ("{ x = 1; $0x = 2 -- c\n; }", "Remove the second field", "{ x = 1; -- c\n}"),
        ("{ x = 1; -- c\n  $0x = 2 }", "Remove the second field", "{ x = 1; -- c\n  }"),
        ("[1$0, 2]", "Separate the elements", "[1; 2]"),
        (
            "t = trait [self : { x : Int }] => {}; trait inherits $0t => {}",
            "self type",
            "t = trait [self : { x : Int }] => {}; trait [self : { x : Int }] inherits t => {}",
        ),
        ("x = (1 + 2$0;", "Insert `)`", "x = (1 + 2);"),
        ("x = 1$0\ny = 2;", "Insert `;`", "x = 1;\ny = 2;"),
        ("x = 1 + 2$0);", "Remove", "x = 1 + 2;"),
        ("trait => { $0override x = 2 }", "override", "trait => { x = 2 }"),
        (
            SIGNATURE + "t = trait implements $0Sig<Eval> => {\n  (Lit n).eval = n;\n};",
            "missing",
            "t = trait implements Sig<Eval> => {\n  (Lit n).eval = n;\n  (Add a b).eval = ?eval;\n};",
        ),
        ("length = 1; $0lenght", "`length`", "length = 1; length"),
        ("1 : $0Itn", "`Int`", "1 : Int"),
        ("{ width = 1 }.$0widht", "`width`", "{ width = 1 }.width"),
        (
            "f (r : { width : Int }) = r.width; f { $0widht = 1 }",
            "`width`",
            "f (r : { width : Int }) = r.width; f { width = 1 }",
        ),
        (
            "trait implements { width : Int } => { $0widht = 1 }",
            "`width`",
            "trait implements { width : Int } => { width = 1 }",
        ),
        ("open $0shaeps; unit", "`shapes`", "open shapes; unit"),
        ("f (n : Int) (s : String) : Int = $0?it", "Fill the hole", "f (n : Int) (s : String) : Int = n"),
        ("$0open shapes;\n1", "Remove this `open`", "1"),
        ("f ($0x : Int) = 1", "`_`", "f (_ : Int) = 1"),
        ("let $0x = 1 in 2", "Remove `x`", "2"),
        ('"a" $0+ "b"', "`++`", '"a" ++ "b"'),
        (
            "f (u : Int | Bool) = $0switch u case Int => 1",
            "missing cases",
            "f (u : Int | Bool) = switch u case Int => 1 case Bool => ?rest",
        ),
        ("open { C = trait => 1 } in new $0C", "`$C`", "open { C = trait => 1 } in new $C"),
        ("$0“a”", "straight quotes", '"a"'),
        ('"a$0\\q"', "Escape", '"a\\\\q"'),
        ("1 $0− 2", "`-`", "1 - 2"),
        ("1 + 1; --> $03", "Expect `2`", "1 + 1; --> 2"),
        ("--> $03\n1 + 1", "Expect `2`", "--> 2\n1 + 1"),
        # A missing `open`
        ("$0red", "open colours", "open colours;\n\nred"),
        ("f (s : $0Square) = s", "open shapes", "open shapes;\n\nf (s : Square) = s"),
        ("--> 1\r\n$0red", "open colours", "--> 1\r\nopen colours;\r\n\r\nred"),
        (
            "-- Title\n\n-- About x\nx = $0red",
            "open colours",
            "-- Title\n\nopen colours;\n\n-- About x\nx = red",
        ),
        ("{- Licence\n\n-}\n\n$0red", "open colours", "{- Licence\n\n-}\n\nopen colours;\n\nred"),
        (
            "\r\n-- Licence\r\n\r\n{- About\r\n\r\nx -}\r\nx = $0red",
            "open colours",
            "\r\n-- Licence\r\n\r\nopen colours;\r\n\r\n{- About\r\n\r\nx -}\r\nx = red",
        ),
        ("--> 1\n-- x\nx = $0red; x", "open colours", "--> 1\nopen colours;\n\n-- x\nx = red; x"),
        (
            "-- Licence\nopen shapes;\nunit + $0red",
            "open colours",
            "-- Licence\nopen colours;\nopen shapes;\nunit + red",
        ),
        ("-- About x\nx = $0red", "open colours", "open colours;\n\n-- About x\nx = red"),
        ("open shapes;\nunit + $0red", "open colours", "open colours;\nopen shapes;\nunit + red"),
    ],
)
def test_fix(source, title, expected):
    check_fix(source, title, expected)


@pytest.mark.parametrize(
    ("body", "title", "expected"),
    [
        ("$0x", "Write `self.x`", "self.x"),
        ("$0x", "Open `self`", "open self in x"),
        ("new $0C 1", "Write `self.C`", "new self.C 1"),
        ("$0C 1", "Write `new self.C`", "(new self.C 1)"),
    ],
)
def test_fix_for_a_self_that_is_not_opened(body, title, expected):
    trait = "trait [self : { x : Int; C : Int -> Trait<Int> }] => { y = %s }"
    check_fix(trait % body, title, trait % expected, "main.cp")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("{ a = 1 }", "{ a = 1; b = ?b }"),
        ("{ a = 1 {- {- -} ; -} }", "{ a = 1; {- {- -} ; -} b = ?b }"),
        ("{ a = 1 {- -- -} ; }", "{ a = 1 {- -- -} ; b = ?b }"),
        ("{\n  a = 1 -- ;\n}", "{\n  a = 1; -- ;\n  b = ?b;\n}"),
        ("{\r\n  a = 1 -- c\r\n  ;\r\n}", "{\r\n  a = 1 -- c\r\n  ;\r\n  b = ?b;\r\n}"),
        ("{ -- c\n}", "{ -- c\n  a = ?a;\n  b = ?b;\n}"),
        ("⊤", "{\n  a = ?a;\n  b = ?b;\n}"),
    ],
)
def test_missing_members_follow_the_others_and_their_comments(body, expected):
    start = "trait implements $0{ a : Int; b : Int } => "
    check_fix(start + body, "missing", start.replace("$0", "") + expected)


@pytest.mark.parametrize(
    ("switch", "expected"),
    [
        ("\n  case Int => 1;", "\n  case Int => 1\n  case P => ?rest\n  case Text => ?rest;"),
        (
            "\r\n\tcase Int => 1\r\n\tcase Text => 2 -- two\r\n;",
            "\r\n\tcase Int => 1\r\n\tcase Text => 2 -- two\r\n\tcase P => ?rest\r\n;",
        ),
        ("\n  case Int | P => 1; -- one", "\n  case Int | P => 1 -- one\n  case Text => ?rest;"),
        ("\n  case Int | P => 1; --> 1", "\n  case Int | P => 1\n  case Text => ?rest; --> 1"),
        (" case Int | P | Char => 1;", " case Int | P | Char => 1 case String => ?rest;"),
        (" case Int | P =>\n  1;", " case Int | P =>\n  1\n  case Text => ?rest;"),
        (
            "\n  case Int | P => 1 + switch 1\n    case Int => 2;",
            "\n  case Int | P => 1 + (switch 1\n    case Int => 2)\n  case Text => ?rest;",
        ),
        (
            " case Int | Text => 1 case P & Bool => 2;",
            " case Int | Text => 1 case P & Bool => 2 case P => ?rest;",
        ),
    ],
)
def test_missing_cases_follow_the_others_under_their_own_names(switch, expected):
    start = "type P = {x : Int}; type Text = String | Char; type U = Int | P | Text;\nf (u : U) = $0switch u"
    start = start.replace("\n", "\r\n") if "\r" in switch else start
    check_fix(start + switch, "missing cases", start.replace("$0", "") + expected)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("3 * let $0u = 1 in 2 + 5", "3 * (2 + 5)"),
        ("3 * let $0u = 1 in 2", "3 * 2"),
        ("3 * (let $0u = 1 in 2 + 5)", "3 * (2 + 5)"),
        ("-let $0u = 1 in -2", "-(-2)"),
        ("true , let $0u = 1 in 'c' , 2 : Int", "true , ('c' , 2 : Int)"),
        ("{ a = 1 } ,+ let $0u = 1 in { b = 2 } \\- { a = 1 }", "{ a = 1 } ,+ ({ b = 2 } \\- { a = 1 })"),
        ("let $0u = 1 in 2 : Int * 3", "(2 : Int) * 3"),
        ("new let $0u = 1 in (trait => 1) : Trait<Int>", "new ((trait => 1) : Trait<Int>)"),
        ("let $0u = 1 in -- why\n  2", "-- why\n  2"),
        ("let $0u {- a -} = 1 -- b\nin 2", "{- a -} -- b\n2"),
        ("let v = 1 in let $0u = v in 2", "let v = 1 in 2"),
        ("letrec $0u (n : Int) : Int = u n in 1 , {}", "1 , {}"),
        ("f (n : Int) = let $0u = n in [n]; f 1", "f (n : Int) = [n]; f 1"),
        ("x = 1; (\\($0x : Int) -> 2) x", "x = 1; (\\(_ : Int) -> 2) x"),
        (
            "new trait inherits (trait => { a = 1 }) => { $0override {- c -} b = 2 }",
            "new trait inherits (trait => { a = 1 }) => { {- c -} b = 2 }",
        ),
        ("$0open shapes {- c -} ;\n1", "{- c -} 1"),
        ("$0open shapes; -- c\n1", "-- c\n1"),
        ("1;\r\n  $0open shapes;\r\n2", "1;\r\n2"),
        ("1; $0open shapes;\n2", "1; \n2"),
    ],
)
def test_a_fix_for_a_hint_or_warning_keeps_every_value(source, expected):
    module, actions = offered(source, [QUICK_FIX])
    texts = [apply_edits(module.text, action.edits) for action in actions]
    assert texts == [expected]
    assert all(values(module_of(text, FILES)) == values(module) for text in texts)


@pytest.mark.parametrize(
    ("source", "old", "new", "is_offered"),
    [
        ("3 * (2 + 5)", "(2 + 5)", "2 + 5", False),
        ("3 + (2 * 5)", "(2 * 5)", "2 * 5", True),
        ("let x = 1 in let x = 2 in x", "let x = 2 in", "", False),
        ("f (r : { a : Int }) = 1", "a : Int", "a : Int; b : Int", False),
        ("(1 , true : Int) , 'c'", " : Int", "", False),
        ("type T = Int", "Int", "Bool", False),
        ("x = 1; 2", "x", "y", False),
        ("1 + 2", "2", "2; 3", False),
        ("1;", ";", "; 3", False),
        ("1; 2", "1; 2", "1", False),
    ],
)
def test_any_warning_loses_a_fix_that_changes_the_meaning(source, old, new, is_offered):
    span = Span(source.index(old), source.index(old) + len(old))
    warning = Report("any", "", span, fixes=(Fix("Change it", (Edit(span, new),)),), severity="warning")
    assert bool(code_actions(module_of(source), span, [warning], {}.get, [QUICK_FIX])) == is_offered


@pytest.mark.parametrize(
    "source",
    [
        "f { width = 1 } = width; f { $0widht = 2 }",
        "(new trait implements { size : Int } inherits trait => { size = 1 } => { $0szie = 2 }).size",
        "(new trait inherits trait => { size = 1 } => { $0override szie = 2 }).size",
    ],
)
def test_a_correction_that_changes_a_value_is_offered_but_is_no_quick_fix(source):
    module, fixes = offered(source, [QUICK_FIX])
    assert all(values(module_of(apply_edits(module.text, fix.edits))) == ["1"] for fix in fixes)
    first, *rest = offered(source)[1]
    assert first.title.endswith("(may change values)")
    assert values(module_of(apply_edits(module.text, first.edits))) == ["2"]
    assert not any(action.preferred for action in [first, *rest])


def test_the_best_fix_is_first_and_alone_preferred():
    _, actions = offered("rod = 1; $0red", [QUICK_FIX])
    assert [(action.title, action.preferred) for action in actions] == [
        ("Add `open colours`", True),
        ("Change to `rod`", False),
    ]


def test_a_new_open_follows_the_others():
    module, (action,) = offered(
        "open a; -- first\na + $0b", [QUICK_FIX], files={"a.fip": "a = 1", "b.fip": "b = 2"}
    )
    assert apply_edits(module.text, action.edits) == "open a; -- first\nopen b;\na + b"


@pytest.mark.parametrize(
    "files",
    [
        {"user.fip": "open main; wanted = 1"},
        {"no-name.fip": "wanted = 1"},
        {"lib.fip": "", "lib.cp": "wanted = 1"},
        {"lib.fip": "f (wanted : Int) = 1"},
        {"lib.fip": "wanted = 1 + true"},
    ],
)
def test_no_open_is_offered_that_would_not_work(files):
    assert offered("$0wanted", [QUICK_FIX], files=files)[1] == []


def rewritten(source, title):
    module, actions = offered(source, [REWRITE])
    texts = [apply_edits(module.text, action.edits) for action in actions if title in action.title]
    for text in texts:
        after = module_of(text, FILES)
        assert values(after) == values(module)
        assert len(diagnostics_and_values(after)[0]) == len(diagnostics_and_values(module)[0])
    return texts[0].replace(SIGNATURE, "") if texts else None


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x$0 = 1 , true; x", "x : Int & Bool = 1 , true; x"),
        ("$0f A (x : A) = { it = x }", "f A (x : A) : { it : A } = { it = x }"),
        ("let $0y = [1.5] in y", "let y : [Double] = [1.5] in y"),
        ("f : Int -> Int = \\$0n -> n", "f : Int -> Int = \\(n : Int) -> n"),
        (
            "trait [$0self] implements { x : Int } => { x = 1 }",
            "trait [self : { x : Int }] implements { x : Int } => { x = 1 }",
        ),
        (
            SIGNATURE + "trait implements Sig<Eval> => { (Lit $0n).eval = n; _.eval = 0 }",
            "trait implements Sig<Eval> => { (Lit (n : Int)).eval = n; _.eval = 0 }",
        ),
        ("x$0 : Int = 1", None),
        ("x = 1; $0x", None),
        ("x$0 = unknown", None),
        ("x = 1; x$0 = x + 1; x", None),  # It would become recursive.
        ("type T = Int; a : T = 1; type T = Bool; b$0 = a", None),
        ("type T = Int & Bool; a : T = 1 , true; type T = Bool & Int; b$0 = a; b", None),
        ("f : (Int -> Top & Int) & (Int & Bool -> Int) = \\$0n -> n", None),
        ("f A (x : A) = /\\A. let $0y = x in y", None),
    ],
)
def test_writing_out_a_type(source, expected):
    assert rewritten(source, "Write out") == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("1 $0+ 1;\n2", "1 + 1;  --> 2\n2"),
        ('{ s =\r\n  "a\\n"$0 }\r\n', '{ s =\r\n  "a\\n" }  --> { s = "a\\n" }\r\n'),
        ("1 + 1;$0\n2", "1 + 1;  --> 2\n2"),
        ("$01 + 1\n;", "1 + 1  --> 2\n;"),
        ("$01; --> 1", None),
        ("--> 1\n$01", None),
        ("$01; 2", None),
        ("$0x = 1", None),
        ("$01 + true", None),
    ],
)
def test_inserting_an_expectation(source, expected):
    assert rewritten(source, "-->") == expected


@pytest.mark.parametrize(
    ("only", "kinds"),
    [
        (None, [QUICK_FIX, REWRITE, EXPLAIN]),
        (["quickfix"], [QUICK_FIX]),
        (["refactor"], [REWRITE]),
        (["refactor.extract", "source", "quick"], []),
    ],
)
def test_only_the_wanted_kinds_are_offered(only, kinds):
    _, actions = offered("(let $0x = 1 in 2) : Top", only)
    assert list(dict.fromkeys(action.kind for action in actions)) == kinds


def test_a_failed_merge_can_be_explained():
    module, actions = offered("1 $0, 2")
    kind = next(action.explains for action in actions if action.explains)
    assert not explain_at(module, 2, kind).holds
