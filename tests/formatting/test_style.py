"""The style. Each sample is written as the formatter would write it."""

import re

import pytest

from fip_lsp.parsing.lexer import tokenize
from tests.formatting.support import checked, formatted

A, B, C = "a" * 34, "b" * 34, "c" * 34
X, Y, Z = "X" * 34, "Y" * 34, "Z" * 34

SAMPLES = {
    "spaces": r"""
open ../std/array;
type Two<E><F> A = forall X (Y * Int) Z*X. Trait<A => { a? : [E] }> -> fix T. () | Sig<Sig<T>> \ {};
f (T * Int) (x : T) { a = 1; .. } _ : Int = -x.a * #xs !! 0 - - -1 >= ! !r >> r := √2.0;
g = /\A. \(x : A) _ -> toString $Lit.text ++ f @[Int] [1; -2] [] {} () ?hole;
h = (new t [a <- b] \ c \\ { d : Int } ^ s , u ,+ v).w : Int;
i = { r with a = fold @T (ref 1); b = a < -b };
""",
    "the paper's notation": """
(ΛX*⊤. λx:X. λ_:⊥. fix y:X. x ,, ⊤) : ∀X*⊤. X → ⊥ → X;
""",
    "signatures and patterns": """
type Sig<E> = Base<E> & {
  Lit : Int -> E;
  Add : E -> E -> E;
};
type Neg<E> = { Neg : E -> E };
type Point = { x : Int; y : Int };
eval = trait implements Sig<Eval> => {
  (Lit n).eval = n;
  override [self]@(Add a b).eval = a.eval + b.eval;
  [self].size = 1;
  _.text = "";
};
""",
    "long signatures": f"""
type Sig<E> = {{
  Line :
    {{ {A} : Int; {B} : Int }}
    -> {X}
    -> E;
  Box : {{
    {A} : Int;
    {B} : Int;
    {C} : Int;
  }} -> E -> E;
}};
type All =
  {X} & {Y}
  & {Z};
interface Shape extends {X} {{
  {A} : Int;
  {B} : Int;
}};
""",
    "long headers": f"""
f ({A} : Int) ({B} : Int)
    ({C} : Int) : Int =
  1;
g (options : {{
  {A} : Int;
  {B} : Int;
  {C} : Int;
}}) (n : Int) = n;
h
    : {X}
    -> {Y}
    -> {Z} =
  undefined;
{A} =
  trait [self : {X}]
      implements {Y}
      inherits base => {{
    (A).x = 1;
    (B).x = 2;
  }};
""",
    "long merges": f"""
short = new a , b , c;
next =
  new {A[3:]} , {B[3:]} , {C[12:]};
long =
  new {A} @Int
    , {B}
    ,+ {C};
last = new base , trait => {{
  {A} = 1;
  {B} = 2;
  {C} = 3;
}};
first = {{
  {A} = 1;
  {B} = 2;
  {C} = 3;
}} , rest;
""",
    "operators": f"""
text =
  "<" ++ {A} ++ "-" ++ {B}
    ++ {C} ++ ">";
holds =
  {A} > 1
      && {B}
      && {C}
    || other;
""",
    "projections": f"""
path =
  config.{A}.{B}
    .{C}.{A}.last
    .{B};
few =
  (new {A}
    , {B}
    , {C[13:]}).body.html;
argument =
  f
    {A}.{B}
      .{C}
    last;
""",
    "let": f"""
one = let a = 1 in a + a;
two =
  open self in open config in
  let a = 1 in
  let b = 2 in
  a + b;
wide =
  let a = {A} in
  {B};
loop =
  letrec go (n : Int) : Int =
    if n == 0 then {A} else {B}
  in go 3;
record =
  let r = {{
    {A} = 1;
    {B} = 2;
    {C} = 3;
  }} in
  r;
""",
    "if and switch": f"""
sign = if n < 0 then -1 else if n > 0 then 1 else 0;
ladder =
  if a then {A}
  else if b then
    f {A} {B} {C[14:]}
  else {C};
condition =
  if {A}
      && {B}
      && {C}
  then 1
  else 2;
short = switch x as n case Int => n case () => 0;
cases =
  switch x as n
    case Int => {A}
    case () => {B};
""",
    "calls": f"""
continued = first (\\a ->
  second {A} (third (\\b ->
    f {A} {B} {C[14:]})));
spread =
  foldl @Int 0
    (f {A})
    (g {B})
    {C};
folded =
  fold @(fix T. {{ {A} : T; {B} : T }})
    {C};
numbers = [
  {"; ".join(map(str, range(1000, 1016)))};
  -1; 2.0;
];
""",
}


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_the_style_is_the_same_however_the_code_is_spaced(sample):
    sample = sample.lstrip()
    assert checked(sample) == sample
    assert checked(re.sub(r"\s+", "  ", sample)) == sample
    assert checked(re.sub(r";(\s*[}\]])", r"\1", re.sub(r"\s+", " ", sample))) == sample


def test_a_strict_file_has_types_as_arguments():
    wanted = "{-# strict #-}\nid (Int → Int) (id Int) 1;\nid { l : Int } { l = 1 };\n"
    assert checked("{-# strict #-}\nid(Int→Int)(id  Int)1;id{l:Int}{l=1};") == wanted


def test_spaces_go_where_there_were_none_and_leave_where_none_belong():
    tight = "f(x:Int){a=1;..}=\\y->{l=[x;-y];m=x>=-1}.l!!0,,(g@Int)"
    spaced = " ".join(token.text for token in tokenize(tight)).replace("> =", ">=").replace(". l", ".l")
    wanted = "f (x : Int) { a = 1; .. } = \\y -> { l = [x; -y]; m = x >= -1 }.l !! 0 ,, (g @Int);\n"
    assert checked(tight) == checked(spaced) == wanted


@pytest.mark.parametrize(("letter", "fitting"), [("a", 93), ("é", 93), ("語", 46)])
def test_a_line_has_100_columns(letter, fitting):
    assert formatted(f'x = "{letter * fitting}";').count("\n") == 1
    assert formatted(f'x = "{letter * (fitting + 1)}";').count("\n") == 2


def test_a_list_that_starts_on_a_new_line_stays_spread_out():
    assert checked("x = {\na = 1; b = [\n y]};") == "x = {\n  a = 1;\n  b = [\n    y;\n  ];\n};\n"
    assert checked("x = { a = 1;\n b = 2;\n};") == "x = { a = 1; b = 2 };\n"
    assert checked("x = {\n};") == "x = {};\n"


def test_only_the_last_expression_may_go_without_a_semicolon():
    assert [checked(text) for text in ("x = 1", "open a/b", "1", "1;")] == [
        "x = 1;\n",
        "open a/b;\n",
        "1\n",
        "1;\n",
    ]
