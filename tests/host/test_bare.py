"""The analysis, every feature and every command work on a host with no threads, processes or disk."""

import asyncio
from unittest.mock import Mock

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.host.bare import BareHost, _InlineSupervisor
from fip_lsp.host.interface import Stopped
from fip_lsp.host.package_data import library_files, read_library
from fip_lsp.ide.structure import folding, semantic_tokens, symbols
from fip_lsp.server.commands.plans import COMMANDS
from fip_lsp.server.features.table import FEATURES
from tests.host.client import Client
from tests.processes import SLOW
from tests.support import module_of

FORBIDDEN = ["threading.Thread.start", "subprocess.Popen", "builtins.open", "io.open"]
FORBIDDEN += ["os.open", "os.stat", "os.lstat", "os.scandir", "os.listdir", "os.readlink"]
LIBRARY, MAIN = "file:///project/shapes.fip", "file:///project/main.fip"
TEXTS = {
    LIBRARY: "type Sized = { size : Int };\n-- Twice the size.\ndouble (s : Sized) = s.size * 2;\n",
    MAIN: "open shapes;\nbox = new trait implements Sized => {\n  size = 21 ;\n};\ndouble box;\n",
}


@pytest.fixture
def serve():
    """Run a coroutine function on a client, while every way to reach the machine fails."""

    async def serve(use):
        # The parser's tables and the library are part of the package, and are read once.
        diagnostics(module_of("1"))
        for file in library_files():
            read_library(file)
        touched = []

        def forbidden(*arguments, **_):
            touched.append(arguments)
            raise AssertionError("the machine was touched")

        with pytest.MonkeyPatch.context() as patch:
            for name in FORBIDDEN:
                patch.setattr(name, forbidden)
            client = Client(BareHost())
            serving = asyncio.create_task(client.protocol.serve())
            options = {"evaluation": {"budget": 0.2}}
            await client.ask(
                "initialize", {"processId": 1, "capabilities": {}, "initializationOptions": options}
            )
            for uri, text in TEXTS.items():
                client.open(uri, text)
            result = await use(client)
            await client.ask("shutdown", None)
            client.send(method="exit")
            status = await serving
        assert (touched, status) == ([], 0)
        assert [message for message in client.received if message.get("method") == "window/logMessage"] == []
        return result

    return serve


def at(line, character, uri=MAIN):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}


def over(first, last):
    return {
        "textDocument": {"uri": MAIN},
        "range": {"start": at(*first)["position"], "end": at(*last)["position"]},
    }


STYLE = {"options": {"tabSize": 2, "insertSpaces": True}}
WHOLE = {"textDocument": {"uri": MAIN}}
REQUESTS = {
    "codeAction": (over((1, 1), (1, 1)) | {"context": {"diagnostics": []}}, "fip.explain"),
    "codeLens": (WHOLE, "= 42"),
    "completion": (at(4, 3), "double"),
    "definition": (at(4, 1), LIBRARY),
    "documentHighlight": (at(1, 1), "'line': 4"),
    "documentSymbol": (WHOLE, "box"),
    "foldingRange": (WHOLE, "'startLine': 1"),
    "formatting": (WHOLE | STYLE, "'newText': ';"),
    "hover": (at(4, 1), "Twice the size."),
    "implementation": (at(0, 16, LIBRARY), MAIN),
    "inlayHint": (over((0, 0), (5, 0)), "Sized"),
    "prepareRename": (at(4, 1), "'line': 4"),
    "rangeFormatting": (over((2, 0), (3, 0)) | STYLE, "'newText': ';"),
    "references": (at(2, 1, LIBRARY) | {"context": {"includeDeclaration": False}}, MAIN),
    "rename": (at(2, 3) | {"newName": "extent"}, LIBRARY),
    "selectionRange": (WHOLE | {"positions": [at(2, 3)["position"]]}, "parent"),
    "semanticTokens/full": (WHOLE, "'data': [0"),
    "semanticTokens/full/delta": (WHOLE | {"previousResultId": ""}, "'data': [0"),
    "semanticTokens/range": (over((4, 0), (5, 0)), "'data': [4"),
    "signatureHelp": (at(4, 7), "s : Sized"),
    "typeDefinition": (at(4, 8), LIBRARY),
}
REQUESTS = {f"textDocument/{name}": case for name, case in REQUESTS.items()} | {
    "workspace/symbol": ({"query": "dbl"}, "double"),
    "workspace/willRenameFiles": (
        {"files": [{"oldUri": LIBRARY, "newUri": "file:///project/lib/figures.fip"}]},
        "lib/figures",
    ),
}
ANSWERS = {
    "fip.evaluate": "42",
    "fip.runFile": "42",
    "fip.steps": "Step-",
    "fip.core": "double box",
    "fip.explain": "Typ-app",
}


@pytest.mark.parametrize("method", sorted({each.method for each in FEATURES} - {"completionItem/resolve"}))
async def test_every_request_is_answered(serve, method):
    params, wanted = REQUESTS[method]
    assert wanted in str(await serve(lambda client: client.ask(method, params)))


@pytest.mark.parametrize("command", sorted(COMMANDS.keys() - {"fip.applyEdit"}))
async def test_every_command_runs(serve, command):
    argument = {"uri": MAIN, "position": at(4, 6)["position"]}
    params = {"command": command, "arguments": [argument]}
    assert ANSWERS[command] in str(await serve(lambda client: client.ask("workspace/executeCommand", params)))


async def test_a_completion_gets_its_documentation(serve):
    async def resolve(client):
        (entry,) = (await client.ask("textDocument/completion", at(4, 5)))["items"]
        return await client.ask("completionItem/resolve", entry)

    assert "Twice the size." in str(await serve(resolve))


async def test_an_edit_is_sent_to_the_editor(serve):
    async def apply(client):
        params = {"command": "fip.applyEdit", "arguments": [{"uri": MAIN, "edits": [[0, 0, "1;"]]}]}
        await client.ask("workspace/executeCommand", params)
        return await client.wait(lambda message: message.get("method") == "workspace/applyEdit")

    assert (await serve(apply))["params"]["edit"]["changes"][MAIN][0]["newText"] == "1;"


async def test_diagnostics_follow_an_edit_to_an_import(serve):
    async def edit(client):
        change = {
            "textDocument": {"uri": LIBRARY, "version": 2},
            "contentChanges": [{"text": "type Sized = Top;"}],
        }
        client.send(method="textDocument/didChange", params=change)
        return await client.wait(lambda message: message.get("params", {}).get("diagnostics"))

    published = (await serve(edit))["params"]
    assert (published["uri"], [each["code"] for each in published["diagnostics"]]) == (MAIN, ["unknown-name"])


async def test_an_endless_expression_ends_at_its_budget(serve):
    async def titles(client):
        client.open("untitled:a", SLOW + "spin 99;\n1 + 1")
        lenses = await client.ask("textDocument/codeLens", {"textDocument": {"uri": "untitled:a"}})
        return [each["command"]["title"] for each in lenses if each["command"]["command"] == "fip.evaluate"]

    endless, quick = await serve(titles)
    assert "0.2 s" in endless and quick == "= 2"


@pytest.mark.parametrize(
    ("method", "feature", "function"),
    [
        ("documentSymbol", symbols, "item_symbols"),
        ("foldingRange", folding, "item_folds"),
        ("semanticTokens/full", semantic_tokens, "semantic_tokens"),
    ],
)
async def test_an_answer_is_worked_out_again_only_for_the_edited_item(
    serve, monkeypatch, method, feature, function
):
    monkeypatch.setattr(feature, function, counted := Mock(wraps=getattr(feature, function)))

    async def counts(client):
        await client.ask(f"textDocument/{method}", WHOLE)
        first = counted.call_count
        edited = TEXTS[MAIN].replace("21 ;", "22;\n")
        change = {"textDocument": {"uri": MAIN, "version": 2}, "contentChanges": [{"text": edited}]}
        client.send(method="textDocument/didChange", params=change)
        await client.ask(f"textDocument/{method}", WHOLE)
        return first, counted.call_count - first

    assert await serve(counts) == (3, 1)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_work_is_stopped_even_if_its_time_runs_out_in_a_finalizer():
    class SlowToFree:
        def __del__(self):
            for _ in range(1_000_000):
                pass

    def work():
        SlowToFree()
        return "not stopped"

    with pytest.raises(Stopped):
        _InlineSupervisor().run(work, 0.01)
