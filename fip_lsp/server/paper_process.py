"""A process that writes one trace, core term or derivation, and can be killed. It doesn't load pygls."""

import json
import os
import sys
import threading
from typing import Any, NoReturn

from fip_lsp.analysis.worker import memory, protocol
from fip_lsp.analysis.worker.snapshot import Snapshot
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.explain import BadJudgement, explain_at
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.text.limits import STACK_BYTES, TooComplex, on_deep_stack


def main(max_memory: int) -> NoReturn:
    """Read `[file, sources, open_self, action, where, kind]`, and answer `[status, text]`."""
    file, sources, open_self, *question = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_parent, daemon=True).start()
    memory.set_ceiling(max_memory + STACK_BYTES)
    try:
        answer = (
            "done",
            on_deep_stack(lambda: _text(Snapshot(file, sources, frozenset(), open_self), *question)),
        )
    except (BadJudgement, TooComplex) as error:
        answer = "refused", str(error)
    except (MemoryError, RecursionError):
        answer = "refused", "this is too large to show"
    except Exception as error:
        answer = "failed", repr(error)
    sys.stdout.buffer.write(protocol.line(answer))
    sys.stdout.buffer.flush()
    os._exit(0)  # An orderly exit would wait for the other thread's lock on stdin.


def _end_with_parent() -> NoReturn:
    sys.stdin.buffer.read()
    os._exit(0)


def _text(snapshot: Snapshot, action: str, where: int, kind: Any) -> str:
    """`where` is an offset for `explain`, and otherwise the index of an item."""
    workspace = Workspace(open_self=snapshot.open_self, disk=False)
    for source in snapshot.sources:
        workspace.set_text(*source)
    module = workspace.modules[snapshot.file]
    if action == "explain":
        return explain_at(module, where, kind).text
    return (steps_text if action == "steps" else core_text)(module, [module.items[where]])
