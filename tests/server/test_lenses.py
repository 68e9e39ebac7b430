from lsprotocol import types

from tests.processes import SLOW
from tests.server.editor import until

REFRESH = types.WORKSPACE_CODE_LENS_REFRESH


async def test_a_value_follows_edits(editor):
    buffer = editor.open('x = 1;\n{- é😀 -} x , true;\nf (n : Int) = n;\n"😀"')
    await buffer.shows(["Evaluate", "= 1 ,, true", '= "😀"'])
    lens = (await buffer.lenses())[1]
    assert buffer.span(lens.range).start == buffer.text.index("x , true")
    buffer.change(buffer.text.replace("x = 1", "x = 2"))
    await buffer.shows(["Evaluate", "= 2 ,, true", '= "😀"'])


async def test_a_client_without_refresh_gets_the_values_with_its_first_answer(neovim):
    buffer = neovim.open("1 + 1")
    assert await buffer.titles() == ["= 2"]
    buffer.change("2 + 2")
    assert await buffer.titles() == ["= 4"]
    assert not neovim.asked[REFRESH]


async def test_a_client_without_refresh_hears_in_its_first_answer_that_a_few_items_ran_out_of_time(neovim):
    neovim.configure({"evaluation": {"budget": 0.8}})
    *slow, quick = await neovim.open(f"{SLOW}spin 98;\nspin 99;\n1 + 1").titles()
    assert ([title[:11] for title in slow], quick) == (["out of time"] * 2, "= 2")


async def test_a_client_without_refresh_gets_the_values_of_a_library_as_it_is_on_disk(neovim):
    neovim.write("lib.fip", "x = 1;")
    buffer = neovim.open("open lib;\nx")
    assert await buffer.titles() == ["= 1"]
    (neovim.folder / "lib.fip").write_text("x = 20;")
    assert await buffer.titles() == ["= 20"]


async def test_a_client_with_refresh_keeps_the_old_value_and_is_told_of_the_new(vscode):
    vscode.configure({"evaluation": {"budget": 600}})
    buffer = vscode.open(f"{SLOW}spin 2")
    await buffer.shows(["= 4"])
    buffer.change(f"{SLOW}spin 99")
    assert await buffer.titles() == ["= 4"]
    vscode.asked[REFRESH] = 0
    buffer.change(f"{SLOW}spin 3")
    await until(lambda: vscode.asked[REFRESH])
    await buffer.shows(["= 8"])


async def test_only_items_free_of_errors_are_evaluated(neovim):
    buffer = neovim.open("bad = 1 , 2;\nbad;\n1 + 1;\n1 +")
    assert await buffer.titles() == ["= 2"]


async def test_a_value_follows_a_library(editor):
    library, buffer = editor.open("x = 1;", "lib.fip"), editor.open("open lib;\nx + 1")
    await buffer.shows(["= 2"])
    library.change("x = 10;")
    await buffer.shows(["= 11"])


async def test_a_run_time_error_is_in_the_lens_and_at_its_source(vscode):
    buffer = vscode.open("half (n : Int) = 2 / n;\nhalf 0;\nhalf (1 - 1)")
    await buffer.shows(["run-time error: division by zero"] * 2)
    (found,) = await buffer.diagnostics(["runtime-error"])
    assert found.range.start.line == 0


async def test_a_run_time_error_moves_with_an_edit_elsewhere_and_goes_with_its_cause(neovim):
    buffer = neovim.open("y = 1;\nhalf (n : Int) = 2 / n;\nhalf 0")
    await buffer.diagnostics(["runtime-error"])
    for old, new, lines in (("y = 1", "y =\n\n2", [3]), ("2 / n", "2 * n", [])):
        buffer.change(buffer.text.replace(old, new))
        await buffer.diagnostics()
        first = next(each for each in neovim.history if each.version == buffer.version)
        assert [found.range.start.line for found in first.diagnostics] == lines


async def test_a_wrong_expectation_is_a_warning(editor):
    buffer = editor.open("1 , true; --> true ,, 1\n1 + 1; --> 3\n")
    (found,) = await buffer.diagnostics(["wrong-expectation"])
    assert (found.severity, buffer.covered(found.range)) == (types.DiagnosticSeverity.Warning, "--> 3")
    buffer.change(buffer.text.replace("--> 3", "--> 2"))
    await buffer.shows(["= 1 ,, true", "= 2"])
    assert await buffer.diagnostics() == []


async def test_an_item_that_runs_out_of_time_says_so(editor):
    editor.configure({"evaluation": {"budget": 0.1}})
    buffer = editor.open(f"{SLOW}spin 99;\n1 + 1")
    await buffer.shows(["out of time after 0.1 s (click to run it without a limit)", "= 2"])
    (found,) = await buffer.diagnostics(["evaluation-limit"])
    assert found.severity == types.DiagnosticSeverity.Warning


async def test_a_slow_item_holds_up_neither_its_file_nor_another(editor):
    editor.configure({"evaluation": {"budget": 600}})
    buffer = editor.open(f"{SLOW}spin 99;\nspin 17;\n1 + 1")
    await buffer.shows(["evaluating…", "= 131072", "= 2"])
    await editor.open(f"{SLOW}spin 17", "other.fip").shows(["= 131072"])


async def test_a_larger_budget_gives_an_item_another_try(vscode):
    vscode.configure({"evaluation": {"budget": 0.001}})
    buffer = vscode.open(f"{SLOW}spin 22")  # It outlasts many of the worker's looks at the clock.
    await buffer.diagnostics(["evaluation-limit"])
    vscode.configure({"evaluation": {"budget": 60}})
    await buffer.shows(["= 4194304"])
    await buffer.diagnostics([])


async def test_an_endless_value_is_cut(neovim):
    ones = "ones : Ones = fold @Ones { head = 1; tail = ones };"
    buffer = neovim.open(f"interface Ones {{ head : Int; tail : Ones }};\n{ones}\nones")
    title = (await buffer.titles())[-1]
    assert title.startswith("= ")
    assert len(title) <= 120


async def test_a_setting_hides_steps_and_core(vscode):
    buffer = vscode.open("1")
    await buffer.shows(["= 1"])
    assert [lens.command.title for lens in await buffer.lenses()] == ["= 1", "Steps", "Core"]
    vscode.asked[REFRESH] = 0
    vscode.configure({"lenses": {"steps": False}})
    await until(lambda: vscode.asked[REFRESH])
    assert [lens.command.title for lens in await buffer.lenses()] == ["= 1"]


async def test_a_string_is_not_drawn_as_an_icon(vscode):
    await vscode.open('"$(trash)"').shows(['= "$\u200b(trash)"'])


async def test_trace_writes_to_the_log(editor):
    await editor.open('open std/debug;\ntrace "here" 1').shows(["= 1"])
    assert [entry.message for entry in editor.log_messages if entry.type == types.MessageType.Log] == ["here"]
