"""The examples of the command line's manual. In a transcript, `cat` shows a file that later commands use."""

import doctest
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.engines import node
from tests.support import ROOT


def blocks(language, page="command-line.md"):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("page", ["command-line.md", "composition.md", "javascript.md"])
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
