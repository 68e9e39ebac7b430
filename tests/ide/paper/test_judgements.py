"""Every judgement of the paper can be put to `explain`, and what it prints, it reads."""

import re
from functools import partial

import pytest
from hypothesis import assume

from fip_lsp.calculus import term_inferences
from fip_lsp.calculus.derivations import MAX_LEVELS
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import ordinary_parts
from fip_lsp.calculus.term_typing import fold_types
from fip_lsp.calculus.types import intersect, variable_name
from fip_lsp.ide.paper.explain import explain, explain_at, explanation_of, tree_at
from fip_lsp.ide.paper.judgement_parts import BadJudgement
from fip_lsp.printing.terms import show_term
from fip_lsp.printing.types import show_type
from tests.calculus.random_terms import Scope, Terms
from tests.calculus.random_types import Types, seeded
from tests.calculus.specification import reducts
from tests.support import at_cursor, module_of, on_deep_stack

PLAIN, STRICT = module_of("type T = Int & Bool; one = 1; sum = 1 + 1;"), module_of("{-# strict #-}")
TWO = "((λx:Int. x ,, true) : Int → Int & Bool)"

# The conclusion as it is printed, and then other ways to ask for it.
HOLDING = [
    ("[Typ-merge] 1 ,, true ⇒ Int & Bool", "1 ,, true => Int & Bool", "1 ,, true ⇒", "1 , , true => ?"),
    ("[Typ-sub] 1 ,, true ⇐ Bool", "1 ,, true <= Bool"),
    ("[Typ-abs] X*Int; y:X ⊢ (λx:Int. y) ⇐ Int → X", "X * Int, y : X |- \\(x : Int) -> y <= Int -> X"),
    ("[Typ-lit] 1 ⇒ Int", "·; · ⊢ 1 ⇒ Int -- a comment"),
    ("[Typ-tabs] (ΛX. λx:X. x) ⇐ ∀X*Int. X → X", "𝛬𝑋. 𝜆𝑥 ∶ 𝑋. 𝑥 ⇐ ∀𝑋 ∗ 𝖨𝗇𝗍. 𝑋 → 𝑋"),
    ("[Typ-fix] (fix x:Int. x) ⇒ Int", "ﬁx x:Int. x"),
    ("[TW-all] · ⊢ ∀X*Bot. X → {l : T & Top}", "|- forall X*Bot. X -> {l : T & Top}"),
    ("[TW-var] X*Int ⊢ X", "X * Int |- X"),
    ("[D-ax] Int * Bool", "Int ∗ Bool"),
    ("[TL-arrow] ⌉Int → Top⌈", "]Int -> Top[", "toplike Int -> Top", "top-like Int -> ⊤"),
    ("[TL-var] X*Int & Bot ⊢ ⌉X⌈", "X * Int & Bot |- ]X["),
    ("[BL-andr] ⌋Int & Bot⌊", "bottomlike Int & Bot", "bottom-like Int & ⊥"),
    ("(Int & Bool → Int)°", "ordinary Int & Bool -> Int", "(Int & Bool → Int)◦"),
    ("[Sp-rcd] {l : Int} ◁ {l : T} ▷ {l : Bool}", "<| {l : T} |>", "{l : Int} ⊲ {l : T} ⊳ ?", "◁ {l:T} ▷"),
    ("[AD-andRcd] {l : Int} & {l : Bool} ▷ {l : Int & Bool}", "{l : Int} & {l : Bool} |>"),
    ("[AD-refl] {l : Int} & {l : Bool} ▷ {l : Int} & {l : Bool}",),
    ("[AD-refl] Int ▷ Int", "Int |> ?"),
    ("T ∼ Bool & Int", "T ~ Bool & Int"),
    ("[IS-and] {l : Int} & {l : Bool} ≲ {l : T}", "{l : Int} & {l : Bool} <~ {l : T}"),
    ("[PT-merge] 1 ,, (⊤ : Top) :: Int & Top", "1 ,, ({} : Top) ::"),
    ("[C-mergel] 1 ,, true ≈ 1", "one ,, true ~= 1", "1 ,, true ~~ one"),
    ("[C-anno] ((λx:Int. x) : Int → Int) ≈ ((λy:Int. y) : Int → Int)",),
    (
        "[Cast-merger] 1 ,, true ↪_Bool true",
        "1 ,, true ==>_Bool",
        "1 ,, true ↪Bool true",
        "1 ,, true ↩→Bool ?",
        "1 , , true ,→Bool true",
        "1 , , true ↪→Bool true",
    ),
    (
        "[Cast-and] 1 ↪_(Int & Top) 1 ,, ⊤",
        "1 ↪_{Int & Top}",
        "1 ↪ Int & Top 1 ,, ⊤",
        "1 ==>_(Int & Top) 1 ,, {}",
    ),
    ("[Cast-top] 1 ↪_{l : Top} {l = ⊤} : {l : Top}", "1 ↪_{l : Top}"),
    ("[Cast-merger] 1 ,, 2 ↪_Int 2",),
    ('[Cast-int] "↪" ↪_String "↪"', '"↪" ↪_String'),
    ("[EW-and] -1 ⇝_(Int & Top) (-1 : Int) ,, ⊤", "-1 ~>_(Int & Top)"),
    ("[EW-anno] x:Int ⊢ x ⇝_Int x : Int", "x : Int |- x ~>Int"),
    ("[PApp-proj] ({l = 1} : {l : Int}) • {l} ↪ 1 : Int", "{l = 1} : {l : Int} @@ {l} ==>"),
    ("[PApp-tabs] ((ΛX. 1) : ∀X. Int) • @Bool ↪ 1 : Int", "(ΛX. 1) : ∀X. Int • Bool"),
    (f"[PApp-abs] {TWO} • 3 ↪ ((3 : Int) ,, true) : Int & Bool", f"{TWO} • 3 ↪"),
    (
        "[Step-ptapp] ((ΛX. 1) : ∀X. Int) @Top ↪ 1 : Int",
        "((ΛX. 1) : ∀X. Int) ⊤ ↪",
        "((ΛX. 1) : ∀X. Int) Top ==>",
    ),
    ("[Step-merge] (1 : Int) ,, (1 : Top) ↪ 1 ,, ⊤", "(1 : Int) ,, (1 : Top) ==> ?"),
]
FAILING = [
    *("1 ⇒ Bool", "1 ,, true ⇒ Bool & Int", "1 ⇐ Bool", "⌉∀X*Int. X⌈", "⌋Int & Top⌊", "(Int → T)°"),
    *("? ◁ T → Int ▷ ?", "Bool ◁ T ▷ Int", "Int ▷ Top", "Int ∼ T", "{l : T} ≲ {l : Int} & {l : Bool}"),
    *(
        "(λx:Int. x) :: ?",
        "1 ,, true ≈ 2",
        "(1 : Int) ≈ 1",
        "1 2 ≈ true",
        "1 ,, true ↪_String ?",
        "1 ↪_Int 2",
    ),
    *("(1 : Int) ↪_Int ?", "1 ⇝_Int 1", "1 • 2 ↪ ?", "1 ↪ ?", "(true : Int) ↪ ?"),
]


@pytest.mark.parametrize("spellings", HOLDING, ids=lambda spellings: spellings[0])
def test_each_spelling_gives_the_judgement(spellings):
    for spelling in spellings:
        listing = explain(spelling, PLAIN)
        assert (listing.text.splitlines()[0], listing.holds) == (spellings[0], True), spelling


def test_the_derivations(snapshot):
    judgements = [spellings[0] for spellings in HOLDING] + FAILING
    assert "\n\n".join([explain(judgement, PLAIN).text for judgement in judgements]) == snapshot


@pytest.mark.parametrize("judgement", FAILING)
def test_a_judgement_that_fails_is_shown_as_it_was_asked(judgement):
    tree, _ = explanation_of(judgement, PLAIN)
    assert (tree.judgement, tree.holds) == (judgement, False)
    assert not explain(judgement, PLAIN, "latex").holds


@pytest.mark.parametrize("judgement", ["trait => {}", "1 <= 2", "switch 1 case Int => ()"])
def test_an_expression_keeps_its_own_arrows(judgement):
    assert explain(judgement, PLAIN).holds


@pytest.mark.parametrize(
    ("judgement", "message"),
    [
        ("⌉1⌈", "is no type"),
        ("X * Int ⊢ X → Y", "unknown type `Y`"),
        ("1 ⇐", "the right of `⇐` is no type"),
        ("⇒ Int", "the left of `⇒` is no term"),
        ("Int ◁ T", "write a splitting"),
        ("1 ⇝", "a type follows `⇝`"),
        ("1 ↪_Int )", "the right of `↪` is no term"),
        ("(1 : Int) ,→∗ 1", "give the term to `fip step`"),
        ("(1 : Int) ==>* 1", "give the term to `fip step`"),
        ("1 : Int , , 1 : Int", "put it in parentheses"),
        ("1 : Int ,, 1 ≈ 1", "put it in parentheses"),
        ("1 + 1 ↪", "the operator `+` isn't Fi+"),
        ("sum ⇝_Int", "isn't Fi+"),
        ("1 ↪_(Int | Bool)", "a union type isn't Fi+"),
        ("x : Int ⊢ x ↪", "closed terms"),
        ("y ≈ 1", "`y : Int |- …`"),
        ("?a ≈ 1", "?a"),
        ("(1 : T T) ≈ 1", "`T`"),
        ("{l : Int} & {m… ≤ Top", "too long to print"),
    ],
)
def test_a_bad_judgement_says_what_is_wrong(judgement, message):
    with pytest.raises(BadJudgement, match=re.escape(message)):
        explain(judgement, PLAIN)


@pytest.mark.parametrize(
    ("judgement", "in_strict", "elsewhere"),
    [("1 ,, 1", True, False), ("{l = 1} ⇐ Int → Top", False, True), ("λx:Int. x", False, True)],
)
def test_a_strict_file_gets_the_verdict_of_the_paper(judgement, in_strict, elsewhere):
    assert explain(judgement, STRICT).holds == in_strict
    assert explain(judgement, PLAIN).holds == elsewhere


# Reading back


def nodes(tree):
    found = [tree]
    for node in found:
        found += node.premises
    return list(dict.fromkeys(found))


def assert_reads_back(tree, module, choose=lambda found: found):
    for node in choose([node for node in nodes(tree) if not re.search("…(?!, )", node.judgement)]):
        again, _ = explanation_of(node.judgement, module, depth=0)
        assert again.holds == node.holds, node.judgement
        if module is STRICT or not re.search("[⇒⇐]", node.judgement):  # Else it is elaborated again.
            assert again.judgement.split("⊢ ")[-1] == node.judgement.split("⊢ ")[-1]


def judgements_on_types(random):
    types = Types(random, added=random.random() < 0.3, unions=random.random() < 0.2)
    delta = types.delta()
    a = types.type(3, delta)
    b = random.choice([types.type(3, delta), types.supertype(a, delta), intersect(ordinary_parts(a))])
    context = ", ".join(f"{variable_name(x)} * {show_type(x.constraint)}" for x in delta)
    a, b = show_type(a, atom=True), show_type(b, atom=True)
    claims = f"{a} <: {b}", f"{a} * {b}", f"{a} ~ {b}", f"{b} <~ {a}", f"]{a}[", f"bottomlike {a}"
    return [
        f"{context} |- {claim}" for claim in (*claims, f"ordinary {a}", f"<| {a} |>", f"{b} |>", f"{a} & {b}")
    ]


def judgements_on_terms(random):
    terms = Terms(random)
    e, a = terms.synthesize(Scope(), 2)
    short = [each for each in reducts(e, random.randint(1, 8)) if len(show_term(each)) < 400]
    assume(short)
    before, last = short[max(0, len(short) - 2)], short[-1]
    b = show_type(random.choice([a, terms.supertype(a), terms.type(2)]), atom=True)
    before, last = f"({show_term(before)})", f"({show_term(last)})"
    claims = f"{last} =>", f"{last} <= {b}", f"{last} ==>_{b}", f"{before} ~>_{b}", f"{before} ==>"
    return [*claims, f"{last} ~= {before}", f"{last} ~= {last}", f"{last} ::"]


@seeded(20)
def test_what_is_printed_reads_back_with_its_verdict(random):
    for module, judgements in ((PLAIN, judgements_on_types(random)), (STRICT, judgements_on_terms(random))):
        for judgement in judgements:
            tree, _ = explanation_of(judgement, module, depth=4)
            assert_reads_back(
                tree, module, lambda found: found[:1] + random.sample(found, min(2, len(found)))
            )


@seeded(20)
def test_the_derivation_of_an_elaborated_term_reads_back(random):
    e, _ = Terms(random, added=True, unions=random.random() < 0.3).synthesize(Scope(), 2)
    tree, error = explanation_of(show_term(e, folds=fold_types(e)), PLAIN)
    assume(not error)  # Programs may not merge a record with a fold that has its label.
    assert tree.holds
    assert_reads_back(tree, PLAIN, lambda found: random.sample(found, min(6, len(found))))


def test_every_line_can_be_pasted_whole():
    for judgement in [spellings[0] for spellings in HOLDING] + FAILING:
        for line in explain(judgement, PLAIN, depth=2).text.splitlines():
            if re.match(r"(.*─ )?✗? ?\[", line):
                assert explain(line, PLAIN).holds == ("✗" not in line), line


@pytest.mark.parametrize(
    "source",
    [
        "interface N { n : Int }; f$0 (r : N) = [fold @N { n = r.n }];",
        "t$0 = new trait [self : { n : Int }] inherits (trait => { n = 1 }) => { m = n + 1 };",
        "f$0 = let $Id = 1 in switch ($Id : Int | ()) as n case Int => n case () => 0;",
        "f$0 "
        + " ".join(f"X{n}" for n in range(12))
        + "".join(f" (x{n} : X{n})" for n in range(12))
        + " = x0;",
    ],
)
def test_the_derivation_of_a_program_reads_back(source):
    module, offset = at_cursor(source)
    assert_reads_back(tree_at(module, offset, "type"), module)


# Folding


def test_depth_limits_the_levels_of_premises_and_keeps_the_verdict():
    lines = [explain("1 ,, true ⇐ T", PLAIN, depth=depth).text.splitlines() for depth in (0, 1, 99)]
    assert lines[0] == ["[Typ-sub] 1 ,, true ⇐ T  ⋯"]
    assert [line[-1] for line in lines[1]] == ["T", "⋯", "⋯"]
    assert lines[2] == explain("1 ,, true ⇐ T", PLAIN).text.splitlines()
    assert not explain("{l : T} ≤ {l : String}", PLAIN, depth=0).holds
    assert r"\vdots" in explain("T ≤ T", PLAIN, "latex", 1).text


@pytest.mark.parametrize(
    "judgement",
    ["◁ " + "Int → " * 400 + "Int & Bool ▷", "(" * 400 + "1" + " : Int)" * 400 + " ↪"],
    ids=["splitting", "step"],
)
def test_a_deep_judgement_gets_its_verdict_and_its_first_levels(judgement):
    listing = on_deep_stack(lambda: explain(judgement, PLAIN))
    lines = listing.text.splitlines()
    assert listing.holds
    assert len(lines) == MAX_LEVELS + 1
    assert lines[-1].endswith("⋯")


def test_only_the_judgements_near_the_conclusion_get_extra_room():
    a = "Int → " * 400 + "Int"
    lines = on_deep_stack(lambda: explain(f"{a} ≤ {a}", PLAIN)).text.splitlines()
    assert lines[0] == f"[S-arrow] {a} ≤ {a}"
    assert sum(map(len, lines)) < 700_000


@pytest.mark.parametrize("judgement", ["1 ↪_T12", "1 ⇝_T12", "1 : T12 ↪"])
def test_an_output_too_large_to_compute_is_refused(judgement, monkeypatch):
    monkeypatch.setattr(term_inferences, "Reducer", partial(Reducer, work=2_000))
    module = module_of("type T0 = Int;" + "".join(f"type T{n + 1} = T{n} & T{n};" for n in range(12)))
    with pytest.raises(BadJudgement, match="work"):
        explain(judgement, module)


def test_at_the_cursor_a_repeated_subderivation_is_shown_once():
    module, offset = at_cursor("x$0 = (λn:Int. (n : Int) ,, true) : (Int → Int) & (Int → Bool);")
    listing = explain_at(module, offset, "type")
    lines = listing.folding.text.splitlines()
    ((judgement,), (repeat,)) = (
        [line for line in lines if line.endswith(end)] for end in ("-- (1)", "see (1)")
    )
    assert explanation_of(judgement, module).tree.judgement == explanation_of(repeat, module).tree.judgement
    assert sum("[Typ-anno] n:Int" in line for line in lines) == 1
    assert listing.text.count("[Typ-anno] n:Int") == 2


def test_at_the_cursor_a_long_derivation_is_folded():
    fields = "; ".join(f"a{n} = self.a{n} + {n}" for n in range(6))
    module, offset = at_cursor(
        f"ne$0w trait [self : {{ {'; '.join(f'a{n} : Int' for n in range(6))} }}] => {{ {fields} }}"
    )
    listing = explain_at(module, offset, "type")
    folded, whole = listing.folding.first_levels.splitlines(), listing.text.splitlines()
    assert len(folded) < 20 < 100 < len(whole)
    assert folded[0] == whole[0]
    assert max(line.index("[") for line in folded if "─ [" in line) == 3 * 3
    assert explain_at(*at_cursor("1 $0, true"), "type").folding.open_levels is None
