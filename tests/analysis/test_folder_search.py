import os

import pytest

from fip_lsp.analysis import folder_search
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.text.tasks import finish
from tests.support import write_files


@pytest.fixture
def root(tmp_path):
    names = ["a.fip", "b.txt", "x/c.cp", "x/y/d.lib", ".git/e.fip", "node_modules/f.fip", "dir.fip/g.fip"]
    write_files(tmp_path, dict.fromkeys(names, "1;"))
    return tmp_path


def search(roots=(), beside=()):
    found = finish(folder_search.searching(NATIVE, [*map(str, roots)], [*map(str, beside)]))
    return [os.path.basename(file) for file in found.files], found.complete


def test_it_finds_each_source_once_the_nearest_first(root):
    assert search([root, root / "x" / "y", root / "gone"], [root / "x"]) == (
        ["c.cp", "a.fip", "d.lib", "g.fip"],
        True,
    )


def test_a_folder_beside_a_buffer_is_not_descended(root):
    assert search(beside=[root]) == (["a.fip"], True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no named pipes in folders")
def test_links_to_folders_and_pipes_are_passed_over(root):
    (root / "x" / "loop").symlink_to(root)
    os.mkfifo(root / "pipe.fip")
    assert search([root]) == (["a.fip", "g.fip", "c.cp", "d.lib"], True)


@pytest.mark.parametrize(("limit", "value"), [("MAX_FILES", 2), ("MAX_BYTES", 5), ("MAX_FOLDERS", 2)])
def test_it_stops_at_its_limits_and_says_so(root, monkeypatch, limit, value):
    monkeypatch.setattr(folder_search, limit, value)
    assert search([root]) == (["a.fip", "g.fip"], False)
