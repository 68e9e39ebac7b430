import asyncio
import os
import stat
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.uris import to_fs_path

from tests.processes import SLOW, workers_of
from tests.server.commands import execute, refusal
from tests.server.editor import start, until


def click(buffer, lens, **options):
    return execute(buffer.editor, lens.command.command, *lens.command.arguments, **options)


def processes(editor):
    return {child.pid for child in workers_of(editor._server.pid)}


async def test_a_short_value_is_answered_and_shown(editor):
    buffer = editor.open('greeting = "a" ++ "b";')
    answer = await click(buffer, (await buffer.lenses())[0])
    assert answer == {"title": "Value of greeting", "text": '"ab"', "language": "fip", "string": "ab"}
    assert [shown.message for shown in await until(lambda: editor.messages)] == ['"ab"']


LONG = f'"{"é" * 30_000}"'


async def test_a_long_value_opens_whole_from_a_private_file(neovim):
    buffer = neovim.open(LONG)
    assert (await click(buffer, (await buffer.lenses())[0]))["text"] == LONG
    (shown,) = await until(lambda: neovim.shown_documents)
    path = Path(to_fs_path(shown.uri))
    assert path.read_text("utf-8") == LONG + "\n"
    assert os.name == "nt" or stat.S_IMODE(path.parent.stat().st_mode) == 0o700
    assert neovim.messages == []


async def test_a_client_that_opens_no_documents_is_told_of_the_file_which_goes_with_the_server(tmp_path):
    editor = await start(types.ClientCapabilities(), tmp_path)
    await execute(editor, "fip.runFile", {"uri": editor.open(LONG).uri})
    (shown,) = await until(lambda: editor.messages)
    path = Path(shown.message.partition(" has the whole text")[0])
    assert path.exists()
    await editor.quit()
    assert not path.parent.exists()


async def test_a_client_may_show_the_answers_itself(tmp_path):
    editor = await start("neovim", tmp_path, {"showsResults": True, "lenses": {"steps": False}})
    buffer = editor.open("1 + 1")
    (lens,) = await buffer.lenses()
    assert (await click(buffer, lens))["text"] == "2"
    await editor.quit()
    assert editor.messages == editor.shown_documents == []


async def test_a_click_runs_without_the_budget_and_mends_the_lens(neovim):
    neovim.configure({"evaluation": {"budget": 0.001}})
    buffer = neovim.open(f"{SLOW}spin 22")  # It outlasts many of the worker's looks at the clock.
    await buffer.diagnostics(["evaluation-limit"])
    assert (await click(buffer, (await buffer.lenses())[0]))["text"] == "4194304"
    assert await buffer.titles() == ["= 4194304"]
    await buffer.diagnostics([])


@pytest.mark.parametrize("how", ["request", "progress", "own token", "closing", "clicking again"])
async def test_an_endless_click_leaves_the_server_free_and_can_be_cancelled(vscode, how):
    vscode.configure({"evaluation": {"budget": 0.01}})
    buffer = vscode.open(f"{SLOW}spin 99;\n1 + 1")
    await buffer.diagnostics(["evaluation-limit"])
    before, lens = processes(vscode), (await buffer.lenses())[0]
    if own := "mine" if how == "own token" else None:
        vscode.progress_reports[own] = []
    running = click(buffer, lens, key=f"endless {how}", token=own)
    await until(lambda: any(vscode.progress_reports.values()))
    ((token, reports),) = vscode.progress_reports.items()
    assert reports[0].cancellable
    (worker,) = processes(vscode) - before

    buffer.change(buffer.text.replace("1 + 1", "1 + 2"))
    await buffer.shows([lens.command.title, "= 3"])
    again = None
    if how == "request":
        vscode.protocol.notify(types.CANCEL_REQUEST, types.CancelParams(f"endless {how}"))
    elif how == "closing":
        buffer.close()
    elif how == "clicking again":
        again = click(buffer, lens)
    else:
        vscode.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    assert (await refusal(running)).code == -32800
    assert [report.kind for report in reports] == ["begin", "end"]
    assert worker not in processes(vscode)
    if again:
        buffer.close()
        assert (await refusal(again)).code == -32800


async def test_one_command_too_many_stops_the_oldest_but_a_repeated_one_only_itself(vscode):
    vscode.configure({"evaluation": {"budget": 0.01}})
    buffer = vscode.open(SLOW + "".join(f"spin {90 + n};\n" for n in range(5)))
    lenses = [lens for lens in await buffer.lenses() if lens.command.command == "fip.evaluate"]
    running = [click(buffer, lens) for lens in lenses[:4]]
    await until(lambda: sum(map(len, vscode.progress_reports.values())) == 4)
    running.append(click(buffer, lenses[3]))
    await refusal(running[3])
    await buffer.lenses()  # Whatever else was stopped has had its answer.
    assert not running[0].done()
    running.append(click(buffer, lenses[4]))
    await refusal(running[0])
    assert not running[1].done()
    buffer.close()
    await asyncio.gather(*running, return_exceptions=True)


async def test_a_stale_lens_finds_its_item_or_is_refused(neovim):
    buffer = neovim.open("a = 1;\nb = 2;\n")
    first, second = await buffer.lenses()
    buffer.change("a = 1;\nc = 3;\nb = 2;\n")
    assert (await click(buffer, second))["text"] == "2"
    buffer.change("z = 9;\nc = 3;\nb = 2;\n")
    assert "has changed" in (await refusal(click(buffer, first))).message


async def test_a_position_is_in_the_clients_units(editor):
    buffer = editor.open('"😀😀😀😀😀😀"; $07; 8')
    position = {"line": 0, "character": buffer.cursor.character}
    assert (await execute(editor, "fip.evaluate", {"uri": buffer.uri, "position": position}))["text"] == "7"


async def test_the_steps_of_a_program_are_short_and_the_full_ones_are_on_offer(vscode):
    buffer = vscode.open("double (n : Int) = n + n;\ndouble 2")
    lenses = {lens.command.title: lens for lens in await buffer.lenses()}
    short, full = [await click(buffer, lenses[title]) for title in ("Steps", "Full steps")]
    assert short["text"] == "  «double 2»\n↪ «2 + 2»  -- Step-papp\n↪ 4        -- Step-prim"
    assert "PApp-abs" in full["text"]
    assert await execute(vscode, "fip.steps", {"uri": buffer.uri, "offset": len(buffer.text) - 1}) == full


async def test_steps_and_core(vscode):
    buffer = vscode.open("x = 0;\n(1 , true) : Int")
    steps, core = await asyncio.gather(*[click(buffer, lens) for lens in (await buffer.lenses())[-2:]])
    assert (steps["title"], steps["language"], steps["string"]) == ("Steps of main.fip:2", "text", None)
    assert "Step-annov" in steps["text"]
    assert (core["title"], core["language"]) == ("Core of main.fip:2", "fip")
    assert "1 ,, true" in core["text"]


async def test_explain(vscode):
    buffer = vscode.open("1 , 2")
    place = {"uri": buffer.uri, "version": buffer.version, "offset": 2}
    assert "Int * Int" in (await execute(vscode, "fip.explain", place))["text"]
    assert (await refusal(execute(vscode, "fip.explain", {**place, "kind": "no such"}))).code == -32803
    buffer.change("1 , 3")
    assert "has changed" in (await refusal(execute(vscode, "fip.explain", place))).message


async def test_running_a_file_gives_every_outcome(vscode):
    buffer = vscode.open('x = 1;\nx + 1;\n1 / 0;\n"s"')
    assert await execute(vscode, "fip.runFile", {"uri": buffer.uri}) == {
        "title": "Values of main.fip",
        "text": '2\nrun-time error: division by zero\n"s"',
        "language": "text",
        "string": None,
    }


@pytest.mark.parametrize(
    ("source", "command", "given", "code", "words"),
    [
        ("1 , 2", "fip.evaluate", {"offset": 0}, -32803, "has an error"),
        ("1;\n1 , 2", "fip.runFile", {}, -32803, "main.fip:2"),
        ("1", "fip.applyEdit", {"edits": [[0, 2, ""]]}, -32602, "`edits`"),
        ("x = 1;", "fip.runFile", {}, -32803, "no expression"),
        ("1", "fip.steps", {"offset": 0, "kind": "brief"}, -32602, "can only be"),
        ("x = 1;", "fip.steps", {"offset": 0}, -32803, "Only an expression"),
        ("type T = Int;", "fip.evaluate", {"offset": 0}, -32803, "no value"),
        ("", "fip.core", {"offset": 99}, -32803, "no expression or definition"),
        ("", "fip.explain", {"offset": -5}, -32803, "nothing to explain"),
        ("1", "fip.evaluate", {"uri": "untitled:closed"}, -32803, "not open"),
        ("1", "fip.evaluate", {}, -32602, "`offset`"),
        ("1", "fip.evaluate", {"uri": None}, -32602, "`uri`"),
        ("1", "fip.evaluate", {"offset": 1.9}, -32602, "whole number"),
        ("1", "fip.evaluate", {"offset": True}, -32602, "whole number"),
        ("1", "fip.evaluate", {"position": [0, 0]}, -32602, "`position` to be an object"),
        ("1", "fip.evaluate", {"offset": 0, "nearest": 1}, -32602, "`nearest` to be true or false"),
        ("1", "fip.evaluate", {"position": {"line": "0"}}, -32602, "`character`"),
    ],
)
async def test_what_cannot_be_done_is_refused_with_the_reason(vscode, source, command, given, code, words):
    error = await refusal(execute(vscode, command, {"uri": vscode.open(source).uri, **given}))
    assert error.code == code
    assert words in error.message


async def test_the_commands_are_advertised(vscode):
    names = {"fip.evaluate", "fip.steps", "fip.core", "fip.explain", "fip.runFile", "fip.applyEdit"}
    assert set(vscode.offers.execute_command_provider.commands) == names


async def test_a_long_derivation_is_answered_whole_and_shown_folded(neovim):
    body = "(" * 12 + "n" + " : Int)" * 12
    buffer = neovim.open(f"x = (λn:Int. {body} ,, true) : (Int → Int) & (Int → Bool);")
    answer = await execute(neovim, "fip.explain", {"uri": buffer.uri, "offset": 0})
    assert answer["text"].count("[Typ-var]") == 2
    assert "⋯" not in answer["text"] and "see (" not in answer["text"]
    assert answer["folding"]["text"].count("[Typ-var]") == 1
    assert answer["folding"]["openLevels"] == 3
    (shown,) = await until(lambda: neovim.shown_documents)
    first, whole = Path(to_fs_path(shown.uri)).read_text("utf-8").split("\n\n-- In full:\n\n")
    assert "⋯" in first and "[Typ-var]" not in first
    assert whole == answer["folding"]["text"] + "\n"
