"""What a client needs that, like Helix, has one status line, opens no documents and sends no arguments."""

from pathlib import Path

import pytest

from tests.server.wire import Wire, change

ONE, TWO = "file:///one.fip", "file:///two.fip"


@pytest.fixture
def helix():
    with Wire() as wire:
        wire.initialize(clientInfo={"name": "helix"})
        yield wire


def execute(wire, command, **more):
    return wire.request("workspace/executeCommand", {"command": command, **more})


def status(wire):
    return wire.told("window/showMessage")["params"]["message"]


def test_a_long_answer_starts_with_its_path(helix):
    helix.open(ONE, "(1 ,, true) : Int")
    answer = execute(helix, "fip.explain", arguments=[{"uri": ONE, "offset": 3}])["result"]
    path, _, start = status(helix).partition(" has the whole text: ")
    assert Path(path).read_text("utf-8") == answer["text"] + "\n"
    assert start.startswith(" ⏎ ".join(answer["text"].split("\n")[:2]))


def test_run_file_without_arguments_runs_the_file_edited_last(helix):
    assert "No Fi+ file is open" in execute(helix, "fip.runFile")["error"]["message"]
    helix.open(ONE, "1")
    helix.open(TWO, "2")
    assert execute(helix, "fip.runFile")["result"]["text"] == "2"
    helix.write(change(ONE, 2, "11"))
    assert execute(helix, "fip.runFile", arguments=[])["result"]["text"] == "11"


def test_a_refusal_is_shown(helix):
    helix.open(ONE, "1")
    assert execute(helix, "fip.steps")["error"]["message"] == status(helix)
