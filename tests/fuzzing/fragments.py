"""Random source text: forms with blanks to fill, values of a given type, and uses of a value."""

from fip_lsp.calculus.shapes import arms, conjuncts, distribute, ordinary_parts, unfold
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import (
    BOOL,
    CHAR,
    INT,
    STRING,
    TOP,
    And,
    Array,
    Arrow,
    Base,
    Forall,
    Mu,
    Or,
    Record,
)
from fip_lsp.printing.types import show_type

# Besides plain ones, these are the names that elaboration makes up, which must capture nothing.
NAMES = ["x", "y", "a", "b", "self", "super", "args", "opened", "given", "record", "whole", "self1", "_"]
LABELS = ["a", "b", "x", "self", "C", "D"]
LITERALS = {
    "Int": ["0", "1", "7", "(-3)", "0xff"],
    "Double": ["1.5", "0.0", "2e10"],
    "String": ['""', '"s"', '"\\n`*"'],
    "Bool": ["true", "false"],
    "Char": ["'c'", "'\\''"],
    "()": ["()"],
}
ATOMS = [*[texts[0] for texts in LITERALS.values()], "{}", "[]", "[1]", "undefined", "{ a = 1; b = true }"]
TYPES = [*LITERALS, "Top", "Bot", "[Int]", "{ a : Int }", "{ b? : Bool }", "(Int -> Int)", "(Int | ())"]

# In the forms, E is the expression at hand and T its type, F and U are others, N a name, L and M labels.
# The first kind keeps a type at or below T, so that the program around it has a good chance to check.
KEEPING = r"""
$E : $T
$E : $T : $T
($E , $F) : $T
$E +, $F
$F ,+ $E
{} , $E
($E : $T & $T)
($E : $T & Top)
(\($N : $T) -> $N) $E
((\$N -> $N) : $T -> $T) $E
((\$N -> $N) : ($T -> $T) & ($U -> $U) : $T -> $T) $E
(/\Z. \(z : Z) -> z) @$T $E
(/\(Z * $U). \(z : Z) (w : $U) -> (z , w : Z)) @$T $E undefined
((/\Z. \z -> $E) : forall Z. Z -> $T) @Int 1
(\{ $N = $E } -> $N) {}
(\{ $N = $E; $L = $F } -> $N) { $N = $E }
(\{ $N : $T; $L = $F } -> $N) { $N = $E }
((\{ .. } -> $L) : { $L : $T } -> $T) { $L = $E }
let $N = $E in $N
let $N = $F in $E
letrec $N : $T = $E in $N
fix $N : $T. $E
if true then $E else undefined
if false then undefined else ($E : $T)
[$E; $E] !! 1
([$E] : [$T] & [Top]) !! 0
{ $L = $E; $M = $F }.$L
{ { $L = ($E : $T) } with $L = $E }.$L
({ $L = $E } [$L <- $M]).$M
({ $L = $E; $M = $F } \ $M).$L
open { $L = $E } in $L
open $F in $E
switch $E as $N case $T => $N
switch ($E : $T | $U) as $N case $T => $N case $U => undefined
switch ($E : $U | $T) as $N case $U => $E case $T => $N
unfold @(fix Z. $T) (fold @(fix Z. $T) $E)
(new trait implements fix Z. { $L : $T } => { $L = $E }).$L
(new trait [self : { $M : $T }] => { $L = self.$M; $M = $E }).$L
(new trait inherits (trait => { $L = $F }) => { override $L = $E }).$L
(new trait inherits (trait => { $L = $E }) => { override $L = super.$L }).$L
(new (trait [self : { $L : $T }] => { $L = $E }) [$L <- $M]).$M
(new { (C ($N : $T)).$L = $N }.C $E).$L
(new (new trait implements { C : Int -> Trait<{ $L : $T }> } => { _.$L = $E }).C 1).$L
(trait => $E) ^ $F
() >> $E
"""
CHANGING = r"""
$E , $F
$F ,, $E
$E , $F , $F
$E ,+ $F
$E \- $F
$E \\ $U
$E \ $L
$E [$L <- $M]
$E.$L
$E : $U
$E : $T | $U
$E : $T & $U
$E : $T \ $U
$E $F
$E @$U
$E ^ $F
$E ++ $F
$E == $F
$E + $F
$E !! 0
$E := $F
#$E
!$E
-$E
ref $E
toString $E
new $E
new $E , $F
[$E; $F]
{ $L = $E }
{ $L = $E; $M = $F }
{ $L $N = $E }
{ $L Z (z : Z) = $E }
{ (C ($N : $U)).$L = $E; (D).$M = $F }
{ $E with $L = $F }
\$N -> $E
\($N : $U) -> $E
\{ $N = $F; $L : $U } -> $E
/\(Z * $T). \(z : Z) -> z , $E
if true then $E else $F
switch $E as $N case $U => $N case $T => $F
open $E in $F
open $E in $L
fold @$U $E
unfold @$T $E
fold @(fix Z. $T) $E
trait => $E
trait [self : $U] => $E
trait [self] implements $T => $E
trait [$N : $T] inherits $E => $F
trait inherits $E => { $L = $F }
trait [self : $U] inherits $E => { override $L = $F }
trait implements $U inherits $F => $E
trait implements $U => { _.$L = $E }
open { (Str (s : String)).t = s; (Endl).t = "/"; (Comp (l : Top) (r : Top)).t = $E } in `a\\\($F)`
?hole
"""
TYPE_FORMS = r"""
$T & $U
$U & $T
$T & $T
$T & Top
$T | $U
$U | $T
$T | $T
$T | Bot
$T | ()
$T \ $U
($T & $U) \ $U
$T -> $U
$U -> $T
[$T]
Ref $T
{ $L : $T }
{ $L? : $T; $M : $U }
Trait<$T>
Trait<$U => $T>
forall Z. $T
forall (Z * $U). Z & $T
fix Z. $T
fix Z. { $L : Z; $M : $T }
"""
KEEPING, CHANGING, TYPE_FORMS = (forms.strip().splitlines() for forms in (KEEPING, CHANGING, TYPE_FORMS))


def written(a):
    return f"({show_type(a, 2_000)})"


def value_of(chance, a, depth=4):
    """An expression that is likely to check against `a`."""
    parts = list(dict.fromkeys(conjuncts(a)))
    if len(parts) > 1 and depth:
        return "(" + " ,+ ".join(value_of(chance, part, depth) for part in parts[:12]) + ")"
    match part := parts[0]:
        case Base():
            return chance.choice(LITERALS[part.name])
        case Record() if depth:
            return f"{{ {part.label} = {value_of(chance, part.field, depth - 1)} }}"
        case Array() if depth:
            return f"[{value_of(chance, part.element, depth - 1)}]"
        case Or() if depth:
            return value_of(chance, chance.choice(arms(part)), depth - 1)
        case Arrow() if depth:
            head = "trait [_ : {}] =>" if part.trait else "\\(_ : {}) ->"
            return f"({head.format(written(part.param))} {value_of(chance, part.result, depth - 1)})"
        case Mu() if depth:
            return f"(fold @{written(part)} {value_of(chance, unfold(part), depth - 1)})"
    return "{}" if part is TOP else f"(undefined : {written(part)})"


def use_of(chance, e, a, depth=4):
    """An expression that looks into `e`, of type `a`, so that what is inside gets to run."""
    part = distribute(a) if chance.random() < 0.6 else None
    if part is None:
        parts = ordinary_parts(a)
        part = chance.choice(parts) if chance.random() < 0.7 else And(*chance.choices(parts, k=2))
        e = f"({e} : {written(part)})"
    match part:
        case Record():
            e, a = f"{e}.{part.label}", part.field
        case Array():
            e, a = f"({e} !! 0)", part.element
        case Arrow():
            e, a = f"({e} {value_of(chance, part.param)})", part.result
        case Forall():
            argument = chance.choice([INT, BOOL, STRING, TOP, Or(INT, CHAR), And(CHAR, Record("a", CHAR))])
            e, a = f"({e} @{written(argument)})", instantiate(part, argument)
        case Mu():
            e, a = f"(unfold @{written(part)} {e})", unfold(part)
        case _:
            return e
    return use_of(chance, e, a, depth - 1) if depth else e
