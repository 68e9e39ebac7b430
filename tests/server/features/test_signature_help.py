import pytest
from lsprotocol import types

from tests.server.wire import Wire


async def test_signature_help_marks_the_parameter_by_offsets(vscode):
    buffer = vscode.open("-- Adds *both*.\nadd (𝑎 : Int) (b : Int) = 𝑎 + b;\nadd 1 $0")
    found = await vscode.text_document_signature_help_async(types.SignatureHelpParams(**buffer.at))
    [signature] = found.signatures
    assert signature.active_parameter == found.active_parameter
    start, end = signature.parameters[found.active_parameter].label
    assert signature.label.encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le") == "(b : Int)"
    assert signature.documentation.value == r"Adds \*both\*."


@pytest.mark.parametrize(("client", "encoding"), [("helix", "utf-16-le"), ("Neovim", "utf-8")])
def test_a_utf8_client_gets_labels_that_it_reads_rightly(client, encoding):
    offsets = {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}}
    capabilities = {"general": {"positionEncodings": ["utf-8"]}, "textDocument": {"signatureHelp": offsets}}

    def labels(name, definition):
        wire.open(uri := f"file:///{name}.fip", f"{definition};\ncafé 1 ")
        at = {"textDocument": {"uri": uri}, "position": {"line": 1, "character": 8}}
        [signature] = wire.request("textDocument/signatureHelp", at)["result"]["signatures"]
        return [parameter["label"] for parameter in signature["parameters"]]

    def units(text):
        return len(text.encode(encoding)) // len("a".encode(encoding))

    with Wire() as wire:
        wire.request("initialize", {"capabilities": capabilities, "clientInfo": {"name": client}})
        assert labels("a", "café (größe : Int) (b : Int) = b") == ["(größe : Int)", "(b : Int)"]
        repeated = labels("b", "café : Int -> Int -> Int = \\_ -> \\_ -> 1")
        assert repeated[1] == [units("café : Int -> "), units("café : Int -> Int")]
