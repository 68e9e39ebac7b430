"""A short run of the fuzzer, and proof that it notices faults."""

import random

import pytest

from fip_lsp.analysis.module import Module
from fip_lsp.checking import bidirectional
from fip_lsp.checking.rules import basic
from fip_lsp.runtime import printing
from tests.fuzzing import failures, oracles
from tests.fuzzing.campaign import Campaign, Trial, examine, minimised
from tests.fuzzing.corpus import Program, seeds
from tests.support import on_deep_stack


def trial(text, *edits):
    return Trial(Program("main.fip", text, {}), tuple(("main.fip", edit) for edit in edits))


def test_a_seeded_run_finds_no_fault():
    run = Campaign(seeds(), random.Random(0))

    def fuzz():
        while run.programs < 300:
            fault = run.session()
            assert fault is None, str(minimised(fault))

    on_deep_stack(fuzz)
    assert run.programs > run.parsed > run.checked > run.programs / 4


def test_an_unsound_checker_is_caught_and_the_program_minimised(monkeypatch):
    monkeypatch.setattr(bidirectional, "is_subtype", lambda a, b: True)
    fault = examine(oracles.elaboration, trial("a = [1; 2];\nb = { x = (true : Int) + 3; y = a };\nb.y"))
    assert "IllTyped" in fault.kind
    assert "".join(minimised(fault).trial.start.text.split()).rstrip(";") == "b=true:Int"


def test_a_bug_in_the_checker_is_caught(monkeypatch):
    monkeypatch.setattr(basic, "Base", None)
    assert "a bug in fip-lsp" in examine(oracles.reports, trial("1")).kind


def test_a_wrong_value_is_caught(monkeypatch):
    monkeypatch.setattr(printing, "show_literal", lambda value, a: "3")
    assert "disagree" in examine(oracles.evaluation, trial("1 + 1")).kind


def test_a_stale_result_is_caught(monkeypatch):
    monkeypatch.setattr(Module, "_stale_inputs", lambda module, item: [])
    monkeypatch.setattr(Module, "invalidate", lambda *_, **__: None)
    assert "differs" in examine(oracles.reuse, trial("x = 1;\nx + 1;\n", "x = true;\nx + 1;\n")).kind


def test_a_hang_is_caught(monkeypatch):
    def endless(module, offsets):
        while True:
            pass

    monkeypatch.setattr(failures, "HANG_SECONDS", 0.1)
    assert examine(endless, trial("1")).kind == "endless: a hang"


def test_a_generated_name_is_caught():
    module = trial("args = 1").replay()
    oracles.in_users_terms(module, "`args` is given")
    with pytest.raises(failures.Violation):
        oracles.in_users_terms(module, "`self1.x` is unknown")
