"""Syntax errors that come from another language, mostly Haskell. Each is told by the tokens around it.

A pattern is matched against a sketch of those tokens, each followed by a space, with `‸` before the one
that does not fit. In a sketch `n` is a name, `U` a type's or constructor's name, and `1` a literal.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.parsing.problems import replace, syntax_error
from fip_lsp.parsing.tables import END
from fip_lsp.parsing.tree import Token
from fip_lsp.parsing.vocabulary import TYPE_KEYWORDS
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.spans import Span

_WINDOW = 30  # Tokens on each side.
_SKETCHED = {
    "NAME": "n",
    **dict.fromkeys(("UPPER_NAME", *TYPE_KEYWORDS), "U"),
    **dict.fromkeys(("INTEGER", "FLOAT", "STRING", "CHARACTER", "true", "false"), "1"),
    "TIGHT_DOT": ".",
    "TIGHT_GREATER": ">",
    "RENAME_BRACKET": "[",
    END: "END",
}
_TELLING = {"where", "of", *(word.lower() for word in TYPE_KEYWORDS)}  # These names stand for themselves.


class Habit(NamedTuple):
    pattern: str  # Its group `it` is what to underline.
    message: str
    help: str
    meant: str = ""  # What to put in its place. Without that, the rest of the form can't be read.


_METHOD = "a method is written `(Add a b).eval = a.eval + b.eval`"
_OPERATOR = r"(\+\+?|\*|/|%|==|!=|<=?|>|&&|\|\||!!)"
_HABITS = (
    Habit(
        r"^n (?P<it>: ‸ : )([^=]|=>)*END ",
        "a type can't stand apart from its definition",
        "write the two as one: `f (n : Int) : Int = n + 1`",
    ),
    Habit(r"(?P<it>: ‸ : )", "a type follows a single `:`, not `::`", "write `e : Int`", ":"),
    Habit(r"(?P<it>/ ‸ = )", "there is no operator `/=`", "write `!=`", "!="),
    Habit(r"(n|1|\)|\]) (?P<it>< ‸ > )[n1(\[]", "there is no operator `<>`", "`++` joins, and `!=` compares"),
    Habit(r"(?P<it>\* ‸ \* )", "there is no operator `**`", "define powers by recursion"),
    Habit(r"(n|\)) (?P<it>\$ )‸ ", "`$` does not apply a function", "use parentheses: `f (g x)`"),
    Habit(
        rf"\( ‸ (?P<it>{_OPERATOR} )(\) |[n1] \) )",
        "an operator needs both its operands",
        "write a function, such as `\\(n : Int) -> n + 1`",
    ),
    Habit(
        r"(?P<it>where )n [^;=]*‸ = ",
        "there is no `where`",
        "define it first, with `let x = 1 in x + 1` or as an item of its own",
    ),
    Habit(
        r"‸ (?P<it>case )[^;]*\bof ",
        "there is no `case … of`",
        "test a value with `if`, or its type with `switch e as x case Int => a case Bool => b`",
    ),
    Habit(
        r"^‸ (?P<it>case )",
        "this `case` belongs to no `switch`",
        "a `;` ends the whole `switch`, so write none between its cases",
    ),
    Habit(
        r"case ‸ (?P<it>(_|1) )(=>|->) ",
        "a `case` takes a type, not a pattern",
        "test a value with `if`; `case Top` takes all that is left",
    ),
    Habit(
        r"^n [^=]*‸ (?P<it>\| )[^;]* = ", "there are no guards", "write `if a then b else if c then d else e`"
    ),
    Habit(
        r"^n (n |_ )*‸ (?P<it>1 )(n |_ |1 )*= ",
        "a parameter is a name, not a pattern",
        "write one definition, and test the value with `if`",
    ),
    Habit(
        r"\[ [^\]]*‸ (?P<it>\| )n (<-|< -) ", "there are no comprehensions", "build the array by recursion"
    ),
    Habit(r"\[ [n1] ‸ (?P<it>\.\. )", "there are no ranges", "list the elements, or build them by recursion"),
    Habit(
        r"= [n1] (?P<it>: )(‸ n |\[ ‸ 1 )",
        "`:` gives a type, and does not build an array",
        "to put an element in front, write `[x] ++ xs`",
    ),
    Habit(
        r"[:=>] \( U ‸ (?P<it>, )U ",
        "there are no tuple types",
        "use a record, such as `{ first : Int; second : Bool }`",
    ),
    Habit(
        r"\( n : [^()]*‸ (?P<it>, )n : ",
        "each parameter has its own parentheses",
        "write `(a : Int) (b : Int)`",
    ),
    Habit(r"\( n ‸ (?P<it>n )(n )*: ", "each parameter has its own type", "write `(a : Int) (b : Int)`"),
    Habit(
        r"^n [^=]*\) ‸ (?P<it>-> )[^;]* = ",
        "a result type follows `:`",
        "write `f (n : Int) : Int = n + 1`",
        ":",
    ),
    Habit(
        r"^n (U )*‸ (?P<it>\[ )U \* ",
        "a constraint stands in parentheses",
        "write `f (A * Int) (x : A) = …`",
    ),
    Habit(
        r"^n (U )*\( n : [^=]*\) ‸ (?P<it>U )[^;]*= ",
        "type parameters come before the others",
        "write `f A (x : A) = …`",
    ),
    Habit(
        r"forall ‸ (?P<it>n )",
        "a type variable starts with an upper-case letter",
        "write `forall A. A -> A`",
    ),
    Habit(
        r"case (?:(?!=>)[^;])*(?P<it>-> )‸ ",
        "a case's result follows `=>`, not `->`",
        "write `case Int => result`",
    ),
    Habit(
        r"[\\λ] n : [^.;]*(?P<it>-> )‸ (?!n \. |END )",
        "this `->` is read as a part of the parameter's type",
        "write `\\(x : Int) -> x + 1` or `\\x:Int. x + 1`",
    ),
    Habit(
        r"^open (?P<it>1 |[nU] (?=(\. n |([-/.] [nU] )+)‸))[^;]*‸ END ",
        "a file is opened by a plain name, with no folder, quotes or suffix",
        "`open shapes;` finds `shapes.fip` beside this file; a record is opened by `open r in …`",
    ),
    Habit(
        r"COMMAND [nU] (?P<it>\{ )[nU1 ]*‸ (?![:=] )",
        "braces hold the fields of a record, not text",
        "a command's text stands in square brackets: `\\Bold[text]`",
    ),
    Habit(r"@ U ‸ (?P<it>(&|\||->) )", "a compound type argument needs parentheses", "write `@(A & B)`"),
    Habit(
        r"\bn (?P<it>< )U > ‸ ",
        "angle brackets are for the sorts of a type",
        "a function's type argument is written `f @T`",
    ),
    Habit(
        r"U < U ‸ (?P<it>, )U ",
        "each sort has its own angle brackets",
        "write `Sig<A><B>` for two sorts, `Sig<A & B>` for two operations, or `Sig<A => B>` if `B` needs `A`",
    ),
    Habit(
        r"^type U [^=]*‸ (?P<it>extends )",
        "only an `interface` extends another",
        "an alias takes an intersection: `type Big = Small & { … }`",
    ),
    Habit(
        r"^trait ‸ (?P<it>[nU] )(implements|inherits|=>|\[|\{) ",
        "a trait has no name of its own",
        "define one as `name = trait … => { … }`",
    ),
    Habit(
        r"trait (\[ [^\]]*\] )?‸ (?P<it>extends )",
        "a trait `inherits`, and only an interface `extends`",
        "write `trait inherits parent => { … }`",
        "inherits",
    ),
    Habit(
        r"trait ‸ (?P<it>\( )n : ", "a self stands in square brackets", "write `trait [self : T] => { … }`"
    ),
    Habit(
        r"implements U [^;={]*(=> [^;={]*> )?(?P<it>\{ )(‸ (\( U|override|_|\[)|n ‸ [=n_(]) ",
        "expected `=>` before the fields of this trait",
        "write `trait implements Sig => { … }`",
    ),
    Habit(r"[{;] n \( (?P<it>U )‸ (n|_) ", "the constructor comes before the method", _METHOD),
    Habit(r"[{;] (?P<it>U )(n |_ )+‸ \. n ", "a constructor and its parameters need parentheses", _METHOD),
    Habit(
        r"[{;] \( U (n |_ )*(‸ (?=1)|\( (?=U ‸ n))(?P<it>[1U] )",
        "a constructor's parameters are names, not patterns",
        "name it, and then test it with `if` or ask it through another method",
    ),
    Habit(
        r"[{;] (override )?n (\( [^=;]*\) )?‸ (?P<it>: )[^;}]* = ",
        "a field has no type before its `=`",
        "annotate the value, as in `size = 1 : Int`, or let `implements` give the type",
    ),
    Habit(
        r"\{ (n (:|=) [^;{}]*; )*n : [^;{}=]*‸ (?P<it>= )",
        "a field has a type or a value, not both",
        "annotate the value, as in `{ width = 2 : Int }`",
    ),
)

_VARIANTS = (
    "list the constructors in an alias, as in `type Sig<E> = { Lit : Int -> E }`, or use a union `A | B`"
)
_DECLARATIONS = {
    "data": _VARIANTS,
    "enum": _VARIANTS,
    "newtype": "write an alias, such as `type Age = { age : Int }`",
    "class": "an interface is a record type, and a `trait` implements it",
    "instance": "write `name = trait implements Sig => { … }`",
    "module": "a file is a module, and needs no heading",
    "import": "`open shapes;` brings in the file `shapes.fip`. There is no standard library",
}


def _sketch(tokens: Sequence[Token]) -> str:
    kinds = (
        token.text if token.kind == "NAME" and token.text in _TELLING else token.kind for token in tokens
    )
    return "".join(f"{_SKETCHED.get(kind, kind)} " for kind in kinds)


def recognise(before: Sequence[Token], tokens: Sequence[Token], at: int) -> Message | None:
    """`tokens[at]` does not fit after `before`. The problem has a fix unless a whole form is foreign."""
    left, right = before[-_WINDOW:], tokens[at : at + _WINDOW]
    cut = "…" * (len(left) < len(before))  # So that `^` is only the start of the item.
    sketch = f"{cut}{_sketch(left)}‸ {_sketch(right)}"
    for habit in _HABITS:
        if found := re.search(habit.pattern, sketch):
            start, end = (sketch[:offset].replace("‸ ", "").count(" ") for offset in found.span("it"))
            it = [*left, *right][start:end]
            span = Span(it[0].start, it[-1].end)
            if it[0].start < it[0].end and (len(it) == 1 or it[0].end == it[1].start):  # Written, and joined.
                fix = replace(span, habit.meant) if habit.meant else None
                return syntax_error(habit.message, span, help=habit.help, fix=fix)
    return None


def foreign_declaration(tokens: Sequence[Token]) -> Message | None:
    """A broken item that starts as `data T` or `class C` does."""
    if len(tokens) > 1 and tokens[0].kind == "NAME" and tokens[1].kind == "UPPER_NAME":
        word = tokens[0].text
        if word in _DECLARATIONS:
            return syntax_error(
                f"there are no `{word}` declarations", tokens[0].span, help=_DECLARATIONS[word]
            )
    return None
