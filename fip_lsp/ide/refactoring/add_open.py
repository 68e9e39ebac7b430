"""Offers to `open` a file in the same folder that defines an unknown name."""

from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.reporting import diagnosing
from fip_lsp.checking.problems import UnknownType, UnresolvedName
from fip_lsp.ide.navigation.related_files import texts_in
from fip_lsp.messages.edits import insert, previous_end
from fip_lsp.parsing import tree
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from fip_lsp.text.diagnostics import Diagnostic, Fix
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit
from fip_lsp.text.tasks import Task

_MAX_OFFERED = 5


def missing_opens(module: Module, diagnostic: Diagnostic) -> Task[list[Fix]]:
    """Return a fix for each file that defines the diagnostic's unknown name, libraries before programs."""
    item = module.item_at(diagnostic.span.start)
    if item is None or diagnostic.code not in ("unknown-name", "unknown-type"):
        return []
    span = diagnostic.span.shift(-item.start)
    unknown = next((p for p in module.checked(item).problems_of(UnresolvedName) if p.span == span), None)
    if unknown is None or isinstance(unknown, UnknownType) != is_type_name(unknown.name):
        return []
    workspace, found = module.workspace, {}
    texts = yield from texts_in(workspace, module.folder)
    for name in workspace.libraries(module):
        file = workspace.find(module.folder, name)
        if file and unknown.name in texts.get(file, "") and (is_term_name(name) or is_type_name(name)):
            other = yield from workspace.loading(file)
            if other is not module and (yield from _provides(other, unknown.name, module)):
                found[name] = other
        yield
    names = sorted(found, key=lambda name: any(item.is_expression for item in found[name].items))
    del names[_MAX_OFFERED:]
    return [Fix(f"Add `open {name}`", (_insertion(item, name, found[name]),)) for name in names]


def _provides(library: Module, name: str, user: Module) -> Task[bool]:
    """Whether `library` defines the name, has no error, and may be opened by `user`."""
    definition = library.resolve(name)
    return (
        definition is not None
        and definition.module is library
        and library not in user.imported
        and user not in library.imported
        and not any(found.severity == "error" for found in (yield from diagnosing(library)))
    )


def _insertion(user: Item, stem: str, library: Module) -> Edit:
    """Insert the `open` after those that start the file, or first if it would hide one of their names."""
    module, line = user.module, f"open {stem};"
    leading = next(item.index for item in module.items if item is user or item not in module.opens)
    hides = any(
        (known := module.resolve(name, module.items[leading])) and known is not library.resolve(name)
        for name in library.definitions
    )
    if leading and not hides and not (last := module.items[leading - 1]).parsed.problems:
        return insert(last.start + previous_end(last.parsed, len(last.parsed.text)), f"\n{line}")
    return insert(_after_header(module.items[0].parsed), f"{line}\n" if leading else f"{line}\n\n")


def _after_header(first: tree.ParsedItem) -> int:
    """Return where a file's header, such as a licence, ends: at the first item and the comments about it."""
    text, start = first.text, first.tokens[0].start
    expectation = first_line_expectation(first)
    for comment in () if isinstance(first.node, tree.Import) else reversed(first.comments):
        if comment.start < start:
            is_apart = len(LINE_END.findall(text, comment.end, start)) > 1
            if is_apart or (expectation and comment.start <= expectation.start):
                break
            start = comment.start
    return len(text[:start].rstrip(" \t"))
