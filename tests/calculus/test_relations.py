"""Subtyping, disjointness and the shapes of types, case by case."""

import pytest

from fip_lsp.calculus.derivations import Related, derive
from fip_lsp.calculus.disjointness import disjointness, is_disjoint
from fip_lsp.calculus.failure_paths import overlap
from fip_lsp.calculus.failures import NotRelated
from fip_lsp.calculus.shapes import bottom_like, distribute, ordinary_parts, top_like, unfold
from fip_lsp.calculus.subtyping import equivalent, is_subtype
from fip_lsp.calculus.term_typing import EMPTY
from fip_lsp.calculus.types import (
    BOOL,
    BOT,
    INT,
    STRING,
    TOP,
    UNKNOWN,
    Alias,
    And,
    Array,
    Arrow,
    Bound,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Var,
    intersect,
)

BOTH, EITHER, SELF = And(INT, BOOL), Or(INT, BOOL), Bound(0)
ANY, NOT_INT, NOTHING = Var(0), Var(1, INT), Var(2, BOT)
STREAM = Mu(And(Record("head", INT), Record("tail", SELF)))
COMPARABLE = Mu(And(Record("key", INT), Record("same", Arrow(SELF, BOOL))))


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (BOTH, INT),
        (BOT, Arrow(INT, BOTH)),
        (Arrow(INT, BOTH), Arrow(BOTH, BOOL)),
        (Forall(INT, SELF), Forall(BOTH, SELF)),
        (INT, EITHER),
        (EITHER, Or(STRING, Or(BOOL, INT))),
        (And(EITHER, STRING), Or(BOOL, INT)),
        (Or(BOTH, And(INT, STRING)), INT),
        (Array(BOTH), Array(INT)),
        (Array(BOT), Array(TOP)),
        (Array(BOTH), And(Array(INT), Array(BOOL))),
        (STREAM, Mu(Record("tail", SELF))),
        (COMPARABLE, Mu(Record("key", INT))),
        (And(Record("l", INT), Record("l", BOOL)), Record("l", Or(BOTH, STRING))),
        (And(Arrow(INT, INT), Arrow(TOP, BOOL)), Arrow(INT, Or(BOTH, STRING))),
    ],
)
def test_strict_subtypes(a, b):
    assert is_subtype(a, b)
    assert not is_subtype(b, a)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (Arrow(INT, BOTH), And(Arrow(INT, BOOL), Arrow(INT, INT))),
        (Forall(INT, And(SELF, INT)), And(Forall(INT, SELF), Forall(INT, INT))),
        (TOP, Forall(BOT, SELF)),
        (TOP, NOTHING),
        (TOP, Mu(Record("l", TOP))),
        (EITHER, Or(BOOL, INT)),
        (Ref(BOTH), Ref(And(BOOL, INT))),
        (Alias("Pair", 0, (), BOTH), And(BOOL, INT)),
        (Mu(Arrow(SELF, BOTH), "A"), Mu(Arrow(SELF, BOTH), "B")),
        (UNKNOWN, INT),
        (Array(UNKNOWN), Array(STREAM)),
        (Ref(UNKNOWN), Ref(INT)),
    ],
)
def test_equivalent_types(a, b):
    assert equivalent(a, b)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (INT, BOOL),
        (ANY, NOT_INT),
        (Record("l", INT), Record("m", INT)),
        (Ref(BOTH), Ref(INT)),
        (STREAM, unfold(STREAM)),
        (COMPARABLE, Mu(Record("same", Arrow(SELF, BOOL)))),
        (And(Arrow(INT, INT), Arrow(STRING, BOOL)), Arrow(INT, Or(BOTH, STRING))),
    ],
)
def test_unrelated_types(a, b):
    assert not is_subtype(a, b)
    assert not is_subtype(b, a)


@pytest.mark.parametrize(
    ("a", "b", "disjoint"),
    [
        (INT, BOOL, True),
        (BOTH, BOOL, False),
        (Arrow(INT, INT), Arrow(INT, BOOL), True),
        (Arrow(INT, INT), Arrow(BOOL, INT), False),
        (BOT, Record("l", TOP), True),
        (BOT, INT, False),
        (NOT_INT, INT, True),
        (NOT_INT, BOOL, False),
        (NOT_INT, NOT_INT, False),
        (NOTHING, NOTHING, True),
        (Forall(INT, SELF), Forall(TOP, INT), True),
        (EITHER, STRING, True),
        (EITHER, BOOL, False),
        (NOT_INT, EITHER, False),
        (Var(0, EITHER), BOOL, True),
        (Var(0, Record("l", INT)), Record("l", EITHER), False),
        (Array(INT), Array(BOOL), False),
        (Array(INT), INT, True),
        (Ref(INT), Ref(BOOL), True),
        (Ref(BOTH), Ref(And(BOOL, INT)), False),
        (Ref(ANY), Ref(INT), False),
        (STREAM, Mu(Record("tail", SELF)), True),
        (STREAM, Mu(Record("head", INT)), False),
        (STREAM, Mu(Record("tail", Mu(Record("head", INT)))), False),
        (STREAM, Mu(Record("tail", Mu(And(Record("head", BOOL), Record("tail", SELF))))), True),
        (STREAM, Mu(Record("tail", BOT)), False),
        (Mu(Record("tail", SELF)), Mu(Record("tail", ANY)), False),
        (Mu(Forall(TOP, Arrow(SELF, Bound(1)))), Mu(Forall(INT, Arrow(SELF, Bound(1)))), True),
        (UNKNOWN, UNKNOWN, True),
        (UNKNOWN, BOT, True),
        (Record("l", UNKNOWN), Record("l", INT), True),
    ],
)
def test_disjointness(a, b, disjoint):
    assert is_disjoint(a, b) == is_disjoint(b, a) == disjoint


def test_a_failed_hypothesis_leaves_no_verdict_behind():
    a = Mu(And(Record("again", SELF), Record("n", INT)))
    assert not is_disjoint(a, a)
    assert not is_disjoint(Record("again", a), Record("again", a))


def test_an_overlap_is_found_behind_a_cycle():
    a = Mu(And(Record("again", SELF), Record("n", INT)))
    found = overlap(a, a)
    assert ([step.left.label for step in found.path], found.left, found.right) == (["n"], INT, INT)
    failing = derive(Related(EMPTY, disjointness, a, a))
    while failing.premises:
        failing = failing.premises[-1]
    assert failing.reason == NotRelated(disjointness, INT, INT)


def test_splitting_stops_at_parameters_arrays_and_unions():
    assert ordinary_parts(Arrow(BOTH, Record("l", BOTH))) == [
        Arrow(BOTH, Record("l", a)) for a in (INT, BOOL)
    ]
    for a in (Array(BOTH), Ref(BOTH), Or(BOTH, STRING), STREAM):
        assert ordinary_parts(a) == [a]


def test_top_like_and_bottom_like():
    assert top_like(And(Arrow(INT, TOP), Record("l", NOTHING)))
    assert not any(map(top_like, (Array(TOP), Ref(TOP), Arrow(TOP, INT), NOT_INT)))
    assert bottom_like(And(INT, BOT))
    assert not bottom_like(Record("l", BOT))


def test_applicative_distribution_needs_one_form():
    assert distribute(And(Arrow(INT, BOOL), Arrow(BOOL, INT))) is Arrow(BOTH, And(BOOL, INT))
    assert distribute(And(Record("l", INT), Record("m", INT))) is None
    assert distribute(And(Arrow(INT, INT), TOP)) is None


def test_wide_records_stay_within_the_limit_on_steps():
    fields = [Record(f"l{number}", INT) for number in range(5000)]
    assert is_subtype(intersect(fields), intersect(fields[::-1]))
    assert is_disjoint(intersect(fields[:2500]), intersect(fields[2500:]))
