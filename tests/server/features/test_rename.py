import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.editor import until


async def rename(editor, buffer, new):
    return await editor.text_document_rename_async(types.RenameParams(new_name=new, **buffer.at))


async def test_prepare(editor):
    buffer = editor.open('s = "😀"; wi$0dth = 1')
    target = await editor.text_document_prepare_rename_async(types.PrepareRenameParams(**buffer.at))
    assert (buffer.covered(target.range), target.placeholder) == ("width", "width")


async def test_edits_carry_versions_and_fit_the_files_as_they_now_are(vscode):
    vscode.write("lib.fip", "one = 1;")
    buffer = vscode.open('open lib; "😀" , on$0e')
    await buffer.diagnostics([])
    library = vscode.write("lib.fip", "\n\none = 1;")
    changes = (await rename(vscode, buffer, "unit")).document_changes
    assert [(each.text_document.uri, each.text_document.version) for each in changes] == [
        (library, None),
        (buffer.uri, buffer.version),
    ]
    assert changes[0].edits[0].range.start == types.Position(2, 0)
    assert buffer.edited(changes[1].edits) == 'open lib; "😀" , unit'


async def test_a_plain_client_gets_plain_changes(plain):
    buffer = plain.open("x$0 = 1; x")
    assert buffer.edited((await rename(plain, buffer, "y")).changes[buffer.uri]) == "y = 1; y"


async def test_a_refusal_gives_its_reason(editor):
    with pytest.raises(JsonRpcException, match="overlap on line 1"):
        await rename(editor, editor.open("{ x$0 = 1 } , { y = 2 }"), "y")


async def test_opens_follow_a_file_that_is_moved(vscode):
    editor = vscode
    old = editor.write("shapes.fip", "side = 2;")
    main = editor.open("open shapes; side")
    await main.shows(["= 2"])
    assert editor.offers.workspace.file_operations.will_rename.filters
    new = editor.folder / "lib" / "figures.fip"
    params = types.RenameFilesParams([types.FileRename(old, new.as_uri())])
    edit = await editor.workspace_will_rename_files_async(params)
    main.change(main.edited(edit.document_changes[0].edits))
    assert main.text == "open lib/figures; side"
    await main.diagnostics(["unknown-file"])
    new.parent.mkdir(exist_ok=True)
    (editor.folder / "shapes.fip").rename(new)
    editor.workspace_did_rename_files(params)
    await main.diagnostics([])


async def test_a_move_to_a_path_that_no_open_can_spell_gets_a_warning(vscode):
    old = vscode.write("shapes.fip", "side = 2;")
    await vscode.open("open shapes; side").diagnostics([])
    new = vscode.folder / "my-lib" / "shapes.fip"
    params = types.RenameFilesParams([types.FileRename(old, new.as_uri())])
    assert await vscode.workspace_will_rename_files_async(params) is None
    (shown,) = await until(lambda: vscode.messages)
    assert shown.type == types.MessageType.Warning
    assert shown.message.startswith("`my-lib/shapes.fip` is out of the reach of any `open`")
