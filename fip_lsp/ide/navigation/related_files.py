"""Finds the files that import a module, or that it could import. An `open` never leaves its folder."""

import os
import re
import unicodedata
from collections.abc import Iterable

from fip_lsp.analysis.module import Module, imports_first
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.tasks import Task


def texts_beside(module: Module) -> Task[dict[str, str]]:
    """Return the text, in NFC, of every other readable file in the module's folder. It parses none."""
    workspace = module.workspace
    texts = {
        other.file: other.text
        for other in workspace.modules.values()
        if module.folder is not None and other.folder == module.folder and not other.unreadable
    }
    for file in workspace.files_beside(module):
        try:
            texts[file] = texts[file] if file in texts else workspace.host.read(file)
        except Unreadable:
            continue
        yield
    return {file: unicodedata.normalize("NFC", text) for file, text in texts.items() if file != module.file}


def linked_modules(module: Module) -> Task[list[Module]]:
    """Load the files that a chain of `open`s joins to `module`, in either direction. Return them and it."""
    found = {module: None, **module.imported}
    rest = {file: text for file, text in (yield from texts_beside(module)).items() if "open" in text}
    size = 0
    while size < len(found):
        size = len(found)
        stems = _any_word(stem(other) for other in found)
        for file, text in rest.items():
            other = (yield from module.workspace.loading(file)) if stems.search(text) else None
            if other and not found.keys().isdisjoint(other.imported):
                found |= {other: None, **other.imported}
            yield
    return imports_first(sorted(found, key=lambda other: other.file))


def stem(module: Module) -> str:
    """Return what follows `open` to import this file."""
    return os.path.splitext(module.name)[0]


def _any_word(words: Iterable[str]) -> re.Pattern[str]:
    choices = "|".join(re.escape(unicodedata.normalize("NFC", word)) for word in words)
    return re.compile(rf"(?<![\w'])(?:{choices})(?![\w'])")
