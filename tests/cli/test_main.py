"""What takes a real process: its streams, signals and imports."""

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fip_lsp.cli import console
from fip_lsp.host.native.temporary_folder import TemporaryFolder
from tests.processes import FIP, SLOW, busy_worker_of, wait_until_gone

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def test_check_imports_only_what_it_needs(write):
    write("a.fip", "1")
    program = "import sys; from fip_lsp.cli.main import main; main(['check', 'a.fip']); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "fip_lsp.checking.items" in loaded
    assert not loaded & {"pygls", "lsprotocol", "prompt_toolkit", "subprocess", "fip_lsp.runtime.top_level"}
    assert not loaded & {"fip_lsp.messages.wording", "fip_lsp.parsing.recovery.repairer"}


@posix
def test_an_ascii_locale_loses_nothing():
    locale = os.environ | {
        "LC_ALL": "C",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONUTF8": "0",
        "PYTHONIOENCODING": "",
    }
    assert subprocess.check_output([*FIP, "run", "-"], input='"é"'.encode(), env=locale).decode() == '"é"\n'
    assert b"S-top" in subprocess.check_output([*FIP, "explain", "Int <: ⊤".encode()], env=locale)


def test_output_in_ascii_on_request(write):
    write("a.fip", '"é"; 1 / 0')
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = subprocess.run([*FIP, "run", "a.fip"], env=ascii_only, text=True, **PIPES)
    assert (result.returncode, result.stdout) == (1, '"\\xe9"\n')
    assert "  +- a.fip:1:" in result.stderr


@pytest.mark.parametrize("command", ["run", "core"])
def test_a_closed_pipe(write, command):
    write("a.fip", f'"{"x" * 200}";\n' * 1000)
    with subprocess.Popen([*FIP, command, "a.fip"], **PIPES) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
def test_a_pipe_in_place_of_a_file():
    assert subprocess.check_output([*FIP, "run", "/dev/stdin"], input=b"1 + 1") == b"2\n"


@posix
def test_ctrl_c_is_quiet_and_leaves_no_worker(write):
    write("a.fip", SLOW + "1; spin 99")

    def as_in_a_terminal():  # A shell starts its background jobs with Ctrl-C ignored.
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*FIP, "run", "a.fip"], preexec_fn=as_in_a_terminal, **PIPES) as process:
        try:
            worker = busy_worker_of(process.pid)
        finally:
            os.killpg(process.pid, signal.SIGINT)
        assert (*process.communicate(), process.returncode) == (b"1\n", b"", 130)
    wait_until_gone(worker)


def test_a_string_keeps_its_line_ends():
    program = rb'open std/debug; trace "c\nd" "a\r\nb\n"'
    done = subprocess.run([*FIP, "run", "--raw", "-"], input=program, **PIPES)
    assert (done.stdout, done.stderr) == (b"a\r\nb\n\n", b"c\nd\n")


def test_streams_that_would_translate_line_ends_do_not(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), newline="\r\n")  # As on Windows.
    monkeypatch.setattr(sys, "stdout", stream)
    console.prepare_streams()
    console.say("a\r\nb")
    assert stream.buffer.getvalue() == b"a\r\nb\n"


def test_a_saved_result_keeps_its_line_ends():
    folder = TemporaryFolder()
    assert Path(folder.save("value", "a\r\nb\n")).read_bytes() == b"a\r\nb\n"
    folder.remove()


@pytest.mark.parametrize("call", ["run --format json", "step --format json", "step --format latex"])
def test_output_for_programs_survives_any_code_page(fip, call):
    """PowerShell decodes a pipe as its console's code page."""
    status, out, _ = fip(*call.split(), "-", stdin='((λs:String. s) : String → String) "é"')
    assert status == 0 and out.isascii()
