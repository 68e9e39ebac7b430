import pytest

from fip_lsp.analysis.jobs.outcomes import Crashed, Failed, OverLimit, Value
from fip_lsp.calculus.failures import DivisionByZero
from fip_lsp.ide.information.lenses import MAX_TITLE, title
from fip_lsp.text.limits import Limit
from tests.features import lenses
from tests.support import module_of


def titles(source, steps=False):
    found = lenses(module_of(source), lambda _: Value("v"), steps=steps)
    return [(source[lens.offset :].split()[0], lens.title) for lens in found]


def test_an_expression_has_its_value_at_its_code_and_not_at_its_comment():
    assert titles("-- A comment.\n1 ,, true", steps=True) == [("1", "= v"), ("1", "Steps"), ("1", "Core")]


@pytest.mark.parametrize(
    ("definition", "is_data"),
    [
        ("1 , true", True),
        ("{ a = [1; 2]; b = { c = () } }", True),
        ("1 : Int | Bool", True),
        ("\\(n : Int) -> n", False),
        ("{ a = 1; f (n : Int) = n }", False),
        ("trait => { a = 1 }", False),
        ("new trait => { a = 1 }", True),
        ("1 , 2", False),
    ],
)
def test_only_plain_data_can_be_evaluated(definition, is_data):
    assert titles(f"x = {definition};") == [("x", "Evaluate")] * is_data


def test_an_error_in_what_an_item_uses_takes_its_lens_away():
    assert titles("bad : Int = true;\nuser = bad + 1;\nuser + 1;\n2 + 2") == [("2", "= v")]


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        (None, "evaluating…"),
        (Failed(DivisionByZero(), None), "run-time error: division by zero"),
        (Crashed("one\ntwo \x1b[31m"), "internal error: one two \\x1b[31m"),
        (OverLimit(Limit("string length", 1000)), "stopped: a string grew past 1,000 characters"),
        (Crashed("killed"), "internal error: killed"),
        (Value("1" * 5000), "= " + "1" * (MAX_TITLE - 3) + "…"),
    ],
)
def test_a_title_is_one_short_line(outcome, expected):
    assert title(outcome) == expected


def test_full_steps_are_on_offer_beyond_the_pure_calculus():
    for source in "1 + 1", "x = 1; x", "new trait => { a = 1 }", "[1]":
        assert [title for _, title in titles(source, steps=True)][-3:] == ["Steps", "Full steps", "Core"]
