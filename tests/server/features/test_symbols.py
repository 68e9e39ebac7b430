from lsprotocol import types


async def test_document_symbols_are_nested(vscode):
    buffer = vscode.open("t = trait => { (Leaf).size = 1 };")
    [trait] = await vscode.text_document_document_symbol_async(types.DocumentSymbolParams(buffer.id))
    [method] = trait.children
    assert (trait.name, trait.kind) == ("t", types.SymbolKind.Class)
    assert (method.name, method.kind) == ("Leaf.size", types.SymbolKind.Method)
    assert (buffer.covered(method.range), buffer.covered(method.selection_range)) == (
        "(Leaf).size = 1",
        "size",
    )


async def test_workspace_symbols_include_unopened_files(vscode):
    uri = vscode.write("deep/other.fip", "one = 1;\nzebraCount = 2;")
    [symbol] = await vscode.workspace_symbol_async(types.WorkspaceSymbolParams("zebcou"))
    assert (symbol.name, symbol.location.uri, symbol.location.range.start.line) == ("zebraCount", uri, 1)
