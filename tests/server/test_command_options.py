"""The options of the commands that serve a client which draws the answers, and follows the cursor."""

import pytest

from tests.processes import SLOW
from tests.server.commands import execute, refusal


def ask(editor, command, source, **options):
    buffer = editor.open(source)
    place = {"uri": buffer.uri}
    if "$0" in source:
        place["position"] = {"line": buffer.cursor.line, "character": buffer.cursor.character}
    return execute(editor, f"fip.{command}", {**place, "format": "json", **options})


def code_of(answer, source):
    start, end = answer["range"]["start"], answer["range"]["end"]
    return source.replace("$0", "").split("\n")[start["line"]][start["character"] : end["character"]]


async def test_a_run_gives_its_traces_and_outcomes_in_order_and_shows_nothing(neovim):
    answer = await ask(neovim, "runFile", 'open std/debug;\n1;\ntrace "here" 2;\n1 / 0')
    assert answer["output"] == [
        {"kind": "value", "text": "1"},
        {"kind": "trace", "text": "here"},
        {"kind": "value", "text": "2"},
        {"kind": "failure", "text": "run-time error: division by zero"},
    ]
    assert (answer["text"], answer["finished"]) == ("", True)
    assert neovim.shown_documents == neovim.messages == []


async def test_a_flood_of_traces_is_cut(vscode):
    loop = f'f (n : Int) : Int = if n == 0 then 7 else trace "{"x" * 9_999}" (f (n - 1));'
    *traces, last, value = (await ask(vscode, "runFile", f"open std/debug;\n{loop} f 200"))["output"]
    assert (len(traces), last["text"], value["text"]) == (100, "(the later traces are left out)", "7")


async def test_a_budget_is_shared_and_leaves_the_lenses_alone(vscode):
    vscode.configure({"evaluation": {"budget": 0.05}})
    buffer = vscode.open(f"{SLOW}spin 99;\n1 + 1")
    await buffer.diagnostics(["evaluation-limit"])
    titles = await buffer.titles()
    answer = await execute(vscode, "fip.runFile", {"uri": buffer.uri, "format": "json", "budget": 0.2})
    assert [each["text"] for each in answer["output"]] == ["out of time after 0.2 s", "not run to its end"]
    assert answer["finished"] is False
    assert (await buffer.titles())[0] == titles[0]


async def test_a_listing_keeps_to_its_budget(vscode):
    answer = await ask(vscode, "steps", f"{SLOW}$0spin 99", budget=0.001)
    assert (answer["text"], answer["finished"]) == ("out of time after 0.001 s", False)
    assert "trace" not in answer


async def test_steps_have_their_redexes_apart_from_the_programs_own_marks(vscode):
    answer = await ask(vscode, "steps", '$0"«" ++ "a" ++ "»"', kind="short")
    assert answer["trace"] == {
        "start": ["", '"«" ++ "a"', ' ++ "»"'],
        "steps": [
            {"rules": ["Step-prim"], "term": ["", '"«a" ++ "»"']},
            {"rules": ["Step-prim"], "term": ['"«a»"']},
        ],
    }


async def test_full_steps_have_redexes_too_and_say_why_they_stop(vscode):
    trace = (await ask(vscode, "steps", "$01 + 1 / 0"))["trace"]
    assert "division by zero" in trace["stopped"]
    trace = (await ask(vscode, "steps", "$0(1 , true) : Int"))["trace"]
    assert trace["start"] == ["", "(1 ,, true) : Int"]


async def test_a_derivation_is_a_table_with_each_subderivation_once(vscode):
    answer = await ask(vscode, "explain", "$0(1 + 2) + (1 + 2)", kind="item")
    root, *others = answer["derivation"]
    assert root["holds"] and root["judgement"].endswith("⇒ Int")
    assert len(root["premises"]) == 2 and len(set(root["premises"])) == 1
    assert len({node["judgement"] for node in others}) == len(others)
    assert answer["text"] == "" and "folding" not in answer


@pytest.mark.parametrize(
    ("source", "kind", "chosen", "kinds", "code"),
    [
        ("1 + $02", None, "type", ["type", "item"], "2"),
        ("1 + $02", "item", "item", ["type", "item"], "1 + 2"),
        ("1 + $02", "disjoint", "type", ["type", "item"], "2"),
        ("-- $0Note\ntype T = Int;\n1 + 2", None, "item", ["item"], "1 + 2"),
        ("x = [$0true];", "item", "item", ["type", "item"], "x = [true]"),
        ('-- $0Note\n("a" : Int) + 1', None, "subtype", ["subtype", "item"], '"a"'),
    ],
)
async def test_the_nearest_derivation_and_its_alternatives(vscode, source, kind, chosen, kinds, code):
    answer = await ask(vscode, "explain", source, nearest=True, kind=kind)
    assert (answer["kind"], answer["kinds"], code_of(answer, source)) == (chosen, kinds, code)
    assert answer["derivation"][0]["holds"] == (chosen != "subtype")


@pytest.mark.parametrize(
    ("command", "source", "code"),
    [
        ("evaluate", "1;\n$0f (n : Int) = n;\nf 2;\n3", "f 2"),
        ("evaluate", "$0x = 1;\n2", "x = 1"),
        ("steps", "$0x = 1;\n2", "2"),
        ("steps", "1;\n2;\n$0x = 1;", "2"),
        ("steps", "1;$0\n2;", "1"),
        ("core", "$0type T = Int;\nf (n : T) = n;", "f (n : T) = n"),
    ],
)
async def test_the_nearest_item_is_the_next_that_suits_or_else_the_last(vscode, command, source, code):
    assert code_of(await ask(vscode, command, source, nearest=True), source) == code


async def test_the_nearest_composition(vscode):
    source = "a = trait => { x = 1 };\nb = trait => { y = 1 };\n$01"
    answer = await ask(vscode, "explain", source, kind="composition", nearest=True)
    assert answer["composition"]["title"] == "b"


@pytest.mark.parametrize(
    ("source", "options", "code", "words"),
    [
        ("1;\n$01 , 2", {"nearest": True}, -32803, "main.fip:2 has an error"),
        ("$0x = 1;", {"nearest": True}, -32803, "Only an expression"),
        ("$0", {"nearest": True}, -32803, "no expression"),
        ("$01", {"nearest": 1}, -32602, "`nearest`"),
        ("$01", {"format": "latex"}, -32602, "`format`"),
        ("$01", {"budget": 0}, -32602, "`budget`"),
        ("$01", {"budget": "1"}, -32602, "`budget`"),
    ],
)
async def test_refusals(vscode, source, options, code, words):
    error = await refusal(ask(vscode, "steps", source, **options))
    assert error.code == code
    assert words in error.message
