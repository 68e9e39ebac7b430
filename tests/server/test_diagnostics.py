import pytest
from lsprotocol import types

from tests.server.editor import until

CLASH = 'a = { x = 1 };\nb = { s = "😀é"; x = 2 };\nc = { t = "😀é" } , a , b;'


async def test_an_error_comes_and_goes(editor):
    buffer = editor.open("x = 1 , 2;")
    (found,) = await buffer.diagnostics()
    assert (found.code, found.severity, found.source) == (
        "not-disjoint",
        types.DiagnosticSeverity.Error,
        "fip",
    )
    buffer.change("x = 1 , true;")
    assert await buffer.diagnostics() == []


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
async def test_all_errors_come_at_once_in_the_clients_units(editor, end):
    lines = ["-- \f \u2028 \x85", 'x = "😀é" ++ one;', 'y = "\u2028𝒳" ++ two;']
    buffer = editor.open(end.join(lines))
    found = await buffer.diagnostics()
    assert [buffer.covered(each.range) for each in found] == ["one", "two"]
    column = {"utf-8": 16, "utf-16": 13, "utf-32": 12}[editor.encoding]
    assert found[0].range.start == types.Position(1, column)


async def test_hover_is_in_the_clients_units(editor):
    buffer = editor.open('name = "x";\r\n"😀é" ++ $0name')
    hover = await editor.text_document_hover_async(types.HoverParams(**buffer.at))
    assert buffer.covered(hover.range) == "name"
    assert "String" in hover.contents.value


async def test_related_information_points_at_both_origins(vscode):
    buffer = vscode.open(CLASH)
    (found,) = await buffer.diagnostics()
    places = [related.location for related in found.related_information]
    assert [(at.uri, at.range.start.line, buffer.covered(at.range)) for at in places] == [
        (buffer.uri, 0, "x"),
        (buffer.uri, 1, "x"),
    ]
    assert "\nhelp: " in found.message


async def test_related_information_is_in_the_message_for_a_client_without_it(emacs):
    (found,) = await emacs.open(CLASH).diagnostics()
    assert not found.related_information
    assert "\nmain.fip:1:7: " in found.message
    assert "\nmain.fip:2:17: " in found.message


async def test_a_uri_that_is_no_path_is_no_folder_to_name_files_from(emacs):
    emacs.open("a = { x = 1 };", name="origin.fip")
    (found,) = await emacs.open("open origin; a , { x = 2 }", uri="untitled:/new/draft.fip").diagnostics()
    assert "\norigin.fip:1:7: " in found.message
    assert "\ndraft.fip:1:20: " in found.message


async def test_a_hint_is_tagged_as_unnecessary(vscode):
    (found,) = await vscode.open("x = let unused = 1 in 2;").diagnostics()
    assert (found.severity, [*found.tags]) == (
        types.DiagnosticSeverity.Hint,
        [types.DiagnosticTag.Unnecessary],
    )


async def test_closing_clears_them(editor):
    buffer = editor.open("1 , 2")
    await buffer.diagnostics(["not-disjoint"])
    buffer.change("1 , 3")
    buffer.close()
    await editor.open("", "other.fip").diagnostics()
    assert not editor.published[buffer.uri].diagnostics


@pytest.mark.parametrize(
    "uri",
    [
        "untitled:Untitled-1",
        "file://",
        "file:///c%3A/My%20Files/caf%C3%A9.fip",
        "file:///C:/My Files/café.fip",
        "file://server/share/a.fip",
        "file://[/a.fip",
        "file:///a%00b.fip",
        "git:/a.fip?%7B%22ref%22%7D",
    ],
)
async def test_a_uri_comes_back_as_it_was_spelt(vscode, uri):
    (found,) = await vscode.open(CLASH, uri=uri).diagnostics()
    assert {related.location.uri for related in found.related_information} == {uri}


async def test_two_spellings_of_a_drive_are_one_file(vscode):
    vscode.open("x = 1;", uri="file:///C%3A/work/lib.fip")
    assert await vscode.open("open lib;\nx", uri="file:///c:/work/main.fip").diagnostics() == []


async def test_opening_another_spelling_takes_over(vscode):
    first = vscode.open("1 , 2", uri="file:///C:/a.fip")
    await first.diagnostics(["not-disjoint"])
    await vscode.open("1 , 2", uri="file:///c%3A/a.fip").diagnostics(["not-disjoint"])
    assert not vscode.published[first.uri].diagnostics


async def test_an_unnamed_buffer_outlives_another(neovim):
    first, second = neovim.open("1", uri="file://"), neovim.open("2", uri="file://")
    second.close()
    first.change("1 , 2")
    await first.diagnostics(["not-disjoint"])


# Libraries

MAIN = "open lib;\nx + 1"


async def is_clean(buffer, clean=True):
    async def matches():
        return clean == all(found.severity != 1 for found in await buffer.diagnostics())

    return await until(matches)


async def test_an_importer_follows_an_open_library_and_then_the_disk(editor):
    editor.write("lib.fip", "x = 1;")
    main = editor.open(MAIN)
    await is_clean(main)
    library = editor.open("x = true;", "lib.fip")
    await is_clean(main, False)
    library.change("x = 2;")
    await is_clean(main)
    library.change("y = 2;")
    await is_clean(main, False)
    library.close()
    await is_clean(main)


@pytest.mark.parametrize("told_by", ["watcher", "save", "nobody"])
async def test_an_importer_follows_the_disk(emacs, told_by):
    main = emacs.open(MAIN)
    await is_clean(main, False)
    for text in ("x = 1;", None):
        uri = emacs.write("lib.fip", text or "")
        if text is None:
            (emacs.folder / "lib.fip").unlink()
        if told_by == "watcher":
            event = types.FileEvent(
                uri, types.FileChangeType.Created if text else types.FileChangeType.Deleted
            )
            emacs.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
        elif told_by == "save":
            emacs.text_document_did_save(types.DidSaveTextDocumentParams(main.id))
        if told_by != "nobody":  # A request that waits for the check finds the diagnostics out already.
            await emacs.text_document_code_lens_async(types.CodeLensParams(main.id))
            assert bool(await main.diagnostics()) == (text is None)
        await is_clean(main, text is not None)


async def test_files_are_watched_where_the_client_can(vscode):
    assert await until(lambda: vscode.asked[types.CLIENT_REGISTER_CAPABILITY]) == 1


async def test_an_origin_in_a_library_keeps_its_file(vscode):
    uri = vscode.write("my café/lib.fip", "\n\na = { x = 1 };")
    (found,) = await vscode.open("open lib;\na , { x = 2 }", "my café/main.fip").diagnostics()
    origin = found.related_information[0].location
    assert (origin.uri, origin.range.start) == (uri, types.Position(2, 6))


async def test_an_untitled_buffer_imports_from_the_first_folder(vscode, tmp_path):
    vscode.write("lib.fip", "x = 1;")
    buffer = vscode.open(MAIN, uri="untitled:Untitled-1")
    await is_clean(buffer)
    home, away = (types.WorkspaceFolder(path.as_uri(), path.name) for path in (vscode.folder, tmp_path))
    for added, removed in ((away, home), (home, away)):
        event = types.WorkspaceFoldersChangeEvent([added], [removed])
        vscode.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))
        await is_clean(buffer, added is home)


async def test_hints_and_tokens_are_refreshed_when_an_import_changes(neovim):
    library, main = neovim.open("x = 1;", "lib.fip"), neovim.open(MAIN)
    await is_clean(main)
    neovim.asked.clear()
    library.change("x = true;")
    await until(lambda: neovim.asked[types.WORKSPACE_INLAY_HINT_REFRESH])
    await until(lambda: neovim.asked[types.WORKSPACE_SEMANTIC_TOKENS_REFRESH])
    assert not neovim.asked[types.WORKSPACE_CODE_LENS_REFRESH]


async def test_open_self_applies_at_once(editor):
    buffer = editor.open("t = trait [self : { a : Int }] => { b = a };", "main.cp")
    await is_clean(buffer, False)
    editor.configure({"openSelf": True})
    await is_clean(buffer)


async def test_an_overlapping_type_argument_points_at_the_function_s_declaration(vscode):
    library = vscode.open("\npick (X * Int) (x : X) = x , 1;", "lib.fip")
    (found,) = await vscode.open("open lib;\npick @Int").diagnostics(["not-disjoint"])
    origin = found.related_information[-1].location
    assert (origin.uri, origin.range.start.line) == (library.uri, 1)
