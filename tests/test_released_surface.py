"""What users' programs may rely on. A release may add to each of these, but never change or remove a part.

So these tests go only through the public API, the command and the protocol.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys

import pytest

import fip_lsp
from tests.host import macos_disk
from tests.server.wire import Wire


def fip(*arguments, stdin=""):
    command = [sys.executable, "-m", "fip_lsp", *arguments]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8")


def test_python_functions():
    def parameters(function):
        return [
            str(each.replace(annotation=each.empty))
            for each in inspect.signature(function).parameters.values()
        ]

    assert {"Diagnostic", "Evaluation", "Position", "check", "evaluate"} <= set(fip_lsp.__all__)
    assert parameters(fip_lsp.check)[:3] == ["source", "path=None", "open_self=False"]
    assert parameters(fip_lsp.evaluate)[:4] == ["source", "path=None", "open_self=False", "timeout=10.0"]


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("Position", ["line", "column"]),
        ("Diagnostic", ["code", "severity", "message", "start", "end"]),
        ("Evaluation", ["values", "diagnostics"]),
    ],
)
def test_python_classes(name, fields):
    assert [field.name for field in dataclasses.fields(getattr(fip_lsp, name))][: len(fields)] == fields


def test_python_results():
    assert fip_lsp.evaluate("1; 2") == fip_lsp.Evaluation(("1", "2"), ())
    assert fip_lsp.evaluate("1").ok is True
    [error] = fip_lsp.check("\n1 ,, 2")
    assert (error.severity, error.start, error.end) == (
        "error",
        fip_lsp.Position(2, 3),
        fip_lsp.Position(2, 5),
    )


@pytest.mark.parametrize(
    ("call", "stdin", "status", "output"),
    [
        ("--version", "", 0, "fip "),
        ("check - --format text --open-self", "1", 0, "no errors"),
        ("check -", "1 ,, 2", 1, "error[not-disjoint]"),
        ("check no-such-file.fip", "", 2, ""),
        ("run - --format text --open-self --raw --timeout 60", '"a"', 0, "a\n"),
        ("run -", "1 / 0", 1, ""),
        ("test - --open-self --timeout 60", "1; --> 1", 0, "1 passed"),
        ("test -", "1; --> 2", 1, "1 failed"),
        ("fmt -", "x=1;", 0, "x = 1;\n"),
        ("fmt - --check", "x=1;", 1, ""),
        ("core - --open-self", "x = 1", 0, "x = 1"),
        ("step - --format text --open-self --limit 5", "1 : Int", 0, "Cast-int"),
        ("step - --format latex", "1 : Int", 0, "\\begin{document}"),
        ("explain A<:Int --in - --format text --open-self", "type A = Int", 0, "S-int"),
        ("explain - --format latex", "Int * Bool", 0, "\\begin{document}"),
        ("explain Int*Int", "", 1, ""),
        ("explain - --strict --depth 1", "1 ,, 1", 0, "Typ-mergev"),
        ("check - --strict", "1 + 1", 1, "error[not-fi-plus]"),
        ("compose - t --open-self", "t = trait => { x = 1 }", 0, "Composition of t"),
        ("repl --open-self", ":type 1\n:step 1\n:core 1\n:explain Int <: Int\n:help\n:quit", 0, "S-int"),
        ("repl --fail-on-error", "1 ,, 2", 1, ""),
        ("lsp --stdio", "", 0, ""),
    ],
)
def test_commands_flags_and_exit_statuses(call, stdin, status, output):
    done = fip(*call.split(), stdin=stdin)
    assert done.returncode == status and output in done.stdout
    assert status or not done.stderr


def test_loading_at_the_prompt(tmp_path):
    (tmp_path / "a.fip").write_text("x = 1")
    assert fip("repl", stdin=f":load {tmp_path / 'a.fip'}\n:reload").stdout.count("Loaded") == 2


@pytest.mark.parametrize(("command", "values"), [("check", []), ("run", ["2"])])
def test_json_of_a_file(command, values):
    record = json.loads(fip(command, "-", "--format", "json", stdin="x = 1;\nx = 2; x").stdout)
    [warning] = record["diagnostics"]
    assert (record["file"], record["values"], type(warning["message"])) == ("-", values, str)
    place = {"start": {"line": 2, "column": 1}, "end": {"line": 2, "column": 2}}
    assert warning.items() >= {"code": "redefinition", "severity": "warning", **place}.items()


def test_json_of_a_trace():
    record = json.loads(fip("step", "-", "--format", "json", stdin="1 : Int").stdout)
    [step] = record["steps"]
    assert (record["start"], step["rules"], step["term"]) == ("1 : Int", ["Step-annov", "Cast-int"], "1")


URI = "file:///nowhere/a.cp"
PROGRAM = """type S<E> = { Lit : Int -> E };
t = trait [self : { a : Int }] implements S<{ b : Int }> => { (Lit n).b = n + a };
spin (n : Int) : Int = if n == 0 then 0 else spin (n - 1) + spin (n - 1);
spin 99;
id A (x : A) = x;
id 1 + 1"""


def shown(settings):
    """All that an editor with these settings is shown for the program."""
    with Wire() as wire:
        wire.initialize(initializationOptions={"fip": {"evaluation": {"budget": 0.05}} | settings})
        wire.open(URI, PROGRAM)
        document = {"textDocument": {"uri": URI}}
        whole = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
        hints = wire.request("textDocument/inlayHint", document | {"range": whole})["result"]
        lenses = wire.request("textDocument/codeLens", document)["result"]
        codes = [found["code"] for found in wire.diagnostics(URI)]
        return [*codes, *[hint["label"] for hint in hints], *[lens["command"]["title"] for lens in lenses]]


@pytest.fixture(scope="module")
def shown_by_default():
    return shown({})


@pytest.mark.parametrize(
    ("settings", "gone"),
    [
        ({"openSelf": True}, "unknown-name"),
        ({"evaluation": {"budget": 0.06}}, "0.05 s"),
        ({"lenses": {"steps": False}}, "Steps"),
        ({"inlayHints": {"definitionTypes": False}}, "Trait<"),
        ({"inlayHints": {"parameterTypes": False}}, "^: Int$"),
        ({"inlayHints": {"typeArguments": False}}, "@Int"),
    ],
)
def test_settings(shown_by_default, settings, gone):
    before, after = (
        [each for each in seen if re.search(gone, each)] for seen in (shown_by_default, shown(settings))
    )
    assert before and not after


@pytest.fixture(scope="module")
def server():
    with Wire() as wire:
        wire.offers = wire.initialize(initializationOptions={"showsResults": True})["capabilities"]
        wire.open(URI, '"a" ++ "b"')
        yield wire


@pytest.mark.parametrize("place", [{"offset": 4, "version": 1}, {"position": {"line": 0, "character": 4}}])
@pytest.mark.parametrize(
    ("command", "text", "language", "string"),
    [
        ("fip.evaluate", '"ab"', "fip", "ab"),
        ("fip.runFile", '"ab"', "fip", "ab"),
        ("fip.steps", "↪", "text", None),
        ("fip.core", '"a" ++ "b"', "fip", None),
        ("fip.explain", "⇒ String", "text", None),
    ],
)
def test_lsp_commands(server, place, command, text, language, string):
    assert command in server.offers["executeCommandProvider"]["commands"]
    params = {"command": command, "arguments": [{"uri": URI, **place}]}
    answer = server.request("workspace/executeCommand", params)["result"]
    assert answer["title"] and text in answer["text"]
    assert (answer["language"], answer["string"]) == (language, string)


@pytest.mark.parametrize(
    ("command", "names"),
    [("evaluate", "output"), ("steps", "trace"), ("explain", "derivation kind kinds")],
)
def test_lsp_commands_as_data(server, command, names):
    argument = {"uri": URI, "offset": 4, "format": "json", "nearest": True, "budget": 600}
    params = {"command": f"fip.{command}", "arguments": [argument]}
    answer = server.request("workspace/executeCommand", params)["result"]
    assert answer.keys() >= {"finished", "range", *names.split()}
    for node in answer.get("derivation", ()):
        assert node.keys() >= {"judgement", "holds", "rule", "reason", "premises", "elided"}


def test_run_file_without_an_argument(server):
    server.open("file:///nowhere/last.fip", "6 * 7")
    assert server.request("workspace/executeCommand", {"command": "fip.runFile"})["result"]["text"] == "42"


def test_the_grid_of_a_composition(server):
    uri = "file:///nowhere/grid.fip"
    server.open(uri, "t = trait [self : { y : Int }] => { (Lit).eval = 1; x = 1 }")
    params = {"command": "fip.explain", "arguments": [{"uri": uri, "offset": 0, "kind": "composition"}]}
    grid = server.request("workspace/executeCommand", params)["result"]["composition"]
    [row], [field], [need] = grid["rows"], grid["fields"], grid["needs"]
    for given, names in (
        (grid, "title methods unknown"),
        (row, "name cells"),
        (field, "label type"),
        (field["cell"], "status removed"),
        (field["cell"]["providers"][0], "name location isDefault overrides renamedFrom"),
        (need, "label type constructors status askedBy isPromised"),
    ):
        assert given.keys() >= set(names.split())


def test_the_lsp_command_that_edits(server):
    params = {"command": "fip.applyEdit", "arguments": [{"uri": URI, "version": 1, "edits": [[0, 3, "x"]]}]}
    server.request("workspace/executeCommand", params)
    [edit] = server.told("workspace/applyEdit")["params"]["edit"]["changes"][URI]
    assert (edit["range"]["end"]["character"], edit["newText"]) == (3, "x")


CODES = {
    "syntax-error": "1 +",
    "unknown-name": "x",
    "unknown-type": "1 : A",
    "unknown-label": "{ a = 1 }.b",
    "redefinition": "x = 1; x = 2",
    "unused-name": "let x = 1 in 2",
    "hole": "?h : Int",
    "not-disjoint": "1 , 2",
    "type-mismatch": "1 : Bool",
    "misspelt-option": "f { width = 1 } = width; f { widht = 2 }",
    "cannot-infer": "\\x -> x",
    "not-a-function": "1 2",
    "missing-type-argument": "pick A (x : A) (_ : A) = x; pick 1 true",
    "not-polymorphic": "1 @Int",
    "wrong-type-arguments": "type P A = [A]; f (x : P) = 1",
    "cannot-subtract": "f A (x : A) = x \\\\ Int",
    "missing-case": "f (x : Int | Bool) = switch x as y case Int => y",
    "unreachable-case": "switch 1 case Int => 1 case Bool => 2",
    "misspelt-member": "trait implements { size : Int } inherits trait => { size = 1 } => { szie = 2 }",
    "not-recursive": "fold @Int 1",
    "not-a-trait": "new 1",
    "incomplete-trait": "new trait [self : { a : Int }] => { b = 1 }",
    "unmet-self-type": "t = trait [self : { a : Int }] => { b = 1 }; trait inherits t => { c = 1 }",
    "missing-member": "trait implements { a : Int; b : Int } => { a = 1 }",
    "wrong-member": "trait implements { a : Int } => { a = true }",
    "no-interface": "trait => { _.a = 1 }",
    "needless-override": "trait => { override a = 1 }",
    "unknown-file": "open missing;",
    "import-error": "open faulty;",
    "import-cycle": "open main;",
    "unused-import": "open sound; 1",
    "unreadable-file": "open binary;",
    "runtime-error": "1 / 0",
    "wrong-expectation": "1; --> 2",
    "evaluation-limit": 'f (s : String) : Int = if s == "" then 0 else f (s ++ s); f "a"',
    "too-complex": "[" * 9_000 + "]" * 9_000,
}


@pytest.mark.parametrize("code", CODES)
def test_diagnostic_codes(server, code, tmp_path):
    for name, content in {"faulty": b"1 : Bool", "sound": b"x = 1", "binary": b"\0\0\0\1\2\0"}.items():
        (tmp_path / f"{name}.fip").write_bytes(content)
    uri = (tmp_path / "main.fip").as_uri()
    server.open(uri, CODES[code])
    server.titles(uri)  # Waits for the values.
    found = server.diagnostics(uri) or server.diagnostics(uri)  # Those from running come second.
    server.close(uri)
    assert [each["code"] for each in found] == [code]


def test_the_code_that_only_fip_test_gives():
    assert "[stray-expectation]" in fip("test", "-", stdin="1;\nx = 1; --> 1\n").stdout


@pytest.mark.parametrize(("source", "severity"), [("넓이 = 1", "error"), ("1 -- 넓이", "warning")])
def test_the_code_of_a_wrong_encoding(tmp_path, source, severity):
    (path := tmp_path / "a.fip").write_bytes(source.encode("cp949"))
    [found] = json.loads(fip("check", str(path), "--format", "json").stdout)["diagnostics"]
    assert (found["code"], found["severity"]) == ("wrong-encoding", severity)


def test_the_code_that_only_a_disk_that_ignores_case_gives(tmp_path, monkeypatch):
    if not macos_disk.ignores_case(tmp_path):
        macos_disk.simulate(monkeypatch, tmp_path)
    (tmp_path / "Utils.fip").write_text("x = 1")
    [found] = fip_lsp.check("open utils; x", path=str(tmp_path / "main.fip"))
    assert (found.code, found.severity) == ("unportable-import", "warning")
