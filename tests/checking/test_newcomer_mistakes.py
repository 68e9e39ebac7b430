"""What a newcomer writes, mostly out of Haskell habit. Each gives one message, which says what to write."""

import pytest

from fip_lsp.text.spans import apply_edits
from tests.support import module_of, reported

TREES = """\
type Tree<T> = { Leaf : Int -> T; Fork : T -> T -> T };
type Sum = { sum : Int };
total = trait implements Tree<Sum> => { (Leaf n).sum = n; (Fork l r).sum = l.sum + r.sum };
sample T = trait [self : Tree<T>] => { tree = Leaf 1 };
inc (n : Int) = n + 1;
type Prose<D> = { Str : String -> D; Comp : D -> D -> D; Bold : D -> D };
"""
SUM = "trait implements Tree<Sum>"

# The source, what is underlined, and some words of the message, its notes or its help.
HABITS = [
    ("twice :: Int -> Int\ntwice n = n * 2;", "twice", "write the two as one"),
    ("twice :: Int -> Int;\ntwice n = twice n;", "twice", "write the two as one"),
    ("twice : Int -> Int\ntwice n = n * 2;", "twice", "write the two as one"),
    ("twice : Int -> Int;\ntwice n = n * 2;", "twice", "write the two as one"),
    ("same :: a -> a\nsame x = x;", "same", "write the two as one"),
    ("twice :: Int -> Int", "::", "write the two as one"),
    ("at (f : Int -> String) (n : Int) = f n; at toString 1;", "toString", "`(\\x -> toString x)`"),
    ("sort [2; 1];", "sort", "`sortBy"),
    ("lookup 1;", "lookup", "for a `Dict`, use `get`"),
    ("(1 :: Int)", "::", "a single `:`"),
    ("data Shape = Dot | Line Int;\nf (s : Shape) = Line 1;", "data", "list the constructors"),
    ("data Shape where\n  Dot :: Shape\n  Line :: Int -> Shape", "data", "list the constructors"),
    ("class Sized a where\n  size :: a -> Int", "class", "a `trait` implements"),
    ("import Data.List\nx = 1;", "import", "`open shapes;`"),
    ("import shapes;", "import", "`open shapes;`"),
    ("import Data.List", "import", "`open std/array;`"),
    ("f (n : Int) = y + z\n  where\n    y = n\n    z = 2;\nf 1", "where", "`let x = 1 in"),
    ("f (n : Int) = case n of\n  0 -> 1\n  _ -> 2;", "case", "with `if`"),
    ("f (n : Int)\n  | n == 0 = 1\n  | otherwise = 2;", "|", "no guards"),
    ("f 0 = 1;\nf n = n * f (n - 1);", "0", "not a pattern"),
    ("x = let a = 1; b = 2 in a + b;", "1", "each `let` defines one name"),
    ("let x = 1", "1", "leave out `let`"),
    ("let f (n : Int) : Int = f n in f 1", "f", "`letrec`"),
    ("1 /= 2", "/=", "`!=`"),
    ("2 ** 3", "**", "`pow 2 3`"),
    ("2 ^ 3", "2", "no operator for powers: write `pow 2 3`"),
    ('"a" <> "b"', "<>", "`++` joins"),
    ("inc $ inc 1", "$", "`f (g x)`"),
    ("(+ 1)", "+", "both its operands"),
    ("7 `div` 2", "`div`", "backticks make a document"),
    ("inc -1", "inc", "`f (-1)`"),
    ("f (a : Int) (b : Int) = a < b; f -1 -2", "f", "`f (-1)`"),
    ("open std/math; pow 2.0 3", "2.0", "`powDouble`"),
    ("[1..9]", "..", "no ranges"),
    ("[a * 2 | a <- [1]]", "|", "no comprehensions"),
    ("xs = [1]; ys = 2 : xs;", ":", "`[x] ++ xs`"),
    ("xs = [1]; xs[0]", "[0]", "`xs !! 0`"),
    ("[1].length", "length", "`#xs`"),
    ("length [1]", "length", "`#xs`"),
    ("show 1", "show", "`toString`"),
    ("x : Integer = 1;", "Integer", "`Int`"),
    ("type Pair = (Int, Bool);", ",", "no tuple types"),
    ("(1, 2)", ",", "makes no tuple"),
    ("r = { a = 1 }; a r", "a", "`r.a`"),
    ("r = { a = 1 }; r { a = 2 }", "{ a = 2 }", "`{ r with a = 1 }`"),
    ("1 & true", "&", "`,` merges"),
    ("x : Int ,, Bool = 1 ,, true;", ",,", "`A & B`"),
    ("f (a : Int, b : Int) = a;", ",", "its own parentheses"),
    ("f (a b : Int) = a;", "b", "its own type"),
    ("f (n : Int) -> Int = n;", "->", "follows `:`"),
    ("f { n : Int = 2 } = n;", "=", "not both"),
    ("same (x : A) : A = x;", "A", "declared before it is used"),
    ("same A (x : a) = x;", "a", "a type variable is upper-case"),
    ("same (x : A) A = x;", "A", "come before the others"),
    ("same : forall a. a -> a = /\\A. \\x -> x;", "a", "`forall A. A -> A`"),
    ("same : forall A. A -> A = \\x -> x;", "x", "`/\\A. \\x -> …`"),
    ("f [A * Int] (a : A) = a , 1;", "[", "`f (A * Int)"),
    ("y = 2\ny + 1", "y", "`;` seems to be missing"),
    ("f (n : Int) = n * 2\nf 4", "f", "`;` seems to be missing"),
    ("t = trait => { a = 1 }\n(new t).a", "(new t).a", "`;` seems to be missing"),
    ("f (v : Int | ()) = switch v\n  case Int => 1;\n  case () => 0;", "case", "none between its cases"),
    ("switch (1 : Int | ()) case Int -> 1 case () -> 0", "->", "follows `=>`"),
    ("\\x:Int -> x + 1", "->", "`\\(x : Int) -> x + 1`"),
    ("open shapes.fip;", ".fip", "no quotes, suffix or"),
    ("open ./shapes.fip;", ".fip", "no quotes, suffix or"),
    ("open lib/my-shapes;", "-", "no quotes, suffix or"),
    ('open "shapes";', '"shapes"', "no quotes, suffix or"),
    ("f (d : Prose<Sum>) = open d in `a \\Bold{some text}`;", "{", "square brackets"),
    ("if true than 1 else 2", "than", "expected `then`"),
    ("iff true then 1 else 2", "iff", "expected `if`"),
    ("x = let y = 1 inn y;", "inn", "expected `in`"),
    ("t = triat => { a = 1 };", "triat", "expected `trait`"),
    ("trait implement Sum => { sum = 1 }", "implement", "expected `implements`"),
    ("trait inherits trait => { n = 0 } => { overide n = 1 }", "n", "a slip for `override`"),
    ("trait => { (Fork l r).sum = 1; (Leaf n).sum = n }", "l", "`trait implements Tree<Sum> => …`"),
    ("trait => { (Knot l r).sum = 1 }", "l", "an interface that has `Knot`"),
    (SUM + " => { (Leaf n).sum = n; (Fork l r).sum = (Leaf 1).sum }", "Leaf", "through a self"),
    ("f (R * Sum) (r : R) = r , 1;", ",", "`(R * Sum & Int)`"),
    ("trait implements Tree<Sum -> Sum> => { (Leaf n).sum = n; (Fork _ _).sum = 0 }", "Leaf", "with `=>`"),
    ("switch 1 case 0 => 1", "0", "takes a type"),
    ("box { width = 1 } = width; box { widht = 2 }", "widht", "did you mean `width`"),
    ("new sample , total", "sample", "`@Type`"),
    ("new sample Sum , total", "Sum", "write `@Sum`"),
    ("new sample<Sum> , total", "<", "`f @T`"),
    ("new sample @Sum & Top , total", "&", "`@(A & B)`"),
    ("new sample @Sum , new total", "new total", "one `new` covers"),
    ("Leaf 1", "Leaf", "`open new total in …`"),
    ("open new total in Leaf 1 2", "2", "`Leaf` takes 1 argument, but is given 2"),
    ("open new total in Fork Leaf 1 Leaf 2", "Leaf", "`Fork` takes 2 arguments, but is given 4"),
    ("open new total in Leaf 1 .sum", "sum", "`(f x).sum`"),
    ("f (t : Sum) = t + 1;", "t", "`.sum`"),
    ("type Both = Tree<Sum, Top>;", ",", "its own angle brackets"),
    ("type More<T> extends Tree<T> = { Nil : T };", "extends", "an intersection"),
    ("trait t => { a = 1 }", "t", "no name of its own"),
    ("trait extends total => { a = 1 }", "extends", "`trait inherits parent"),
    ("trait (self : Sum) => { a = 1 }", "(", "square brackets"),
    ("trait => { f : Int = 1 }", ":", "annotate the value"),
    ("trait inherits trait => { a = 1 } => { b = a }", "a", "`super.a`"),
    ("trait implements Sum {\n  sum = 1;\n  more = 2;\n}", "{", "expected `=>`"),
    (SUM + " {\n  (Leaf n).sum = n;\n  (Fork l r).sum = 0;\n}", "{", "expected `=>`"),
    (SUM + " => { sum (Leaf n) = n; sum (Fork l r) = 0 }", "Leaf", "comes before the method"),
    (SUM + " => { Leaf n .sum = n; (Fork l r).sum = 0 }", "Leaf", "need parentheses"),
    (SUM + " => { (Leaf 0).sum = 0; (Fork l r).sum = 0 }", "0", "not patterns"),
    (SUM + " => { (Leaf n).sum = self.sum; (Fork l r).sum = 0 }", "self", "`[self]@("),
]


def reported_in(source):
    return reported(module_of(source, {"shapes.fip": ""}))


@pytest.mark.parametrize(("source", "underlined", "words"), HABITS)
def test_habit(source, underlined, words):
    text = TREES + source
    (found,) = reported_in(text)
    assert text[found.span.start : found.span.end] == underlined
    assert words in " ".join([found.message, *found.notes, found.help])
    for fix in found.fixes[:1]:
        assert reported_in(apply_edits(text, fix.edits)) == []


@pytest.mark.parametrize(
    "source",
    [
        "data A (x : A) = x; where = 1; of = data @Int where;",
        "f (n : Int) = n; x = f\n1;",
        "box { width = 1 } = width; box { width = 2; widht = 3 }; box { colour = 2 }",
        "open { Nest = trait => trait => { a = 1 } } in Nest {}",
    ],
)
def test_sound_programs_that_look_like_habits(source):
    assert reported_in(source) == []


@pytest.mark.parametrize("source", ["show", "[toStrin]", "x : Integer Bool = 1;", "x : Unit<Int> = 1;"])
def test_a_keyword_is_no_fix_where_it_would_not_parse(source):
    (found,) = reported_in(source)
    assert "did you mean" in found.help and not found.fixes


def test_a_foreign_form_hides_no_mistake_in_another_field():
    found = reported_in("r = {\n  a = y where y = 1;\n  b = 1 + ;\n  c = 1 + true;\n};")
    assert [each.code for each in found] == ["syntax-error", "syntax-error", "type-mismatch"]
