"""The grammar's LALR(1) tables. Lark builds them, and a cache spares later runs from importing it."""

import contextlib
import hashlib
import json
import os
import stat
import sys
from typing import Any, TypedDict

from fip_lsp.parsing.tokens import END as END

STARTS = ("definition", "statement", "lone_type")

_FORMAT = b"1"  # Change it with the shape of `Tables`.
_HERE = os.path.dirname(os.path.abspath(__file__))


class Tables(TypedDict):
    rows: list[dict[str, int]]  # For each state and symbol: the next state, or `~rule` to reduce.
    rules: list[tuple[str, int, str | None, list[int]]]  # Symbol, length, alias, places left out of `[ ]`.
    starts: dict[str, int]


def load() -> Tables:
    grammar = read_grammar()
    key = hashlib.sha256(_FORMAT + grammar).hexdigest()[:32]
    path = os.path.join(_cache_folder(), f"grammar-{key}.json")
    tables = _read_cache(path)
    if tables is None:
        tables = _build(grammar.decode())
        with contextlib.suppress(OSError):  # Without a cache, each start is only slower.
            _write_cache(path, tables)
    return tables


def read_grammar() -> bytes:
    path = os.path.join(_HERE, "fip.lark")  # Where a wheel has it.
    if not os.path.exists(path):
        path = os.path.join(_HERE, os.pardir, os.pardir, "syntax", "fip.lark")
    with open(path, "rb") as file:
        return file.read()


def _build(grammar: str) -> Tables:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark: Any = Lark(grammar, parser="lalr", lexer="basic", start=list(STARTS), keep_all_tokens=True)
    table = lark.parser.parser.parser.parse_table
    spellings: dict[str, str] = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}

    def symbol(name: str) -> str:
        # The rule `type` and the keyword "type" share a row, so rules get a mark.
        return spellings.get(name, name if name.isupper() else f"<{name}>")

    rows = [
        {
            symbol(name): target if action is Shift else ~numbers[target]
            for name, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    for state in table.end_states.values():
        rows[state][END] = state
    rules = [
        (
            symbol(rule.origin.name),
            len(rule.expansion),
            rule.alias and str(rule.alias),
            [place for place, empty in enumerate(rule.options.empty_indices) if empty],
        )
        for rule in lark.rules
    ]
    return {"rows": rows, "rules": rules, "starts": dict(table.start_states)}


def _cache_folder() -> str:
    if folder := os.environ.get("FIP_CACHE_DIR"):
        return folder
    from platformdirs import user_cache_dir

    return user_cache_dir("fip-lsp", appauthor=False)


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":  # `stat` says nothing of owners there, and a profile's folders are private.
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()


def _read_cache(path: str) -> Tables | None:
    try:
        if not _is_private(os.stat(os.path.dirname(path))) or not os.path.isfile(path):
            return None
        with open(path, "rb") as file:
            if not _is_private(os.fstat(file.fileno())):
                return None
            checksum, _, body = file.read().partition(b"\n")
        tables: Tables | None = json.loads(body) if checksum == _checksum(body) else None
    except (OSError, ValueError):
        return None
    return tables


def _write_cache(path: str, tables: Tables) -> None:
    import tempfile

    folder = os.path.dirname(path)
    os.makedirs(folder, mode=0o700, exist_ok=True)
    if not _is_private(os.stat(folder)):
        return
    body = json.dumps(tables, separators=(",", ":")).encode()
    descriptor, draft = tempfile.mkstemp(dir=folder, suffix=".tmp")
    try:
        with open(descriptor, "wb") as file:
            file.write(_checksum(body) + b"\n" + body)
        os.replace(draft, path)
    except BaseException:
        os.unlink(draft)
        raise
