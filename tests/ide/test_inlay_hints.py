import pytest

from fip_lsp.text.spans import Edit, Span, apply_edits
from tests.features import inlay_hints
from tests.support import module_of


def hinted(source, **kinds):
    hints = inlay_hints(module_of(source), Span(0, len(source)), **kinds)
    return apply_edits(source, [Edit(Span(hint.offset, hint.offset), f"«{hint.label}»") for hint in hints])


def bare(expected):
    return "".join(piece.split("»")[-1] for piece in expected.split("«"))


@pytest.mark.parametrize(
    "expected",
    [
        "x«: Int & Bool» = 1 , true;",
        "f X (x : X)«: [X]» = [x];",
        "f (x : Int) : Int = x; y = 1 : Int;",
        "let y«: Bool» = true in y",
        "f : Int -> Int -> Int = \\x«: Int» _ -> x;",
        "type E = { e : Int }; type S<T> = { Neg : T -> T };"
        "trait implements S<E> => { (Neg a«: E»).e = 0 - a.e }",
        "f A B (_ : A) (b : B) : B = b; f«@Int @(Int | ())» 1 (1 : Int | ()); f @Int«@[Int]» 1 [1]; f 1",
        "bad = unknown; good«: Int» = 1 + ;",
    ],
)
def test_hints_stand_where_the_types_would(expected):
    assert hinted(bare(expected)) == expected


def test_each_kind_can_be_turned_off():
    source = "f = ((\\x -> x) : Int -> Int) 1;"
    assert hinted(source, parameters=False) == "f«: Int» = ((\\x -> x) : Int -> Int) 1;"
    assert hinted(source, definitions=False) == "f = ((\\x«: Int» -> x) : Int -> Int) 1;"
    assert hinted("f A (x : A) : A = x; f 1", type_arguments=False) == "f A (x : A) : A = x; f 1"


def test_a_long_type_is_cut_and_kept_for_the_tooltip():
    source = "r = { first = 1; second = 2; third = 3; fourth = 4 };"
    [hint] = inlay_hints(module_of(source), Span(0, len(source)))
    assert hint.label == ": { first : Int; second : Int; third : In…"
    assert hint.longer == "{ first : Int; second : Int; third : Int; fourth : Int }"


def test_only_the_range_is_checked():
    module = module_of("a = 1;\nb = 2;\nc = a;\nd = 4;\n")
    assert [hint.offset for hint in inlay_hints(module, Span(14, 20))] == [15]
    assert [item.name for item in module.items if item.result] == ["a", "c"]
