from lsprotocol import types


async def test_signature_help_marks_the_parameter_by_offsets(vscode):
    buffer = vscode.open("-- Adds *both*.\nadd (𝑎 : Int) (b : Int) = 𝑎 + b;\nadd 1 $0")
    found = await vscode.text_document_signature_help_async(types.SignatureHelpParams(**buffer.at))
    [signature] = found.signatures
    assert signature.active_parameter == found.active_parameter
    start, end = signature.parameters[found.active_parameter].label
    assert signature.label.encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le") == "(b : Int)"
    assert signature.documentation.value == r"Adds \*both\*."
