"""Executes commands. The jobs of each run in a worker of their own, with no time limit unless given one."""

from contextlib import closing
from functools import partial
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, OutOfTime
from fip_lsp.server.background.async_executor import AsyncExecutor
from fip_lsp.server.commands.answers import Answer, show
from fip_lsp.server.commands.arguments import NOT_OPEN, CommandRequest
from fip_lsp.server.commands.output import Output, answer_of
from fip_lsp.server.commands.plans import COMMANDS, Plan
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.server.session import Session
from fip_lsp.text.tasks import Abandoned


def install(session: Session) -> None:
    server = session.server
    server.protocol.fm.commands.update(COMMANDS)  # So that they are advertised.

    @server.feature(types.WORKSPACE_EXECUTE_COMMAND)
    async def execute(params: types.ExecuteCommandParams) -> dict[str, Any] | None:
        if params.command not in COMMANDS:
            raise Refused(f"There is no command {params.command[:200]}.", types.ErrorCodes.InvalidParams)
        try:
            request = CommandRequest(session, params.arguments or _default_arguments(session, params.command))
            answer = await _execute(request, params)
        except Abandoned:
            raise Refused(NOT_OPEN) from None
        except Refused as refusal:
            if session.client_name == "helix":  # It only logs a command's error.
                server.window_show_message(
                    types.ShowMessageParams(types.MessageType.Warning, refusal.message)
                )
            raise
        except Exception:
            server.log_bug(params.command)
            raise Refused(
                "The server failed. Its log has the details.", types.ErrorCodes.InternalError
            ) from None
        if answer is None:
            return None
        if not (request.wants_data or session.client_shows_answers):
            server.spawn(show(session, answer))
        return answer.as_json()


def _default_arguments(session: Session, command: str) -> list[dict[str, str]]:
    """Return the arguments of a command that came with none, as it does from Helix's list of commands."""
    if command != "fip.runFile":
        raise Refused(
            f"{command} needs a place in a file. Only fip.runFile runs without an argument.",
            types.ErrorCodes.InvalidParams,
        )
    edited_last = next(iter(session.documents), None)
    if edited_last is None:
        raise Refused("No Fi+ file is open in the editor.")
    return [{"uri": edited_last.uri}]


async def _execute(request: CommandRequest, params: types.ExecuteCommandParams) -> Answer | None:
    session, analysis, document, file = request.session, request.analysis, request.document, request.file
    plan = await session.query(
        file, partial(COMMANDS[params.command], request), lambda: document not in session.documents
    )
    if not isinstance(plan, Plan):
        return plan
    snapshot, revision = analysis.snapshot(file), analysis.revision(file)
    expressions = set(analysis.expressions(file))
    output = Output()
    on_trace = output.add_trace if request.wants_data else session.server.log_output
    key = params.command, plan.subject
    async with session.commands.running(document, key, plan.progress, params.work_done_token):
        with closing(AsyncExecutor(session.host, session.runner, session.changed, on_trace)) as executor:
            await executor.run(
                snapshot, plan.jobs, output.add_outcome, request.budget, shared=bool(request.budget)
            )
    if analysis.revision(file) == revision:  # The lenses get the values too.
        for job, outcome in zip(plan.jobs, output.outcomes, strict=True):
            is_final = not isinstance(outcome, Crashed | OutOfTime | Cancelled)
            if isinstance(job, Evaluate) and job.index in expressions and is_final:
                session.lens_evaluator.record(document, job.index, outcome)
    return answer_of(plan, output, as_data=request.wants_data)
