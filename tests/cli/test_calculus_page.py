"""The commands of docs/calculus.md do what the page says."""

import re
import shlex

import pytest

from tests.support import ROOT

PAGE = (ROOT / "docs/calculus.md").read_text(encoding="utf-8")
TRANSCRIPTS = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)+)", PAGE, re.MULTILINE)
TO_TRY = dict(re.findall(r"^\| [\d.]+ \| (.*?) \| `(.*)` \|$", PAGE, re.MULTILINE))

# What each command of "Coming from the paper" is there to show.
SHOWS = {
    "Compositional Programming": ",,",
    "Traits as functions and fixpoints": "fix self",
    "Call by name": "EW-anno\n  «0 : Int»",
    "Casts drop parts": "Cast-merger, Cast-int\n  7",
    "Subtyping distributes": "[S-and]",
    "Bidirectional typing": "[Typ-inter]",
    "Applicative distribution": "▷ Int & Bool → Char & Int",
    "Splitting, casting, wrapping": "[Cast-top]",
    "Top-like types": "[TL-var]",
    "Disjointness": "[D-varl]",
    "Consistency": "[C-lit]",
    "Preservation, up to `≲`": "[IS-and]",
}


def output_of(fip, command):
    match shlex.split(
        command.replace("\\|", "|").replace(" examples/", f" {shlex.quote(str(ROOT))}/examples/")
    ):
        case ["echo", source, "|", "fip", *arguments]:
            return fip(*arguments, stdin=source)
        case ["fip", *arguments]:
            return fip(*arguments)


@pytest.mark.parametrize(("command", "output"), TRANSCRIPTS)
def test_a_transcript(fip, command, output):
    assert output_of(fip, command)[1:] == (output, "")


@pytest.mark.parametrize("subject", sorted(TO_TRY.keys() | SHOWS.keys()))
def test_a_section_of_the_paper_at_work(fip, subject):
    status, out, err = output_of(fip, TO_TRY[subject])
    assert (status, err) == (0, "")
    assert SHOWS[subject] in out
