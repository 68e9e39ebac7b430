"""Unions have one meaning: each program here has the same value in the evaluator and in the reducer."""

import pytest

from fip_lsp.analysis.value_comparison import same_value
from tests.calculus.observing import reduced_values
from tests.support import error_codes, module_of, run

NUMBER = "f (v : Int | Bool | Top) = switch v case Int => 1 case Bool => 2 case Top => 3;"
TWO_WAYS = NUMBER + "type Two = (Int -> Int) & (Bool -> Int); g = f : Two;"
FOLDS = "interface A { a : Int }; interface B { b : Int }; x = fold @A { a = 1 }; y = fold @B { b = 2 };"
EITHER = "type E = fix X. { a : Int } | { b : Int };"

PROGRAMS = {
    "the first result is taken": (TWO_WAYS + "g (1 , true) + 0", "1"),
    "the first result is printed": (TWO_WAYS + "g (1 , true)", "1"),
    "the order is that of the type": (NUMBER + "(f : (Bool -> Int) & (Int -> Int)) (1 , true) + 0", "2"),
    "the first function is taken": (TWO_WAYS + "(g : Int & Bool -> Int) (1 , true)", "1"),
    "a function of the very type is preferred": (
        NUMBER + "(f : (Top -> Int) & (Bool -> Int) : Bool -> Int) true",
        "2",
    ),
    "a lambda is applied at each type": (
        "((\\(v : Int | Bool) -> switch v case Int => 1 case Bool => 2) : (Bool -> Int) & (Int -> Int))"
        " (1 , true) + 0",
        "2",
    ),
    "an argument loses what the type leaves out": (NUMBER + "(f : Bool -> Int) (1 , true)", "2"),
    "a field keeps the parameter that it had": (
        NUMBER + "({ l = f } : { l : Bool -> Int } : { l : Int & Bool -> Int }).l (1 , true)",
        "2",
    ),
    "a dropped function stays dropped": (
        TWO_WAYS + "h (n : Int) = g; (h : Int -> Bool -> Int : Int -> Int & Bool -> Int) 0 (1 , true)",
        "2",
    ),
    "a function whose result is not taken is not run": (
        "((\\(v : Bool | Top) -> switch v case Bool => 1 / 0 case Top => 1)"
        " : (Top -> Int) & (Bool -> Int) : Top & Bool -> Int & Int) true + 0",
        "1",
    ),
    "an argument cast to Top stays so": (
        NUMBER + "((\\(v : Int | Top) -> f v , true) : Int | Top -> Int & Bool : Top -> Bool & Int"
        " : Int -> Bool & Int : Int -> Int) 5",
        "3",
    ),
    "results are cast together": (
        "id (v : Int | Bool) = v; h = id : (Bool -> Int | Bool) & (Int -> Int | Bool); h (1 , true)",
        "1",
    ),
    "the first arm that fits": ("(1 , true) : Int & Bool | () : Bool | Int | ()", "true"),
    "an arm stays in its place": (
        "([1 , true] : [Int | Bool] & ([Bool | Int] | ()) : [Int | Bool | ()]) !! 0",
        "1",
    ),
    "folds choose an arm together": (
        FOLDS + EITHER + "[unfold @E (x , y); unfold @E (y , x)]",
        "[{ a = 1 }; { a = 1 }]",
    ),
    "a top-like union": ("f (X * Bot) (x : X) = x; f @(Top | Top) {}", "{}"),
    "a top-like union is its first arm": ("1 : { a : Top } | Top", "{ a = {} }"),
    "a constraint with Bot for an arm": (
        "f (X * Bot) (x : X) = x; g (Y * Bot | Int) (y : Y) = f @Y y; g @Top 1",
        "{}",
    ),
    "a type that is above Top": ("1 : { a : Int | Top }", "{ a = {} }"),
    "a catch-all arm keeps the others apart": ("[1; true] : [Int | Top]", "[1; {}]"),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_one_meaning(name):
    source, value = PROGRAMS[name]
    assert run(source) == [value]
    assert same_value(reduced_values(module_of(source))[0], value)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("type Bits = fix X. { l : X } | { r : X }; f (a : Bits) (b : Bits) = a , b", "not-disjoint"),
        ("f (X * Int | Bool) (x : X) = x , true; f : forall (X * Int). X -> X & Bool", "type-mismatch"),
        ("(/\\(X * Int | Top). \\(x : X) -> x , 1) : forall X. X -> X & Int", "type-mismatch"),
    ],
)
def test_no_ambiguous_merge_gets_past_a_union(source, code):
    assert error_codes(source) == [code]
