"""Finds the declarations of a record label that must be renamed together: its equivalence class.

Records are structural, so the `x` in one record type may or may not be the `x` in another. Two declarations
are in one class when typing relates them: one use can mean both, a field implements an interface's, or they
stand at the same place in two types that were compared. A type variable can relate them too: in an alias that
subtracts one type from another, and where it decides which arm of a union is taken at run time.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.shapes import arms
from fip_lsp.calculus.substitution import instantiate, substitute
from fip_lsp.calculus.types import Alias, And, Array, Arrow, Forall, Minus, Mu, Or, Record, Ref, Type, Var
from fip_lsp.checking.facts import Checked, TypeExport
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site
from fip_lsp.text.tasks import Task


class Links(NamedTuple):
    """What one item's typing says of a label's declarations."""

    groups: list[list[Site]]  # Each has declarations that belong together.
    passed: list[Site]  # Those in type arguments.
    chooses: bool  # Whether it chooses the arm of a union by what a type variable stands for.
    tested: list[Site]  # Those in the types that take part in such a choice.


def label_class(
    label: str, seeds: Sequence[Site], items: Sequence[Item], cache: ItemCache[Links]
) -> Task[frozenset[Site]]:
    """Return the declarations of `label` that the typing of `items` connects to `seeds`."""
    linker = _Linker(label)
    of_items = yield from cache.values(items, label, lambda item: linker.links(item.module.checked(item)))
    found = dict(zip(items, of_items, strict=True))
    links = [list(seeds), *[group for each in found.values() for group in each.groups]]
    # Types don't say which arguments reach which variable, so any of them may take part in any choice.
    passed = [site for each in found.values() for site in each.passed]
    if passed and (
        any(each.chooses for each in found.values()) or (yield from _depend_on_a_choice(found, linker))
    ):
        links.append(passed + [site for each in found.values() for site in each.tested])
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


def _depend_on_a_choice(items: Iterable[Item], linker: "_Linker") -> Task[bool]:
    """Whether a definition that `items` lead to chooses an arm by what a type variable stands for."""
    pending = list(items)
    seen = set(pending)
    for item in pending:
        for used in item.module.dependencies(item):
            if used not in seen:
                if linker.choices(used.module.checked(used)):
                    return True
                seen.add(used)
                pending.append(used)
        yield
    return False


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
        found += self._align([*checked.flows, *merges, *_differences(checked)])
        passed = [checked.types[node.type].type for node in checked.facts if type(node) is tree.TypeArgument]
        passed += [a for inferred in checked.inferred.values() for a in inferred.types]
        choices = self.choices(checked)
        groups = [sites for sites in found if len(sites) > 1]
        return Links(groups, self._sites(passed), bool(choices), self._sites(choices))

    def choices(self, checked: Checked) -> list[Type]:
        """Return the types in the casts to a union whose arm may depend on a variable and on the label."""
        return [
            each
            for a, b in checked.flows
            if b.unions and (a.free or b.free) and not self._is_plain_choice(a, b)
            if any(isinstance(part, Or) and (part.free or self._mentions(part)) for part in _parts([b]))
            for each in (a, b)
        ]

    def _is_plain_choice(self, a: Type, b: Type) -> bool:
        """Whether a cast compares one variable only with itself and with types that lack the label.

        That is so from `A` to `A | ()`, where no renaming inside `A` can change the arm.
        """
        compared = [*arms(a.bare), *arms(b.bare)]
        free = {each for each in compared if each.free}
        return len(free) == 1 and isinstance(free.pop(), Var) and not any(map(self._mentions, compared))

    def _sites(self, types: list[Type]) -> list[Site]:
        """Return the declarations of the label anywhere in `types`."""
        records = [part for part in _parts(filter(self._mentions, types)) if isinstance(part, Record)]
        return [record.site for record in records if record.label == self.label and record.site]

    def _align(self, pending: list[Sequence[Type]]) -> list[list[Site]]:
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


def _differences(checked: Checked) -> Iterator[Sequence[Type]]:
    """Yield each alias that subtracts, with its arguments in place and its differences not yet worked out."""
    for node, (_, a) in checked.types.items():
        if isinstance(node, tree.NamedType) and isinstance(a, Alias):
            alias = checked.uses.get(a.name)
            if isinstance(alias, TypeExport) and alias.has_difference:
                yield (substitute(alias.body, dict(enumerate(a.arguments))),)


def _parts(types: Iterable[Type]) -> list[Type]:
    """Return `types` and all the types inside them, each once."""
    found = list(dict.fromkeys(types))
    seen = set(found)
    for a in found:
        new = [child for child in _children(a) if child not in seen]
        seen.update(new)
        found += dict.fromkeys(new)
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
