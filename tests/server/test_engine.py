"""The setting `fip.evaluation.engine`. Only the Node.js engine has a limit on growing types."""

from lsprotocol import types

from tests.engines import GROWING
from tests.server.commands import execute, refusal
from tests.server.editor import start

SOURCE = GROWING + "\nnest 3 1;\nnest 100 1"
SETTINGS = {"showsResults": True, "evaluation": {"engine": "node"}}


async def test_clicks_and_run_file_use_node_and_lenses_do_not(tmp_path):
    editor = await start("neovim", tmp_path, SETTINGS)
    buffer = editor.open(SOURCE)
    assert {"= 3", "= 100"} <= {lens.command.title for lens in await buffer.lenses()}
    first, second = (await execute(editor, "fip.runFile", {"uri": buffer.uri}))["text"].splitlines()
    clicked = await execute(editor, "fip.evaluate", {"uri": buffer.uri, "offset": len(SOURCE) - 1})
    assert (first, "ever larger types" in second, clicked["text"]) == ("3", True, second)
    await editor.quit()


async def test_without_node_the_command_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("FIP_NODE", str(tmp_path / "missing"))
    editor = await start(types.ClientCapabilities(), tmp_path, SETTINGS)
    error = await refusal(execute(editor, "fip.runFile", {"uri": editor.open("1").uri}))
    assert "fip.evaluation.engine" in error.message and "nodejs.org" in error.message
    await editor.quit()
