import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.commands import execute
from tests.server.editor import until
from tests.server.wire import Wire

URI = "file:///nowhere/main.fip"
LIBRARY = "{- 😀 -} ev = trait => { (Lit (n : Int)).eval = n };\nuser = trait [self : { x : Int }] => {};"


def run(editor, command):
    return execute(editor, command.command, *command.arguments)


async def test_the_lens_gives_the_grid_as_text_and_as_data(editor):
    uri = editor.write("lib.fip", LIBRARY)
    [lens] = await editor.open("open lib;\nnew ev , user").lenses()
    assert (lens.command.title, lens.command.command) == ("Composition", "fip.explain")
    answer = await run(editor, lens.command)
    grid = answer["composition"]
    assert "Lit  ev" in answer["text"] and (grid["title"], grid["methods"]) == ("new ev , user", ["eval"])
    [row], [need] = grid["rows"], grid["needs"]
    [provider] = row["cells"][0]["providers"]
    before = LIBRARY[: LIBRARY.index("eval")]
    column = len(before) + {"utf-8": 3, "utf-16": 1, "utf-32": 0}[editor.encoding]
    assert (provider["name"], provider["location"]["uri"]) == ("ev", uri)
    assert provider["location"]["range"]["start"] == {"line": 0, "character": column}
    assert (need["label"], need["status"], need["askedBy"][0]["name"]) == ("x", "missing", "user")


async def test_a_client_without_a_plugin_is_shown_the_text_of_the_action(neovim):
    buffer = neovim.open("t = trait => { x = $01 };")
    here, context = types.Range(buffer.cursor, buffer.cursor), types.CodeActionContext([])
    actions = await neovim.text_document_code_action_async(types.CodeActionParams(buffer.id, here, context))
    await run(neovim, next(each for each in actions if each.title == "Show the composition"))
    await until(
        lambda: neovim.shown_documents or any("Composition of t" in m.message for m in neovim.messages)
    )


async def test_a_lens_from_before_an_edit_finds_its_composition_or_is_refused(vscode):
    buffer = vscode.open("t = trait => { x = 1 };")
    [lens] = await buffer.lenses()
    buffer.change("n = 1;\nt = trait => { y = 1 };")
    assert (await run(vscode, lens.command))["composition"]["fields"][0]["label"] == "y"
    buffer.change("t = 1;")
    with pytest.raises(JsonRpcException, match="changed"):
        await run(vscode, lens.command)


@pytest.mark.parametrize(
    ("setting", "titles"), [({}, ["= 1", "Composition"]), ({"composition": False}, ["= 1"])]
)
def test_every_client_gets_the_lens_unless_it_is_turned_off(setting, titles):
    with Wire() as wire:
        wire.initialize(initializationOptions={"lenses": {"steps": False} | setting})
        wire.open(URI, "t = trait => { x = 1 };\n1")
        lenses = wire.request("textDocument/codeLens", {"textDocument": {"uri": URI}})["result"]
    assert [lens["command"]["title"] for lens in lenses] == titles
