"""Helpers for the parser's tests."""

import re

from fip_lsp.messages.cascading_errors import visible_syntax_errors
from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.vocabulary import BLANK
from fip_lsp.parsing.walk import children, walk

SAMPLE = """open shapes;

-- A menu of dishes.
type MenuSig<Dish> = {
  Soup : Int -> Dish;
  Both : Dish -> Dish -> Dish;
};
interface Priced extends Named { price : Int; note? : String };

price = trait implements MenuSig<Priced => { cost : Int }> => {
  (Soup litres).cost = 3 * litres + 0x10;
  [self]@(Both a b).cost = if a.cost >= b.cost then a.cost
                           else b.cost - 1;
  _.spicy = false;
};

card (T * Priced) { title : String; width = 40; .. } = trait [self : MenuSig<T>] inherits base => {
  override front = let dish = Both (Soup 1) (Soup 2) in `
    \\Title{ size = 2 }[Today: \\(title)] \\\\
    \\List@Int([1; 2])[\\dish]
  `;
  back = {
    left = { front with size = 1 } [size <- height];
    right (x : Int | ()) = switch x as n case Int => n case () => 0;
  };
  tag = "a \\"b\\"" ++ toString 'c';
};

twice = /\\A. \\(f : A -> A) (x : A) -> f (f x); {- Church's two -}
letrec go (n : Int) : Int = if n == 0 then 0 else go (n - 1) in go 3; --> 0
(new price ,, card @Top { title = "x" }).front
"""


def shown(item):
    """The messages that a user sees for the syntax errors of an item."""
    return [word_syntax_problem(problem, item.text) for problem in visible_syntax_errors(item.problems)]


def problems_of(text):
    return [problem for item in parse_items(text) for problem in shown(item)]


def node_of(text):
    """The tree of a text that is one item."""
    (item,) = parse_items(text)
    return item.node


def shape(node):
    """A tree as `Kind(child child)`, with names, operators and literals as they are."""
    match node:
        case tree.Token():
            return node.text or "_"
        case tree.Variable() | tree.NamedType(sorts=[], arguments=[]):
            return shape(node.name)
        case tree.Literal() | tree.Text():
            return repr(node.value)
        case tree.BuiltinType():
            return node.name
    kind = node.operator if isinstance(node, tree.BinaryType) else type(node).__name__
    parts = " ".join(map(shape, children(node)))
    return f"{kind}({parts})" if parts else kind


def reprinted(item):
    """An item's text, put together from its tokens, its comments and the white space between them."""
    text, done = "", 0
    for start, end in [*sorted(token.span for token in item.tokens + item.comments), [len(item.text)] * 2]:
        text += "".join(re.findall(BLANK, item.text[done:start])) + item.text[start:end]
        done = end
    return text


def summary(item):
    """All that an item holds, in a form that `==` compares."""
    nodes = [(type(node), node.span) for node in walk(item.node)] if item.node else None
    return (
        item.text,
        nodes,
        repr(item.problems),
        item.damaged,
        item.mentions,
        repr(item.tokens),
        repr(item.comments),
        repr(item.expectation),
    )
