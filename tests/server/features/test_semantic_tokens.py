from lsprotocol import types

from fip_lsp.ide.facade import Analysis
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import finish
from tests.support import module_of


def decoded(buffer, tokens):
    legend = buffer.editor.offers.semantic_tokens_provider.legend.token_types
    assert set(legend) <= {kind.value for kind in types.SemanticTokenTypes}
    found, line, column = [], 0, 0
    for index in range(0, len(tokens.data), 5):
        lines, columns, length, kind, _ = tokens.data[index : index + 5]
        line, column = line + lines, columns if lines else column + columns
        text = buffer.covered(
            types.Range(types.Position(line, column), types.Position(line, column + length))
        )
        found.append(f"{text}:{legend[kind]}")
    return " ".join(found)


async def test_full_tokens_follow_an_edit(editor):
    buffer = editor.open('é = "😀"; b = é;\r\n{-x\ny-} b')
    params = types.SemanticTokensParams(buffer.id)
    assert decoded(buffer, await editor.text_document_semantic_tokens_full_async(params)) == (
        'é:variable "😀":string b:variable é:variable {-x:comment y-}:comment b:variable'
    )
    buffer.change("\né (n : Int) = n; b = é;\r\n{-x\ny-} b")
    assert decoded(buffer, await editor.text_document_semantic_tokens_full_async(params)) == (
        "é:function n:parameter Int:type n:parameter b:function é:function {-x:comment y-}:comment b:function"
    )


async def test_a_range_gives_only_its_tokens(vscode):
    buffer = vscode.open("a = 1;\nb = [\n2];\nc = 3;\nd = 4;")
    params = types.SemanticTokensRangeParams(
        buffer.id, types.Range(types.Position(2, 0), types.Position(4, 0))
    )
    tokens = await vscode.text_document_semantic_tokens_range_async(params)
    assert decoded(buffer, tokens) == "2:number c:variable 3:number"


async def test_deltas_add_up_to_the_full_answer(vscode):
    buffer = vscode.open("a = 1;\nb = a;\nc = 3;\n")
    params = types.SemanticTokensParams(buffer.id)
    for text in ["a = 1;\nb =\n a + a;\nc = 3;\n", "a = 1;\nc = 3;\n", "a = 1;\nc = 3;\nc = 3;\n", ""]:
        old = await vscode.text_document_semantic_tokens_full_async(params)
        buffer.change(text)
        since = types.SemanticTokensDeltaParams(buffer.id, old.result_id)
        [edit] = (await vscode.text_document_semantic_tokens_full_delta_async(since)).edits
        patched = [*old.data[: edit.start], *edit.data, *old.data[edit.start + edit.delete_count :]]
        assert edit.start == (10 if text else 0) or edit.start == len(old.data)
        # That result is no longer the latest, so the answer is whole.
        assert patched == list((await vscode.text_document_semantic_tokens_full_delta_async(since)).data)


def test_an_edit_costs_only_the_items_that_it_changes():
    module = module_of("a = 1;\nb = a;\nc = 3;\n")
    analysis, redone = Analysis(module.workspace), []

    def encode(text, _tokens):
        redone.append(text.split()[0])

    finish(analysis.semantic_tokens(module.file, Span(0, len(module.text)), encode))
    redone.clear()
    module.workspace.set_text(module.file, "a =\n  2;\nb = a;\nc = 3;\n")
    finish(analysis.semantic_tokens(module.file, Span(0, len(module.text)), encode))
    assert redone == ["a"]
