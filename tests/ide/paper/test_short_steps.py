"""How short traces read. `test_short_steps_are_true.py` ties them to the full reducer."""

import json
import re

import pytest

from fip_lsp.ide.paper.short.layout import WIDTH
from fip_lsp.ide.paper.steps import steps_text, traces
from fip_lsp.text.terminal import columns_of
from tests.support import SOME_EXAMPLES, example, module_of, on_deep_stack, values

COUNT = "count (n : Int) : Int = if n == 0 then 0 else 1 + count (n - 1);"
SHAPES = """
type Shapes<S> = { Square : Int -> S; Pair : S -> S -> S };
type Area = { area : RESULT };
type Name = { name : String };
area = trait implements Shapes<Area> => { (Square n).area = n * n; (Pair a b).area = b.area };
name = trait implements Shapes<Name> => { (Square _).name = "square"; (Pair a b).name = a.name };
sample S = trait [self : Shapes<S>] => { two = Pair (Square 1) (Square 3) };
all = new sample @(Area & Name) , area , name;
all.two.area
"""
PROGRAMS = {
    "recursion": COUNT + "count 1",
    "a shared argument": "slow (n : Int) = n * n; let x = slow 3 in x + x",
    "casts that choose": "both = 1 ,, true; both + 1; ((λn:Int. n ,, true) : Int → Bool) 4",
    "a merge of functions": "half (n : Int) = n / 2; even (n : Int) = n % 2 == 0; (half ,, even) 6",
    "an object": "new trait [self : { w : Int }] => { w = 2; twice = self.w + self.w }",
    "nested composition": SHAPES.replace("RESULT", "Int"),
    "the library": "open std/array; map (\\n -> n + 1) [1; 2]",
    "a call in a condition": 'small (n : Int) = n * n < 5; if small 2 then "yes" else "no"',
    "a function as the value": "add (a : Int) (b : Int) = a + b; add; add 1",
    "failures": "open std/array; 1 / (1 - 1); head @Int []; fix x : Int. x + 1",
}


def short(source, **options):
    module = module_of(source)
    return on_deep_stack(lambda: steps_text(module, module.items, short=True, **options))


def last_trace(module, **options):
    return on_deep_stack(lambda: list(traces(module, module.items, short=True, **options)))[-1]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program(name, snapshot):
    assert short(PROGRAMS[name]) == snapshot


def test_the_casts_that_unions_need_add_no_steps():
    plain, with_union = [last_trace(module_of(SHAPES.replace("RESULT", a))) for a in ("Int", "Int | String")]
    assert [line.rules for line in with_union.lines] == [line.rules for line in plain.lines]


def test_shared_work_is_done_once():
    doubling = "twice (n : Int) = n + n;" + "twice (" * 40 + "1" + ")" * 40
    lines = last_trace(module_of(doubling)).lines
    assert lines[-1].term == str(2**40)
    assert sum(bool(line.rules) for line in lines) == 80


def test_a_long_trace_sums_up_calculations_to_reach_its_value():
    trace = last_trace(module_of(COUNT + "let n = count 30 in n * n"), limit=20)
    assert [(line.term, line.summed_steps) for line in trace.lines if line.summed_steps] == [("30", 153)]
    assert (trace.lines[-1].term, trace.stopped) == ("900", ())


@pytest.mark.parametrize(
    "source",
    [
        "open std/array; sum (range 0 30)",
        "k = 2; down (n : Int) : Int = if n == 0 then k else down (n - 1); {a = down 30; b = down 9}",
        COUNT + "up (n : Int) : Int = if count 2 < n then n / (n - n) else up (n + 1); up (0 - 9)",
    ],
    ids=["library", "record", "failure"],
)
def test_a_long_loop_in_the_outermost_term_has_its_middle_summed_up(source):
    whole, trace = [last_trace(module_of(source), limit=limit) for limit in (1000, 40)]

    def steps(trace):
        return sum(line.summed_steps or len(line.rules) for line in trace.lines)

    assert len(trace.lines) <= 40 < steps(trace) == steps(whole)
    assert (trace.lines[-1].term, trace.stopped) == (whole.lines[-1].term, whole.stopped)


def test_the_way_to_a_failure_is_not_summed_up():
    text = short(COUNT + "let n = (let m = count 30 in m / (m - m)) in n * n", limit=20)
    assert "153 steps" in text
    assert text.splitlines()[-2].split() == ["│", "↪", "«30", "/", "0»", "--", "Step-prim"]
    assert text.endswith("division by zero")


@pytest.mark.parametrize("body", ["loop (n + 1)", "1 + loop n", "if loop (n * 2) > 0 then 1 else 0"])
def test_an_endless_program_stops_at_the_limit(body):
    lines = short(f"loop (n : Int) : Int = {body}; loop 1", limit=60).splitlines()
    assert lines[-1] == "-- stopped after 60 steps: that is the limit"
    assert max(map(len, lines)) <= WIDTH


def test_data_that_doubles_for_ever_stays_short():
    numbers = short("loop (n : Int) : Int = if n < 0 then 0 else loop (n * n); loop 2").splitlines()
    assert "an integer grew past" in numbers[-1]
    assert len(numbers) < 400
    arrays = short("loop (a : [Int]) : Int = if #a == 0 then 0 else loop (a ++ a); loop [1]").splitlines()
    assert arrays[-1].startswith("-- stopped after")


def test_an_endless_value_ends_in_a_fold():
    stream = (
        "type S = fix X. { n : Int; more : X }; from (n : Int) : S = fold @S { n = n; more = from (n + 1) };"
    )
    trace = last_trace(module_of(stream + "from 0"))
    assert "{n = 11}" in trace.lines[-1].term
    assert not trace.stopped


@pytest.mark.parametrize(
    "source",
    [
        f'"{"字" * 300}" ++ "{"x y " * 100}"',
        f"{'n' * 150} = 1; {'n' * 150} + 1",
        " + ".join(["1"] * 300),
        f"[{'; '.join(f'{n} + 1' for n in range(200))}]",
        f"{{ {'; '.join(f'f{n} = {n} + 1' for n in range(100))} }}",
        f'open std/debug; error "{"long " * 60}" : Int',
    ],
    ids=["strings", "name", "sum", "array", "record", "message"],
)
def test_long_things_fit_the_width(source):
    lines = short(source).splitlines()
    assert max(map(columns_of, lines)) <= WIDTH
    assert sum(line.count("«") for line in lines) == sum(line.startswith("↪") for line in lines) + (
        "run-time error" in "".join(lines)
    )


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_reach_their_values(path):
    module = example(path)
    found = on_deep_stack(lambda: list(traces(module, module.items, short=True)))
    for trace, value in zip(found, values(module), strict=True):
        assert not trace.stopped
        assert trace.lines[-1].term == value or not (value.isdigit() or value.startswith('"'))


def test_json_has_the_calculations_and_names():
    found = json.loads(short("f (n : Int) = n; let x = f 1 in let y = f 2 in x + x + y + y", format="json"))
    assert found["steps"][0] == {
        "rules": ["Step-let"],
        "term": "let y = f 2 in x + x + y + y",
        "where": {"x": "f 1"},
    }
    assert {"rules": [], "term": "f 1", "depth": 1, "name": "x"} in found["steps"]


def test_colour_underlines_the_redex_and_keeps_the_margin():
    assert short("1 + 2 + 3", colour=True).splitlines()[1:] == [
        "↪ \x1b[1;4m3 + 3\x1b[0m  -- Step-prim",
        "↪ 6      -- Step-prim",
    ]


def test_latex_has_the_signs_of_the_text_inside_the_bars():
    lines = short("f (n : Int) = n; let x = f 1 in x + x", format="latex").splitlines()
    starts = [re.match(r"\$(\\vert)?.*?\{\}(\\hookrightarrow|=)?", line) for line in lines if "{}" in line]
    assert ["".join(found.groups("")) for found in starts if found] == [
        *("", r"\hookrightarrow", r"\vert", r"\vert\hookrightarrow", "=", r"\hookrightarrow")
    ]


def test_latex_has_subscripts():
    assert r"\mbox{\textit{n}}_{2}" in short("f (n : Int) = n + n; f (f (f 1))", format="latex")
