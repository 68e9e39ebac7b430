"""The paper's lemmas, on random types and terms of its own calculus. `test_theorems.py` has the main results.

Each test yields once for every case that meets its premises, and says whether that case is a telling one.
"""

from itertools import pairwise

import pytest

from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.consistency import consistent, isomorphic_subtype
from fip_lsp.calculus.derivations import Related, derive
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.failures import IllTyped
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import bottom_like, distribute, ordinary_parts, split, top_like
from fip_lsp.calculus.substitution import free_variables, substitute
from fip_lsp.calculus.subterms import annotations, children, same_term, subterms
from fip_lsp.calculus.subtyping import equivalent, is_subtype, subtyping
from fip_lsp.calculus.term_substitution import Substitution
from fip_lsp.calculus.term_typing import EMPTY, TypingContext
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Lam,
    Lit,
    Merge,
    Proj,
    TApp,
    TopValue,
    Variable,
    only_checks,
    principal_type,
)
from fip_lsp.calculus.types import BOT, INT, TOP, And, Arrow, Forall, Record, Var, intersect
from tests.calculus.random_terms import Scope, Terms
from tests.calculus.random_types import LABELS, SCALE, seeds
from tests.calculus.reduct_typing import ReductTyping
from tests.calculus.specification import is_value, reducts
from tests.calculus.test_theorems import WHOLE, pairs, type_of


def lemma(sources, *, telling):
    """Try a lemma with this many seeded generators. They must give at least so many `telling` cases."""

    def decorate(cases):
        def test():
            found = sum(bool(is_telling) for random in seeds(sources) for is_telling in cases(Terms(random)))
            if found < telling * SCALE:
                pytest.fail(f"only {found} telling cases")

        return test

    return decorate


def checks(context, e, a):
    try:
        ReductTyping().check(context, e, a)
    except IllTyped:
        return False
    return True


def synthesized(context, e):
    try:
        return ReductTyping().infer(context, e)
    except IllTyped:
        return None


# Subtyping


@lemma(60, telling=100)
def test_bottom_like_types_are_those_below_bot(g):
    for _, a, b in pairs(g, 3):
        for c in a, And(a, BOT), And(And(BOT, a), b), Arrow(a, BOT):
            assert bottom_like(c) == is_subtype(c, BOT)
            yield bottom_like(c)


@lemma(160, telling=100)
def test_top_like_types_are_those_above_top(g):
    for _, a, _ in pairs(g, 4):
        assert top_like(a) == is_subtype(TOP, a)
        yield top_like(a) and a is not TOP


@lemma(100, telling=100)
def test_a_type_is_below_another_just_if_it_is_below_its_halves(g):
    for _, a, b in pairs(g, 4):
        if halves := split(b):
            verdicts = [is_subtype(a, half) for half in halves]
            assert is_subtype(a, b) == all(verdicts)
            yield any(verdicts)


def height(derivation):
    """Of the subtyping judgements alone."""
    return 1 + max([height(p) for p in derivation.premises if isinstance(p.judgement, Related)], default=0)


@lemma(60, telling=100)
def test_the_search_for_a_subtyping_is_no_deeper_than_the_types_are_large(g):
    for delta, a, b in pairs(g, 3):
        found = height(derive(Related(TypingContext(delta), subtyping, a, b), WHOLE))
        assert found <= a.size + b.size
        yield found > 2


def split_somewhat(g, a):
    """`a`, with some of its splittable parts as intersections."""
    halves = split(a)
    return And(*[split_somewhat(g, half) for half in halves]) if halves and g.chance(0.8) else a


@lemma(150, telling=100)
def test_isomorphic_subtypes_are_equivalent(g):
    for _ in range(8):
        b = g.type(3)
        assert isomorphic_subtype(split_somewhat(g, b), b)
        for a in (
            split_somewhat(g, b),
            split_somewhat(g, g.supertype(b)),
            And((split(b) or [b])[0], g.type(1)),
        ):
            if isomorphic_subtype(a, b):
                assert equivalent(a, b)
                yield a is not b


def every_distribution(a):
    """Each `B` with `A ▷ B`, by any rule."""
    if not isinstance(a, And):
        return [a] if isinstance(a, Arrow | Record | Forall) else []
    found = []
    for b in every_distribution(a.left):
        for c in every_distribution(a.right):
            match b, c:
                case Arrow(b1, b2), Arrow(c1, c2):
                    found.append(Arrow(And(b1, c1), And(b2, c2)))
                case Record(label, b1), Record(other, c1) if label == other:
                    found.append(Record(label, And(b1, c1)))
                case Forall(b1, b2), Forall(c1, c2):
                    found.append(Forall(And(b1, c1), And(b2, c2)))
    return found


@lemma(60, telling=100)
def test_applicative_distribution_has_one_result(g):
    for _, a, b in pairs(g, 4):
        for c in a, And(a, b):
            found = distribute(c)
            assert [each.bare for each in every_distribution(c)] == ([found.bare] if found else [])
            yield found and isinstance(c, And)


# Typing


def context_of(delta, gamma=(), levels=None):
    return TypingContext(tuple(delta), dict(gamma), levels or {x.level: x for x in delta})


def open_scope(g):
    """Some type variables with a term variable of each, so that terms often depend on their constraints."""
    scope = Scope()
    for _ in range(g.random.randint(1, 2)):
        x = Var(len(scope.delta), And(g.type(0), g.type(1, scope.delta)) if g.chance(0.7) else g.type(0))
        scope = scope.assume(x).bind(f"of{x.level}", x)
    return scope


def judgements(g, scope):
    """Terms with a type that they synthesize or, if the mode is `⇐`, check against."""
    context = context_of(*scope)
    for e, a in g.synthesize(scope, 3), g.merge(scope, 0), g.eliminate(scope, 1):
        if synthesized(context, e) is a:
            yield e, "⇒", a
    a = g.type(2, scope.delta)
    if checks(context, e := g.check(scope, 2, a), a):
        yield e, "⇐", a


def holds(context, e, mode, a):
    if mode == "⇐":
        return checks(context, e, a)
    found = synthesized(context, e)
    return found is not None and found.bare is a.bare


def replacing(scope, x, b):
    """What each variable of Δ becomes when `x` is replaced with `b`, and the new Γ."""
    levels = {}
    for y in scope.delta:
        levels[y.level] = b if y is x else Var(y.level, substitute(y.constraint, levels))
    return levels, [(name, substitute(a, levels)) for name, a in scope.gamma]


def depends_on(e, x):
    uses = [part for part in subterms(e) if isinstance(part, Variable) and part.name == f"of{x.level}"]
    return uses or any(x in free_variables(a) for part in subterms(e) for a in annotations(part))


@lemma(150, telling=100)
def test_narrowing_a_constraint_keeps_typing(g):
    scope = open_scope(g)
    x = g.random.choice(scope.delta)
    b = g.down(x.constraint, scope.delta[: x.level]).a
    levels, gamma = replacing(scope, x, Var(x.level, b))
    for e, mode, a in judgements(g, scope):
        assert holds(context_of(levels.values(), gamma), e, mode, substitute(a, levels))
        yield depends_on(e, x) and not equivalent(b, x.constraint)


@lemma(120, telling=100)
def test_type_substitution_keeps_typing(g):
    scope = open_scope(g)
    x = g.random.choice(scope.delta)
    tries = [g.type(g.random.randint(0, 2), scope.delta[: x.level]) for _ in range(5)]
    b = next(b for b in [*tries, TOP] if is_disjoint(b, x.constraint))
    levels, gamma = replacing(scope, x, b)
    context = context_of([y for level, y in levels.items() if level != x.level], gamma)
    for e, mode, a in judgements(g, scope):
        assert holds(context, Substitution(lambda: None).type(e, x.level, b), mode, substitute(a, levels))
        yield depends_on(e, x) and not top_like(b)


def substitutions(g, wanted):
    """Judgements under `x : A`, with a closed term for `x` whose type is an isomorphic subtype of `A`."""
    scope = open_scope(g) if g.chance(0.3) else Scope()
    argument, a = g.introduce(Scope(), 2) if g.chance(0.7) else g.synthesize(Scope(), 2)
    argument = Caster().wrap(argument, a)
    b = type_of(argument)
    assert isomorphic_subtype(b, a)
    inner = scope.bind("x", a)
    for _ in range(2):
        above = g.supertype(a)
        for e, mode, c in [*judgements(g, inner), (g.check(inner, 2, above), "⇐", above)]:
            if mode == wanted and holds(context_of(*inner), e, mode, c):
                after = Substitution(lambda: None).term(e, "x", argument)
                yield context_of(*scope), after, c, after is not e and b is not a


@lemma(120, telling=60)
def test_term_substitution_keeps_synthesis_up_to_isomorphism(g):
    for context, e, c, is_telling in substitutions(g, "⇒"):
        found = synthesized(context, e)
        assert found
        assert isomorphic_subtype(found, c)
        yield is_telling


@lemma(120, telling=60)
def test_term_substitution_keeps_checking(g):
    for context, e, c, is_telling in substitutions(g, "⇐"):
        assert checks(context, e, c)
        yield is_telling


@lemma(200, telling=100)
def test_checking_survives_going_to_an_ordinary_supertype_that_is_not_top_like(g):
    scope = open_scope(g) if g.chance(0.3) else Scope()
    annotated, a = g.introduce(scope, 2)
    for e in annotated.term, g.check(scope, 2, a):
        for b in ordinary_parts(g.supertype(a, scope.delta)) if checks(context_of(*scope), e, a) else ():
            if not top_like(b):
                assert checks(context_of(*scope), e, b)
                yield only_checks(e) and b is not a


def test_checking_does_not_survive_going_to_a_top_like_supertype():
    identity = Lam("x", INT, Variable("x"))
    assert checks(EMPTY, identity, Arrow(INT, INT))
    assert not checks(EMPTY, identity, TOP)


@lemma(150, telling=60)
def test_a_synthesized_type_is_well_formed(g):
    """Terms are made under Δ, and typed under less of it."""
    delta = open_scope(g).delta
    for _ in range(3):
        e, _ = g.synthesize(Scope(delta), 2)
        a = synthesized(context_of(delta[:-1]), e)
        assert a is None or set(free_variables(a)) <= set(delta[:-1])
        yield a is None or a.free


def is_prevalue(e):
    if isinstance(e, Merge):
        return is_prevalue(e.left) and is_prevalue(e.right)
    return isinstance(e, Lit | TopValue | Anno)


@lemma(80, telling=100)
def test_a_prevalue_has_a_principal_type_and_synthesizes_it(g):
    for e in reducts(g.program()[0], 8):
        assert (principal_type(e) is not None) == is_prevalue(e)
        if is_prevalue(e):
            assert principal_type(e) is type_of(e)
            yield isinstance(e, Merge)


# Casting and wrapping


def values(g, count=1):
    """Values of random programs, with their types."""
    for _ in range(count):
        if is_value(v := reducts(g.program()[0])[-1]):
            yield v, type_of(v)


@lemma(90, telling=60)
def test_a_cast_to_a_top_like_type_ignores_the_value(g):
    for (v1, _), (v2, _) in pairwise(values(g, 2)):
        for a in filter(top_like, [g.type(2) for _ in range(20)]):
            assert same_term(Caster().cast(v1, a), Caster().cast(v2, a))
            yield a is not TOP and not same_term(v1, v2)


@lemma(100, telling=100)
def test_a_value_can_be_cast_to_its_supertypes_and_to_nothing_else(g):
    for v, a in values(g):
        for b in g.supertype(a), g.type(1), g.down(a).a, g.supertype(g.down(a).a):
            assert (Caster().cast(v, b) is not None) == is_subtype(a, b) == checks(EMPTY, v, b)
            yield not is_subtype(a, b)


@lemma(100, telling=60)
def test_a_cast_has_the_target_type_up_to_isomorphism(g):
    for v, a in values(g):
        for b in [g.supertype(a) for _ in range(3)]:
            assert isomorphic_subtype(type_of(Caster().cast(v, b)), b)
            yield split(b)


@lemma(100, telling=100)
def test_wrapping_gives_a_term_of_the_target_type_up_to_isomorphism(g):
    annotated, a = g.introduce(Scope(), 2)
    for e in annotated.term, g.check(Scope(), 2, a):
        for b in [g.supertype(a) for _ in range(2)]:
            assert isomorphic_subtype(type_of(Caster().wrap(e, b)), b)
            yield split(b) or top_like(b)


@lemma(100, telling=60)
def test_wrapping_gives_a_prevalue_at_any_type(g):
    e, _ = g.program()
    for b in [g.type(3) for _ in range(3)]:
        assert equivalent(principal_type(Caster().wrap(e, b)), b)
        yield split(b)


@lemma(100, telling=100)
def test_consistent_values_are_cast_alike(g):
    for (v, a), (w, _) in pairwise(values(g, 2)):
        casts = [w, *[Caster().cast(v, g.supertype(a)) for _ in range(3)]]
        for v1, v2 in pairwise(casts):
            for b in ordinary_parts(g.supertype(type_of(v1))) if consistent(v1, v2) else ():
                if (first := Caster().cast(v1, b)) and (second := Caster().cast(v2, b)):
                    assert same_term(first, second)
                    yield not top_like(b)


# Parallel application and reduction


def applicable_values(g):
    """Casts of one function, record or type abstraction, or of a merge of them, with an argument for all."""
    form = g.random.choice("λλΛ" + LABELS)
    e, a = g.merge(Scope(), 2, lambda: g.introduce(Scope(), 2, form))
    shape = distribute(a)
    types = [b for b in [a, *[g.supertype(a) for _ in range(4)]] if type(distribute(b)) is type(shape)]
    shapes = [distribute(b) for b in types]
    if isinstance(shape, Record):
        return [Proj(Caster().cast(e, b), form) for b in types if distribute(b).label == form]
    if isinstance(shape, Arrow):
        argument = g.check(Scope(), 1, intersect([each.param for each in shapes]))
        return [App(Caster().cast(e, b), argument) for b in types]
    constraint = intersect([each.constraint for each in shapes])
    argument = next(c for c in [g.type(1), g.type(1), TOP] if is_disjoint(c, constraint))
    return [TApp(Caster().cast(e, b), argument) for b in types]


def applied(use):
    return Reducer().parallel_apply(children(use)[0], use)


@lemma(100, telling=100)
def test_parallel_application_has_a_result_of_the_same_type_up_to_isomorphism(g):
    for use in applicable_values(g):
        assert isomorphic_subtype(type_of(applied(use)), type_of(use))
        yield isinstance(children(use)[0], Merge)


@lemma(200, telling=100)
def test_parallel_application_keeps_consistency(g):
    for first, second in pairwise(applicable_values(g)):
        if rule := consistent(children(first)[0], children(second)[0]):
            assert consistent(applied(first), applied(second))
            yield rule != "C-disjoint"


@lemma(100, telling=250)
def test_reduction_keeps_consistency(g):
    e, a = g.program()
    u1, u2 = [Caster().wrap(e, g.supertype(a)) for _ in range(2)]
    for _ in range(15):
        rule, steps = consistent(u1, u2), [Reducer().step(u) for u in (u1, u2)]
        if not (rule and any(steps)):
            return
        u1, u2 = [step.after if step else u for u, step in zip((u1, u2), steps, strict=True)]
        assert consistent(u1, u2)
        yield rule != "C-disjoint"


@lemma(60, telling=100)
def test_every_reduct_checks_against_the_type_of_its_program(g):
    e, a = g.program()
    b = g.supertype(a)
    for reduct in reducts(e, 12)[1:]:
        assert checks(EMPTY, reduct, a)
        assert checks(EMPTY, reduct, b)
        yield True
