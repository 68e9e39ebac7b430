from lsprotocol import types

OPTIONS = types.FormattingOptions(tab_size=8, insert_spaces=False)


async def edits_for(editor, buffer):
    return await editor.text_document_formatting_async(types.DocumentFormattingParams(buffer.id, OPTIONS))


async def test_a_document_is_formatted_by_edits_that_touch_no_word(editor):
    buffer = editor.open('r={\r\nx="😀é"++y};\r\nbroken  =  *;\r\nr.x;--> 1')
    edits = await edits_for(editor, buffer)
    wanted = 'r = {\r\n  x = "😀é" ++ y;\r\n};\r\nbroken  =  *;\r\nr.x;  --> 1\r\n'
    assert buffer.edited(edits) == wanted
    assert {buffer.covered(edit.range).strip("\r\n ;") for edit in edits} == {""}
    buffer.change(wanted)
    assert list(await edits_for(editor, buffer)) == []


async def test_a_range_is_widened_to_its_items(vscode):
    buffer = vscode.open("a=1;\nb=$02+3;\nc=4;\n")
    params = types.DocumentRangeFormattingParams(
        buffer.id, types.Range(buffer.cursor, buffer.position(8)), OPTIONS
    )
    assert (
        buffer.edited(await vscode.text_document_range_formatting_async(params)) == "a=1;\nb = 2 + 3;\nc=4;\n"
    )
