"""Strings as sequences, `==` and `toString` on data, and the printing of folds."""

import pytest

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus.data import non_data
from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.terms import Anno, Prim
from fip_lsp.calculus.types import BOOL, STRING
from fip_lsp.compiler.definitions import Definition
from fip_lsp.ide.paper.core import core_text
from fip_lsp.printing.terms import show_term
from fip_lsp.printing.types import fold_type
from fip_lsp.runtime import equality, printing, ropes
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.printing import MAX_FOLDS
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text.limits import LimitExceeded
from tests.calculus.observing import observed, reduced_values
from tests.calculus.random_terms import Scope, Terms
from tests.calculus.random_types import seeds
from tests.support import FEWER_FRAMES, errors, module_of, on_deep_stack, run, values

TYPES = """
interface Stream { head : Int; tail : Stream };
interface List A { cell : { head : A; tail : List } | () };
nil : List Bot = fold @(List Bot) { cell = () };
cons A (x : A) (xs : List A) : List A = fold @(List A) { cell = { head = x; tail = xs } };
upTo (n : Int) : List Int = if n == 0 then nil else cons n (upTo (n - 1));
from (n : Int) : Stream = fold @Stream { head = n; tail = from (n + 1) };
ones : Stream = fold @Stream { head = 1; tail = ones };
"""

VALUES = {
    '#"né😀"': "3",
    '"abc" !! 1': "'b'",
    '#("abc" , [1])': "1",
    "[() == (); {} == {}; [] == [1]; [[1]] != [[1]]]": "[true; true; false; false]",
    '{ a = 1; b = "x" } == { b = "x"; a = 1 }': "true",
    "{ a = 1 , true } == { a = 1; a = false }": "false",
    "(1 , { a = 1 }) == (1 , { a = 2 })": "true",  # A base type comes first.
    "let x : Int | Bool | () = 1 in [x == 1; true == x; x != (); x == x]": "[true; false; true; true]",
    "[0.0 / 0.0] == [0.0 / 0.0]": "false",
    "[1; undefined] == [2; undefined]": "false",
    "([undefined] : [Int]) == [1; 2]": "false",
    "[cons 1 nil == cons 1 nil; cons 1 nil == nil; from 1 == from 2]": "[true; false; false]",
    "toString ()": '"()"',
    "toString [{ a = 'c'; b = [-1.0] , \"s\" }]": '"[{ a = \'c\'; b = [-1.0] ,, \\"s\\" }]"',
    'toString ("s" : String | ()) ++ toString (["s"] : [String | ()])': '"s[\\"s\\"]"',
    "toString (nil : List Int)": '"fold @(List Int) { cell = () }"',
    "interface Id A { n : Int }; f A (i : Id A) = toString i; f @Bool (fold @(Id Bool) { n = 1 })": (
        '"fold @(Id Bool) { n = 1 }"'
    ),
    "interface Id A { n : Int }; type P = [Int]; f A = toString (fold @(Id A) { n = 1 }); f @P": (
        '"fold @(Id [Int]) { n = 1 }"'
    ),
    "interface Id A { n : Int }; type P = [Int]; (/\\A. toString (fold @(Id (A -> P)) { n = 1 })) @P": (
        '"fold @(Id ([Int] -> P)) { n = 1 }"'
    ),
    "toString (fold @(fix X. Int | [X]) 1)": '"fold @(fix X. Int | [X]) (1)"',
}


@pytest.mark.parametrize(("source", "value"), VALUES.items())
def test_both_evaluators_and_the_core_listing_give(source, value):
    module = module_of(TYPES + source)
    assert run(TYPES + source) == run(core_text(module, module.items)) == [value]
    assert same_value(reduced_values(module)[0], value)


def test_the_evaluators_agree_on_random_data():
    compared = 0
    for random in seeds(1_200):
        terms = Terms(random, added=True, unions=True)
        e, a = terms.synthesize(Scope(), 3)
        if non_data(a):
            continue
        other = Anno(terms.check(Scope(), 2, a), a) if terms.chance(0.5) else e
        for probe, b in ((Prim("==", a, (e, other)), BOOL), (Prim("toString", a, (e,)), STRING)):
            try:
                expected = observed(Reducer(work=3_000, type_name=fold_type), probe, b)
            except (Failure, LimitExceeded):
                continue
            assert show_value(Definition(probe, {}), b, 10**6).text == expected, show_term(probe)
            compared += 1
    assert compared >= 500


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("f (n : Int) = n; [f] == [f]", "`==` can't compare a function, and this holds `Int -> Int`"),
        ("toString { t = trait => {} }", "`toString` can't write a trait, and the field `t` holds"),
        ("f A (x : A) = x != x", "`!=` can't compare a value of an unknown type, and this is `A`"),
        ("interface I { m : I -> Int }; f (i : I) = i == i", "can't compare a function, and the field `m`"),
        ('[1] == ["a"]', "`==` needs one type on both sides, but they are `[Int]` and `[String]`"),
        ("[{ a = 1; b = 2 }] == [{ a = 1 }]", "`==` needs one type on both sides"),
        ("[1] < [2]", "`<` works on `Int`"),
    ],
)
def test_what_is_refused(source, message):
    (error,) = errors(module_of(source))
    assert (error.code, message in error.message) == ("type-mismatch", True), error.message


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("cons 1 nil", "fold @(List Int) { cell = { head = 1; tail = fold @(List Int) { cell = () } } }"),
        ("[ones; ones]", "[fold @Stream { head = 1; tail = … }; fold @Stream { head = 1; tail = … }]"),
        (
            "fold @Stream { head = 1 / 0; tail = undefined }",
            "fold @Stream { head = <error>; tail = undefined }",
        ),
        ("fold @Stream { head = fix n : Int. n; tail = ones }", "fold @Stream { head = …; tail = … }"),
        (
            "fold @(fix X. { f : Int -> X }) { f = undefined }",
            "fold @(fix X. { f : Int -> X }) { f = undefined }",
        ),
    ],
)
def test_a_fold_prints_with_its_fields(source, text):
    assert values(module_of(TYPES + source), FEWER_FRAMES) == [text]


def test_a_printed_fold_reads_back():
    (text,) = run(TYPES + "cons [1] (cons [] nil) , fold @(fix X. Int | ()) (-1)")
    assert run(TYPES + text) == [text]


def test_endless_data_is_cut_and_what_follows_is_shown():
    (text,) = run(TYPES + "{ s = from 1; n = 2 }")
    assert f"head = {MAX_FOLDS}; tail = … }}" in text
    assert text.endswith("}; n = 2 }")


def test_tostring_is_whole_or_fails():
    assert run(TYPES + "toString (upTo 5000)")[0].count("head") == 5_000
    with pytest.raises(RunError):
        run(TYPES + "toString (fold @Stream { head = 1; tail = undefined })")


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("long == upTo 3000", "true"),
        ("letrec ending (n : Int) : List Int = cons n (ending (n - 1)) in long == ending 3000", "false"),
        ("#(toString long) > 0", "true"),
    ],
)
def test_deep_data_takes_no_recursion(source, value):
    module = module_of(f"{TYPES} long = upTo 3000; {source}")
    last = module.items[-1]
    definition = Definitions(module.workspace).of(last)
    assert on_deep_stack(lambda: show_value(definition, BOOL, 10).text, frames=500) == value


def test_only_the_nesting_of_folds_is_limited(monkeypatch):
    for module in (equality, printing):
        monkeypatch.setattr(module, "MAX_NESTED_FOLDS", 3)
    wide = "xs = [cons 1 (cons 2 nil); cons 3 (cons 4 nil)];"
    same, text = run(f"{TYPES} {wide} xs == xs; toString xs")
    assert (same, text.count("fold")) == ("true", 6)
    for endless in ("ones == ones", "toString (from 1)"):
        with pytest.raises(LimitExceeded, match="recursion depth"):
            run(TYPES + endless)


def test_a_long_string_is_joined_once_however_often_it_is_read(monkeypatch):
    joined, flatten = [], ropes.flatten

    def counting(rope):
        joined.append(len(rope.parts) > 1)
        return flatten(rope)

    monkeypatch.setattr(ropes, "flatten", counting)
    source = """
    grow (n : Int) (s : String) : String =
      if n == 0 || s !! (#s - 1) != 'b' then s else grow (n - 1) (s ++ "ab");
    s = grow 1000 "ab";
    count (i : Int) : Int = if i == #s then 0 else (if s !! i == 'a' then 1 else 0) + count (i + 1);
    count 0"""
    assert (run(source), sum(joined)) == (["1001"], 1)
