import pytest

from fip_lsp.ide.structure.folding import Fold
from tests.features import folds
from tests.support import module_of


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = 1;\ny = 2;\n", []),
        ("f (x : Int) =\n  x +\n  1;\n", [Fold(0, 2)]),
        ("t = trait => {\n  a = [\n    1\n  ];\n  b = 2;\n};", [Fold(0, 5), Fold(1, 3)]),
        ("r =\n{\n  a = 1;\n} , {\n  b = 2;\n};", [Fold(0, 5), Fold(1, 2), Fold(3, 5)]),
        ("-- a\n-- b\n\n-- c\nx = 1; -- d\n-- e\ny = 2", [Fold(0, 1, "comment")]),
        ("{- a\n   b -}\nx = 1;", [Fold(0, 1, "comment")]),
        ("d =\n  `one\n  -- text\n  -- text`;", [Fold(0, 3), Fold(1, 3)]),
        ("open a;\nopen b;\nx = 1;\nopen c;", [Fold(0, 1, "imports")]),
        ("r = {\r\n  a = 1 +;\r\n};\r\n", [Fold(0, 2)]),
    ],
)
def test_folds(source, expected):
    assert folds(module_of(source)) == expected


def test_a_limit_keeps_the_longest():
    assert folds(module_of("a = [\n1];\nb = [\n1;\n2];"), most=1) == [Fold(2, 4)]
