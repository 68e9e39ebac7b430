"""Loads the grammar's LALR(1) tables.

An installed package carries them. In a checkout they are generated again whenever the grammar has changed.
"""

import contextlib
import json
import os
import zlib
from typing import TypedDict

_HERE = os.path.dirname(os.path.abspath(__file__))
TABLES_FILE = os.path.join(_HERE, "tables.json")
GRAMMAR_FILE = os.path.join(_HERE, os.pardir, os.pardir, "syntax", "fip.lark")  # Only a checkout has it.


class Tables(TypedDict):
    """The parser's automaton, as JSON holds it."""

    rows: list[dict[str, int]]  # For each state and symbol: the next state, or `~rule` to reduce.
    rules: list[tuple[str, int, str | None, list[int]]]  # Symbol, length, alias, places left out of `[ ]`.
    starts: dict[str, int]
    checksum: int  # Of the grammar and the generator.


def load() -> Tables:
    """The tables of the current grammar."""
    if not os.path.exists(GRAMMAR_FILE):
        return _stored()
    grammar = _read(GRAMMAR_FILE)
    checksum = zlib.crc32(grammar + _read(os.path.join(_HERE, "table_generator.py")))
    with contextlib.suppress(OSError, ValueError):
        if (tables := _stored())["checksum"] == checksum:
            return tables
    from fip_lsp.parsing.table_generator import generate  # It imports Lark, which is slow.

    rows, rules, starts = generate(grammar.decode())
    tables = Tables(rows=rows, rules=rules, starts=starts, checksum=checksum)
    with contextlib.suppress(OSError):  # In a read-only checkout, each start is only slower.
        store(tables, TABLES_FILE)
    return tables


def store(tables: Tables, path: str) -> None:
    """Write the tables. A reader that comes too soon finds invalid JSON, and generates its own."""
    with open(path, "w", encoding="ascii") as file:
        file.write(json.dumps(tables, separators=(",", ":"), sort_keys=True))


def _stored() -> Tables:
    tables: Tables = json.loads(_read(TABLES_FILE))
    return tables


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()
