"""Code lenses: each expression's value, and the ways to see more."""

from lsprotocol import types

from fip_lsp.ide.lenses import lenses
from fip_lsp.server.diagnostics import Json, plain_range
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Span


@feature(types.TEXT_DOCUMENT_CODE_LENS)
async def code_lenses(request: Request, _: types.CodeLensParams) -> list[Json]:
    """The answer is for the text as it is by then, as Neovim drops its next request while it waits."""
    session, document = request.session, request.document
    if not request.supports("workspace.code_lens.refresh_support"):
        await session.scheduler.settle(document)
    await session.checked(document)
    if document not in session.documents:
        return []
    module = session.documents.module(document)
    has_icons = request.supports("general.markdown.parser") == "marked"  # VS Code draws `$(name)` as one.
    return [
        {
            "range": plain_range(module, Span(offset, offset), request.encoding),
            "command": {
                "title": title.replace("$(", "$\u200b(") if has_icons else title,
                "command": f"fip.{action}",
                "arguments": [
                    {"uri": document.uri, "version": document.version, "offset": offset, "item": item.id}
                ],
            },
        }
        for item, offset, title, action in lenses(
            module, lambda item: session.results.of(item).outcome, steps=session.settings.step_lenses
        )
    ]
