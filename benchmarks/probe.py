"""Checks or runs the program on standard input in a fresh process, and reports the cost less the start."""

import gc
import json
import sys
import time

import psutil

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host import gc_policy
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.diagnostics import without_hints


def measure(text: str, run: bool) -> dict[str, object]:
    workspace, process = Workspace(), psutil.Process()
    diagnostics(workspace.set_text("start.cp", "f (x : Int) = 1;"))  # Loads the parser and the messages.
    gc.freeze()
    gc.set_threshold(*gc_policy.BATCH)
    memory, start = process.memory_info().rss, time.perf_counter()
    module = workspace.set_text("program.cp", text)
    problems = [found.message for found in without_hints(diagnostics(module))]
    last, value = module.items[-1], None
    if run and (definition := Definitions(workspace).of(last)):
        value = show_value(definition, module.checked(last).type, 10**7).text
    seconds = time.perf_counter() - start
    gc.freeze()  # Spares the exit a collection.
    grown = process.memory_info().rss - memory
    return {"seconds": seconds, "bytes": grown, "problems": problems, "value": value}


if __name__ == "__main__":
    print(
        json.dumps(NATIVE.on_deep_stack(lambda: measure(sys.stdin.read(), sys.argv[1] == "run"), MAX_FRAMES))
    )
