"""Each program has one mistake, and its message is reviewed as a user sees it."""

import os

import pytest
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.types import BOOL, INT, And, Record
from fip_lsp.text.terminal import render
from tests.support import module_of, reported

SHAPES = """\
type Shapes<S> = { Square : Int -> S; Beside : S -> S -> S };
type Area = { area : Int };
type Draw = { draw : String };
area = trait implements Shapes<Area> => {
  (Square n).area = n * n;
  (Beside a b).area = a.area + b.area;
};
"""
DRAW = """\
draw = trait implements Shapes<Area => Draw> => {
  (Square _).draw = "#";
  (Beside a b).draw = if a.area > b.area then a.draw else b.draw;
};
"""

MISTAKES = {
    "merge of records": "{ db = { port = 1 } } , { db = { port = 2; host = true } }",
    "merge of functions": "(\\(n : Int) -> n) , (\\(_ : Bool) -> 2)",
    "merge in a long chain": 'a = 1; b = true; c = "s";\na , b , c , false',
    "merge of a variable": "tag R (r : R) = r , { tag = 1 };",
    "commas in an array": "[1, 2, 3]",
    "field twice": "{ x = 1; y = 2; x = 3 }",
    "type argument": "tag (R * { tag : Int }) (r : R) = r , { tag = 1 };\ntag @{ name : String; tag : Int }",
    "conflicting traits": SHAPES + "zero = trait => { (Square (_ : Int)).area = 0 };\nnew area , zero",
    "conflict with the parent": "base = trait => { fee = 1 };\ntrait inherits base => { fee = 2 }",
    "missing dependency": SHAPES
    + DRAW
    + "pair S = trait [self : Shapes<S>] => { two = Beside (Square 1) (Square 2) };\n"
    + "new pair @(Area & Draw) , draw",
    "missing dependency at a constructor": SHAPES + DRAW + "open new draw in Beside (Square 1) (Square 2)",
    "undeclared dependency": SHAPES
    + 'trait implements Shapes<Draw> => { (Beside a _).draw = toString a.area; _.draw = "" }',
    "unmet self type": "greeter = trait [self : { name : String }] => { hello = self.name };\nnew greeter",
    "self of the wrong type": "t = trait [self : { n : Int }] => { m = self.n };\nnew t , "
    "trait => { n = true }",
    "parent needs a self": "base = trait [self : { n : "
    "Int }] => { m = self.n };\ntrait inherits base => { n = 1 }",
    "missing members": SHAPES + "trait implements Shapes<Draw> => {}",
    "ill-typed member": SHAPES
    + "trait implements Shapes<Draw> => {\n  (Square n).draw = n;\n  (Beside a _).draw = a.draw;\n}",
    "misspelt method": SHAPES
    + 'trait implements Shapes<Draw> => {\n  (Square _).drwa = "#";\n  (Beside a _).draw = a.draw;\n}',
    "misspelt constructor": SHAPES
    + 'trait implements Shapes<Draw> => {\n  (Sqare _).draw = "#";\n  (Beside a _).draw = a.draw;\n}',
    "pattern with too few parameters": SHAPES
    + 'trait implements Shapes<Draw> => {\n  (Square).draw = "#";\n  (Beside a _).draw = a.draw;\n}',
    "pattern with too many parameters": SHAPES
    + 'trait implements Shapes<Draw> => {\n  (Square w h).draw = "#";\n  (Beside a _).draw = a.draw;\n}',
    "member of an interface": "interface Counter { n : Int; next : Counter };\n"
    + "from (k : Int) : Counter = new trait implements Counter => { n = true; next = from (k + 1) };",
    "constructor without all its arguments": SHAPES + "open new area in Beside (Square 1)",
    "new on a constructor": SHAPES + "open new area in new Square 1",
    "needless override": "base = trait => { fee = 1 };\ntrait inherits base => { override fees = 2 }",
    "nested field": "type Config = { db : { host : String; port : Int } };\n"
    + 'config = { db = { host = "h"; port = "80" } };\nconfig : Config',
    "misspelt field": 'show (p : { colour : String }) = p.colour;\nshow { color = "red" }',
    "too many arguments": "inc (n : Int) = n + 1;\nx = inc 1\n  2;",
    "no best type argument": "pick A (x : A) (_ : A) = x;\npick 1 true",
    "no least type argument": "both A (f : A -> Int) (_ : A -> Int) = f;\n"
    "both (\\(n : Int) -> n) (\\(_ : Bool) -> 0)",
    "no candidate for a type argument": "const A B (x : A) (_ : B) = x;\nconst 1",
    "type argument from an untyped lambda": "same A (x : A) = x;\nsame (\\n -> n)",
    "argument of the wrong form": "first A (xs : [A]) = xs !! 0;\nfirst 1",
    "polymorphic argument": "same A (x : A) = x; apply A B (f : A -> B) (x : A) = f x;\napply same 1",
    "inferred type argument": "tag (R * { tag : Int }) (r : R) = r , { tag = 1 };\ntag { n = 1; tag = 2 }",
    "mutual recursion": "even (n : Int) : Bool = odd (n - 1);\nodd (n : Int) : Bool = even (n - 1);",
    "type without its at sign": "type Id = Int; same A (x : A) = x;\nsame Id 1",
    "shadowed type variable": "f A (x : A) = /\\A. (x : A);",
    "plus on strings": '"a" + "b"',
    "branches": 'if true then 1 else "one"',
    "lambda where none is expected": "(\\x -> x) : Int",
    "misspelt name": "length = 3;\nlenght + 1",
    "misspelt label": "point = { width = 1; height = 2 };\npoint.heigth",
    "misspelt type": "1 : Integer",
    "used before its definition": "a = b + 1;\nb = 1;",
    "hole": 'count = 3;\nname = "n";\nf (n : Int) (flag : Bool) : Int = if flag then n else ?rest;',
    "missing case": "f (v : Int | Bool | ()) = switch v case Int => 1;",
    "update of an open record": "reset R (r : R & { n : Int }) = { r with n = 0 };",
    "document without constructors": "`Hello \\(1)`",
    "redefinition": "x = 1;\nx = 2;",
}


class Text(SingleFileSnapshotExtension):
    _write_mode = WriteMode.TEXT
    file_extension = "txt"


def shown(module):
    found = reported(module)
    assert len(found) == 1, [diagnostic.message for diagnostic in found]
    fixes = "".join(f"\n  fix: {fix.title}" for fix in found[0].fixes)
    return render(found[0], module.file, lambda _: module.lines, os.path.basename) + fixes


def test_messages(snapshot):
    texts = [f"## {name}\n{shown(module_of(source))}\n" for name, source in MISTAKES.items()]
    assert "\n".join(texts) == snapshot.use_extension(Text)


def test_a_name_of_self_in_a_cp_file(snapshot):
    module = module_of("trait [self : { rate : Int }] => { fee = rate * 2 }", name="main.cp")
    assert shown(module) == snapshot.use_extension(Text)


@pytest.mark.parametrize(
    "source",
    [
        "x = nope; y = x + 1; z = x.field; x 1 2; new x; x , x; x @Int; [x; 1]; #x; x \\ l; { x with a = 1 }",
        "f (r : Nope) = r.a + r.b; f 1; f { a = 1 }",
        "open nope in a + b + c",
        "type T = { a : Nope }; t = trait implements T => { a x y = x y }; (new t).a 1",
        "f (x : Int) = x + ; f 1 + 2; (f 1).a",
        "t = trait implements { a : Int; b : Int } => { a = 1 }; (new t).b + 1",
        "both = 1 , 2; both + 1; both , true",
    ],
)
def test_one_mistake_gives_one_error(source):
    assert len([found for found in diagnostics(module_of(source)) if found.severity == "error"]) == 1


def test_every_mistake_in_an_item_is_reported():
    module = module_of('{ a = 1 + true; b = nope; c = "s" , "t" }')
    assert [found.code for found in diagnostics(module)] == ["type-mismatch", "unknown-name", "not-disjoint"]


def test_the_failures_in_a_doubling_type_are_not_all_listed():
    a, b = INT, BOOL
    for _ in range(16):
        a, b = (And(Record("left", side), Record("right", side)) for side in (a, b))
    assert 0 < len(mismatches(a, b)) < 1000
