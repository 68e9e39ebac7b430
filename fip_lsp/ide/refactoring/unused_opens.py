"""Finds out whether an `open` that its own file doesn't use is needed by a file that imports that one."""

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.opens import depends_on
from fip_lsp.ide.navigation.related_files import importers_of
from fip_lsp.messages.file_problems import UnusedImport
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.tasks import Task


def is_unused_open(diagnostic: Diagnostic) -> bool:
    return diagnostic.code == UnusedImport.code


def is_needed_by_importer(module: Module, hint: Diagnostic) -> Task[bool]:
    """Whether an importer needs the `open` that `hint` calls unused. It reads the disk."""
    opening = module.item_at(hint.span.start)
    assert opening
    for other in (yield from importers_of(module)):
        if (yield from depends_on(other, opening)):
            return True
    return False
