import os

import pytest

from fip_lsp.ide.navigation.definitions import definition, type_definition
from tests.features import implementations
from tests.support import at_cursor

SHAPES = """\
type Area = { area : Int };
type Shapes<S> = { Square : Int -> S; Pair : S -> S -> S };
areas = trait implements Shapes<Area> => {
  (Square n).area = n * n;
  (Pair a b).area = a.area + b.area;
};
"""
NAMES = """\
open shapes;
type Name = { name : String };
names = trait implements Shapes<Name> => {
  (Square _).name = "square";
  _.name = "other";
};
"""
FILES = {"shapes.fip": SHAPES, "names.fip": NAMES}


def shown(module, targets):
    """Each target as its file's name and its line, with the target between guillemets."""
    lines = []
    for target in targets:
        assert target.whole.start <= target.name.start <= target.name.end <= target.whole.end
        text, (start, end) = module.workspace.modules[target.file].text, target.name
        line = text[:start].split("\n")[-1] + f"«{text[start:end]}»" + text[end:].split("\n")[0]
        lines.append(f"{os.path.basename(target.file)}: {line.strip()}".removeprefix("main.fip: "))
    return lines


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = 1;\nx = 2;\n$0x", ["«x» = 2;"]),
        ("x = 1;\nx$0 + 1", ["«x» = 1;"]),
        ("f (x : Int) =\n(x$0);", ["f («x» : Int) ="]),
        ("x = 1;\nlet x = 2 in\n$0x", ["let «x» = 2 in"]),
        ("f (n : Int) : Int =\n$0f n;", ["«f» (n : Int) : Int ="]),
        ("f X\n(x : $0X) = x;", ["f «X»"]),
        ("type P = { x : Int };\nf (p : P) = p.$0x;", ["type P = { «x» : Int };"]),
        ("r = { x = 1 };\nopen r in $0x", ["r = { «x» = 1 };"]),
        ("r = { x = 1 }\n, { x = true };\nr.$0x", ["r = { «x» = 1 }", ", { «x» = true };"]),
        ("r = { x = 1 };\n{ r with $0x = 2 }", ["r = { «x» = 1 };"]),
        ("r = { x = 1 };\nr \\ $0x", ["r = { «x» = 1 };"]),
        ("f { x : Int } =\n$0x;", ["f { «x» : Int } ="]),
        ("t = trait => { x = 1 };\ntrait inherits t =>\n{ y = $0super.x }", ["trait inherits «t» =>"]),
        ("open { C = trait => {} } in\nnew $0$C", ["open { «C» = trait => {} } in"]),
        ("x = 1;\n`\\($0x)`", ["«x» = 1;"]),
        ("em (n : Int) = n;\n`$0\\em(1)`", ["«em» (n : Int) = n;"]),
        ("x = 1;\ny = ($0x + ;", ["«x» = 1;"]),
        ("open shapes;\n$0areas", ["shapes.fip: «areas» = trait implements Shapes<Area> => {"]),
        ("open names;\ntype A = $0Area;", ["shapes.fip: type «Area» = { area : Int };"]),
        ("open $0shapes;", ["shapes.fip: «»type Area = { area : Int };"]),
        (SHAPES.replace("n).area", "n).$0area"), ["type Area = { «area» : Int };"]),
        (
            SHAPES.replace("(Pair", "($0Pair"),
            ["type Shapes<S> = { Square : Int -> S; «Pair» : S -> S -> S };"],
        ),
        ("open shapes;\n(new (new areas).Square 2).$0area", ["shapes.fip: type Area = { «area» : Int };"]),
        (
            "open names;\n(new areas , names).$0Square",
            ["shapes.fip: type Shapes<S> = { «Square» : Int -> S; Pair : S -> S -> S };"],
        ),
        ("t = trait implements {} => { x = 1 };\n(new t).$0x", ["t = trait implements {} => { «x» = 1 };"]),
        ("open $0nowhere;", []),
        ("$0unknown", []),
        ("1 $0+ 2", []),
        ("$0", []),
    ],
)
def test_definition(source, expected):
    module, offset = at_cursor(source, FILES)
    assert shown(module, definition(module, offset)) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("type P = { x : Int };\nf (p : P) = $0p;", ["type «P» = { x : Int };"]),
        ("type P = { x : Int };\nf ($0p : [P]) = p;", ["type «P» = { x : Int };"]),
        ("type P = { x : Int };\nf (p : $0P) = p;", ["type «P» = { x : Int };"]),
        ("f X\n(x : X) = $0x;", ["f «X»"]),
        (
            "open shapes;\nf (s : Shapes<Area>) = $0s;",
            [
                "shapes.fip: type «Shapes»<S> = { Square : Int -> S; Pair : S -> S -> S };",
                "shapes.fip: type «Area» = { area : Int };",
            ],
        ),
        ("x = 1; $0x", []),
    ],
)
def test_type_definition(source, expected):
    module, offset = at_cursor(source, FILES)
    assert shown(module, type_definition(module, offset)) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            "open shapes; f (s : Shapes<Area>) = s.$0Square;",
            ["shapes.fip: («Square» n).area = n * n;", 'names.fip: («Square» _).name = "square";'],
        ),
        (
            "open shapes; (new areas).$0Square",
            ["shapes.fip: («Square» n).area = n * n;", 'names.fip: («Square» _).name = "square";'],
        ),
        (
            "open names; f (n : Name) = n.$0name; other = trait => { name = 1 };",
            ['names.fip: (Square _).«name» = "square";', 'names.fip: _.«name» = "other";'],
        ),
        (
            "type I = { $0m : Int };\ntrait implements I => { m = 1 }",
            ["trait implements I => { «m» = 1 }"],
        ),
        (
            "open shapes; type S = $0Shapes<Top>;",
            [
                "shapes.fip: areas = trait implements «Shapes»<Area> => {",
                "names.fip: names = trait implements «Shapes»<Name> => {",
            ],
        ),
        ("open shapes; $0areas", []),
    ],
)
def test_implementations(source, expected):
    module, offset = at_cursor(source, FILES)
    assert shown(module, implementations(module, offset, module.workspace.modules.values())) == expected
