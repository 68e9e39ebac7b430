"""Writes docs/library.md from the library's comments and examples. `make docs` runs it."""

from itertools import takewhile
from pathlib import Path

from fip_lsp.host.package_data import library_files
from fip_lsp.ide.comments import documentation, example
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from tests.support import ROOT, module_at

PAGE = ROOT / "docs" / "library.md"
INTRODUCTION = """\
# The library

<!-- `make docs` writes this page from the comments in fip_lsp/std/. -->

`open std/array;` brings in one module, and nothing is in scope without an `open`. A definition of your own
hides one of the library's, with no warning. The array, string or dictionary is the last argument. A function
that fails does so at the place where your program names it."""


def modules():
    return {Path(file).stem: module_at(file) for file in library_files()}


def definitions(module):
    """Each item that defines a name, with its declaration."""
    items = [item for item in module.items if item.name]
    return [module.workspace.declaration(module.checked(item).export.site) for item in items]


def page():
    library = modules()
    rows = [
        f"| [`std/{name}`](#std{name}) | {' '.join(f'`{item.name}`' for item, _ in definitions(module))} |"
        for name, module in library.items()
    ]
    blocks = [INTRODUCTION, "\n".join(["| Module | Defines |", "|---|---|", *rows])]
    for name, module in library.items():
        summary = takewhile(bool, module.text.splitlines())
        blocks += [f"## std/{name}", "\n".join(line.removeprefix("-- ") for line in summary)]
        for item, declaration in definitions(module):
            code = f"```fip fragment\n{_signature(item, declaration)}\n{example(item, declaration)}\n```"
            blocks += [f"### {item.name}", documentation(item, declaration), code]
    return "\n\n".join(blocks) + "\n"


def _signature(item, declaration):
    """A definition up to its `=`, which names its parameters, or a whole alias."""
    node, text = item.parsed.node, item.parsed.text
    if isinstance(node, tree.TypeDefinition):
        return text[node.start : node.end] + ";"
    return (
        text[node.start : node.result.end] if node.result else f"{item.name} : {show_type(declaration.type)}"
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
