"""Executes commands. The jobs of each run in a worker of their own, with no time limit."""

from contextlib import closing
from functools import partial
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.jobs.job import Evaluate, Query
from fip_lsp.analysis.jobs.outcomes import Crashed, Listing, Outcome, OverLimit, Rejected, Value
from fip_lsp.ide.information.lenses import describe
from fip_lsp.messages.limits import word_limit
from fip_lsp.server.background.async_executor import AsyncExecutor
from fip_lsp.server.background.running_commands import Answer
from fip_lsp.server.commands.arguments import NOT_OPEN, CommandRequest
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
            answer = await _execute(CommandRequest(session, params.arguments), params)
        except Abandoned:
            raise Refused(NOT_OPEN) from None
        except Refused:
            raise
        except Exception:
            server.log_bug(params.command)
            raise Refused(
                "The server failed. Its log has the details.", types.ErrorCodes.InternalError
            ) from None
        if answer is None:
            return None
        server.spawn(session.commands.show(answer))
        return answer.as_json()


async def _execute(request: CommandRequest, params: types.ExecuteCommandParams) -> Answer | None:
    session, analysis, document, file = request.session, request.analysis, request.document, request.file
    plan = await session.query(
        file, partial(COMMANDS[params.command], request), lambda: document not in session.documents
    )
    if not isinstance(plan, Plan):
        return plan
    snapshot, revision = analysis.snapshot(file), analysis.revision(file)
    expressions = set(analysis.expressions(file))
    outcomes: list[Outcome] = []
    key = params.command, plan.subject
    async with session.commands.running(document, key, plan.progress, params.work_done_token):
        with closing(
            AsyncExecutor(session.host, session.runner, session.changed, session.server.log_output)
        ) as executor:
            await executor.run(snapshot, plan.jobs, outcomes.append)
    if analysis.revision(file) == revision:  # The lenses get the values too.
        for job, outcome in zip(plan.jobs, outcomes, strict=True):
            if isinstance(job, Evaluate) and job.index in expressions and not isinstance(outcome, Crashed):
                session.lens_evaluator.record(document, job.index, outcome)
    return _listing(plan, outcomes[0]) if isinstance(plan.jobs[0], Query) else _values(plan, outcomes)


def _values(plan: Plan, outcomes: list[Outcome]) -> Answer:
    values = [outcome for outcome in outcomes if isinstance(outcome, Value)]
    string = values[0].string if values and len(outcomes) == 1 else None
    return Answer(
        plan.title,
        "\n".join(map(describe, outcomes)),
        plan.language if values == outcomes else "text",
        string,
    )


def _listing(plan: Plan, outcome: Outcome) -> Answer:
    if isinstance(outcome, OverLimit):
        raise Refused(word_limit(outcome.limit))
    if isinstance(outcome, Rejected):
        raise Refused(outcome.message)
    if not isinstance(outcome, Listing):
        raise RuntimeError(f"the job failed: {outcome}")
    return Answer(plan.title, outcome.text, plan.language, folding=outcome.folding)
