"""An error in a library is printed once, however many of a command's files open it."""

import json
import subprocess
import sys

import pytest


@pytest.fixture
def fip(tmp_path):
    (tmp_path / "zlib.fip").write_text("x : Int = true;")
    for number in range(3):
        (tmp_path / f"page{number}.fip").write_text("open zlib; x")
    command = [sys.executable, "-m", "fip_lsp"]
    return lambda *words: subprocess.run([*command, *words], cwd=tmp_path, capture_output=True, text=True)


@pytest.mark.parametrize("command", ["check", "test"])
def test_the_error_itself_is_shown_if_its_file_is_among_them(fip, command):
    done = fip(command, ".")
    assert (done.returncode, done.stdout.count("error["), "[type-mismatch]" in done.stdout) == (1, 1, True)
    assert "3 more files" in done.stdout


def test_one_import_error_is_shown_otherwise(fip):
    done = fip("check", "page0.fip", "page1.fip")
    assert (done.returncode, done.stdout.count("error[import-error]")) == (1, 1)


def test_json_has_it_for_each_file(fip):
    lines = fip("check", "--format", "json", ".").stdout.splitlines()
    assert [len(json.loads(line)["diagnostics"]) for line in lines] == [1] * 4
