"""On any program, formatting keeps the trees and the comments, is idempotent, and takes linear work."""

import sys
from random import Random

import pytest

from fip_lsp.analysis.reparsing import EMPTY, applied, reparsing
from fip_lsp.formatting.files import formatting
from fip_lsp.parsing.items import parse_items
from fip_lsp.text.tasks import finish
from tests.formatting.disorder import disordered, with_long_names
from tests.formatting.support import checked, formatted, result_of
from tests.fuzzing.corpus import seeds
from tests.generation.programs import generate
from tests.parsing.support import SAMPLE
from tests.support import on_deep_stack


def is_whole(text):
    return not any(item.problems for item in parse_items(text))


@pytest.mark.parametrize("seed", range(60))
def test_a_generated_program_with_comments_anywhere(seed):
    random = Random(seed)
    program = with_long_names(generate(seed).texts()["main"], random)
    for rate in (0, random.choice([0.02, 0.1, 0.4])):
        text = disordered(program, random, rate)
        assert is_whole(text)
        assert not [line for line in checked(text).split("\n") if line != line.rstrip()]


def test_generated_programs_fit_in_100_columns():
    for seed in range(60):
        text = formatted(with_long_names(generate(seed).texts()["main"], Random(seed)))
        assert [line for line in text.split("\n") if len(line) > 100] == []


def test_written_programs_with_comments_anywhere():
    random = Random(0)
    for text in random.sample(sorted({program.text for program in seeds()}), 200) + [SAMPLE] * 10:
        checked(disordered(with_long_names(text, random), random, random.choice([0, 0.05, 0.3])))


def test_programs_that_are_broken_anywhere():
    random = Random(0)
    for _ in range(40):
        text, mistake = (
            disordered(SAMPLE, random, 0.05),
            random.choice(["(", "{", "}", "`", '"', ";", "{-", "="]),
        )
        at = random.randrange(len(text))
        checked(text[:at] + mistake + text[at:])


GROWING = {
    "items": lambda n: "x=1; -- c\n" * n,
    "a sum": lambda n: "1" + "+1" * n,
    "a merge": lambda n: "a" + ",{b=1} -- c\n" * n,
    "fields": lambda n: "{" + "a=1; -- c\n" * n + "}",
    "arguments": lambda n: "f" + " (g x)" * n,
    "else if": lambda n: "if a then b else " * n + "c",
    "let": lambda n: "let a=1 in " * n + "a",
    "open": lambda n: "open a in " * n + "{\nb=1}",
    "lambdas": lambda n: "\\a b c d e f g h i j k l m n o p->" * n + "a",
    "arrows": lambda n: "type T=" + "A->" * n + "A",
    "annotations": lambda n: "a" + ":A" * n,
    "projections": lambda n: "a" + ".b" * n,
    "parentheses": lambda n: "(" * n + "a" + ")" * n,
    "records": lambda n: "{a=" * n + "1" + "}" * n,
    "calls": lambda n: "f (" * n + "\\a->a" + ")" * n,
    "operands": lambda n: "a+(" * n + "{\nb=1}" + ")" * n,
    "comments": lambda n: "a" + " {- c -}" * n + "\n-- d" * n + "\n+b",
}


def work(text):
    """The calls that formatting makes, and the length of its result."""
    parsed, calls = applied(finish(reparsing(EMPTY, text))), 0

    def count(_frame, event, _argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    sys.setprofile(count)
    try:
        return len(finish(formatting(parsed)).new.text), calls
    finally:
        sys.setprofile(None)


@pytest.mark.parametrize("program", GROWING.values(), ids=GROWING)
def test_work_and_text_grow_linearly(program):
    small, large = (on_deep_stack(lambda n=n: work(program(n))) for n in (300, 900))
    # Three times the text. Deep code is indented further, and quadratic growth would be 9.
    assert all(b < 4.5 * a for a, b in zip(small, large, strict=True))


@pytest.mark.parametrize(("kind", "size"), [("a sum", 20_000), ("let", 2_000), ("records", 5_000)])
def test_the_longest_and_deepest_programs(kind, size):
    result = result_of(GROWING[kind](size))
    assert result.new.text.count("\n") > 500
    assert result.too_deep == []
    assert formatted(result.new.text) == result.new.text


def test_an_item_that_is_too_deep_is_left():
    deep, usual = GROWING["lambdas"](2_000) + ";\n", sys.getrecursionlimit()
    sys.setrecursionlimit(1_000)
    try:
        result = finish(formatting(applied(finish(reparsing(EMPTY, f"a=1;\n{deep}b=2;")))))
    finally:
        sys.setrecursionlimit(usual)
    assert (result.new.text, result.too_deep) == (f"a = 1;\n{deep}b = 2;\n", [1])
