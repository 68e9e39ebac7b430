"""The Node.js engine gives the values, errors and traces of the Python engine."""

import math
import random
import re
from itertools import product
from typing import get_args
from unittest.mock import Mock

import pytest

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.failures import (
    Cause,
    DivisionByZero,
    ErrorCalled,
    OutOfBounds,
    Undefined,
    UsesReferences,
)
from fip_lsp.calculus.signatures import signature
from fip_lsp.calculus.types import BOOL, CHAR, DOUBLE, INT, STRING, TOP, Array, Record
from fip_lsp.host.package_data import library_files, read_library
from fip_lsp.javascript import engine, linker
from fip_lsp.text.limits import Limit
from tests.calculus.random_choices import Choices
from tests.calculus.random_types import seeds
from tests.conformance.loading import all_cases, module_of_case
from tests.engines import GROWING, in_both, in_node, in_python, root_of, roots_of
from tests.library.manual import modules
from tests.runtime import test_data, test_sharing, test_unions
from tests.runtime.test_agreement import Partial, reduced
from tests.support import EXAMPLES, FEWER_FRAMES, errors, example, module_of


def agree(roots):
    """Return the results of `roots`, once they are seen to be the same in both engines."""
    results = in_python(roots)
    for root, ours, theirs in zip(roots, results, in_node(roots), strict=True):
        assert theirs == ours, root.definition.term
    return results


def of_modules(checked):
    assert not [error for module in checked for error in errors(module)]
    return [root for module in checked for root in roots_of(module)]


def test_the_conformance_cases():
    checked = [module_of_case(case) for case in all_cases() if "value" in case or case["error"] == "runtime"]
    assert len(agree(of_modules(checked))) > 400


def test_the_examples_and_the_library():
    opening = module_of("".join(f"open std/{name};" for name in modules()))
    roots = of_modules([*map(example, EXAMPLES), *opening.imported])
    assert len(agree(roots)) > sum(read_library(file).count("-->") for file in library_files())


def test_data_and_unions():
    sources = [test_data.TYPES + source for source in test_data.VALUES]
    sources += [source for source, _ in test_unions.PROGRAMS.values()]
    assert len(agree(of_modules([module_of(source) for source in sources]))) >= len(sources)


def test_random_programs_with_failures_in_them():
    roots = []
    for source in seeds(120):
        terms = Partial(source, added=True, unions=True)
        for e, a in (terms.program(), terms.composed()):
            roots += [root_of(probe, b) for probe, b in terms.observations(e, a) if reduced(probe)]
        e, a = Choices(source).program()
        roots += [root_of(probe, b) for probe, b in terms.observations(e, a) if reduced(probe)]
    assert len(agree(roots)) > 400


INTS = [0, 1, -1, 7, -7, 2**31, 2**53 - 1, 1 - 2**53, 2**53, -(2**53), 3**70, -(3**40)]
DOUBLES = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    -2.5,
    0.1,
    1e21,
    1e-7,
    123456789012345680000.0,
    5e-324,
    math.inf,
    -math.inf,
    math.nan,
]
STRINGS = [
    "",
    "a",
    "é\n\"'\\",
    "\x1b1\x7f²\u2028",
    "\uffff",
    "😀",
    "a😀b",
    "\ud83d\ude00",
    "ΑΣ ß",
    "</script>${x}`",
]
CHARS = ["a", "'", "\x00", "\ud800", "\uffff", "😀", "٣", " "]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
OPERATIONS = [
    (INT, ["+", "-", "*", "/", "%", "negate", "toString", *COMPARISONS]),
    (DOUBLE, ["+", "-", "*", "/", "%", "negate", "√", "toString", *COMPARISONS]),
    (STRING, ["++", "length", "character", "toString", *COMPARISONS]),
    (CHAR, ["toString", "==", "<"]),
    (BOOL, ["not", "&&", "||", "toString", "==", "!="]),
    (TOP, ["primOrd", "primChr", "primCategory", "primFloor", "primToDouble", "primSubstring"]),
]


@pytest.mark.parametrize(("a", "operators"), OPERATIONS, ids=[a.name for a, _ in OPERATIONS])
def test_operators_at_the_edges_of_their_types(a, operators):
    samples = {INT: INTS, DOUBLE: DOUBLES, STRING: STRINGS, CHAR: CHARS, BOOL: [True, False]}
    roots = []
    for operator in operators:
        wanted, result = signature(operator, a)
        choices = list(product(*[[t.Lit(value, b) for value in samples[b]] for b in wanted]))
        for operands in random.Random(0).sample(choices, min(len(choices), 100)):
            roots.append(root_of(t.Prim(operator, a, operands), result))
    assert len(set(map(str, agree(roots)))) > 1


def test_results_that_are_back_in_range_compare_equal():
    source = """big = 9007199254740993;
    [big - 2 == 9007199254740991; big * big / big == big; big % big == 0; 0 * -1 == 0]"""
    assert in_both(source) == ["[true; true; true; true]"]


def test_the_librarys_conversions():
    texts = ["1", "+.5", "5.", "-1e3", "1e", "", ".", "1e999", "1_0", " 1", "inf", "0x1"]
    numbers = "; ".join(f'parseDouble "{text}"' for text in texts)
    assert in_both(
        f"""open std/string; open std/math; [{numbers}]; toUpper "aß😀𐐨"; toLower "ΑΣ";
        [powDouble 1.0 (0.0 / 0.0); powDouble (-1.0) (1.0 / 0.0); powDouble (-8.0) 0.5; powDouble 0.0 (-1.0)];
        [log 0.0; log (-1.0); exp 1000.0; sin (1.0 / 0.0); toDouble (pow 10 400)]; floor 1e20"""
    ) == [
        "[1.0; 0.5; 5.0; -1000.0; (); (); (); Infinity; (); (); (); ()]",
        '"ASS😀𐐀"',
        '"ας"',
        "[1.0; 1.0; NaN; Infinity]",
        "[-Infinity; NaN; Infinity; NaN; Infinity]",
        "100000000000000000000",
    ]


def test_errors_have_their_causes_and_places():
    failing = {
        "1 / 0": DivisionByZero(),
        "undefined": Undefined(),
        "[1] !! 99999999999999999999": OutOfBounds(99999999999999999999, 1),
        "[{}] !! (0 - 1)": OutOfBounds(-1, 1),
        '"a😀" !! 2': OutOfBounds(2, 2, in_string=True),
        'error "😀"': ErrorCalled("😀"),
        "head ([] : [Int])": ErrorCalled("an empty array has no first element"),
        "ref 1": UsesReferences("ref"),
    }
    results = in_both("open std/array; open std/debug; " + "; ".join(failing))
    assert [cause for cause, _ in results] == list(failing.values())
    assert set(map(type, failing.values())) == set(get_args(Cause))


def test_long_strings_and_arrays():
    source = """
    text (n : Int) : String = if n == 0 then "" else text (n - 1) ++ (if n % 7 == 0 then "😀" else "a");
    upTo (n : Int) : [Int] = if n == 0 then [] else upTo (n - 1) ++ [n];
    s = text 100000; xs = upTo 100000;
    #s; s !! 69999; s == text 100000; s < s ++ "a"; xs !! 99999; xs !! 5; xs == upTo 100000; #(toString xs)"""
    assert in_both(source) == ["100000", "'😀'", "true", "true", "100000", "6", "true", "688895"]


def test_folds_are_cut_in_the_same_places():
    source = """ones; from 1; { s = from 1; n = 2 }; ones == from 1;
    fold @Stream { head = 1 / 0; tail = undefined }; fold @Stream { head = fix n : Int. n; tail = ones }"""
    texts = in_both(test_data.TYPES + source, frames=FEWER_FRAMES)
    assert [text.count("…") for text in texts] == [1, 1, 1, 0, 0, 2]


def test_only_what_fits_is_evaluated():
    assert in_both('[1; 1; 1; undefined]; "😀😀😀😀😀😀😀"', length=6) == ["[1; 1;…", '"😀😀😀😀😀…']


@pytest.mark.parametrize("form", [form for form in test_sharing.SHARED if "function" in form])
def test_a_function_at_several_types_is_called_once(form):
    source = "open std/debug; " + test_sharing.SHARED[form].replace("toString 7", 'trace "call" "7"')
    assert in_both(source) == (['1 ,, "a"'], ["call"])


def test_limits():
    source = """
    down (n : Int) : Int = 1 + down (n + 1); down 0;
    square (n : Int) : Int = if n == 0 then 0 else square (n * n); square 2;
    twice (s : String) : Int = if #s == 0 then 0 else twice (s ++ s); twice "a";
    double (a : [Int]) : Int = if #a == 0 then 0 else double (a ++ a); double [1]; 1"""
    *limits, value = in_both(source, frames=FEWER_FRAMES)
    assert ([limit.kind for limit in limits], value) == (
        ["recursion depth", "integer size", "string length", "array length"],
        "1",
    )


def test_names_and_strings_are_never_read_as_javascript():
    name = '"; throw 1; `${1}` */ \u2028 </script>'
    record = t.Anno(t.Rcd(name, t.Elements((t.Variable(name),))), Record(name, Array(STRING)))
    [text] = agree([root_of(t.Let(name, STRING, t.Lit(name, STRING), record), record.type)])
    assert len(re.findall("throw 1", text)) == 2


@pytest.mark.parametrize(
    "argument", ["@[A] (n - 1) [x]", "(n - 1) { a = x; b = x }", "(n - 1) [x] + 0 * nest 0 { a = x }"]
)
def test_types_that_keep_growing_stop_only_the_run_that_goes_too_far(argument):
    roots = of_modules(
        [module_of(GROWING.replace("@[A] (n - 1) [x]", argument) + "nest 5 true; nest 99 true; 2")]
    )
    assert in_node(roots) == ["5", Limit("growing types"), "2"]


def test_a_program_with_exponentially_many_copies_is_refused_after_one_try(monkeypatch):
    monkeypatch.setattr(linker, "MAX_COPIES", 500)
    monkeypatch.setattr(engine, "build_module", build := Mock(wraps=engine.build_module))
    calls = "if n == 0 then 0 else f# @[A] (n - 1) + f# @{ a : A } (n - 1)"
    levels = [f"f{k + 1} A (n : Int) : Int = {calls.replace('#', str(k))};" for k in range(20)]
    roots = of_modules([module_of(f"f0 A (n : Int) = n; {' '.join(levels)} f20 @Int 2; 1")])
    assert (in_python(roots), in_node(roots)) == (["0", "1"], [Limit("compiled size", 500)] * 2)
    assert build.call_count == 1


def test_many_type_arguments_are_no_growth():
    wide = "; ".join(f"f{number} : Int -> Int" for number in range(600))
    source = f"r = {{ k = /\\A B C D E F. \\(x : F) -> x }}; r.k @{{ {wide} }} @Int @Int @Int @Int @Int 7"
    assert in_both(source) == ["7"]


def test_generic_functions_as_values():
    source = """
    type Nat = forall A. (A -> A) -> A -> A;
    two : Nat = /\\A. \\f x -> f (f x);
    add (m : Nat) (n : Nat) : Nat = /\\A. \\f x -> m @A f (n @A f x);
    last A (xs : [A]) : A = xs !! (#xs - 1);
    nested A (xs : [A]) : A = last @A (last @[A] [xs]);
    swap A B (n : Int) (x : A) (y : B) : Int = if n == 0 then 0 else 1 + swap @B @A (n - 1) y x;
    power (m : Nat) (n : Nat) : Nat = /\\A. n @(A -> A) (m @A);
    narrow (f : forall (X * Int). X -> X) = f @Bool true;
    add two two @Int (\\n -> n + 1) 0; add two two @String (\\s -> s ++ "a") ""; nested [1; 2]; swap 5 1 true;
    narrow (/\\X. \\(x : X) -> x); power two (add two two) @Int (\\n -> n + 1) 0"""
    assert in_both(source) == ["4", '"aaaa"', "2", "5", "true", "16"]
