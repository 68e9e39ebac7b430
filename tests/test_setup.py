"""A clone can be set up on the machines that users have. Nothing here downloads."""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

import make
from tests.marks import needs_links
from tests.support import ROOT

scripts = pytest.mark.skipif(os.name != "posix", reason="the other Pythons are shell scripts")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    path.chmod(0o755)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """An empty checkout for make.py to work in."""
    root = tmp_path / "my clone"
    for name in ("pyproject.toml", "fip_lsp/__init__.py"):
        write(root / name, "")
    monkeypatch.setattr(make, "ROOT", root)
    monkeypatch.setattr(make, "VENV", root / ".venv")
    monkeypatch.delenv("PYTHON", raising=False)
    return root


@pytest.fixture
def site(checkout):
    """The packages of a `.venv` that looks as it does after an installation."""
    venv.create(make.VENV, symlinks=os.name == "posix")
    [site] = make.VENV.glob("[Ll]ib/**/site-packages")
    write(site / "pip.py", "")
    write(site / "fip_lsp.pth", str(checkout))
    write(
        site / "fip_lsp-1.dist-info/METADATA", "Requires-Dist: lark>=1\nRequires-Dist: ruff; extra == 'dev'"
    )
    write(site / "lark-1.dist-info/METADATA", "Name: lark")
    write(make.VENV / ".installed", "")
    return site


@pytest.fixture
def steps(monkeypatch):
    """The modules that make.py runs, such as `venv` and `pip`. Of their work, only emptying is done."""
    steps = []

    def run(_python, _m, module, *arguments):
        steps.append(module)
        if "--clear" in arguments:
            shutil.rmtree(arguments[-1], ignore_errors=True)
            arguments[-1].mkdir()

    monkeypatch.setattr(make, "run", run)
    return steps


def test_the_script_has_only_syntax_that_an_old_python_reads():
    tree = ast.parse((ROOT / "make.py").read_text("utf-8"), feature_version=(3, 6))
    annotations = [getattr(node, name, None) for node in ast.walk(tree) for name in ("annotation", "returns")]
    assert not [each for each in annotations if isinstance(each, ast.Subscript | ast.BinOp)]


def test_with_only_an_old_python_it_says_what_to_install(checkout, monkeypatch):
    monkeypatch.setattr(make, "OLDEST_PYTHON", (3, 99))
    monkeypatch.setenv("PATH", str(checkout))
    with pytest.raises(SystemExit, match=r"needs Python 3\.99 or later\. This is 3\.\d+,.*\nInstall it from"):
        make.demo()
    assert not make.VENV.exists()


@scripts
def test_a_newer_python_is_found_past_old_and_broken_ones(checkout, monkeypatch):
    monkeypatch.setattr(make, "OLDEST_PYTHON", (3, 99))
    write(checkout / "a/python3", "#!/bin/sh\necho 3 9")
    write(checkout / "a/python3.100", "#!/bin/sh\nexit 127")  # As pyenv's is, for a version not in use.
    write(checkout / "b/python3.99", '#!/bin/sh\ncase "$*" in *version*) echo 3 99;; *) echo "$0";; esac')
    monkeypatch.setenv("PATH", os.pathsep.join(str(checkout / name) for name in ("a", "missing", "b")))
    assert make.find_python() == str(checkout / "b/python3.99")


def test_a_sound_venv_is_kept_and_follows_the_requirements(site, steps):
    make.venv()
    assert steps == []
    os.utime(make.VENV / ".installed", (0, 0))
    make.venv()
    make.dev()
    make.dev()
    make.venv()
    assert steps == ["pip", "pip"]


def test_a_venv_that_the_user_made_is_installed_in(site, steps):
    (make.VENV / ".installed").unlink()
    shutil.rmtree(site / "fip_lsp-1.dist-info")
    make.venv()
    assert steps == ["pip"]


DAMAGE = {
    "its Python is gone": lambda site: make.program_in(make.VENV, "python").unlink(),
    "it was left half made": lambda site: (site / "pip.py").unlink(),
    "the checkout has moved": lambda site: write(site / "fip_lsp.pth", str(site / "gone")),
    "it belongs to another checkout": lambda site: write(site / "fip_lsp.pth", str(ROOT)),
    "a dependency is gone": lambda site: shutil.rmtree(site / "lark-1.dist-info"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_broken_venv_is_made_again(site, steps, damage):
    DAMAGE[damage](site)
    make.venv()
    assert steps == ["venv", "pip"]


@scripts
@pytest.mark.parametrize(
    ("version", "is_chosen", "wanted"),
    [("3 9", False, ["venv", "pip"]), ("3 99", True, ["venv", "pip"]), ("3 99", False, [])],
)
def test_a_venv_of_another_python(site, steps, monkeypatch, version, is_chosen, wanted):
    (python := make.program_in(make.VENV, "python")).unlink()
    write(python, f"#!/bin/sh\necho {version}")
    if is_chosen:
        monkeypatch.setenv("PYTHON", sys.executable)
    make.venv()
    assert steps == wanted


@pytest.mark.parametrize("name", ["fip_lsp", ".", "../work", "../.venv", ".venv/../../work"])
def test_a_folder_of_the_users_is_never_emptied(checkout, steps, monkeypatch, name):
    monkeypatch.setattr(make, "VENV", checkout / name)
    write(make.VENV.resolve() / "pyvenv.cfg", "")  # As after `python -m venv .`
    with pytest.raises(SystemExit, match="is left as it is"):
        make.venv()
    assert steps == []


@needs_links
def test_a_folder_that_the_venv_links_to_is_never_emptied(checkout, steps, tmp_path):
    write(tmp_path / "work/pyvenv.cfg", "")
    make.VENV.symlink_to(tmp_path / "work")
    with pytest.raises(SystemExit, match="is left as it is"):
        make.venv()
    assert steps == []


@pytest.mark.parametrize("name", [".venv-windows", "../new"])
def test_a_venv_under_another_name(checkout, steps, monkeypatch, name):
    write(checkout / ".venv-windows/pyvenv.cfg", "")
    monkeypatch.setattr(make, "VENV", checkout / name)
    make.venv()
    assert steps == ["venv", "pip"]


@pytest.mark.parametrize("arguments", [["nothing"], ["demo", "more"], ["tool"]])
def test_a_wrong_call_gets_the_usage(arguments):
    done = subprocess.run([sys.executable, ROOT / "make.py", *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr[:14]) == (2, "usage: make.py")


def test_the_playground_is_served_with_the_right_types_and_a_bad_port_is_refused(tmp_path):
    write(tmp_path / "main.js", "1")
    serve = [ROOT / "playground/serve.py", tmp_path]
    # As on a Windows whose registry has this type.
    start = "import mimetypes, runpy, sys; mimetypes.add_type('text/plain', '.js'); del sys.argv[0]\n"
    start += "runpy.run_path(sys.argv[0], run_name='__main__')"
    with subprocess.Popen([sys.executable, "-c", start, *serve, "0"], stdout=subprocess.PIPE) as server:
        try:
            [port] = re.findall(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline().decode())
            with closing(HTTPConnection("127.0.0.1", int(port))) as connection:
                connection.request("GET", "/main.js")
                answer = connection.getresponse()
                assert (answer.getheader("Content-Type"), answer.read()) == ("text/javascript", b"1")
            for bad in (port, "http", "65536"):
                done = subprocess.run([sys.executable, *serve, bad], capture_output=True, timeout=60)
                assert done.stderr.startswith(f"error: can't serve on port {bad}: ".encode())
        finally:
            server.terminate()


def run_make(*arguments):
    """Return what `make` prints."""
    if not shutil.which("make"):
        pytest.skip("needs make")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "PORT"))}
    return subprocess.check_output(["make", *arguments], cwd=ROOT, env=environment, text=True)


@pytest.mark.parametrize("task", ["demo", "test", "vsix", "site", "playground"])
def test_make_only_calls_the_script(task):
    assert run_make("-n", task, "PYTHON=py").split() == ["py", "make.py", task]


@pytest.mark.skipif(os.name != "posix", reason="the Makefile needs a POSIX shell")
@pytest.mark.parametrize(("cache", "folder"), [("my cache", ROOT / "my cache"), ("~/c", Path.home() / "c")])
def test_make_finds_node_where_the_script_puts_it(cache, folder):
    python = shlex.quote(sys.executable)
    printed = run_make("--assume-old=node", "node-folder", f"CACHE={cache}", f"PYTHON={python}")
    assert printed == f"{folder}/node-{make.NODE_VERSION}/bin\n"


@pytest.mark.skipif(not shutil.which("git") or not (ROOT / ".git").exists(), reason="needs a clone and git")
def test_autocrlf_changes_no_file(tmp_path):
    git = ["git", "-c", "core.autocrlf=true", "-c", "core.eol=crlf"]
    subprocess.run(
        [*git, "checkout-index", "--all", f"--prefix={tmp_path.as_posix()}/"], cwd=ROOT, check=True
    )
    texts = {
        path: data
        for path in tmp_path.rglob("*")
        if path.is_file() and b"\0" not in (data := path.read_bytes())
    }
    assert tmp_path / ".ci/run" in texts
    assert [path for path, data in texts.items() if b"\r\n" in data] == []
