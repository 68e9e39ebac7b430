"""The features that only read answer anywhere in whole and in broken programs, within the text."""

import random
from itertools import pairwise

import pytest

from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.information.signature_help import signature_help
from fip_lsp.ide.markup import render
from fip_lsp.ide.navigation.definitions import definition, type_definition
from fip_lsp.ide.structure.selection import selection_ranges
from fip_lsp.ide.structure.semantic_tokens import semantic_tokens
from fip_lsp.ide.structure.symbols import flattened, item_symbols
from fip_lsp.text.spans import Span
from tests.features import folds, implementations, inlay_hints
from tests.support import SOME_EXAMPLES, cursor_offsets, example, module_of, on_deep_stack

SLIPS = ["", "", "(", ")", "{", "}", "[", "`", '"', ";", ".", "\\", "@", "{-", " trait ", "\n"]


def within(inner, outer):
    return outer.start <= inner.start <= inner.end <= outer.end


def ask_at(module, offset):
    if found := hover(module, offset):
        assert found.span.touches(offset)
        assert render(found.blocks, markdown=True)
    targets = definition(module, offset) + type_definition(module, offset)
    for target in targets + implementations(module, offset, [module]):
        assert within(target.name, target.whole)
    spans = selection_ranges(module, offset)
    assert spans[-1] == (0, len(module.text))
    assert all(within(inner, outer) for inner, outer in pairwise(spans))
    if signature := signature_help(module, offset):
        assert signature.label[slice(*signature.parameters[signature.active])]


def ask_about_file(module):
    whole = Span(0, len(module.text))
    assert all(whole.touches(hint.offset) for hint in inlay_hints(module, whole))
    symbols = [symbol for item in module.items for symbol, _ in flattened(item_symbols(item.parsed))]
    assert all(within(symbol.name_span, symbol.span) for symbol in symbols)
    assert all(fold.first_line < fold.last_line < len(module.lines.starts) for fold in folds(module))
    for item in module.items:
        spans = [token.span for token in semantic_tokens(item)]
        assert all(left.end <= right.start for left, right in pairwise(spans))
        assert all(item.parsed.text[slice(*span)].count("\n") == 0 < span.end - span.start for span in spans)


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.name)
def test_all_over_an_example(path):
    module = example(path)
    ask_about_file(module)
    for offset in cursor_offsets(module.text):
        ask_at(module, offset)


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.name)
def test_around_a_slip(path):
    module, chance = example(path), random.Random(path.name)
    text = module.text
    for _ in range(20):
        at = chance.randrange(len(text))
        broken = text[:at] + chance.choice(SLIPS) + text[at + chance.choice([0, 1, 5, 30]) :]
        module.workspace.set_text(module.file, broken)
        ask_about_file(module)
        for offset in range(max(0, at - 30), min(at + 30, len(broken)) + 1):
            ask_at(module, offset)


@pytest.mark.parametrize(
    "source",
    [
        "x = 1" + " + 1" * 3000,
        "x = " + "let y = 1 in\n" * 1000 + "y",
        "x = " + "if true then 1 else\n" * 1000 + "2",
    ],
    ids=["sum", "lets", "ifs"],
)
def test_long_chains(source):
    def ask():
        module = module_of(source)
        ask_about_file(module)
        for offset in (0, 4, len(source) - 1):
            ask_at(module, offset)
            assert "Int" in render(hover(module, offset).blocks, markdown=False)

    on_deep_stack(ask)
