from lsprotocol import types


async def test_hover_gives_the_type_and_range_of_a_merge(editor):
    buffer = editor.open('-- é\n("😀" $0, true)')
    found = await editor.text_document_hover_async(types.HoverParams(**buffer.at))
    assert found.contents.kind == types.MarkupKind.Markdown
    assert found.contents.value.startswith("```fip\nString & Bool\n```\n\nThe type is synthesized (⇒)")
    assert buffer.covered(found.range) == '"😀" , true'


async def test_hover_follows_an_edit(neovim):
    buffer = neovim.open("x = 1; x")
    buffer.change("x = true; $0x")
    found = await neovim.text_document_hover_async(types.HoverParams(**buffer.at))
    assert "x : Bool" in found.contents.value


async def test_a_client_without_capabilities_gets_the_plain_forms(plain):
    buffer = plain.open("r = { f (x : Int) = x }; r.f$0 1")
    hover = await plain.text_document_hover_async(types.HoverParams(**buffer.at))
    [target] = await plain.text_document_definition_async(types.DefinitionParams(**buffer.at))
    symbols = await plain.text_document_document_symbol_async(types.DocumentSymbolParams(buffer.id))
    at_end = types.SignatureHelpParams(buffer.id, buffer.position(len(buffer.text)))
    [signature] = (await plain.text_document_signature_help_async(at_end)).signatures
    assert hover.contents.kind == types.MarkupKind.PlainText
    assert hover.contents.value.startswith("f : Int -> Int\n\n")
    assert (target.uri, buffer.span(target.range)) == (buffer.uri, (6, 7))
    assert [(symbol.container_name, symbol.name) for symbol in symbols] == [(None, "r"), ("r", "f")]
    assert [parameter.label for parameter in signature.parameters] == ["(x : Int)"]
