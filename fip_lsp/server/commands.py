"""The commands behind lenses and code actions. Programs run in a process each, with no time limit."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager
from typing import Any, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.worker.child import Child
from fip_lsp.analysis.worker.client import MAX_MEMORY, Worker
from fip_lsp.analysis.worker.outcomes import Crashed, Outcome, Value
from fip_lsp.analysis.worker.snapshot import snapshot_of
from fip_lsp.ide.information.lenses import describe
from fip_lsp.ide.paper.explain import explanations_at
from fip_lsp.parsing import tree
from fip_lsp.server.command_arguments import Target, target_of
from fip_lsp.server.errands import Answer
from fip_lsp.server.protocol import Refused
from fip_lsp.server.request import Request
from fip_lsp.server.session import Session


class _Call(NamedTuple):
    session: Session
    target: Target
    params: types.ExecuteCommandParams

    def running(self, what: object, title: str) -> AbstractAsyncContextManager[None]:
        key = self.params.command, what
        return self.session.errands.running(self.target.document, key, title, self.params.work_done_token)

    def place(self, offset: int) -> str:
        module = self.target.module
        return f"{module.name}:{module.lines.line_of(offset) + 1}"

    def name(self, item: Item) -> str:
        assert item.parsed.node
        return item.name or self.place(item.start + item.parsed.node.start)


async def _evaluate(call: _Call) -> Answer:
    item = _sound(call.target.item(), tree.Expr | tree.Definition, "A type or an `open` has no value.")
    name = call.name(item)
    return _answer(f"Value of {name}", await _run(call, [item], f"Evaluating {name}"))


async def _run_file(call: _Call) -> Answer:
    document, module = call.target.document, call.target.module
    for found in call.session.publisher.errors(document):
        raise Refused(f"The file has errors. {call.place(found.span.start)}: {found.message}")
    items = [item for item in module.items if item.is_expression]
    if not items:
        raise Refused("The file has no expression to run, only definitions.")
    return _answer(f"Values of {module.name}", await _run(call, items, f"Running {module.name}"))


async def _steps(call: _Call) -> Answer:
    item = _sound(call.target.item(), tree.Expr, "Only an expression has steps. Write its name as one.")
    title = f"Steps of {call.name(item)}"
    return Answer(title, await _from_paper(call, title, "steps", item.index), "text")


async def _core(call: _Call) -> Answer:
    item = _sound(call.target.item(), tree.Expr | tree.Definition, "A type or an `open` has no core term.")
    title = f"Core of {call.name(item)}"
    return Answer(title, await _from_paper(call, title, "core", item.index), "fip")


async def _explain(call: _Call) -> Answer:
    offset, kind = call.target.offset(), call.target.given.get("kind")
    if kind is None:
        kind = next((kind for kind, _ in explanations_at(call.target.module, offset)), None)
    if kind is None:
        raise Refused("There is nothing to explain here.")
    title = f"Derivation at {call.place(offset)}"
    return Answer(title, await _from_paper(call, title, "explain", offset, kind), "text")


async def _apply_edit(call: _Call) -> None:
    client, document = call.session.client, call.target.document
    edit = Request(call.session, document).workspace_edit({document.file: call.target.edits()})
    client.spawn(client.ask(types.WORKSPACE_APPLY_EDIT, types.ApplyWorkspaceEditParams(edit)))


COMMANDS: dict[str, Callable[[_Call], Awaitable[Answer | None]]] = {
    "fip.evaluate": _evaluate,
    "fip.steps": _steps,
    "fip.core": _core,
    "fip.explain": _explain,
    "fip.runFile": _run_file,
    "fip.applyEdit": _apply_edit,
}


def install(session: Session) -> None:
    client = session.client
    client.protocol.fm.commands.update(COMMANDS)  # So that they are advertised.

    @client.feature(types.WORKSPACE_EXECUTE_COMMAND)
    async def execute(params: types.ExecuteCommandParams) -> dict[str, Any] | None:
        if params.command not in COMMANDS:
            raise Refused(f"There is no command {params.command[:200]}.", types.ErrorCodes.InvalidParams)
        try:
            answer = await COMMANDS[params.command](
                _Call(session, await target_of(session, params.arguments), params)
            )
        except Refused:
            raise
        except Exception:
            client.log_bug(params.command)
            raise Refused(
                "The server failed. Its log has the details.", types.ErrorCodes.InternalError
            ) from None
        if answer is None:
            return None
        client.spawn(session.errands.show(answer))
        return answer._asdict()


def _sound(item: Item, kinds: Any, otherwise: str) -> Item:
    if not isinstance(item.parsed.node, kinds):
        raise Refused(otherwise)
    if not item.module.is_sound(item):
        raise Refused("This has an error, or uses something that has one.")
    return item


def _answer(title: str, outcomes: list[Outcome]) -> Answer:
    values = [outcome for outcome in outcomes if isinstance(outcome, Value)]
    text = "\n".join(map(describe, outcomes))
    string = values[0].string if values and len(outcomes) == 1 else None
    return Answer(title, text, "fip" if values == outcomes else "text", string)


async def _run(call: _Call, items: list[Item], title: str) -> list[Outcome]:
    session, document, module = call.session, call.target.document, call.target.module
    snapshot, revision, indices = snapshot_of(module), module.revision, [item.index for item in items]
    async with call.running(items[0].id, title):
        with Worker() as worker:
            outcomes = await asyncio.to_thread(worker.evaluate, snapshot, indices)
    if document in session.documents and module.revision == revision:
        for item, outcome in zip(items, outcomes, strict=True):
            if item.is_expression and not isinstance(outcome, Crashed):
                session.announce(document, item, outcome)
    return outcomes


async def _from_paper(call: _Call, title: str, action: str, where: int, kind: str | None = None) -> str:
    snapshot = snapshot_of(call.target.module)

    def consult(child: Child) -> list[str] | None:
        child.send([snapshot.file, snapshot.sources, snapshot.open_self, action, where, kind])
        return child.messages.get()

    async with call.running((where, kind), title):
        child = Child(MAX_MEMORY, "fip_lsp.server.paper_process")
        try:
            status, text = await asyncio.to_thread(consult, child) or ("failed", child.last_words)
        finally:
            child.end()
    if status == "failed":
        raise RuntimeError(f"the process for `{action}` failed: {text}")
    if status == "refused":
        raise Refused(text)
    return text
