"""The prompt's `:info` and `:browse`, which describe definitions."""

import unicodedata

from fip_lsp.analysis.import_paths import STD, as_folder, import_path
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.opens import paths_elsewhere
from fip_lsp.checking.facts import TermExport, TypeExport
from fip_lsp.cli.console import say
from fip_lsp.cli.repl.program import Program
from fip_lsp.ide.comments import documentation, example
from fip_lsp.messages.file_problems import nearest_modules
from fip_lsp.parsing.vocabulary import KEYWORDS, is_import_path
from fip_lsp.printing.documents import UNLIMITED
from fip_lsp.printing.types import show_type
from fip_lsp.text.english import nearest
from fip_lsp.text.tasks import finish
from fip_lsp.text.terminal import visible

_WIDTH = 88


class BadCommand(Exception):
    """A command of the prompt can't be carried out. The message says why."""


def show_info(program: Program, name: str) -> None:
    """Describe a name that is in scope, or else one of the library's."""
    module, name = program.module(), unicodedata.normalize("NFC", name)
    item = module.resolve(name)
    if item is None and (name in KEYWORDS or name == "Char"):
        say(f"`{name}` is built in.")
        return
    hint = ""
    if item is None:
        paths = module.workspace.importable(module, f"{STD}/")
        items = [each for path in paths for each in _definitions(_load(module, path)) if each.name == name]
        item, hint = next(iter(items), None), ", which is not open"
    if item is None:
        similar = nearest(name, module.definitions)
        raise BadCommand(f"`{name}` is not defined" + (f"; did you mean `{similar[0]}`?" if similar else ""))
    say(_signature(item))
    if item.module.is_library:
        say(f"  Defined in {import_path(None, item.module.file)}{hint}.")
    else:
        say(f"  Defined in {visible(program.place_of(item))}.")
    export = item.module.checked(item).export
    declared = export and module.workspace.declaration(export.site)
    for line in (
        [*documentation(*declared).splitlines(), *example(*declared).splitlines()] if declared else ()
    ):
        say(f"  {visible(line)}".rstrip())


def browse(program: Program, path: str) -> None:
    """List what a module defines, or the modules in a folder. `path` is as after `open`."""
    module, path = program.module(), unicodedata.normalize("NFC", path.removesuffix(";"))
    found = _load(module, path) if is_import_path(path) else None
    importable = module.workspace.importable
    if found is None and (inside := importable(module, as_folder(path))):
        say("\n".join(inside))
    elif found is None:
        similar = paths_elsewhere(module, path) + nearest_modules(path, importable(module, path))
        raise BadCommand(
            f"there is no module `{path}`" + (f"; did you mean `{similar[0]}`?" if similar else "")
        )
    elif found.unreadable:
        raise BadCommand(f"cannot read `{path}`: {found.unreadable}")
    else:
        say("\n".join(map(_signature, _definitions(found))) or f"`{path}` defines nothing.")


def _load(user: Module, path: str) -> Module | None:
    file = user.workspace.find(user.folder, path)
    return finish(user.workspace.loading(file)) if file else None


def _definitions(module: Module | None) -> list[Item]:
    """Return the definitions that a module itself makes, and doesn't hide again."""
    return (
        [item for item in module.items if item.name and module.resolve(item.name) is item] if module else []
    )


def _signature(item: Item) -> str:
    match export := item.module.checked(item).export:
        case TermExport():
            return f"{item.name} : {show_type(export.type, UNLIMITED, width=_WIDTH)}"
        case TypeExport():
            head = "".join(
                [item.name, *(f"<{each}>" for each in export.sorts), *(f" {each}" for each in export.params)]
            )
            return f"type {head} = {show_type(export.written, UNLIMITED, width=_WIDTH)}"
    return item.name
