"""No feature that edits may fail, wherever the cursor is and however broken the text."""

import random
from contextlib import suppress

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import finish
from tests.features import code_actions, highlights, prepare_rename, references, rename
from tests.support import SOME_EXAMPLES, cursor_offsets, example, on_deep_stack


def ask_everything(module, offsets):
    found = diagnostics(module)
    for offset in offsets:
        span = finish(completing(module, offset)).span
        assert span.start <= offset <= span.end
        assert module.lines.line_of(span.start) == module.lines.line_of(span.end)  # As LSP demands.
        here = {occurrence.location for occurrence in highlights(module, offset)}
        assert here <= {occurrence.location for occurrence in references(module, offset)}
        for action in code_actions(module, Span(offset, offset), found, lambda _: None):
            assert all(0 <= start <= end <= len(module.text) for (start, end), _ in action.edits)
        with suppress(RenameError):
            prepare_rename(module, offset)


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.name)
def test_all_over_an_example(path):
    module = example(path)
    on_deep_stack(lambda: ask_everything(module, cursor_offsets(module.text)))


@pytest.mark.parametrize("path", SOME_EXAMPLES, ids=lambda path: path.name)
def test_around_a_cut_in_an_example(path):
    module, choices = example(path), random.Random(path.name)
    text, tokens = module.text, tokenize(module.text)

    def cut_and_ask():
        for token in choices.choices(tokens, k=15):
            line_end = (text + "\n").index("\n", token.start)
            broken = text[: token.start] + text[choices.choice([token.end, line_end, len(text)]) :]
            module.workspace.set_text(module.file, broken)
            ask_everything(module, range(max(0, token.start - 6), min(len(broken), token.start + 6) + 1))
            with suppress(RenameError):
                rename(module, token.start - 1, "x")

    on_deep_stack(cut_and_ask)
