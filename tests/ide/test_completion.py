from itertools import pairwise

import pytest

from fip_lsp.ide.completion import relevance
from fip_lsp.ide.completion.candidates import MAX_NAMES, completing
from fip_lsp.text.spans import Edit, apply_edits
from fip_lsp.text.tasks import finish
from tests.support import at_cursor

SIGNATURE = """type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };
type Eval = { eval : Int }; type Show = { show : Bool -> String };
"""
DOCUMENTS = """type Doc<E> = {
  Str : String -> E; Comp : E -> E -> E; Endl : E; Href : String -> E -> E; Image : { width : Int } -> E
};
count = 1; r = { a = 1 };
page E = trait [self : Doc<E>] => { body = %s };
"""
POINT = 'p = { x = 1; name = "p"; inner = { deep = true } };\n'
FILES = {
    "shapes.fip": "type Square = { side : Int }; area (s : Square) = s.side;",
    "colours.lib": "",
    "a-b.fip": "",
}


def completions(source, name="main.fip"):
    return finish(completing(*at_cursor(source, FILES, name)))


def labels(source, name="main.fip"):
    return [entry.label for entry in completions(source, name).entries]


def names(source):
    return [entry.label for entry in completions(source).entries if entry.kind != "keyword"]


@pytest.mark.parametrize(
    ("cases", "first"),
    [
        ("case $0", ["Int", "Eval", "[Int]", "()"]),
        ("case Int => 1\n  case $0\n  case () => 0;", ["Eval", "[Int]"]),
        ("case Int | () => 1 case E$0 => 2", ["Eval"]),
    ],
)
def test_the_uncovered_arms_come_first_after_case(cases, first):
    found = labels(SIGNATURE + "f (v : Int | Eval | [Int] | ()) = switch v " + cases)
    assert found[: len(first)] == first
    assert len(found) == len(set(found))


@pytest.mark.parametrize(
    ("use", "expected"), [("t \\ $0", ["a", "b"]), ("t [$0a <- c]", ["a", "b"]), ("{ t with $0a = 1 }", [])]
)
@pytest.mark.parametrize("a", ["Trait<{ a : Int; b : Int }>", "Trait<{ a : Int }> & Trait<{ b : Int }>"])
def test_the_labels_of_a_trait_can_be_removed_and_renamed_but_not_updated(a, use, expected):
    assert labels(f"f (t : {a}) = {use};") == expected


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_member_alone_on_its_line_gets_its_equals_sign(end):
    source = "r : { a : Int; b : Int } = {\n  a$0\n  b = 1;\n};".replace("\n", end)
    assert accepted(source, "a") == source.replace("$0", " = ")


def accepted(source, label, snippets=False):
    span, entries, _ = completions(source)
    (entry,) = [entry for entry in entries if entry.label == label]
    text = (snippets and entry.snippet) or entry.text or entry.label
    return apply_edits(source.replace("$0", ""), [Edit(span, text)])


@pytest.mark.parametrize(
    "rest",
    [
        "p.$0",
        "p.$0;\nq = 1;",
        "q = p.$0\nr = 1;",
        "q = p.$0\np.x",
        "p.$0x",
        "(p).$0",
        "f (n : Top) = n; f p.$0",
        "f (n : Top) = n; f (p.$0) 1",
        "f (n : Top) = n; f (p.$0",
        "{ a = p.$0; b = 1 }",
        "{ a = p.$0 }",
        "t = trait => {\n  a = p.$0\n  b = 1;\n};",
        "[p.$0]",
        "let q = p in q.$0",
        "let q = p.$0 in q",
        "let q = p.$0",
        "f (n : Int) = let q = p in if q.$0",
        "{ outer = p }.outer.$0",
        "p \\ $0",
        "p [$0x <- y]",
        "p [$0 <- y]",
        "{ p with $0 }",
        "{ p with x = 2; $0 }",
    ],
)
def test_after_a_dot_come_exactly_the_labels(rest):
    assert sorted(labels(POINT + rest)) == ["inner", "name", "x"]


def test_labels_show_their_types_and_a_merge_has_those_of_both_sides():
    entries = completions("({ x = 1; f (n : Int) = n } , { x = true } , 3).$0").entries
    assert [entry[:3] for entry in entries] == [("x", "field", "Int & Bool"), ("f", "method", "Int -> Int")]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("interface L { head : Int; tail : L }; f (l : L) = l.tail.$0", ["head", "tail"]),
        ("open shapes; f (s : Square) = s.$0", ["side"]),
        (SIGNATURE + "trait implements Sig<Eval> => { (Add a b).eval = a.$0 }", ["eval"]),
        ("t = trait => { x = 1 }; trait inherits t => { y = super.$0 }", ["x"]),
        ("t = trait => { x = 1 }; t \\ $0", ["x"]),
        (DOCUMENTS % "`text \\(r.$0) text`", ["a"]),
        (POINT + "p.n$0", ["name", "inner"]),
        (POINT + "p.in$0", ["inner"]),
        ("n = 1; n.$0", []),
        ("n = 1; unknown.$0", []),
    ],
)
def test_labels(source, expected):
    assert labels(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a = 1; f (b : Int) = let c = 1 in $0; later = 1", ["c", "b", "a"]),
        ("a = 1; f (b : Int) = let c = $0 in c", ["b", "a"]),
        ("a = 1; f (b : Int) = (b + $0", ["b", "a"]),
        ("a = 1; f (b : Int) = [b; $0]", ["b", "a"]),
        ("a = 1; f (b : Int) = ($0)", ["b", "a"]),
        ("a = 1; f (b : Int) = $0 1", ["b", "a"]),
        ("a = 1; f (b : Int) = if $0", ["b", "a"]),
        ("a = 1; f (b : Int) = { c = $0 }", ["b", "a"]),
        ("a = 1; f (a : Bool) = $0", ["a"]),
        ("a = 1;$0", ["a"]),
        ("a = 1; f (b : Int) = a $0\n\nc = 1;", ["b", "a"]),
        ("a = 1; f (b : Int) =\n  $0\nc = 1;", ["b", "a"]),
        ("a = 1; f (b : Int) = $0 {- c -}\n-- c\na;", ["b", "a"]),
        ("a = 1; f (b : Int) =\n\n$0-- Next.\nc = 1;", ["b", "a"]),
        ("a = 1;\n$0\nb = 2;", ["a"]),
        ("open { f (n : Int) = n } in $0 (1)", ["f"]),
        ("a = 1; t = trait => open $0\n  b = 1", ["a"]),
        ("interface I { x : Int }; f (i : I) = unfold @I $0", ["i"]),
        ("f (n : Int) : Top = $0", ["n", "f"]),
        ("f = \\(x : Int). $0", ["x"]),
        ("open { x = 1; C = trait => 1 } in $0", ["x", "C"]),
        ("open { x = 1; C = trait => 1 } in $$0", ["C"]),
        ("open shapes; ar$0", ["area"]),
        ("record = { x = 1 };\nopen re$0\n", ["record"]),
        ("point = { x = 1 }; pi = 3; moved = { p$0\n", ["point"]),
        ("move (point : { x : Int }) = { p$0 };", ["point"]),
        ("point = { x = 1 }; other = { p$0 = 1 };", []),
        ("point = { x = 1 }; t = trait => { p$0 };", []),
        ("total = 1; other = 2; bad = 1 + ; TTL$0", ["total"]),
        ("index = 1; f (input : Int) = 1 + in$0", ["input", "index"]),
        (SIGNATURE + "s E = trait [self : Sig<E>] => { e = Add (L$0", ["Lit", "self"]),
    ],
)
def test_names_in_scope(source, expected):
    assert names(source) == expected


def test_a_self_that_is_not_opened_offers_its_labels_with_a_dot():
    source = "trait [me : { width : Int }] => { area = wid$0 }"
    assert (labels(source, "main.cp"), labels(source)) == (["me.width"], ["width"])


@pytest.mark.parametrize(
    ("rest", "first"),
    [
        ("x : String = $0", ["s", "show"]),
        ("x : String = s$0", ["s", "show"]),
        ("x : Int = $0;", ["x", "n", "twice"]),
        ("show $0", ["n"]),
        ("t = trait => 1; u (n : Int) = t; v = 1; new t , $0", ["t", "u"]),
        ("t = trait => 1; v = 1; trait inherits $0 => {}", ["t"]),
        ("twice n $0", ["s"]),
        ("twice $0 s", ["n"]),
        ("twice n ($0)", ["s"]),
        ("if $0 then 1 else 2", ["b", "true", "false"]),
        ("([$0] : [String])", ["s"]),
        ("x : { it : String } = { it = $0 }", ["s"]),
        ("trait implements { it : String } => { it = $0 }", ["s"]),
        ("show { a = s; z = n }.$0", ["z", "a"]),
    ],
)
def test_what_fits_comes_first(rest, first):
    prelude = 's = ""; n = 1; b = true; show (n : Int) = ""; twice (n : Int) (s : String) = n; last = 1.5;'
    found = labels(prelude + rest)
    assert [label for label in found if label != "x" or "x" in first][: len(first)] == first


def test_a_constructor_fits_by_what_it_makes():
    source = SIGNATURE + "s E = trait [self : Sig<E>] => { e = \\(n : Int) -> Add $0 }"
    assert labels(source)[:2] == ["Lit", "Add"]


@pytest.mark.parametrize(
    "rest",
    [
        "f A (x : $0) = x",
        "f A (x : $0",
        "f A : $0 = 1",
        "f A (x : [$0])\n\ntype B = Int;",
        "f A (B * $0)",
        "type A = Int; f (X * $0",
        "f A (X * $0) = 1",
        "f A = 1 : Int & $0",
        "f A = 1 : [$0]",
        "f A = f @$0",
        "f A = trait implements $0 => {}",
        "f A = trait [self : $0] => {}",
        "f A = switch 1 case $0",
        "f A = \\(x : { l : Int -> $0 }) -> x",
        "type T A = $0",
        "type T<A> = { l : Trait<$0> }",
        "type T = forall A. $0",
        "interface I A { l : $0 }",
    ],
)
def test_types_in_type_position(rest):
    found = labels("open shapes; value = 1; " + rest)
    assert {"A", "Square", "Int", "Char"} <= set(found)
    assert {"value", "area", "if"}.isdisjoint(found)


def test_an_alias_comes_with_its_sorts_and_parameters():
    source = "type Sig<E> X = { l : X -> E }; 1 : Si$0"
    assert accepted(source, "Sig", snippets=True).endswith("1 : Sig<${1:E}> ${2:X}")
    assert accepted(source, "Sig").endswith("1 : Sig")


@pytest.mark.parametrize(
    ("source", "present", "absent"),
    [
        ("$0", "type interface open let", "then"),
        ("x = 1; t$0", "type trait true", "then"),
        ("x = $0", "if let trait new", "type else"),
        ("x = if true $0", "then", "else if"),
        ("x = if true then 1 e$0", "else", "letrec"),
        ("x = let y = if true then 1 else 2 $0", "in", "else"),
        ("x = trait $0", "implements inherits", "if"),
        ("x = trait [self] i$0", "implements inherits", "if"),
        ("x = trait implements Top i$0", "inherits", "implements"),
        ("x = switch 1 case Int => 1 $0", "case", "as"),
        ("interface I $0", "extends", "if"),
        ("t = trait => { x = 1 }; trait inherits t => { o$0 }", "override", "open"),
    ],
)
def test_keywords(source, present, absent):
    found = set(labels(source))
    assert set(present.split()) <= found
    assert found.isdisjoint(absent.split())


def test_a_word_that_is_complete_comes_first():
    assert labels("index = 1; let x = 1 in$0")[0] == "in"


def test_files_after_open():
    def own(source):
        return [label for label in labels(source) if not label.startswith("std/")]

    assert own("open $0") == ["colours", "shapes", "../"]
    assert own("open sh$0;\nx = 1") == ["shapes"]
    assert own("open shapes;\nopen $0\nx = 1") == ["colours", "../"]
    assert labels("record = { x = 1 }; open rec$0 in x")[0] == "record"
    assert labels("area = { x = 1 }; open ar$0 in x")[0] == "area"


@pytest.mark.parametrize("document", ["`a \\$0`", "`a \\$0 b`", '`\\Href("")[\\$0]`', "`\\$0"])
def test_commands_in_a_document(document):
    found = labels(DOCUMENTS % document)
    assert set(found[:5]) == {"Str", "Comp", "Endl", "Href", "Image"}
    assert "if" not in found


def test_a_command_comes_with_the_brackets_for_its_arguments():
    assert "`\\Href($1)[$2]`" in accepted(DOCUMENTS % "`\\Hr$0`", "Href", snippets=True)
    assert "`\\Image{$1}`" in accepted(DOCUMENTS % "`\\Im$0`", "Image", snippets=True)


@pytest.mark.parametrize("document", ["`\\(cou$0)`", "`\\Href(cou$0)[]`", "`\\Image{ width = cou$0 }`"])
def test_code_inside_a_document(document):
    assert labels(DOCUMENTS % document) == ["count"]


@pytest.mark.parametrize(
    "source",
    [
        "a = 1; -- a$0",
        "a = 1; -- a$0\nb = 2",
        "a = 1; {- a.$0 -} a",
        "a = 1; {- $0",
        'a = 1; "a $0"',
        'a = 1; "a.$0',
        "a = 1; 'a$0'",
        "a = 1; 12$0",
        "a = 1; 1.$0",
        "a = 1; f (a$0 : Int) = 1",
        "a = 1; let a$0 = 1 in 2",
        "a = 1; let $0",
        "a = 1; f = \\$0",
        "type A = Int; type $0",
        "type A = Int; type B = { $0 }",
        *[
            DOCUMENTS % text
            for text in ("`c$0`", "`$0`", "`r.$0`", "`\\\\$0`", "`\\Endl $0`", "`\\Str[c$0]`", "`a@$0`")
        ],
    ],
)
def test_nothing_is_offered_in_text_or_for_a_new_name(source):
    assert labels(source) == []


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("{ $0 }", ["(Lit n).eval", "(Add a b).eval"]),
        ("{\n  (Lit n).eval = n;\n  $0\n};", ["(Add a b).eval"]),
        ("{\n  $0\n  (Lit n).eval = n;\n};", ["(Add a b).eval"]),
        ("{\n  Ad$0\n  (Lit n).eval = n;\n};", ["(Add a b).eval"]),
        ("{\n  (Lit n).eval = n;\n  $0", ["(Add a b).eval"]),
        ("{ (Lit n).eval = n; ($0) }", ["(Add a b).eval"]),
        ("{\n  (Lit n).eval = n;\n  $0\n\nnext = 1;", ["(Add a b).eval"]),
        ("{ (A$0 }", ["(Add a b).eval", "(Lit n).eval"]),
        ("{ (Lit n).eval = n; (Add a b).$0 }", ["eval"]),
        ("{ (Lit n).eval = n; _.$0 }", ["eval"]),
        ("{ (Lit n).eval = n; (Add a b).eval = 1; $0 }", []),
        ("{ _.eval = 1; $0 }", []),
        ("{ (Lit n).eval = n } , { $0 }", ["(Add a b).eval"]),
    ],
)
def test_the_patterns_that_a_trait_lacks(body, expected):
    assert labels(f"{SIGNATURE}t = trait implements Sig<Eval> => {body}") == expected


def test_inherited_members_are_offered_only_to_override():
    source = SIGNATURE + "base = trait implements { x : Int } => { x = 1 };"
    source += "trait implements { x : Int; f : Int -> Int } inherits base => { %s }"
    assert labels(source % "$0") == ["f n", "override"]
    assert labels(source % "override $0") == ["x"]


def test_a_record_offers_the_fields_that_are_expected():
    assert labels("f (p : { x : Int; y : Int }) = 1; f { x = 1; $0 }") == ["y"]


@pytest.mark.parametrize("typed", ["$0", "Li$0", "(Li$0", "(L$0)", "($0)"])
def test_a_pattern_replaces_what_was_typed_of_it(typed):
    source = SIGNATURE + "trait implements Sig<Show> => {\n  %s\n}"
    assert accepted(source % typed, "(Lit n).show flag") == source % "(Lit n).show flag = "
    assert accepted(source % typed, "(Lit n).show flag", snippets=True) == source % "(Lit n).show flag = $0;"


@pytest.mark.parametrize("rest", ["x = $0", "x = n49.$0", "x = n49.a$0", "x : $0"])
def test_completion_pauses_between_the_items_that_it_checks(rest):
    chain = "type T0 = { a : Int }; n0 = { a = 1 };"
    chain += "".join(f"type T{n + 1} = T{n}; n{n + 1} = n{n};" for n in range(49))
    module, offset = at_cursor(chain + rest)
    counts = [0, *(sum(not item.stale for item in module.items) for _ in completing(module, offset))]
    assert sum(not item.stale for item in module.items) == counts[-1] >= 50
    assert max(after - before for before, after in pairwise(counts)) == 1


@pytest.mark.parametrize("number", ["5$00", "50$0", "1.$05"])
def test_nothing_is_offered_in_a_number(number):
    assert labels(f"n = 1; x = {number};") == []


def test_a_mistake_before_the_cursor_leaves_the_context():
    assert labels(POINT + "r = {\n  a = (1 +;\n  b = p.n$0\n};") == ["name", "inner"]
    assert "else" in labels("x = (1 +) + if true then 1 $0")


def test_a_crowd_of_names_is_cut_and_few_are_compared(monkeypatch):
    compared = []
    monkeypatch.setattr(relevance, "is_subtype", lambda a, b: compared.append(a))
    crowd = 'needle = "";' + "".join(f"name{n} (r : {{ l{n} : Int }}) = {n};" for n in range(400))
    module, offset = at_cursor(crowd + "x = $0 : String")
    finish(module.checking_all())
    found = finish(completing(module, offset))
    assert (len(found.entries), found.incomplete, found.entries[0].label) == (MAX_NAMES, True, "needle")
    assert "if" in [entry.label for entry in found.entries]
    assert completions(crowd + "name399$0")[1:] == ([completions(crowd + "name399$0").entries[0]], False)
    completions(crowd + "x = $0 : Int -> Int")
    assert 0 < len(compared) <= 150
