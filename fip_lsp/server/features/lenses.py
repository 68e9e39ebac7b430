"""Answers requests for code lenses: each expression's value, and the ways to see more."""

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.server.session import Session
from fip_lsp.server.state.documents import Document
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task


async def wait_for_values(session: Session, document: Document) -> None:
    """Hold the answer back for a client that can't be told later that a value or a library has changed."""
    if not session.server.supports("workspace.code_lens.refresh_support"):
        await session.look_at_disk(links=False)  # Editors ask after every edit.
        await session.lens_evaluator.wait_for_values(document)


def code_lenses(request: Request, _params: types.CodeLensParams) -> Task[list[Json]]:
    steps, compositions = request.settings.step_lenses, request.settings.composition_lenses
    lenses = yield from request.analysis.lenses(request.file, steps=steps, compositions=compositions)
    has_icons = request.supports("general.markdown.parser") == "marked"  # VS Code draws `$(name)` as one.
    document, answers = request.document, []
    for item, offset, title, action, kind in lenses:
        where = {"uri": document.uri, "version": document.version, "offset": offset, "item": item}
        if kind:
            where["kind"] = kind
        title = title.replace("$(", "$\u200b(") if has_icons else title
        command = {"title": title, "command": f"fip.{action}", "arguments": [where]}
        answers.append({"range": request.range(Span(offset, offset)), "command": command})
        yield
    return answers
