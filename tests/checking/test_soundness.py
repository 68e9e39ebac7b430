"""A program that checks has one value: when it is run, when it is reduced, and when its listing is run."""

import pytest

from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.checking.context import Context
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.explain import explain_at
from fip_lsp.ide.paper.steps import unfolder
from fip_lsp.text.limits import MAX_PROBLEMS_PER_ITEM
from fip_lsp.text.spans import apply_edits
from tests.calculus.observing import observed
from tests.support import error_codes, errors, mistyped_cores, module_of, on_deep_stack, run, values

I = "interface I { n : Int; m : Int }; i = fold @I { n = 1; m = 5 }; "  # noqa: E741
BASE = I + "base = trait implements I => { n = 1; m = 5 }; "
CHILD = (
    "type P = { n : Int }; interface C extends P { n : Int; m : Int }; "
    "c = new trait implements C => { n = 1; m = 5 }; "
)
SIG = "type S<E> = { L : Int -> E; A : E -> E -> E }; type V = { v : Int }; "


def check_value(source, value, files=None):
    module = module_of(source, files)
    got = values(module)[-1]
    assert same_value(got, value), got
    assert mistyped_cores(module) == []
    last = module.checked(module.items[-1])
    reduced = on_deep_stack(lambda: observed(Reducer(unfolder(module)), last.core, last.type))
    assert same_value(reduced, value), reduced
    assert run(core_text(module, module.items), files)[-1] == got


# Hidden errors

WARNINGS = "pad { width = 1 } = width; " + "x = [" + "pad { widht = 1 }; " * (MAX_PROBLEMS_PER_ITEM + 1)


@pytest.mark.parametrize(
    "source",
    [
        WARNINGS + "1 + true];",
        "import = (trait => { override a = 1 }) , (trait => { b = (true : Int) });",
        "f : Int;\nf = true + 1;",
        "f (x : Nope) = x; g = f 1 + 1;",
    ],
)
def test_an_error_is_shown_in_its_file_and_in_those_that_open_it(source):
    assert error_codes(source)
    assert error_codes("open lib; 1", {"lib.fip": source}) == ["import-error"]
    assert error_codes("open mid; 1", {"mid.fip": "open lib;", "lib.fip": source}) == ["import-error"]


# Hygiene

GENERATED = "self self1 super args given opened record whole unfolded folded projected x x1 import".split()  # noqa: SIM905


@pytest.mark.parametrize("name", GENERATED)
@pytest.mark.parametrize(
    "source",
    [
        "let @@ = 7 in (new trait => { a = @@ }).a",
        "@@ = 7; (new (trait [_ : { z : Int }] => { a = @@; z = 0 }) [z <- y]).a",
        "p = trait => { a = 1 }; (new trait [@@ : { b : Int }] inherits p => { b = 7; c = b }).c",
        "let @@ = trait => { a = 7 } in (new trait inherits @@ => { b = super.a }).b",
        "let @@ = { a = 7 } in open @@ in let @@ = 1 in a * @@",
        "let @@ = 7 in open { a = 1 } in open { b = 1 } in @@ * a * b",
        "open { @@ = 6 } in (\\{ @@ = 1; b = @@ } -> @@ + b) {}",
        "(\\(@@ : Int) -> (\\{ a = @@; b : Int } -> \\(@@ : Int) -> a * b * @@) { b = 1 } 1) 7",
        "f (@@ : { a : Int }) = open @@ in switch 1 as @@ case Int => a * @@; f { a = 7 }",
        "f (@@ : { a : Int }) = open @@ in letrec @@ (k : Int) : Int = a in @@ 0; f { a = 7 }",
        "let @@ = 7 in letrec @@ { k = @@ } : Int = if k == 0 then @@ {} else k in @@ { k = 0 }",
        "let @@ (_ : Top) = 7 in letrec @@ { k = @@ {} } : Int = if k == 0 then @@ {} else k in @@ { k = 0 }",
        "let @@ = { a = 7 } in (@@ [a <- b]).b",
        BASE + "let @@ = 7 in (new (base +, trait => { k = @@; n = 2 })).k",
        I + "let @@ = fold @I { n = 1; m = 7 } in (@@ ,+ { n = 2 }).m",
        I + "let @@ = 7 in ((new trait implements { f : Int -> I } => { f _ = { n = @@; m = 0 } }).f 1).n",
        SIG + "let @@ = 7 in open new trait implements S<V> => { [_].v = @@ } in (L 1).v",
    ],
)
def test_no_name_is_captured(source, name):
    check_value(source.replace("@@", name), "7")


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("f { x : Int; x : Bool } = x , 2; f { x = 1 , true }", "true ,, 2"),
        ("f { x = (1 : Int | ()) } = x; f {}", "1"),
        ("f A (a : A) = /\\A. \\(b : A) -> { a = a; b = b }; (f @Int 1 @Bool true).a", "1"),
    ],
)
def test_a_binder_keeps_its_own_type(source, value):
    check_value(source, value)


# The listing


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("type T = Int; x : T = 1; f T (t : T) = { p = x; q = t }; f @Bool true", "{ p = 1; q = true }"),
        ("type T' = Int; x : T' = 1; f T (t : T) = /\\T. { p = x }; f @Bool true @Int", "{ p = 1 }"),
        ("type T = Int; x : T = 1; type T = Bool; y : T = true; { p = x; q = y }", "{ p = 1; q = true }"),
        ("type T = Int; type B X = [X]; x : B T = [1]; type T = Bool; { p = x }", "{ p = [1] }"),
        ("x = 1; y = x; x = x + 1; f (k : Int) = x + y; x = true; f 0", "3"),
        ("c = 'a'; type Char = Int; d : Char = 1; { p = c; q = d }", "{ p = 'a'; q = 1 }"),
        ("f Char (x : Char) = { p = 'a'; q = x }; f @Int 1", "{ p = 'a'; q = 1 }"),
        (I + "interface I { k : Bool }; f (j : I) = i.n; f (fold @I { k = true })", "1"),
        (
            "type Less A = A \\ Int; f (X * Int) (x : Less (X & Int)) = { p = x }; { r = f @Bool true }.r",
            "{ p = true }",
        ),
        (
            "type R = { a : Int; b : Int }; new trait implements R => { b = 2; a = 1 }",
            "{ a = 1; b = 2 }",
        ),
        (
            "type A = Trait<{ a : Int } => Int>; type B = Trait<{ b : Int } => Bool>; "
            "a : A = trait => 1; b : B = trait => true; "
            "((new trait inherits (trait => a) => b) : A) ^ { a = 0 }",
            "1",
        ),
        ("type T = Bool; open lib; y : T = 2; { p = x; q = y }", "{ p = 1; q = 2 }"),
        ("open lib; type T = Bool; y : T = true; { p = x; q = y }", "{ p = 1; q = true }"),
    ],
)
def test_the_listing_names_the_types_that_were_meant(source, value):
    check_value(source, value, {"lib.fip": "type T = Int; x : T = 1;"})


# Recursive types


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (I + "{ n = 2 } , i", "not-disjoint"),
        (I + "i , true , { n = 2 }", "not-disjoint"),
        (I + "{ a = i; a = { n = 2 } }", "not-disjoint"),
        (I + "(\\(_ : Int) -> i) , (\\(_ : Int) -> { n = 2 })", "not-disjoint"),
        (I + "(i : I | Bool) , { n = 2 }", "not-disjoint"),
        (I + "f (X * { n : Int }) (x : X) = x , { n = 2 }; f @I i", "not-disjoint"),
        (I + "f (X * I) (x : X) = x , i; f @{ n : Int } { n = 2 }", "not-disjoint"),
        (I + "({ k = 2 } , i) [k <- n]", "not-disjoint"),
        (I + "interface J { a : I }; fold @J { a = i } , { a = { n = 2 } }", "not-disjoint"),
        ("f (X * Int) (x : X) = fold @(fix Y. X) x , { n = 2 };", "not-disjoint"),
        ("f X (x : X) = { n = 2 } +, fold @(fix Y. X) x;", "cannot-subtract"),
        (BASE + "base , trait => { n = 2 }", "not-disjoint"),
        (BASE + "trait inherits base => { n = 2 }", "not-disjoint"),
        (I + "i \\ n", "unknown-label"),
        (I + "i [n <- k]", "unknown-label"),
        (I + "{ i with n = 2 }", "unknown-label"),
        (I + "{ a = { n = 2 } } +, { a = i }", "cannot-subtract"),
        (I + "i : I \\ { n : Int }", "cannot-subtract"),
        (CHILD + "{ c with n = 2 }", "cannot-subtract"),
        (CHILD + "c [n <- k]", "cannot-subtract"),
    ],
)
def test_a_field_in_a_fold_is_never_doubled_or_left_behind(source, code):
    assert error_codes(source) == [code]


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (I + "({ n = true } , i).n", "true ,, 1"),
        (I + "(i +, { n = 2; k = 3 }).n", "1"),
        (I + "({ n = 2 } ,+ i).n", "1"),
        (I + "i ,+ { n = 2 }", "{ n = 2; m = 5 }"),
        (I + "{ n = 2 } +, i", "{ n = 2; m = 5 }"),
        (I + "i \\\\ { n : Int }", "{ m = 5 }"),
        (I + "i \\- { n = 0 }", "{ m = 5 }"),
        (I + "{ n = 2; k = 3 } \\- i", "{ k = 3 }"),
        (BASE + "new base ,+ trait => { n = 2 }", "{ n = 2; m = 5 }"),
        (BASE + "new trait inherits base => { override n = super.n + 1 }", "{ n = 2; m = 5 }"),
        (BASE + "o = new trait implements I inherits base => { override n = 2 }; [o.n; (o : I).n]", "[2; 2]"),
        (CHILD + "[c.n; (c : P).n; (c : C).m]", "[1; 1; 5]"),
        (I + "r = { n = 1; m = 5 }; (fold @I r , r).n", "1"),
        (I + "let r = { n = 1; m = 5 } in (fold @I r , r).n", "1"),
        (CHILD + "c \\ n", "{ m = 5 }"),
        (CHILD + "(c ,+ { n = 2 }).n", "2"),
    ],
)
def test_operators_see_the_fields_of_a_fold(source, value):
    check_value(source, value)


@pytest.mark.parametrize("merge", ["i , { n = 2 }", "{ n = 2 } , i", "{ a = i } , { a = { n = 2 } }"])
def test_a_conflict_with_a_fold_is_named_explained_and_cured(merge):
    source = I + merge
    module = module_of(source)
    (error,) = errors(module)
    assert error.message.endswith("`a.n : Int`" if "a =" in merge else "`n : Int`")
    assert not explain_at(module, error.span.start, "disjoint").holds
    assert error.fixes
    for fix in error.fixes:
        assert error_codes(apply_edits(source, fix.edits)) == []


# Hints

ANNOTATIONS = [
    ("(new trait => { a = 1 }) , { b = 2 }", "{ a : Int; b : Int }"),
    ("(new trait => { a = 1 }) , (new trait => { b = 2 })", "{ a : Int; b : Int }"),
    ("new trait => { a = 1 }", "{ b : Int } | { a : Int }"),
    ("(trait => { a = 1 }) , \\(n : Int) -> n", "Trait<{ z : Int } => { a : Int }> & (Int -> Int)"),
    ("trait => { a = 1 }", "Trait<{ b : Int } => { b : Int }> | Trait<Top => { a : Int }>"),
    ("\\{ x = 1 } -> x", "{ x : Int & Bool } -> Int"),
    ("(\\{ x = 1 } -> x) , \\(r : { x : Bool }) -> r.x", "({ x : Int } -> Int) & ({ x : Bool } -> Bool)"),
    ("(/\\X. 1) , /\\(Y * Int). true", "(forall X. Int) & (forall (Y * Int). Bool)"),
    ("/\\X. \\(x : X) -> (x : X) \\\\ Bot", "forall (X * Int). X -> Top"),
    ("ref 1 , ref true", "Ref Int & Ref Bool"),
    ("{ (L (n : Int)).a = n }", "{ L : Int -> Trait<{ b : Int } => Bool> | Trait<Top => { a : Int }> }"),
]
PLACES = [
    "(@e) : @T",
    "x : @T = @e; x",
    "f (_ : Int) : @T = @e; f 0",
    "let x : @T = @e in x",
    "(\\(x : @T) -> x) (@e)",
    "(fix x : (@T). (@e))",
    "({ k = @e } : { k : @T }).k",
    "({ k = @e } , true : { k : @T } & Bool).k",
    "([@e] : [@T]) !! 0",
    "(if true then (@e) else undefined) : @T",
    "(switch 1 case Int => (@e)) : @T",
    "(\\_ -> (@e)) : (Int -> (@T)) & (Bool -> Top)",
    "interface K { k : @T }; (fold @K { k = @e }).k",
    "(new trait implements { k : @T } => { k = @e }).k",
    "((trait [self : { k : @T }] => self.k) ^ { k = @e })",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("e", "supertype"), ANNOTATIONS)
def test_a_supertype_can_be_expected_anywhere(place, e, supertype):
    assert error_codes(f"x = {e}; x : {supertype}") == []
    module = module_of(place.replace("@e", e).replace("@T", supertype))
    assert all(map(module.is_sound, module.items))
    last = module.checked(module.items[-1])
    assert equivalent(Typing().infer(EMPTY, last.core), last.type)


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (
            "o : { a : Int; f : Int -> Int } = (new trait => { a = 1 }) , { f n = n + 1 }; o.f o.a",
            "2",
        ),
        ("o : { a : Int; b : Int } = new trait [self] => { a = 1; b = self.a + 1 }; o.b", "2"),
        ("{ { k = { a = 0; b = 0 } } with k = (new trait => { a = 1 }) , { b = 2 } }.k.a", "1"),
        (
            SIG + "t = trait implements S<{ a : Int } => V> & S<{ b : Int } => V> => { _.v = 1 }; "
            "(new (t ^ {}).L 1).v",
            "1",
        ),
        (SIG + "open new trait implements S<V> => { _.v = 0 } , { (L n).v = n } in (L 3).v", "3"),
        (
            SIG + "open new trait implements S<V> => ({ (L n).v = n } : { L : Int -> Trait<Top => V> }) , "
            "{ _.v = 0 } in (L 3).v",
            "3",
        ),
        ("((trait => { a = 1 }) +, { a = 2 }).a", "2"),
    ],
)
def test_a_suggestion_is_taken_only_where_it_helps(source, value):
    check_value(source, value)


# Cost

ARROWS = "(Int -> Int) & (Bool -> Bool) & (String -> String)"


def nest(template, depth):
    source = "1"
    for _ in range(depth):
        source = template.replace("@e", source)
    return source


@pytest.mark.parametrize(
    "template",
    [
        f"let f : {ARROWS} = \\x -> let u = @e in x in 1",
        f"let f : {ARROWS} = \\(x : Int | Bool | String) -> let u = @e in undefined in 1",
        "((new trait => { a = @e }) , { b = 2 } : { a : Int; b : Int }).a",
        "((new trait => { a = @e + true }) : { a : Int }).a",
        "(open new trait implements S<V> => { _.v = @e } , { (L n).v = n } in 1)",
        "((c : C) , { k = @e } ,+ { n = 2 }).k",
        "(fold @C' { n = @e } , { n = true }).n + 0",
    ],
)
def test_checking_grows_gently_with_nesting(template, monkeypatch):
    def cost(depth):
        steps = []
        monkeypatch.setattr(Context, "spend", lambda _, count: steps.append(count))
        module = module_of(SIG + CHILD + "interface C' { n : Int }; " + nest(template, depth))
        checked = on_deep_stack(lambda: module.checked(module.items[-1]))
        assert checked.faulty == ("+ true" in template)
        return sum(steps) + len(list(subterms(checked.core)))

    assert cost(10) < 5 * cost(5)
    assert cost(40) < 5 * cost(20)
