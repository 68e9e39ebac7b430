"""Completion, and the comment above the entry that is selected."""

from typing import Any

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as ItemKind

from fip_lsp.ide.comments import documentation
from fip_lsp.ide.completion.candidates import complete
from fip_lsp.ide.completion.entries import Entry, Kind
from fip_lsp.ide.markup import Comment
from fip_lsp.server.content import content
from fip_lsp.server.diagnostics import Json, plain_range
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Site, Span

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
}
_ITEM = "text_document.completion.completion_item"
_OPTIONS = types.CompletionOptions(trigger_characters=[".", "\\", "@", "$"], resolve_provider=True)


@feature(types.TEXT_DOCUMENT_COMPLETION, _OPTIONS)
def completion(request: Request, params: types.CompletionParams) -> Json:
    """As plain JSON, which is much quicker to send."""
    module, offset = request.module, request.offset(params.position)
    found = complete(module, offset)
    snippets = request.supports(f"{_ITEM}.snippet_support")
    known = request.supports("text_document.completion.completion_item_kind.value_set") or ()
    whole = plain_range(module, found.span, request.encoding)
    ranges = {"range": whole}
    if found.span.end > offset and request.supports(f"{_ITEM}.insert_replace_support"):
        ranges = {"insert": plain_range(module, Span(found.span.start, offset), request.encoding)}
        ranges["replace"] = whole
    typed_bracket = module.text.startswith("(", found.span.start) and found.span.start < offset

    def item(rank: int, entry: Entry) -> Json:
        kind, snippet = _KINDS[entry.kind], snippets and entry.snippet
        result: dict[str, Any] = {
            "label": entry.label,
            "kind": (kind if kind <= ItemKind.Reference or kind in known else ItemKind.Class).value,
            "sortText": f"{rank:05}",
            "textEdit": {**ranges, "newText": snippet or entry.text or entry.label},
        }
        optional = {
            "detail": entry.detail,
            "insertTextFormat": snippet and types.InsertTextFormat.Snippet.value,
            "filterText": entry.label.startswith("(") and not typed_bracket and entry.label[1:],
            "preselect": rank == 0 and entry.fits and request.supports(f"{_ITEM}.preselect_support"),
            "data": entry.site and list(entry.site),
        }
        return result | {key: value for key, value in optional.items() if value}

    return {"isIncomplete": found.incomplete, "items": [item(*each) for each in enumerate(found.entries)]}


@feature(types.COMPLETION_ITEM_RESOLVE)
def resolve(request: Request, item: types.CompletionItem) -> types.CompletionItem:
    match item.data:
        case [int(number), str(name), int(ordinal), str(owner)]:
            declared = request.workspace.declaration(Site(number, name, ordinal, owner))
            if comment := declared and documentation(*declared):
                item.documentation = content(
                    [Comment(comment)], request.supports(f"{_ITEM}.documentation_format")
                )
    return item
