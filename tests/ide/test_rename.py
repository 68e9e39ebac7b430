import os
import re

import pytest

from fip_lsp.analysis.workspace import Workspace
from fip_lsp.ide.navigation import label_classes
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.vocabulary import NAMES
from fip_lsp.text.spans import apply_edits
from tests.features import prepare_rename, rename
from tests.support import SOME_EXAMPLES, at_cursor, example, module_of, on_deep_stack, values

DOCUMENTS = """type Doc<E> = { Str : String -> E; Comp : E -> E -> E; Endl : E; Bold : E -> E };
"""


def texts_after(workspace, edits):
    return {
        each.name: apply_edits(each.text, edits.get(file, [])) for file, each in workspace.modules.items()
    }


def renamed(source, new, files=None):
    module, offset = at_cursor(source, files)
    return texts_after(module.workspace, rename(module, offset, new))


def refusal(source, new, files=None):
    with pytest.raises(RenameError) as raised:
        renamed(source, new, files)
    return str(raised.value)


@pytest.mark.parametrize(
    ("source", "new", "expected"),
    [
        ("x$0 = 1; f (x : Int) = x; x -- x", "größe", "größe = 1; f (x : Int) = x; größe -- x"),
        ("f (x : Int) = $0x; y = 1", "y", "f (y : Int) = y; y = 1"),
        ("y = 1; f (x$0 : Int) = x", "y", "y = 1; f (y : Int) = y"),
        ("type T$0 = Int; 1 : T", "Number", "type Number = Int; 1 : Number"),
        ("id = /\\A$0. \\(x : A) -> x", "B'", "id = /\\B'. \\(x : B') -> x"),
        ("a = { x = 1 }; b = { x = 2; y = 3 }; a.x$0", "y", "a = { y = 1 }; b = { x = 2; y = 3 }; a.y"),
        ("{ x$0 = 1 }.x", "X", "{ X = 1 }.X"),
        ("r = { C$0 = trait => 1 }; open r in C , $C", "D", "r = { D = trait => 1 }; open r in D , $D"),
        ("trait [self$0 : { x : Int }] => { y = self.x }", "me", "trait [me : { x : Int }] => { y = me.x }"),
        ("x$0 = 1; y = (x + ; z = x : Bool", "w", "w = 1; y = (w + ; z = w : Bool"),
        ("e\u0301$0 = 1; é", "e", "e = 1; e"),
        ("x$0 = 1; x", "x", "x = 1; x"),
        ("{ Str$0 = 1 }.Str", "Text", "{ Text = 1 }.Text"),
        (
            '{ x$0 = { x = "x = " } } --> { x = { x = "x = " } }',
            "y",
            '{ y = { x = "x = " } } --> { y = { x = "x = " } }',
        ),
        ("--> [{ x = 1 }]\n[{ x$0 = 1 }]", "y", "--> [{ y = 1 }]\n[{ y = 1 }]"),
    ],
)
def test_rename(source, new, expected):
    assert renamed(source, new)["main.fip"] == expected


def test_a_command_is_renamed_and_the_text_is_not():
    source = DOCUMENTS + "page E = trait [self : Doc<E>] => { body = `Bold \\Bo$0ld[Bold]` }"
    assert renamed(source, "Strong")["main.fip"].endswith("`Bold \\Strong[Bold]` }")


def test_a_label_is_renamed_in_libraries_and_their_other_users():
    files = {
        "lib.fip": "norm (p : { x : Int }) = p.x;",
        "user.fip": "open lib; norm { x = 2 }; { x = 3 }",
        "stranger.fip": "norm = { x = 1 };",
    }
    assert renamed("open lib; norm { x$0 = 1 }", "across", files) == {
        "lib.fip": "norm (p : { across : Int }) = p.across;",
        "user.fip": "open lib; norm { across = 2 }; { x = 3 }",
        "stranger.fip": files["stranger.fip"],
        "main.fip": "open lib; norm { across = 1 }",
    }


@pytest.mark.parametrize(
    ("source", "new", "reason"),
    [
        ("x$0 = 1", "then", "reserved"),
        ("type T$0 = Int", "Bool", "reserved"),
        *[("x$0 = 1", new, "a name is a letter") for new in ("", "_", "1x", "a b", "a;b", "λ", "a\n`b")],
        ("x$0 = 1", "X", "variable starts with a lower-case"),
        ("id A$0 (x : A) = x", "a", "type starts with an upper-case"),
        ("open { x$0 = 1 } in x", "X", "whether it is a constructor"),
        ("type S<E> = { Lit$0 : E }", "lit", "whether it is a constructor"),
        ("x$0 = 1;\ny = 2;", "y", "`y` is already defined on line 2 of `main.fip`"),
        (
            "f (x$0 : Int)\n  (y : Int) =\n  x + y",
            "y",
            "line 3 of `main.fip` would be captured by the declaration on line 2",
        ),
        ("y = 1; f (x$0 : Int) = x + y", "y", "captured"),
        ("f$0 (n : Int) = n; g (h : Int) = f h", "h", "captured"),
        ("y = 1; open { x$0 = 2 } in x + y", "y", "captured"),
        ("f A B$0 (x : A) (y : B) = x", "A", "captured"),
        ("type T$0 = Top; f (c : Char) = 1", "Char", "captured"),
        (
            "t = trait => { a = 1 }; f (x$0 : Int) = trait inherits t => { b = x }",
            "super",
            "`super` on line 1",
        ),
        ("{ x$0 = 1 } , { y = 2 }", "y", "create an overlap"),
        ("{ x$0 = 1; y = true }", "y", "overlap with the label `y`"),
        ("f { x$0 = 0; z : Int } = x + z; f { y = 1; z = 2 }", "y", "overlap with the label `y`"),
        ("ext (R * { x$0 : Int }) (r : R) = r , { x = 1 }; ext @{ y : Int } { y = 1 }", "y", "overlap"),
        (
            DOCUMENTS + "p E = trait [self : Doc<E>] => { b = open { L$0 = Endl } in `\\\\` }",
            "Endl",
            "on line 2",
        ),
    ],
)
def test_refusal(source, new, reason):
    assert reason in refusal(source, new)


@pytest.mark.parametrize(
    "source",
    [
        "type NoA R = R \\ { a : Int }; { a = 1; b = 2 } : NoA { a : Int; b : Int }",
        "type Less L R = L \\ R; { a = 1; b = 2 } : Less { a : Int; b : Int } { a : Int }",
        "type N R = R \\ { a : Int }; type M R = [N R]; [{ a = 1; b = 2 }] : M { a : Int; b : Int }",
        "type N R = R \\ { p : { a : Int } }; { p = { a = 1; b = 2 } } : N { p : { a : Int; b : Int } }",
        "type N<S> = S \\ { a : Int }; { a = 1; b = 2 } : N<{ a : Int; b : Int }>",
        "f A (x : A) = switch x case { a : Int } => 1 case Top => 2; f @{ a : Int } { a = 1 }",
        "f A B (x : A) = switch x case B => 1 case Top => 2; f @{ a : Int } @{ a : Int } { a = 1 }",
        "f A B (x : A) = switch x case B => 1 case Top => 2; g X Y (x : X) = f @{ p : X } @Y { p = x };"
        " g @{ a : Int } @{ p : { a : Int } } { a = 1 }",
        "f A (x : A) = switch x case { a : Int } => 1 case Top => 2;"
        " g (h : forall B. B -> Int) = h @{ a : Int } { a = 1 }; g f",
        "f (R * { a : Int }) (r : R) = r , { a = 1 }; f @{ a : Bool } { a = true }",
        "f A (B * A) (x : A) (y : B) = x , y; f @{ a : Int } @{ a : Bool } { a = 1 } { a = true }",
        "f (R * { a : Int }) (r : R & { a : Int }) = r \\\\ { a : Int }; f @{ b : Int } { a = 1; b = 2 }",
        "{ a = 1; b = 2 } +, { a = 3 }; { a = 1 } ,+ { a = 2 }; { a = 1; b = 2 } \\- { a = 3 }",
        "new (trait => { a = 1 }) ,+ (trait => { a = 2 })",
        "switch { a = 1 } case { a : Int } => 1 case Top => 2",
        "interface I { a : Int; me : I }; x : I = fold @I { a = 1; me = x }; x.me.a; (unfold @I x).a",
        "interface I { a : Int }; switch fold @I { a = 1 } case fix J. { a : Int } => 1 case Top => 2",
        "t = trait => { a = 1 }; (new trait inherits t => { override a = 2 }).a",
        "f { a = 1; b : Int } = a + b; r = { a = 5; b = 1 }; f r; f { b = 1 }",
    ],
)
def test_renaming_a_label_changes_values_only_by_that_label(source):
    before = values(module_of(source))
    for found in re.finditer(r"\ba\b", source):
        text = renamed(source[: found.start()] + "$0" + source[found.start() :], "z")["main.fip"]
        assert [value.replace("z", "a") for value in values(module_of(text))] == before, text


def test_type_arguments_alone_join_no_labels():
    source = "id A (x : A) = x; id @{ a : Int } { a$0 = 1 }; id @{ a : Int } { a = 1 }"
    assert renamed(source, "z")["main.fip"].count("z") == 2


def test_a_label_that_was_not_followed_is_caught_in_the_copy(monkeypatch):
    monkeypatch.setattr(label_classes, "_differences", lambda _: [])
    source = "type NoA R = R \\ { a$0 : Int };\n{ a = 1; b = 2 } : NoA { a : Int; b : Int }"
    assert "might change what the code on line 2" in refusal(source, "z")


@pytest.mark.parametrize(
    ("source", "files", "cycle"),
    [
        ("open a; x$0 = 1;", {"a.fip": "open main; y = x;"}, "`a.fip` → `main.fip` → `a.fip`"),
        ("open a; x$0", {"a.fip": "open main; x = 1;"}, "`main.fip` → `a.fip` → `main.fip`"),
        ("r = { x$0 = 1 };", {"a.fip": "open b; r.x", "b.fip": "open main; open a;"}, "`a.fip` → `b.fip`"),
    ],
)
def test_a_cycle_of_imports_is_named(source, files, cycle):
    assert cycle in refusal(source, "z", files)


def test_an_invalid_name_is_refused_before_anything_is_checked():
    module, offset = at_cursor("x$0 = 1; y = x;")
    with pytest.raises(RenameError, match="reserved"):
        rename(module, offset, "then")
    assert all(item.stale for item in module.items)


def test_a_local_name_is_renamed_on_a_cycle():
    texts = renamed("open a; f (x$0 : Int) = x;", "z", {"a.fip": "open main;"})
    assert texts["main.fip"] == "open a; f (z : Int) = z;"


def test_a_capture_in_a_file_that_would_not_be_edited_is_refused():
    files = {"user.fip": "open main; y = 1; open point in y"}
    assert "line 1 of `user.fip` would be captured" in refusal("point = { x$0 = 1 };", "y", files)


def test_a_refusal_names_the_folder_of_a_file():
    files = {os.path.join("shapes", "main.fip"): "y = 1;"}
    assert "line 1 of `shapes/main.fip`" in refusal("open shapes/main; x$0 = 2;", "y", files)


def test_an_unsaved_importer_in_a_folder_without_files_is_renamed_too():
    texts = renamed("x$0 = 1;", "y", {"app/user.fip": "open ../main; x"})
    assert texts["user.fip"] == "open ../main; y"


def test_a_refusal_names_a_folder_that_no_open_could_spell():
    files = {"my-app/main.fip": "open ../main; y = 1; open point in y"}
    assert "line 1 of `my-app/main.fip`" in refusal("point = { x$0 = 1 };", "y", files)


def test_a_refusal_leaves_the_workspace_alone():
    module, offset = at_cursor("{ x$0 = 1 } , { y = 2 }")
    revision = module.workspace.revision
    with pytest.raises(RenameError):
        rename(module, offset, "y")
    assert (module.workspace.revision, values(module)) == (revision, ["{ x = 1; y = 2 }"])


def test_prepare_gives_the_name_without_its_sigil():
    module, offset = at_cursor("open { C = trait => 1 } in $0$C")
    assert prepare_rename(module, offset) == ((offset + 1, offset + 2), "C")
    assert prepare_rename(*at_cursor("1 +$0 2")) is None


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("open li$0b; 1", "names a file"),
        ("f (_$0 : Int) = 1", "stands for no name"),
        ("'c' : Ch$0ar", "isn't declared"),
        ("unkn$0own", "isn't declared"),
        *[
            (DOCUMENTS.replace(name, name + "$0") + "p E = trait [self : Doc<E>] => { b = `a\\\\b` }", reason)
            for name, reason in [
                ("Comp", "joining"),
                ("Endl", "a line break"),
                ("{ Str", "line 2 of `main.fip`"),
            ]
        ],
    ],
)
def test_prepare_refuses_what_no_new_name_would_help(source, reason):
    with pytest.raises(RenameError, match=reason):
        prepare_rename(*at_cursor(source, {"lib.fip": ""}))


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.name)
def test_renaming_any_name_in_an_example_keeps_its_values(path):
    module, copy = example(path), Workspace()

    def values_after(edits):
        """Of this file, and of those that import it."""
        modules = module.workspace.modules
        users = [each for each in modules.values() if each is module or module in each.imported]
        for each in dict.fromkeys([each for user in users for each in (*user.imported, user)]):
            copy.set_text(each.file, apply_edits(each.text, edits.get(each.file, [])))
        return [value for user in users for value in values(copy.modules[user.file])]

    def check():
        before, done = values_after({}), set()
        for token in tokenize(module.text):
            if token.kind in NAMES and token.span not in done:
                new = "Renamed9" if token.kind == "UPPER_NAME" else "renamed9"
                try:
                    edits = rename(module, token.start, new)
                except RenameError:  # A fresh name can only be refused for what the old one is.
                    with pytest.raises(RenameError):
                        prepare_rename(module, token.start)
                    continue
                done |= {edit.span for edit in edits[module.file]}
                assert [value.replace(new, token.text) for value in values_after(edits)] == before, token
        assert done

    on_deep_stack(check)
