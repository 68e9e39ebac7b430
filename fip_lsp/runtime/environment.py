"""What compiled code needs from outside its own term."""

from collections.abc import Callable
from typing import NamedTuple

from fip_lsp.calculus.terms import Global, Place
from fip_lsp.runtime.representation import Thunk

Trace = Callable[[str], None]
"""Writes a message of the library's `trace`."""


class Environment(NamedTuple):
    definition: Callable[[Global], Thunk]  # Gives the value of a name.
    trace: Trace
    caller: Place | None  # For the library's code, the user's use of it, where its failures are reported.
