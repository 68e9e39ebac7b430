"""Finds the labels in `--> value` comments, which follow a rename so that the comments stay true."""

from collections.abc import Iterator
from itertools import pairwise

from fip_lsp.analysis.expectations import expectations_of
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.types import Array, Or, Record, Type
from fip_lsp.ide.navigation.references import Symbol
from fip_lsp.parsing.values import value_tokens
from fip_lsp.text.spans import Location


def expected_labels(symbol: Symbol) -> Iterator[Location]:
    """Yield the places where `--> value` comments show the label `symbol`."""
    for item in symbol.items if symbol.kind == "label" else ():
        module = item.module
        for expected in expectations_of(item):
            start = expected.span.start + len("-->")
            types, outer = [module.checked(item).type], []  # Of the value here, and of the records around it.
            for token, following in pairwise(value_tokens(module.text[start : expected.span.end])):
                if token.kind == "{":
                    outer.append(types)
                elif outer and token.kind == "}":
                    types = outer.pop()
                elif outer and following.kind == "=":
                    records = _records(outer[-1], token.text)
                    types = [record.field for record in records]
                    if any(record.site in symbol.sites for record in records):
                        yield Location(module.file, token.span.shift(start))


def _records(types: list[Type], label: str) -> list[Record]:
    """Return the fields that a printed value of one of `types` can show under `label`."""
    found, pending = [], list(types)
    while pending:
        for part in conjuncts(pending.pop()):
            if isinstance(part, Record) and part.label == label:
                found.append(part)
            elif isinstance(part, Array):
                pending.append(part.element)
            elif isinstance(part, Or):
                pending += arms(part)
    return found
