"""Inferred type arguments: what is found, that it means the same written out, and what it costs."""

import re

import pytest

from fip_lsp.checking import type_arguments
from fip_lsp.ide.refactoring.add_annotation import write_out_type_arguments
from fip_lsp.text.spans import apply_edits
from tests.support import at_cursor, error_codes, errors, module_of, run

FILES = {
    "lib.fip": """
same A (x : A) = x;
pick A (x : A) (_ : A) = x;
const A B (x : A) (_ : B) = x;
apply A B (f : A -> B) (x : A) = f x;
compose A B C (f : B -> C) (g : A -> B) (x : A) = f (g x);
first A (xs : [A]) = xs !! 0;
keep A (p : A -> Bool) (x : A) = if p x then [x] else [];
step A B (f : B -> A -> B) (z : B) (x : A) = f z x;
none A (_ : ()) : [A] = [];
orElse A (d : A) (m : A | ()) : A = switch m as v case () => d case A => v;
tag (R * { id : Int }) (r : R) = r , { id = 7 };
untag (R * { id : Int }) (r : R & { id : Int }) : R = r;
left A (B * A) (x : A & B) : A = x;
call A B { f : A -> B; x : A } = f x;
right A (B * A) (x : A & B) (_ : A) : B = x;
either A B (f : A -> Int) (g : B -> Int) (x : A | B) = switch x as v case A => f v case B => g v;
pipe A B (x : A) (f : A -> B) = f x;
pad A { x : A; n = 1 } = [x; x] !! n;
type Point = { x : Int; y : Int };
type Tagged A = Int;
untagged A (n : Tagged A) = n;
interface List A { head : A; tail : List | () };
cons A (head : A) (tail : List A | ()) = fold @(List A) { head = head; tail = tail };
type Box<S> = { Box : forall A. A -> S };
type Sig<E> = { Lit : Int -> E };
lit = trait implements Sig<{ n : Int }> => { (Lit n).n = n };
sample E (t : Trait<Sig<E>>) = open new t in Lit 4;
twiceAny B (f : forall A. A -> B) = [f 1; f true];
"""
}


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("same« @Int» 1", "1"),
        ("same« @(Int & Bool)» (1 , true)", "1 ,, true"),
        ("same« @(Int -> Int)» (\\(n : Int) -> n) 2", "2"),
        ("same« @(forall A. A -> A)» same« @Int» 2", "2"),
        ("same« @Int »(1)", "1"),
        ("pick« @Int» (1 , true) 2", "1"),
        ("pick« @[Int]» (none ()) [1]", "[]"),
        ("(pick« @(Int | Bool)» 1 true : Int | Bool)", "1"),
        ("const @Top« @Bool» 1 true", "{}"),
        ("(const« @Int @Bool» 1 : Bool -> Int) true", "1"),
        ("apply« @Int @Bool» (\\n -> n > 1) 2", "true"),
        ("apply« @Int @Int» ((\\(n : Int) -> n + 1) , (\\(_ : Bool) -> 'b')) 1", "2"),
        ("(apply« @Int @(Int | ())» (\\n -> if n > 1 then n else ()) 2 : Int | ())", "2"),
        ("compose« @[Int] @Int @Int» (\\n -> n + 1) (\\xs -> #xs) [5]", "2"),
        ("#[first« @Bot» []]", "1"),
        ("keep« @Point» (\\(p : { x : Int }) -> p.x > 0) ({ x = 1; y = 2 } : Point)", "[{ x = 1; y = 2 }]"),
        ("step« @Int @[Int]» (\\xs n -> xs ++ [n]) [] 1", "[1]"),
        ("(step« @Int @(Int | ())» (\\s n -> if n > 0 then n else s) () 1 : Int | ())", "1"),
        ("(none« @Int» () : [Int])", "[]"),
        ("orElse« @Point» undefined ({ x = 1; y = 2 } : Point | ())", "{ x = 1; y = 2 }"),
        ("orElse« @Int» 0 ()", "0"),
        ("tag« @{ n : Int }» { n = 1 }", "{ n = 1; id = 7 }"),
        ("untag« @{ n : Int }» { id = 2; n = 1 }", "{ n = 1 }"),
        ("left« @Int @Bool» (1 , true)", "1"),
        ("right« @Int @(Bool & Char)» (true , 1 , 'c') 2", "true ,, 'c'"),
        ("either« @Int @Bool» (\\(n : Int) -> n) (\\(_ : Bool) -> 0) 1", "1"),
        ("either« @Int @Bool» (\\n -> n) (\\(_ : Bool) -> 0) (true : Bool | Int)", "0"),
        ("either« @Int @Bool» (\\n -> n) (\\_ -> 0) (1 : Int | Bool)", "1"),
        ("(step« @Int @Int» (\\s n -> s + n) 1 : Int -> Int | ()) 2", "3"),
        ("apply« @Int @[Int]» (\\n -> if n > 1 then none () else [n]) 1", "[1]"),
        ("pipe« @Int @Int» 1 (apply (\\n -> n + 1))", "2"),
        ("pad« @Int» { x = 2 }", "2"),
        ("call« @Int @Bool» { f = \\n -> n > 0; x = 1 }", "true"),
        ("untagged« @Bool» (1 : Tagged Bool)", "1"),
        ("(cons« @Int» 1 (cons 2 ())).head", "1"),
        ("sample« @{ n : Int }» lit", "{ n = 4 }"),
        ("twiceAny« @Int» (/\\A. \\(_ : A) -> 3)", "[3; 3]"),
        ("f A (x : A) = same« @A» x; f 1", "1"),
        ("open { Box A (x : A) = trait => { x = x } } in Box« @Int» 1", "{ x = 1 }"),
        ("open { Str (s : String) = trait => { s = s } } in `\\same«@Int»(1)`", "1"),
    ],
)
def test_what_is_inferred_can_be_written_out(written, value):
    implicit = "open lib; " + re.sub("«.*?»", "", written.replace("«", "$0«", 1))
    explicit = "open lib; " + re.sub("[«»]", "", written)
    module, offset = at_cursor(implicit, FILES)
    assert run(module.text, FILES) == run(explicit, FILES) == [value]
    assert apply_edits(module.text, write_out_type_arguments(module, offset - 1).edits) == explicit


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("pick 1 true", "missing-type-argument"),
        ("const 1", "missing-type-argument"),
        ("none ()", "missing-type-argument"),
        ("same (none ())", "missing-type-argument"),
        ("same (\\x -> x)", "missing-type-argument"),
        ("same [\\x -> x]", "cannot-infer"),
        ("apply (\\_ -> 1)", "missing-type-argument"),
        ("same Point 1", "missing-type-argument"),
        ("(undefined : forall A. A) 1", "missing-type-argument"),
        ("tag { id = 1 }", "not-disjoint"),
        ("apply (\\x y -> x) 1", "cannot-infer"),
        ("apply (\\x -> x) (first [1; true])", "type-mismatch"),
        ("apply (\\x -> x) (if true then 1 else ())", "type-mismatch"),
        ("pad { n = 0 }", "type-mismatch"),
        ("f A (_ : fix S. { x : A; next : S }) = 1; f (cons 1 ())", "type-mismatch"),
        ("first 1", "type-mismatch"),
        ("apply 1 2", "type-mismatch"),
        ("apply same 2", "type-mismatch"),
        ("apply (\\n -> n + true) 1", "type-mismatch"),
        ("apply (\\n -> if n > 0 then n else true) 1", "type-mismatch"),
        ("apply (\\_ -> nowhere) 1 + 1", "unknown-name"),
        ("apply ?f 1", "hole"),
        ("bad (_ : Nothing) = 1; f A (_ : Int) : [A] = []; f (bad 1) : [Int]", "unknown-type"),
        ("bad A (_ : [Nothing]) = 1; bad [1]", "unknown-type"),
        ("same 1 2", "not-a-function"),
    ],
)
def test_a_failure_is_one_error(source, code):
    assert error_codes("open lib; " + source, FILES) == [code]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("map [1; 2] (\\x -> x + 1)", "expected `A -> B`, found `[Int]`"),
        ("map [1; 2] (\\(x : Int) -> x + 1)", "expected `A -> B`, found `[Int]`"),
        ("foldl (\\a b -> a + b) [1] 0", "expected `[A]`, found `Int`"),
        ("head (\\x -> x)", "`[A]`, not a function, is expected here"),
        ("on A (xs : [A]) (f : A -> A) = 1; on (\\x -> x) [1]", "`[A]`, not a function, is expected here"),
    ],
)
def test_arguments_out_of_place_are_one_error(source, message):
    assert [error.message for error in errors(module_of("open std/array; " + source))] == [message]


def test_a_mismatch_hides_no_error_that_is_independent_of_it():
    assert sorted(error_codes("open std/array; map 1 nowhere")) == ["type-mismatch", "unknown-name"]
    assert error_codes("open std/array; tabulate true 1") == ["type-mismatch"] * 2


def test_an_expected_type_changes_nothing_that_the_arguments_settle():
    assert run("open lib; (same 1 , true : Bool & Int); (same (1 , 'c') , true : Bool & Int) + 1", FILES) == [
        "true ,, 1",
        "2",
    ]


@pytest.fixture
def solved(monkeypatch):
    """Gets an entry each time that a call is solved."""
    entries, solver = [], type_arguments._Solver
    monkeypatch.setattr(type_arguments, "_Solver", lambda *given: entries.append(1) or solver(*given))
    return entries


def test_a_lambda_in_a_partial_call_is_not_tried_before_its_parameter_has_a_type(solved):
    names = [f"x{index}" for index in range(30)]
    source = " + ".join(names)
    for name in names:
        source = f"pipe 1 (apply (\\{name} -> {source}))"
    assert run("open lib; " + source, FILES) == ["30"]
    assert len(solved) <= 6 * 30


@pytest.mark.parametrize(
    ("around", "inside"),
    [
        ("same (%s)", "1"),
        ("cons 1 (%s)", "()"),
        ("apply (\\x -> %s) 1", "x"),
        ("first [%s]", "1"),
        ("pick (none ()) (%s)", "[1]"),
        ("apply (\\x -> %s) 1", "x + true"),
    ],
)
def test_nested_calls_are_each_solved_a_few_times(around, inside, solved):
    source = inside
    for _ in range(60):
        source = around % source
    assert error_codes("open lib; " + source, FILES) == ["type-mismatch"] * ("true" in inside)
    assert 60 <= len(solved) <= 4 * 60
