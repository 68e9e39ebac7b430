"""What the tests share: small programs in, results out."""

import os
from pathlib import Path

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.diagnostics import without_hints
from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES
from fip_lsp.text.tasks import finish

file_key, on_deep_stack = NATIVE.file_key, NATIVE.on_deep_stack

ROOT = Path(__file__).parent.parent
FOLDER = file_key(os.path.join(os.sep, "project"))
# For a program that recurses without end. It would take seconds and a gigabyte to reach `MAX_FRAMES`.
FEWER_FRAMES = MAX_ANALYSIS_FRAMES
EXAMPLES = sorted((ROOT / "examples").rglob("*.fip"))
# For slow tests. Of the largest project, one file is full of inference, and one has many importers.
SOME_EXAMPLES = [
    path for path in EXAMPLES if "interpreter" not in path.parts or path.stem in ("parsing", "print")
]


def module_of(source, files=None, name="main.fip", open_self=False):
    """A module in a workspace without a disk, beside `files`, a map from file names to texts."""
    workspace = Workspace(open_self=open_self)
    for other, text in (files or {}).items():
        workspace.set_text(os.path.normpath(os.path.join(FOLDER, other)), text)
    return workspace.set_text(os.path.join(FOLDER, name), source)


def write_files(folder, files):
    """Put `files`, a map from paths to texts, on disk, with their line ends as they are."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


def module_at(path):
    """The module of a file on disk."""
    return finish(Workspace(NATIVE).loading(file_key(str(path))))


def example(path):
    """The module of an example, in a workspace without a disk that has the rest of its project too."""
    project = ROOT / "examples" / path.relative_to(ROOT / "examples").parts[0]
    others = project.rglob("*.fip") if project.is_dir() else ()
    files = {os.path.relpath(other, path.parent): other.read_text("utf-8") for other in others}
    return module_of(path.read_text("utf-8"), files, path.name)


def imported_files(module):
    """The texts of all that a module imports but the library, as `module_of` takes them."""
    others = [other for other in module.imported if other is not module and not other.is_library]
    return {os.path.relpath(other.file, module.folder): other.text for other in others}


def at_cursor(source, files=None, name="main.fip"):
    """The module of `source` less its `$0`, and the offset of that marker."""
    return module_of(source.replace("$0", "", 1), files, name), source.index("$0")


def cursor_offsets(text):
    """Each offset in `text`, but only every eighth of those well inside a comment, which are all alike."""
    comments = [token for token in tokenize(text) if token.kind == "COMMENT"]
    inside = {offset for comment in comments for offset in range(comment.start + 4, comment.end - 1)}
    return [offset for offset in range(len(text) + 1) if offset not in inside or offset % 8 == 0]


def reported(module):
    """The errors and warnings."""
    return without_hints(on_deep_stack(lambda: diagnostics(module)))


def errors(module):
    return [found for found in reported(module) if found.severity == "error"]


def error_codes(source, files=None, name="main.fip"):
    return [error.code for error in errors(module_of(source, files, name))]


def mistyped_cores(module):
    """The texts of the items whose core has another type than they do. Raises if one has no type."""
    return [
        item.parsed.text
        for item in module.items
        if (checked := module.checked(item)).core
        and not equivalent(Typing().infer(EMPTY, checked.core), checked.type)
    ]


def values(module, frames=MAX_FRAMES):
    """The printed value of each expression item. Run-time errors are raised."""
    assert errors(module) == []
    definitions = Definitions(module.workspace)

    def evaluate():
        return [
            show_value(definitions.of(item), module.checked(item).type, 10**6).text
            for item in module.expressions
        ]

    return on_deep_stack(evaluate, frames)


def run(source, files=None, name="main.fip"):
    return values(on_deep_stack(lambda: module_of(source, files, name)))
