import pytest

from fip_lsp.server.garbage import Heap


@pytest.mark.parametrize(
    ("text", "blocks", "lull", "littered"),
    [
        pytest.param(1_000, 120, True, False, id="a little growth"),
        pytest.param(1_000, 200, True, True, id="growth with no more text"),
        pytest.param(1_000, 200, False, False, id="the same while the user types"),
        pytest.param(1_000, 400, False, True, id="growth that can't wait"),
        pytest.param(9_000, 900, True, False, id="a large file was opened"),
        pytest.param(100, 100, True, True, id="a large file was closed"),
    ],
)
def test_when_a_full_collection_is_due(text, blocks, lull, littered):
    heap = Heap()
    assert not heap.is_littered(1_000, 100, lull=True)
    assert heap.is_littered(text, blocks, lull) == littered
