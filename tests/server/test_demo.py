import os
import subprocess
import sys

from tests.support import ROOT

DEMO = str(ROOT / "examples" / "demo_client.py")


def demo(*arguments):
    command = [sys.executable, DEMO, *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )


def test_the_demo_prints_what_an_editor_receives():
    run = demo()
    assert (run.returncode, run.stderr) == (0, "")
    assert "\n       = " in run.stdout
    assert run.stdout.count("== Hover on") >= 3
    assert "synthesized" in run.stdout.lower()
    assert "== Diagnostics of tour.fip ==\n       none" in run.stdout
    assert run.stdout.count("error[") == run.stdout.count("error[not-disjoint]") == 1


def test_a_missing_file_gets_one_line():
    run = demo("missing.fip")
    assert (run.returncode, run.stderr) == (2, "cannot read missing.fip: there is no such file\n")


def test_a_closed_pipe_gives_no_traceback():
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-u", DEMO], stdout=pipe, stderr=pipe) as run:
        run.stdout.close()
        assert run.stderr.read() == b""
