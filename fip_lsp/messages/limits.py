"""The wording of each limit that checking, running or explaining a program can pass."""

from fip_lsp.text.limits import MAX_TRACES, Limit, LimitKind

_USE_PYTHON = "The Python engine, which `fip run` uses by default, has no such limit"

_TEMPLATES: dict[LimitKind, str] = {
    "checking steps": "checking this item takes too many steps for its size",
    "item depth": "this item is nested too deeply to check",
    "alias size": "this alias has more than {:,} parts that depend on its parameters",
    "type size": "a type here has more than {:,} parts once aliases are expanded",
    "relation steps": "comparing two types here takes more than {:,} steps",
    "derivation steps": "this derivation has more than {:,} steps",
    "reduction work": "the reduction is too much work to follow",
    "listing depth": "this is too large to show",
    "recursion depth": "the recursion is too deep, and may never end",
    "browser stack": "this is nested too deeply for the browser's stack",
    "memory": "the program ran out of memory",
    "worker memory": "the evaluation ran out of memory (it may use at most {:,} MiB)",
    "integer size": "an integer grew past {:,} bits",
    "string length": "a string grew past {:,} characters",
    "array length": "an array grew past {:,} elements",
    "growing types": "a generic function is applied to ever larger types, and only the first of them were "
    f"compiled to JavaScript. {_USE_PYTHON}",
    "compiled size": "in JavaScript, this program needs more than {:,} casts and copies of generic "
    f"functions. {_USE_PYTHON}",
}

MAY_GROW = (
    "a generic function may be applied to ever larger types, and only the first of them are compiled to "
    f"JavaScript. A run that goes further stops with an error. {_USE_PYTHON}"
)
TRACES_LEFT_OUT = f"(the traces after the first {MAX_TRACES:,} are left out)"


def word_limit(limit: Limit) -> str:
    """Say what passed the limit."""
    return _TEMPLATES[limit.kind].format(limit.maximum)
