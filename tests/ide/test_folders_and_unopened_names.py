"""The editor's features across folders, and with names that aren't open yet."""

import os

import pytest

from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.package_data import LIBRARY
from fip_lsp.ide import name_index
from fip_lsp.ide.completion import unopened
from fip_lsp.ide.facade import Analysis
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.text.spans import Edit, Span, apply_edits
from fip_lsp.text.tasks import finish
from tests.marks import needs_links

FILES = {
    "base.fip": "-- The unit.\none = 1; type Size = Int;",
    "shapes/square.fip": "open ../base; area (n : Size) = n * n + one;",
    "shapes/round/circle.fip": "open ../square; open std/array; radii = map area [1];",
    "app/user.fip": "open ../main; usual = 1;",
    "odd-name/hidden.fip": "arena = 1;",
}


class Project:
    """`FILES` on disk, and `main.fip` as a buffer with a cursor."""

    def __init__(self, root):
        self.root = NATIVE.file_key(str(root))
        for name, text in FILES.items():
            self.write(name, text)
        self.analysis = Analysis(Workspace(NATIVE))
        self.analysis.set_folders([self.root])

    def path(self, name):
        return os.path.normpath(os.path.join(self.root, name))

    def write(self, name, text):
        os.makedirs(os.path.dirname(self.path(name)), exist_ok=True)
        with open(self.path(name), "w", encoding="utf-8") as file:
            file.write(text)

    def ask(self, source, question, name="main.fip"):
        file, self.text = self.path(name), source.replace("$0", "")
        self.analysis.set_text(file, self.text)
        return finish(self.analysis.on_latest_text(file, lambda: question(file, source.find("$0"))))

    def completed(self, source):
        """The text after accepting each entry that isn't a keyword, by label."""
        self.found = found = self.ask(source, self.analysis.completions)
        return {
            entry.label: apply_edits(
                self.text, [*filter(None, [entry.adds]), Edit(found.span, entry.text or entry.label)]
            )
            for entry in found.entries
            if entry.kind != "keyword"
        }

    def edited(self, edits):
        return {
            os.path.relpath(file, self.root).replace(os.sep, "/"): apply_edits(
                self.analysis.lines(file).text, each
            )
            for file, each in edits.items()
        }

    def moved(self, moves, source="open shapes/square; open std/array;"):
        def question(_file, _offset):
            yield from self.analysis.loading_folders()
            return (
                yield from self.analysis.edits_for_move(
                    {self.path(a): self.path(b) for a, b in moves.items()}
                )
            )

        found = self.ask(source, question)
        return {
            name: text.split(";")[0] for name, text in self.edited(found.edits).items()
        }, found.unreachable


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.mark.parametrize(
    ("source", "label", "expected", "absent"),
    [
        ("open $0", "shapes/", "open shapes/", "odd-name/"),
        ("open arr$0;", "std/array", "open std/array;", "base"),
        ("open shapes/$0\nx = 1;", "square", "open shapes/square\nx = 1;", "base"),
        ("open .$0;", "../", "open ../;", "std/array"),
        ("open ..$0", "../", "open ../", "base"),
        ("open ../$0;", "../", "open ../../;", "std/array"),
        ("open shapes/r$0;", "round/", "open shapes/round/;", "base"),
        ("open shapes/../b$0;", "base", "open shapes/../base;", "main"),
        ("open s$0hop/square;", "shapes/", "open shapes/square;", "std/array"),
        ("open shapes/$0x/circle;", "round/", "open shapes/round/circle;", "square"),
        ("open std/$0", "array", "open std/array", "base"),
        (
            "open shapes/square; open shapes/$0;",
            "round/",
            "open shapes/square; open shapes/round/;",
            "square",
        ),
    ],
)
def test_paths_are_completed(project, source, label, expected, absent):
    found = project.completed(source)
    assert found[label] == expected
    assert absent not in found


@pytest.mark.parametrize(
    ("source", "label", "expected"),
    [
        ("x = ma$0;", "map", "open std/array;\n\nx = map;"),
        ("open base;\nx = are$0;", "area", "open base;\nopen shapes/square;\nx = area;"),
        ("y = 1;\r\nx = ma$0;", "map", "open std/array;\r\n\r\ny = 1;\r\nx = map;"),
        ("x : Siz$0 = 1;", "Size", "open base;\n\nx : Size = 1;"),
    ],
)
def test_an_unopened_name_comes_with_its_open(project, source, label, expected):
    assert project.completed(source)[label] == expected


@pytest.mark.parametrize(
    ("source", "label"),
    [
        ("x = usu$0;", "usual"),
        ("x = are$0;", "arena"),
        ("x = { a = 1 }.ma$0;", "map"),
        ("x = Siz$0;", "Size"),
    ],
)
def test_a_name_that_cannot_be_opened_or_stand_there_is_not_offered(project, source, label):
    assert label not in project.completed(source)


def test_names_in_scope_come_first_and_need_no_open(project):
    found = project.completed("map = 1; mat = 2; x = ma$0;")
    assert list(found)[:2] == ["mat", "map"]
    assert found["map"] == "map = 1; mat = 2; x = map;"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = quota$0;", ["quota", "quotas"]),
        ("x : Quota$0 = 1;", ["Quota", "Quotas"]),
    ],
)
def test_an_unopened_name_that_is_typed_in_full_comes_first(project, source, expected):
    project.write("limits.fip", "type Quotas = [Int]; type Quota = Int; quotas = 1; quota = 2;")
    assert list(project.completed(source)) == expected


def test_an_unopened_name_has_its_comment(project):
    project.completed("x = one$0;")
    assert finish(project.analysis.documentation(project.found.entries[0].site)) == "The unit."


def test_the_index_reads_only_what_has_changed_and_may_take_several_requests(project, monkeypatch):
    read, reparsing = [], name_index.reparsing
    monkeypatch.setattr(name_index, "reparsing", lambda old, text: read.append(text) or reparsing(old, text))
    with monkeypatch.context() as patch:
        patch.setattr(unopened, "_MAX_STEPS", 2)
        assert project.completed("x = radi$0;") == {} and project.found.incomplete
    assert "radii" in project.completed("x = radi$0;") and not project.found.incomplete
    read.clear()
    project.write("new/file.fip", "radish = 1;")
    finish(project.analysis.refreshing())
    assert "radish" in project.completed("x = radi$0;")
    assert read == ["radish = 1;"]


@pytest.mark.parametrize(("name", "path"), [("map", "std/array"), ("radii", "shapes/round/circle")])
def test_the_quick_fix_for_an_unknown_name_opens_its_file(project, name, path):
    actions = project.ask(
        f"x = $0{name};", lambda file, at: project.analysis.code_actions(file, Span(at, at), None, ())
    )
    assert apply_edits(project.text, actions[0].edits) == f"open {path};\n\nx = {name};"


def test_a_path_and_a_name_of_the_library_lead_to_their_files(project):
    (target,) = project.ask("open shapes/squ$0are;", project.analysis.definition)
    assert target.file == project.path("shapes/square.fip")
    (target,) = project.ask("open std/array; ma$0p", project.analysis.definition)
    assert target.file == os.path.join(LIBRARY, "array.fip")


def test_a_rename_reaches_importers_in_other_folders(project):
    edits = project.ask(
        "o$0ne = 1; type Size = Int;", lambda *at: project.analysis.rename(*at, "unit"), "base.fip"
    )
    assert project.edited(edits)["shapes/square.fip"].endswith("n * n + unit;")


def test_the_library_is_searched_through_but_never_renamed(project):
    source = "open std/array; ma$0p (\\n -> n) [1]"
    found = project.ask(source, lambda *at: project.analysis.references(*at, declarations=False))
    assert project.path("shapes/round/circle.fip") in {each.file for each in found}
    with pytest.raises(RenameError, match="part of the library"):
        project.ask(source, lambda *at: project.analysis.rename(*at, "each"))


def test_a_name_may_be_renamed_to_one_of_the_librarys_unless_that_captures_it(project):
    def rename(source):
        return project.edited(project.ask(source, lambda *at: project.analysis.rename(*at, "map")))

    assert rename("open std/array; f$0 = 1; f") == {"main.fip": "open std/array; map = 1; map"}
    with pytest.raises(RenameError):
        rename("open std/array; f$0 = 1; map (\\n -> n) [f]")


@pytest.mark.parametrize(
    ("moves", "expected"),
    [
        ({"base.fip": "lib/core.cp"}, {"shapes/square.fip": "open ../lib/core"}),
        ({"base.fip": "base.lib"}, {}),
        ({"shapes": "figures"}, {"main.fip": "open figures/square"}),
        ({"shapes": "std"}, {"main.fip": "open ./std/square"}),
        ({"shapes": "a/b"}, {"main.fip": "open a/b/square", "shapes/square.fip": "open ../../base"}),
        ({"main.fip": "app/main.fip"}, {"main.fip": "open ../shapes/square", "app/user.fip": "open main"}),
        (
            {"base.fip": "x/base.fip", "shapes/square.fip": "x/if.fip"},
            {
                "main.fip": "open x/if",
                "shapes/square.fip": "open base",
                "shapes/round/circle.fip": "open ../../x/if",
            },
        ),
    ],
)
def test_opens_follow_what_is_moved(project, moves, expected):
    assert project.moved(moves) == (expected, [])


@needs_links
def test_an_open_through_a_link_follows_the_file_only_if_that_moves(project):
    os.symlink(project.path("shapes"), project.path("link"), target_is_directory=True)
    assert project.moved({"app": "tool"}, "open link/square;") == ({}, [])
    edited, _ = project.moved({"shapes/square.fip": "shapes/box.fip"}, "open link/square;")
    assert edited["main.fip"] == "open shapes/box"


def test_a_new_name_that_no_open_can_spell_is_reported(project):
    assert project.moved({"base.fip": "my-base.fip"}) == ({}, ["../my-base.fip"])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("open std/array; sum [1] + help$0;", None),
        ("open std/array; map (\\n -> n) [help$0];", "open std/array;\nopen other; map (\\n -> n) [helper];"),
        ("open base; one + help$0;", "open other;\nopen base; one + helper;"),
        ("two = 0; open late; two + help$0;", None),
    ],
)
def test_an_added_open_changes_the_meaning_of_no_name(project, source, expected):
    project.write("late.fip", "two = 2;")
    project.write("other.fip", "open late; sum (_ : [Int]) = 42; one = 42; helper = 1;")
    assert project.completed(source).get("helper") == expected


def test_a_label_is_not_tied_to_one_of_the_librarys_by_type_arguments(project):
    source = """open std/array; open std/dict; type F = { ke$0y : String };
    f (xs : [F]) = map (\\r -> r.key) xs;
    g (d : Dict F) = get "a" d; h (xs : [F]) = find (\\_ -> true) xs;
    i (d : Dict Int) = map (\\entry -> entry.key) (entries d);"""
    edited = project.edited(project.ask(source, lambda *at: project.analysis.rename(*at, "name")))
    assert edited == {"main.fip": source.replace("ke$0y", "name").replace("r.key", "r.name")}
