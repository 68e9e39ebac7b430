"""Decides which types have a counterpart in JavaScript, and describes it for `support/exports.mjs`."""

from typing import Any

from fip_lsp.calculus.data import written_arms
from fip_lsp.calculus.shapes import conjuncts, top_like
from fip_lsp.calculus.types import BOT, TOP, Array, Arrow, Base, Or, Record, Type, unalias
from fip_lsp.printing.types import show_type

Plain = dict[str, Any]

_MAX_SIZE = 10_000
"""The most parts that the type of an export may have, with its aliases expanded."""

_MAX_NAME_LENGTH = 200


class _NotPlain(Exception):
    """A type holds something that is not plain data."""


def signature(a: Type) -> tuple[list[Plain], Plain] | None:
    """Return the parameters and the result of plain data, or of a function on it. None for any other type."""
    if a.size > _MAX_SIZE or top_like(a):
        return None
    params = []
    while type(arrow := unalias(a)) is Arrow and not arrow.trait:
        params.append(arrow.param)
        a = arrow.result
    try:
        return [{**_plain(param), "name": show_type(param, _MAX_NAME_LENGTH)} for param in params], _plain(a)
    except _NotPlain:
        return None


def _plain(written: Type) -> Plain:
    a = unalias(written)
    if a is TOP or a is BOT:
        return {"kind": "Top" if a is TOP else "Bot"}
    if type(a) is Base:
        return {"kind": a.name}
    if type(a) is Array:
        return {"kind": "array", "element": _plain(a.element)}
    if type(a) is Or and not top_like(a):
        return {"kind": "union", "arms": [_plain(arm) for arm in written_arms(a)]}
    parts = [part for part in conjuncts(a) if part is not TOP]
    fields = {part.label: part.field for part in parts if type(part) is Record and not top_like(part)}
    if not parts or len(fields) < len(parts):  # Each label must have exactly one slot.
        raise _NotPlain
    return {"kind": "record", "fields": [[label, _plain(field)] for label, field in fields.items()]}
