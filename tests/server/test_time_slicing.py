"""Long requests let others through, and what they keep stays true. Here every step ends a slice."""

import pytest
from lsprotocol import types

from tests.processes import SLOW
from tests.server.wire import Wire, change, frame

URI = "file:///nowhere/chain.fip"
CHAIN = "x0 = 0;\n" + "".join(f"x{n + 1} = x{n};\n" for n in range(300))
NO_TIME = """
from fip_lsp.server.background import task_runner
from fip_lsp.server.features import dispatch
dispatch.FIRST_SLICE = dispatch.BULK_FIRST_SLICE = task_runner.SLICE = -1
task_runner.PRIORITY_SLICE = task_runner.HEAD_START = -1

from fip_lsp.server.protocol.jsonrpc import JsonRpcProtocol
held = []
def deliver(self, body):
    held.append(body)
    if b"$/hold" not in (held[0] or b"") or b"$/release" in (body or b""):
        bodies, held[:] = held[:], []
        self._loop.call_soon_threadsafe(lambda: [*map(self.inbox.put_nowait, bodies)])
JsonRpcProtocol.deliver = deliver
"""
FIRST_LENSES_NEVER_END = """
from fip_lsp.server.features import dispatch, lenses
dispatch.BURST_GAP = 0
def code_lenses(request, params, usual=lenses.code_lenses):
    if request.document.version == 1:
        request.session.server.protocol.notify("$/started")
        while True:
            yield
    return (yield from usual(request, params))
lenses.code_lenses = code_lenses
"""


@pytest.fixture(scope="module")
def wire():
    with Wire(NO_TIME) as wire:
        wire.initialize()
        yield wire


def hover(key, line):
    params = {"textDocument": {"uri": URI}, "position": {"line": line, "character": 0}}
    return frame({"id": key, "method": "textDocument/hover", "params": params})


def together(*messages):
    """Frame messages so that they reach the inbox at once, however late the reading thread runs."""
    return frame({"method": "$/hold"}) + b"".join(messages) + frame({"method": "$/release"})


def answer(wire):
    return wire.wait(lambda message: "method" not in message)


def test_a_hover_that_needs_the_whole_file_holds_up_no_other(wire):
    wire.open(URI, CHAIN)
    wire.diagnostics(URI)
    wire.write(
        together(change(URI, 2, CHAIN.replace("0;", "true;", 1)), hover("last", 300), hover("first", 0))
    )
    first, last = answer(wire), answer(wire)
    assert (first["id"], last["id"]) == ("first", "last")
    assert "x300 : Bool" in str(last["result"])


def test_a_newer_edit_ends_it(wire):
    wire.open(URI, CHAIN, version=3)
    wire.write(together(hover("last", 300), change(URI, 4, "x0 = 1;")))
    assert answer(wire)["error"]["code"] == types.LSPErrorCodes.ContentModified
    assert wire.diagnostics(URI, 4) == []


@pytest.mark.parametrize("before", ["\n\n", '"😀"; ', "a = {\n b = 1 }; "])
async def test_what_is_kept_of_an_item_moves_with_it(editor, before):
    async def outline(buffer):
        symbols = await editor.text_document_document_symbol_async(types.DocumentSymbolParams(buffer.id))
        return symbols, await editor.text_document_folding_range_async(types.FoldingRangeParams(buffer.id))

    text = "r = {\n  line = 1;\n  y = 2\n};\ns = [\n1;\n2];"
    buffer = editor.open("z = 0; " + text)
    await outline(buffer)
    buffer.change(before + "z = 0; " + text)
    moved = await outline(buffer)
    buffer.change("")
    assert [len(part) for part in await outline(buffer)] == [0, 0]
    buffer.change(before + "z = 0; " + text)
    assert moved == await outline(buffer)
    assert all(moved)


def interrupt_lenses(wire, *messages):
    wire.initialize(capabilities={"workspace": {"codeLens": {"refreshSupport": True}}})
    wire.open(URI, CHAIN)
    wire.diagnostics(URI)
    asking = {"id": 0, "method": "textDocument/codeLens", "params": {"textDocument": {"uri": URI}}}
    wire.write(together(frame(asking), *messages))


def test_lenses_outlast_edits_and_are_for_the_last_text():
    with Wire(NO_TIME) as wire:
        interrupt_lenses(wire, change(URI, 2, "a = 1;\nb = 2;"))
        lenses = wire.answer(0)["result"]
    assert [lens["command"]["arguments"][0]["version"] for lens in lenses] == [2, 2]


def test_interrupted_lenses_do_no_work_until_the_burst_of_edits_ends():
    with Wire(NO_TIME + "dispatch.BURST_GAP = 10**6") as wire:
        interrupt_lenses(wire, change(URI, 2, "a = 2;"))
        for version in range(3, 20):
            wire.diagnostics(URI, version - 1)
            wire.write(change(URI, version, f"a = {version};"))
        wire.diagnostics(URI, version)
        wire.write(hover("later", 0))
        assert answer(wire)["id"] == "later"


def test_interrupted_lenses_have_the_new_values_for_a_client_without_refresh():
    with Wire(FIRST_LENSES_NEVER_END) as wire:
        wire.initialize()
        wire.open(URI, "1 + 1")
        key = wire.send("textDocument/codeLens", {"textDocument": {"uri": URI}})
        wire.told("$/started")
        wire.change(URI, 2, f"{SLOW}spin 17")
        lenses = wire.answer(key)["result"]
    assert lenses[0]["command"]["title"] == "= 131072"


def test_lenses_do_not_outlast_their_document():
    closing = {"method": "textDocument/didClose", "params": {"textDocument": {"uri": URI}}}
    with Wire(NO_TIME) as wire:
        interrupt_lenses(wire, change(URI, 2, "a = 1;"), frame(closing))
        assert wire.answer(0)["error"]["code"] == types.LSPErrorCodes.ContentModified


def test_many_diagnostics_arrive_whole_and_in_order(wire):
    wire.open(URI, "1 + true;\n" * 450, version=5)
    assert [found["range"]["start"]["line"] for found in wire.diagnostics(URI, 5)] == list(range(450))
