"""A file's diagnostics: those of its items, placed, and those that only the whole file can tell."""

from fip_lsp.analysis.answers import answer
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.opens import hides_names, open_problems
from fip_lsp.analysis.straddling import without_echoes
from fip_lsp.messages.syntax import word_syntax
from fip_lsp.text.diagnostics import Diagnostic, Fix, Message, Report
from fip_lsp.text.spans import Edit, Location, Site, Span
from fip_lsp.text.tasks import Task, finish

_QUESTIONS = ("unknown-name", "unknown-type", "hole")


def diagnostics(module: Module) -> list[Diagnostic]:
    """Every error, warning and hint, in the order of the text. It checks whatever is left to check."""
    return finish(diagnosing(module))


def diagnosing(module: Module) -> Task[list[Diagnostic]]:
    """Do the work of `diagnostics`, with pauses. After a change to the workspace, it must start anew."""
    if error := module.unreadable:
        return [Report(error.code, f"cannot read `{module.name}`: {error}", Span(0, 0))]
    for file in (*sorted(module.imported, key=lambda file: len(file.imported)), module):
        for item in file.items:
            if item.stale:
                yield from file.checking(item)
    found = _redefinitions(module)
    # An unknown name is no second mistake after a failed `open`, or if an item that lost its name has it.
    all_lost = False
    lost: set[str] = set()
    for item in module.items:
        checked = item.result if item.result and not item.stale else module.checked(item)
        if checked.problems or item.parsed.problems:
            own = _of_item(item, None if all_lost else lost, len(found))
            found += without_echoes(item, own)
            if item.parsed.problems and not item.name:
                lost |= item.parsed.mentions
            yield
        if item in module.opens:
            found += open_problems(item, _first_error)
            all_lost = all_lost or hides_names(item)
            yield
    return sorted(found, key=lambda diagnostic: diagnostic.span)


def item_errors(item: Item) -> list[Diagnostic]:
    """The errors of one item alone, placed in its file. They come without suggestions."""
    found = (*word_syntax(item.parsed.problems, item.parsed.text), *item.module.checked(item).problems)
    return [place(item, problem) for problem in found if problem.severity == "error"]


def _of_item(item: Item, lost: set[str] | None, earlier: int) -> list[Diagnostic]:
    checked = item.module.checked(item)
    found = [place(item, problem) for problem in word_syntax(item.parsed.problems, item.parsed.text)]
    for problem in checked.problems:
        question = checked.unresolved.get(problem.span) if problem.code in _QUESTIONS else None
        if question and question.kind != "hole" and (lost is None or question.name in lost):
            continue
        found.append(
            place(item, answer(item, problem, question, earlier + len(found)) if question else problem)
        )
    return found


def _first_error(module: Module) -> Diagnostic | None:
    """Of the module's own items."""
    for item in module.items:
        if not module.is_sound(item):
            for diagnostic in _of_item(item, set(), 0):
                if diagnostic.severity == "error":
                    return diagnostic
    return None


def place(item: Item, problem: Message) -> Diagnostic:
    """`problem`, with spans that count from the start of its file."""
    start, module = item.start, item.module
    related = []
    for where, text in problem.related:
        at = (
            module.workspace.locate(where)
            if isinstance(where, Site)
            else Location(module.file, where.shift(start))
        )
        if at and at != (module.file, problem.span.shift(start)) and (at, text) not in related:
            related.append((at, text))
    fixes = tuple(
        Fix(fix.title, tuple(Edit(edit.span.shift(start), edit.text) for edit in fix.edits))
        for fix in problem.fixes
    )
    span, label, notes = problem.span.shift(start), problem.label, problem.notes
    return Report(
        problem.code,
        problem.message,
        span,
        label,
        tuple(related),
        notes,
        problem.help,
        fixes,
        problem.severity,
    )


def _name_at(item: Item) -> Location:
    return Location(item.module.file, item.name_span)


def _redefinitions(module: Module) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    for name in module.redefined:
        entries = module.definitions[name]
        for index in range(1, len(entries)):
            earlier, later = entries[index - 1], entries[index]
            if (
                earlier.introduced_by is later.introduced_by or name == "_"
            ):  # The imported file has that warning itself.
                continue
            if earlier.item.parsed.problems:  # It may be a signature, or a first clause.
                continue
            related = [(_name_at(earlier.item), "the earlier definition")]
            if later.introduced_by is not later.item:
                related.append((_name_at(later.item), "the definition that hides it"))
            found.append(
                Report(
                    "redefinition",
                    f"`{name}` is defined again",
                    _name_at(later.introduced_by).span,
                    f"from here on, `{name}` means this one",
                    tuple(related),
                    help="rename one of the two, if you need both",
                    severity="warning",
                )
            )
    return found
