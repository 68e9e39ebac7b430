"""Answers requests for code lenses: each expression's value, and the ways to see more."""

import json
from functools import cache

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.jsonrpc import Encoded
from fip_lsp.server.session import Session
from fip_lsp.server.state.documents import Document
from fip_lsp.text.tasks import Task, batches


async def wait_for_values(session: Session, document: Document) -> None:
    """Hold the answer back for a client that can't be told later that a value or a library has changed."""
    if not session.server.supports("workspace.code_lens.refresh_support"):
        await session.look_at_disk(links=False)  # Editors ask after every edit.
        await session.lens_evaluator.wait_for_values(document)


def code_lenses(request: Request, _params: types.CodeLensParams) -> Task[Encoded]:
    """Write the JSON directly. A large file has thousands of lenses, and most differ only in place."""
    steps, compositions = request.settings.step_lenses, request.settings.composition_lenses
    lenses = yield from request.analysis.lenses(request.file, steps=steps, compositions=compositions)
    has_icons = request.supports("general.markdown.parser") == "marked"  # VS Code draws `$(name)` as one.
    document, lines, parts = request.document, request.lines, []

    @cache
    def command_start(title: str, action: str, kind: str | None) -> str:
        """Return a command's JSON up to the members of its argument that say where it is."""
        where = {"uri": document.uri, "version": document.version} | ({"kind": kind} if kind else {})
        title = title.replace("$(", "$\u200b(") if has_icons else title
        command = {"title": title, "command": f"fip.{action}", "arguments": [where]}
        return json.dumps(command, separators=(",", ":")).removesuffix("}]}")

    for batch in batches(lenses):
        for item, offset, title, action, kind in batch:
            line, column = lines.position(offset, request.encoding)
            place = f'{{"line":{line},"character":{column}}}'
            command = f'{command_start(title, action, kind)},"offset":{offset},"item":{item}}}]}}'
            parts.append(f'{{"range":{{"start":{place},"end":{place}}},"command":{command}}}')
        yield
    return Encoded(f"[{','.join(parts)}]")
