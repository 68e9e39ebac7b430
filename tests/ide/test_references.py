import os
import re

import pytest

from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.text.spans import Edit, apply_edits
from tests.features import highlights, references
from tests.support import at_cursor, file_key, write_files


def marked(module, found):
    spans = [occurrence.location.span for occurrence in found if occurrence.item.module is module]
    return apply_edits(module.text, [Edit(span, f"«{module.text[slice(*span)]}»") for span in spans])


def unmarked(source):
    return re.sub("[«»]", "", source)


@pytest.mark.parametrize(
    "source",
    [
        "«f» (x : Int) : Int = «f» x; «f» 1; f = 2; f",
        "f («x» : Int) = «x» + (let x = «x» in x)",
        "type «T» = Int; f (x : «T») : «T» = x; g T (x : T) = x",
        "id «A» (x : «A») : «A» = x; other A (x : A) = x",
        "type Sig<«E»> = { Lit : Int -> «E» }; type E = Int",
        "interface «List» { tail : «List» }; f (l : «List») = l.tail",
        "t = trait [«me» : { x : Int }] => { y = «me».x }",
        "switch 1 as «v» case Int => «v»",
        # Labels
        "a = { «x» = 1 }; b = { x = 2 }; a.«x» + b.x",
        "f (r : { «x» : Int }) = r.«x»; a = { «x» = 1 }; b = { x = 2 }; f a",
        "type P = { «x» : Int }; a : P = { «x» = 1 }; b : P = { «x» = 2 }",
        "r : { «x» : { x : Int } } = { «x» = { x = 1 } }; r.«x».x",
        "r = { «x» = 1 }; open r in «x» + (let x = 2 in x)",
        "({ «x» = 1 } , { «x» = true }).«x» : Int",
        "{ «x» = 1 } ,+ { «x» = 2 }",
        "r = { «x» = 1; y = 2 }; r \\ «x»; r \\\\ { «x» : Int }; { r with «x» = 3 }; (r [«x» <- z]).z",
        "r = { x = 1 }; (r [x <- «z»]).«z»",
        "f { «x» = 0; y : Int } = «x» + y; f { «x» = 1; y = 2 }",
        "ext (R * { «x» : Int }) (r : R) = r , { «x» = 1 }; (ext @{ «x» : Bool } { «x» = true }).«x»",
        "apply (f : { «x» : Int } -> Int) = f { «x» = 1 }; g (r : { «x» : Int }) = r.«x»; apply g",
        "rs = [{ «x» = 1 }; { «x» = 2 }]; (rs !! 0).«x»",
        "if true then { «x» = 1 } else { «x» = 2 }",
        "u : { «x» : Int } | Int = { «x» = 1 }; switch u as v case { «x» : Int } => v.«x» case Int => v",
        "f (l : fix A. { «x» : Int; next : A }) = l.next.«x»; g (l : fix B. { «x» : Int; next : B }) = f l",
        "t = trait [self : { «x» : Int }] => { y = «x» }; u = trait => { «x» = 1 }; new t , u",
        "t = trait => { «x» = 1 }; u = trait inherits t => { override «x» = super.«x» + 1 }",
        "type S<E> = { «Lit» : Int -> E }; t = trait implements S<{ v : Int }> => { («Lit» n).v = n }",
        "type S<E> = { A : E; B : E }; t = trait implements S<{ «v» : Int }> => { (A).«v» = 1; _.«v» = 2 }",
        "{ «x» = 1 } , { «x» = true } : Top",
        "(/\\(A * { «x» : Int }). \\(a : A) -> a) , (/\\B. \\(b : B) -> { «x» = 1 })",
        # Broken code
        "«x» = 1; y = «x» + ; z = «x»",
        "r = { «x» = 1 }; f = (r.«x» + nothing",
    ],
)
def test_every_occurrence_finds_all_the_others(source):
    for opener in re.finditer("«", source):
        module, offset = at_cursor(unmarked(source[: opener.end()] + "$0" + source[opener.end() :]))
        assert marked(module, references(module, offset)) == source
        assert marked(module, highlights(module, offset)) == source


def test_declarations_are_told_from_uses():
    module, offset = at_cursor("x$0 = 1; x + x")
    assert [found.declares for found in highlights(module, offset)] == [True, False, False]
    assert marked(module, references(module, offset, declarations=False)) == "x = 1; «x» + «x»"


def test_a_command_in_a_document_is_a_use():
    prelude = "type D = { Str : String -> Trait<Int>; «Bold» : Int -> Trait<Int> };"
    source = prelude + "f (d : D) = open d in `\\«Bold»[Bold]`"
    module, offset = at_cursor(unmarked(source).replace("\\Bold", "\\Bo$0ld"))
    assert marked(module, references(module, offset)) == source


@pytest.mark.parametrize("source", ["1 $0+ 2", "-- x$0\nx = 1", "unkn$0own", "$0"])
def test_nothing_is_found_off_a_known_name(source):
    assert references(*at_cursor(source)) == []


def test_unopened_files_are_searched_and_strangers_are_not_parsed(tmp_path):
    files = {
        "shapes.lib": "area (s : { side : Int }) = s.side * s.side;",
        "middle.fip": "open shapes; unit = { side = 1 };",
        "far.cp": "open middle; area unit; { side = 0 }",
        "stranger.fip": "area = { side = 1 };",
    }
    write_files(tmp_path, files)
    (tmp_path / "binary.fip").write_bytes(b"\0\1\2\xff")
    workspace = Workspace(NATIVE)
    module = workspace.set_text(file_key(str(tmp_path / "main.fip")), "open shapes; area { side = 2 }")
    found = references(module, module.text.index("side"))
    names = sorted(os.path.basename(occurrence.location.file) for occurrence in found)
    assert names == ["main.fip", "middle.fip", "shapes.lib", "shapes.lib", "shapes.lib"]
    assert "stranger.fip" not in [loaded.name for loaded in workspace.modules.values()]


def test_a_label_follows_an_edit_to_another_item():
    module, offset = at_cursor("f (r : { x$0 : Int }) = 1; a = { x = 1 }; 2")
    links = ItemCache(needs_types=True)
    assert len(highlights(module, offset, links)) == 1
    module.workspace.set_text(module.file, module.text.replace("2", "f a"))
    assert len(highlights(module, offset, links)) == 2
