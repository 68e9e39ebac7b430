"""Paths after `open`, and how the library's modules are opened."""

import os

import pytest

from fip_lsp.analysis.import_paths import import_path
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.host.package_data import LIBRARY
from fip_lsp.text.decoding import Unreadable
from tests.support import FOLDER, errors, module_at, module_of, reported, run, values, write_files

FILES = {
    "base.fip": "one = 1;",
    os.path.join("shapes", "square.fip"): "open ../base; area (n : Int) = n * n + one;",
    os.path.join("shapes", "type", "in.lib"): "open ../../base; open ../square; two = area one;",
    os.path.join("std", "array.fip"): "mine = 3;",
    "fold.fip": "four = 4;",
    "größe.fip": "five = 5;",
}


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("open shapes/square; area 3", "10"),
        ("open shapes/type/in; two", "2"),
        ("open ./base; open shapes/../base; open shapes/square; one", "1"),
        ("open ../project/base; one", "1"),
        ("open fold; four", "4"),
        ("open ./std/array; mine", "3"),
        ("open ./gro\u0308ße; five", "5"),
        ("open {- a -} shapes/square {- b -} -- c\n; one", "1"),
        ("a = 4; b = 2; open a/b in a", "4"),
        ("a = 4; b = 2; open a/b\n  in b", "2"),
    ],
)
def test_a_path_leads_from_the_folder_of_its_file(source, value):
    assert run(source, FILES) == [value]
    assert reported(module_of(source, FILES)) == []


@pytest.mark.parametrize(
    ("source", "message", "advice"),
    [
        ("open shapes/sqare;", "there is no file for `shapes/sqare`", "did you mean `shapes/square`?"),
        ("open nowhere/square;", "there is no file for `nowhere/square`", "in `nowhere`"),
        ("open shapes/;", "there is no file for `shapes/`", "one by one: `shapes/square`"),
        ("open shapes;", "there is no file for `shapes`", "one by one: `shapes/square`"),
        ("open std;", "there is no file for `std`", "one by one: `std/array`"),
        ("open ../shapes/square.fip;", "a file is opened by names between `/`", "`open lib/shapes;`"),
        ("open ..;", "there is no file for `..`", "ends in a folder"),
        ("open ../..;", "there is no file for `../..`", "ends in a folder"),
        ("open array;", "there is no file for `array`", "did you mean `std/array`?"),
        ("open lib/array;", "there is no file for `lib/array`", "did you mean `std/array`?"),
        ("open ../base;", "there is no file for `../base`", "did you mean `base`?"),
        ("open std/aray;", "the library has no module `std/aray`", "did you mean `std/array`?"),
        ("open std/list;", "the library has no module `std/list`", "it has `std/array`"),
        ("open shapes/square.fip;", "a file is opened by names between `/`", "`open lib/shapes;`"),
        ("open shapes / square;", "a file is opened by names between `/`", "`open lib/shapes;`"),
        ("open shapes/square\narea 1;", "`;`", ""),
    ],
)
def test_a_wrong_path_is_one_error(source, message, advice):
    (error,) = errors(module_of(source, FILES))
    assert message in error.message
    assert advice in f"{error.label} {error.help}"


@pytest.mark.parametrize(
    ("folders", "name", "meant"),
    [(["a"], "base", "../base"), (["a", "b"], "base", "../../base"), (["a"], "./base", "../base")],
)
def test_a_file_in_a_folder_above_is_suggested(folders, name, meant):
    (error,) = errors(module_of(f"open {name};", FILES, os.path.join(*folders, "main.fip")))
    assert error.help == f"did you mean `{meant}`?"
    assert [edit.text for edit in error.fixes[0].edits] == [meant]


def test_a_cycle_through_folders_is_found():
    files = {os.path.join("a", "b.fip"): "open ../main;"}
    (error,) = errors(module_of("open a/b;", files))
    assert error.code == "import-cycle"
    assert "`main.fip` → `a/b.fip` → `main.fip`" in error.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("open b;", "`a/b.fip` → `a/c.fip` → `a/b.fip`"),
        (Unreadable("it is locked"), "cannot read `a/c.fip`"),
    ],
)
def test_the_failure_of_an_import_in_another_folder_names_files_from_here(text, message):
    (error,) = errors(module_of("open a/b;", {"a/b.fip": "open c;", "a/c.fip": text}))
    assert error.message.startswith("`a/b.fip` has an error")
    assert message in error.message


def test_folders_on_disk(tmp_path):
    write_files(tmp_path, {**FILES, "main.fip": "open shapes/type/in; two"})
    assert values(module_at(tmp_path / "main.fip")) == ["2"]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("a.fip", "a"),
        ("a/if.cp", "a/if"),
        ("../a/b.lib", "../a/b"),
        ("std/a.fip", "./std/a"),
        (os.path.join(LIBRARY, "array.fip"), "std/array"),
        ("a-b/c.fip", None),
        ("a.b.fip", None),
        ("a.txt", None),
    ],
)
def test_the_path_that_opens_a_file(file, expected):
    assert import_path(FOLDER, os.path.normpath(os.path.join(FOLDER, file))) == expected


@pytest.mark.parametrize(
    "source",
    ["open std/array; map = 1; map", "map = 1; open std/array; map", "open own; open std/array; map"],
)
def test_a_users_definition_hides_the_librarys_without_a_warning(source):
    module = module_of(source, {"own.fip": "map = 1;"})
    assert values(module) == ["1"]
    assert [each.code for each in diagnostics(module)] == ["unused-import"]


def test_a_file_passes_on_the_library_that_it_opens():
    assert run("open own; map (\\n -> n + 1) [1]", {"own.fip": "open std/array;"}) == ["[2]"]


def test_a_buffer_without_a_folder_can_open_the_library():
    assert values(module_of("").workspace.set_text("untitled", "open std/array; map (\\n -> n) [1]")) == [
        "[1]"
    ]


def test_an_error_in_an_import_names_the_files_with_their_folders():
    (error,) = errors(module_of("open a/main;", {"a/main.fip": "open ../b/main;", "b/main.fip": "nothing"}))
    assert error.message.startswith("`b/main.fip`, which `a/main.fip` imports, has an error")
