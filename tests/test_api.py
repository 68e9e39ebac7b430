import dataclasses

import pytest

import fip_lsp
from fip_lsp import Position
from tests.processes import SLOW


def test_check():
    [error] = fip_lsp.check("\ufeffx = 1;\nx ,, 2")
    assert (error.code, error.severity, error.start) == ("not-disjoint", "error", Position(2, 3))
    assert fip_lsp.check("1 / 0") == ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        error.code = "other"


def test_evaluate():
    result = fip_lsp.evaluate("1 ,, true; 1 / 0; 2")
    assert result.values == ("1 ,, true", "2")
    assert [found.code for found in result.diagnostics] == ["runtime-error"]
    assert not result.ok


def test_a_program_with_errors_does_not_run():
    assert fip_lsp.evaluate("1; nope").values == ()


def test_timeout():
    [error] = fip_lsp.evaluate(SLOW + "spin 99", timeout=0.1).diagnostics
    assert error.code == "evaluation-limit"


def test_files_are_read_only_given_a_path(tmp_path, monkeypatch):
    (tmp_path / "lib.fip").write_text("x = 1;")
    monkeypatch.chdir(tmp_path)
    assert fip_lsp.evaluate("open lib; x", path=tmp_path / "main.fip") == fip_lsp.Evaluation(("1",), ())
    assert [found.code for found in fip_lsp.check("open lib; x")] == ["unknown-file"]


def test_wrong_calls():
    with pytest.raises(TypeError, match="not bytes"):
        fip_lsp.check(b"1")
    with pytest.raises(ValueError, match="timeout"):
        fip_lsp.evaluate("1", timeout=0)
    with pytest.raises(AttributeError):
        _ = fip_lsp.public_diagnostics
