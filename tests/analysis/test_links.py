import os

import pytest

import fip_lsp
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native import disk
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.ide.facade import Analysis
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.text.spans import apply_edits
from fip_lsp.text.tasks import finish
from tests.features import code_actions, rename
from tests.marks import needs_links
from tests.support import errors, file_key, values

pytestmark = needs_links


def make(root, files):
    """A text of `-> path` makes a symbolic link, and one of `=> path` a hard one."""
    for name, text in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if text.startswith("-> "):
            path.symlink_to(text[3:])
        elif text.startswith("=> "):
            path.hardlink_to(path.parent / text[3:])
        else:
            path.write_text(text)


def load(root, name, workspace=None):
    workspace = workspace or Workspace(NATIVE)
    workspace.roots = [file_key(str(root))]
    return finish(workspace.loading(workspace.key(os.path.join(root, name))))


LIB = {"one/lib.fip": "width = 1;"}
OPENING = {"one/lib.fip": "open base; width = unit;", "two/lib.fip": "-> ../one/lib.fip"}
MAIN = {"two/main.fip": "open lib; width"}
SHARED = {
    "a link to the file": {**LIB, "two/lib.fip": "-> ../one/lib.fip", **MAIN},
    "a hard link": {**LIB, "two/lib.fip": "=> ../one/lib.fip", **MAIN},
    "a link to its folder": {**LIB, "two": "-> one", **MAIN},
    "a chain of links": {**LIB, "3/x.fip": "-> ../one/lib.fip", "two/lib.fip": "-> ../3/x.fip", **MAIN},
    "another name": {**LIB, "two/sizes.fip": "-> ../one/lib.fip", "two/main.fip": "open sizes; width"},
    "two names at once": {
        **LIB,
        "two/a.fip": "-> ../one/lib.fip",
        "two/b.fip": "-> a.fip",
        "two/main.fip": "open a; open b; width",
    },
    "an import beside the file": {**OPENING, "one/base.fip": "unit = 1;", **MAIN},
    "a linked import": {**OPENING, "one/base.fip": "unit = 1;", "two/base.fip": "-> ../one/base.fip", **MAIN},
    "an importer of an importer": {
        **LIB,
        "one/other.fip": "open lib;",
        "two/main.fip": "open middle; width",
        "two/middle.fip": "-> ../3/middle.fip",
        "3/middle.fip": "open inner;",
        "3/inner.fip": "-> ../one/lib.fip",
    },
}


@pytest.mark.parametrize("files", SHARED.values(), ids=SHARED)
@pytest.mark.parametrize("start", ["one/lib.fip", "two/main.fip"])
def test_a_rename_reaches_every_importer_and_edits_each_file_once(tmp_path, files, start):
    make(tmp_path, files)
    before = load(tmp_path, "two/main.fip")
    assert values(before) == ["1"]
    assert "redefinition" not in [found.code for found in diagnostics(before)]
    module = load(tmp_path, start)
    edits = rename(module, module.text.index("width"), "breadth")
    assert len(edits) == 2
    for file, of_file in edits.items():
        with open(file, "w") as stream:
            stream.write(apply_edits(module.workspace.modules[file].text, of_file))
    after = load(tmp_path, "two/main.fip")
    assert values(after) == ["1"] and after.text.endswith("breadth")


def test_typing_and_hovering_follow_no_links(tmp_path, monkeypatch):
    make(tmp_path, SHARED["a linked import"])
    main, analysis = file_key(str(tmp_path / "two/main.fip")), Analysis(Workspace(NATIVE))

    def type_in(text):
        analysis.set_text(main, text)
        finish(analysis.on_latest_text(main, lambda: analysis.diagnostics(main)))
        finish(analysis.hover(main, len(text)))
        finish(analysis.refreshing(links=False))
        analysis.snapshot(main)

    type_in("open lib; width")
    followed = []
    monkeypatch.setattr(disk, "real_path", lambda path: followed.append(path) or path)
    text = "open lib; open missing; width + 1"
    for end in range(len(text) + 1):
        type_in(text[:end])
    assert followed == []


def test_dots_are_followed_as_the_system_does(tmp_path):
    make(tmp_path, {**LIB, "one/deep/x.fip": "", "short": "-> one/deep"})
    assert load(tmp_path, "short/../lib.fip").file == load(tmp_path, "one/lib.fip").file


DIFFERENT = {
    "another import": {**OPENING, "one/base.fip": "unit = 1;", "two/base.fip": "unit = 2;"},
    "an import that only the link has": {**OPENING, "two/base.fip": "unit = 2;"},
    "another import of an import": {
        **OPENING,
        "one/base.fip": "open deep;",
        "two/base.fip": "-> ../one/base.fip",
        "one/deep.fip": "unit = 1;",
        "two/deep.fip": "unit = 2;",
    },
    "another dialect": {
        "one/lib.cp": "a = 1; width = (new trait [self : { a : Int }] => { a = 2; b = a }).b;",
        "two/lib.fip": "-> ../one/lib.cp",
    },
}


@pytest.mark.parametrize("files", DIFFERENT.values(), ids=DIFFERENT)
def test_a_link_that_changes_the_meaning_keeps_its_own_and_stops_a_rename(tmp_path, files):
    make(tmp_path, {**files, **MAIN})
    library = load(tmp_path, next(iter(files)))
    assert values(load(tmp_path, "two/main.fip", library.workspace)) == ["2"]
    for module in library, load(tmp_path, "two/main.fip"):
        with pytest.raises(RenameError, match="are one file"):
            rename(module, module.text.index("width"), "breadth")


SHADOWED = {
    "by self": {
        "one/lib.fip": "let a = 1 in new trait [self : { a : Int }] => { a = 2; b = a }",
        "two/lib.cp": "-> ../one/lib.fip",
    },
    "by an import": {
        "one/lib.fip": "open base; let a = 1 in open r in a",
        "one/base.fip": "r = { a = 2 };",
        "two/lib.fip": "-> ../one/lib.fip",
        "two/base.fip": "r = { b = 2 };",
    },
}


@pytest.mark.parametrize("files", SHADOWED.values(), ids=SHADOWED)
def test_a_local_name_that_only_a_link_uses_is_neither_removed_nor_renamed(tmp_path, files):
    make(tmp_path, files)
    module = load(tmp_path, "one/lib.fip")
    (hint,) = diagnostics(module)
    assert hint.fixes and code_actions(module, hint.span, [hint], {}.get, ["quickfix"]) == []
    with pytest.raises(RenameError, match=r": `lib\.fip` and `\.\./two/lib\.\w+` are one file"):
        rename(module, hint.span.start, "z")


def test_a_rename_reaches_an_importer_whose_suffix_is_upper_case(tmp_path):
    make(tmp_path, {**LIB, "one/MAIN.FIP": "open lib; width"})
    assert len(rename(load(tmp_path, "one/lib.fip"), 0, "breadth")) == 2


def test_a_hard_link_has_no_other_folder_to_look_in(tmp_path):
    make(tmp_path, {**OPENING, "two/lib.fip": "=> ../one/lib.fip", "one/base.fip": "unit = 1;", **MAIN})
    workspace = load(tmp_path, "one/lib.fip").workspace
    assert [error.code for error in errors(load(tmp_path, "two/main.fip", workspace))] == ["import-error"]


@pytest.mark.parametrize("files", SHARED.values(), ids=SHARED)
def test_the_worker_follows_links_alike(tmp_path, files):
    make(tmp_path, files)
    assert fip_lsp.evaluate(files["two/main.fip"], path=tmp_path / "two/main.fip").values == ("1",)


def test_a_text_that_is_given_for_a_link_imports_from_beside_it(tmp_path):
    make(tmp_path, {**LIB, "two/lib.fip": "-> ../one/lib.fip", "two/base.fip": "unit = 2;"})
    assert fip_lsp.evaluate("open base; unit", path=tmp_path / "two/lib.fip").values == ("2",)


@pytest.mark.parametrize(
    ("target", "code"),
    [("gone.fip", "unknown-file"), ("lib.fip", "unknown-file"), ("main.fip", "import-cycle")],
)
def test_a_link_that_leads_nowhere_or_back_is_an_error(tmp_path, target, code):
    make(tmp_path, {"main.fip": "open lib;", "lib.fip": f"-> {target}"})
    assert [error.code for error in errors(load(tmp_path, "main.fip"))] == [code]
