"""Answers requests for completions, and for the documentation of the one that is selected."""

from typing import Any

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as ItemKind

from fip_lsp.ide.completion.entries import CompletionEntry, Kind
from fip_lsp.ide.markup import Comment
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json, markup_content
from fip_lsp.text.spans import Site, Span
from fip_lsp.text.tasks import Task

_KINDS: dict[Kind, ItemKind] = {
    "variable": ItemKind.Variable,
    "function": ItemKind.Function,
    "constructor": ItemKind.Constructor,
    "field": ItemKind.Field,
    "method": ItemKind.Method,
    "type": ItemKind.Interface,
    "type variable": ItemKind.TypeParameter,
    "keyword": ItemKind.Keyword,
    "file": ItemKind.File,
    "folder": ItemKind.Folder,
}
_ITEM = "text_document.completion.completion_item"
OPTIONS = types.CompletionOptions(trigger_characters=[".", "\\", "@", "$", "/"], resolve_provider=True)


def completion(request: Request, params: types.CompletionParams) -> Task[Json]:
    offset = request.offset(params.position)
    found = yield from request.analysis.completions(request.file, offset)
    if params.context and params.context.trigger_character == "/" and not found.is_path:  # It divides.
        return {"isIncomplete": False, "items": []}
    snippets = request.supports(f"{_ITEM}.snippet_support")
    known = request.supports("text_document.completion.completion_item_kind.value_set") or ()
    whole = request.range(found.span)
    ranges = {"range": whole}
    if found.span.end > offset and request.supports(f"{_ITEM}.insert_replace_support"):
        ranges = {"insert": request.range(Span(found.span.start, offset))}
        ranges["replace"] = whole
    typed_bracket = request.lines.text.startswith("(", found.span.start) and found.span.start < offset

    def item(rank: int, entry: CompletionEntry) -> Json:
        kind, snippet = _KINDS[entry.kind], snippets and entry.snippet
        text, adds = snippet or entry.text or entry.label, entry.adds
        if adds and adds.span.start == found.span.start:  # Two edits may not start at one place.
            text, adds = adds.text + text, None
        result: dict[str, Any] = {
            "label": entry.label,
            "kind": (kind if kind <= ItemKind.Reference or kind in known else ItemKind.Class).value,
            "sortText": f"{rank:05}",
            "textEdit": {**ranges, "newText": text},
        }
        optional = {
            "detail": entry.detail,
            "insertTextFormat": snippet and types.InsertTextFormat.Snippet.value,
            "filterText": entry.label.startswith("(") and not typed_bracket and entry.label[1:],
            "preselect": rank == 0 and entry.fits and request.supports(f"{_ITEM}.preselect_support"),
            "additionalTextEdits": adds and [{"range": request.range(adds.span), "newText": adds.text}],
            "data": entry.site and list(entry.site),
        }
        return result | {key: value for key, value in optional.items() if value}

    return {"isIncomplete": found.incomplete, "items": [item(*each) for each in enumerate(found.entries)]}


def resolve(request: Request, item: types.CompletionItem) -> Task[types.CompletionItem]:
    match item.data:
        case [int(number), str(name), int(ordinal), str(owner)]:
            if comment := (yield from request.analysis.documentation(Site(number, name, ordinal, owner))):
                item.documentation = markup_content(
                    [Comment(comment)], request.supports(f"{_ITEM}.documentation_format")
                )
    return item
