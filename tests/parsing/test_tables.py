import shutil
import subprocess
import sys

import pytest

from fip_lsp.parsing import table_generator, tables
from tests.support import ROOT

PROGRAM = (
    "import sys; from fip_lsp.parsing.items import parse_items;"
    "print(parse_items('x = 1')[0].node.name.text, 'lark' in sys.modules)"
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Holds a grammar and its tables. Each time they are generated, `rows` is one higher."""
    counter = iter(range(1, 10))
    monkeypatch.setattr(table_generator, "generate", lambda grammar: (next(counter), [], {}))
    monkeypatch.setattr(tables, "GRAMMAR_FILE", tmp_path / "fip.lark")
    monkeypatch.setattr(tables, "TABLES_FILE", tmp_path / "tables.json")
    (tmp_path / "fip.lark").write_text("a grammar")
    return tmp_path


def load_twice():
    return [tables.load()["rows"], tables.load()["rows"]]


def test_two_cold_starts_at_once_leave_tables_that_spare_lark(tmp_path):
    for name in ("fip_lsp", "syntax"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("tables.json"))

    def start():
        return subprocess.Popen(
            [sys.executable, "-c", PROGRAM], cwd=tmp_path, stdout=subprocess.PIPE, text=True
        )

    outputs = [process.communicate(timeout=120)[0] for process in [start(), start()]]
    assert "x True\n" in outputs and all(output.startswith("x ") for output in outputs)
    assert start().communicate(timeout=120)[0] == "x False\n"
    generated = (tmp_path / "fip_lsp/parsing/tables.json").read_text()
    tables.store(tables.load(), tmp_path / "ours.json")
    assert generated == (tmp_path / "ours.json").read_text()


def test_a_changed_grammar_is_built_again(folder):
    assert load_twice() == [1, 1]
    (folder / "fip.lark").write_text("another")
    assert load_twice() == [2, 2]


@pytest.mark.parametrize("spoil", [lambda data: b"", lambda data: data[:-1], lambda _: b"\xff"])
def test_corrupt_tables_are_replaced(folder, spoil):
    tables.load()
    file = folder / "tables.json"
    file.write_bytes(spoil(file.read_bytes()))
    assert load_twice() == [2, 2]


def test_tables_that_cannot_be_stored_are_built_each_time(folder):
    (folder / "tables.json").mkdir()
    assert load_twice() == [1, 2]
