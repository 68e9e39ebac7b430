"""Collects a file's diagnostics: those of its items, and those of the file as a whole.

`item_diagnostics` is imported when it is first needed, since loading every message would slow the start.
"""

from collections.abc import Iterator
from itertools import pairwise

from fip_lsp.analysis.garbled_text import common_cause, with_causes
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.opens import loses_names, open_problem, unportable, unreadable
from fip_lsp.messages.file_problems import Redefinition, word_file_problem
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Location, Span
from fip_lsp.text.tasks import Task, finish

_MAX_ADVISED = 50  # The first diagnostics of a file. Each costs a search of every name, or some trials.


def diagnostics(module: Module) -> list[Diagnostic]:
    """Return every error, warning and hint, in the order of the text. It checks whatever is left to check."""
    return finish(diagnosing(module))


def diagnosing(module: Module) -> Task[list[Diagnostic]]:
    """Do the work of `diagnostics`, with pauses. After a change to the workspace, it must start anew."""
    if problem := unreadable(module, Span(0, 0), module.folder):
        return [word_file_problem(problem)]
    yield from module.checking_all()
    found = [word_file_problem(problem) for problem in _redefinitions(module)]
    # The names that broken items may have been meant to define. After a failed `open`, that is any name.
    lost: set[str] = set()
    all_lost = faulty = False
    for item in module.items:
        checked = item.result
        assert checked
        if checked.faulty or checked.problems:
            from fip_lsp.analysis.item_diagnostics import diagnosing_item

            faulty, parsed = faulty or checked.faulty, item.parsed
            maybe_defined = parsed.mentions if all_lost else parsed.mentions & lost
            own = yield from diagnosing_item(item, maybe_defined, _MAX_ADVISED - len(found))
            found += own.found
            lost |= parsed.mentions if own.loses_its_names else set()
            all_lost = all_lost or own.loses_all_names
        if item in module.opens:
            problems = open_problem(item, _first_error), unportable(item)
            found += [word_file_problem(each) for each in problems if each]
            all_lost = all_lost or loses_names(item)
            yield
    if faulty and not any(diagnostic.severity == "error" for diagnostic in found):
        found += filter(None, [_first_error(module)])  # No item may leave its error to one that shows none.
    return sorted(with_causes(module, found), key=lambda diagnostic: diagnostic.span)


def _first_error(module: Module) -> Diagnostic | None:
    """Return the first error of the first faulty item, or else its cause."""
    for item in module.items_for_importers:
        if module.checked(item).faulty:
            from fip_lsp.analysis.item_diagnostics import item_errors

            errors = item_errors(item)
            return common_cause(module, errors) or errors[0]
    return None


def _redefinitions(module: Module) -> Iterator[Redefinition]:
    for name in module.redefined:
        for earlier, later in pairwise(module.definitions[name]):
            # An imported file has its own warning, and a broken item may be a signature or a first clause.
            if (
                name != "_"
                and earlier.introduced_by is not later.introduced_by
                and not earlier.item.parsed.problems
                and not earlier.item.module.is_library
            ):
                imported = None if later.introduced_by is later.item else _name_location(later.item)
                yield Redefinition(
                    later.introduced_by.name_span, name, _name_location(earlier.item), imported
                )


def _name_location(item: Item) -> Location:
    return Location(item.module.file, item.name_span)
