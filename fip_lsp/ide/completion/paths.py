"""Completes what follows `open`: files, folders, and the library's modules."""

from fip_lsp.analysis.folder_search import is_visible_folder
from fip_lsp.analysis.import_paths import STD, folder_searched
from fip_lsp.analysis.module import Item
from fip_lsp.ide.completion.entries import CompletionEntry, Completions, matcher
from fip_lsp.parsing.vocabulary import KEYWORDS, is_import_path
from fip_lsp.text.spans import Span


def complete_path(item: Item, offset: int) -> Completions | None:
    """Complete the part of a path that is at `offset` of the item, if a path with a folder is there."""
    text = item.parsed.text
    token = next((each for each in item.parsed.tokens[1:2] if each.kind == "PATH"), None)
    if not (token and token.span.touches(offset) and token.text not in KEYWORDS):
        return None
    start = max(token.start, text.rfind("/", token.start, offset) + 1)
    end = offset + len(text[offset : token.end].partition("/")[0])
    entries = path_entries(item, text[token.start : start], text[start:offset])
    if end < token.end:  # A `/` follows, so only a folder fits, and it needs none of its own.
        entries = [each._replace(text=each.label[:-1]) for each in entries if each.kind == "folder"]
    return Completions(Span(start, end), entries, incomplete=True)


def path_entries(item: Item, folders: str, prefix: str) -> list[CompletionEntry]:
    """List the files that aren't open yet, and the folders, that may follow `folders` in an item's `open`."""
    module, matches = item.module, matcher(prefix)
    workspace, folder = module.workspace, folder_searched(module.folder, folders)
    opened = {other.file for each, other in module.opens.items() if other and each is not item}
    files = [
        name
        for name in workspace.importable(module, folders)
        if workspace.find(module.folder, name) not in opened
    ]
    listed = workspace.host.list_folder(folder) if folder else []
    inside = [f"{name}/" for name, is_folder, _ in listed if is_folder and is_visible_folder(name)]
    inside = [
        name for name in inside if is_import_path(name, unfinished=True) and (folders or name != f"{STD}/")
    ]
    inside += ["../"] if folder and not folders.replace("../", "") else []
    entries = [CompletionEntry(name.removeprefix(folders), "file") for name in files]
    entries += [CompletionEntry(name, "folder") for name in inside]
    entries = [entry for entry in entries if matches(entry.label)]
    for name in () if folders else workspace.importable(module, f"{STD}/"):
        if name.startswith((prefix, f"{STD}/{prefix}")) and workspace.find(None, name) not in opened:
            entries.append(CompletionEntry(name, "file"))
    return entries
