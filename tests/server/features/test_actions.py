from lsprotocol import types

from tests.server.editor import until
from tests.server.wire import Wire


async def actions(editor, buffer, only=None, diagnostics=()):
    context = types.CodeActionContext(list(diagnostics), only)
    params = types.CodeActionParams(buffer.id, types.Range(buffer.cursor, buffer.cursor), context)
    return list(await editor.text_document_code_action_async(params))


def applied(buffer, action):
    edit = action.edit
    return buffer.edited(
        edit.document_changes[0].edits if edit.document_changes else edit.changes[buffer.uri]
    )


async def test_a_quick_fix_mends_its_diagnostic(editor):
    buffer = editor.open('{ x = "😀" } $0, { x = "" }')
    published = await buffer.diagnostics(["not-disjoint"])
    best = (await actions(editor, buffer, ["quickfix"]))[0]
    assert list(best.diagnostics) == published
    buffer.change(applied(buffer, best))
    assert await buffer.diagnostics() == []


async def test_the_diagnostics_that_the_client_names_are_fixed_too(vscode):
    buffer = vscode.open("length = 1; 1 $0+ lenght")
    assert await actions(vscode, buffer, ["quickfix"]) == []
    (fix,) = await actions(vscode, buffer, ["quickfix"], await buffer.diagnostics())
    assert (applied(buffer, fix), fix.is_preferred) == ("length = 1; 1 + length", True)


async def test_expectations_come_from_the_latest_value(vscode):
    buffer = vscode.open("1 $0+ 1;")
    (insert,) = await until(lambda: actions(vscode, buffer, ["refactor"]))
    assert applied(buffer, insert) == "1 + 1;  --> 2"
    buffer.change("1 + 2; --> $02")
    await buffer.diagnostics(["wrong-expectation"])
    assert applied(buffer, (await actions(vscode, buffer))[0]) == "1 + 2; --> 3"


async def test_an_explanation_is_a_command_that_runs(vscode):
    buffer = vscode.open("1 $0, true")
    command = next(action for action in await actions(vscode, buffer) if action.command == "fip.explain")
    (where,) = command.arguments
    assert where == {"uri": buffer.uri, "version": buffer.version, "offset": 2, "kind": where["kind"]}
    answer = await vscode.workspace_execute_command_async(
        types.ExecuteCommandParams(command.command, [where])
    )
    assert "Int * Bool" in answer["text"]


def test_a_client_without_literals_gets_each_fix_as_a_command():
    uri, at = "untitled:a", {"line": 0, "character": 2}
    place = {"start": at, "end": at}
    with Wire() as wire:
        wire.initialize(capabilities={"workspace": {"applyEdit": True}})
        wire.open(uri, "1 , 2")
        asked = {"textDocument": {"uri": uri}, "range": place, "context": {"diagnostics": []}}
        best = wire.request("textDocument/codeAction", asked)["result"][0]
        assert best.pop("title").startswith("Keep the left side")
        assert wire.request("workspace/executeCommand", best)["result"] is None
        (edit,) = wire.told("workspace/applyEdit")["params"]["edit"]["changes"][uri]
        assert (edit["range"]["start"], edit["newText"]) == (at, "+,")
        wire.change(uri, 2, "100 , 2")
        assert "has changed" in wire.request("workspace/executeCommand", best)["error"]["message"]


async def test_the_line_after_an_unused_open_is_not_offered_its_removal(vscode):
    vscode.open("x = 1;", "lib.fip")
    assert await actions(vscode, vscode.open("open lib;\n$01"), ["quickfix"]) == []


async def refactorings(buffer, selected, kind):
    start = buffer.text.index(selected)
    where = types.Range(buffer.position(start), buffer.position(start + len(selected)))
    params = types.CodeActionParams(buffer.id, where, types.CodeActionContext([], only=[kind]))
    found = await buffer.editor.text_document_code_action_async(params)
    return {action.title: applied(buffer, action) for action in found}


async def test_a_selection_can_be_extracted(editor):
    buffer = editor.open('f (n : Int) = "😀" ++ toString (n + 1);')
    assert await refactorings(buffer, "n + 1", "refactor.extract") == {
        "Extract to a `let`": 'f (n : Int) = let extracted = n + 1 in "😀" ++ toString extracted;',
        "Extract to a definition": (
            'extracted (n : Int) = n + 1;\n\nf (n : Int) = "😀" ++ toString (extracted n);'
        ),
    }


async def test_an_inlined_definition_stays_for_an_importer_that_has_just_begun_to_use_it(vscode):
    buffer, user = vscode.open("one = 1;\none + 1", "lib.fip"), vscode.open("open lib;\n2")
    assert await refactorings(buffer, "one", "refactor.inline") == {"Inline `one`": "1 + 1"}
    user.change("open lib;\none")
    assert await refactorings(buffer, "one", "refactor.inline") == {
        "Inline `one` in this file": "one = 1;\n1 + 1"
    }
