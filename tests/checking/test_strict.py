"""A strict file gets the paper's verdict."""

import json
import os
import re

import pytest
from hypothesis import assume

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus import terms
from fip_lsp.calculus.failures import IllTyped
from fip_lsp.calculus.subterms import annotations, children, rebuild, subterms
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.term_equivalence import alpha_equivalent
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.calculus.types import And
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.information.lenses import lenses
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.explain import explain, explain_at
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.printing.terms import show_term
from fip_lsp.text.spans import apply_edits
from fip_lsp.text.tasks import finish
from fip_lsp.text.terminal import render
from tests.calculus.random_terms import Scope, Terms
from tests.calculus.random_types import seeded
from tests.calculus.specification import reducts
from tests.conformance.loading import calculus_terms
from tests.support import at_cursor, error_codes, errors, module_of, run, values

PRAGMA = "{-# strict #-}\n"
IDENTITY = "id = (ΛX. λx:X. x) : ∀X. X → X;\n"


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("1 ,, 1", "1"),
        ("((1 ,, true) ,, (1 ,, 'c')) : Char & Int", "'c' ,, 1"),
        ("-1 , -1.5 , -1 : Double", "-1.5"),
        ("one = 1; two = one ,, 1; two ,, one : Int", "1"),
        ("(((λx:Int. x) : Int → Int) ,, ((\\(y : Int) -> y) : Int -> Int)) 2 : Int", "2"),
        ("({l = 1} : {l : Int}) : Int → Top", "<function>"),
        (IDENTITY + "id Int 1", "1"),
        (IDENTITY + "id (∀Y. Y → Y) id @Bool true", "true"),
        (IDENTITY + "type P A = {a : A; b : A}; id (P Int → ⊤) ⊤ ,, (id {a : Int} {a = 2}).a : Int", "2"),
        (IDENTITY + "id ⊤ 1 ,, id () () ,, id (⊤ & Int) 3 : Int", "3"),
        (IDENTITY + "f : ∀Y. Y → Y = ΛY. λy:Y. id Y y; f Char 'c'", "'c'"),
        ("((ΛX. λx:X. x ,, 1) : (∀X*Int. X → Int) & (∀X*Int & Bool. X → X)) Char 'c'", "1 ,, 'c'"),
        ("f = λx:Int. x ,, 'c'; g = f; (f : Int → Int) ((g : Int → Int & Char) 1)", "1"),
        (
            "k = ΛX. λx:X. x ,, 1; r = {l = k};"
            "((ΛY. λy:Y. (r : {l : ∀X*Int. X → X & Int}).l Y y) : ∀Y*Int. Y → Y & Int) Bool true",
            "true ,, 1",
        ),
        ("({l = 1 ,, true} : {l : Int} & {l : Bool}).l", "1 ,, true"),
    ],
)
def test_the_paper_accepts(source, value):
    assert run(PRAGMA + source) == [value]


def test_the_core_listing_is_a_strict_program_with_the_same_values():
    source = "one = 1; f = λx:Int. one ,, 1; k = ΛX. λx:X. x ,, 1;"
    source += "(f : Int → Int) 2; one ,, 1; (k : ∀X*Int. X → X) Bool true"
    module = module_of(PRAGMA + source)
    listing = core_text(module, module.items)
    assert "f = λx:Int. 1 ,, 1;" in listing
    assert run(listing) == values(module) == ["1", "1", "true"]


# Each is accepted in other files, unless it has the code `not-disjoint`.
REJECTED = {
    "{l = 1} : Int → Top": "type-mismatch",
    "(λx:Int. x) : (Int → Int) & Top": "type-mismatch",
    "(λx:Bool. x) : Int → Top": "type-mismatch",
    "({l = 1} : {l : Int} & {m : Top})": "type-mismatch",
    "(λx:Int. λy:Int. x) 1": "cannot-infer",
    "{l = 1}.l": "cannot-infer",
    "ΛX. 1": "cannot-infer",
    "f = λx:Int. {l = x ,, λy:Int. y};": "cannot-infer",
    "f = λx:Int. x; f 1": "cannot-infer",
    "f = λx:Int. x; f : Top": "type-mismatch",
    "(1 ,, ({l = 1} : {l : Int})).l": "unknown-label",
    "(⊤ ,, ((λx:Int. x) : Int → Int)) 1": "not-a-function",
    "(⊤ ,, ((ΛX. 1) : ∀X. Int)) @Int": "not-polymorphic",
    IDENTITY + "id 1": "missing-type-argument",
    "f : Int → Int = λx:Int. f x;": "not-fi-plus",
    "1 ,, true ,, 2": "not-disjoint",
    "(1 : Int) ,, 1": "not-disjoint",
    "(λx:Int. (x : Int) ,, (x : Int)) : Int → Int": "not-disjoint",
    "r = {l = 1} : {l : Int}; r.l ,, r.l": "not-disjoint",
    "((ΛX. 1) : ∀X*Int. Int) @Int": "not-disjoint",
}
FOREIGN = [
    *("1 + 2", "if true then 1 else 2", "let x = 1 in x", "[1]", "undefined", "toString 1", "1 +, 2", "-(1)"),
    *("new trait => {}", "trait => {}", "{a = 1; b = 2}", "{f (x : Int) = x}", "(\\x -> x) : Int -> Int"),
    *("(/\\X*Int. 1) : forall X*Int. Int", "f (x : Int) = x;", "1 : Int | Bool", "type T = [Int];"),
    *("interface I { a : Int };", "type S<T> = T;", "type T = {a? : Int};", "type T = Trait<Int>;"),
    *("open std/math;", "1 \\\\ Bool", "switch 1 case Int => 1", "type T = fix X. Int → X;"),
]


@pytest.mark.parametrize(
    ("source", "code"), [*REJECTED.items(), *[(each, "not-fi-plus") for each in FOREIGN]]
)
def test_the_paper_rejects(source, code):
    assert error_codes(PRAGMA + source) == [code]
    assert error_codes(source) == (["not-disjoint"] if code == "not-disjoint" else [])


def test_messages(snapshot):
    def shown(source):
        module = module_of(PRAGMA + source)
        (error,) = errors(module)
        fixes = "".join(f"\n  fix: {fix.title}" for fix in error.fixes)
        return render(error, module.file, lambda _: module.lines, os.path.basename) + fixes

    others = (
        "true : Int",
        "(λx:Int. x) : Bool",
        "({left = 1} : {left : Int}).lefft",
        *FOREIGN[:3],
        "{a = 1; b = 2}",
    )
    assert "\n\n".join(map(shown, [*REJECTED, *others])) == snapshot


@pytest.mark.parametrize("source", [source for source in REJECTED if "not-disjoint" not in REJECTED[source]])
def test_a_fix_gives_a_term_of_the_paper(source):
    (error,) = errors(module_of(PRAGMA + source))
    has_fix = error.code in ("cannot-infer", "unknown-label", "not-fi-plus") or "cast it first" in error.help
    assert bool(error.fixes) == has_fix
    for fix in error.fixes:
        assert error_codes(apply_edits(PRAGMA + source, fix.edits)) == []


@pytest.mark.parametrize(("part", "argument"), [("(Int → Int)", "2"), ("(∀X. Int)", "Int")])
def test_a_cast_goes_around_the_call_so_far(part, argument):
    source = f"{PRAGMA}f = fix f:Int → {part} & Bool. f; f 1 {argument}"
    (error,) = errors(module_of(source))
    fixed = apply_edits(source, error.fixes[0].edits)
    assert fixed.endswith(f"(f 1 : {part[1:-1]}) {argument}")
    assert error_codes(fixed) == []


def test_an_annotation_names_no_type_that_is_hidden():
    (error,) = errors(module_of(PRAGMA + "(ΛA. λa:A. ΛA. (λx:Int. a) 1) : ∀A. A → ∀B. A"))
    assert (error.code, error.fixes) == ("cannot-infer", ())
    source = PRAGMA + "type A = Int; a = 1 : A; (ΛA. (λx:Int. a) 1) : ∀B. Int"
    (error,) = errors(module_of(source))
    assert error_codes(apply_edits(source, error.fixes[0].edits)) == []


def test_each_foreign_construct_says_that_it_is_not_fi_plus():
    found = errors(module_of(PRAGMA + ";\n".join(each.rstrip(";") for each in FOREIGN)))
    assert len(
        [error for error in found if re.fullmatch("(?!this construct).* isn't Fi\\+", error.message)]
    ) == len(FOREIGN)


def test_the_pragma_counts_only_before_the_first_item():
    assert error_codes("--> 1 ,, 1\n{- a -} {-#  strict#-}\n1 ,, 1") == []
    found = diagnostics(module_of("1;\n{-# strict #-}\n1 ,, 1"))
    assert [(each.code, each.severity) for each in found] == [
        ("misplaced-pragma", "warning"),
        ("not-disjoint", "error"),
    ]


def test_an_edit_of_the_pragma_or_of_a_definition_is_followed():
    module = module_of("")
    for text, codes in (
        ("x = 1;\nx ,, 1", ["not-disjoint"]),
        (PRAGMA + "x = 1;\nx ,, 1", []),
        (PRAGMA + "x = 2;\nx ,, 1", ["not-disjoint"]),
        (PRAGMA + IDENTITY + "id Int 1", []),
        (IDENTITY + "id Int 1", ["syntax-error"]),
    ):
        assert [error.code for error in errors(module.workspace.set_text(module.file, text))] == codes


def test_the_editor_shows_the_papers_rules():
    source = PRAGMA + "f = λx:Int. x;\n(f : Int → Int) (1 ,, 1)"
    module = module_of(source)
    assert "checked (⇐) at each use" in str(hover(module, source.index("f =")))
    assert "by Typ-abs" in str(hover(module, source.index("f :")))
    assert "by Typ-mergev" in str(hover(module, source.index(",,")))
    assert "[C-lit] 1 ≈ 1" in explain_at(module, source.index(",,"), "type").text
    assert explain("f ⇐ Int → Top", module).text.startswith("[Typ-abs] (λx:Int. x) ⇐")
    assert "steps" in [lens.action for lens in lenses(module.items[-1], lambda _: None, steps=True)]


def test_completion_offers_only_what_the_calculus_has():
    module, offset = at_cursor(PRAGMA + IDENTITY + "id Int (id Int 1) ,, $0;")
    assert {entry.label for entry in finish(completing(module, offset)).entries} == {
        "id",
        "true",
        "false",
        "fix",
    }


def test_another_file_may_open_a_strict_one():
    assert run("open core; id 1 + both", {"core.fip": PRAGMA + IDENTITY + "both = 1 ,, 1;"}) == ["2"]


def test_a_syntax_error_spares_the_type_applications_around_it():
    assert error_codes(PRAGMA + IDENTITY + "id Int (id Int 1 ,, ) ,, id Bool true;\nid Int 1") == [
        "syntax-error"
    ]
    long = " ,,\n".join(f"id {{a{n} : Int}} {{a{n} = {n}}}" for n in range(300))
    assert error_codes(PRAGMA + IDENTITY + long + ";\nid Int 1") == []


def test_nested_intersections_are_checked_in_time_linear_in_their_depth():
    term = "1"
    for _ in range(40):
        term = f"((ΛX. λx:Int. {term}) : (∀X*Int. (Int → Int) & (Int → Top)) & (∀X*Bool. Int → Top)) Char 1"
    assert error_codes(PRAGMA + term) == []


@pytest.mark.parametrize(
    ("source", "mentioned"),
    [("1 ,, 1", True), ("(1 ,, true) ,, (1 : Int)", False), ("1 ,, true ,, 1", True), ("1 ,, 2", False)],
)
def test_elsewhere_a_consistent_merge_is_told_of_its_rule(source, mentioned):
    (error,) = errors(module_of(source))
    assert error.code == "not-disjoint"
    assert ("Typ-mergev" in error.message) == mentioned


# Against the core checker, and the reducer


def mutated(random, generator, e):
    """`e` with one part changed, so that it may well be ill typed."""
    parts = list(subterms(e))
    target, a = random.choice(parts), generator.type(2)
    old = annotations(target)
    replacement = random.choice(
        [
            random.choice(children(target) or parts),
            terms.Merge(target, target),
            terms.Merge(target, terms.TopValue()),
            terms.Anno(target, a),
            generator.synthesize(Scope(), 1)[0],
            *[
                rebuild(target, children(target), (b,))
                for each in old
                for b in (a, And(each, a), And(each, each))
            ],
        ]
    )

    def visit(part):
        return replacement if part is target else rebuild(part, tuple(map(visit, children(part))))

    return visit(e)


def agree(e):
    """Compare the two checkers on `e`, and return their verdict."""
    try:
        expected = Typing(mergev=True).infer(EMPTY, e)
    except IllTyped:
        expected = None
    text = show_term(e)
    module = module_of(PRAGMA + re.sub("@(?![(⊤])", "", text) if len(text) % 2 else PRAGMA + text)
    (item,) = module.items
    checked = module.checked(item)
    assert module.is_sound(item) == (expected is not None), text
    assert not {"internal-error", "too-complex", "syntax-error"} & {each.code for each in checked.problems}
    if expected:
        assert checked.type.bare is expected.bare, text
        assert alpha_equivalent(checked.core, e), text
    return expected is not None


def test_strict_files_agree_with_the_core_checker():
    verdicts = []

    @seeded(120)
    def compare(random):
        generator = Terms(random)
        e = random.choice(reducts(generator.synthesize(Scope(), random.randint(2, 4))[0], 4))
        assume(len(show_term(e, 2_000)) < 1_500)
        assert agree(e)
        verdicts.extend([agree(mutated(random, generator, e)) for _ in range(3)])

    compare()
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def assert_trace_pastes_back(prelude, source, limit):
    module = module_of(f"{PRAGMA}{prelude}{source}")
    trace = json.loads(steps_text(module, module.items, limit, "json"))
    texts = [
        text for text in (trace["start"], *[step["term"] for step in trace["steps"]]) if len(text) < 3_000
    ]
    pasted = module_of(PRAGMA + prelude + ";\n".join(texts))
    assert len(pasted.expressions) == len(texts)
    for item in pasted.expressions:
        assert pasted.is_sound(item), item.parsed.text
        assert equivalent(pasted.checked(item).type, module.checked(module.items[-1]).type)
    return pasted, trace


@seeded(40)
def test_every_term_of_a_trace_can_be_pasted_back(random):
    generator = Terms(random)
    e, a = generator.synthesize(Scope(), 3)
    named = terms.Anno(terms.Variable("d"), a)
    source = random.choice([e, terms.Merge(named, terms.Anno(e, a)), terms.Anno(named, And(a, a))])
    assert_trace_pastes_back(f"d = {show_term(e)};\n", show_term(source), 8)


def test_the_marks_of_a_redex_can_be_pasted_too():
    module = module_of(PRAGMA + IDENTITY + "(id {l : Int} {l = 1}).l : Int & Int")
    lines = [line for line in steps_text(module, module.items).splitlines() if line[0] == " "]
    assert "«" in lines[0]
    assert set(run(PRAGMA + ";\n".join(lines))) == {"1"}


def test_a_trace_has_no_name_that_would_read_as_another():
    prelude = "type T = Int; x = 1 : T; type T = Bool; f = (ΛT. λx:T. x) : ∀T. T → T; y = x; x = true;\n"
    pasted, trace = assert_trace_pastes_back(prelude, "f (T & Int & Int) (x ,, y)", 50)
    assert set(values(pasted)) == {"true ,, 1"}
    assert not any("Step-def" in step["rules"] for step in trace["steps"])


def test_the_cases_of_the_calculus_keep_their_verdicts_and_values():
    for case in calculus_terms()[::5]:
        module = module_of(PRAGMA + case["source"])
        assert same_value(values(module)[0], case["value"]) if "value" in case else errors(module)
