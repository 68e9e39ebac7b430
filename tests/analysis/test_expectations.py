import pytest

from fip_lsp.analysis.expectations import agrees, comment_for, expectations_of
from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Failed, OutOfTime, OverLimit, Value
from fip_lsp.calculus.failures import DivisionByZero
from fip_lsp.text.limits import Limit
from fip_lsp.text.spans import Location, Span, apply_edits
from tests.features import outcome_diagnostics
from tests.support import module_of

CUT = Value("[1; 2; 3; 4; 5; 6; 7; 8; …", cut=True)


def test_own_comments_and_the_first_line():
    source = "--> 3\n1; --> 1\nx = 2; --> 2\n3; --> 4\ny = 5;"
    found = [expectations_of(item) for item in module_of(source).items]
    assert [[each.value for each in group] for group in found if group] == [["1"], ["4", "3"]]
    assert [source[slice(*each.span)] for group in found for each in group] == ["--> 1", "--> 4", "--> 3"]


def test_a_comment_after_code_on_the_first_line_is_that_item_s_alone():
    assert [len(expectations_of(item)) for item in module_of("1; --> 1\n2").items] == [1, 0]


@pytest.mark.parametrize(
    ("expected", "value", "verdict"),
    [
        ("true ,, 1", Value("1 ,, true"), True),
        ("{y=2;x=1}", Value("{ x = 1; y = 2 }"), True),
        ("1", Value("1 ,, true"), False),
        ("<fold>", Value("fold @(List Int) { cell = () }"), True),
        ("<fold>", Value("fold @S { head = 1; tail = fold @S { he…", cut=True), True),
        ("<fold>", Value('"fold"'), False),
        ("{ s = <fold>; n = 2 }", Value("{ n = 2; s = <fold> }"), True),
        ("{ s = <fold>; n = 3 }", Value("{ s = <fold>; n = 2 }"), False),
        ("{ n = 2; s = <fold> }", Value("{ s = fold @S { tail = … }; n = 2 }"), True),
        ("{ s = <fold>; n = 3 }", Value("{ s = fold @S { tail = … }; n = 2 }"), False),
        ("fold @T { tail = <fold>; head = 1 }", Value("fold @S { head = 1; tail = … }"), True),
        ("fold @S { head = 2; tail = <fold> }", Value("fold @S { head = 1; tail = … }"), False),
        ("fold @S { tail = …; n = 1 }", Value("fold @S { tail = fold @S { tail = …; n = 2 }; n = 1 }"), True),
        ("fold @S { tail = …; n = 3 }", Value("fold @S { tail = …; n = 1 }"), False),
        ("fold @S { b = undefined; a = 1 }", Value("fold @S { a = 1; b = undefined }"), True),
        ("", Value("1"), False),
        ("[1;2; …", Value("[1; 2; 3]"), True),
        ("[1; 3; …]", Value("[1; 2; 3]"), False),
        ('"a b…', Value('"a b c"'), True),
        ('"ab…', Value('"a b c"'), False),
        ('"wait…"', Value('"wait for it"'), False),
        ('"wait…"', Value('"wait…"'), True),
        ("[1; 2; …]", CUT, True),
        ("[2; …]", CUT, False),
        ("[1; 2; 3; 4; 5; 6; 7; 8; 9; 10]", CUT, True),
        ("[1; 2; 3; 4; 5; 6; 7; 0; 9; 10]", CUT, False),
        ("[1; 2]", CUT, False),
        ("", CUT, False),
    ],
)
def test_agreement(expected, value, verdict):
    assert agrees(expected, value) is verdict


@pytest.mark.parametrize(
    "value", [Value("2"), CUT, Value('"' + "a\\n" * 5000 + '"'), Value('"a…b…', cut=True)], ids=range(4)
)
def test_the_fix_ends_the_warning(value):
    source = "x = 0;\r\n1; --> 7\r\n"
    [warning] = outcome_diagnostics(module_of(source).items[1], value)
    assert (warning.code, warning.severity) == ("wrong-expectation", "warning")
    fixed = apply_edits(source, warning.fixes[0].edits)
    assert fixed == f"x = 0;\r\n1; {comment_for(value)}\r\n"
    assert outcome_diagnostics(module_of(fixed).items[1], value) == []


def test_long_values_show_where_they_part():
    start = "[" + "0; " * 50
    [warning] = outcome_diagnostics(module_of(f"1 --> {start}1]").items[0], Value(start + "2]"))
    assert warning.notes == (
        "further on, the value has `… 0; 0; 0; 2]` where the comment has `… 0; 0; 0; 1]`",
    )


def test_a_run_time_error_shows_at_its_source():
    module = module_of("f = 1 / 0;\nf + 1")
    item, source = Location(module.file, Span(11, 16)), Location(module.file, Span(4, 9))
    elsewhere = Location("lib.fip", Span(0, 1))

    def shown(at):
        [error] = outcome_diagnostics(module.items[1], Failed(DivisionByZero(), at))
        return error.code, error.span, [place for place, _ in error.related]

    assert shown(source) == ("runtime-error", source.span, [item])
    assert shown(elsewhere) == ("runtime-error", item.span, [elsewhere])
    assert shown(None) == ("runtime-error", item.span, [])


def test_codes_of_the_other_outcomes():
    item = module_of("1").items[0]
    outcomes = [OutOfTime(1), OverLimit(Limit("recursion depth")), Crashed("killed"), Cancelled()]
    codes = [found.code for outcome in outcomes for found in outcome_diagnostics(item, outcome)]
    assert codes == ["evaluation-limit", "evaluation-limit", "internal-error"]
