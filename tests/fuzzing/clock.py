"""A cap on the processor time of a call."""

import gc
import threading
import time

from fip_lsp.host.interface import Stopped
from fip_lsp.host.native.interruption import Interrupter

__all__ = ["Stopped", "capped"]


def capped(work, seconds):
    """The result of `work`. Raises `Stopped` if it takes longer.

    The collector is off meanwhile. Its pauses would count, and Python swallows an exception in a finalizer.
    """
    interrupter, done = Interrupter(), threading.Event()
    deadline = time.process_time() + seconds

    def watch():
        while not done.wait(0.05):
            interrupter.poll()

    threading.Thread(target=watch, daemon=True).start()
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return interrupter.run(work, lambda: time.process_time() > deadline)
    finally:
        done.set()
        if was_collecting:
            gc.enable()
