"""Decides whether an edit keeps an item's meaning, by comparing its core term and type before and after."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

from fip_lsp.analysis.module import Item
from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.subterms import annotations, binds, children, own_fields
from fip_lsp.calculus.types import And, Forall, Mu, Or, Record, Type, Var, intersect, unalias
from fip_lsp.checking.facts import Checked, TypeExport
from fip_lsp.parsing.items import next_item
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.text.spans import Edit, Span, apply_edits

_MAX_NODES = 1_000_000  # Default patterns share their bodies, so nesting them doubles a term as a tree.

_Node = tuple[type, Any, tuple[Type, ...], int]
"""A term's class, its label, literal or binder, its annotations, and the number of its children."""


def keeps_meaning(item: Item, edits: Sequence[Edit], *, adds_casts: bool = False) -> bool:
    """Whether edits inside `item` leave its value and its type alone, and so those of all that uses it.

    `adds_casts` is for an edit that writes out a type, and so moves the annotations in the core.
    """
    module, parsed = item.module, item.parsed
    inside = [edit.shift(-item.start) for edit in edits]
    whole = Span(0, len(parsed.text))
    if not all(whole.touches(span.start) and whole.touches(span.end) for span, _ in inside):
        return False
    edited = parse_one(apply_edits(parsed.text, inside), strict=parsed.strict)
    if edited is None or len(edited.problems) > len(parsed.problems):
        return False
    if [token.text for token in edited.tokens] == [token.text for token in parsed.tokens]:
        return True
    before = module.checked(item)
    after = module.check_in_place_of(item, edited)
    return (
        edited.name == parsed.name
        and _error_codes(after) == _error_codes(before)
        and CoreComparison(casts=not adds_casts).same(before, after)
    )


def parse_one(text: str, *, strict: bool) -> ParsedItem | None:
    """Parse a text that should be one item, or return None if it has no code or several items."""
    parsed, _ = next_item(text, 0, strict=strict)
    return parsed if parsed.tokens and not text[len(parsed.text) :].strip() else None


def _error_codes(checked: Checked) -> list[str]:
    return sorted(problem.code for problem in checked.problems if problem.severity == "error")


class CoreComparison:
    """Compares checked items by a normal form of their types and core terms.

    The form leaves out the names of variables and aliases, unused `let`s, and casts that change nothing, or
    without `casts` all of them. It spells labels as `labels` says. For an edit that was made in a copy of the
    workspace, `earlier_ids` leads from the copy's items to the originals.
    """

    def __init__(
        self,
        *,
        casts: bool = True,
        labels: Mapping[str, str] | None = None,
        earlier_ids: Mapping[int, int] | None = None,
    ) -> None:
        self._casts, self._labels, self._earlier_ids = casts, labels or {}, earlier_ids or {}
        self._types: dict[Type, Type] = {}

    def same(self, before: Checked, after: Checked) -> bool:
        """Whether the two are sure to mean the same."""
        cores = [checked.core for checked in (before, after) if checked.core]
        if any(size_as_tree(e, {}) > _MAX_NODES for e in cores):
            return False
        renumbered = [
            (kind, self._earlier_ids.get(payload, payload) if kind is terms.Global else payload, *rest)
            for kind, payload, *rest in self._normal_form(after)
        ]
        return self._normal_form(before) == renumbered

    def _normal_form(self, checked: Checked) -> list[_Node]:
        a = checked.export.body if isinstance(checked.export, TypeExport) else checked.type
        form: list[_Node] = [(Type, None, (self.normal_type(a),), 0)]
        if checked.core:
            used: set[terms.Term] = set()
            _find_used_binders(checked.core, {}, used)
            self._flatten(checked.core, {}, used, form)
        return form

    def _flatten(
        self,
        e: terms.Term,
        bound: dict[str, tuple[int, Type | None] | None],
        used: set[terms.Term],
        form: list[_Node],
    ) -> None:
        """Append the nodes of `e` to `form` in prefix order. `bound` has each binder's position and type."""
        while True:
            if isinstance(e, terms.Let) and e not in used:
                e = e.body
            elif isinstance(e, terms.Anno) and (not self._casts or self._is_redundant(e, bound)):
                e = e.term
            else:
                break
        position, parts, types = len(form), children(e), tuple(map(self.normal_type, annotations(e)))
        payload: object = None
        match e:
            case terms.Variable():
                payload = bound.get(e.name)
            case terms.Rcd() | terms.Proj():
                payload = self._labels.get(e.label, e.label)
            case terms.Global() | terms.Lit() | terms.Prim():
                payload = own_fields(e)
        form.append((type(e), payload, types, len(parts)))
        for index, part in enumerate(parts):
            name = binds(e, index)
            if name is not None:
                outer, bound[name] = bound.get(name), (position, types[0] if len(types) == 1 else None)
            self._flatten(part, bound, used, form)
            if name is not None:
                bound[name] = outer

    def _is_redundant(self, e: terms.Anno, bound: Mapping[str, tuple[int, Type | None] | None]) -> bool:
        """Whether `e` casts a term to the type that it was just cast to, or bound at."""
        if isinstance(e.term, terms.Variable):
            binder = bound.get(e.term.name)
            return binder is not None and binder[1] is self.normal_type(e.type)
        return isinstance(e.term, terms.Anno) and self.normal_type(e.term.type) is self.normal_type(e.type)

    def normal_type(self, a: Type) -> Type:
        """Return `a` without names and grouping. Unlike `a.bare`, it still tells traits from functions."""
        found = self._types.get(a)
        if found is None:
            match b := unalias(a):
                case And():
                    found = intersect([self.normal_type(part) for part in conjuncts(b)])
                case Or():
                    found = reduce(Or, [self.normal_type(arm) for arm in arms(b)])
                case Record():
                    found = Record(self._labels.get(b.label, b.label), self.normal_type(b.field))
                case Var():
                    found = Var(b.level)
                case Forall():
                    found = Forall(self.normal_type(b.constraint), self.normal_type(b.body))
                case Mu():
                    found = Mu(self.normal_type(b.body))
                case _:
                    found = map_children(b, lambda child, _: self.normal_type(child))
            self._types[a] = found
        return found


def size_as_tree(e: terms.Term, known: dict[terms.Term, int]) -> int:
    """Count the nodes of `e` as a tree, in which a shared part counts each time."""
    if e not in known:
        known[e] = 1 + sum([size_as_tree(part, known) for part in children(e)])
    return known[e]


def _find_used_binders(e: terms.Term, bound: dict[str, terms.Term | None], used: set[terms.Term]) -> None:
    """Add to `used` the binders that `e` refers to, other than from the value of an unused `let`."""
    if isinstance(e, terms.Variable) and (binder := bound.get(e.name)):
        used.add(binder)
    for index, part in reversed([*enumerate(children(e))]):
        if (name := binds(e, index)) is not None:
            outer, bound[name] = bound.get(name), e
            _find_used_binders(part, bound, used)
            bound[name] = outer
        elif e in used or not isinstance(e, terms.Let):
            _find_used_binders(part, bound, used)
