"""The benchmarks run and check their answers. Their timings are not on trial."""

import os

import pytest

from benchmarks import workloads
from benchmarks.__main__ import ROWS, main
from benchmarks.figures import Figure, p95, table, tables

posix = pytest.mark.skipif(os.name != "posix", reason="needs the load average and children's processor time")


@posix
def test_every_row_runs(capsys):
    assert main(["--tiny"]) == 0
    printed, progress = capsys.readouterr()
    assert progress.splitlines() == [f"Measuring {name}" for name in ROWS]
    assert "| Cold check, 100 lines |" in printed


@posix
def test_a_wrong_value_fails_the_run(capsys, monkeypatch):
    monkeypatch.setattr(workloads, "stored", lambda _: workloads.Program("1 + 1", "3"))
    assert main(["--tiny", "programs"]) == 1
    assert "expected '3', found '2'" in capsys.readouterr().err


def test_figures_stand_beside_their_targets_and_the_peer():
    figures = [Figure("a", 0.01, most=3, peer=100), Figure("b", 13, "times", 12), Figure("c", 80, "MB")]
    assert table(figures, u=0.005).splitlines()[2:] == [
        "| a | 2.0 U (10.0 ms) | 3 U | yes | 50 times faster |",
        "| b | 13.0 times | 12 times | **no** |  |",
        "| c | 80 MB |  |  |  |",
    ]


def test_headline_figures_come_first_in_a_table_of_their_own():
    minor, major = Figure("a", 1, "MB"), Figure("b", 2, "MB", headline=True)
    assert tables([minor, major], u=1).split("\n\n") == [table([major], u=1), table([minor], u=1)]


def test_p95_is_the_nearest_rank():
    assert (p95(range(100, 0, -1)), p95([7])) == (95, 7)
