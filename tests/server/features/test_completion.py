import pytest
from lsprotocol import types

TRAIT = (
    "-- 😀\ntype Sig<E> = { Lit : Int -> E }; t = {- 😀 -} trait implements Sig<{ eval : Int }> => { Li$0 }"
)


async def complete(editor, source):
    buffer = editor.open(source)
    return buffer, await editor.text_document_completion_async(types.CompletionParams(**buffer.at))


async def test_labels_after_a_dot_come_in_order_of_fit(editor):
    buffer, found = await complete(editor, 'p = { name = "😀"; xs = [1]; x = 1 }; n : Int = p.$0')
    items = sorted(found.items, key=lambda item: item.sort_text)
    assert [(item.label, item.detail) for item in items] == [
        ("x", "Int"),
        ("name", "String"),
        ("xs", "[Int]"),
    ]
    assert buffer.edited([items[0].text_edit]).endswith("= p.x")
    assert not found.is_incomplete


async def test_a_pattern_is_a_snippet_for_a_client_that_has_them(vscode):
    buffer, found = await complete(vscode, TRAIT)
    (item,) = found.items
    assert (item.insert_text_format, item.filter_text) == (types.InsertTextFormat.Snippet, "Lit n).eval")
    assert buffer.edited([item.text_edit]).endswith("{ (Lit n).eval = $0 }")


async def test_a_plain_client_gets_plain_text(plain):
    buffer, found = await complete(plain, TRAIT)
    assert found.items[0].insert_text_format is None
    assert buffer.edited([found.items[0].text_edit]).endswith("{ (Lit n).eval =  }")


async def test_the_rest_of_the_word_is_the_clients_to_keep_or_replace(vscode):
    buffer, found = await complete(vscode, "total = 1; tot$0em")
    edit = found.items[0].text_edit
    assert (buffer.covered(edit.insert), buffer.covered(edit.replace)) == ("tot", "totem")


async def test_the_selected_entry_gets_its_comment(vscode):
    vscode.write("lib.fip", "-- The *answer*.\nanswer = 42;")
    _, found = await complete(vscode, "open lib; answ$0")
    resolved = await vscode.completion_item_resolve_async(found.items[0])
    assert resolved.documentation.value == "The \\*answer\\*."


@pytest.mark.parametrize(("source", "expected"), [("x = ma$0", "x = map"), ("ma$0", "map")])
async def test_an_unopened_name_adds_its_open(editor, source, expected):
    buffer = editor.open(source)
    found = await editor.text_document_completion_async(types.CompletionParams(**buffer.at))
    (item,) = [item for item in found.items if item.label == "map"]
    assert item.detail.endswith("(open std/array)")
    assert (
        buffer.edited([*(item.additional_text_edits or ()), item.text_edit])
        == f"open std/array;\n\n{expected}"
    )


@pytest.mark.parametrize(("source", "is_path"), [("open std/$0", True), ("x = 4; x /$0", False)])
async def test_a_slash_brings_up_only_paths(vscode, source, is_path):
    context = types.CompletionContext(types.CompletionTriggerKind.TriggerCharacter, "/")
    found = await vscode.text_document_completion_async(
        types.CompletionParams(**vscode.open(source).at, context=context)
    )
    assert bool(found.items) == is_path
