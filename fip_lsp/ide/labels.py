"""Which declarations of a label are the same label.

Records are structural, so no one declaration owns a label. Two declarations belong together when typing
brings them face to face: a use that can mean both, a field that fills an interface, or two types that meet
in a judgement.
"""

from collections.abc import Iterable

from fip_lsp.analysis.item import Item
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import Alias, And, Array, Arrow, Forall, Minus, Mu, Or, Record, Ref, Type, Var
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site


def label_class(label: str, seeds: Iterable[Site], items: Iterable[Item]) -> frozenset[Site]:
    """The declarations of `label` that the typing of `items` connects to `seeds`."""
    classes = _Classes(label)
    for item in items:
        checked = item.module.checked(item)
        if label in item.parsed.mentions:
            for token, sites in checked.references.items():
                if token.text == label:
                    classes.join([*sites, *checked.implements.get(token, ())])
        for met in checked.flows:
            classes.align(met)
        for node, fact in checked.facts.items():
            if type(node) is tree.Merge or type(node) is tree.Record:  # Their parts met in `A * B`.
                classes.align((fact.type,))
    return frozenset().union(*[classes.of(seed) for seed in seeds])


class _Classes:
    """Union-find by size, where each site points straight at the members of its class."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._members: dict[Site, list[Site]] = {}
        self._aligned: set[frozenset[Type]] = set()
        self._has_label: dict[Type, bool] = {}

    def of(self, site: Site) -> list[Site]:
        return self._members.setdefault(site, [site])

    def join(self, sites: list[Site]) -> None:
        for site in sites[1:]:
            small, large = sorted((self.of(site), self.of(sites[0])), key=len)
            if small is not large:
                large += small
                self._members.update(dict.fromkeys(small, large))

    def align(self, types: Iterable[Type]) -> None:
        """Join the declarations that stand at the same place in any of `types`."""
        pending = [types]
        while pending:
            group = frozenset([a for a in pending.pop() if self._mentions(a)])
            if not group or group in self._aligned:
                continue
            self._aligned.add(group)
            sites: list[Site] = []
            places: dict[tuple[str, int], list[Type]] = {}
            for part in self._forms(group):
                if isinstance(part, Record) and part.label == self.label and part.site:
                    sites.append(part.site)
                for position, child in enumerate(_children(part)):
                    places.setdefault((part.head, position), []).append(child)
            self.join(sites)
            pending += places.values()

    def _forms(self, group: Iterable[Type]) -> list[Type]:
        """The records, arrows, quantifiers and containers at the top of these types."""
        forms: list[Type] = []
        pending, seen = list(group), set()
        while pending:
            part = pending.pop()
            if part not in seen and self._mentions(part):
                seen.add(part)
                if isinstance(part, Record | Arrow | Forall | Array | Ref):
                    forms.append(part)
                else:  # A variable stands for its constraint, and a recursive type for its body.
                    pending += _children(part)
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
