from lsprotocol import types

from tests.server.editor import until


async def test_inlay_hints_follow_the_settings(neovim):
    buffer = neovim.open("é = ((\\x -> x) : Bool -> Top) true;")
    params = types.InlayHintParams(
        buffer.id, types.Range(buffer.position(0), buffer.position(len(buffer.text)))
    )

    async def hints_are(expected):
        hints = await neovim.text_document_inlay_hint_async(params)
        return [(hint.position, hint.label) for hint in hints] == expected

    parameter = (buffer.position(8), ": Bool")
    assert await hints_are([(buffer.position(1), ": Top"), parameter])
    neovim.configure({"inlayHints": {"definitionTypes": False}})
    await until(lambda: hints_are([parameter]))
