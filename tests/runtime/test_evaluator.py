"""Definitions, limits and interruptions, on core terms."""

import sys

import pytest

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.failures import DivisionByZero
from fip_lsp.calculus.types import BOOL, INT, STRING, And, Array, Arrow, Or, Record
from fip_lsp.compiler.definitions import Definition
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.printing import Shown
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Span
from tests.support import FEWER_FRAMES, on_deep_stack

ONE = t.Lit(1, INT)


def show(term, a, limit=1000, frames=MAX_FRAMES):
    return on_deep_stack(lambda: show_value(Definition(term, {}), a, limit), frames)


def doubled(term, a, operator, times):
    """A chain of definitions, each of which uses the one before twice."""
    definition = Definition(t.Anno(term, a), {})
    for item in range(times):
        definition = Definition(t.Prim(operator, a, (t.Global("x", item, a),) * 2), {item: definition})
    return definition


def test_a_long_chain_of_definitions_is_evaluated_once_each():
    definition = doubled(ONE, INT, "+", 10_000)
    assert on_deep_stack(lambda: show_value(definition, INT, 10**4), MAX_FRAMES).text == str(2**10_000)


def test_an_error_says_where_it_is_each_time():
    failing = Definition(t.Prim("/", INT, (ONE, t.Lit(0, INT)), 7, Span(2, 5)), {})
    for _ in range(2):
        with pytest.raises(RunError) as raised:
            show_value(Definition(t.Global("x", 7, INT), {7: failing}), INT, 10)
        assert (raised.value.cause, raised.value.item, raised.value.span) == (DivisionByZero(), 7, (2, 5))


@pytest.mark.parametrize(
    ("term", "a", "operator", "what"),
    [
        (t.Lit(3, INT), INT, "*", "integer size"),
        (t.Lit("ab", STRING), STRING, "++", "string length"),
        (t.Elements((ONE,)), Array(INT), "++", "array length"),
    ],
)
def test_values_that_keep_doubling_are_refused(term, a, operator, what):
    with pytest.raises(LimitExceeded, match=what):
        show_value(doubled(term, a, operator, 40), a, 10)


def test_endless_recursion_is_refused():
    with pytest.raises(LimitExceeded, match="recursion depth"):
        show(t.Fix("x", INT, t.Prim("+", INT, (t.Variable("x"), ONE))), INT, frames=FEWER_FRAMES)


def test_only_what_fits_is_evaluated_and_shown():
    array = t.Anno(t.Elements((ONE, ONE, ONE, t.Prim("undefined", INT, ()))), Array(INT))
    assert show(array, Array(INT), 6) == Shown("[1; 1;…", None, True)


def test_a_string_is_also_given_raw_and_whole():
    text = t.Lit("a\nbcdef", STRING)
    assert show(text, STRING, 10) == Shown(r'"a\nbcdef"', "a\nbcdef", False)
    assert show(text, STRING, 5) == Shown(r'"a\nb…', "a\nbcdef", True)
    assert show(text, Or(INT, STRING)).string == "a\nbcdef"
    assert show(t.Merge(text, ONE), And(STRING, INT)).string is None


def test_names_and_strings_are_never_read_as_python():
    name = "v1: __import__('os')\n"
    term = t.Let(
        name,
        STRING,
        t.Lit(name, STRING),
        t.Proj(t.Anno(t.Rcd(name, t.Variable(name)), Record(name, STRING)), name),
    )
    assert show(term, STRING).string == name


class Interruption(BaseException):
    pass


def interrupt_after(steps, interrupted):
    def trace(frame, _event, _argument):
        nonlocal steps
        frame.f_trace_opcodes = True
        steps -= 1
        if steps == 0:
            interrupted.append(True)
            raise Interruption
        return trace

    return trace


# Python swallows an interruption that lands in a finalizer.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_definitions_survive_an_interruption_anywhere():
    """Each round has labels of its own, so that it plans its casts afresh."""
    for steps in range(1, 100_000, 41):
        label = f"field{steps}"
        a = Record(label, And(BOOL, Arrow(INT, INT)))
        identity = t.Anno(t.Lam("x", INT, t.Variable("x")), Arrow(INT, INT))
        parts = [t.Anno(t.Rcd(label, identity), Record(label, identity.type)), ONE]
        parts.append(t.Anno(t.Rcd(label, t.Lit(True, BOOL)), Record(label, BOOL)))
        shared = Definition(t.Anno(t.Merge(t.Merge(parts[0], parts[1]), parts[2]), a), {})
        user, tracer = Definition(t.Global("shared", 0, a), {0: shared}), sys.gettrace()
        interrupted = []
        try:
            sys.settrace(interrupt_after(steps, interrupted))
            show_value(user, a, 100)
        except Interruption:
            pass
        finally:
            sys.settrace(tracer)
        assert show_value(user, a, 100).text == f"{{ {label} = true ,, <function> }}"
        if not interrupted:
            break
    assert 1000 < steps < 99_000
