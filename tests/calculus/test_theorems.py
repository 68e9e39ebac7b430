"""The paper's theorems, on random types and random well-typed terms."""

from itertools import pairwise, product

from hypothesis import note

from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.consistency import consistent, isomorphic_subtype
from fip_lsp.calculus.derivations import Related, Typed, derive
from fip_lsp.calculus.disjointness import disjointness, is_disjoint
from fip_lsp.calculus.failures import DivisionByZero, Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import conjuncts, split, top_like
from fip_lsp.calculus.substitution import forall, fresh, instantiate, substitute
from fip_lsp.calculus.subterms import same_term
from fip_lsp.calculus.subtyping import equivalent, is_subtype, subtyping
from fip_lsp.calculus.term_typing import EMPTY, Typing, TypingContext
from fip_lsp.calculus.terms import principal_type
from fip_lsp.calculus.types import BOT, TOP, And, Arrow, Forall, Or, Record
from fip_lsp.printing.terms import show_term
from tests.calculus.declarative import from_algorithmic, verifies
from tests.calculus.random_choices import Choices
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import Types, seeded
from tests.calculus.reduct_typing import ReductTyping
from tests.calculus.specification import every_cast, every_step, is_value, reducts

WHOLE = 10**6  # Nodes of a derivation.


def pairs(types, count=8):
    """Pairs of types under one Δ. Some are far apart, and some are relatives."""
    delta = types.delta()
    for _ in range(count):
        a = types.type(types.random.randint(0, 3), delta)
        b = types.supertype(a, delta)
        yield from ((delta, a, b), (delta, b, a), (delta, a, types.type(types.random.randint(0, 2), delta)))


def program(random, **forms):
    e, a = Terms(random, **forms).program()
    note(show_term(e))
    return e, a


def type_of(e):
    return ReductTyping().infer(EMPTY, e)


# Subtyping


@seeded(150)
def test_the_algorithm_accepts_what_a_declarative_derivation_concludes(random):
    types = Types(random)
    delta = types.delta()
    for _ in range(8):
        proof = types.up(types.type(3, delta), delta, depth=4)
        assert verifies(proof)
        assert is_subtype(proof.a, proof.b)


@seeded(100)
def test_an_algorithmic_derivation_translates_to_a_declarative_one(random):
    for delta, a, b in pairs(Types(random), 4):
        if is_subtype(a, b):
            proof = from_algorithmic(derive(Related(TypingContext(delta), subtyping, a, b), WHOLE))
            assert (proof.a, proof.b) == (a, b)
            assert verifies(proof)


@seeded(150)
def test_subtyping_is_transitive(random):
    types = Types(random, added=True, unions=random.random() < 0.5)
    for delta, a, b in pairs(types, 4):
        for c in (types.supertype(b, delta), types.type(1, delta)):
            assert is_subtype(a, c) or not (is_subtype(a, b) and is_subtype(b, c))


@seeded(150)
def test_splitting_loses_nothing(random):
    for _, a, _ in pairs(Types(random, added=True, unions=random.random() < 0.5), 4):
        if parts := split(a):
            assert equivalent(a, And(*parts))


@seeded(60)
def test_derivations_agree_with_the_fast_judge(random):
    for delta, a, b in pairs(Types(random, added=True, unions=True), 4):
        assert derive(Related(TypingContext(delta), subtyping, a, b), WHOLE).holds == is_subtype(a, b)
        assert derive(Related(TypingContext(delta), disjointness, a, b), WHOLE).holds == is_disjoint(a, b)


# Disjointness


def common_supertypes(a, b):
    """Supertypes of both, built from the parts that the two have in common."""
    for c, d in product(conjuncts(a), conjuncts(b)):
        match c, d:
            case Arrow(), Arrow():
                yield from (Arrow(And(c.param, d.param), e) for e in common_supertypes(c.result, d.result))
            case Record(), Record() if c.label == d.label:
                yield from (Record(c.label, e) for e in common_supertypes(c.field, d.field))
            case Forall(), Forall():
                x = fresh(And(c.constraint, d.constraint), c, d)
                yield from (forall(x, e) for e in common_supertypes(instantiate(c, x), instantiate(d, x)))
            case _ if c is d or BOT in (c, d):
                yield d if c is BOT else c


@seeded(150)
def test_disjoint_types_share_only_top_like_supertypes(random):
    types = Types(random)
    for delta, a, b in pairs(types):
        if is_disjoint(a, b):
            for c in (*common_supertypes(a, b), types.supertype(a, delta), types.supertype(b, delta)):
                assert top_like(c) or not (is_subtype(a, c) and is_subtype(b, c))


@seeded(150)
def test_disjointness_is_symmetric(random):
    for _, a, b in pairs(Types(random, added=True, unions=random.random() < 0.5)):
        assert is_disjoint(a, b) == is_disjoint(b, a)


@seeded(150)
def test_the_types_disjoint_from_bot_are_the_top_like_ones(random):
    for _, a, b in pairs(Types(random, added=True, unions=True), 4):
        for c in (a, Or(a, b), Or(a, TOP), fresh(a), fresh(Or(a, BOT))):
            assert is_disjoint(c, BOT) == top_like(c)


@seeded(150)
def test_disjointness_survives_going_to_a_supertype(random):
    types = Types(random)
    for delta, a, b in pairs(types):
        assert is_disjoint(types.supertype(a, delta), b) or not is_disjoint(a, b)


@seeded(150)
def test_disjointness_survives_substitution(random):
    types = Types(random, added=True, unions=random.random() < 0.5)
    for delta, a, b in pairs(types):
        if delta and is_disjoint(a, b):
            x = random.choice(delta)
            tries = [types.type(random.randint(0, 2), delta[: x.level]) for _ in range(5)]
            c = {x.level: next(c for c in [*tries, TOP] if is_disjoint(c, x.constraint))}
            assert is_disjoint(substitute(a, c), substitute(b, c))


# Typing and reduction


@seeded(150)
def test_synthesis_is_unique(random):
    """Four routes to a type agree: the generator's, the checker's, the derivation's and the principal one."""
    e, a = program(random, added=random.random() < 0.5)
    assert Typing().infer(EMPTY, e) is a
    assert derive(Typed(EMPTY, e, "⇒", None), 1).judgement.type is a
    for reduct in reducts(e, 5):
        assert principal_type(reduct) in (None, type_of(reduct))


@seeded(300)
def test_progress(random):
    added = random.random() < 0.7
    e, _ = program(random, added=added, unions=added and random.random() < 0.6)
    for reduct in reducts(e):
        try:
            assert (Reducer().step(reduct) is None) == is_value(reduct)
        except Failure as failure:
            assert failure.cause == DivisionByZero()


@seeded(200)
def test_preservation(random):
    e, _ = program(random, added=random.random() < 0.4)
    for before, after in pairwise(map(type_of, reducts(e, 20))):
        assert isomorphic_subtype(after, before)
        assert equivalent(after, before)


@seeded(200)
def test_a_reduct_with_unions_is_below_the_type_of_its_program(random):
    """A value of a union has the type of its arm, so the type is not kept up to `≲`."""
    e, a = Choices(random).program()
    for reduct in reducts(e):
        assert is_subtype(principal_type(reduct) or a, a)


@seeded(150)
def test_reduction_is_deterministic(random):
    e, _ = program(random)
    for before, after in pairwise(reducts(e, 20)):
        assert [same_term(allowed, after) for allowed in every_step(before)] == [True]


def casts_of_a_value(random):
    """The value of a random program, with some of its supertypes."""
    e, a = program(random)
    v = reducts(e)[-1]
    return v, [Types(random).supertype(a) for _ in range(4 * is_value(v))]


@seeded(150)
def test_casting_is_deterministic(random):
    v, supertypes = casts_of_a_value(random)
    for a in supertypes:
        assert [same_term(allowed, Caster().cast(v, a)) for allowed in every_cast(v, a)] == [True]


@seeded(150)
def test_two_casts_of_one_value_are_consistent(random):
    v, supertypes = casts_of_a_value(random)
    for a, b in pairwise(supertypes):
        assert consistent(Caster().cast(v, a), Caster().cast(v, b))
