"""Holds the table of precedence to the parser, for each form of expression in each place."""

import pytest

from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.precedence import least_level, level_of
from fip_lsp.parsing.vocabulary import PRECEDENCE
from fip_lsp.parsing.walk import children, walk

# Each has an `X` where another expression can go.
PLACES = [
    *[place for operator in PRECEDENCE for place in (f"X {operator} b", f"a {operator} X")],
    *[f"{operator} X" for operator in ("-", "#", "√", "!", "toString", "ref", "new", "fold @T", "f")],
    *["X a", "X.l", "X \\ l", "X \\\\ Int", "X [l <- m]", "X : T", "(X)", "[X; a]", "{ l = X; m = a }"],
    *["\\a -> X", "if X then a else b", "if a then b else X", "let a = X in b", "let a = b in X"],
    *["open X in a", "trait inherits X => a", "trait => X", "fix a : T. X", "{ X with l = a }"],
    *["switch X case T => a", "switch a case T => X case U => b"],
]
FORMS = [place.replace("X", "x") for place in PLACES] + ["a + if b then c else d", "-new a"]


def parse(text):
    (item,) = parse_items(text)
    return None if item.problems else item.node


@pytest.mark.parametrize("place", PLACES)
def test_code_that_gets_no_parentheses_stays_in_one_piece(place):
    start, root = place.index("X"), parse(place.replace("X", "x"))
    parent, hole = next(
        (node, child)
        for node in walk(root)
        for child in children(node)
        if isinstance(child, tree.Variable) and child.name.text == "x"
    )
    bare = [form for form in FORMS if level_of(parse(form)) >= least_level(parent, hole)]
    assert "(x)" in bare
    for form in bare:
        whole = parse(place.replace("X", form))
        assert whole, form
        # A chain of merges or of arguments is one node, whose first parts stand for the form.
        is_chain = start == 0 and isinstance(parent, tree.Merge | tree.Apply)
        ends = {node.end for node in walk(whole) if node.start == start or is_chain}
        assert start + len(form) in ends and type(whole) is type(root), form
