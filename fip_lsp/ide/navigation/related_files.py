"""The files beside a module, opened in the editor or not. An `open` never leaves its folder."""

import os
import re
import unicodedata
from collections.abc import Iterable

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import SUFFIXES, file_key
from fip_lsp.text.decoding import Unreadable, read_source


def neighbours(module: Module) -> dict[str, str]:
    """The text of every other readable file in the module's folder. None of them is parsed for this."""
    workspace, folder = module.workspace, module.folder
    if folder is None:
        return {}
    texts = {
        other.file: other.text
        for other in workspace.modules.values()
        if other.folder == folder and not other.unreadable
    }
    for name in module.workspace.libraries(module) if workspace.disk else ():
        for file in [file_key(os.path.join(folder, name + suffix)) for suffix in SUFFIXES]:
            try:
                texts[file] = texts[file] if file in texts else read_source(file)
            except Unreadable:
                continue
    return {file: unicodedata.normalize("NFC", text) for file, text in texts.items() if file != module.file}


def linked(module: Module) -> list[Module]:
    """The files that a chain of `open`s joins to `module`, in either direction, and itself."""
    found = {module: None, **module.imported}
    rest = {file: text for file, text in neighbours(module).items() if "open" in text}
    size = 0
    while size < len(found):
        size = len(found)
        stems = _any_of(stem(other) for other in found)
        for file, text in rest.items():
            other = module.workspace.load(file) if stems.search(text) else None
            if other and not found.keys().isdisjoint(other.imported):
                found |= {other: None, **other.imported}
    return sorted(found, key=lambda other: (len(other.imported), other.file))


def stem(module: Module) -> str:
    """What follows `open` to import this file."""
    return os.path.splitext(module.name)[0]


def _any_of(words: Iterable[str]) -> re.Pattern[str]:
    choices = "|".join(re.escape(unicodedata.normalize("NFC", word)) for word in words)
    return re.compile(rf"(?<![\w'])(?:{choices})(?![\w'])")
