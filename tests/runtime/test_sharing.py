"""A term that is checked against several types is compiled once and computed once."""

from functools import reduce

import pytest

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.calculus.types import BOOL, INT, STRING, TOP, And, Arrow, Record, intersect
from fip_lsp.compiler import lowering
from fip_lsp.compiler.definitions import Definition
from fip_lsp.runtime import operators
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from tests.support import module_of, on_deep_stack, run, values

WORK = '(if toString 7 == "7" then 1 , "a" else 0 , "")'
FOLDS = "type I = fix X. { a : Int }; type S = fix X. { a : String };"

SHARED = {
    "field": f"x : {{ a : Int }} & {{ a : String }} = {{ a = {WORK} }}; x.a",
    "inner field": f"x : {{ b : {{ a : Int }} }} & {{ b : {{ a : String }} }} = {{ b = {{ a = {WORK} }} }};"
    " x.b.a",
    "element": f"x : [Int] & [String] = [{WORK}]; (x : [Int]) !! 0 , (x : [String]) !! 0",
    "fold": FOLDS + f"(unfold @(I & S) (fold @(I & S) {{ a = {WORK} }})).a",
    "function": f"f : (Int -> Int) & (Int -> String) = \\(n : Int) -> {WORK}; f 0",
    "function of two parameter types": f"f : (Int -> Int) & (Bool -> String) = \\(n : Top) -> {WORK};"
    " f (0 , true)",
    "function of a union": f"f : (Int -> Int) & (Int -> String) = \\(n : Int | ()) -> {WORK}; f 0",
    "curried function": "f : (Int -> Int -> Int) & (Int -> Int -> String) ="
    f" \\(m : Int) (n : Int) -> {WORK}; f 0 0",
    "function that is split": f"f (n : Int) = {WORK}; (f : (Int -> Int) & (Int -> String)) 0",
    "function that is split and joined": f"f (n : Int) = {WORK};"
    " (f : (Int -> Int) & (Int -> String) : Int -> Int & String) 0",
    "method": f"x : {{ m : Int -> Int }} & {{ m : Int -> String }} = {{ m (n : Int) = {WORK} }}; x.m 0",
    "generic function": "f : (forall X. X -> Int) & (forall X. X -> String) ="
    f" /\\X. \\(x : X) -> {WORK}; f @Bool true",
}


def count_calls(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(1) or function(*arguments))
    return calls


@pytest.mark.parametrize("form", SHARED)
def test_a_term_is_computed_once(form, monkeypatch):
    shown = []
    monkeypatch.setitem(operators.OPERATORS, "show_int", lambda n: shown.append(n) or str(n))
    assert run(SHARED[form]) == ['1 ,, "a"']
    assert shown == [7]


def test_sharing_holds_at_each_level_of_a_recursion():
    source = """
    f (n : Int) : { a : Int } & { a : String } =
      { a = if n == 0 then 0 , "" else let r = (f (n - 1)).a in (r + 1) , (r ++ "") };
    g : (Int -> Int) & (Int -> String) =
      \\(n : Int) -> if n == 0 then 0 , "" else let r = g (n - 1) in (r + 1) , (r ++ "");
    (f 60).a; g 60
    """
    assert run(source) == ['60 ,, ""'] * 2


ALL = t.Merge(t.Merge(t.Lit(1, INT), t.Lit(True, BOOL)), t.Lit("", STRING))
BASES = (INT, BOOL, STRING)


def in_a_lambda(e):
    return t.App(t.Anno(t.Lam("x", TOP, e), intersect([Arrow(a, a) for a in BASES])), ALL)


def in_a_dead_lambda(e):
    return t.Let("unused", intersect([Arrow(a, a) for a in BASES]), t.Lam("x", TOP, e), ALL)


def in_a_record(e):
    return t.Proj(t.Anno(t.Rcd("l", e), intersect([Record("l", a) for a in BASES])), "l")


def in_a_branch(e):
    field = t.If(t.Lit(True, BOOL), t.Rcd("m", t.Let("x", INT, ALL, e)), t.Rcd("m", ALL))
    record = t.Anno(t.Rcd("l", field), reduce(And, [Record("l", Record("m", a)) for a in BASES]))
    return t.Proj(t.Proj(record, "l"), "m")


@pytest.mark.parametrize("nest", [in_a_lambda, in_a_dead_lambda, in_a_record, in_a_branch])
def test_checking_and_compiling_grow_in_step_with_nesting(nest, monkeypatch):
    checked = count_calls(monkeypatch, Typing, "check_by_rule")
    compiled = count_calls(monkeypatch, lowering._Lowering, "check")

    def work(depth):
        term = reduce(lambda e, _: nest(e), range(depth), ALL)
        a = Typing().infer(EMPTY, term)
        assert show_value(Definition(term, {}), a, 100).text == '1 ,, true ,, ""'
        counts = len(checked), len(compiled)
        checked.clear()
        compiled.clear()
        return counts

    for few, many in zip(*[on_deep_stack(lambda n=n: work(n), MAX_FRAMES) for n in (4, 8)], strict=True):
        assert 0 < many < 3 * few
    on_deep_stack(lambda: work(40), MAX_FRAMES)


ARROWS = "(Int -> Int) & (Bool -> Bool) & (String -> String)"
QUANTIFIERS = "(forall (X * Int). X -> X) & (forall (X * Bool). X -> X) & (forall (X * String). X -> X)"

NESTED = {
    "dead lambdas": f"let f : {ARROWS} = \\x -> let u = @e in x in 1",
    "lambdas of which one runs": f"let f : {ARROWS} = \\x -> if @e == 1 then x else x in (f : Int -> Int) 1",
    "lambdas that use a variable from outside": f"let n = 1 in let f : {ARROWS} ="
    " \\x -> if n + (@e) == 2 then x else undefined in (f : Int -> Int) n",
    "type abstractions": f"let f : {QUANTIFIERS} = /\\X. \\(x : X) -> let u = @e in x in 1",
}


@pytest.mark.parametrize("form", NESTED)
def test_a_program_nested_forty_deep_is_checked_and_compiled_in_linear_work(form, monkeypatch):
    checked = count_calls(monkeypatch, Typing, "check_by_rule")
    compiled = count_calls(monkeypatch, lowering._Lowering, "check")

    def work(depth):
        module = module_of(reduce(lambda e, _: NESTED[form].replace("@e", f"({e})"), range(depth), "1"))
        assert values(module) == ["1"]
        assert Typing().infer(EMPTY, module.checked(module.items[0]).core).bare is INT
        count = len(checked) + len(compiled)
        checked.clear()
        compiled.clear()
        return count

    assert on_deep_stack(lambda: work(10)) < 3 * on_deep_stack(lambda: work(5))
    assert on_deep_stack(lambda: work(40)) < 3 * on_deep_stack(lambda: work(20))


def test_a_shared_lambda_sees_the_variables_of_each_place_that_it_is_in():
    source = """
    type Show = (Int -> { i : String }) & (Bool -> { b : String });
    f (n : Int) : Show = \\x ->
      let s = toString x in
      let g : Show = \\y -> { i = s ++ toString y ++ toString n; b = toString y ++ s } in g (2 , false);
    f 3 (1 , true)
    """
    assert run(source) == ['{ i = "123"; b = "falsetrue" }']
