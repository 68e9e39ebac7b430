from lsprotocol import types


async def test_references_reach_unopened_files(editor):
    library = editor.write("lib.fip", "{- 😀 -} norm (p : { x : Int }) = p.x;")
    user = editor.write("user.fip", "open lib;\nnorm { x = 2 }")
    buffer = editor.open("open lib; {- 😀 -} norm { $0x = 1 }")

    async def find(declarations):
        context = types.ReferenceContext(declarations)
        return await editor.text_document_references_async(types.ReferenceParams(context, **buffer.at))

    found = await find(True)
    assert [location.uri for location in found] == [library, library, buffer.uri, user]
    assert buffer.covered(found[2].range) == "x"
    assert list(await find(False)) == [found[1]]


async def test_highlights_tell_the_declaration_from_its_uses(editor):
    buffer = editor.open('f (s : String) = "😀" ++ $0s; s = 1')
    found = await editor.text_document_document_highlight_async(types.DocumentHighlightParams(**buffer.at))
    kinds = types.DocumentHighlightKind
    assert [(buffer.covered(each.range), each.kind) for each in found] == [
        ("s", kinds.Write),
        ("s", kinds.Read),
    ]
