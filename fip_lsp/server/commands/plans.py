"""Decides which jobs each command runs, or refuses the command."""

import os
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.jobs.job import Evaluate, Job
from fip_lsp.host.interface import NoNode
from fip_lsp.ide.composition import places
from fip_lsp.ide.composition.text import grid_text
from fip_lsp.ide.facade import ItemSummary
from fip_lsp.ide.paper.queries import Core, ExplainAt, Steps
from fip_lsp.server.commands.answers import Answer
from fip_lsp.server.commands.arguments import CommandRequest
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.server.protocol.grids import grid_json
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task


class Plan(NamedTuple):
    """The jobs that a command runs, and how their progress and their answer are labelled."""

    title: str  # Of the answer.
    progress: str  # What the user sees while the jobs run.
    subject: object  # A second call of the command with an equal one replaces the first.
    jobs: Sequence[Job]
    language: Literal["fip", "text"] = "fip"  # Of the answer, if all goes well.
    about: Json | None = None  # The fields that say what the answer is about, for the format "json".


def _evaluate(request: CommandRequest) -> Task[Plan]:
    item = yield from _sound_item(
        request,
        ("expression", "definition"),
        "A type or an `open` has no value.",
        lambda item: item.kind == "expression" or item.has_data,
    )
    name, jobs = _name(request, item), [Evaluate(item.index, node=_node(request))]
    return Plan(f"Value of {name}", f"Evaluating {name}", item.id, jobs, about=_about(request, item.span))


def _run_file(request: CommandRequest) -> Task[Plan]:
    for found in (yield from request.analysis.diagnostics(request.file)):
        if found.severity == "error":
            raise Refused(f"The file has errors. {_place(request, found.span.start)}: {found.message}")
    node = _node(request)
    jobs = [Evaluate(index, node=node) for index in request.analysis.expressions(request.file)]
    if not jobs:
        raise Refused("The file has no expression to run, only definitions.")
    name = os.path.basename(request.file)
    return Plan(f"Values of {name}", f"Running {name}", None, jobs)


def _steps(request: CommandRequest) -> Task[Plan]:
    item = yield from _sound_item(
        request, ("expression",), "Only an expression has steps. Write its name as one."
    )
    kind = request.given.get("kind")
    if kind not in (None, "short"):
        raise Refused('The `kind` of steps can only be "short".', types.ErrorCodes.InvalidParams)
    title = f"Steps of {_name(request, item)}"
    job = Steps([item.index], short=None if kind else False, as_data=request.wants_data)
    return Plan(title, title, item.id, [job], "text", _about(request, item.span))


def _core(request: CommandRequest) -> Task[Plan]:
    item = yield from _sound_item(
        request, ("expression", "definition"), "A type or an `open` has no core term."
    )
    title = f"Core of {_name(request, item)}"
    return Plan(title, title, item.id, [Core([item.index])], about=_about(request, item.span))


def _composition(request: CommandRequest) -> Task[Answer]:
    """Answer with a grid, which takes no job."""
    analysis, grid = request.analysis, None
    if request.is_outdated:
        grid = yield from analysis.sole_composition(request.file, request.given.get("item") or 0)
    grid = grid or (
        yield from analysis.composition(request.file, request.target_offset(), nearest=request.takes_nearest)
    )
    if grid is None:
        raise Refused("There is no trait, merge of traits or `new` here.")
    data = grid_json(grid, request.location)
    return Answer(f"Composition of {grid.title}", grid_text(grid), "text", composition=data)


def _explain(request: CommandRequest) -> Task[Plan | Answer]:
    if request.given.get("kind") == places.KIND:
        return (yield from _composition(request))
    offset, kind = request.target_offset(), request.given.get("kind")
    offers = yield from request.analysis.explanations(request.file, offset, nearest=request.takes_nearest)
    offer = next((each for each in offers if each.kind == kind), None)
    if offers and not offer and (kind is None or request.takes_nearest):
        offer = offers[0]
    if not offer:
        raise Refused(f"There is nothing {'of that kind ' if offers else ''}to explain here.")
    title = f"Derivation at {_place(request, offer.offset)}"
    about = _about(request, offer.span) | {"kind": offer.kind, "kinds": [each.kind for each in offers]}
    return Plan(title, title, offer, [ExplainAt(offer.offset, offer.kind, request.wants_data)], "text", about)


def _apply_edit(request: CommandRequest) -> Task[None]:
    """Ask the editor to make an edit, which takes no job."""
    server, edit = request.session.server, request.workspace_edit({request.file: request.edits()})
    params = server.protocol.converter.structure({"edit": edit}, types.ApplyWorkspaceEditParams)
    server.spawn(server.ask(types.WORKSPACE_APPLY_EDIT, params))
    yield from ()


COMMANDS: dict[str, Callable[[CommandRequest], Task[Plan | Answer | None]]] = {
    "fip.evaluate": _evaluate,
    "fip.steps": _steps,
    "fip.core": _core,
    "fip.explain": _explain,
    "fip.runFile": _run_file,
    "fip.applyEdit": _apply_edit,
}


def _sound_item(
    request: CommandRequest,
    kinds: Sequence[str],
    otherwise: str,
    suits: Callable[[ItemSummary], bool] | None = None,
) -> Task[ItemSummary]:
    """Return the item to act on. The nearest is sought among those that `suits`, or else those of `kinds`."""
    item = yield from request.target_item(suits or (lambda item: item.kind in kinds))
    if item.kind not in kinds:
        raise Refused(otherwise)
    if not item.sound:
        subject = f"The code at {_place(request, item.span.start)}" if request.takes_nearest else "This"
        raise Refused(f"{subject} has an error, or uses something that has one.")
    return item


def _node(request: CommandRequest) -> str | None:
    """Return the Node.js to evaluate in, if the settings ask for that engine."""
    session = request.session
    try:
        return session.host.find_node() if session.settings.engine == "node" else None
    except NoNode as error:
        raise Refused(f"The setting `fip.evaluation.engine` is `node`, but {error}.") from None


def _about(request: CommandRequest, span: Span) -> Json:
    return {"range": request.range(span)}


def _place(request: CommandRequest, offset: int) -> str:
    return f"{os.path.basename(request.file)}:{request.lines.line_of(offset) + 1}"


def _name(request: CommandRequest, item: ItemSummary) -> str:
    return item.name or _place(request, item.span.start)
