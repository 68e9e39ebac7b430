"""A short run of the generator, and proof that it makes every construct and notices faults."""

import math
import re
from functools import cache
from zlib import crc32

import pytest

from tests.generation.__main__ import search
from tests.generation.campaign import faults, shrunk
from tests.generation.choices import SPECIAL_NAMES
from tests.generation.product import Analysis, on_deep_stack
from tests.generation.programs import generate
from tests.generation.properties import SOUNDNESS, STABILITY
from tests.generation.tree import ATOM, Node, Program, listing, node

CONSTRUCTS = {
    "trait with a self": r"trait \[\w+ : ",
    "bare self": r"trait \[\w+\]",
    "implements": r"\bimplements ",
    "equality of data": r" != ",
    "text of data": r" == toString ",
    "index into a string": r"toString \(.* !! 0\)",
    "new": r"\bnew ",
    "forwarding": r" \^ ",
    "inherits": r"\binherits ",
    "override": r"\boverride \w+ ",
    "signature": r"type \w<\w> = \{",
    "sort passed on": r"type \w<(\w)> = \w<\1>",
    "dependency": r"implements \w<\{[^<]*\} => ",
    "self of a family": r"/\\(\w)\. trait \[\w+ : \w<\1>\]",
    "method pattern": r"\([A-Z]\w*( \w+)+\)\.\w+ = ",
    "pattern with a self": r"\]@\(",
    "overriding pattern": r"override \([A-Z]",
    "default pattern": r"\b_\.\w+ = ",
    "default pattern with a self": r"\]\.\w+ = ",
    "interface": r"interface \w \{",
    "interface with a parent": r"interface \w extends ",
    "fold": r"\bfold @",
    "unfold": r"\bunfold @",
    "union": r" \| ",
    "switch": r"\bswitch ",
    "named parameter": r"\\\{\w+ : ",
    "default argument": r"\\\{\w+ = ",
    "optional field": r"\w\? : ",
    "wildcard": r"; \.\.\}",
    "type difference": r"\} \\ \{",
    "difference": r" \\\\ ",
    "subtraction": r" \\- ",
    "removal": r" \\ [a-z]",
    "left-biased merge": r" \+, ",
    "right-biased merge": r" ,\+ ",
    "update": r" with ",
    "renaming": r" <- ",
    "type abstraction": r"/\\\w\. ",
    "constraint": r"/\\\(\w \* ",
    "polymorphic definition": r"(?m)^\w+ \(\w \* ",
    "type application": r"\) @",
    "alias with a parameter": r"type \w \w = ",
    "import": r"(?m)^open \w+;",
    "open": r"\bopen .* in ",
    "letrec": r"\bletrec ",
}
BINDERS = {
    "definition": r"(?m)^NAME = ",
    "let": r"let NAME = ",
    "parameter": r"\\\(NAME : ",
    "self": r"trait \[NAME\b",
    "label": r"\{NAME = ",
    "pattern variable": r"\([A-Z]\w* NAME\)\.\w+ = ",
}


@cache
def well_typed():
    return [program for program in map(generate, range(300)) if not program.near_miss]


@cache
def sample():
    return "".join(listing(program.texts()) for program in well_typed())


@pytest.mark.parametrize("construct", CONSTRUCTS)
def test_each_construct_is_generated(construct):
    assert re.search(CONSTRUCTS[construct], sample())


@pytest.mark.parametrize("name", SPECIAL_NAMES)
def test_each_binder_takes_the_special_names(name):
    assert [
        kind for kind, form in BINDERS.items() if not re.search(form.replace("NAME", name), sample())
    ] == []


@pytest.mark.parametrize("name", SPECIAL_NAMES)
def test_the_special_names_shadow_each_other(name):
    def shadows(e):
        return e.scope and name in e.scope.meanings and e.construct == "let" and e.children[0].text == name

    assert any(shadows(e) for program in well_typed() for e in program.walk() if isinstance(e, Node))


def test_a_seed_gives_one_program():
    assert generate(1).texts() == generate(1).texts() != generate(2).texts()


@pytest.mark.parametrize("property", SOUNDNESS + STABILITY)
def test_each_property_notices_values_that_depend_on_the_text(property, monkeypatch):
    run = Analysis.run
    monkeypatch.setattr(
        Analysis, "run", lambda self: [str(crc32(repr(self.texts).encode())) for _ in run(self)]
    )
    comparing = (each for each in well_typed() if " == " in each.texts()["main"])  # For `casts_agree`.
    found = (fault for program in comparing for fault in faults(program, [property]))
    assert on_deep_stack(lambda: any(fault.property is property for fault in found))


@pytest.fixture
def rejecting_switch(monkeypatch):
    """A checker that has one fault: it rejects `switch`."""

    def errors(self):
        return [("syntax-error", "no switch")] * ("switch" in listing(self.texts))

    monkeypatch.setattr(Analysis, "errors", errors)


def test_a_failing_program_shrinks_and_stays_well_typed(rejecting_switch, monkeypatch):
    program = next(each for each in well_typed() if len(each.files) > 1 and "switch" in each.texts()["main"])
    small = on_deep_stack(lambda: shrunk(faults(program)[0], math.inf)).program.texts()
    assert list(small) == ["main"]
    assert "switch" in small["main"]
    assert len(small["main"]) < len(listing(program.texts())) / 3
    monkeypatch.undo()
    assert on_deep_stack(lambda: Analysis(small).errors()) == []


def test_a_near_miss_may_be_rejected_but_must_parse():
    def kinds(source):
        program = Program({"main": [node("observation", ATOM, source)]}, [], near_miss=True)
        return [fault.kind for fault in faults(program)]

    assert kinds("1 , 2") == []
    assert ["syntax-error" in kind for kind in kinds("1 +")] == [True]


def test_a_long_run_prints_a_fault_and_fails(rejecting_switch, capsys):
    seed = next(seed for seed in range(100) if "switch" in listing(generate(seed).texts()))
    assert on_deep_stack(lambda: search(0, seed)) == 1
    assert re.search(rf"(?s)no switch.*--- main\.fip.*switch.*--seed {seed}\n", capsys.readouterr().out)


@pytest.mark.parametrize("seed", range(20))
def test_a_generated_program_has_no_fault(seed):
    found = on_deep_stack(lambda: [str(shrunk(fault)) for fault in faults(generate(seed))])
    assert not found, "\n".join(found)
