"""The theorems' tests mean something: their generators reach every rule, and planted bugs make them fail."""

import inspect
import textwrap
from itertools import pairwise
from random import Random

import pytest

from fip_lsp.calculus import types
from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.consistency import consistent, isomorphic_subtype
from fip_lsp.calculus.derivations import Related, Typed, derive
from fip_lsp.calculus.disjointness import _same_form, disjointness
from fip_lsp.calculus.failures import IllTyped, Stuck
from fip_lsp.calculus.judge import Judge
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import bottom_like, distribute, split
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_substitution import Substitution
from fip_lsp.calculus.term_typing import EMPTY, Typing, TypingContext, _resolve
from fip_lsp.calculus.terms import principal_type
from tests.calculus import test_lemmas as lemmas
from tests.calculus import test_theorems as theorems
from tests.calculus.declarative import Proof, rules_of, verifies
from tests.calculus.random_choices import Choices
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import Types
from tests.calculus.reduct_typing import ReductTyping
from tests.calculus.specification import steps_of


def names(**families):
    return {f"{family}-{rule}" for family, rules in families.items() for rule in rules.split()}


def used_in(derivation):
    return {derivation.rule}.union(*map(used_in, derivation.premises)) - {""}


def test_the_generators_reach_every_declarative_rule():
    reached = set()
    for seed in range(1000):
        source = Types(Random(seed))
        delta = source.delta()
        reached |= rules_of(source.up(source.type(3, delta), delta, depth=4))
    assert reached == names(
        DS="refl trans top bot and andl andr arrow rcd all distArrow distRcd distAll"
        " topArrow topRcd topAll topVar"
    )


def test_the_generators_reach_every_rule_of_subtyping_and_disjointness():
    reached = set()
    for seed in range(120):
        for delta, a, b in theorems.pairs(Types(Random(seed), added=seed % 2, unions=seed % 2), 4):
            for relation in (subtyping, disjointness):
                derivation = derive(Related(TypingContext(delta), relation, a, b))
                reached |= used_in(derivation) if derivation.holds else set()
    assert reached >= names(
        S="and var int top bot andl andr arrow rcd all or orl orr topArm array fix",
        D="ax topl topr andl andr arrow rcdEq all varl varr orl orr fix hyp",
    )


class NotingRules(ReductTyping):
    def __init__(self, reached):
        super().__init__()
        self.note_rule = reached.add


def test_the_generators_reach_every_rule_of_typing_and_reduction():
    reached = set()
    for seed in range(200):
        e, _ = Terms(Random(seed), added=seed % 2).program()
        steps = steps_of(e, 20)
        reached |= used_in(derive(Typed(EMPTY, e, "⇒", None))).union(*[step.rules for step in steps])
        found = [NotingRules(reached).infer(EMPTY, step.after) for step in steps]
        reached |= {isomorphic_subtype(after, before) for before, after in pairwise(found)}
    for seed in range(400):
        e, _ = Terms(Random(seed), added=True, unions=True).program()
        reached = reached.union(*[step.rules for step in steps_of(e)])
    for seed in range(100):
        reached = reached.union(*[step.rules for step in steps_of(Choices(Random(seed)).program()[0])])
    assert reached >= names(
        Typ="top lit var anno fix app tapp proj merge mergev abs tabs rcd inter sub"
        " let if switch array fold unfold prim",
        AD="refl andArrow andRcd andAll",
        IS="refl and",
        Cast="int top anno mergel merger and orl orr keep dist",
        EW="top anno and",
        PApp="abs tabs proj merge unfold",
        Step="papp ptapp pproj fix annov merge cntx punfold let if switch prim",
    )


def test_the_generators_reach_every_rule_of_consistency(monkeypatch):
    monkeypatch.setattr(theorems, "note", len)
    reached = set()
    for seed in range(200):
        v, supertypes = theorems.casts_of_a_value(Random(seed))
        reached |= {consistent(Caster().cast(v, a), Caster().cast(v, b)) for a, b in pairwise(supertypes)}
    assert reached == names(C="lit anno disjoint mergel merger")


@pytest.mark.parametrize(
    "proof",
    [
        Proof("DS-refl", types.INT, types.BOOL),
        Proof("DS-andl", types.And(types.INT, types.BOOL), types.BOOL),
        Proof("DS-rcd", types.Record("l", types.INT), types.Record("l", types.TOP)),
        Proof("DS-topVar", types.TOP, types.Var(0), (Proof("DS-bot", types.TOP, types.BOT),)),
    ],
)
def test_the_declarative_checker_rejects_a_wrong_step(proof):
    assert not verifies(proof)


BUGS = {
    "casting keeps the old annotation": (
        Caster.select,
        "return Anno(p, a)",
        "return v",
        theorems.test_preservation,
    ),
    "casting takes any literal": (
        Caster.select,
        "if v.type is a.bare",
        "if v.type",
        theorems.test_casting_is_deterministic,
    ),
    "casting never looks to the right": (Caster.select, "v.right", "v.left", theorems.test_progress),
    "casting to a top-like type keeps the value": (
        Caster.cast,
        "top_value(a)",
        "v",
        theorems.test_preservation,
    ),
    "arguments are not wrapped": (
        Reducer._bind,
        "self.caster.wrap(argument, a)",
        "argument",
        theorems.test_preservation,
    ),
    "a merge steps one side at a time": (
        Reducer._merge,
        "if left and right:",
        "if False:",
        theorems.test_reduction_is_deterministic,
    ),
    "splitting an arrow drops a result": (
        split,
        "Arrow(a.param, inner[1], a.trait)",
        "Arrow(a.param, inner[0], a.trait)",
        theorems.test_an_algorithmic_derivation_translates_to_a_declarative_one,
    ),
    "splitting a record widens a field": (
        split,
        "Record(a.label, inner[1], a.site)",
        "Record(a.label, TOP, a.site)",
        theorems.test_an_algorithmic_derivation_translates_to_a_declarative_one,
    ),
    "splitting forgets a constraint": (
        split,
        "Forall(a.constraint, inner[1], a.name)",
        "Forall(TOP, inner[1], a.name)",
        theorems.test_splitting_loses_nothing,
    ),
    "records do not split": (
        split,
        "split(a.field)",
        "None",
        theorems.test_the_algorithm_accepts_what_a_declarative_derivation_concludes,
    ),
    "disjointness compares parameters": (
        _same_form,
        "f.result, g.result",
        "f.param, g.param",
        theorems.test_disjoint_types_share_only_top_like_supertypes,
    ),
    "a variable is disjoint from the subtypes of its constraint": (
        disjointness,
        "as_constraint(a.constraint), as_constraint(b)",
        "as_constraint(b), as_constraint(a.constraint)",
        theorems.test_disjointness_survives_substitution,
    ),
    "disjointness has no D-topr": (
        disjointness,
        "if top_like(b):",
        "if False:",
        theorems.test_disjointness_is_symmetric,
    ),
}

# Each lemma, with a function and a change to it that makes the lemma false.
BUGS |= {
    lemma.replace("_", " "): (*bug, getattr(lemmas, f"test_{lemma}"))
    for lemma, bug in {
        "bottom_like_types_are_those_below_bot": (
            bottom_like,
            "BOT in conjuncts(a)",
            "BOT is conjuncts(a)[0]",
        ),
        "top_like_types_are_those_above_top": (subtyping, "top_like(b)", "b is TOP"),
        "a_type_is_below_another_just_if_it_is_below_its_halves": (
            subtyping,
            "parts[0]) and holds",
            "parts[0]) or holds",
        ),
        "isomorphic_subtypes_are_equivalent": (
            isomorphic_subtype,
            "isomorphic_subtype(a.right, parts[1])",
            "True",
        ),
        "applicative_distribution_has_one_result": (distribute, "And(b.param, c.param)", "b.param"),
        "narrowing_a_constraint_keeps_typing": (
            disjointness,
            "as_constraint(a.constraint), as_constraint(b)",
            "as_constraint(b), as_constraint(a.constraint)",
        ),
        "type_substitution_keeps_typing": (
            Substitution.type,
            "substitute(a, {level: given})",
            "substitute(a, {level: a})",
        ),
        "term_substitution_keeps_synthesis_up_to_isomorphism": (
            distribute,
            "if not isinstance(a, And):",
            "if True:",
        ),
        "term_substitution_keeps_checking": (Substitution.term, "binds(e, index) == name", "False"),
        "checking_survives_going_to_an_ordinary_supertype_that_is_not_top_like": (
            Typing._check_form,
            "subtyping, b1, param",
            "subtyping, param, b1",
        ),
        "a_synthesized_type_is_well_formed": (_resolve, "if a.free:", "if False:"),
        "a_prevalue_has_a_principal_type_and_synthesizes_it": (principal_type, "And(a, b)", "And(b, a)"),
        "a_cast_to_a_top_like_type_ignores_the_value": (Caster.cast, "top_value(a)", "v"),
        "a_value_can_be_cast_to_its_supertypes_and_to_nothing_else": (
            Caster.cast,
            "self.cast(v, parts[1])",
            "self.cast(v, parts[1]) or left",
        ),
        "a_cast_has_the_target_type_up_to_isomorphism": (
            Caster.cast,
            "Merge(left, right)",
            "Merge(right, left)",
        ),
        "wrapping_gives_a_term_of_the_target_type_up_to_isomorphism": (
            Caster.wrap,
            "if top_like(a):",
            "if False:",
        ),
        "wrapping_gives_a_prevalue_at_any_type": (Caster.wrap, "parts[1]", "parts[0]"),
        "consistent_values_are_cast_alike": (consistent, "Lit() if alpha_equivalent(u1, u2)", "Lit()"),
        "parallel_application_has_a_result_of_the_same_type_up_to_isomorphism": (
            Reducer.parallel_apply,
            "self.parallel_apply(v.right, use)",
            "v.right",
        ),
        "parallel_application_keeps_consistency": (
            Reducer.parallel_apply,
            "_bind(name, a,",
            "_bind(name, c1,",
        ),
        "reduction_keeps_consistency": (Reducer._merge, "if left and right:", "if False:"),
        "every_reduct_checks_against_the_type_of_its_program": (
            Reducer._bind,
            "self.caster.wrap(argument, a)",
            "argument",
        ),
    }.items()
}


@pytest.fixture
def no_memory():
    """What was worked out with a bug must not outlive it, nor what was worked out without one hide it."""

    def forget():
        Judge.verdicts.clear()
        for a in filter(None, [reference() for reference in list(types._interned.values())]):
            a._split = a._top_like = None

    forget()
    yield
    forget()


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_breaks_a_theorem(bug, no_memory, monkeypatch):
    function, right, wrong, theorem = BUGS[bug]
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(right) == 1
    scope = dict(function.__globals__)
    exec(source.replace(right, wrong), scope)
    monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)
    with pytest.raises((AssertionError, IllTyped, Stuck)):
        theorem()
