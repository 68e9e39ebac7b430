"""Tables of the names that a user may bring from another language, and what to write here instead."""

_NO_OUTPUT = "there is no output: an expression that stands as an item has its value printed"
_PAIRS = "there are no tuples: use a record, such as `{ first = 1; second = 2 }`"

POWERS = "write `pow 2 3` or `powDouble 2.0 0.5`, after `open std/math;`"

DEFINITION_KEYWORDS = ("def", "val", "var", "const", "fun", "fn", "function")

RENAMED = {
    "show": "toString",
    "otherwise": "true",
    "Integer": "Int",
    "Nat": "Int",
    "Float": "Double",
    "Boolean": "Bool",
    "Text": "String",
    "Unit": "()",
    "Void": "Bot",
    "Any": "Top",
    "null": "()",
}

# What a name with its arguments is written as here, if the advice below says so. `{}` is an argument.
REWRITES = {
    "not": "!{}",
    "length": "#{}",
    "div": "{} / {}",
    "mod": "{} % {}",
    "sqrt": "√{}",
    "return": "{}",
    "Just": "{}",
    "Nothing": "()",
    "List": "[{}]",
    "Array": "[{}]",
    "Maybe": "{} | ()",
    "Either": "{} | {}",
    **dict.fromkeys(("print", "putStr", "putStrLn"), "{}"),
}

ADVICE = {
    "not": "negation is written `!b`",
    "length": "the length of an array is written `#xs`",
    "div": "integer division is written `a / b`",
    "mod": "the remainder is written `a % b`",
    "sqrt": "the square root is written `√x`",
    "sort": "`sortBy (\\a b -> a < b) xs` sorts an array, after `open std/array;`",
    "insert": "for a `Dict`, use `put`",
    "lookup": "for a `Dict`, use `get`",
    "empty": "for a `Dict`, use `emptyDict`",
    "delete": "for a `Dict`, use `remove`",
    "return": "a function's body is its result, with no `return`",
    "do": "there are no `do` blocks: name the steps with `let x = 1 in …`",
    "import": "`open shapes;` brings in the file `shapes.fip`, and `open std/array;` a part of the library",
    "List": "an array's type is written `[Int]`",
    "Array": "an array's type is written `[Int]`",
    "Maybe": "use a union, such as `Int | ()`",
    "Either": "use a union, such as `Int | String`",
    **dict.fromkeys(("Nothing", "Just"), "a value of the union `Int | ()` is just `1` or `()`"),
    **dict.fromkeys(("print", "putStr", "putStrLn"), _NO_OUTPUT),
    **dict.fromkeys(("quit", "exit"), "at the prompt, `:quit` leaves"),
    **dict.fromkeys(("fst", "snd"), _PAIRS),
}
