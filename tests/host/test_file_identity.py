"""One file is one module, however its name is spelt.

The tests run on the real disk if that ignores case, and otherwise on a simulation of a Mac's.
"""

import asyncio
import contextlib
import math
import os
import unicodedata

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli.main import main
from fip_lsp.host.native import spelling
from fip_lsp.host.native.machine import NATIVE, NativeHost
from fip_lsp.host.native.replacement import replace_contents
from fip_lsp.host.package_data import LIBRARY
from fip_lsp.text.spans import apply_edits
from fip_lsp.text.tasks import finish
from tests.features import rename
from tests.host import macos_disk
from tests.host.client import Client
from tests.marks import needs_links
from tests.support import file_key, module_at, reported, values, write_files

NFC, NFD = (unicodedata.normalize(form, "café") for form in ("NFC", "NFD"))
WARNING = "unportable-import"


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A folder that ignores case."""
    if not macos_disk.ignores_case(tmp_path):
        macos_disk.simulate(monkeypatch, tmp_path)
    (tmp_path / "Project").mkdir()
    return tmp_path / "Project"


@pytest.fixture
def exact_root(tmp_path):
    if macos_disk.ignores_case(tmp_path):
        pytest.skip("this disk ignores case")
    return tmp_path


def key(path):
    return file_key(str(path))


# The host


@pytest.mark.parametrize(
    ("stored", "asked"),
    [
        ("Utils.fip", "utils.fip"),
        ("utils.FIP", "UTILS.fip"),
        ("Lib/Deep/a.fip", "lib/DEEP/a.fip"),
        ("Größe.fip", "grÖße.fip"),
        ("Ωμέγα/1", "ωμέγα/1"),
        ("1/A", "1/a"),
    ],
)
def test_a_key_is_spelt_as_on_the_disk(root, stored, asked):
    write_files(root, {stored: ""})
    assert key(root.with_name("PROJECT") / asked) == os.path.join(key(root), *stored.split("/"))
    assert os.path.basename(key(root)) == "Project"


@pytest.mark.parametrize(
    ("stored", "asked"), [(NFD, NFC), (NFC, NFD), (NFD, NFC.upper()), ("한", "\u1112\u1161\u11ab")]
)
def test_accents_are_spelt_as_on_the_disk(root, stored, asked):
    write_files(root, {f"{stored}/{stored}": ""})
    if not (root / asked).exists():
        pytest.skip("this disk doesn't normalise accents")
    (listed,) = os.listdir(root)
    assert key(root / asked / asked) == os.path.join(key(root), listed, listed)


def test_the_missing_end_of_a_path_is_left_as_it_is(root):
    write_files(root, {"Lib/a.fip": ""})
    assert key(root / "lib/New/B.fip") == os.path.join(key(root), "Lib", "New", "B.fip")


def test_a_folder_is_listed_once_for_many_files(exact_root, monkeypatch):
    write_files(exact_root, {f"F{n}.fip": "" for n in range(50)})
    monkeypatch.setattr(spelling, "_LISTING_LIFETIME", math.inf)
    listed = macos_disk.simulate(monkeypatch, exact_root)
    assert [os.path.basename(key(exact_root / f"f{n}.fip")) for n in range(50)] == [
        f"F{n}.fip" for n in range(50)
    ]
    assert len(listed) == 1


def test_a_disk_that_tells_names_apart_is_not_listed(exact_root, monkeypatch):
    write_files(exact_root, {"Utils.fip": ""})
    monkeypatch.setattr(os, "listdir", lambda folder: pytest.fail(f"{folder} was listed"))
    assert key(exact_root / "utils.fip") != key(exact_root / "Utils.fip")


def test_names_that_a_disk_tells_apart_stay_apart(exact_root):
    names = ["a", "A", "ab.fip", "AB.fip", "ab.Fip", "Ab.fip", "straße", "strasse"]
    write_files(exact_root, dict.fromkeys(names, ""))
    assert [os.path.basename(key(exact_root / name)) for name in names] == names
    path = str(exact_root / "new.fip")
    assert NATIVE.spelling(path, [str(exact_root / "New.fip")]) == path


def test_a_rewritten_file_keeps_its_name(root):
    write_files(root, {"Utils.fip": "1"})
    replace_contents(str(root / "utils.fip"), b"1", b"2")
    assert (os.listdir(root), (root / "Utils.fip").read_text()) == (["Utils.fip"], "2")


# Imports


@pytest.mark.parametrize(
    ("stored", "written", "fixed"),
    [
        ("src/Utils.fip", "utils", "Utils"),
        ("src/utils.cp", "UTILS", "utils"),
        ("src/Lib/a.fip", "./lib/a", "./Lib/a"),
        ("Lib/Sizes.fip", "../lib/x/../sizes", "../Lib/x/../Sizes"),
        (f"src/{NFC.title()}.fip", NFC, NFC.title()),
        ("src/std/a.fip", "Std/a", "./std/a"),
    ],
)
def test_an_open_in_another_case_works_with_a_warning_and_a_fix(root, stored, written, fixed):
    write_files(root, {stored: "width = 1;", "src/main.fip": f"open {written}; width"})
    module = module_at(root / "src/main.fip")
    (found,) = diagnostics(module)
    assert (found.code, found.severity, values(module)) == (WARNING, "warning", ["1"])
    text = apply_edits(module.text, found.fixes[0].edits)
    assert text == f"open {fixed}; width"
    assert diagnostics(module.workspace.set_text(module.file, text)) == []


def test_a_suffix_in_another_case_is_mended_by_renaming_the_file(root):
    write_files(root, {"utils.FIP": "width = 1;", "main.fip": "open utils; width"})
    (found,) = diagnostics(module_at(root / "main.fip"))
    assert (found.code, found.help, found.fixes) == (WARNING, "rename the file to `utils.fip`", ())


@pytest.mark.parametrize("folder", ["root", "exact_root"])
@pytest.mark.parametrize("stored", [NFC, NFD])
@pytest.mark.parametrize("written", [NFC, NFD])
def test_accents_in_either_form_are_found_on_every_disk(request, folder, stored, written):
    root = request.getfixturevalue(folder)
    write_files(root, {f"{stored}.fip": "width = 1;", "main.fip": f"open {written}; width"})
    module = module_at(root / "main.fip")
    assert (diagnostics(module), values(module)) == ([], ["1"])
    edits = rename(finish(module.workspace.loading(key(root / f"{stored}.fip"))), 0, "breadth")
    assert (len(edits), module.file in edits) == (2, True)


@pytest.mark.parametrize("folder", ["root", "exact_root"])
@pytest.mark.parametrize("stored", [f"{NFC}/{NFD}", f"{NFD}/{NFC}"])
def test_each_part_of_a_path_has_its_own_form_of_accents(request, folder, stored):
    root = request.getfixturevalue(folder)
    write_files(root, {f"{stored}.fip": "width = 1;", "main.fip": f"open {NFC}/{NFC}; width"})
    module = module_at(root / "main.fip")
    assert (diagnostics(module), values(module)) == ([], ["1"])


def test_a_path_with_many_accents_is_not_tried_in_every_mix(exact_root):
    write_files(
        exact_root, {"e\u0301/" * 40 + "a.fip": "width = 1;", "main.fip": f"open {'é/' * 40}a; width"}
    )
    assert values(module_at(exact_root / "main.fip")) == ["1"]


def test_composed_accents_come_first_whatever_the_suffix(exact_root):
    write_files(exact_root, {f"{NFC}.cp": "x = 1;", f"{NFD}.fip": "x = 2;", "main.fip": f"open {NFC}; x"})
    assert values(module_at(exact_root / "main.fip")) == ["1"]


def test_two_spellings_bring_in_one_module(root):
    write_files(
        root, {"Utils.fip": "width = 1;", "a.fip": "open Utils;", "main.fip": "open a; open utils; width"}
    )
    module = module_at(root / "main.fip")
    assert sorted(other.name for other in module.imported) == ["Utils.fip", "a.fip"]
    assert [found.code for found in reported(module)] == [WARNING]


def test_the_library_in_another_case_is_still_the_library(root, monkeypatch):
    if not os.path.exists(os.path.join(LIBRARY, "MATH.fip")):
        macos_disk.simulate(monkeypatch, LIBRARY)
    write_files(root, {"main.fip": "open std/Math; open std/math; abs (0 - 1)"})
    module = module_at(root / "main.fip")
    assert [found.help for found in reported(module)] == ["write `open std/math;`"]
    assert len(set(module.opens.values())) == 1


@needs_links
def test_a_link_has_a_spelling_of_its_own(root):
    write_files(
        root, {"a/Utils.fip": "width = 1;", "good.fip": "open utils; width", "bad.fip": "open Utils; width"}
    )
    (root / "utils.fip").symlink_to("a/Utils.fip")
    assert diagnostics(module_at(root / "good.fip")) == []
    assert [found.help for found in diagnostics(module_at(root / "bad.fip"))] == ["write `open utils;`"]


def change_case(old, new):
    """Rename in two steps, since Wine 8 ignores a change of case alone."""
    os.rename(old, f"{old}~")
    os.rename(f"{old}~", new)


def test_a_file_whose_case_changes_is_still_one_module(root):
    write_files(root, {"base.fip": "width = 1;", "user.fip": "open base; width"})
    workspace = Workspace(NATIVE)
    finish(workspace.loading(key(root / "user.fip")))
    change_case(root / "user.fip", root / "User.fip")
    edits = rename(workspace.modules[key(root / "base.fip")], 0, "breadth")
    assert sorted(map(os.path.basename, edits)) == ["User.fip", "base.fip"]


@pytest.mark.parametrize("command", ["check", "run"])
def test_the_commands_warn_too(root, capfd, command):
    write_files(root, {"Utils.fip": "width = 41;", "main.fip": "open utils; width + 1"})
    assert main([command, str(root / "MAIN.fip")]) == 0
    out, err = capfd.readouterr()
    assert "the file is spelt `Utils.fip`, so `open utils` fails on other systems" in out + err
    assert ("42" in out) == (command == "run")


# The server


class Editor(Client):
    def __init__(self, root):
        super().__init__(NativeHost())
        self.root = root

    def uri(self, name):
        return (self.root / name).as_uri()

    def at(self, name, character):
        return {"textDocument": {"uri": self.uri(name)}, "position": {"line": 0, "character": character}}

    def change(self, name, text):
        params = {"textDocument": {"uri": self.uri(name), "version": 2}, "contentChanges": [{"text": text}]}
        self.send(method="textDocument/didChange", params=params)

    async def reports(self, name, codes):
        """Wait until the latest diagnostics of a document have these codes."""

        def latest():
            sent = [each["params"] for each in self.received if "publishDiag" in each.get("method", "")]
            own = [each["diagnostics"] for each in sent if each["uri"] == self.uri(name)]
            return [found["code"] for found in own[-1]] if own else None

        with contextlib.suppress(TimeoutError):
            await self.wait(lambda _: latest() == codes)
        assert latest() == codes

    async def value(self, name):
        params = {"command": "fip.runFile", "arguments": [{"uri": self.uri(name)}]}
        return (await self.ask("workspace/executeCommand", params))["text"]


@pytest.fixture
async def editor(root):
    """Its folder is spelt in another case than on the disk."""
    editor = Editor(root.with_name("project"))
    serving = asyncio.create_task(editor.protocol.serve())
    await editor.ask("initialize", {"capabilities": {}, "rootUri": editor.root.as_uri()})
    yield editor
    await editor.ask("shutdown", None)
    editor.send(method="exit")
    await serving
    assert [each for each in editor.received if each.get("method") == "window/logMessage"] == []


@pytest.mark.parametrize("name", ["Lib/Utils.fip", "lib/UTILS.fip"])
async def test_rename_and_references_reach_unopened_importers(editor, name):
    files = {"Lib/a.fip": "open utils; width", "main.fip": "open LIB/Utils; width"}
    write_files(editor.root, {"Lib/Utils.fip": "width = 1;", **files})
    editor.open(editor.uri(name), "width = 1;")
    wanted = sorted(editor.uri(each).lower() for each in (name, *files))
    edit = await editor.ask("textDocument/rename", editor.at(name, 0) | {"newName": "breadth"})
    assert sorted(map(str.lower, edit["changes"])) == wanted
    assert {editor.uri(name), editor.uri("main.fip")} < edit["changes"].keys()
    params = editor.at(name, 0) | {"context": {"includeDeclaration": True}}
    assert (
        sorted(each["uri"].lower() for each in await editor.ask("textDocument/references", params)) == wanted
    )


@pytest.mark.parametrize("saved", [True, False])
@pytest.mark.parametrize("importer_first", [True, False])
async def test_unsaved_edits_reach_an_importer(editor, saved, importer_first):
    write_files(editor.root, {"Utils.fip": "width = 0;"} if saved else {})
    if importer_first:
        editor.open(editor.uri("main.fip"), "open utils; width + 1")
        await editor.reports("main.fip", [WARNING] if saved else ["unknown-file"])
    editor.open(editor.uri("Utils.fip"), "width = 41;")
    editor.open(editor.uri("main.fip"), "open utils; width + 1")
    assert "42" in await editor.value("main.fip")
    editor.change("Utils.fip", "width = true;")
    await editor.reports("main.fip", [WARNING, "type-mismatch"])


@pytest.mark.parametrize("saved", [True, False])
async def test_importers_see_the_last_edited_of_two_documents_that_differ_in_case(editor, saved):
    write_files(editor.root, {"Utils.fip": "width = 0;"} if saved else {})
    editor.open(editor.uri("Utils.fip"), "width = 1;")
    editor.open(editor.uri("UTILS.fip"), "width = 1;")
    editor.open(editor.uri("main.fip"), "open Utils; width + 1")
    editor.change("UTILS.fip", "width = true;")
    await editor.reports("main.fip", ["type-mismatch"])
    editor.change("Utils.fip", "width = 2;")
    await editor.reports("main.fip", [])


async def test_a_request_may_spell_its_document_in_another_case(editor):
    write_files(editor.root, {"Utils.fip": ""})
    editor.open(editor.uri("Utils.fip"), "width = 1;")
    assert "Int" in str(await editor.ask("textDocument/hover", editor.at("utils.fip", 1)))


async def test_changes_on_the_disk_are_followed(editor):
    write_files(editor.root, {"Utils.fip": "width = 1;"})
    editor.open(editor.uri("main.fip"), "open utils; width + 1")
    await editor.reports("main.fip", [WARNING])
    write_files(editor.root, {"Utils.fip": "width = true;"})
    editor.send(method="workspace/didChangeWatchedFiles", params={"changes": []})
    await editor.reports("main.fip", [WARNING, "type-mismatch"])
    folder = key(editor.root)
    change_case(os.path.join(folder, "Utils.fip"), os.path.join(folder, "utils.fip"))
    editor.send(method="workspace/didChangeWatchedFiles", params={"changes": []})
    await editor.reports("main.fip", ["type-mismatch"])


@pytest.mark.parametrize(
    ("old", "new", "written"),
    [
        ("Lib/Utils.fip", "Lib/tools.fip", ["Lib/tools"]),
        ("lib/utils.fip", "lib/UTILS.fip", ["Lib/UTILS"]),
        ("Lib", "LIB", ["LIB/Utils"]),
        ("main.fip", "Lib/main.fip", ["Utils"]),
        ("other.fip", "another.fip", []),
    ],
)
async def test_a_moved_file_takes_its_importers_along(editor, old, new, written):
    write_files(
        editor.root, {"Lib/Utils.fip": "width = 1;", "main.fip": "open lib/utils; width", "other.fip": ""}
    )
    move = {"oldUri": editor.uri(old), "newUri": editor.uri(new)}
    edit = await editor.ask("workspace/willRenameFiles", {"files": [move]}) or {"changes": {}}
    assert [each["newText"] for edits in edit["changes"].values() for each in edits] == written
