"""Lists the lenses of a whole file. Editors ask after every edit, so it keeps what it can of each item."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fip_lsp.analysis.jobs.outcomes import Outcome
from fip_lsp.analysis.module import Item, Module
from fip_lsp.ide.information.lenses import Lens, composition_lenses, defines_data, lenses
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.text.tasks import Task, batches


class _Kept(NamedTuple):
    """What holds of an item until it is checked again. Its value, and whether it may run, change sooner."""

    has_value: bool
    compositions: list[Lens]  # At offsets in the item.


class FileLenses:
    """Lists a file's lenses, and keeps what it found of each item until that is checked again."""

    def __init__(self, outcome_of: Callable[[Item], Outcome | None]) -> None:
        self._outcome_of = outcome_of
        self._cache: ItemCache[_Kept] = ItemCache(needs_types=True)

    def of(self, module: Module, *, steps: bool, compositions: bool) -> Task[list[Lens]]:
        """Return the lenses of the values, and after all those the lenses of the compositions."""
        yield from module.checking_all()
        kept = yield from self._cache.values(module.items, compositions, partial(_kept, compositions))
        of_values, of_compositions = [], []
        for batch in batches(range(len(kept))):
            for index in batch:
                has_value, own = kept[index]
                if has_value:
                    of_values += lenses(module.items[index], self._outcome_of, steps=steps)
                for item, offset, title, action, kind in own:
                    of_compositions.append(Lens(item, module.starts[index] + offset, title, action, kind))
            yield
        return of_values + of_compositions


def _kept(compositions: bool, item: Item) -> _Kept:
    return _Kept(item.is_expression or defines_data(item), composition_lenses(item) if compositions else [])
