import pytest

from fip_lsp.host.gc_policy import FullCollections


@pytest.mark.parametrize(
    ("text", "blocks", "idle", "due"),
    [
        pytest.param(1_000, 120, True, False, id="a little growth"),
        pytest.param(1_000, 200, True, True, id="growth with no more text"),
        pytest.param(1_000, 200, False, False, id="the same while the user types"),
        pytest.param(1_000, 400, False, True, id="growth that can't wait"),
        pytest.param(9_000, 900, True, False, id="a large file was opened"),
        pytest.param(100, 100, True, True, id="a large file was closed"),
    ],
)
def test_when_a_full_collection_is_due(text, blocks, idle, due):
    heap = FullCollections()
    assert not heap.is_collection_due(1_000, 100, idle=True)
    assert heap.is_collection_due(text, blocks, idle) == due
