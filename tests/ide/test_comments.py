import pytest

from fip_lsp.ide.comments import documentation
from tests.support import module_of


@pytest.mark.parametrize(
    ("above", "comment"),
    [
        ("-- One.\n--   Two.\n", "One.\n  Two."),
        ("-- Far.\n\n--| Near.\r\n", "Near."),
        ("{- One.\n   Two. -}\n", "One.\nTwo."),
        ("-- Far.\n\n", ""),
        ("--> 1\n", ""),
    ],
)
def test_comment(above, comment):
    module = module_of(above + "x = 1 -- Beside.")
    (item,) = module.items
    (declaration,) = module.checked(item).declarations.values()
    assert documentation(item, declaration) == comment
