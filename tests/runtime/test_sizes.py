"""Long is not deep. These build core terms, so that only the evaluator is on trial."""

import sys
from functools import reduce

import pytest

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.types import BOOL, INT, STRING, TOP, And, Array, Arrow, Record, intersect
from fip_lsp.compiler import casts
from fip_lsp.compiler.definitions import Definition
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from tests.support import on_deep_stack, run

X = t.Variable("x")


def number(n):
    return t.Lit(n, INT)


def add(left, right):
    return t.Prim("+", INT, (left, right))


def field(label, term, a=INT):
    return t.Anno(t.Rcd(label, term), Record(label, a))


def project(term, label, a=INT):
    return t.Proj(t.Anno(term, Record(label, a)), label)


def function(name, a, body, result):
    return t.Anno(t.Lam(name, a, body), Arrow(a, result))


def show(term, a=INT):
    return on_deep_stack(lambda: show_value(Definition(term, {}), a, 10**7).text, MAX_FRAMES)


def test_a_long_sum():
    assert show(reduce(add, map(number, range(20_000)))) == str(sum(range(20_000)))


def test_a_wide_record():
    parts = [field(f"a{n}", add(X, number(n))) for n in range(5_000)]
    record = t.Let("x", INT, number(1), reduce(t.Merge, parts))
    wanted = "; ".join(f"a{n} = {n + 1}" for n in reversed(range(5_000)))
    assert show(record, intersect([part.type for part in reversed(parts)])) == "{ " + wanted + " }"


def test_chained_lets_that_are_all_used():
    term = reduce(add, [t.Variable(f"x{n}") for n in range(2_001)])
    for n in range(2_000, 0, -1):
        term = t.Let(f"x{n}", INT, add(t.Variable(f"x{n - 1}"), number(1)), term)
    assert show(t.Let("x0", INT, number(0), term)) == str(sum(range(2_001)))


WRAPPERS = {
    "else if": lambda e: t.Anno(t.If(t.Prim("<", INT, (X, number(0))), number(0), e), INT),
    "let": lambda e: t.Let("x", INT, t.Prim("/", INT, (X, X)), e),
    "argument": lambda e: t.App(function("y", INT, t.Variable("y"), INT), e),
    "body": lambda e: t.App(function("x", INT, e, INT), X),
    "field": lambda e: project(t.Merge(field("a", e), field("b", X)), "a"),
    "element": lambda e: t.Prim("!!", INT, (t.Elements((e,)), number(0))),
    "cast": lambda e: t.Anno(t.Anno(t.Merge(e, t.Lit(True, BOOL)), And(BOOL, INT)), INT),
    "switch": lambda e: t.Anno(t.Switch(X, "x", ((BOOL, number(0)), (INT, e))), INT),
    "fix": lambda e: t.Fix("y", INT, e),
}


@pytest.mark.parametrize("form", WRAPPERS)
def test_deep_nesting(form):
    term = reduce(lambda e, _: WRAPPERS[form](e), range(500), X)
    assert show(t.Let("x", INT, number(1), term)) == "1"


def recursion(result, base, step):
    """`f 200000`, where `f x` is `step (f (x - 1))`."""
    again = t.App(t.Variable("f"), add(X, number(-1)))
    body = t.If(t.Prim("==", INT, (X, number(0))), base, step(again))
    return t.App(t.Fix("f", Arrow(INT, result), t.Lam("x", INT, body)), number(200_000))


def test_deep_recursion_through_fields_and_casts():
    def step(again):
        both = t.Merge(field("a", add(again, number(1))), field("a", t.Lit(True, BOOL), BOOL))
        return project(both, "a", And(BOOL, INT))

    assert show(recursion(INT, number(0), step)) == "200000"


def test_appending_one_piece_at_a_time():
    text = recursion(STRING, t.Lit("", STRING), lambda e: t.Prim("++", STRING, (e, t.Lit("abc", STRING))))
    assert show(text, STRING) == '"' + "abc" * 200_000 + '"'
    array = recursion(Array(INT), t.Elements(()), lambda e: t.Prim("++", Array(INT), (t.Elements((X,)), e)))
    assert show(t.Prim("!!", INT, (array, number(150_000)))) == "50000"


def lines_run(term):
    lines = 0

    def trace(_frame, _event, _argument):
        nonlocal lines
        lines += 1
        return trace

    def work():
        sys.settrace(trace)
        return show_value(Definition(term, {}), INT, 100).text

    return on_deep_stack(work, MAX_FRAMES), lines


def object_of(size, prefix):
    """`new` on a chain of merged traits, cast to its fields in reverse, and then each field projected."""
    labels = [f"{prefix}{n}" for n in range(size)]
    trait, output = (
        function("self", TOP, field(labels[0], number(1)), Record(labels[0], INT)),
        Record(labels[0], INT),
    )
    for label in labels[1:]:
        output = And(output, Record(label, INT))
        more = function("self", TOP, field(label, number(1)), Record(label, INT))
        trait = t.Anno(t.Merge(trait, more), Arrow(TOP, output))
    made = t.Fix("self", output, t.App(trait, t.Variable("self")))
    backwards = intersect([Record(label, INT) for label in reversed(labels)])
    return t.Let("x", backwards, made, reduce(add, [project(X, label) for label in labels]))


def test_work_grows_in_step_with_the_number_of_fields():
    (small, little), (large, much) = lines_run(object_of(100, "a")), lines_run(object_of(1_000, "b"))
    assert (small, large) == ("100", "1000")
    assert much < 12 * little


def recast(times):
    """Calls a function after each of many casts that reorder its result."""
    a, b = Arrow(INT, And(INT, BOOL)), Arrow(INT, And(BOOL, INT))
    g = t.Variable("g")
    again = t.App(t.App(t.Variable("f"), add(X, number(-1))), t.Anno(g, b))
    body = t.If(t.Prim("==", INT, (X, number(0))), X, add(t.App(g, number(1)), again))
    loop = t.Fix("f", Arrow(INT, Arrow(a, INT)), t.Lam("x", INT, t.Lam("g", a, body)))
    return t.App(t.App(loop, number(times)), t.Lam("x", INT, t.Merge(X, t.Lit(True, BOOL))))


def test_adapters_do_not_pile_up():
    (few, little), (many, much) = lines_run(recast(100)), lines_run(recast(1_000))
    assert (few, many) == ("100", "1000")
    assert much < 12 * little


def test_constructors_that_are_merged_share_one_adapter(monkeypatch):
    adapted, adapt = [], casts._function_cast
    monkeypatch.setattr(casts, "_function_cast", lambda a, b: adapted.append(a) or adapt(a, b))
    source = """
    type A = { a : Int }; type B = { b : Int };
    r = { mk (x : A) (y : A) = { a = x.a + y.a } } , { mk (x : B) (y : B) = { b = x.b * y.b } };
    (r : { mk : A & B -> A & B -> A & B }).mk { a = 1; b = 2 } { a = 3; b = 4 }
    """
    assert run(source) == ["{ a = 4; b = 8 }"]
    assert adapted == []
