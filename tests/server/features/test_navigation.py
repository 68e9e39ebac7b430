from lsprotocol import types

LIBRARY = "type Size = { size : Int };\ntype Sig<S> = { Leaf : S };\nsmall : Size = { size = 1 };\n"


def starts(links):
    return [(link.target_uri, link.target_selection_range.start) for link in links]


async def test_definition_crosses_an_import(vscode):
    uri = vscode.write("library.fip", LIBRARY)
    buffer = vscode.open("open library; small.si$0ze")
    links = await vscode.text_document_definition_async(types.DefinitionParams(**buffer.at))
    assert starts(links) == [(uri, types.Position(0, 14))]
    assert buffer.covered(links[0].origin_selection_range) == "size"


async def test_type_definition(vscode):
    uri = vscode.write("library.fip", LIBRARY)
    buffer = vscode.open("open library; $0small")
    links = await vscode.text_document_type_definition_async(types.TypeDefinitionParams(**buffer.at))
    assert starts(links) == [(uri, types.Position(0, 5))]


async def test_implementations_are_found_in_unopened_files(vscode):
    vscode.write("library.fip", LIBRARY)
    uri = vscode.write("sizes.fip", "open library;\ntrait implements Sig<Size> => { (Leaf).size = 1 }")
    buffer = vscode.open(LIBRARY.replace("Leaf", "$0Leaf"), "library.fip")
    links = await vscode.text_document_implementation_async(types.ImplementationParams(**buffer.at))
    assert starts(links) == [(uri, types.Position(1, 33))]
