"""Finds Node.js, and runs `javascript/support/serve.mjs` in it. Its messages are lines of JSON."""

import json
import os
import re
import subprocess
import sys
from typing import IO

from fip_lsp.host.interface import OLDEST_NODE, Died, NoNode
from fip_lsp.host.native import memory
from fip_lsp.host.native.child_process import NO_WINDOW, ChildProcess
from fip_lsp.host.package_data import JAVASCRIPT
from fip_lsp.text.tasks import never

_SECONDS_TO_START = 20


def find_node() -> str:
    """Return the program that `FIP_NODE` names, or else the first `node` on the PATH that is new enough."""
    name = "node.exe" if sys.platform == "win32" else "node"
    # Not `shutil.which`, which on Windows would run a program out of the current folder.
    on_path = [os.path.join(folder, name) for folder in os.get_exec_path() if os.path.isabs(folder)]
    chosen, too_old = os.environ.get("FIP_NODE"), None
    for program in [chosen] if chosen else filter(os.path.isfile, on_path):
        version = _major_version(program)
        if version and version >= OLDEST_NODE:
            return program
        too_old = too_old or version
    raise NoNode(chosen, too_old)


def _major_version(program: str) -> int | None:
    try:
        answer = subprocess.run(
            [program, "--version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS_TO_START,
            env=_environment(),
            creationflags=NO_WINDOW,
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.match(rb"v(\d+)\.", answer.stdout)
    return int(found[1]) if found else None


def _environment() -> dict[str, str]:
    """Return the environment for Node.js, without the user's options, which could override the caps.

    `ELECTRON_RUN_AS_NODE` makes VS Code's own program act as Node.js.
    """
    return {**os.environ, "ELECTRON_RUN_AS_NODE": "1", "NODE_OPTIONS": ""}


class NodeProcess(ChildProcess):
    """The Node.js engine as a worker. Interrupting it kills it."""

    def __init__(self, node: str, max_memory: int) -> None:
        self._ran_out_of_memory = False
        command = [node, os.path.join(JAVASCRIPT, "serve.mjs"), str(max_memory // 2**20)]
        with memory.without_ceiling():  # V8 reserves far more address space than it uses.
            super().__init__(command, never, _environment())

    def interrupt(self) -> None:
        self.kill()

    def encode(self, request: object) -> bytes:
        return json.dumps(request).encode() + b"\n"

    def read_message(self, pipe: IO[bytes]) -> object:
        line = pipe.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        return json.loads(line)

    def note_error(self, line: str) -> None:
        self._ran_out_of_memory |= "out of memory" in line
        super().note_error(line)

    def death(self, code: int) -> Died:
        death = super().death(code)
        return Died("out of memory") if self._ran_out_of_memory else death
