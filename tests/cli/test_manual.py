"""The examples of the command line's manual. In a transcript, `cat` shows a file that later commands use."""

import doctest
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.engines import node
from tests.support import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(language, page="command-line.md"):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("page", [page.name for page in PAGES if "```console" in page.read_text("utf-8")])
def test_transcripts(fip, write, page):
    steps = [
        step.split("\n", 1) for step in re.split(r"^\$ ", blocks("console", page), flags=re.MULTILINE)[1:]
    ]
    assert steps
    for line, shown in steps:
        command, _, source = line.partition(" < ")
        program, *arguments = shlex.split(command)
        if program == "cat":
            write(*arguments, shown)
        elif program == "node":
            assert subprocess.check_output([node(), *arguments], text=True) == shown
        else:
            result = fip(*arguments, stdin=source and Path(source).read_text("utf-8"))
            assert (line, result.out + result.err) == (line, shown)


def test_python_examples():
    examples = doctest.DocTestParser().get_doctest(blocks("pycon"), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


# Only double quotes group words in cmd, and within them one shell or another acts on these characters.
QUOTED = r'"[^"$`\\!%“”„]*"'
PORTABLE = re.compile(rf"(?:{QUOTED}|[\w ./:=+*\[\]-]| < )*")


def commands(text):
    """The commands in a page's transcripts and shell blocks, and the calls of `fip` in its prose."""
    yield from re.findall(r"^\$ (.*)", text, re.MULTILINE)
    for block in re.findall(r"^```sh\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        yield from (line.partition(" #")[0] for line in block.splitlines())
    yield from re.findall(r"`((?:fip|echo|make|py) [^`\n]*)`", text)


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *PAGES], ids=lambda page: page.name)
def test_commands_work_in_every_shell(page):
    assert [each for each in commands(page.read_text("utf-8")) if not PORTABLE.fullmatch(each)] == []


@pytest.mark.parametrize(
    "command",
    ["fip explain 'A * B'", 'echo "1" | fip run -', 'fip explain "1 ,, \\"s\\""', "fip explain A<:B"],
)
def test_a_command_that_some_shell_would_misread_is_found(command):
    [found] = commands(f"Try `{command}`.")
    assert not PORTABLE.fullmatch(found)
