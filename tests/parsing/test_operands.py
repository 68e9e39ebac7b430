"""An operand or an argument that lacks its parentheses is named as that, however it is written."""

import pytest

from tests.support import errors, module_of


def message(source):
    return errors(module_of(source))[0].message


@pytest.mark.parametrize("head", ["fold @I", "unfold @L<Int>", "toString"])
@pytest.mark.parametrize("operand", ["!r", "$A", "r.a.b", "{" + "a = 1; " * 20 + "}"])
def test_a_removal_after_any_operand(head, operand):
    assert "need parentheses before" in message(f"({head} {operand} \\\\ T)")


@pytest.mark.parametrize("params", ["y", "y z w v", "y (z : Int) (w : [Int])"])
def test_a_function_as_an_argument(params):
    assert message(f"f x \\{params} -> y") == "a function needs parentheses to be an argument"


def test_a_stray_lambda_is_no_removal():
    assert message("f x λ y") == "expected `;`, found `λ`"
