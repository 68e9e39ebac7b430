"""The commands that docs/calculus.md suggests for the paper's sections do what the page says."""

import re
import shlex

import pytest

from tests.support import ROOT

PAGE = (ROOT / "docs/calculus.md").read_text(encoding="utf-8")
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


def output_of(fip, advice):
    command, _, entry = advice.replace("\\|", "|").partition("`, then `")
    return fip(*shlex.split(command)[1:], stdin=entry)


@pytest.mark.parametrize("subject", sorted(TO_TRY.keys() | SHOWS.keys()))
def test_a_section_of_the_paper_at_work(fip, monkeypatch, subject):
    monkeypatch.chdir(ROOT)
    status, out, err = output_of(fip, TO_TRY[subject])
    assert (status, err) == (0, "")
    assert SHOWS[subject] in out
