"""A cap on the processor time of a call."""

import threading
import time

from fip_lsp.host.interface import Stopped
from fip_lsp.host.native.interruption import Interrupter

__all__ = ["Stopped", "capped"]


def capped(work, seconds):
    """The result of `work`. Raises `Stopped` if it takes longer."""
    interrupter, done = Interrupter(), threading.Event()
    deadline = time.process_time() + seconds

    def watch():
        while not done.wait(0.05):
            interrupter.poll()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return interrupter.run(work, lambda: time.process_time() > deadline)
    finally:
        done.set()
