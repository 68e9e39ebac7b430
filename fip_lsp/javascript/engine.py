"""The Node.js engine's entry point. It builds a module, and asks a Node.js process for its values."""

from collections.abc import Sequence
from typing import Any

from fip_lsp.calculus import failures
from fip_lsp.calculus.terms import Place
from fip_lsp.compiler.definitions import Definition, Root
from fip_lsp.compiler.scopes import Trace
from fip_lsp.host.interface import Died, Supervisor, Worker
from fip_lsp.javascript.module import LIMITS, build_module
from fip_lsp.runtime.errors import EngineFailed, RunError
from fip_lsp.runtime.printing import Shown
from fip_lsp.text.limits import LimitExceeded

_POLL = 0.02  # Seconds. The supervisor can't stop this thread while it waits.


class NodeEngine:
    """Evaluates some items, which share their definitions as long as the process lasts."""

    def __init__(self, supervisor: Supervisor, node: str, items: Sequence[Root], trace: Trace) -> None:
        self._supervisor, self._node, self._trace = supervisor, node, trace
        self._items = {item.definition: item for item in items}
        self._process: Worker | None = None
        self._loaded: dict[Definition, int] = {}  # The number of each item in the process's module.
        self._places: list[Place] = []
        self._builds_all = True

    def show_value(self, definition: Definition, length: int, opens_folds: bool) -> Shown:
        """Do as the Python engine's `show_value`, but raise EngineFailed too."""
        try:
            if definition not in self._loaded:
                self._load(definition)
            answer = self._ask({"item": self._loaded[definition], "limit": length, "opensFolds": opens_folds})
        except BaseException:  # The process may be in mid-answer.
            self.close()
            raise
        if "cause" in answer:
            raise RunError(_cause(answer["cause"]), *self._places[answer["place"]])
        if "limit" in answer:
            raise LimitExceeded(answer["limit"], answer.get("maximum") or LIMITS[answer["limit"]].maximum)
        if "crash" in answer:
            raise EngineFailed(f"the Node.js engine failed: {answer['crash']:.300}")
        return Shown(answer["text"], answer["string"], answer["cut"])

    def close(self) -> None:
        process, self._process, self._loaded = self._process, None, {}
        if process:
            process.kill()

    def _load(self, wanted: Definition) -> None:
        """Start a process with all the items or, if one can't be built, with just the `wanted` one."""
        self.close()
        items = self._items if self._builds_all else {wanted: self._items[wanted]}
        try:
            self._process = self._supervisor.start_node(self._node)  # It loads while the module is built.
        except OSError as error:
            raise EngineFailed(f"Node.js could not be started: {error.strerror}") from None
        try:
            text, self._places = build_module(list(items.values()), {}, lambda _: "")
        except LimitExceeded:
            if len(items) == 1:
                raise
            self._builds_all = False
            self._load(wanted)
        else:
            self._process.send({"module": text})
            self._loaded = {definition: number for number, definition in enumerate(items)}

    def _ask(self, request: object) -> dict[str, Any]:
        assert self._process
        self._process.send(request)
        while True:
            match message := self._process.receive(_POLL):
                case Died("out of memory"):
                    raise LimitExceeded("memory")
                case Died():
                    raise EngineFailed(f"the Node.js process {message.description}")
                case {"trace": str(text)}:
                    self._trace(text)
                case dict():
                    return message


def _cause(cause: dict[str, Any]) -> failures.Cause:
    match cause["kind"]:
        case "DivisionByZero":
            return failures.DivisionByZero()
        case "UsesReferences":
            return failures.UsesReferences(cause["operator"])
        case "OutOfBounds":
            return failures.OutOfBounds(int(cause["index"], 16), cause["length"], cause["inString"])
        case "ErrorCalled":
            return failures.ErrorCalled(cause["message"])
    return failures.Undefined()
