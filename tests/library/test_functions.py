"""The library's functions at their edges, where they fail, and on large inputs."""

import gc
import json
import random
import sys

import pytest

import fip_lsp
from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus.types import INT
from fip_lsp.compiler.scopes import Environment
from fip_lsp.runtime.top_level import show_value
from tests.calculus.observing import reduced_values
from tests.library.manual import modules
from tests.support import module_of, on_deep_stack, run, values

OPENS = "".join(f"open std/{name}; " for name in modules())

EDGES = {
    "[range 3 1; take (-1) [1]; drop 5 [1]; slice (-5) 1 [7; 8]; replicate (-1) 0]": "[[]; []; []; [7]; []]",
    "slice 0 99999999999999999999999 [1]": "[1]",
    "#(reverse (map (\\n -> 1 / n) [0; 0]))": "2",
    "any (\\n -> 1 / n == 1) [1; 0]": "true",
    "[search (\\_ -> false) 0 7; search (\\_ -> true) 9 2]": "[7; 2]",
    "sortBy (\\a b -> a.k < b.k) [{ k = 1; v = 1 }; { k = 1; v = 2 }] !! 0": "{ k = 1; v = 1 }",
    "sortBy (\\a b -> a.k <= b.k) [{ k = 1; v = 1 }; { k = 1; v = 2 }] !! 0": "{ k = 1; v = 2 }",
    "foldl (\\(a : Top) (n : Int) -> a) {} [1; 2]": "{}",
    "tabulate 2 (\\_ -> {})": "[{}; {}]",
    "(tabulate 1 ((\\(n : Int) -> n , true) : Int -> Bool & Int) : [Int])": "[0]",
    "foldl (\\(a : Int & Bool) (n : Int) -> a + n , !a) (0 , true) [1; 2; 3]": "6 ,, false",
    'find (\\(x : Int | String) -> x == 1) (["a"; 1] : [Int | String])': "1",
    '[split "aa" "aaa"; split "," ",a,"]': '[[""; "a"]; [""; "a"; ""]]',
    '[split "," ""; split "" "ab"]': '[[""]; ["a"; "b"]]',
    '[trim " "; trim ""; substring 2 1 "abc"; substring (-1) 9 "a"; join "," []]': '[""; ""; ""; "a"; ""]',
    '[endsWith "abc" "bc"; endsWith "" ""; contains "" ""]': "[false; true; true]",
    '[parseInt ""; parseInt "-"; parseInt "+7"; parseInt " 1"; parseInt "٣"]': "[(); (); 7; (); ()]",
    '[parseDouble "inf"; parseDouble "1_0"; parseDouble ""; parseDouble "-.5"]': "[(); (); (); -0.5]",
    '[replace "" "-" "abc"; replace "aa" "b" "aaa"]': '["a-b-c"; "ba"]',
    'repeat 4 ""': '""',
    "[round 0.49999999999999994; round (-0.5); round (-0.4); round (-1.6)]": "[0; -1; 0; -2]",
    "[ceiling (-0.5); ceiling 2.0]": "[0; 2]",
    "[log 0.0; log (-1.0); exp 1e9; sin 1e400]": "[-Infinity; NaN; Infinity; NaN]",
    "[powDouble 0.0 (-1.0); powDouble (-8.0) 0.5; powDouble (-1e300) 3.0]": "[Infinity; NaN; -Infinity]",
    'has "a" (put "a" () emptyDict)': "true",
    'open new html in `\\Link("\\"><")[&]`.html': '"<a href=\\"&quot;&gt;&lt;\\">&amp;</a>"',
}


@pytest.mark.parametrize(("source", "value"), EDGES.items())
def test_both_evaluators_give(source, value):
    module = module_of(OPENS + source)
    assert values(module) == [value]
    assert same_value(on_deep_stack(lambda: reduced_values(module))[0], value)


def test_lists_nest_in_plain_text():
    source = "open new plainText in `\\Bullets[\n  \\Item[a\\Bullets[\\Item[b]]]\n  \\Item[c]\n]`.text"
    assert run(OPENS + source) == ['"\\n- a\\n  - b\\n- c\\n\\n"']


def test_a_dictionary_agrees_with_python_and_equals_any_other_with_its_entries():
    choose, model, steps = random.Random(0), {}, ["d0 : Dict Int = emptyDict"]
    for n in range(1, 300):
        key = "k" * choose.randrange(3) + str(choose.randrange(30))
        if choose.random() < 0.6:
            model[key] = n
            steps.append(f'd{n} = put "{key}" {n} d{n - 1}')
        else:
            model.pop(key, None)
            steps.append(f'd{n} = remove "{key}" d{n - 1}')
    steps += ["keys d299", "values d299", "d299 == fromEntries (reverse (entries d299))", "d299 == d200"]
    keys, stored, *equal = run(OPENS + ";".join(steps))
    listed = [json.loads(text.replace(";", ",")) for text in (keys, stored)]
    assert (list(zip(*listed, strict=True)), equal) == (sorted(model.items()), ["true", "false"])


# The source, the word at which it fails, and some words of the message.
FAILING = [
    ('1 + error "no"', "error", "no"),
    ("map chr [65; -1]", "chr", "`chr` takes a code point from 0 to 1114111, but was given -1"),
    ("f = chr; g = chr  ; [f 65; g 1114112]", "chr  ", "but was given 1114112"),
    ("map chr [0xd7ff; 0xd800]", "chr", "55296 is no character"),
    ("map chr [0xe000; 0xdfff]", "chr", "57343 is no character"),
    ("head ([] : [Int])", "head", "an empty array has no first element"),
    ("setAt 1 0 [1]", "setAt", "index 1 is out of bounds for an array of length 1"),
    ("round (0.0 / 0.0)", "round", "no integer is near NaN"),
    ("pow 2 (-1)", "pow", "no negative exponent"),
    ('lookup "y" (insert "x" 1 empty)', "empty", "the name `y` is not bound"),
    ('mine (n : Int) : Int = error "deep"; map mine [1]', "error", "deep"),
    ("sum (map (\\n -> [1] !! n) [3])", "!!", "index 3 is out of bounds for an array of length 1"),
    ('"abc" !! 3', "!!", "index 3 is out of bounds for a string of length 3"),
    ('error "two\\nlines"', "error", "two lines"),
    ('error "\\27[0m"', "error", "<U+001B>[0m"),
]


@pytest.fixture(scope="module")
def failures():
    """The error of each source in `FAILING`, from one run that has them on a line each."""
    sources = [source for source, _, _ in FAILING]
    found = fip_lsp.evaluate(f"{OPENS}\n" + ";\n".join(sources), timeout=None).diagnostics
    errors = [each for each in found if each.severity == "error"]
    assert [error.start.line for error in errors] == list(range(2, 2 + len(sources)))
    return dict(zip(sources, errors, strict=True))


@pytest.mark.parametrize(("source", "culprit", "message"), FAILING)
def test_a_failure_is_shown_at_the_users_own_call(failures, source, culprit, message):
    error = failures[source]
    assert (error.code, error.start.column) == ("runtime-error", source.index(culprit) + 1)
    assert message in error.message


def test_edits_leave_no_compiled_copies_in_the_library():
    gc.freeze()  # What earlier tests have left would take seconds to search.
    module = module_of("")
    definitions, counts = Definitions(module.workspace), []
    for edit in range(6):
        module = module.workspace.set_text(module.file, f"open std/math; {edit} + {' ' * edit}round 1.0")
        last = module.items[-1]
        assert show_value(definitions.of(last), INT, 10).text == str(edit + 1)
        gc.collect()
        counts.append(sum(type(each) is Environment for each in gc.get_objects()))
    assert 0 < counts[-1] <= counts[1]


def calls(expression, n):
    """How many Python functions an expression calls, on `n` elements, with little stack."""
    module = module_of(f'{OPENS} n = {n}; xs = range 0 n; s = repeat (n / 2) "a,"; {expression}')
    last, count = module.items[-1], 0
    definition, a = Definitions(module.workspace).of(last), module.checked(last).type

    def note(*_):
        nonlocal count
        count += 1

    def work():
        sys.setprofile(note)
        try:
            show_value(definition, a, 100)
        finally:
            sys.setprofile(None)

    on_deep_stack(work, frames=500)
    return count


@pytest.mark.parametrize(
    "expression",
    [
        "sum (map (\\x -> x + 1) (reverse xs))",
        "#(filter (\\x -> x % 2 == 0) xs)",
        "foldl (\\a x -> a + x) 0 xs + foldr (\\x a -> a + x) 0 xs",
        "sum (concat (map (\\x -> [x]) xs))",
        "all (\\x -> x >= 0) xs",
        "last (sortBy (\\a b -> a < b) (map (\\x -> x * 7919 % n) xs))",
        "#(fromChars (chars s))",
        '#(join "-" (split "," s))',
        "#(filter (\\i -> s !! i == ',' && skipWhile isLetter i s < #s) xs)",
        'has "" (foldl (\\d x -> remove (toString (x/2)) (put (toString x) x d)) (emptyDict : Dict Int) xs)',
    ],
)
def test_work_is_at_most_n_log_n_and_recursion_is_shallow(expression):
    _, fixed, small, large = (calls(expression, n) for n in (2, 2, 500, 4_000))
    assert large - fixed < 16 * (small - fixed)  # Quadratic work would be 64 times as much.
