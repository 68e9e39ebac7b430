import json

import pytest

from fip_lsp.ide.paper.steps import steps_text
from tests.support import module_of, on_deep_stack, run


def steps(source, files=None, **options):
    module = module_of(source, files)
    return on_deep_stack(lambda: steps_text(module, module.items, **options))


def trace(source, files=None, **options):
    return json.loads(steps(source, files, format="json", **options))


def test_a_cast_splits_a_function_and_wrapping_filters_its_argument():
    f = "(λn:Bool & Top. n ,, 7)"
    found = trace(f"(({f} : (Bool & Top → Bool) & (Bool & Top → Int)) : Bool & Int → Bool & Int) (true ,, 2)")
    body = "(((true ,, 2) : Bool) ,, ⊤ ,, 7)"
    assert [(" ".join(step["rules"]), step["term"]) for step in found["steps"]] == [
        (
            "Step-cntx Step-annov Cast-and Cast-anno",
            f"(({f} : Bool & Int → Bool) ,, ({f} : Bool & Int → Int)) (true ,, 2)",
        ),
        ("Step-papp PApp-merge PApp-abs EW-and EW-anno EW-top", f"({body} : Bool) ,, ({body} : Int)"),
        (
            "Step-merge Step-cntx Step-annov Cast-mergel Cast-int",
            "((true ,, ⊤ ,, 7) : Bool) ,, ((true ,, ⊤ ,, 7) : Int)",
        ),
        ("Step-merge Step-annov Cast-mergel Cast-int Cast-merger", "true ,, 7"),
    ]
    assert "stopped" not in found


def test_self_is_unfolded_only_when_a_field_asks_for_it():
    found = trace("(fix self : {a : Int; b : Int}. {a = 5} ,, {b = self.a}).b")
    rules = [rule for step in found["steps"] for rule in step["rules"]]
    assert (rules.count("Step-fix"), rules.count("Step-pproj")) == (2, 2)
    assert found["steps"][-1]["term"] == "5"


def test_text_marks_each_redex(snapshot):
    assert steps("double (n : Int) = n + n; double 2; (1 : Int) ,, ('c' : Char); 1 ,, ⊤") == snapshot


def test_colour_replaces_the_marks():
    assert steps("1 : Int", colour=True).startswith("  \x1b[1;4m1 : Int\x1b[0m\n")


@pytest.mark.parametrize(
    ("source", "rule", "value"),
    [
        ("let x = undefined : Int in 2", "Step-let", "2"),
        ("false && undefined", "Step-prim", "false"),
        ("() >> 3", "Step-prim", "3"),
        ("([1; undefined] ++ [3]) !! 2", "Step-prim", "3"),
        ("(([\\(x : Int) -> x] : [Int -> Int]) : [Top]) !! 0", "EW-top", "⊤"),
        ("switch (true : Int | Bool) case Int => 1 case Bool => 2", "Cast-orr", "2"),
        ("(((\\(x : Int) -> 1 , true) : Int -> Bool) : Int -> Int | Bool) 0", "Cast-keep", "true"),
        ("(({l = 1} , {l = true}) : {l : Int & Bool | ()}).l", "Cast-dist", "1 ,, true"),
        ("(({l = 1} , {l = true}) : {l : Int & Bool} : {l : Bool | Int}).l", "Cast-dist", "true"),
        ("interface Box { n : Int }; (fold @Box {n = 4}).n", "PApp-unfold", "4"),
    ],
)
def test_the_added_forms(source, rule, value):
    found = trace(source)["steps"]
    assert any(rule in step["rules"] for step in found)
    assert found[-1]["term"] == value


def test_an_imported_definition_unfolds_by_name():
    assert trace("open lib; one", {"lib.fip": "one = 1;"}) == {
        "start": "one",
        "steps": [{"rules": ["Step-def"], "term": "1"}],
    }


def test_a_binder_does_not_seem_to_capture_a_definition():
    found = trace("y = 1; (\\(x : Int) -> \\(y : Int) -> x + y) y")
    assert found["steps"][-1]["term"] == "(λy':Int. (y : Int) + y') : Int → Int"


def test_the_limit_is_reported_only_if_there_was_more():
    assert "stopped" not in trace("1 : Int : Int", limit=2)
    assert steps("1 : Int : Int", limit=1).endswith("\n-- stopped after 1 step: that is the limit")
    assert len(trace("fix x : Int. x", limit=200)["steps"]) == 200


def test_a_run_time_error_ends_the_trace():
    assert trace("1 / (1 - 1)")["stopped"] == "run-time error after 1 step: division by zero"


def test_an_item_with_an_error_is_not_run_and_the_next_is():
    first, second = map(json.loads, steps("bad = 1 , 2; bad; 3", format="json").splitlines())
    assert (first["start"], second["start"]) == (None, "3")


def test_a_term_that_doubles_is_stopped_in_json():
    found = trace("grow (n : Int) : Int = grow (n + n); grow 1")
    assert found["stopped"].endswith("the term is too long to show")


def test_a_reader_gets_an_abridged_term_and_then_just_the_redex():
    lines = steps("grow (n : Int) : Int = grow (n + n); grow 1", limit=60).splitlines()
    assert max(map(len, lines)) < 20_010
    assert any("λn:Int. …" in line for line in lines)
    assert lines[-2].startswith("  … «")
    assert lines[-1].endswith("that is the limit")


@pytest.mark.parametrize(
    "source", ["1.0 / -0.0", "toString (0.0 / 0.0 + 1.0)", "1.0 - (0.0 - 1e400)", "toString (-(0 - 2))"]
)
def test_each_term_of_a_trace_reads_back_with_the_same_value(source):
    found = trace(source)
    terms = [found["start"], *[step["term"] for step in found["steps"]]]
    assert run(";\n".join(terms)) == run(source) * len(terms)


def test_a_trace_evaluates_a_term_that_is_cast_to_top_and_a_run_does_not():
    source = "x = undefined : Top; x"
    assert run(source) == ["{}"]
    assert "undefined" in trace(source)["stopped"]
