"""Chooses where an item's lines break. A node that fits on its line is left there, unvisited.

Each rule gets a node that doesn't fit, and its `tail`: the columns that must follow it on its last line.
A node *hangs* if it starts on the current line and breaks further in, as the record in `x = f {` does.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from fip_lsp.formatting.code import Code
from fip_lsp.formatting.lines import INDENT, Lines
from fip_lsp.formatting.shapes import (
    CHAINS,
    LISTS,
    first_break,
    is_block,
    is_bracketed_list,
    is_number,
    operands,
    parts_of_list,
)
from fip_lsp.formatting.spacing import CLOSERS
from fip_lsp.parsing import tree
from fip_lsp.parsing.tree import Node
from fip_lsp.parsing.walk import children

_HEADER_INDENT = 2 * INDENT  # So that the rest of a header doesn't line up with the body.
_CLOSING_LINE = re.compile(r"[\r\n][ \t]*`\Z")
_MAX_SHORT_ARGUMENT = 14  # The widest argument that shares its line when a call breaks.
_MAX_SHORT_PATH = 30  # The widest run of labels that a record makes room for.
_FILLED_OPERATORS = frozenset({"++", "+", "-", "*", "/", "%", "!!", "&", "\\"})


class Layout:
    """Breaks the `lines` of one item, with a rule for each construct."""

    def __init__(self, code: Code, lines: Lines) -> None:
        self._code, self._lines = code, lines
        self._first, self._end = code.first, code.end

    def place(self, node: Node, tail: int) -> None:
        """Lay out a node from where the line has got to."""
        first = self._first(node)
        self._lines.reach(first)
        if not self._lines.fits(first, self._end(node), tail):
            _RULES.get(type(node), Layout._children)(self, node, tail)

    # What the rules share

    def _on_new_line(self, node: Node, indent: int, tail: int) -> None:
        self._lines.break_before(self._first(node), indent)
        self.place(node, tail)

    def _fits(self, node: Node, tail: int) -> bool:
        return self._lines.fits(self._first(node), self._end(node), tail)

    def _is_too_wide(self, node: Node, tail: int = 0) -> bool:
        """Whether a node would have to break even on a line of its own."""
        return not self._lines.fits_at(self._lines.indent + INDENT, self._first(node), self._end(node), tail)

    def _can_hang(self, node: Node, first: int) -> bool:
        """Whether all from the token `first` to the node's first break fits on the current line."""
        end = first_break(node, self._code, self._is_too_wide)
        return end is not None and self._lines.fits(first, end, 0)

    def _hangs(self, node: Node, tail: int) -> bool:
        """Whether a node that doesn't fit is better started on the current line than on the next."""
        is_multi_line = isinstance(node, LISTS) or self._is_too_wide(node, tail)
        return is_multi_line and self._can_hang(node, self._first(node))

    def _body(self, node: Node, tail: int) -> None:
        """Lay out what follows `=`, `=>`, `->`, `then` or `else`."""
        if self._fits(node, tail):
            return
        if self._hangs(node, tail):
            self.place(node, tail)
        else:
            self._on_new_line(node, self._lines.indent + INDENT, tail)

    def _stays(self, first: int, node: Node, tail: int) -> bool:
        """Whether the tokens from `first` and then a node fit on the current line, or hang as a list."""
        return self._lines.fits(first, self._end(node), tail) or (
            is_bracketed_list(node) and self._is_too_wide(node, tail) and self._can_hang(node, first)
        )

    def _fill(self, first: int, node: Node, indent: int, tail: int) -> None:
        """Lay out the tokens from `first` and then a node, on a new line unless they can stay."""
        if not self._stays(first, node, tail):
            self._lines.break_before(first, indent)
        self.place(node, tail)

    def _margin(self, node: Node) -> int:
        """The indentation of the later keywords of an `if`, `let` or `switch`."""
        lines, first = self._lines, self._first(node)
        if lines.starts_line(first):
            return lines.indent
        if lines.starts_line(first - 1) and self._code.kinds[first - 1] == "(":
            return lines.indent + 1
        return lines.indent + INDENT

    def _keyword_after_block(self, keyword: int, margin: int) -> None:
        """Start a line with `else` or `in`, unless it can follow a closing bracket or backtick that does."""
        lines, kind, text = self._lines, self._code.kinds[keyword - 1], self._code.texts[keyword - 1]
        lines.reach(keyword - 1)
        closes_block = kind in CLOSERS and lines.starts_line(keyword - 1) and lines.indent == margin
        if (closes_block and lines.fits(keyword, keyword + 1, 0)) or (
            kind == "DOCUMENT" and _CLOSING_LINE.search(text) and not lines.must_break(keyword)
        ):
            lines.indent = margin
        else:
            lines.break_before(keyword, margin)

    def _children(self, node: Node, tail: int) -> None:
        """Lay out a form that has no break of its own."""
        parts = [] if isinstance(node, tree.Document) else children(node)
        parts = [part for part in parts if not isinstance(part, tree.Token)]
        for part in parts[:-1]:
            self.place(part, 0)
        if parts:
            rest = self._code.texts[self._end(parts[-1]) : self._end(node)]
            self.place(parts[-1], tail + sum(map(len, rest)))

    # Definitions

    def _parameters(self, params: Sequence[Node], indent: int, tail: int) -> None:
        for param in params:
            self._fill(self._first(param), param, indent + _HEADER_INDENT, tail if param is params[-1] else 0)

    def _binding(
        self, params: Sequence[Node], result: Node | None, body: Node, indent: int, tail: int
    ) -> None:
        """Lay out `params : result = body`."""
        self._parameters(params, indent, 0 if result else len(" ="))
        if result:
            self._result(result, indent)
        self._after_header(body, indent, tail)

    def _result(self, node: Node, indent: int) -> None:
        colon = self._first(node) - 1
        if isinstance(node, tree.ForallType) and self._is_too_wide(node) and self._can_hang(node, colon):
            self._lines.indent = indent + INDENT
        elif not self._stays(colon, node, len(" =")):
            self._lines.break_before(colon, indent + _HEADER_INDENT)
            if isinstance(node, tree.BinaryType) and not is_bracketed_list(operands(node)[0]):
                self._lines.indent -= INDENT  # Its operators line up with the colon.
        self.place(node, len(" ="))

    def _after_header(self, body: Node, indent: int, tail: int, *, is_apart: bool = False) -> None:
        """Lay out a body from its header's `indent`. One that `is_apart` doesn't hang."""
        lines = self._lines
        lines.reach(self._first(body) - 1)
        was_wrapped, lines.indent = lines.indent > indent, indent
        if (was_wrapped and not isinstance(body, LISTS)) or (is_apart and not self._fits(body, tail)):
            self._on_new_line(body, indent + INDENT, tail)
        else:
            self._body(body, tail)

    def _definition(self, node: tree.Definition | tree.Field, tail: int) -> None:
        self._binding(node.params, node.result, node.body, self._lines.indent, tail)

    def _pattern(self, node: tree.MethodPattern, tail: int) -> None:
        indent, method = self._lines.indent, len(f".{node.method.text} =")
        if node.self:
            constructor = len(f"@({node.constructor.text})") if node.constructor else 0
            self.place(node.self, constructor + (0 if node.params else method))
        self._parameters(node.params, indent, len(")") + method)
        self._binding(node.method_params, node.result, node.body, indent, tail)

    def _type_definition(self, node: tree.TypeDefinition, tail: int) -> None:
        self._parameters(node.params, 0, len(" ="))
        if node.parent:
            self._fill(self._first(node.parent) - 1, node.parent, _HEADER_INDENT, len(" {"))
        self._after_header(node.body, 0, tail)

    def _labelled(self, node: tree.FieldType | tree.NamedParam, tail: int) -> None:
        self._body(children(node)[-1], tail)

    # Brackets

    def _list(self, node: Node, tail: int) -> None:
        """Put each part on a line of its own and end it with `;`, but fill the lines with numbers."""
        lines, last = self._lines, self._end(node) - 1
        indent, parts = lines.indent, parts_of_list(node)
        if not parts and not (last > self._first(node) and lines.must_break(last)):
            return
        if isinstance(node, tree.Update):
            self.place(node.record, len(" with"))
        is_filled = all(map(is_number, parts))
        for part in parts:
            if not (is_filled and part is not parts[0] and self._fits(part, 1)):
                self._on_new_line(part, indent + INDENT, 1)
        lines.lasting_breaks.add(last)
        lines.break_before(last, indent, semicolon=bool(parts) and self._code.kinds[last - 1] != "..")

    def _parenthesized(self, node: tree.Paren | tree.ParenType, tail: int) -> None:
        lines, first, last = self._lines, self._first(node), self._end(node) - 1
        indent = lines.indent
        if lines.keeps_lines(first + 1):
            self._on_new_line(node.inner, indent + INDENT, 0)
        else:
            self.place(node.inner, tail + 1)
        if lines.keeps_lines(first + 1) or lines.must_break(last):
            lines.break_before(last, indent)

    # Operators and application

    def _chain(self, node: tree.Binary | tree.Merge | tree.BinaryType, tail: int) -> None:
        """Start each further line with an operator, unless a comment or blank line follows one."""
        lines, parts = self._lines, operands(node)
        if self._is_too_wide(parts[-1]) and self._can_hang(parts[-1], self._first(node)):
            self.place(parts[-1], tail)
            return
        is_aligned = isinstance(node, tree.BinaryType) and lines.starts_line(self._first(node))
        indent = lines.indent if is_aligned else lines.indent + INDENT
        kind = self._code.kinds[self._end(parts[0])]
        is_filled = kind in _FILLED_OPERATORS
        operators_trail = any(lines.keeps_lines(self._first(part)) for part in parts[1:])
        operator_tail = len(" ,,") if operators_trail else 0
        if isinstance(parts[0], CHAINS):
            lines.indent += INDENT  # Its operators bind tighter, and so stand further in.
        self.place(parts[0], operator_tail)
        for before, part in pairwise(parts):
            operator, rest = self._end(before), tail if part is parts[-1] else operator_tail
            follows_block = is_bracketed_list(before) and not lines.is_on_line(self._first(before))
            is_filled = is_filled or (follows_block and kind == "->")
            if (is_filled or follows_block) and self._stays(operator, part, rest):
                self.place(part, rest)
            elif operators_trail:
                self._on_new_line(part, indent, rest)
            else:
                lines.break_before(operator, indent)
                self.place(part, rest)

    def _apply(self, node: tree.Apply, tail: int) -> None:
        indent = self._lines.indent
        self.place(node.function, 0)
        self._arguments(node.arguments, indent, tail)

    def _fold(self, node: tree.Fold, tail: int) -> None:
        indent = self._lines.indent
        self.place(node.type, 0)
        self._arguments([node.operand], indent, tail)

    def _named_type(self, node: tree.NamedType, tail: int) -> None:
        for sort in node.sorts:
            self.place(sort, tail if sort is node.sorts[-1] and not node.arguments else 0)
        if node.arguments:
            self._arguments(node.arguments, self._lines.indent, tail)

    def _arguments(self, arguments: Sequence[Node], indent: int, tail: int) -> None:
        """Hang the last argument, or else give a line to each from the first long one on."""
        lines, last = self._lines, arguments[-1]
        if lines.fits(self._first(arguments[0]), self._end(last), tail):
            return
        if (self._is_too_wide(last) or is_block(last)) and self._can_hang(last, self._first(arguments[0])):
            self.place(last, tail)
            return
        is_filled = True
        for argument in arguments:
            first, end, rest = self._first(argument), self._end(argument), tail if argument is last else 0
            is_filled = is_filled and (
                lines.width(first, end) <= _MAX_SHORT_ARGUMENT or isinstance(argument, tree.TypeArgument)
            )
            if not (is_filled and lines.fits(first, end, rest)):
                self._on_new_line(argument, indent + INDENT, rest)

    def _annotation(self, node: tree.Annotation, tail: int) -> None:
        indent = self._lines.indent
        if isinstance(node.inner, LISTS) and not self._is_too_wide(node.type):
            self._list(node.inner, 0)
        else:
            self.place(node.inner, 0)
        self._fill(self._first(node.type) - 1, node.type, indent + INDENT, tail)

    def _projections(self, node: tree.Project, tail: int) -> None:
        """Fill the lines with a path's labels, but break the record sooner than part a few from it."""
        lines, indent = self._lines, self._lines.indent + INDENT
        record = node.record
        while isinstance(record, tree.Project):
            record = record.record
        first, end = self._end(record), self._end(node)
        width = lines.width(first, end)
        self.place(record, width + tail if width <= _MAX_SHORT_PATH else 0)
        for dot in range(first, end, 2):
            rest = tail if dot + 2 == end else 0
            if lines.must_break(dot) or (
                not lines.fits(dot, dot + 2, rest) and lines.fits_at(indent, dot, dot + 2, rest)
            ):
                lines.break_before(dot, indent)

    def _restriction(self, node: tree.Remove | tree.Exclude | tree.Rename, tail: int) -> None:
        indent = self._lines.indent
        self.place(node.record, 0)
        if not self._lines.fits(self._end(node.record), self._end(node), tail):
            self._lines.break_before(self._end(node.record), indent + INDENT)
            if isinstance(node, tree.Exclude):
                self.place(node.type, tail)

    def _sort(self, node: tree.Sort, tail: int) -> None:
        if node.input:
            indent = self._lines.indent
            self.place(node.input, 0)
            self._fill(self._end(node.input), node.output, indent + INDENT, tail + 1)
        else:
            self.place(node.output, tail + 1)

    # Forms that reach as far right as they can

    def _abstraction(self, node: tree.Lambda | tree.ForallType, tail: int) -> None:
        indent = self._lines.indent
        self.place(node.params[0], len(" ->"))
        self._parameters(node.params[1:], indent, len(" ->"))
        # In a chain of continuations, each call starts a line.
        is_call = isinstance(node.body, tree.Apply) and isinstance(node.body.arguments[-1], tree.Paren)
        self._after_header(node.body, indent, tail, is_apart=is_call)

    def _fix(self, node: tree.Fix | tree.FixType, tail: int) -> None:
        indent = self._lines.indent
        if isinstance(node, tree.Fix):
            self.place(node.type, len("."))
        self._after_header(node.body, indent, tail)

    def _trait(self, node: tree.Trait, tail: int) -> None:
        """Keep the header on one line, or else give a line to each of its clauses."""
        lines, arrow = self._lines, self._first(node.body) - 1
        indent, end = lines.indent, len(" => {" if isinstance(node.body, LISTS) else " =>")
        if not lines.fits(self._first(node), arrow, end):
            clauses = children(node)[:-1]
            for clause in clauses:
                if clause is clauses[0]:
                    lines.indent = indent + INDENT
                else:
                    lines.break_before(self._first(clause) - 1, indent + _HEADER_INDENT)
                self.place(clause, end if clause is clauses[-1] else 0)
        lines.reach(arrow)
        lines.indent = indent
        self._body(node.body, tail)

    def _if(self, node: tree.If, tail: int) -> None:
        """Give a line to each branch."""
        lines, margin = self._lines, self._margin(node)
        branch: Node = node
        while isinstance(branch, tree.If):
            lines.indent = margin + INDENT
            self.place(branch.condition, len(" then"))
            then = self._end(branch.condition)
            if lines.must_break(then) or not lines.is_on_line(self._first(branch.condition)):
                lines.break_before(then, margin)
            lines.reach(then)
            lines.indent = margin
            self._branch(branch.then, 0)
            self._keyword_after_block(self._end(branch.then), margin)
            branch = branch.otherwise
            if lines.keeps_lines(self._first(branch)):
                break
        self._branch(branch, tail)

    def _branch(self, node: Node, tail: int) -> None:
        """Hang only a bracket or a document, so that the other branches are easy to find."""
        if isinstance(node, (*LISTS, tree.Document)):
            self._body(node, tail)
        elif not self._fits(node, tail):
            self._on_new_line(node, self._lines.indent + INDENT, tail)

    def _switch(self, node: tree.Switch, tail: int) -> None:
        lines, margin = self._lines, self._margin(node)
        only, *others = node.cases
        # A single case only binds a name, as `let` does.
        if not others and lines.fits(self._first(node), self._first(only.body), 0):
            self._body(only.body, tail)
            return
        indent = margin + INDENT if margin <= lines.indent + 1 else margin
        lines.indent = indent
        self.place(node.subject, len(f" as {node.name.text}") if node.name else 0)
        for case in node.cases:
            self._on_new_line(case, indent, tail if case is node.cases[-1] else 0)

    def _case(self, node: tree.Case, tail: int) -> None:
        indent = self._lines.indent
        self._lines.indent += INDENT
        self.place(node.type, len(" =>"))
        self._lines.reach(self._end(node.type))
        self._lines.indent = indent
        self._body(node.body, tail)

    def _bindings(self, node: tree.Let | tree.Open, tail: int) -> None:
        """Give a line to each `let`, to each run of `open`s, and to the body."""
        lines, margin = self._lines, self._margin(node)
        may_hang = isinstance(node, tree.Open) and self._is_too_wide(node.body)
        if may_hang and self._can_hang(node, self._first(node)):
            self.place(node.body, tail)
            return
        while True:
            body, first = node.body, self._first(node)
            keyword = self._first(body) - 1
            if not lines.fits(first, keyword + 1, 0):
                self._long_binding(node, margin)
            if not isinstance(body, tree.Let | tree.Open):
                break
            both_open = isinstance(node, tree.Open) and isinstance(body, tree.Open)
            if not (both_open and lines.fits(keyword + 1, self._first(body.body), 0)):
                lines.break_before(keyword + 1, margin)
            node = body
        opens_document = self._code.texts[keyword + 1].startswith(("`\n", "`\r"))
        may_follow = opens_document or lines.starts_line(keyword)
        if not (may_follow and lines.continue_line(keyword + 1, self._end(body), tail)):
            self._on_new_line(body, margin, tail)

    def _long_binding(self, node: tree.Let | tree.Open, margin: int) -> None:
        lines, keyword = self._lines, self._first(node.body) - 1
        lines.indent = margin
        if isinstance(node, tree.Let):
            self._binding(node.params, node.result, node.value, margin, len(" in"))
        else:
            self.place(node.record, len(" in"))
        self._keyword_after_block(keyword, margin)


_RULES: dict[type[Node], Callable[[Layout, Any, int], None]] = {
    **dict.fromkeys(LISTS, Layout._list),
    **dict.fromkeys(CHAINS, Layout._chain),
    tree.Definition: Layout._definition,
    tree.Field: Layout._definition,
    tree.MethodPattern: Layout._pattern,
    tree.TypeDefinition: Layout._type_definition,
    tree.FieldType: Layout._labelled,
    tree.NamedParam: Layout._labelled,
    tree.Paren: Layout._parenthesized,
    tree.ParenType: Layout._parenthesized,
    tree.Apply: Layout._apply,
    tree.Fold: Layout._fold,
    tree.NamedType: Layout._named_type,
    tree.Annotation: Layout._annotation,
    tree.Project: Layout._projections,
    tree.Remove: Layout._restriction,
    tree.Exclude: Layout._restriction,
    tree.Rename: Layout._restriction,
    tree.Sort: Layout._sort,
    tree.Lambda: Layout._abstraction,
    tree.ForallType: Layout._abstraction,
    tree.Fix: Layout._fix,
    tree.FixType: Layout._fix,
    tree.Trait: Layout._trait,
    tree.If: Layout._if,
    tree.Switch: Layout._switch,
    tree.Case: Layout._case,
    tree.Let: Layout._bindings,
    tree.Open: Layout._bindings,
}
