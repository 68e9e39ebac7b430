from lsprotocol import types


async def test_folding(vscode):
    buffer = vscode.open("-- a\n-- b\nr = {\n  x = 1;\n};")
    found = await vscode.text_document_folding_range_async(types.FoldingRangeParams(buffer.id))
    assert [(fold.start_line, fold.end_line, fold.kind) for fold in found] == [
        (0, 1, "comment"),
        (2, 4, None),
    ]


async def test_selection_answers_for_each_position(vscode):
    buffer = vscode.open("[1; 2 + $03];")
    params = types.SelectionRangeParams(buffer.id, [buffer.cursor, buffer.position(1)])
    three, one = await vscode.text_document_selection_range_async(params)
    assert [buffer.covered(each.range) for each in (three, three.parent, one)] == ["3", "2 + 3", "1"]
