"""Corners of the language that the conformance cases leave out."""

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.printing.types import show_type
from tests.support import error_codes, mistyped_cores, module_of, values

TICK = "interface Tick { n : Int; next : Tick }; "
SIG = "type Sig<S> = { Leaf : Int -> S; Pair : S -> S -> S }; "

PROGRAMS = [
    # Nothing that the elaboration binds can capture, or be captured.
    (
        (
            "(new trait [self : {a : Int}] => { a = 1; b = (new trait [self : {c : Int}] => { c = 2; "
            "d = a + c }).d }).b"
        ),
        "3",
    ),
    ("let r = { a = 1 } in open r in let r = 5 in a + r", "6"),
    ("let self = 4 in (new trait => { a = self }).a", "4"),
    ("let a = 10 in (\\{ a = 1; b = a } -> a + b) {}", "11"),
    ("let args = 2 in let given = 3 in (\\{ a = given } -> a * args) {}", "6"),
    ("t = trait => { a = 1 }; (new trait [super : {a : Int}] inherits t => { b = a + super.a }).b", "2"),
    ("f (f : Int) : Int = f + 1; f 1", "2"),
    ("let x = 1 in let x : Int = x + 1 in x", "2"),
    # An operand of type `Top` is dropped.
    ("({} , (\\(n : Int) -> n + 1) , {}) 1", "2"),
    ("f = (let g = \\(n : Int) -> n in g , {}); f 2", "2"),
    ("(new {} , (trait => { a = 1 }) , {} , (trait => { b = 2 })).b", "2"),
    ('(((trait => 1) , (trait => true) , "s") : String)', '"s"'),
    # Typ-inter
    ("f : (Int -> Int) & (Bool -> Bool) = \\x -> x; (f : Bool -> Bool) true", "true"),
    ("f : (Int -> Int) & Top = \\x -> x; (f : Int -> Int) 3", "3"),
    ("((\\(n : Int) -> n) : Bool -> Top) true", "{}"),
    ("(([1 , true] : [Int] & [Bool]) : [Bool]) !! 0", "true"),
    # Expected types reach through unions.
    ("f { g = \\(n : Int) -> n } = g 2; f { g = \\n -> n * 5 }", "10"),
    ("f (r : { inner? : { a : Int; b : Int } }) = 1; f { inner = { a = 1; b = 2 } }", "1"),
    ("f { n = 1 } = n; f (if true then {} else { n = 2 })", "1"),
    # Update widens a value to its field.
    ("#{ { xs = [1] } with xs = [] }.xs", "0"),
    ("r : { n? : Int } = { n = () }; { r with n = 5 }", "{ n = 5 }"),
    # Aliases
    ("type Less A = A \\ { b : Bot }; { a = 1; b = 2 } : Less { a : Int; b : Int }", "{ a = 1 }"),
    ("type Less A = A \\ Int; type Twice A = Less (Less A); (1 , true) : Twice (Int & Bool)", "true"),
    (
        "type Box A = { item : A }; type Sig<S> = { Use : Box S -> S }; "
        "open new trait implements Sig<{ n : "
        "Int }> => { (Use b).n = b.item.n } in (Use { item = { n = 2 } }).n",
        "2",
    ),
    # Implicit folds
    (
        "interface V { a : Int; b : Int }; type Sig<S> = { Leaf : Int -> S }; "
        "open new trait implements Sig<V> => { (Leaf n).a = n; (Leaf n).b = n + 1 } in (Leaf 1).b",
        "2",
    ),
    (
        TICK
        + (
            "at (k : Int) : Tick = new trait implements Tick => { n = k; next = { n = 9; "
            "next = at 0 } }; (at 1).next.n"
        ),
        "9",
    ),
    (
        TICK
        + (
            "at : Tick = new trait implements Tick => { n = 1; next = at }; "
            "(new trait implements Tick => { n = 2; next = at; extra = 3 }).extra"
        ),
        "3",
    ),
    (
        "interface V { a : Int; b : Int }; base = trait implements V => { a = 1; b = 2 }; "
        "o = new trait implements V inherits base => { override a = super.a + 10 }; (o : V).a + o.b",
        "13",
    ),
    # Patterns
    (
        SIG + "t = trait implements Sig<{ a : Int }> & Sig<{ b : Int }> => "
        "{ (Leaf n).a = n; (Leaf n).b = n * 2; (Pair l r).a = l.a + r.a; (Pair l r).b = l.b + r.b }; "
        "open new t in Pair (Leaf 1) (Leaf 2)",
        "{ a = 3; b = 6 }",
    ),
    (
        (
            "type Sig<S> = { Any : forall A. A -> S }; open new trait implements Sig<{ n : "
            "Int }> => { _.n = 7 } in (Any @Bool true).n"
        ),
        "7",
    ),
    (
        SIG + "base = trait implements Sig<{ n : Int }> => { _.n = 1 }; "
        "open new trait implements Sig<{ n : "
        "Int }> inherits base => { override (Leaf k).n = k } in (Leaf 5).n + (Pair (Leaf 0) (Leaf 0)).n",
        "6",
    ),
    ("t = trait [self : { a : Int }] => { b = self.a }; (new t [a <- c] , trait => { c = 4 }).b", "4"),
    ("'a' < 'b'", "true"),
    ("open new trait implements { Dot : Int | Trait<Top> } => { (Dot).n = 1 } in Dot.n", "1"),
    ("open new trait implements { Dot : Int -> Top } => { (Dot).n = 1 } in Dot.n", "1"),
]


@pytest.mark.parametrize(("source", "value"), PROGRAMS)
def test_value_and_core_type(source, value):
    module = module_of(source)
    got = values(module)[-1]
    assert same_value(got, value), got
    assert not any(checked.type.unknowns for checked in map(module.checked, module.items) if checked.core)
    assert mistyped_cores(module) == []


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("f : (Int -> Int) & (Bool -> Int) = \\x -> 1;", "cannot-infer"),
        ("(\\x -> 1) : Top", "cannot-infer"),
        (TICK + "{ n = 1; next = undefined } : Tick", "type-mismatch"),
        ("type Loop = fix X. X; f (x : Loop) = x.a;", "unknown-label"),
        ("type Loop = fix X. X; trait implements Loop => { a = 1 }", "wrong-member"),
        ("type Less A = A \\ Int; f B (x : Less B) = 1;", "cannot-subtract"),
        ("{ a = 1; b = 2 } [a <- b]", "not-disjoint"),
        ("trait implements { Dot : Int -> Top } => { (Dot).n x = x }", "wrong-member"),
        (SIG + "trait implements Sig<{ f : Int -> Int }> => { (Leaf).f x = x; _.f x = x }", "wrong-member"),
        ("{ { a = 1 } with a = 2 , true }", "type-mismatch"),
        ("{ { at = { x = 1 } } with at = { x = 2; y = 3 } }", "type-mismatch"),
        ("f { n = 1 } = n; g R (r : R) = f r;", "type-mismatch"),
    ],
)
def test_rejected(source, code):
    assert error_codes(source) == [code]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (SIG + "type N = { n : Int }; trait implements Sig<N> => { _.n = 1 }", "Trait<Top => Sig<N>>"),
        (
            SIG
            + (
                "type N = { n : Int }; type M = { m : Int }; "
                "trait implements Sig<M => N> => { _.n = 1; x = 2 }"
            ),
            "Trait<Top => Sig<M => N> & { x : Int }>",
        ),
        ("type P = { x : Int }; f (R * P) (r : R & P) = r \\\\ P; f", "forall (R * P). R & P -> R"),
    ],
)
def test_types_keep_the_names_that_were_written(source, shown):
    module = module_of(source)
    assert show_type(module.checked(module.items[-1]).type) == shown


def test_unused_locals_are_hints():
    module = module_of("f (a : Int) (b : Int) (_ : Int) = letrec go (n : Int) : Int = go n in a;")
    assert [(found.message, found.severity) for found in diagnostics(module)] == [
        ("`b` is never used", "hint"),
        ("`go` is never used", "hint"),
    ]
