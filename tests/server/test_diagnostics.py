async def test_an_error_comes_and_goes(editor):
    buffer = editor.open("x = 1 , 2;")
    await buffer.diagnostics(["not-disjoint"])
    buffer.change("x = 1 , true;")
    assert await buffer.diagnostics() == []
