"""Starting and ending. Each test has a server of its own."""

import os
import signal
import subprocess
import sys

import pytest

from tests.processes import SLOW, wait_for, wait_until_gone
from tests.server.editor import PATIENCE
from tests.server.wire import Wire

URI = "untitled:a"
LENSES = ("textDocument/codeLens", {"textDocument": {"uri": URI}})
signals = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def get_busy(wire, **params):
    """Start an endless lens and an endless command, and return their processes."""
    wire.initialize(initializationOptions={"evaluation": {"budget": 600}}, **params)
    wire.open(URI, f"{SLOW}spin 99")
    wire.send("workspace/executeCommand", {"command": "fip.runFile", "arguments": [{"uri": URI}]})
    wait_for(lambda: len(wire.children()) == 2)
    return wire.children()


def test_requests_before_initialize_and_after_shutdown():
    with Wire() as wire:
        wire.open(URI, "1")
        wire.notify("$/other", {"method": "exit"})
        assert wire.request(*LENSES)["error"]["code"] == -32002
        assert wire.request("initialize", {"capabilities": 5})["error"]["code"] == -32602
        offered = wire.initialize()["capabilities"]
        assert (offered["textDocumentSync"]["change"], offered["positionEncoding"]) == (1, "utf-16")
        assert wire.request(*LENSES)["result"] is None
        assert wire.request("shutdown", {})["result"] is None
        assert wire.request(*LENSES)["error"]["code"] == -32600
        assert wire.seen == []
        wire.notify("exit")
        assert wire.process.wait(PATIENCE) == 0


def test_a_capability_that_cannot_be_read_counts_as_absent():
    odd = {"textDocument": {"hover": {"contentFormat": ["html"]}, "publishDiagnostics": []}, "window": []}
    with Wire() as wire:
        answer = wire.initialize(capabilities={**odd, "general": {"positionEncodings": ["utf-8"]}})
        assert answer["capabilities"]["positionEncoding"] == "utf-8"


def shut_down(wire):
    wire.request("shutdown")
    wire.notify("exit")


@pytest.mark.parametrize(
    ("end", "status"),
    [
        pytest.param(shut_down, 0, id="shutdown"),
        pytest.param(lambda wire: wire.notify("exit"), 1, id="exit alone"),
        pytest.param(lambda wire: wire.process.stdin.close(), 0, id="end of input"),
        pytest.param(lambda wire: wire.process.kill(), None, id="killed"),
        pytest.param(
            lambda wire: wire.process.send_signal(signal.SIGINT), None, id="interrupted", marks=signals
        ),
    ],
)
def test_a_busy_server_ends_and_leaves_no_process(end, status):
    with Wire() as wire:
        workers = get_busy(wire)
        end(wire)
        assert status in (wire.process.wait(PATIENCE), None)
        for worker in workers:
            wait_until_gone(worker)


@pytest.mark.parametrize(
    "end",
    [shut_down, pytest.param(lambda wire: wire.process.terminate(), marks=signals)],
    ids=["shutdown", "signal"],
)
def test_the_files_of_long_answers_go_with_the_server(end):
    with Wire() as wire:
        wire.initialize()
        wire.open(URI, "1; 2")
        wire.request("workspace/executeCommand", {"command": "fip.runFile", "arguments": [{"uri": URI}]})
        path = wire.told("window/showMessage")["params"]["message"].split(" has the whole text")[0]
        assert os.path.isfile(path)
        end(wire)
        wire.process.wait(PATIENCE)
        assert not os.path.exists(os.path.dirname(path))


def test_the_server_ends_with_the_editor_even_if_its_input_stays_open():
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with editor, Wire() as wire:
        workers = get_busy(wire, processId=editor.pid)
        editor.kill()
        editor.wait()
        wire.process.wait(PATIENCE)
        for worker in workers:
            wait_until_gone(worker)


@pytest.mark.parametrize(
    "end", [lambda wire: wire.process.stdin.close(), lambda wire: wire.notify("exit")], ids=["input", "exit"]
)
def test_a_server_that_is_stuck_ends_with_its_input_or_on_request(end):
    stuck = (
        "from fip_lsp.host.native import parent_watchdog; parent_watchdog.GRACE = 0.1\n"
        "from fip_lsp.server.features.table import FEATURES, Feature\n"
        "FEATURES.append(Feature('textDocument/documentLink', lambda *_: any(False for _ in iter(int, 1))))"
    )
    with Wire(stuck) as wire:
        wire.initialize()
        wire.open(URI, "")
        wire.send("textDocument/documentLink", LENSES[1])
        end(wire)
        assert wire.process.wait(PATIENCE) == 1


def test_an_editor_out_of_sight_is_not_taken_for_dead_and_a_killed_worker_is_replaced():
    with Wire() as wire:
        wire.initialize(processId=2**31 - 1)
        wire.open(URI, "1 + 1")
        assert wire.titles(URI) == ["= 2"]
        (worker,) = wire.children()
        worker.kill()
        wire.change(URI, 2, "2 + 2")
        assert wire.titles(URI) == ["= 4"]
        wire.change(URI, 3, f"{SLOW}spin 99;\n3 + 3")
        (worker,) = wire.children()
        wire.diagnostics(URI, 3)
        worker.kill()
        wait_for(lambda: wire.titles(URI)[0].startswith("out of time"))
        assert wire.titles(URI)[1] == "= 6"
