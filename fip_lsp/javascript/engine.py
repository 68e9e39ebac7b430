"""The Node.js engine's entry point. It builds a module, and asks a Node.js process for its values."""

from collections.abc import Sequence
from typing import Any

from fip_lsp.calculus import failures
from fip_lsp.compiler.definitions import Definition, Root
from fip_lsp.compiler.scopes import Trace
from fip_lsp.host.interface import Died, Supervisor, Worker
from fip_lsp.javascript.module import LIMITS, Built, build_module
from fip_lsp.runtime.errors import EngineFailed, RunError
from fip_lsp.runtime.printing import Shown
from fip_lsp.text.limits import Limit, LimitExceeded

_POLL = 0.02  # Seconds. The supervisor can't stop this thread while it waits.


class NodeEngine:
    """Evaluates some items, which share their definitions as long as the process lasts."""

    def __init__(self, supervisor: Supervisor, node: str, items: Sequence[Root], trace: Trace) -> None:
        self._supervisor, self._node, self._trace = supervisor, node, trace
        self._items = items
        self._numbers = {item.definition: number for number, item in enumerate(items)}
        self._module: Built | None = None
        self._too_large: Limit | None = None  # Finding that out takes seconds, so it is done once.
        self._process: Worker | None = None

    def show_value(self, definition: Definition, length: int, opens_folds: bool) -> Shown:
        """Evaluate an item and write its value, as the Python engine does. It may raise EngineFailed too."""
        try:
            answer = self._ask(
                {"item": self._numbers[definition], "limit": length, "opensFolds": opens_folds}
            )
        except BaseException:  # The process may be in mid-answer.
            self.close()
            raise
        if "cause" in answer:
            assert self._module
            raise RunError(_cause(answer["cause"]), *self._module.places[answer["place"]])
        if "limit" in answer:
            raise LimitExceeded(answer["limit"], answer.get("maximum") or LIMITS[answer["limit"]].maximum)
        if "crash" in answer:
            raise EngineFailed(f"the Node.js engine failed: {answer['crash']:.300}")
        return Shown(answer["text"], answer["string"], answer["cut"])

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()

    def _start(self) -> Worker:
        if self._too_large:
            raise LimitExceeded(*self._too_large)
        try:
            self._process = self._supervisor.start_node(self._node)  # It loads while the module is built.
        except OSError as error:
            raise EngineFailed(f"Node.js could not be started: {error.strerror}") from None
        try:
            self._module = self._module or build_module(self._items, {}, lambda _: "")
        except LimitExceeded as error:
            self._too_large = error.limit
            raise
        self._process.send({"module": self._module.text})
        return self._process

    def _ask(self, request: object) -> dict[str, Any]:
        process = self._process or self._start()
        process.send(request)
        while True:
            match message := process.receive(_POLL):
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
        case "Undefined":
            return failures.Undefined()
    raise AssertionError(f"the Node.js engine gave the unknown cause {cause['kind']}")
