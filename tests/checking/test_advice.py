"""Advice is given only if it works, and where it names an edit, that edit is a quick fix."""

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.messages import trials
from fip_lsp.text.spans import apply_edits
from tests.support import module_of, reported, run

PRELUDE = """\
open std/array;
interface Box { a : Int; b : Int };
type S<E> = { Lit : Int -> E };
type A = { a : Int };
type B = { b : Int };
ta = trait implements S<A> => { (Lit n).a = n };
tb = trait implements S<B> => { (Lit n).b = n };
use E = trait [self : S<E>] => { t = Lit 1 };
one = trait => { a = 1 };
inc (n : Int) = n + 1;
add (m : Int) (n : Int) = m + n;
pick X (x : X) (_ : X) = x;
xs = [1];
"""

# A mistake, some words of its help, and what its first fix makes of it.
FIXES = [
    # Type variables
    ("type U<E> = { Lit : X -> E };", "declared before", "type U<E> X = { Lit : X -> E };"),
    ("type U = forall keyType. keyType;", "`forall A.", "type U = forall KeyType. KeyType;"),
    # Conversions
    ("f (x : Box) = 1; f { a = 1; b = 2 }", "`fold @Box", "f (x : Box) = 1; f (fold @Box { a = 1; b = 2 })"),
    ("{ a = 1; b = 2 } : Box | ()", "`fold @Box", "fold @Box { a = 1; b = 2 } : Box | ()"),
    ("f (x : Box) : A = x;", "`unfold @Box", "f (x : Box) : A = unfold @Box x;"),
    ("f (x : Box) = x \\ a;", "`unfold @Box", "f (x : Box) = (unfold @Box x) \\ a;"),
    ("f (x : A) = 1; f one", "`new`", "f (x : A) = 1; f (new one)"),
    ("x : A = one , tb;", "`new`", "x : A = new one , tb;"),
    ("r = { 넓이 = 1 }; 넓이", "`r.넓이`", "r = { 넓이 = 1 }; r.넓이"),
    ("one.a", "`(new one).a`", "(new one).a"),
    ("toString one", "`new`", "toString (new one)"),
    ("new { a = 1 }", "`trait => …`", "new trait => { a = 1 }"),
    ("t : Trait<A> = new one;", "remove it", "t : Trait<A> = one;"),
    ("new ta , new one", "one `new` covers", "new ta , one"),
    (
        "f (v : Int | ()) : Int = v;",
        "`switch`",
        "f (v : Int | ()) : Int = switch v as v case Int => v case () => ?rest;",
    ),
    ("f (v : A | ()) = v.a;", "`switch`", "f (v : A | ()) = (switch v as v case A => v case () => ?rest).a;"),
    *[
        (
            f"f (v : {a} | ()) = switch v as x case () => 0 case Top => {use};",
            f"`case {a}`",
            f"f (v : {a} | ()) = switch v as x case () => 0 case {a} => {use};",
        )
        for a, use in [("Int", "x + 1"), ("Int", "inc x"), ("A", "x.a"), ("[Int]", "#x")]
    ],
    (
        "f (v : (Int -> Int) | ()) = switch v as x case () => 0 case Top => x 1;",
        "`case Int -> Int`",
        "f (v : (Int -> Int) | ()) = switch v as x case () => 0 case Int -> Int => x 1;",
    ),
    ("x : Double = -1;", "`1.0`", "x : Double = -1.0;"),
    ("inc 1 * 2.0", "`toDouble`", "open std/math;\ntoDouble (inc 1) * 2.0"),
    ('"n: " + inc 1', "`toString`", '"n: " ++ toString (inc 1)'),
    (
        "trait implements { s : String } => { s = 1 }",
        "`toString`",
        "trait implements { s : String } => { s = toString 1 }",
    ),
    ("f (r : A) = inc r;", "`.a`", "f (r : A) = inc r.a;"),
    ("f : Int -> Int -> Int = pick;", "`@Int`", "f : Int -> Int -> Int = pick @Int;"),
    ('[1; "a"]', "`[Int | String]`", '[1; "a"] : [Int | String]'),
    ('{ { a = 1 } with a = "s" }', "remove the field", '{ a = 1 } \\ a , { a = "s" }'),
    ("{ a = 1; b = 2 } == { a = 1 }", "annotate", "({ a = 1; b = 2 } : { a : Int }) == { a = 1 }"),
    ("1 == ()", "annotate", "(1 : Int | ()) == ()"),
    ("toString { a = 1; f = inc }", "leave the field out", "toString ({ a = 1; f = inc } : { a : Int })"),
    ("(\\(x : Bool) -> 1) : Int -> Int", "leave its type out", "(\\x -> 1) : Int -> Int"),
    ("f (s : String) = inc s.size;", "`#s`", "f (s : String) = inc (#s);"),
    ('"abc".length()', "strings have no fields", '#"abc"'),
    ("#xs.length", "`#` alone", "#xs"),
    ("toString #xs", "`toString (#xs)`", "toString (#xs)"),
    ("f X (x : X) = x + 1;", "`X & Int`", "f X (x : X & Int) = x + 1;"),
    ("f X (x : X) = toString x;", "`X & Int`", "f X (x : X & Int) = toString x;"),
    ("open one in a", "`new`", "open new one in a"),
    ("[new ta; 1]", "`[S<A> | Int]`", "[new ta; 1] : [S<A> | Int]"),
    # Calls
    ("pick Char 'a' 'b'", "`@Char`", "pick @Char 'a' 'b'"),
    ("inc @Int 1", "remove this", "inc 1"),
    ("pick 1 2 @Int", "comes before", "pick @Int 1 2"),
    ("add inc 1 2", "parentheses", "add (inc 1) 2"),
    ("toString inc 1", "parentheses", "toString (inc 1)"),
    ("(inc , 1) 2", "pick out", "((inc , 1) : Int -> Int) 2"),
    ("xs[0]", "`xs !! 0`", "xs !! 0"),
    ("1 `add` 2", "backticks", "add 1 2"),
    ("inc -1", "`f (-1)`", "inc (-1)"),
    ("f (n : Int) = n > 0; f -1", "`f (-1)`", "f (n : Int) = n > 0; f (-1)"),
    ("add -1 2", "`f (-1)`", "add (-1) 2"),
    ("r = { done = true }; !r.done", "`!(r.done)`", "r = { done = true }; !(r.done)"),
    ("r = { c = ref { a = 1 } }; !r.c.a", "`!(r.c)`", "r = { c = ref { a = 1 } }; !(r.c).a"),
    ("f (n : Int) = n > 0; !f 1", "`!(f 1)`", "f (n : Int) = n > 0; !(f 1)"),
    ("open std/math; max 1.5 2.0", "`maxDouble`", "open std/math; maxDouble 1.5 2.0"),
    ("add(1, 2)", "by spaces", "add 1 2"),
    ("map xs inc", "another order", "map inc xs"),
    ("foldl xs 0 add", "another order", "foldl add 0 xs"),
    ("f (n : Int) = { a = n }; x = 1; f x.a", "`(f x).a`", "f (n : Int) = { a = n }; x = 1; (f x).a"),
    ("add 1 xs[0 + 1]", "`xs !! 0`", "add 1 (xs !! (0 + 1))"),
    (
        "f (a : Int) (b : Int) (c : Int) = a; f(1, 2, 3)",
        "by spaces",
        "f (a : Int) (b : Int) (c : Int) = a; f 1 2 3",
    ),
    ("f (n : Int) (b : Bool) = n; f(1, true) + 1", "by spaces", "f (n : Int) (b : Bool) = n; f 1 true + 1"),
    (
        "at (f : Int -> Int) = f 1; inc at inc",
        "parentheses",
        "at (f : Int -> Int) = f 1; inc (at inc)",
    ),
    ('"a" + "b" + "c" + "d"', "`++`", '"a" ++ "b" ++ "c" ++ "d"'),
    ("new use (A & B) , ta , tb", "`f @(A & B)`", "new use @(A & B) , ta , tb"),
    ("type P X = X; new use (P A) , ta", "`@(P A)`", "type P X = X; new use @(P A) , ta"),
    ("type P X = X; new use @P A , ta", "`@(P A)`", "type P X = X; new use @(P A) , ta"),
    # Names
    (
        "f (v : Int | ()) = switch v case Int => v + 1 case () => 0;",
        "`switch … as v`",
        "f (v : Int | ()) = switch v as v case Int => v + 1 case () => 0;",
    ),
    ("switch inc 1 case Int => n + n", "`switch … as n`", "switch inc 1 as n case Int => n + n"),
    ("x : { size : Int } | () = { szie = 1 };", "misspelt", "x : { size : Int } | () = { size = 1 };"),
    ("trait => { a = 1; b = self.a }", "declares one", "trait [self : { a : Int }] => { a = 1; b = self.a }"),
    ("trait => { a = 1; b = a }", "see self", "trait [self : { a : Int }] => { a = 1; b = a }"),
    (
        "trait [self : B] => { a = 1; c = self.a }",
        "its type says",
        "trait [self : B & { a : Int }] => { a = 1; c = self.a }",
    ),
    ("trait [self : A] => { b = this.a }", "called `self`", "trait [self : A] => { b = self.a }"),
    ("r : A & B = { a = 1; b = a };", "`r.a`", "r : A & B = { a = 1; b = r.a };"),
    ("let f (n : Int) = inc (f n) in f", "`letrec`", "letrec f (n : Int) : Int = inc (f n) in f"),
    ("f (n : Int) = inc (f n);", "result type", "f (n : Int) : Int = inc (f n);"),
    ("type L = { t : L };", "`interface L`", "interface L { t : L };"),
    ("type L = Int | [L];", "`fix L.", "type L = fix L. Int | [L];"),
    ("x = y;\nz = 2;\n-- Why.\ny = z;\nx", "with `z`", "z = 2;\n-- Why.\ny = z;\nx = y;\nx"),
    ("Lit 1", "`open new ta in …`", "open new ta in Lit 1"),
    ("type T = S A;", "`S<E>`", "type T = S<A>;"),
    ("interface L X { t : L X };", "stands alone", "interface L X { t : L };"),
    ('f s = s ++ "!";', "`(s : String)`", 'f (s : String) = s ++ "!";'),
    ("f (x : X) = x;", "declared before", "f X (x : X) = x;"),
    ("f : forall X. X -> X = \\x -> x;", "bind it", "f : forall X. X -> X = /\\X. \\x -> x;"),
    ("not (1 < 2)", "`!b`", "!(1 < 2)"),
    ("2 * div 4 2", "`a / b`", "2 * (4 / 2)"),
    ("x : Maybe Int = 1;", "union", "x : Int | () = 1;"),
    # Traits
    ("new use , ta , tb", "`@Type`", "new use @(A & B) , ta , tb"),
    ("new use @(A & B) , ta", "`tb`", "new use @(A & B) , ta , tb"),
    ("trait implements S<A> => { (Lit).a = 1 }", "`_`", "trait implements S<A> => { (Lit _).a = 1 }"),
    (
        "type N<E> = { Neg : E -> E }; trait implements N<B> => { (Neg e).b = e.a }",
        "`N<A => …>`",
        "type N<E> = { Neg : E -> E }; trait implements N<A => B> => { (Neg e).b = e.a }",
    ),
    (
        "trait inherits ta , tb => { (Lit (n : Int)).a = 0 }",
        "from the parent",
        "trait inherits (ta , tb) \\\\ { Lit : Int -> Trait<Top => { a : Int }> }"
        " => { (Lit (n : Int)).a = 0 }",
    ),
    ("t = ta , tb; t.Lit", "`t = new …`", "t = new ta , tb; t.Lit"),
    ("t = ta , tb; u = new t; t.Lit", "`(new t).Lit`", "t = ta , tb; u = new t; (new t).Lit"),
    ("new one , tb.Lit", "tighter than `new`", "(new one , tb).Lit"),
    (
        "f X = trait [me] => { p = Lit 1 };",
        "`trait [me : S<X>] …`",
        "f X = trait [me : S<X>] => { p = Lit 1 };",
    ),
    ("f (X * A) = one; new f", "`@Type`", "f (X * A) = one; new f @Top"),
    ("new ta , tb , ta", "twice", "new ta , tb"),
    (
        "f X = trait [self : S<X>] inherits use => {};",
        "`@Type`",
        "f X = trait [self : S<X>] inherits use @X => {};",
    ),
    (
        "f X = trait => { p = Lit 1; q = Lit 2 };",
        "`trait [self : S<X>] …`",
        "f X = trait [self : S<X>] => { p = Lit 1; q = Lit 2 };",
    ),
    (
        "f X (o : S<X>) = trait => { p = Lit 1; q = Lit 2 };",
        "`open o in …`",
        "f X (o : S<X>) = open o in trait => { p = Lit 1; q = Lit 2 };",
    ),
    (
        "type N<E> = { Neg : E -> E }; trait => { (Lit n).b = n; (Neg e).b = e.b }",
        "`trait implements S<B> & N<B> => …`",
        "type N<E> = { Neg : E -> E }; trait implements S<B> & N<B> => { (Lit n).b = n; (Neg e).b = e.b }",
    ),
    (
        "f (t : Trait<A>) = trait [self : A] implements A => { override a = super.a };",
        "`inherits t`",
        "f (t : Trait<A>) = trait [self : A] implements A inherits t => { override a = super.a };",
    ),
    (
        "type N<E> = { Op : String -> E -> E }; trait implements N<A> => { (Op e).a = e.a }",
        "`_`",
        "type N<E> = { Op : String -> E -> E }; trait implements N<A> => { (Op _ e).a = e.a }",
    ),
    (
        "trait implements S<{ at : A -> B -> Int }> => { (Lit n).at = n }",
        "more parameters",
        "trait implements S<{ at : A -> B -> Int }> => { (Lit n).at _ _ = n }",
    ),
    (
        "type N<E> = { Neg : E -> E }; f (x : A) = 1; trait implements N<B> => { (Neg e).b = f e }",
        "`N<A => …>`",
        "type N<E> = { Neg : E -> E }; f (x : A) = 1; trait implements N<A => B> => { (Neg e).b = f e }",
    ),
    # Syntax
    ("map (x => x + 1) xs", "`\\x -> x + 1`", "map (\\x -> x + 1) xs"),
    ("foldl ((a, b) => a + b) 0 xs", "`\\x", "foldl (\\a b -> a + b) 0 xs"),
    ("f = (n : Int) => n;", "`\\x", "f = \\(n : Int) -> n;"),
    ("map (fun x -> x) xs", "`\\x", "map (\\x -> x) xs"),
    ("f (n : Int) = n + 1 == 2 ? inc n : 0;", "`if", "f (n : Int) = if n + 1 == 2 then inc n else 0;"),
    ("1 === 2", "`==`", "1 == 2"),
    ("1 !== 2", "`!=`", "1 != 2"),
    ("def f (n : Int) = n; f 1", "its name", "f (n : Int) = n; f 1"),
    ("const k = 1; k", "its name", "k = 1; k"),
    ("x : Int | () = null;", "`()`", "x : Int | () = ();"),
    (
        "f (a : Int, b : A, c : { x : Int }) = 1;",
        "`(a : Int) (b : Int)`",
        "f (a : Int) (b : A) (c : { x : Int }) = 1;",
    ),
    ("1 <> 2", "`!=`", "1 != 2"),
    ("inc $ inc 1 + 2", "parentheses", "inc (inc 1 + 2)"),
    ("1 < 2 < 3", "`&&`", "1 < 2 && 2 < 3"),
    ("true & false", "`&&`", "true && false"),
    ("1 : Int + 2", "parentheses", "(1 : Int) + 2"),
    ("add #xs 2 + 1", "parenthes", "add (#xs) 2 + 1"),
    ("map \\x -> x xs", "parenthes", "map (\\x -> x) xs"),
    ("inc if true then 1 else 2", "parenthes", "inc (if true then 1 else 2)"),
    (
        "switch (1 : Int | ()) case Int => 1 case _ => 2",
        "`case Top`",
        "switch (1 : Int | ()) case Int => 1 case Top => 2",
    ),
    ("f (n : Int) = y where y = n;", "`let", "f (n : Int) = let y = n in y;"),
    ("f (n : Int) | n == 0 = 1 | otherwise = 2;", "`if", "f (n : Int) = if n == 0 then 1 else 2;"),
    ("f :: Int -> Int\nf n = n;", "as one", "f : Int -> Int = \\n -> n;"),
    ("x = if true then 1;", "`else`", "x = if true then 1 else ?otherwise;"),
    ("toString { a = 1; b = 2 } \\ a", "parentheses", "toString ({ a = 1; b = 2 } \\ a)"),
    ("f (new : Int) = 1;", "`new'`", "f (new' : Int) = 1;"),
    ("1; // one", "--", "1; -- one"),
    ("x = 1 // note", "`-- text`", "x = 1 -- note"),
    ("x = 1 // a note, too\n  + 2;", "`-- text`", "x = 1 -- a note, too\n  + 2;"),
    ("x = 1 /* one */ + 2;", "`{- text -}`", "x = 1 {- one -} + 2;"),
    ("x = 7 // 2;", "`/` divides", "x = 7 / 2;"),
]

# A mistake, and advice that would not mend it.
USELESS = [
    ("1 ++ 1.0", "`Double`"),
    ("f (v : Int | Bool | ()) = switch v as x case () => 0 case Top => x + 1;", "`case"),
    ("r = { a = 1 }; !r.a", "binds tighter"),
    ("inc 1.5", "incDouble"),
    ('trait implements A => { a = if true then "x" else true }', "union"),
    ("x : String = inc;", "argument missing"),
    ("new use A , ta", "leave it out"),
    ("f (v : Int | ()) = switch 1 case Int => v + 1;", "`as`"),
    ("1.abs", "binds tighter"),
    ("new 1", "`trait => …`"),
    ("f (v : Bool | ()) : Int = v;", "`switch`"),
    ("f (n : Int) : Double = n;", "`1.0`"),
    ("f x = x.a;", "Int"),
    ("trait implements S<A> => { (Lit m n).a = m + n }", "`_`"),
    ("f (n : Int) : Int = g n; g (n : Int) : Int = h n; h (n : Int) : Int = f n;", "move"),
]


def reported_in(source):
    return reported(module_of(source))


@pytest.mark.parametrize(("source", "words", "fixed"), FIXES)
def test_the_edit_that_the_help_names_is_a_fix(source, words, fixed):
    (found,) = reported_in(PRELUDE + source)
    assert words and words in (found.help or found.message)
    texts = [apply_edits(PRELUDE + source, fix.edits) for fix in found.fixes]
    assert texts[0] == PRELUDE + fixed
    assert {each.code for text in texts for each in reported_in(text)} <= {"hole"}


@pytest.mark.parametrize(("source", "words"), USELESS)
def test_advice_that_would_not_work_is_not_given(source, words):
    found = reported_in(PRELUDE + source)
    assert found
    assert not any(words in each.help for each in found)


def test_an_alias_that_is_hidden_is_expanded_in_a_fix():
    source = PRELUDE + "f (x : A) = /\\A. pick x 1;"
    (found,) = reported_in(source)
    assert run(apply_edits(source, found.fixes[0].edits) + "1") == ["1"]
    assert found.fixes[0].title == "Write `@({ a : Int } | Int)`"


def test_a_fix_is_tried_again_when_a_name_that_only_it_uses_changes():
    source = "type T = Int; x : T = 1; type U = Bool; pick X (x : X) (_ : X) = x; pick x true"
    module = module_of(source)
    assert diagnostics(module)[-1].fixes[0].title == "Write `@(T | Bool)`"
    module = module.workspace.set_text(module.file, source.replace("type U", "type T"))
    assert diagnostics(module)[-1].fixes[0].title == "Write `@(Int | Bool)`"


def test_the_trials_of_an_item_are_bounded_and_not_repeated(monkeypatch):
    parsed = []
    parse = trials.parse_items
    monkeypatch.setattr(
        trials, "parse_items", lambda text, **rest: parsed.append(text) or parse(text, **rest)
    )
    module = module_of("{ " + "; ".join(f"a{n} = 1 , 2" for n in range(300)) + " }")
    assert all(found.fixes for found in diagnostics(module))
    count = len(parsed)
    assert 0 < count < 20
    diagnostics(module)
    assert len(parsed) == count


def test_a_definition_that_is_moved_up_stays_below_the_pragma():
    source = "{-# strict #-}\na = b;\nb = 1;\n"
    (found,) = diagnostics(module_of(source))
    assert apply_edits(source, found.fixes[0].edits) == "{-# strict #-}\nb = 1;\na = b;\n"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("pick inc 1", "`inc` is a function: is an argument missing?"),
        ("f X (x : X) = trait => { a = x }; new f", "needs 1 more argument"),
        (
            "f (v : { it : A } | ()) = switch v case () => 0 case { it : A & B } => 1;",
            "the field `it.b : Int` is missing",
        ),
        (
            "f X (t : Trait<X>) = trait [self : X] inherits t => { c = 1 }; new f @A one",
            "`X` is not known to be disjoint",
        ),
    ],
)
def test_one_error_names_the_cause(source, words):
    (found,) = [each for each in reported_in(PRELUDE + source) if each.severity == "error"]
    assert words in " ".join([found.message, *found.notes, found.help])


@pytest.mark.parametrize(
    "source",
    [
        "{ p = Lit 1; q = inc true }",
        "{ p = 1; p = inc true }",
        '{ p = "a" + "b" + "c"; q = "d" + "e" }',
        "{ p = inc 1 ++ [1]; q = add inc 1 2 }",
    ],
)
def test_a_fix_hides_no_error_that_it_leaves_or_deletes(source):
    assert len(reported_in(PRELUDE + source)) == 2


def wide(member, at=100):
    members = [f"a{n} = inc {n}" for n in range(200)]
    members.insert(at, member)
    return "r = {\n  " + ";\n  ".join(members) + "\n};"


@pytest.mark.parametrize("at", [0, 100, 200])
@pytest.mark.parametrize(
    ("member", "fixed"),
    [
        ("z = add inc 1 2", "z = add (inc 1) 2"),
        ("z s = s && true", "z (s : Bool) = s && true"),
        ("z = inc $ inc 1", "z = inc (inc 1)"),
    ],
)
def test_a_trial_in_a_wide_record_checks_only_the_member_at_fault(monkeypatch, member, fixed, at):
    lengths = []
    parse = trials.parse_items
    monkeypatch.setattr(
        trials, "parse_items", lambda text, **rest: lengths.append(len(text.split())) or parse(text, **rest)
    )
    (found,) = reported_in(PRELUDE + wide(member, at))
    assert apply_edits(PRELUDE + wide(member, at), found.fixes[0].edits) == PRELUDE + wide(fixed, at)
    assert 0 < max(lengths) < 30


def test_a_trial_in_a_wide_record_sees_the_other_members_if_the_error_needs_them():
    (found,) = reported_in(PRELUDE + wide("a7 = 1"))
    assert found.fixes
    assert not any(reported_in(apply_edits(PRELUDE + wide("a7 = 1"), fix.edits)) for fix in found.fixes)


def test_the_open_that_a_fix_adds_hides_no_name_of_the_file():
    source = 'abs (s : String) = s; f (n : Int) : Double = n; abs "a"'
    (found,) = reported_in(source)
    assert run(apply_edits(source, found.fixes[0].edits)) == ['"a"']
