"""The examples of docs/command-line.md. In a transcript, `cat` shows a file that later commands use."""

import doctest
import re
import shlex
from pathlib import Path

from tests.support import ROOT

MANUAL = (ROOT / "docs" / "command-line.md").read_text("utf-8")


def blocks(language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL))


def test_transcripts(fip, write):
    steps = [step.split("\n", 1) for step in re.split(r"^\$ ", blocks("console"), flags=re.MULTILINE)[1:]]
    assert steps
    for line, shown in steps:
        command, _, source = line.partition(" < ")
        program, *arguments = shlex.split(command)
        if program == "cat":
            write(*arguments, shown)
        else:
            result = fip(*arguments, stdin=source and Path(source).read_text("utf-8"))
            assert (line, result.out + result.err) == (line, shown)


def test_python_examples():
    examples = doctest.DocTestParser().get_doctest(blocks("pycon"), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed
