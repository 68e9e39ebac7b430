"""The source distribution builds a wheel, and that wheel works away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packaging")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", str(folder), str(ROOT)]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def environment(site):
    """Have Python load the package from `site`, and compile it only once."""
    return {**os.environ, "PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": ""}


def python(site, *arguments, given=b""):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, input=given, capture_output=True, cwd=site.parent, env=environment(site), check=True
    ).stdout


def test_the_wheel_holds_the_package_and_its_grammar_and_nothing_else(unpacked):
    assert [path.name for path in unpacked.iterdir() if path.suffix != ".dist-info"] == ["fip_lsp"]
    assert (unpacked / "fip_lsp/parsing/fip.lark").read_bytes() == (ROOT / "syntax/fip.lark").read_bytes()
    modules = [{path.relative_to(root) for path in root.glob("fip_lsp/**/*.py")} for root in (unpacked, ROOT)]
    assert modules[0] == modules[1]


def test_it_runs_a_program(unpacked):
    assert (
        python(unpacked, "-c", "import fip_lsp; print(fip_lsp.__file__)").decode().startswith(str(unpacked))
    )
    assert python(unpacked, "-m", "fip_lsp", "run", "-", given=b"1 ,, true").strip() == b"1 ,, true"


def test_it_has_the_library(unpacked):
    files = [{path.name for path in root.glob("fip_lsp/std/*")} for root in (unpacked, ROOT)]
    assert files[0] == files[1]
    program = b"open std/array; sum (range 0 5)"
    assert python(unpacked, "-m", "fip_lsp", "run", "-", given=program).strip() == b"10"


def test_it_parses_without_lark(unpacked):
    program = "import sys, fip_lsp; fip_lsp.check('x = 1'); print('lark' in sys.modules)"
    assert python(unpacked, "-c", program).strip() == b"False"


def test_it_serves(unpacked):
    message = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
    body = json.dumps(message).encode()
    command = [sys.executable, "-m", "fip_lsp", "lsp"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=unpacked.parent, env=environment(unpacked)
    ) as server:
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()
        length = int(server.stdout.readline().split(b":")[1])
        while server.stdout.readline().strip():
            pass
        assert json.loads(server.stdout.read(length))["result"]["capabilities"]["hoverProvider"]
