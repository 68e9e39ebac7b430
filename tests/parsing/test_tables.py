import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fip_lsp.parsing import tables

posix = pytest.mark.skipif(sys.platform == "win32", reason="owners and modes are those of POSIX")
PROGRAM = (
    "import sys; from fip_lsp.parsing.items import parse_items;"
    "print(parse_items('x = 1')[0].node.name.text, 'lark' in sys.modules)"
)
ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FIP_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def builds(monkeypatch):
    """The grammars that were built. Each build gives different tables."""
    built = []
    monkeypatch.setattr(tables, "_build", lambda grammar: built.append(grammar) or {"rows": len(built)})
    return built


def start(cwd=ROOT):
    return subprocess.Popen([sys.executable, "-c", PROGRAM], cwd=cwd, stdout=subprocess.PIPE, text=True)


def test_two_cold_starts_at_once_leave_a_cache_that_spares_lark(folder):
    outputs = [process.communicate(timeout=120)[0] for process in [start(), start()]]
    assert "x True\n" in outputs and all(output.startswith("x ") for output in outputs)
    assert len(list(folder.iterdir())) == 1
    assert start().communicate(timeout=120)[0] == "x False\n"


def test_an_installed_grammar_is_found_beside_the_module(tmp_path, monkeypatch):
    shutil.copy(ROOT / "syntax" / "fip.lark", tmp_path)
    expected = tables.read_grammar()
    monkeypatch.setattr(tables, "_HERE", str(tmp_path))
    assert tables.read_grammar() == expected


def test_a_changed_grammar_is_built_again(folder, builds, monkeypatch):
    assert tables.load() == tables.load() == {"rows": 1}
    monkeypatch.setattr(tables, "read_grammar", lambda: b"another")
    assert tables.load() == {"rows": 2}


@pytest.mark.parametrize(
    "spoil",
    [lambda data: b"", lambda data: data[:-1], lambda data: data.replace(b":1", b":7"), lambda _: b"\xff"],
)
def test_a_corrupt_cache_is_replaced(folder, builds, spoil):
    tables.load()
    (file,) = folder.iterdir()
    file.write_bytes(spoil(file.read_bytes()))
    assert tables.load() == tables.load() == {"rows": 2}


@posix
@pytest.mark.parametrize("mode", [0o020, 0o002])
@pytest.mark.parametrize("place", ["file", "folder"])
def test_what_others_can_write_is_not_loaded(folder, builds, place, mode):
    tables.load()
    path = folder if place == "folder" else next(folder.iterdir())
    path.chmod(path.stat().st_mode | mode)
    assert tables.load() == {"rows": 2}


@posix
def test_what_another_user_owns_is_not_loaded(folder, builds, monkeypatch):
    tables.load()
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert tables.load() == {"rows": 2}


def test_a_cache_folder_that_cannot_be_made(folder, builds):
    folder.write_text("a file is in the way")
    assert [tables.load(), tables.load()] == [{"rows": 1}, {"rows": 2}]


@posix
def test_a_read_only_cache_folder(folder, builds):
    folder.mkdir(mode=0o500)
    assert tables.load() == {"rows": 1}


def test_a_failed_write_leaves_nothing_behind(folder, builds, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "replace", refuse)
    assert tables.load() == {"rows": 1}
    assert list(folder.iterdir()) == []
