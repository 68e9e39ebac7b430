import pytest

from fip_lsp.ide.structure.selection import selection_ranges
from tests.support import at_cursor


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("y = (a + $0b) * 2;", ["b", "a + b", "(a + b)", "(a + b) * 2", "y = (a + b) * 2"]),
        ("f a$0 b;", ["a", "f a", "f a b"]),
        ("$01 , true , 'c';", ["1", "1 , true", "1 , true , 'c'"]),
        ("[1]$0;", ["[1]"]),
        ("`a \\b[$0c]`;", ["c", "[c]", "b[c]", "\\b[c]", "`a \\b[c]`"]),
        ("x = 1;\n\n$0\ny = 2", []),
        ("$0", []),
    ],
)
def test_selections_grow_to_the_whole_file(source, expected):
    module, offset = at_cursor(source)
    assert [module.text[slice(*span)] for span in selection_ranges(module, offset)] == [
        *expected,
        module.text,
    ]


def test_a_long_sum_gives_a_bounded_chain():
    module, offset = at_cursor("$01" + " + 1" * 500)
    spans = selection_ranges(module, offset)
    assert (len(spans), spans[0], spans[-1]) == (64, (0, 1), (0, len(module.text)))
