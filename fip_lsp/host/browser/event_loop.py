"""An event loop that never blocks, so that its Web Worker can take messages between its runs."""

import asyncio
import math
import selectors
import time

_MAX_RUN = 0.002  # Seconds, after which the loop makes way for messages.


class SteppedLoop(asyncio.BaseEventLoop):
    """Runs for a short while in each `step`.

    Pyodide's own loop gives each callback a task of the browser's, and in Safari a timer of at least 4 ms.
    """

    def __init__(self) -> None:
        super().__init__()
        self._selector = _NoFiles()

    def step(self) -> float | None:
        """Run what is ready, for a while. Return the seconds until more is due, or None if nothing is."""
        self._selector.deadline = time.monotonic() + _MAX_RUN
        try:
            self.run_forever()
        except _Paused as paused:
            return paused.timeout
        return None

    def _process_events(self, events: object) -> None:
        """Do nothing, as there are no files."""

    def _write_to_self(self) -> None:
        """Do nothing, as no other thread could wake the loop."""


class _Paused(Exception):
    def __init__(self, timeout: float | None) -> None:
        self.timeout = timeout


class _NoFiles(selectors.SelectSelector):
    """Leaves the loop where it would wait, and once it has run past a deadline."""

    deadline = math.inf

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout != 0 or time.monotonic() > self.deadline:
            raise _Paused(timeout)
        return []
