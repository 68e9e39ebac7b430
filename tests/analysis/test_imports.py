import os

import fip_lsp.checking.items as checker
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.text.tasks import finish
from tests.support import FOLDER, error_codes, errors, file_key, module_of, run, values


def codes(module):
    return [found.code for found in diagnostics(module)]


def test_fip_is_tried_before_lib_and_lib_before_cp():
    files = {"a.fip": "x = 1;", "a.lib": "x = 2;", "a.cp": "x = 3;", "b.lib": "y = 2;", "b.cp": "y = 3;"}
    assert run("open a; open b; [x; y]", files) == ["[1; 2]"]


def test_a_file_counts_once():
    files = {"a.fip": "x = 1;", "b.fip": "open a; y = x;"}
    module = module_of("open a; x = 5; open b; x + y", files)
    assert values(module) == ["6"]
    assert [code for code in codes(module) if code != "unused-import"] == ["redefinition"]


def test_an_error_keeps_its_own_file_and_position():
    (error,) = errors(module_of("open a;", {"a.fip": "open b;", "b.fip": "x = 1;\ny = 1 + true;"}))
    ((location, _),) = error.related
    assert error.message.startswith("`b.fip`, which `a.fip` imports, has an error on line 2")
    assert location == (os.path.join(FOLDER, "b.fip"), (15, 19))


def test_a_failed_open_is_the_only_error():
    assert error_codes("open colours; red + blue") == ["unknown-file"]


def test_a_cycle_is_an_error_in_each_file_on_it():
    module = module_of("open a; x", {"a.fip": "open main; x = 1;"})
    assert codes(module) == codes(module.workspace.modules[os.path.join(FOLDER, "a.fip")]) == ["import-cycle"]


def test_an_item_runs_unless_what_it_uses_is_broken():
    module = module_of("open a; good; bad;", {"a.fip": "good = 1; bad = 1 + true;"})
    assert [module.is_sound(item) for item in module.expressions] == [True, False]


def test_the_disk_is_followed_and_a_buffer_lies_over_it(tmp_path):
    library = tmp_path / "lib.fip"
    workspace = Workspace(NATIVE)
    module = workspace.set_text(file_key(str(tmp_path / "main.fip")), "open lib; x + 1")
    assert codes(module) == ["unknown-file"]
    library.write_text("x = 1;")
    assert finish(workspace.refreshing())
    assert values(module) == ["2"]
    assert not finish(workspace.refreshing())
    workspace.set_text(file_key(str(library)), "x = true;")
    assert codes(module) == ["type-mismatch"]
    workspace.close(file_key(str(library)))
    assert values(module) == ["2"]
    library.write_bytes(b"\0\1\2\3\xff")
    assert finish(workspace.refreshing())
    assert codes(module) == ["unreadable-file"]
    library.unlink()
    assert finish(workspace.refreshing())
    assert codes(module) == ["unknown-file"]


def test_closing_the_last_buffer_frees_everything(tmp_path):
    (tmp_path / "lib.fip").write_text("x = 1;")
    workspace = Workspace(NATIVE)
    file = file_key(str(tmp_path / "main.fip"))
    assert codes(workspace.set_text(file, "open lib; x")) == []
    workspace.close(file)
    assert (workspace.modules, workspace.items) == ({}, {})


def test_a_long_chain_of_imports():
    files = {f"m{n}.fip": f"open m{n + 1}; x{n} = x{n + 1} + 1;" for n in range(60)} | {"m60.fip": "x60 = 0;"}
    assert run("open m0; x0", files) == ["60"]


def test_open_self_is_a_setting_for_cp_files():
    module = module_of("(new trait [self : { a : Int }] => { a = 1; b = a }).b", name="main.cp")
    assert codes(module) == ["unknown-name"]
    module.workspace.configure(open_self=True)
    assert values(module) == ["1"]


def test_a_bug_in_the_checker_stays_inside_its_item(monkeypatch):
    define = checker.define

    def failing(cx, scope, node, body, recursive):
        return 1 / 0 if node.name.text == "b" else define(cx, scope, node, body, recursive=recursive)

    monkeypatch.setattr(checker, "define", failing)
    assert error_codes("a = 1; b = 2; c = b + a; a , 1") == ["internal-error", "not-disjoint"]
