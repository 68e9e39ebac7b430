"""Code lenses: each expression's value, and the ways to see more."""

from contextlib import suppress
from itertools import count

from lsprotocol import types

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.worker.outcomes import Outcome
from fip_lsp.ide.information.lenses import item_lenses
from fip_lsp.server.diagnostics import Json, plain_range
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import for_items
from fip_lsp.server.protocol import Refused
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Span

_PACED_ATTEMPTS = 2  # The next goes in one piece, or steady typing would pile requests up.


@feature(types.TEXT_DOCUMENT_CODE_LENS)
async def code_lenses(request: Request, _: types.CodeLensParams) -> list[Json]:
    """The answer is for the text as it is by then, as Neovim drops its next request while it waits."""
    session, document = request.session, request.document
    if not request.supports("workspace.code_lens.refresh_support"):
        session.look_at_disk()  # It can't be told later that a library has changed.
        await session.scheduler.settle(document)
    answers: list[Json] = []
    has_icons = request.supports("general.markdown.parser") == "marked"  # VS Code draws `$(name)` as one.

    def outcome_of(item: Item) -> Outcome | None:
        return session.results.of(item).outcome

    def add(item: Item) -> None:
        for _, offset, title, action in item_lenses(item, outcome_of, steps=session.settings.step_lenses):
            where = {"uri": document.uri, "version": document.version, "offset": offset, "item": item.id}
            title = title.replace("$(", "$\u200b(") if has_icons else title
            command = {"title": title, "command": f"fip.{action}", "arguments": [where]}
            place = plain_range(item.module, Span(offset, offset), request.encoding)
            answers.append({"range": place, "command": command})

    for attempt in count(1):
        await session.checked(document)
        answers.clear()
        if document not in session.documents:
            break
        module = session.documents.module(document)
        if attempt > _PACED_ATTEMPTS:
            for item in module.items:
                add(item)
            break
        with suppress(Refused):  # An edit came.
            await for_items(request, Span(0, len(module.text)), add)
            break
    return answers
