"""Assembles a self-contained ES module from the support code and a program."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from fip_lsp.calculus.data import MAX_NESTED_FOLDS
from fip_lsp.calculus.primitives import MAX_INT_BITS, MAX_STRING_LENGTH
from fip_lsp.calculus.terms import Place
from fip_lsp.compiler.definitions import Root
from fip_lsp.compiler.descriptors import MAX_FOLDS, descriptor
from fip_lsp.compiler.speculation import FUEL, MAX_PAUSE
from fip_lsp.host.package_data import read_javascript
from fip_lsp.javascript.exports import signature
from fip_lsp.javascript.linker import Linker
from fip_lsp.javascript.literals import json_literal
from fip_lsp.messages.limits import TRACES_LEFT_OUT, word_limit
from fip_lsp.printing.failures import MAX_ERROR_LENGTH, MAX_SHOWN_INDEX
from fip_lsp.text import limits
from fip_lsp.text.limits import Limit

LIMITS = {
    limit.kind: limit
    for limit in (
        Limit("recursion depth"),
        Limit("memory"),
        Limit("growing types"),
        Limit("worker memory", limits.MAX_MEMORY // 2**20),
        Limit("integer size", MAX_INT_BITS),
        Limit("string length", MAX_STRING_LENGTH),
        Limit("array length", limits.MAX_ARRAY_LENGTH),
    )
}
"""The limits that a running module can pass."""

_CONSTANTS = {
    "FUEL": FUEL,
    "MAX_PAUSE": MAX_PAUSE,
    "MAX_FOLDS": MAX_FOLDS,
    "MAX_NESTED_FOLDS": MAX_NESTED_FOLDS,
    "MAX_INT_BITS": MAX_INT_BITS,
    "MAX_STRING_LENGTH": MAX_STRING_LENGTH,
    "MAX_ARRAY_LENGTH": limits.MAX_ARRAY_LENGTH,
    "MAX_VALUE_LENGTH": limits.MAX_VALUE_LENGTH,
    "MAX_MEMORY_MIB": limits.MAX_MEMORY // 2**20,
    "MAX_TRACES": limits.MAX_TRACES,
    "MAX_TRACE_LENGTH": limits.MAX_TRACE_LENGTH,
    "MAX_ERROR_LENGTH": MAX_ERROR_LENGTH,
    "MAX_SHOWN_INDEX": MAX_SHOWN_INDEX,
    "TRACES_LEFT_OUT": TRACES_LEFT_OUT,
    "LIMIT_MESSAGES": {kind: word_limit(limit) for kind, limit in LIMITS.items()},
}
_IMPORT = re.compile(r'^import [^;]* from "\./(\w+)\.mjs";\n', re.MULTILINE)
_NOT_CODE = re.compile(r"^export |^ */\*\*.*?\*/\n|^ *//[^\n]*\n", re.MULTILINE | re.DOTALL)
# A declared function or class can be assigned to, so V8 would check it at each use. A constant can't.
_DECLARATION = re.compile(r"^(function|class) (\w+)", re.MULTILINE)


class Built(NamedTuple):
    text: str
    places: list[Place]  # The module's errors give an index into this.
    is_whole: bool  # If not, a run may reach the limit on growing types.


def build_module(
    items: Sequence[Root], definitions: Mapping[str, Root], locate: Callable[[Place], str]
) -> Built:
    """Return the module that prints `items` when it is run, and exports those `definitions` that it can.

    `locate` gives a place as users read it. Raises LimitExceeded if there is too much code.
    """
    linker = Linker()
    item_lines = [
        f"  {{ thunk: {_thunk(linker, item)}, type: {linker.descriptor(descriptor(item.type))}, "
        f"place: {linker.place(item.place)} }},"
        for item in items
    ]
    export_lines = []
    for number, (name, root) in enumerate(definitions.items()):
        if types := signature(root.type):
            arguments = ", ".join([json_literal(name), _thunk(linker, root), *map(json_literal, types)])
            export_lines.append(f"const e{number} = exported({arguments}, places);")
            export_lines.append(f"export {{ e{number} as {json_literal(name)} }};")
    code, places = linker.text(), list(linker.places)
    lines = [
        "// Made by `fip build`. Run it with Node.js 20 or later, or import it.",
        _support(),
        code,
        f"const places = {json_literal(list(map(locate, places)))};",
        *export_lines,
        "start(import.meta.url, [",
        *item_lines,
        "], places);\n",
    ]
    return Built("\n".join(lines), places, linker.is_whole)


def _thunk(linker: Linker, root: Root) -> str:
    return linker.atom(root.definition.thunk(root.type.bare))


@cache
def _support() -> str:
    """Return the support code as one scope, with each file after those that it imports."""
    texts = {
        "constants": "".join(f"const {name} = {json_literal(value)};\n" for name, value in _CONSTANTS.items())
    }

    def add(name: str) -> None:
        if name not in texts:
            text = read_javascript(name)
            for imported in _IMPORT.findall(text):
                add(imported)
            texts[name] = _DECLARATION.sub(r"const \2 = \1 \2", _NOT_CODE.sub("", _IMPORT.sub("", text)))

    for name in ("adapters", "equality", "exports", "main"):  # Between them, they import all the rest.
        add(name)
    return "".join(texts.values())
