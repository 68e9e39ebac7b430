import pytest

from fip_lsp.analysis.expectations import stray_expectations
from fip_lsp.ide.comments import documentation
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.markup import Comment
from fip_lsp.ide.structure.folding import item_folds
from fip_lsp.ide.structure.semantic_tokens import semantic_tokens
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.text.tasks import finish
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


def test_features_read_the_kept_tokens_and_lex_nothing(monkeypatch):
    module = module_of("-- One.\n-- Two.\nanswer = 42; --> 42\nanswer")
    first, end = module.items[0], len(module.text)
    monkeypatch.delattr(Lexer, "run")
    assert Comment("One.\nTwo.") in hover(module, end).blocks
    assert [fold.kind for fold in item_folds(first)] == ["comment"]
    assert [token.kind for token in semantic_tokens(first)].count("comment") == 3
    assert len(stray_expectations(module)) == 1
    assert finish(completing(module, end)).entries[0].label == "answer"
