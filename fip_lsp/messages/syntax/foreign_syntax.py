"""Tables of the message and help for each construct of another language that the parser recognises."""

from fip_lsp.messages.foreign_names import ADVICE, DEFINITION_KEYWORDS, POWERS

_METHOD = "a method is written `(Add a b).eval = a.eval + b.eval`"
_VARIANTS = (
    "list the constructors in an alias, as in `type Sig<E> = { Lit : Int -> E }`, or use a union `A | B`"
)

# The message and the help, by the name of the form.
FOREIGN_FORMS = {
    "signature": (
        "a type can't stand apart from its definition",
        "write the two as one: `f (n : Int) : Int = n + 1`",
    ),
    "double-colon": ("a type follows a single `:`, not `::`", "write `e : Int`"),
    "slash-equals": ("there is no operator `/=`", "write `!=`"),
    "triple-equals": ("there is no operator `===`", "write `==`"),
    "strictly-unequal": ("there is no operator `!==`", "write `!=`"),
    "ternary": ("there is no operator `? :`", "write `if c then a else b`"),
    "arrow-function": ("a function starts with `\\`, and its body follows `->`", "write `\\x -> x + 1`"),
    "type-without-at": ("a type argument follows an `@`", "write `f @(A & B)`"),
    "diamond": ("there is no operator `<>`", "`++` joins, and `!=` compares"),
    "power": ("there is no operator `**`", POWERS),
    "double-slash": ("there is no operator `//`", "a comment is written `-- text`, and `/` divides"),
    "dollar": ("`$` does not apply a function", "use parentheses: `f (g x)`"),
    "section": ("an operator needs both its operands", "write a function, such as `\\(n : Int) -> n + 1`"),
    "where": ("there is no `where`", "define it first, with `let x = 1 in x + 1` or as an item of its own"),
    "case-of": (
        "there is no `case … of`",
        "test a value with `if`, or its type with `switch e as x case Int => a case Bool => b`",
    ),
    "case-without-switch": (
        "this `case` belongs to no `switch`",
        "a `;` ends the whole `switch`, so write none between its cases",
    ),
    "case-pattern": (
        "a `case` takes a type, not a pattern",
        "test a value with `if`; `case Top` takes all that is left, but to use the value name its type, "
        "as in `case Int`",
    ),
    "guard": ("there are no guards", "write `if a then b else if c then d else e`"),
    "parameter-pattern": (
        "a parameter is a name, not a pattern",
        "write one definition, and test the value with `if`",
    ),
    "comprehension": ("there are no comprehensions", "build the array by recursion"),
    "range": ("there are no ranges", "list the elements, or build them by recursion"),
    "cons": (
        "`:` gives a type, and does not build an array",
        "to put an element in front, write `[x] ++ xs`",
    ),
    "tuple-type": ("there are no tuple types", "use a record, such as `{ first : Int; second : Bool }`"),
    "parameter-list": ("each parameter has its own parentheses", "write `(a : Int) (b : Int)`"),
    "shared-parameter-type": ("each parameter has its own type", "write `(a : Int) (b : Int)`"),
    "result-arrow": ("a result type follows `:`", "write `f (n : Int) : Int = n + 1`"),
    "bracketed-constraint": ("a constraint stands in parentheses", "write `f (A * Int) (x : A) = …`"),
    "late-type-parameter": ("type parameters come before the others", "write `f A (x : A) = …`"),
    "lower-case-type-variable": (
        "a type variable starts with an upper-case letter",
        "write `forall A. A -> A`",
    ),
    "case-arrow": ("a case's result follows `=>`, not `->`", "write `case Int => result`"),
    "lambda-arrow": (
        "this `->` is read as a part of the parameter's type",
        "write `\\(x : Int) -> x + 1` or `\\x:Int. x + 1`",
    ),
    "file-path": (
        "a file is opened by names between `/`, with no quotes, suffix or `-`",
        "`open lib/shapes;` finds `lib/shapes.fip`, from this file; a record is opened by `open r in …`",
    ),
    "command-braces": (
        "braces hold the fields of a record, not text",
        "a command's text stands in square brackets: `\\Bold[text]`",
    ),
    "compound-type-argument": ("a compound type argument needs parentheses", "write `@(A & B)`"),
    "angle-type-argument": (
        "angle brackets are for the sorts of a type",
        "a function's type argument is written `f @T`",
    ),
    "sort-list": (
        "each sort has its own angle brackets",
        "write `Sig<A><B>` for two sorts, `Sig<A & B>` for two operations, or `Sig<A => B>` if `B` needs `A`",
    ),
    "alias-extends": (
        "only an `interface` extends another",
        "an alias takes an intersection: `type Big = Small & { … }`",
    ),
    "named-trait": ("a trait has no name of its own", "define one as `name = trait … => { … }`"),
    "trait-extends": (
        "a trait `inherits`, and only an interface `extends`",
        "write `trait inherits parent => { … }`",
    ),
    "parenthesized-self": ("a self stands in square brackets", "write `trait [self : T] => { … }`"),
    "trait-without-arrow": (
        "expected `=>` before the fields of this trait",
        "write `trait implements Sig => { … }`",
    ),
    "method-before-constructor": ("the constructor comes before the method", _METHOD),
    "bare-constructor": ("a constructor and its parameters need parentheses", _METHOD),
    "constructor-pattern": (
        "a constructor's parameters are names, not patterns",
        "name it, and then test it with `if` or ask it through another method",
    ),
    "field-type": (
        "a field without parameters has no type before its `=`",
        "annotate the value, as in `size = 1 : Int`, or let `implements` give the type",
    ),
    "field-type-and-value": (
        "a field has a type or a value, not both",
        "annotate the value, as in `{ width = 2 : Int }`",
    ),
    "restricted-operand": (
        "`fold`, `unfold`, `toString` and `ref` need parentheses before `\\`, `\\\\` or a renaming",
        "put parentheses around the whole to change its result, or around the operand to change that",
    ),
    "prefixed-operand": ("this operand needs parentheses", "write `toString (#xs)`"),
    "comment": ("a comment is written `-- text` or `{- text -}`", ""),
}

DECLARATION_HELP = {
    "data": _VARIANTS,
    "enum": _VARIANTS,
    "newtype": "write an alias, such as `type Age = { age : Int }`",
    "class": "an interface is a record type, and a `trait` implements it",
    "instance": "write `name = trait implements Sig => { … }`",
    "module": "a file is a module, and needs no heading",
    "import": ADVICE["import"],
    **dict.fromkeys(DEFINITION_KEYWORDS, "a definition starts with its name: `double (n : Int) = n * 2`"),
}
