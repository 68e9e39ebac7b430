"""Finds which declarations of a label are the same label.

Records are structural, so no one declaration owns a label. Two declarations belong together when typing
relates them: a use that can mean both, a field that fills an interface, or two types that meet
in a judgement.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import Alias, And, Array, Arrow, Forall, Minus, Mu, Or, Record, Ref, Type, Var
from fip_lsp.checking.facts import Checked
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site
from fip_lsp.text.tasks import Task

Links = list[list[Site]]
"""Each list has declarations that belong together."""


def label_class(
    label: str, seeds: Sequence[Site], items: Iterable[Item], cache: ItemCache[Links]
) -> Task[frozenset[Site]]:
    """Return the declarations of `label` that the typing of `items` connects to `seeds`."""
    linker, links = _Linker(label), [list(seeds)]
    for item in items:
        checked = item.module.checked(item)
        links += cache.get(checked, label, partial(linker.links, checked))
        yield
    classes: dict[Site, list[Site]] = {}  # Union by size, where a site points straight at its class.
    for first, *others in links:
        large = classes.setdefault(first, [first])
        for site in others:
            small = classes.setdefault(site, [site])
            if small is not large:
                small, large = sorted((small, large), key=len)
                large += small
                classes.update(dict.fromkeys(small, large))
    return frozenset(classes[seeds[0]])


class _Linker:
    """Finds the declarations of one label that an item's typing relates."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._has_label: dict[Type, bool] = {}
        self._known_forms: dict[Type, frozenset[Type]] = {}

    def links(self, checked: Checked) -> Links:
        found = [
            [*sites, *checked.implements.get(token, ())]
            for token, sites in checked.references.items()
            if token.text == self.label
        ]
        # The parts of a merge or a record met in `A * B`.
        merges = [
            (fact.type,) for node, fact in checked.facts.items() if type(node) in (tree.Merge, tree.Record)
        ]
        return [sites for sites in found + self._align([*checked.flows, *merges]) if len(sites) > 1]

    def _align(self, pending: list[Sequence[Type]]) -> Links:
        """Return the declarations that stand at the same place in the types of one group."""
        found, aligned = [], set()
        while pending:
            group = frozenset().union(*map(self._forms, pending.pop()))
            if not group or group in aligned:
                continue
            aligned.add(group)
            sites: list[Site] = []
            places: dict[tuple[str, int], list[Type]] = {}
            for part in group:
                if isinstance(part, Record) and part.label == self.label and part.site:
                    sites.append(part.site)
                for position, child in enumerate(_children(part)):
                    places.setdefault((part.head, position), []).append(child)
            found.append(sites)
            pending += places.values()
        return found

    def _forms(self, a: Type) -> frozenset[Type]:
        """Return the records, arrows, quantifiers and containers at the top of `a` that mention the label."""
        forms = self._known_forms.get(a)
        if forms is None:
            forms = frozenset()
            if isinstance(a, Record | Arrow | Forall | Array | Ref):
                forms = frozenset([a] if self._mentions(a) else [])
            else:  # A variable stands for its constraint, and a recursive type for its body.
                for child in _children(a):
                    forms |= self._forms(child)
            self._known_forms[a] = forms
        return forms

    def _mentions(self, a: Type) -> bool:
        found = self._has_label.get(a)
        if found is None:
            found = type(a) is Record and a.label == self.label
            for child in _children(a):
                found = found or self._mentions(child)
            self._has_label[a] = found
        return found


def _children(a: Type) -> tuple[Type, ...]:
    match a:
        case Record():
            return (a.field,)
        case And() | Or() | Minus():
            return a.left, a.right
        case Arrow():
            return a.param, a.result
        case Alias():
            return (a.expansion,)
        case Var():
            return (a.constraint,)
        case Forall():
            return a.constraint, instantiate(a, Var(0, a.constraint))
        case Mu():
            return (a.body,)
        case Array() | Ref():
            return (a.element,)
    return ()
