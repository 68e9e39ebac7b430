from fip_lsp.parsing.walk import path_to, walk
from tests.parsing.support import node_of


def texts_at(marked):
    text = marked.replace("$0", "")
    return [text[node.start : node.end] for node in path_to(node_of(text), marked.index("$0"))]


def test_a_node_that_starts_at_the_offset_wins():
    assert texts_at("a$0+b") == ["a+b", "+"]


def test_a_node_that_ends_at_the_offset_counts_if_none_starts_there():
    assert texts_at("f x$0 y") == ["f x y", "x", "x"]


def test_between_and_outside_nodes():
    assert texts_at("f $0 x") == ["f  x"]
    assert texts_at("$0 f") == []


def test_a_long_sum_needs_no_recursion():
    node = node_of("+".join(["1"] * 5_000))
    assert sum(1 for _ in walk(node)) == 5_000 + 2 * 4_999
    assert len(path_to(node, 0)) == 5_000
