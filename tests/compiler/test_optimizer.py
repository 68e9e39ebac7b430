"""The optimiser saves thunks and stack, and changes nothing that a program can show."""

import sys

import pytest

from fip_lsp.calculus.failures import DivisionByZero, ErrorCalled, OutOfBounds
from fip_lsp.compiler.speculation import FUEL
from fip_lsp.runtime import thunks
from fip_lsp.runtime.code import _PythonPrinter
from fip_lsp.runtime.top_level import show_value
from tests.engines import in_both, roots_of
from tests.support import errors, module_of, on_deep_stack

SLOW = "slow (n : Int) : Int = if n == 0 then 0 else 1 + slow (n - 1);"
LOOP = "loop (i : Int) (n : Int) : Int ="
COUNT = "if i == 0 then n else loop (i - 1) (n + 2)"
START = "loop 5000 0"

LOOPS = {
    "a sum": f"{LOOP} {COUNT}; {START}",
    "the accumulator first": """
        loop (n : Int) (i : Int) : Int = if i == 0 then n else loop (n + 2) (i - 1); loop 0 5000""",
    "a call in the accumulator": f"{SLOW} {LOOP} {COUNT.replace('n + 2', 'slow 210 - 208 + n')}; {START}",
    "a test that may fail": f"{LOOP} {COUNT.replace('i == 0', 'i % (i + 1) == 0')}; {START}",
    "a branch that drops it": f"{LOOP} if i < 0 then 0 else {COUNT}; {START}",
    "the library's arithmetic": f"""open std/math;
        {LOOP} if i < 0 then 0 else {COUNT.replace("n + 2", "n + floor (toDouble 1 + exp 0.0)")}; {START}""",
    "a closure": f"""
        count (f : Int -> Int) = letrec {LOOP} {COUNT.replace("n + 2", "n + f i")} in {START};
        count (\\_ -> 2)""",
    "a generic function": """
        loop A (x : A) (i : Int) (n : Int) : Int = if i == 0 then n else loop x (i - 1) (n + 2);
        loop true 5000 0""",
    "a record": """
        loop (i : Int) (r : { a : Int; b : Int }) : Int =
          if i == 0 then r.a + r.b else loop (i - 1) { a = r.a + 1; b = r.b + 1 };
        loop 5000 { a = 0; b = 0 }""",
    "lets": f"""
        {LOOP} let j = i - 1 in let m = n + 2 in if i == 0 then n else let r = loop j m in r; {START}""",
    "a switch": f"""
        loop (i : Int | ()) (n : Int) : Int =
          switch i as j case () => n case Int => loop (if j == 1 then () else j - 1) (n + 2);
        {START}""",
    "an or": "all (i : Int) : Bool = i == 0 || (i > 0 && all (i - 1)); if all 5000 then 10000 else 0",
    "many branches": f"{LOOP} {'if i < 0 then n else ' * 100} {COUNT}; {START}",
}


def last_root(source):
    module = module_of(source)
    assert errors(module) == []
    return roots_of(module)[-1]


@pytest.mark.parametrize("form", LOOPS)
def test_a_loop_takes_constant_stack(form):
    definition, a, _ = last_root(LOOPS[form])
    depth = deepest = 0

    def note(frame, event, _argument):
        nonlocal depth, deepest
        if frame.f_code.co_filename == "<fip>":
            depth += {"call": 1, "return": -1}.get(event, 0)
            deepest = max(deepest, depth)

    def work():
        sys.setprofile(note)
        return show_value(definition, a, 100).text

    assert (on_deep_stack(work), 0 < deepest < 300) == ("10000", True)


def test_loops_in_both_engines():
    source = f"{LOOP} {COUNT}; loop 5000000 0;"
    source += "swap (i : Int) (a : Int) (b : Int) : Int = if i == 0 then a else swap (i - 1) b a; swap 3 1 2;"
    source += "keep (i : Int) (fs : [Int -> Int]) : [Int -> Int] ="
    source += " if i == 0 then fs else keep (i - 1) (fs ++ [\\x -> x + i]);"
    assert in_both(source + "let fs = keep 2 [] in [(fs !! 0) 0; (fs !! 1) 0]") == ["10000000", "2", "[2; 1]"]


def calls(source):
    """The value of a program, how many generated functions it calls, and how many thunks it forces."""
    definition, a, _ = last_root(source)
    counts = {"<fip>": 0, thunks.__file__: 0}

    def note(frame, event, _argument):
        if event == "call" and frame.f_code.co_filename in counts:
            counts[frame.f_code.co_filename] += 1

    def work():
        sys.setprofile(note)
        return show_value(definition, a, 100).text

    return on_deep_stack(work), *counts.values()


def test_a_known_function_takes_one_call_and_its_needed_arguments_no_thunk():
    value, called, forced = calls(
        "f (a : Int) (b : Int) (c : Int) : Int ="
        " if a == 0 then b + c else 1 + f (a - 1) (b * b) (c / b); f 1000 1 1"
    )
    assert (value, called < 1010, forced < 5) == ("1002", True, True)


def test_cheap_fields_take_no_thunk():
    value, _, forced = calls(
        "step (p : { x : Double; v : Double }) = { x = p.x + p.v; v = √(p.v * p.v) };"
        "until (p : { x : Double; v : Double }) : Double = if p.x > 999.5 then p.x else until (step p);"
        "until { x = 0.0; v = 1.0 }"
    )
    assert (value, forced < 10) == ("1000.0", True)


def test_a_site_that_keeps_failing_is_seldom_tried():
    value, called, _ = calls(
        f"{SLOW} first (a : Int) (b : Int) : Int = if a < 0 then b + first a b else a;"
        "go (i : Int) : Int = if i == 0 then 0 else first 1 (slow 100000) + go (i - 1); go 5000"
    )
    assert (value, called < 2 * 5000 + 20 * FUEL) == ("5000", True)


UNUSED = "ignore A (x : A) (n : Int) : Int = if n < 0 then ignore x 0 else n; spin (n : Int) : Int = spin n;"


def test_what_is_not_needed_neither_fails_nor_traces_nor_runs_long():
    source = f"""open std/debug; {UNUSED}
    square (n : Int) (i : Int) : Int = if i == 0 then n else square (n * n) (i - 1);
    late = trace "late" 1; zero = 0;
    ignore (1 / zero) 1; ignore (spin 0) 2; ignore (trace "no" 1 + 1) 3; ignore ([1] !! 5) 4;
    ignore (square 3 100) 5; ignore (late + 1) 6; {{ a = spin 1; b = 7 }}.b; #[1 / zero; spin 2]"""
    assert in_both(source) == ["1", "2", "3", "4", "5", "6", "7", "2"]


def test_the_first_error_is_that_of_lazy_evaluation():
    source = """open std/debug;
    backwards (x : Int) (y : Int) : Int = if y == 0 then backwards x 1 else y + x;
    later (n : Int) (x : Int) : Int = if 1 / n == 0 then later 1 x else x;
    backwards (error "x") (error "y"); later 0 (error "x"); later 1 (error "x");
    let a : Int = error "a" in let b = [1] !! 1 in b + a + a + b"""
    causes = [cause for cause, _ in in_both(source)]
    assert causes == [ErrorCalled("y"), DivisionByZero(), ErrorCalled("x"), OutOfBounds(1, 1)]


def test_lets_and_arguments_trace_in_the_order_of_their_use():
    source = """open std/debug; minus (x : Int) (y : Int) = y - x;
    let a = trace "a" 1 in let b = trace "b" 2 in b + a + b; minus (trace "x" 1) (trace "y" 3)"""
    assert in_both(source) == (["5", "2"], ["b", "a", "y", "x"])


def test_needed_arguments_may_nest_deeply():
    call = "later 1 (" * 200 + "7" + ")" * 200
    assert in_both(f"later (n : Int) (x : Int) : Int = if 1 / n == 0 then later 1 x else x; {call}") == ["7"]


def test_a_chain_of_local_functions_takes_few_parameters(monkeypatch):
    counts, text = [], _PythonPrinter.text
    monkeypatch.setattr(_PythonPrinter, "text", lambda own: counts.append(len(own.parameters)) or text(own))
    links = [f"let a{k} = z + {k} in let f{k + 1} (x : Int) = f{k} x + a{k} in" for k in range(200)]
    source = f"main (z : Int) = let f0 (x : Int) = x in {' '.join(links)} f200 0; main 1"
    assert (in_both(source), max(counts) < 40) == (["20100"], True)
