"""Problems are found, then hidden, then worded. The later steps can't undo the first."""

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.checking import problems
from fip_lsp.checking.rules.table import RULES
from fip_lsp.messages import wording
from fip_lsp.parsing import tree
from fip_lsp.text.limits import MAX_PROBLEMS_PER_ITEM
from tests.support import error_codes, errors, module_of, run

OVERRIDES = "; ".join(f"override a{n} = 1" for n in range(MAX_PROBLEMS_PER_ITEM + 5))


def leaves(cls):
    below = [kind for kind in cls.__subclasses__() if getattr(tree, kind.__name__, kind) is kind]
    return {leaf for kind in below for leaf in leaves(kind)} or {cls}


@pytest.mark.parametrize(
    "source",
    [
        f"t = (trait => {{ {OVERRIDES} }}) , (trait => {{ b = (true : Int) }});",
        "import = (trait => { override a = 1 }) , (trait => { b = (true : Int) });",
    ],
)
def test_warnings_never_push_out_an_error(source):
    module = module_of(source)
    assert error_codes(source) == ["type-mismatch"]
    assert len(diagnostics(module)) <= MAX_PROBLEMS_PER_ITEM
    assert not module.is_sound(module.items[0])


def test_an_item_whose_errors_are_all_hidden_is_still_faulty():
    module = module_of("open missing;\nx = lost;")
    assert [found.code for found in diagnostics(module)] == ["unknown-file"]
    assert module.checked(module.items[1]).faulty


def test_elaborations_are_not_compared_by_how_they_print():
    source = """type T = Int; type F = T -> T; type T = Double; type G = T -> T;
    half : F & G = \\x -> x / x + x;
    (half : G) 1.5; (half : F) 2"""
    assert run(source) == ["2.5", "3"]


def test_a_problem_is_worded_once(monkeypatch):
    worded, word = [], wording._WORDING[problems.TypeMismatch]
    monkeypatch.setitem(wording._WORDING, problems.TypeMismatch, lambda *a: worded.append(a) or word(*a))
    module = module_of("true : Int")
    assert diagnostics(module) == diagnostics(module)
    assert len(worded) == 1


def test_a_failure_while_wording_keeps_the_error_and_the_others(monkeypatch):
    monkeypatch.setitem(wording._WORDING, problems.TypeMismatch, lambda *_: 1 // 0)
    first, second = diagnostics(module_of("{ a = true : Int; b = 1 , 2 }"))
    assert (first.code, first.severity, second.code) == ("type-mismatch", "error", "not-disjoint")
    assert "ZeroDivisionError" in first.notes[0]


def test_every_kind_of_problem_has_a_wording():
    kinds = {kind for kind in leaves(problems.Problem) if kind.__module__ == problems.__name__}
    assert len(kinds) > 30
    assert kinds <= wording._WORDING.keys()


def test_every_construct_has_a_rule():
    assert leaves(tree.Expr) == RULES.keys()


@pytest.mark.parametrize(
    ("written", "is_another"),
    [("T", True), ("Ref T", True), ("Ref { a : T }", True), ("Ref (Pair T)", True), ("Ref [T]", False)],
)
def test_two_types_that_are_written_alike_are_told_apart(written, is_another):
    found = written if is_another else "Ref T"
    source = f"type Pair A = [A]; type T = Int; x : {found} = undefined; type T = Bool; x : {written}"
    (error,) = errors(module_of(source))
    assert ("found another" in error.message) == is_another
