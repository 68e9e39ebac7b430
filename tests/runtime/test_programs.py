"""What programs print, and what they leave unevaluated."""

import pytest

from fip_lsp.calculus.failures import Failure
from fip_lsp.printing.failures import show_cause
from fip_lsp.runtime.errors import RunError
from tests.calculus.observing import reduced_values
from tests.support import module_of, run

FEED = "type Feed = fix F. { now : Int; later : F };"

PRINTED = [
    ("1 , true", "1 ,, true"),
    ('{ x = 1; y = "a\\n" }', '{ x = 1; y = "a\\n" }'),
    ("{ a = 1 } , 2.0 , { b = 'c' , (); c = [{}] }", "{ a = 1 } ,, 2.0 ,, { b = 'c' ,, (); c = [{}] }"),
    ("[[1; -2]; []]", "[[1; -2]; []]"),
    ("() >> 1 , true", "1 ,, true"),
    ("1 : Int & Int", "1"),
    ("[-0.0; 1.0 / -0.0; 1e400; 0.0 / 0.0]", "[0.0; -Infinity; Infinity; NaN]"),
    ("7 : Int & Top", "7 ,, {}"),
    ("7 : { a : Top; f : Int -> Top }", "{ a = {}; f = <function> }"),
    ("type T = Trait<{ a : Int }>; [(trait => { a = 1 }) : T]", "[<trait>]"),
    ("/\\X. \\(x : X) -> x", "<function>"),
    (FEED + "fix f : Feed. fold @Feed { now = 1; later = f }", "fold @Feed { now = 1; later = … }"),
    ("[1; { a = true }] : [Int | { a : Bool }]", "[1; { a = true }]"),
]
CASTS = [
    ("((1 , true) : Int) , false", "1 ,, false"),
    ("{ a = 1 , true } : { a : Int }", "{ a = 1 }"),
    ("[1 , true] : [Bool]", "[true]"),
    ("keep X (x : X) = x; keep @Int (1 , true) , keep @Bool (2 , false)", "1 ,, false"),
    ("both X (Y * X) (x : X) (y : Y) = x , y; both @Top @Int 1 2 : Int", "2"),
    ("((\\(x : Int) -> x + 1) , (\\(b : Bool) -> !b)) (1 , true)", "2 ,, false"),
    ("((1 , true) : Int | String) : Bool | String | Int", "1"),
    ("({ a = 1 , true } : { a : Int }) : { a : Bool | Int }", "{ a = 1 }"),
    ("(((\\(x : Int) -> x , true) : Int -> Int) : Int -> Bool | Int) 1", "1"),
    ("({ a = 1 } , { a = true }) : { a : Int & Bool | String }", "{ a = 1 ,, true }"),
    (
        "r : { a : Int & Bool & { b : Top } } = { a = 1 } , { a = true }; r : { a : { b : Int | Top } }",
        "{ a = { b = {} } }",
    ),
    ("({ a = 1 } , { a = true }) : { a : Bool | Int }", "{ a = true }"),
    ("({ a = 1 } , { a = true }) : { a : Int & Bool } : { a : Bool | Int }", "{ a = true }"),
    (
        "({ a = {} } , { a = 1 : Int | Bool }) : { a : (Bool | Int) & Top } : { a : Int | Bool | () }",
        "{ a = 1 }",
    ),
    ("({ a = {} } : { a : Int | Top }).a", "{}"),
    (
        'switch ((1 : Int | Bool) , ("s" : String | ())) as x'
        " case Bool => 0 case Int & () => 1 case Int => x + 1",
        "2",
    ),
    (
        "grow X (n : Int) (x : X) : Int = if n == 0 then 0 else 1 + grow @[X] (n - 1) [x];grow @Int 50 1",
        "50",
    ),
]
LAZY = [
    ("(\\(x : Int) -> 1) (1 / 0)", "1"),
    ("let x = 1 % 0 in 2", "2"),
    ("x = 1 / 0; 3", "3"),
    ("{ a = 1 / 0; b = 4 }.b", "4"),
    ("[1 / 0; 5] !! 1", "5"),
    ("false && 1 / 0 == 1 || true || undefined", "true"),
    ("f (x : Int) (b : Bool) = (if b then x else 0) + (if b && x > 0 then x else 1); f undefined false", "1"),
    ("f (x : Int) = { a = x + 1; b = 2 }; (f undefined).b + (f 3).a", "6"),
    ("((\\(x : Int) -> x / 0) : Int -> Top) 1", "{}"),
    ("r : { a : Int & Bool } = { a = 6 } , { a = 1 / 0 == 1 }; (r : { a : Int }).a", "6"),
    ("f : Int -> Int & Bool = (\\(x : Int) -> x) , (\\(x : Int) -> x / 0 == 1); (f : Int -> Int) 7", "7"),
    ("r : { a : Int & (Bool | ()) } = { a = 8 } , { a = 1 / 0 == 1 }; (r : { a : Int }).a", "8"),
]
# Without sharing, each of these takes 2^60 steps.
SHARED = [
    "f (n : Int) : Int = if n == 0 then 1 else let x = f (n - 1) in x + x; f 60",
    "twice (x : Int) = x + x; f (n : Int) : Int = if n == 0 then 1 else twice (f (n - 1)); f 60",
    "f (n : Int) : Int = if n == 0 then 1 else let r = { a = f (n - 1) } in r.a + r.a; f 60",
    "f (n : Int) : Int = if n == 0 then 1 else let a = [f (n - 1)] in a !! 0 + a !! 0; f 60",
    "f (n : Int) : Int & Bool = if n == 0 then 1 , true else let x = f (n - 1) in x + x , x && x; f 60 : Int",
    "f (n : Int) : Int = if n == 0 then 1 else"
    " (new trait [self : { a : Int }] => { a = f (n - 1); b = self.a + self.a }).b; f 60",
]
FAILING = [
    ("(1 , 1 / 0 == 1) : Int", "division by zero"),
    ("{ a = [undefined] }", "`undefined` was evaluated"),
    ("[1] !! -1", "index -1 is out of bounds for an array of length 1"),
    ("[1] !! " + "9" * 5000, "the index is out of bounds"),
    ("!(ref 1) + 1", "references are type-checked but can't be run"),
]


@pytest.mark.parametrize(("source", "value"), PRINTED + CASTS + LAZY)
def test_value(source, value):
    assert run(source) == [value]


@pytest.mark.parametrize("source", SHARED)
def test_work_is_shared(source):
    assert run(source) == [str(2**60)]


@pytest.mark.parametrize(("source", "message"), FAILING, ids=lambda text: text[:30])
def test_failure(source, message):
    with pytest.raises(RunError) as when_run:
        run(source)
    with pytest.raises(Failure) as when_reduced:
        reduced_values(module_of(source))
    assert when_run.value.cause == when_reduced.value.cause
    assert message in show_cause(when_run.value.cause)


def test_a_default_does_not_see_the_other_parameters():
    assert run("x = 5; f {x = 1; y = x + 1} = y; f {x = 2}") == ["6"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_line_end_in_a_document_is_a_line_feed(line_end):
    assert run(f"open {{ Str (s : String) = trait => s }} in `a{line_end}b`") == [r'"a\nb"']


def test_long_strings_and_arrays_behave_as_short_ones():
    source = """
    text (n : Int) : String = if n == 0 then "" else text (n - 1) ++ "ab";
    upTo (n : Int) : [Int & Bool] = if n == 0 then [] else upTo (n - 1) ++ [n , true];
    [text 300 == text 150 ++ text 150; text 300 < text 301; text 300 == "ab"];
    toString (text 200);
    [#(upTo 600); upTo 600 !! 400; (upTo 600 : [Int]) !! 599]
    """
    assert run(source) == ["[true; true; false]", '"' + "ab" * 200 + '"', "[600; 401; 600]"]
