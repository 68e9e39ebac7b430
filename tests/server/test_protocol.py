"""Whatever arrives, the server answers what can be answered, shows no popup, and goes on."""

import re

import pytest

from tests.server.wire import Wire, change, frame

# Faults and probes for the tests to call on.
PRELUDE = """
import os, subprocess, sys
from fip_lsp.analysis.module import Module
from fip_lsp.server.features.table import FEATURES, Feature

def misbehave(request, params):
    yield
    return eval(request.document.text.removeprefix("--"))

FEATURES.append(Feature("textDocument/documentLink", misbehave))

def sabotaged(method, word):
    def call(module, argument):
        assert word not in (module.text if method is checking else argument.text), "planted"
        return method(module, argument)
    return call

checking = Module.checking
Module.checking, Module.edit = sabotaged(checking, "breakChecking"), sabotaged(Module.edit, "breakParsing")
"""
URI = "untitled:a"
DOCUMENT = {"textDocument": {"uri": URI}}


@pytest.fixture(scope="module")
def server():
    with Wire(PRELUDE) as wire:
        wire.initialize()
        yield wire


@pytest.fixture
def wire(server):
    yield server
    server.close(URI)
    server.open("untitled:alive", "1 + 1")
    assert server.titles("untitled:alive") == ["= 2"]
    server.close("untitled:alive")
    server.diagnostics("untitled:alive", None)
    assert "window/showMessage" not in [message.get("method") for message in server.seen]
    server.seen.clear()


def evaluate_in_handler(wire, code):
    wire.open(URI, f"--{code}")
    return wire.request("textDocument/documentLink", DOCUMENT)


def codes(diagnostics):
    return [found["code"] for found in diagnostics]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b'{"jsonrpc": "2.0", "id": 1, ', -32700),
        (b'{"jsonrpc": "2.0", "id": 1, "method": "\xff\xfe"}', -32700),
        (b"", -32700),
        (b"[" * 500_000, -32700),
        (b'[{"jsonrpc": "2.0", "id": 1, "method": "shutdown"}]', -32600),
        (b"42", -32600),
        (b"{}", -32600),
        (b'{"jsonrpc": "2.0", "id": [1], "method": "shutdown"}', -32600),
        (b'{"jsonrpc": "2.0", "id": null, "method": "shutdown"}', -32600),
    ],
    ids=range(9),
)
def test_what_is_no_request_gets_an_error_without_an_id(wire, body, code):
    wire.write(frame(body))
    assert wire.answer(None)["error"]["code"] == code


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ({"method": "textDocument/hover", "params": DOCUMENT}, -32602),
        ({"method": "textDocument/hover"}, -32602),
        ({"method": "textDocument/hover", "params": [1]}, -32602),
        (
            {
                "method": "textDocument/hover",
                "params": {**DOCUMENT, "position": {"line": -1, "character": 0}},
            },
            -32602,
        ),
        ({"method": "textDocument/codeLens", "params": {"textDocument": {"uri": None}}}, -32602),
        ({"method": "no/such", "params": {}}, -32601),
        ({"method": "no/such"}, -32601),
        ({"method": "$/custom"}, -32601),
        ({"method": "textDocument/moniker", "params": {}}, -32601),
        ({"method": 5}, -32600),
        ({}, -32600),
        ({"jsonrpc": "1.0", "method": "shutdown"}, -32600),
        ({"method": "textDocument/didClose", "params": DOCUMENT}, -32600),
        ({"method": "initialize", "params": {"processId": None, "capabilities": {}}}, -32600),
        ({"method": "workspace/executeCommand", "params": {"command": "no.such"}}, -32602),
        ({"method": "workspace/executeCommand", "params": {"command": "fip.evaluate"}}, -32602),
    ],
)
def test_a_bad_request_is_answered(wire, message, code):
    wire.write(frame({"id": "bad", **message}))
    assert wire.answer("bad")["error"]["code"] == code


@pytest.mark.parametrize(
    "message",
    [
        {"method": "no/such"},
        {"method": "$/custom", "params": {"a": 1}},
        {"method": "$/cancelRequest", "params": {"id": 987654}},
        {"method": "$/cancelRequest"},
        {"method": "textDocument/didOpen", "params": {}},
        {"method": "textDocument/didClose", "params": DOCUMENT},
        {"method": "window/workDoneProgress/cancel", "params": {"token": "unknown"}},
        {"id": "never-asked", "result": None},
        {"id": None, "error": "what"},
    ],
)
def test_a_bad_notification_or_response_gets_no_answer(wire, message):
    wire.write(frame(message))
    wire.request("no/such")
    assert [message for message in wire.seen if "id" in message] == []


@pytest.mark.parametrize(
    "header", ["content-length", "Content-Type: application/vscode-jsonrpc; charset=utf-8\r\nCONTENT-LENGTH "]
)
def test_headers_in_any_case_and_order(wire, header):
    wire.write(frame({"id": "h", "method": "no/such"}, header))
    assert wire.answer("h")["error"]["code"] == -32601


def test_a_length_that_is_too_short_loses_only_its_own_message(wire):
    wire.write(b'Content-Length: 5\r\n\r\n{"jsonrpc": "2.0", "id": 1, "method": "shutdown"}')
    assert wire.request("no/such")["error"]["code"] == -32601


@pytest.mark.parametrize("code", ["{1, 2}", "float('inf')", "object()"])
def test_an_answer_that_is_not_json_becomes_an_error(wire, code):
    assert evaluate_in_handler(wire, code)["error"]["code"] == -32603


@pytest.mark.parametrize(
    ("code", "logged"),
    [("1 / 0", "ZeroDivisionError"), ("(lambda f: f(f))(lambda f: f(f))", "RecursionError")],
)
def test_a_bug_in_a_feature_is_logged_and_answered_with_null(wire, code, logged):
    assert evaluate_in_handler(wire, code)["result"] is None
    assert logged in wire.told("window/logMessage")["params"]["message"]


@pytest.mark.parametrize("word", ["breakParsing", "breakChecking"])
def test_a_bug_in_the_analysis_is_a_diagnostic_until_the_next_edit(wire, word):
    wire.open(URI, f"{word} = 1;")
    assert codes(wire.diagnostics(URI)) == ["internal-error"]
    assert "planted" in wire.told("window/logMessage")["params"]["message"]
    wire.change(URI, 2, "1 + 2")
    assert wire.titles(URI) == ["= 3"]


def test_only_the_protocol_is_on_stdout(wire):
    evaluate_in_handler(wire, "print('noise', flush=True), os.write(1, b'noise'), os.system('echo noise')")
    assert b"noise" not in wire.output
    assert re.fullmatch(rb"(Content-Length: \d+\r\n\r\n\{[^\r]*\})+", wire.output)


def test_a_child_process_cannot_read_the_protocol(wire):
    child = "[sys.executable, '-c', 'import sys; print(len(sys.stdin.read()))']"
    assert evaluate_in_handler(wire, f"int(subprocess.check_output({child}))")["result"] == 0


def test_notifications_leave_nothing_behind(wire):
    wire.open(URI, "")
    for version in range(2, 50):
        wire.change(URI, version, f"x = {version};")
        wire.notify("$/setTrace", {"value": "off"})
    pending = evaluate_in_handler(wire, "len(request.session.server.protocol._request_futures)")
    assert pending["result"] == 1  # This request.


def test_an_unopened_file_is_not_read_from_the_disk(wire, tmp_path):
    (path := tmp_path / "a.fip").write_text("1 + 1")
    assert wire.request("textDocument/codeLens", {"textDocument": {"uri": path.as_uri()}})["result"] is None


def test_a_change_to_an_unopened_document_is_logged(wire):
    wire.change(URI, 2, "1")
    assert "not open" in wire.told("window/logMessage")["params"]["message"]


@pytest.mark.parametrize(
    ("text", "start", "end", "value"),
    [
        ("-- a\fb\u2028c\x85d\n23", (1, 0), (1, 0), "123"),
        ("-- a\r23", (1, 1), (1, 1), "213"),
        ("23\r\n+ 0", (0, 3), (0, 3), "231"),
        ("23", (0, 99), (0, 99), "231"),
        ("23", (7, 0), (9, 0), "231"),
        ("234", (0, 2), (0, 1), "214"),
        ('"😀ab"', (0, 3), (0, 4), '"😀1b"'),
    ],
)
def test_a_change_with_a_range_is_applied_though_none_was_asked_for(wire, text, start, end, value):
    start, end = ({"line": line, "character": column} for line, column in (start, end))
    wire.open(URI, text)
    wire.change(URI, 2, {"range": {"start": start, "end": end}, "text": "1"})
    assert wire.titles(URI) == [f"= {value}"]


def test_the_last_text_counts_even_if_its_version_goes_back(wire):
    wire.open(URI, "1", version=5)
    wire.diagnostics(URI, 5)
    wire.change(URI, 2, "1 , 2")
    assert codes(wire.diagnostics(URI, 2)) == ["not-disjoint"]


def test_a_lone_surrogate_counts_as_one_unit(wire):
    wire.open(URI, 'x = "\ud800" ++ nope;')
    assert [found["range"]["start"]["character"] for found in wire.diagnostics(URI)] == [11]


def test_a_position_past_the_end_is_clamped(wire):
    wire.open(URI, "x = 1;\n12")
    answer = wire.request(
        "textDocument/hover", {**DOCUMENT, "position": {"line": 2**31 - 1, "character": 99}}
    )
    assert "result" in answer
    assert "window/logMessage" not in [message.get("method") for message in wire.seen]


LONG = "".join(f"f{n} (x : Int) = {{ a = x + {n} }} , {{ b = toString x }};\n" for n in range(1500))


def test_a_newer_edit_overtakes_the_checking_of_an_older_one(wire):
    wire.open(URI, LONG)
    wire.write(b"".join(change(URI, version, f"x = {version};") for version in range(2, 30)))
    wire.diagnostics(URI, 29)
    assert 1 not in [message["params"].get("version") for message in wire.seen if "params" in message]


def test_a_request_does_not_wait_for_checking_that_it_does_not_need(wire):
    wire.open(URI, LONG)
    answer = wire.request("textDocument/hover", {**DOCUMENT, "position": {"line": 0, "character": 0}})
    assert "f0" in answer["result"]["contents"]["value"]
    assert [message for message in wire.seen if message.get("params", {}).get("uri") == URI] == []


def test_a_request_that_waits_can_be_cancelled(wire):
    wire.open(URI, LONG)
    key = wire.send("textDocument/semanticTokens/full", DOCUMENT)
    wire.notify("$/cancelRequest", {"id": key})
    assert wire.answer(key)["error"]["code"] == -32800


def test_a_request_that_waits_is_not_answered_from_a_later_text(wire):
    wire.open(URI, LONG)
    key = wire.send("textDocument/semanticTokens/full", DOCUMENT)
    wire.change(URI, 2, "1")
    assert wire.answer(key)["error"]["code"] == -32801
