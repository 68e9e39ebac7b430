"""When the cycle collector runs. Going through all that a large file keeps alive takes many frames."""

import asyncio
import gc
import sys
from collections.abc import Callable

from fip_lsp.analysis.workspace import Workspace

LULL = 2.0  # Seconds without a change.


def collect_only_the_young() -> None:
    """Python's own collections then take a few milliseconds, whatever is open."""
    gc.freeze()
    gc.set_threshold(5_000, 1, 2**31 - 1)


class Heap:
    """Tells growth that more text explains from growth that is probably garbage."""

    def __init__(self) -> None:
        self._text = self._blocks = 0

    def is_littered(self, text: int, blocks: int, lull: bool) -> bool:
        """Given the characters that are loaded, and the blocks that are allocated."""
        if not self._blocks or text > 1.25 * self._text:
            self.reset(text, blocks)
        if lull:
            return text < 0.75 * self._text or blocks > 1.5 * self._blocks
        return blocks > 3 * self._blocks

    def reset(self, text: int, blocks: int) -> None:
        self._text, self._blocks = text, blocks


async def collect_when_littered(workspace: Workspace, is_checked: Callable[[], bool]) -> None:
    """A full collection stops the world, so it waits until it is worth that, and if it can for a lull."""
    heap = Heap()
    while True:
        revision = workspace.revision
        await asyncio.sleep(LULL)
        text = sum(len(module.text) for module in workspace.modules.values())
        if is_checked() and heap.is_littered(text, sys.getallocatedblocks(), revision == workspace.revision):
            gc.collect()
            heap.reset(text, sys.getallocatedblocks())
