"""A strict file gets the paper's verdict."""

import pytest

from tests.support import errors, module_of


@pytest.mark.parametrize(
    ("source", "mentioned"),
    [("1 ,, 1", True), ("(1 ,, true) ,, (1 : Int)", False), ("1 ,, true ,, 1", True), ("1 ,, 2", False)],
)
def test_elsewhere_a_consistent_merge_is_told_of_its_rule(source, mentioned):
    (error,) = errors(module_of(source))
    assert error.code == "not-disjoint"
    assert ("Typ-mergev" in error.message) == mentioned
