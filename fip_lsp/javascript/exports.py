"""Decides which types have a counterpart in JavaScript, and describes it for `support/exports.mjs`."""

from typing import Any

from fip_lsp.calculus.data import named_arms
from fip_lsp.calculus.shapes import conjuncts, top_like
from fip_lsp.calculus.types import BOT, TOP, Array, Arrow, Base, Or, Record, Type, unalias
from fip_lsp.printing.types import show_type

Plain = dict[str, Any]


def signature(a: Type) -> tuple[list[Plain], Plain] | None:
    """Return the parameters and the result of plain data, or of a function on it. None for any other type."""
    params = []
    while type(arrow := unalias(a)) is Arrow and not arrow.trait and not top_like(arrow):
        params.append(arrow.param)
        a = arrow.result
    described = _all_plain([*params, a])
    return (described[:-1], described[-1]) if described else None


def _all_plain(parts: list[Type]) -> list[Plain] | None:
    described = []
    for a in parts:
        if (form := _form(unalias(a))) is None:
            return None
        described.append(form)
    return described


def _form(a: Type) -> Plain | None:
    if a is TOP or a is BOT or type(a) is Base:
        return {"kind": a.name}
    ...
