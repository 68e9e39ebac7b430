import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.marks import needs_links
from tests.server.editor import start

pytestmark = needs_links


@pytest_asyncio.fixture(scope="module", loop_scope="session")
async def behind_a_link(tmp_path_factory):
    """An editor whose workspace folder is reached by a link."""
    project = tmp_path_factory.mktemp("link") / "project"
    project.symlink_to(tmp_path_factory.mktemp("real"))
    editor = await start("visual-studio-code", project)
    yield editor
    await editor.quit()


@pytest_asyncio.fixture(loop_scope="session")
async def editor(behind_a_link, monkeypatch, tmp_path):
    """It works in a new subfolder, where `two/lib.fip` is a link to `one/lib.fip`."""
    editor = behind_a_link
    monkeypatch.setattr(editor, "folder", editor.folder / tmp_path.name)
    editor.write("one/lib.fip", "width = 1;")
    editor.write("two/main.fip", "open lib; width")
    (editor.folder / "two/lib.fip").symlink_to("../one/lib.fip")
    yield editor
    await editor.reset()


async def renamed_uris(editor, buffer):
    edit = await editor.text_document_rename_async(types.RenameParams(new_name="breadth", **buffer.at))
    return [change.text_document.uri for change in edit.document_changes]


@pytest.mark.parametrize("name", ["one/lib.fip", "two/lib.fip"])
async def test_a_rename_reaches_an_unopened_importer_under_the_editors_paths(editor, name):
    editor.open("width = 1;", "one/lib.fip" if name == "two/lib.fip" else "two/lib.fip")
    library = editor.open("wid$0th = 1;", name)
    assert await renamed_uris(editor, library) == [library.uri, (editor.folder / "two/main.fip").as_uri()]


async def test_a_rename_reaches_the_importers_beside_an_opened_link_outside_the_editors_folders(editor):
    editor.write(".apart/main.fip", "open lib; width")
    (editor.folder / ".apart/lib.fip").symlink_to("../one/lib.fip")
    library = editor.open("wid$0th = 1;", ".apart/lib.fip")
    assert (editor.folder / ".apart/main.fip").as_uri() in await renamed_uris(editor, library)


async def test_an_unsaved_edit_reaches_an_importer_through_a_link(editor):
    main = editor.open("open lib; width + 1", "two/main.fip")
    library = editor.open("width = 1;", "one/lib.fip")
    await main.shows(["= 2"])
    library.change("width = 5;")
    await main.shows(["= 6"])
    library.change("width = true;")
    await main.diagnostics(["type-mismatch"])
    library.close()
    await main.shows(["= 2"])


async def test_each_name_of_a_file_gets_the_diagnostics_of_its_own_text(editor):
    target, link = (
        editor.open("wid$0th = 1 , 2;", "one/lib.fip"),
        editor.open("width = 1 , 2;", "two/lib.fip"),
    )
    main = editor.open("open lib; width", "two/main.fip")
    for buffer in target, link:
        (found,) = await buffer.diagnostics(["not-disjoint"])
        assert {related.location.uri for related in found.related_information} == {buffer.uri}
    link.change("width = 7;")
    await link.diagnostics([])
    await main.shows(["= 7"])
    await target.diagnostics(["not-disjoint"])
    with pytest.raises(JsonRpcException, match="another name"):
        await renamed_uris(editor, target)
    target.change("width = 8;")
    await main.shows(["= 8"])
    target.close()
    await main.shows(["= 7"])


async def test_a_link_that_is_led_elsewhere_is_followed(editor):
    editor.write("one/other.fip", "width = 2;")
    main = editor.open("open lib; width", "two/main.fip")
    await main.shows(["= 1"])
    for target, title in ("other", "= 2"), ("lib", "= 1"):
        (editor.folder / "two/lib.fip").unlink()
        (editor.folder / "two/lib.fip").symlink_to(f"../one/{target}.fip")
        editor.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([]))
        await main.shows([title])


async def test_an_unused_open_may_be_removed_only_while_no_importer_needs_it(editor):
    editor.write("one/base.fip", "width = 1;")
    library = editor.open("$0open base;", "one/lib.fip")
    await library.diagnostics(["unused-import"])

    async def titles():
        where = types.Range(library.cursor, library.cursor)
        params = types.CodeActionParams(library.id, where, types.CodeActionContext([], only=["quickfix"]))
        return [action.title for action in await editor.text_document_code_action_async(params)]

    assert await titles() == []
    main = editor.open("open lib; 1", "two/main.fip")
    assert await titles() == ["Remove this `open`"]
    main.change("open lib; width")
    assert await titles() == []
    main.change("open lib; 2")
    assert await titles() == ["Remove this `open`"]
    editor.write("two/new.fip", "open lib; width")
    assert await titles() == []


async def test_a_link_imports_from_its_own_folder_once_the_open_is_saved(editor):
    editor.write("two/base.fip", "unit = 2;")
    link = editor.open("width = 1;", "two/lib.fip")
    link.change("open base; unit")
    await link.diagnostics(["unknown-file"])
    editor.write("one/lib.fip", "open base; unit")
    editor.text_document_did_save(types.DidSaveTextDocumentParams(link.id))
    await link.shows(["= 2"])
