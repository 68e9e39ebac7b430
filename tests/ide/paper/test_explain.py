import pytest

from fip_lsp.calculus.derivations import MAX_NODES
from fip_lsp.ide.paper.explain import explain, explain_at, titles_at
from fip_lsp.ide.paper.judgement_parts import BadJudgement
from tests.support import at_cursor, module_of


@pytest.mark.parametrize(
    ("judgement", "holds"),
    [
        ("(Int -> Int) & (Int -> Bool) <: Int -> Bool & Int", True),
        ("∀X*Int. X ≤ ∀Y*Int & Bool. Y", True),
        ("Top <: forall (X * Bot). X", True),
        ("Int & Bool <: Int & String", False),
        ("X * Int & Bool |- X * Int", True),
        ("X, Y * X ⊢ {l : X & Int} * {l : Y}", False),
        ("X * Int |- ∀X*Bool. X * ∀Y. Bool & Top", True),
        ("[Int] * [Bool]", False),
        ("(λx:Int. x ,, true) : Int → Bool", True),
        ("X * Int; x : X |- ({l = x} ,, {l = 1}).l", True),
        ("(1 ,, true) ,, 2", False),
        ("if true then 1 else 'c'", False),
        ("1 2", False),
    ],
)
def test_derivation(judgement, holds, snapshot):
    explanation = explain(judgement, module_of(""))
    assert explanation.holds == holds
    assert explanation.text == snapshot


@pytest.mark.parametrize("judgement", ["2 * 3;", '"a |- b <: c"', "1 -- A <: B", "true ||-1 < 0", "(2 * 3)"])
def test_symbols_inside_an_expression_are_its_own(judgement):
    assert explain(judgement, module_of("")).text.startswith("[Typ-")


@pytest.mark.parametrize(
    ("judgement", "message"),
    [
        ("", "this is no judgement"),
        ("x = 1", "this is no judgement"),
        ("1; 2", "this is no judgement"),
        ("Int <:", "the right of `<:` is no type"),
        ("Int * ", "the right of `*` is no type"),
        ("Int) (y : Int <: Int", "write `A <: B`"),
        ("X <: Int", "as in `X * Top |- …`"),
        ("Int |- Int <: Int", "a context is a list"),
        ("X * Y, Y |- X <: X", "unknown type `Y`"),
        ("Piont <: Top", "did you mean `Point`?"),
        ("Point Int <: Top", "`Point`"),
    ],
)
def test_a_bad_judgement_says_what_is_wrong(judgement, message):
    with pytest.raises(BadJudgement) as caught:
        explain(judgement, module_of("type Point = { x : Int };"))
    assert message in str(caught.value)


def test_a_file_lends_its_names():
    module = module_of("open lib; origin : Point = { x = 0 };", {"lib.fip": "type Point = { x : Int };"})
    assert explain("Point <: {x : Top}", module).text.startswith("[S-top] Point ≤ {x : Top}")
    assert explain("origin", module).text == "[Typ-def] origin ⇒ Point"


def test_a_huge_derivation_is_cut_and_keeps_its_verdict():
    doubling = "".join(f"type T{n + 1} = {{a : T{n}; b : T{n}}};" for n in range(12))
    explanation = explain("T12 <: T12", module_of("type T0 = Int;" + doubling))
    assert explanation.holds
    assert "⋯" in explanation.text
    assert len(explanation.text.splitlines()) < MAX_NODES + 10


def at(source):
    module, offset = at_cursor(source)
    return {kind: explain_at(module, offset, kind) for kind, _ in titles_at(module, offset)}


def test_the_type_under_the_cursor_has_its_context():
    found = at("f (X * Int) { x : X } = x $0, 1;")
    assert list(found) == ["type"]
    assert found["type"].holds
    assert found["type"].text.startswith("[Typ-merge] X*Int; args:{x : X} ⊢ args.x ,, 1 ⇒ X & Int\n")


def test_the_last_comma_of_a_merge_explains_what_it_is_checked_against():
    assert at("(1 $0, true) : Int")["type"].text.startswith("[Typ-sub] 1 ,, true ⇐ Int\n")


def test_a_term_that_stands_in_for_an_error_has_no_typing_derivation():
    assert list(at("trait implements $0{ x : Int } => {}")) == ["subtype"]


def test_the_name_of_a_definition_stands_for_all_of_it():
    assert at("o$0ne = 1;")["type"].text == "[Typ-lit] 1 ⇒ Int"
    assert at("1$0")["type"].text == "[Typ-lit] 1 ⇒ Int"


def test_a_binder_that_lacks_its_name():
    assert at("let = 2 in 1$0")["type"].holds


def test_a_failed_check_under_the_cursor():
    disjoint = at("f X (x : X) = x $0, 1;")["disjoint"]
    assert not disjoint.holds
    assert disjoint.text.startswith("✗ [D-varl] X*Top ⊢ X * Int\n")
    assert at("n : Int = tr$0ue;")["subtype"].text.startswith("✗ Bool ≤ Int\n")


@pytest.mark.parametrize("source", ["$0", "-- a comm$0ent\n1", "type T = In$0t;", "unkno$0wn"])
def test_nothing_to_explain(source):
    assert at(source) == {}
    with pytest.raises(BadJudgement):
        explain_at(*at_cursor(source), "type")
