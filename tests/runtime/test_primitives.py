import math
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fip_lsp.calculus.failures import DivisionByZero, Failure
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.primitives import MAX_INT_BITS, compute
from fip_lsp.calculus.types import CHAR, DOUBLE, INT, STRING
from fip_lsp.parsing.literals import integer_value, quoted_value
from fip_lsp.text.limits import LimitExceeded

quick = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@quick
@given(st.integers(), st.integers().filter(bool))
def test_division_is_euclidean(a, b):
    quotient, remainder = compute("/", INT, (a, b)), compute("%", INT, (a, b))
    assert quotient * b + remainder == a
    assert 0 <= remainder < abs(b)


@pytest.mark.parametrize("operator", "/%")
def test_dividing_an_integer_by_zero_fails(operator):
    with pytest.raises(Failure) as raised:
        compute(operator, INT, (1, 0))
    assert raised.value.cause == DivisionByZero()


def test_integers_are_capped():
    with pytest.raises(LimitExceeded):
        compute("*", INT, (1 << MAX_INT_BITS // 2,) * 2)


@pytest.mark.parametrize(
    ("operator", "operands", "text"),
    [
        ("/", (1.0, -0.0), "-Infinity"),
        ("/", (0.0, 0.0), "NaN"),
        ("%", (-5.5, 2.0), "-1.5"),
        ("%", (math.inf, 2.0), "NaN"),
        ("%", (3.0, math.inf), "3.0"),
        ("*", (1e308, 10.0), "Infinity"),
        ("*", (1e10, 1e10), "100000000000000000000.0"),
        ("*", (1e11, 1e10), "1e+21"),
        ("negate", (1e-6,), "-0.000001"),
        ("negate", (2.5e-7,), "-2.5e-7"),
        ("negate", (0.0,), "0.0"),
        ("√", (-1.0,), "NaN"),
    ],
)
def test_doubles(operator, operands, text):
    assert show_literal(compute(operator, DOUBLE, operands), DOUBLE) == text


@quick
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_doubles_read_back(x):
    assert float(show_literal(x, DOUBLE)) == x


@quick
@given(st.text("a1\\\"'&\n\x00\x1b\x85\u2028é😀"))
def test_strings_read_back_from_one_line(text):
    shown = show_literal(text, STRING)
    assert quoted_value(shown) == text
    assert shown.isprintable()


def test_each_kind_of_literal_escapes_its_own_quote():
    assert [show_literal(char, CHAR) for char in "'\""] == [r"'\''", "'\"'"]
    assert show_literal("'\"\x1b1", STRING) == r'''"'\"\27\&1"'''


def test_long_integers_print_without_lifting_the_limit_on_digits():
    limit = sys.get_int_max_str_digits()
    assert show_literal(-(10**5000), INT) == "-1" + "0" * 5000
    assert integer_value(show_literal(7**30_000, INT)) == 7**30_000
    assert sys.get_int_max_str_digits() == limit
