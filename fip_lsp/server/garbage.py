"""When the cycle collector runs. Going through all that a large file keeps alive takes many frames."""

import asyncio
import gc
import sys

from fip_lsp.server.session import Session

LULL = 2.0  # Seconds without a message from the editor.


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


async def collect_when_littered(session: Session) -> None:
    """A full collection stops the world, so it waits until it is worth that, and if it can for a lull."""
    heap, protocol, documents = Heap(), session.client.protocol, session.documents
    while True:
        received = protocol.received
        await asyncio.sleep(LULL)
        if all(map(session.publisher.is_checked, documents)):
            text = sum(len(module.text) for module in documents.workspace.modules.values())
            if heap.is_littered(text, sys.getallocatedblocks(), lull=received == protocol.received):
                gc.collect()
                heap.reset(text, sys.getallocatedblocks())
