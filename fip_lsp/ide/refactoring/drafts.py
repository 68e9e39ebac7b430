"""Edits a copy of an item, and accepts each step only if it is sure to keep the item's type and value."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.reparsing import shared_length
from fip_lsp.checking.facts import Checked
from fip_lsp.ide.refactoring.same_meaning import CoreComparison, parse_one
from fip_lsp.ide.refactoring.unfolding import TypedCore, same_when_unfolded, typed_core
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.spans import Edit, Span, apply_edits
from fip_lsp.text.tasks import Task

_MAX_TOKENS = 4_000  # Nothing can pause the parsing or the checking of one item.


class Draft:
    """A text for an item, checked in the item's place and free of errors. Offsets are relative to it."""

    def __init__(self, item: Item, parsed: tree.ParsedItem, checked: Checked) -> None:
        assert parsed.node
        self.item, self.parsed, self.checked, self.root = item, parsed, checked, parsed.node

    @classmethod
    def of(cls, item: Item) -> "Draft | None":
        """Return an item as it stands, if it is a sound definition or expression of a manageable size."""
        checked = item.module.checked(item)
        is_fit = item.sound and checked.core and len(item.parsed.tokens) <= _MAX_TOKENS
        return cls(item, item.parsed, checked) if is_fit else None

    @cached_property
    def core(self) -> TypedCore | None:
        return typed_core(self.checked.core) if self.checked.core else None

    def text_of(self, node: tree.Node | Span) -> str:
        return self.parsed.text[node.start : node.end]

    def path_to(self, span: Span) -> list[tree.Node]:
        """List the nodes that hold all of `span`, outermost first."""
        return [node for node in path_to(self.root, span.start) if span.end <= node.end]

    def comments_in(self, span: Span) -> list[tree.Token]:
        return [each for each in self.parsed.comments if span.start <= each.start < span.end]

    def without_parentheses(self, e: tree.Expr) -> tree.Expr:
        """Return `e` without the parentheses around it, unless they hold a comment."""
        while isinstance(e, tree.Paren) and not self.comments_in(e.span):
            e = e.inner
        return e

    def with_text(self, text: str, new_definition: "Draft | None" = None) -> Task["Draft | None"]:
        """Check another text in this item's place, which may use a `new_definition`."""
        yield
        parsed = parse_one(text, strict=self.parsed.strict)
        if parsed is None or parsed.problems or len(parsed.tokens) > 2 * _MAX_TOKENS:
            return None
        yield
        added = new_definition.checked.export if new_definition else None
        checked = self.item.module.check_in_place_of(self.item, parsed, added)
        return None if checked.faulty else Draft(self.item, parsed, checked)

    def edited(self, edits: Sequence[Edit], definition: "Draft | None" = None) -> Task["Draft | None"]:
        """Return the draft after `edits`, if they only fold or unfold `let`s, calls and the `definition`.

        A definition that is drafted in this item's own place is a new one, which will stand before it.
        """
        new = definition if definition and definition.item is self.item else None
        after = yield from self.with_text(apply_edits(self.parsed.text, tuple(edits)), new)
        if after is None or after.parsed.name != self.parsed.name:
            return None
        normal_type = CoreComparison().normal_type
        if normal_type(after.checked.type) is not normal_type(self.checked.type):
            return None
        cores = []
        for draft in filter(None, (self, after, definition)):
            yield
            if draft.core is None:
                return None
            cores.append(draft.core)
        unfolded = {definition.item.id: cores[2]} if definition else {}
        return after if (yield from same_when_unfolded(cores[0], cores[1], unfolded)) else None

    def first_edited(
        self, attempts: Iterable[Sequence[Edit]], definition: "Draft | None" = None
    ) -> Task["Draft | None"]:
        """Return the draft after the first of `attempts` that keeps its meaning."""
        for edits in dict.fromkeys(map(tuple, attempts)):
            if after := (yield from self.edited(edits, definition)):
                return after
        return None

    def as_fix(self, title: str) -> Fix:
        return Fix(title, (self.as_edit(),))

    def as_edit(self) -> Edit:
        """Return the one edit, in the file, that turns the item into this draft."""
        old, new = self.item.parsed.text, self.parsed.text
        most = min(len(old), len(new))
        start = shared_length(old, new, most, from_end=False)
        start -= old[start - 1 : start] == "\r"  # No position lies inside a line end.
        kept = shared_length(old, new, most - start, from_end=True)
        kept -= kept > 0 and old[-kept] == "\n"
        return Edit(Span(start, len(old) - kept).shift(self.item.start), new[start : len(new) - kept])
