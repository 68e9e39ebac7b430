"""The plugin and the real server, in real Neovim."""

import re

import pytest

from tests.editors.neovim import BIN
from tests.processes import wait_for
from tests.support import ROOT

SLOW = "slow (n : Int) : Int = if n < 2 then 1 else slow (n - 1) + slow (n - 2);\n"
MARKED_SIGNATURE = """
local client = vim.lsp.get_clients({ bufnr = 0 })[1]
local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
local help = client:request_sync('textDocument/signatureHelp', params, 60000, 0).result
local triggers = client.server_capabilities.signatureHelpProvider.triggerCharacters
local lines, at = vim.lsp.util.convert_signature_help_to_markdown_lines(help, 'fip', triggers)
return lines[2]:sub(1, at[2]) .. '«' .. lines[2]:sub(at[2] + 1, at[4]) .. '»' .. lines[2]:sub(at[4] + 1)
"""
NO_SERVER = "vim.lsp.config('fip', { cmd = { 'no-such-fip', 'lsp' } })"


def test_a_disjointness_error_appears_and_a_quick_fix_removes_it(neovim):
    editor = neovim()
    editor.edit("{ é = 1 } $0, { é = 2 };")
    assert wait_for(editor.errors) == ["not-disjoint"]
    editor.choose("keep.*right", "lua vim.lsp.buf.code_action()")
    wait_for(editor.errors, lambda codes: codes == [])
    editor.shows_lens("= { é = 2 }")


def test_hover_and_completion_on_the_default_keys(neovim):
    editor = neovim()
    editor.attached("box = { width = 3; height = 4 };\nbo$0x;")
    editor.keys("K")
    editor.shows_window("width : Int")
    editor.keys("obox.<C-x><C-o>")
    items = wait_for(lambda: editor.nvim.funcs.complete_info()["items"])
    assert sorted(item["word"] for item in items) == ["height", "width"]


def test_a_lens_follows_edits_and_shows_its_value_when_run(neovim):
    editor = neovim()
    editor.edit("n = 2$00;\nn + 22;")
    editor.shows_lens("= 42")
    editor.keys("a0")
    assert "= 42" not in editor.shows_lens("= 222")
    editor.keys("<Esc>j")
    editor.choose("= 222", "Fip lens")
    assert wait_for(editor.notes) == ["222"]
    editor.shows_lens("= 222")


def test_a_lens_follows_an_edit_to_an_imported_file(neovim):
    editor = neovim()
    editor.edit("n = 1;", "numbers.fip")
    numbers = editor.nvim.current.buffer
    editor.edit("open numbers;\nn + 1;")
    editor.shows_lens("= 2")
    numbers[:] = ["n = 8;"]
    editor.shows_lens("= 9")


def test_a_lens_follows_an_import_after_its_own_file_was_edited(neovim):
    editor = neovim()
    editor.edit("n = 1;", "numbers.fip")
    numbers = editor.nvim.current.buffer
    editor.edit("open numbers;\nn + 1;")
    editor.shows_lens("= 2")
    editor.nvim.current.buffer[1] = "n + 2;"
    editor.shows_lens("= 3")
    numbers[:] = ["n = 8;"]
    editor.shows_lens("= 10")


@pytest.mark.parametrize("plugin", [True, False])
def test_a_slow_value_arrives_after_an_edit(neovim, plugin):
    budget = "vim.lsp.config('fip', { settings = { fip = { evaluation = { budget = 60 } } } })\n"
    editor = neovim(budget + ("" if plugin else documented("vim.lsp.enable")), plugin)
    editor.edit(SLOW + "slow 1;")
    editor.shows_lens("= 1")
    editor.keys("Gccslow 30;<Esc>")
    editor.shows_lens("= 1346269")


@pytest.mark.parametrize("scope", ["", ", { bufnr = 0 }"])
def test_lenses_that_are_turned_off_stay_off(neovim, scope):
    editor = neovim()
    if not editor.nvim.funcs.has("nvim-0.12"):
        pytest.skip("vim.lsp.codelens.enable came with Neovim 0.12")
    editor.edit("1 + 1;")
    editor.shows_lens("= 2")
    editor.lua(f"vim.lsp.codelens.enable(false{scope})")
    editor.nvim.current.buffer[:] = ["1 + true;"]
    wait_for(editor.errors)
    editor.command("Fip restart")
    editor.nvim.current.buffer[:] = ["1 , 2;"]
    wait_for(editor.errors, lambda codes: codes == ["not-disjoint"])
    assert not editor.lua("return vim.lsp.codelens.is_enabled({ bufnr = 0 })")
    if not scope:
        editor.attached("2 + 2;", "other.fip")
        assert not editor.lua("return vim.lsp.codelens.is_enabled({ bufnr = 0 })")


def test_inlay_hints_that_are_turned_off_stay_off(neovim):
    editor = neovim()
    buffers = []

    def hints_once_checked():
        """Whether each buffer has hints. By the time of its diagnostics, the plugin has seen it attach."""
        for buffer in buffers:
            wait_for(lambda buffer=buffer: editor.lua("return vim.diagnostic.get(...)", buffer))
        return [editor.lua("return vim.lsp.inlay_hint.is_enabled({ bufnr = ... })", each) for each in buffers]

    def add(name):
        editor.attached("x = 1 , 2;", name)
        buffers.append(editor.nvim.current.buffer.number)
        return hints_once_checked()

    assert add("a.fip") == [True]
    editor.lua("vim.lsp.inlay_hint.enable(false)")
    assert add("b.fip") == [False, False]
    editor.lua("vim.lsp.inlay_hint.enable(true, { bufnr = 0 })")
    editor.command("Fip restart")
    assert hints_once_checked() == [False, True]
    assert add("c.fip") == [False, True, True]


def test_signature_help_marks_a_parameter_that_is_not_ascii(neovim):
    editor = neovim()
    for name, (source, marked) in {
        "a.fip": (
            "café (größe : Int) (b : Int) = b;\ncafé 1 $02;",
            "café : (größe : Int) -> «(b : Int)» -> Int",
        ),
        "b.fip": ("café : Int -> Int -> Int = \\_ -> \\_ -> 1;\ncafé 1 $02;", "café : Int -> «Int» -> Int"),
    }.items():
        editor.attached(source, name)
        assert editor.lua(MARKED_SIGNATURE) == marked


def test_long_answers_share_one_read_only_split(neovim):
    editor = neovim()
    editor.attached(f'"{"long " * 30}" ++ "end"$0;\n(1 ,, true) : Int;\n6 * 7;')
    editor.command("Fip evaluate")
    assert not editor.shows_window('long end"').options["modifiable"]
    editor.nvim.current.window.cursor = (2, 3)
    for word, text in ("steps", "Cast-"), ("explain", "Typ-merge"), ("run", "42"), ("core", "1 ,, true"):
        editor.command(f"Fip {word}")
        editor.shows_window(text)
    assert len(editor.nvim.windows) == 2
    editor.keys("<C-w>wq")
    wait_for(lambda: len(editor.nvim.windows) == 1)
    editor.choose("steps", "Fip lens")
    editor.shows_window("Cast-")


def test_a_program_has_short_steps_and_full_ones(neovim):
    editor = neovim()
    editor.attached("double (n : Int) = n + n;\ndouble 2$0;")
    editor.command("Fip steps")
    editor.shows_window("-- Step-prim")
    editor.command("Fip fullsteps")
    editor.shows_window("PApp-abs")
    editor.shows_lens("Full steps")


def test_a_composition_with_a_clash_shows_its_grid_unwrapped(neovim):
    editor = neovim()
    editor.edit("a = trait => { (Lit (n : Int)).eval = n };\nb = a , trait => { x = 1 };\n$0new a , b;")
    editor.shows_lens("Composition")
    editor.choose("composition", "Fip lens")
    editor.shows_window("Lit  CLASH a")
    assert [window.options["wrap"] for window in editor.nvim.windows] == [True, False]
    editor.nvim.current.window.cursor = (2, 6)
    editor.command("Fip composition")
    grid = editor.shows_window("Composition of b")
    assert ("\n".join(grid[:]) + editor.nvim.windows[1].options["winbar"]).count("Composition of") == 1
    editor.nvim.current.window.cursor = (1, 0)
    editor.choose("show the composition", "lua vim.lsp.buf.code_action()")
    editor.shows_window("Composition of a")


def test_an_endless_evaluation_can_be_cancelled(neovim):
    editor = neovim()
    editor.attached(SLOW + "slow 99$0;\nslow 5;")
    editor.command("Fip evaluate")
    editor.command("Fip cancel")
    editor.keys("j:Fip evaluate<CR>")
    wait_for(editor.notes, lambda notes: notes == ["fip: cancelled", "8"])


def test_settings_reach_the_server_and_it_restarts(neovim):
    editor = neovim()
    editor.edit("1 + 1;")
    editor.shows_lens("Steps")
    before = editor.clients()
    editor.lua("vim.lsp.config('fip', { settings = { fip = { lenses = { steps = false } } } })")
    editor.command("Fip restart")
    wait_for(editor.lenses, lambda titles: titles == ["= 2"])
    assert len(editor.clients()) == 1
    assert editor.clients() != before


def test_an_unnamed_buffer_gets_the_server_when_written(neovim, tmp_path):
    editor = neovim()
    editor.nvim.current.buffer[:] = ["3 * 3;"]
    editor.command("set filetype=fip")
    editor.command("Fip evaluate")
    assert "Save it first" in editor.notes()[0]
    editor.command(f"write {tmp_path / 'new.fip'}")
    editor.shows_lens("= 9")


def test_cp_files_are_opt_in(neovim):
    editor = neovim()
    editor.edit("6 * 9;", "first.cp")
    assert editor.nvim.current.buffer.options["filetype"] != "fip"
    editor.lua(documented("vim.filetype.add({ extension = { cp"))
    editor.edit("6 * 9;", "second.cp")
    editor.shows_lens("= 54")


def test_comments_and_help(neovim):
    editor = neovim(NO_SERVER)
    editor.edit("1;")
    editor.keys("gcc")
    wait_for(lambda: editor.nvim.current.line == "-- 1;")
    editor.command("help :Fip")
    assert editor.nvim.current.buffer.name.endswith("fip.txt")


def test_a_missing_server_is_reported_once(neovim):
    editor = neovim(NO_SERVER)
    editor.edit("1;")
    editor.edit("2;", "other.fip")
    assert editor.notes() == ["fip: cannot find the server `no-such-fip`. See :checkhealth fip"]
    assert "ERROR cannot find the server" in health(editor)


def test_health_names_the_server(neovim):
    report = health(neovim())
    assert str(BIN / "fip") in report
    assert "ERROR" not in report


def test_the_documented_configuration_works_without_the_plugin(neovim):
    editor = neovim(documented("vim.lsp.enable"), plugin=False)
    editor.edit("1 , 2;\n40 + 2;")
    assert wait_for(editor.errors) == ["not-disjoint"]
    editor.shows_lens("= 42")
    assert editor.notes() == []  # Nothing in it is deprecated.


def test_the_demo_configuration_runs_a_lens_on_enter(neovim):
    editor = neovim(f"dofile([[{ROOT / 'editors/neovim/demo.lua'}]])", plugin=False)
    editor.edit("40 + 2;")
    editor.shows_lens("= 42")
    editor.keys("<CR>")
    assert wait_for(editor.notes) == ["42"]


def health(editor):
    editor.command("checkhealth fip")
    return "\n".join(editor.nvim.current.buffer[:])


def documented(text):
    """The Lua block of the manual that has `text`."""
    manual = (ROOT / "docs" / "editors.md").read_text(encoding="utf-8")
    return next(block for block in re.findall(r"```lua\n(.*?)```", manual, re.DOTALL) if text in block)
