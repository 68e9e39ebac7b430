"""Says how an item looks on one line, and where it breaks whatever the room."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

from fip_lsp.formatting.code import Code
from fip_lsp.formatting.gaps import Gap
from fip_lsp.parsing import tree
from fip_lsp.parsing.tree import Node, Token
from fip_lsp.parsing.vocabulary import PRECEDENCE

_MAX_SHORT_FORM = 60
"""The most columns for a `let`, a `switch` or an `else if` on one line. Past that they are hard to read."""

_OPENERS = frozenset({"(", "[", "RENAME_BRACKET", "{", "UPDATE_BRACE", "INTERFACE_BRACE"})
CLOSERS = frozenset({")", "]", "}"})
_NO_SPACE_AFTER = frozenset({"(", "[", "RENAME_BRACKET", "@", "$", "TIGHT_DOT", "λ", "/\\"})
_NO_SPACE_BEFORE = frozenset({")", "]", ";", "?", ".", "TIGHT_DOT"})
_MERGES = frozenset(kind for kind, level in PRECEDENCE.items() if level == PRECEDENCE[","])
# A blank line is kept between the parts of a list, a `let`, an `if`, a `switch` or a merge.
_BLANK_LINE_AFTER = _MERGES | {";", "in"}
_BLANK_LINE_BEFORE = _MERGES | {"case", "else"}
# A comment before one of these is about the code before it.
_CONTINUATIONS = frozenset(PRECEDENCE) | CLOSERS | {
    *(";", ":", "=", "=>", "->", "&", "|", "TIGHT_GREATER", "then", "else", "in", "case", "as", "with"),
    *("implements", "inherits", "extends"),
}  # fmt: skip


class Spacing:
    """The text of each gap if its line goes on, and the gaps that must end a line."""

    def __init__(self, code: Code, root: Node) -> None:
        self.code = code
        self.spaces = [""] + [
            "" if before in _NO_SPACE_AFTER or kind in _NO_SPACE_BEFORE else " "
            for before, kind in pairwise(code.kinds)
        ]
        self.breaks: set[int] = set()
        self.gaps: dict[int, Gap] = {}  # Those that keep something, as they are written if they break.
        self._limited: list[tuple[Node, int]] = []  # Each form under `_MAX_SHORT_FORM`, and a gap of its own.
        self._apply_rules(root)
        for index, gap in code.gaps.items():
            self._keep(index, gap)
        for node, index in self._limited:
            if not self._is_short(node):
                self.breaks.add(index)

    def _apply_rules(self, root: Node) -> None:
        """Visit every node but those in documents. It is `walk` without the order, at a third of the cost."""
        nodes: list[Any] = [root]
        for node in nodes:
            kind: type = type(node)
            rule, fields = _plan(kind)
            if rule:
                rule(self, node)
            for name in fields:
                part = getattr(node, name)
                if type(part) is list:
                    nodes += part
                elif isinstance(part, Node) and type(part) is not Token:
                    nodes.append(part)

    def _keep(self, index: int, gap: Gap) -> None:
        """Keep the comments of a gap, and its blank lines where they mean something."""
        before, after = self.code.kinds[index - 1], self.code.kinds[index]
        if before in _OPENERS:
            gap = gap.without_first_blank()
        if after in CLOSERS:
            gap = gap.without_last_blank()
        keeps_blank = before in _BLANK_LINE_AFTER or after in _BLANK_LINE_BEFORE
        if not (gap.has_comment_lines or keeps_blank):
            gap = gap._replace(between=())
        looks_back = bool(gap.leading) and after in _CONTINUATIONS
        if gap.trailing or gap.between or (looks_back and not gap.is_one_line):
            self.breaks.add(index)
        elif gap.leading:
            left, right = "" if before in ("(", "[") else " ", "" if after in (")", "]", ";") else " "
            self.spaces[index] = left + gap.leading + right
            gap = Gap(trailing=gap.leading) if looks_back else gap
        else:
            return
        self.gaps[index] = gap

    def _is_short(self, node: Node) -> bool:
        first, end = self.code.first(node), self.code.end(node)
        if end - first > _MAX_SHORT_FORM:
            return False
        return len("".join(self.code.texts[first:end] + self.spaces[first + 1 : end])) <= _MAX_SHORT_FORM

    # The rules for tokens whose spacing depends on their role.

    def _join(self, *indices: int) -> None:
        for index in indices:
            self.spaces[index] = ""

    def _space_after_dot(self, body: Node) -> None:
        self.spaces[self.code.first(body)] = " "

    def _prefix(self, node: tree.Prefix) -> None:
        operator, index = node.operator.kind, self.code.first(node) + 1
        would_fuse = operator in ("-", "!") and self.code.kinds[index] == operator
        if operator not in ("toString", "ref") and not would_fuse:
            self._join(index)

    def _binary(self, node: tree.Binary) -> None:
        if node.operator.kind in (">=", ">>"):  # The lexer makes two tokens of these.
            self._join(self.code.first(node.operator) + 1)

    def _sort(self, node: tree.Sort) -> None:
        first = self.code.first(node)
        self._join(first, first + 1, self.code.end(node) - 1)

    def _binder(self, node: tree.TermParam | tree.TypeParam) -> None:
        if node.start == node.name.start and node.end > node.name.end:  # `x:T` or `X*T`, without brackets.
            first = self.code.first(node)
            self._join(first + 1, first + 2)

    def _fix(self, node: tree.Fix) -> None:
        colon = self.code.first(node.type) - 1
        self._join(colon, colon + 1)
        self._space_after_dot(node.body)

    def _function(self, node: tree.Lambda | tree.ForallType | tree.FixType) -> None:
        first = self.code.first(node)
        if self.code.texts[first] not in ("forall", "fix"):
            self._join(first + 1)
        self._space_after_dot(node.body)

    def _pattern(self, node: tree.MethodPattern) -> None:
        self._join(self.code.first(node.method))
        if node.self and node.constructor:
            self._join(self.code.end(node.self))

    # The rules for forms that take several lines.

    def _list(self, node: Node) -> None:
        """Keep a list on several lines if the user started its first part on a new one."""
        first, last = self.code.first(node), self.code.end(node) - 1
        if last == first + 1:
            self._join(last)
        elif last > first and self.code.ends_line(first):
            self.breaks.add(last)

    def _record(self, node: tree.Record) -> None:
        self._list(node)
        if len(node.fields) > 1 and any(type(each) is not tree.Field or each.params for each in node.fields):
            self.breaks.add(self.code.end(node) - 1)

    def _update(self, node: tree.Update) -> None:
        if self.code.ends_line(self.code.end(node.record)):
            self.breaks.add(self.code.end(node) - 1)

    def _type_definition(self, node: tree.TypeDefinition) -> None:
        for sort in node.sorts:
            name = self.code.first(sort)
            self._join(name - 1, name, name + 1)
        last = node.body.right if isinstance(node.body, tree.BinaryType) else node.body
        if node.sorts and isinstance(last, tree.RecordType) and len(last.fields) > 1:  # A signature.
            self.breaks.add(self.code.end(last) - 1)

    def _let(self, node: tree.Let) -> None:
        if isinstance(node.body, tree.Let):
            self.breaks.add(self.code.first(node.body))
        else:
            self._limited.append((node, self.code.first(node.body)))

    def _if(self, node: tree.If) -> None:
        if isinstance(node.otherwise, tree.If):
            self._limited.append((node, self.code.end(node.then)))

    def _switch(self, node: tree.Switch) -> None:
        if len(node.cases) > 1:
            self._limited.append((node, self.code.first(node.cases[1])))


_RULES: dict[type[Node], Callable[[Spacing, Any], None]] = {
    tree.Prefix: Spacing._prefix,
    tree.Binary: Spacing._binary,
    tree.Sort: Spacing._sort,
    tree.TermParam: Spacing._binder,
    tree.TypeParam: Spacing._binder,
    tree.Fix: Spacing._fix,
    tree.Lambda: Spacing._function,
    tree.ForallType: Spacing._function,
    tree.FixType: Spacing._function,
    tree.MethodPattern: Spacing._pattern,
    tree.Array: Spacing._list,
    tree.RecordType: Spacing._list,
    tree.NamedParams: Spacing._list,
    tree.Record: Spacing._record,
    tree.Update: Spacing._update,
    tree.TypeDefinition: Spacing._type_definition,
    tree.Let: Spacing._let,
    tree.If: Spacing._if,
    tree.Switch: Spacing._switch,
}
_LEAVES = (Token, tree.Variable, tree.Constructor, tree.Literal, tree.BuiltinType, tree.Document)


@cache
def _plan(kind: type[Node]) -> tuple[Callable[[Spacing, Any], None] | None, tuple[str, ...]]:
    """The rule for a class of node, and the fields that may hold its children."""
    fields: tuple[str, ...] = kind.__match_args__
    return _RULES.get(kind), () if kind in _LEAVES else fields[2:]
