"""Plans each cast `v ↪A v'` once for a pair of types, as code. A cast that changes nothing is None.

The paper casts a function by changing its annotation. Here it gets an *adapter*, which may also stand for
several functions whose results are merged. An adapter is a closure whose code has an `Origin`, and a later
cast starts again from what it captures. So adapters don't pile up, and a part that the later cast drops is
never run. The thunk for a field made of several fields does the same until it is forced.

    origin f, thunk_origin x    the origin of an adapter, or of a thunk that is not yet forced; else nothing
    parts f, thunk_parts x      the tuple of what it captures
    root f                      the first function that `f` adapts, or `f` itself
    call_once f…                the same functions, but each root among them is called just once
    identical f g, any c…       whether two functions are one, and whether some condition holds
    map_array f a               the array with each lazy element cast by `f`
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms, by_head, ends_in_union, split
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOT, Array, Arrow, Forall, Mu, Or, Record, Type, intersect
from fip_lsp.compiler.builder import Builder, function_with
from fip_lsp.compiler.cast_analysis import (
    Sources,
    is_unambiguous,
    may_share_a_call,
    source_conjuncts,
    used_part,
)
from fip_lsp.compiler.ir import Atom, Constant, Convention, Function, Origin, Table, TypeArgument
from fip_lsp.compiler.layout import (
    WIDE,
    Typed,
    boxed,
    force,
    from_slots,
    merge,
    slot_count,
    slot_positions,
    slots,
    to_slots,
)

Cast = Callable[[Builder, Atom], Atom]
"""Writes the code that casts a value."""


def apply_cast(out: Builder, convert: Cast | None, value: Atom) -> Atom:
    return convert(out, value) if convert else value


def _out_of_line(convention: Convention, convert: Cast) -> Cast:
    """The same cast as a function, which is planned only when it is needed."""
    function = function_with(convention, 1, convert)
    return lambda out, value: out.call(function, value)


# Values


class SlotPlan(NamedTuple):
    """How to get one slot of the result: `convert` the source's slot at `position`, or else all of it."""

    position: int | None
    convert: Cast | None

    def get(self, out: Builder, value: Atom) -> Atom:
        return apply_cast(
            out, self.convert, value if self.position is None else out.select(value, self.position)
        )


def cast(a: Type, b: Type) -> Cast | None:
    """The cast of a value of type `a` to its supertype `b`."""
    if a is b or not slot_count(b):  # Cast-top
        return None
    return _plan(a, b)


@memoized
def _plan(a: Type, b: Type) -> Cast | None:
    return None if BOT in slot_positions(a) or slots(a) == slots(b) else _by_slot(a, b)


def _by_slot(a: Type, b: Type) -> Cast | None:
    """Cast-and: each slot of `b` is cast separately."""
    plans = [plan_slot(a, slot) for slot in slots(b)]
    unchanged = [(index, None) for index in range(len(plans))] if boxed(b) else [(None, None)]
    if plans == unchanged and (not boxed(b) or len(plans) == slot_count(a)):
        return None

    def convert(out: Builder, value: Atom) -> Atom:
        return from_slots(out, [plan.get(out, value) for plan in plans], b)

    return convert if len(plans) <= WIDE else _out_of_line("direct", convert)


@memoized
def plan_slot(a: Type, slot: Type) -> SlotPlan:
    """Cast-mergel and Cast-merger: find the conjuncts of `a` that `slot` comes from."""
    if slot in slot_positions(a) and (type(slot) is Or or len(by_head(a)[slot.head]) == 1):
        return _plan_slot_from(a, (slot,), slot)
    if BOT in slot_positions(a):  # No such value ever arrives.
        return SlotPlan(None, None)
    if type(slot) is Or:  # Cast-orl, Cast-orr
        return SlotPlan(None, case_selector(a, arms(slot)))
    if _first_union(a) is not None:
        return SlotPlan(None, _dispatch_on_arms(a, lambda known: plan_slot(known, slot).get))
    sources = source_conjuncts(a, slot)
    if len(sources) == 1:
        return _plan_slot_from(a, next(iter(sources)), slot)
    return _plan_slot_from_several(a, sources, slot)


def _plan_slot_from_several(a: Type, sources: Sources, slot: Type) -> SlotPlan:
    plans = [_plan_slot_from(a, group, needed) for group, needed in sources.items()]
    parts = tuple(sources.values())
    return SlotPlan(None, lambda out, value: combine(out, parts, slot, [p.get(out, value) for p in plans]))


def _plan_slot_from(a: Type, group: tuple[Type, ...], slot: Type) -> SlotPlan:
    if len(group) != 1:  # Cast-dist
        return _plan_slot_from_several(a, {(part,): part for part in group}, slot)
    return SlotPlan(slot_positions(a)[group[0]] if boxed(a) else None, slot_cast(group[0], slot))


def merge_results(out: Builder, results: Sequence[Typed], a: Type) -> Atom:
    """PApp-merge: merge `results`, and cast the merge to its own type `a`, as the reducer does."""
    return apply_cast(out, _cast_to_own_type(a) if len(results) > 1 else None, merge(out, results))


@memoized
def _cast_to_own_type(a: Type) -> Cast | None:
    if not ends_in_union(a) or not slot_count(a):
        return None
    return _dispatch_on_arms(a, lambda known: None if BOT in slot_positions(known) else _by_slot(known, a))


def _merge_and_cast(out: Builder, results: Sequence[Typed], b: Type) -> Atom:
    a = intersect([result.type for result in results])
    return apply_cast(out, cast(a, b), merge_results(out, results, a))


# Unions


@memoized
def case_selector(a: Type, cases: tuple[Type, ...]) -> Cast | None:
    """The cast of a value to the first of `cases` that it fits, paired with the case's number."""

    def first_fit(known: Type) -> int:
        return next(number for number, case in enumerate(cases) if is_subtype(known, case))

    def plan(known: Type) -> Cast:
        number = first_fit(known)
        convert = cast(known, cases[number])
        return lambda out, value: out.tuple([Constant(number), apply_cast(out, convert, value)])

    has_same_arms = type(a) is Or and slot_count(a) and arms(a) == cases
    if has_same_arms and all(
        _first_union(arm) is None and first_fit(arm) == n for n, arm in enumerate(cases)
    ):
        return None
    return _dispatch_on_arms(a, plan)


def _dispatch_on_arms(a: Type, plan: Callable[[Type], Cast | None]) -> Cast | None:
    """The cast that finds which arm each union in a value holds, and follows `plan` for the type so known."""
    parts, index = slots(a), _first_union(a)
    if index is None:
        return plan(a)

    def convert(out: Builder, value: Atom) -> Atom:
        atoms = to_slots(out, Typed(value, a))

        def for_arm(arm: Type, out: Builder) -> Atom:
            known = [Typed(from_slots(out, [x], part), part) for x, part in zip(atoms, parts, strict=True)]
            known[index] = Typed(out.select(atoms[index], 1), arm)
            rest = _dispatch_on_arms(intersect([part.type for part in known]), plan)
            return apply_cast(out, rest, merge(out, known))

        return out.choose(out.select(atoms[index], 0), [partial(for_arm, arm) for arm in arms(parts[index])])

    return _out_of_line("plain", convert)  # Several unions have exponentially many combinations of arms.


@memoized
def _first_union(a: Type) -> int | None:
    return next((index for index, part in enumerate(slots(a)) if type(part) is Or), None)


# Slots


@memoized
def slot_cast(a: Type, b: Type) -> Cast | None:
    """Cast-anno: the cast from one slot to another."""
    if a is b:
        return None
    match a, b:
        case Record() as r, Record() as s:
            return lazy_cast(r.field, s.field)
        case Arrow() as f, Arrow() as g if lazy_cast(g.param, f.param) or cast(f.result, g.result):
            return _function_cast(a, b)
        case Forall() as p, Forall() as q if p.body is not q.body:
            return _function_cast(a, b)
        case Array(c), Array(d) if element := lazy_cast(c, d):
            function = function_with("plain", 1, element)
            return lambda out, array: out.emit("map_array", function, array)
        case Mu() as m, Mu() as n:  # Out of line, since the plan refers to itself.
            old, new = instantiate(m, m), instantiate(n, n)
            return _out_of_line("cheap", lambda out, lazy: apply_cast(out, lazy_cast(old, new), lazy))
    return None


@memoized
def lazy_cast(a: Type, b: Type) -> Cast | None:
    """The cast of a lazy `a` to a lazy `b`."""
    convert = cast(a, b)
    if convert is None or not slot_count(a):
        return convert
    code = function_with("thunk", 1, lambda out, lazy: convert(out, out.force(lazy)))
    if not split(a):  # Then the cast drops no part of a field.
        return lambda out, lazy: out.emit("thunk", code, lazy)
    old, new = Record("", a), Record("", b)

    def delay(out: Builder, lazy: Atom) -> Atom:
        origin = out.emit("thunk_origin", lazy)
        return out.branch(
            origin,
            lambda out: _from_origin(out, old, new, lazy, origin, "thunk_parts"),
            lambda out: out.emit("thunk", code, lazy),
        )

    return _out_of_line("cheap", delay)


def _function_cast(a: Type, b: Type) -> Cast:
    """The cast that gives a function, or a generic one, an adapter."""

    def convert(out: Builder, function: Atom) -> Atom:
        origin = out.emit("origin", function)
        return out.branch(
            origin,
            lambda out: _from_origin(out, a, b, function, origin, "parts"),
            lambda out: _adapt(out, (a,), b, [function]),
        )

    return _out_of_line("cheap", convert)


def _from_origin(out: Builder, a: Type, b: Type, adapter: Atom, origin: Atom, parts_operator: str) -> Atom:
    """Cast an adapter from `a` to `b`, starting from what it captures if that saves anything."""
    shortcut = out.emit("lookup", Table("origins", a, lambda origin: _shortcut(origin, a, b)), origin)
    return out.branch(
        shortcut,
        lambda out: out.call(shortcut, out.emit(parts_operator, adapter)),
        lambda out: _adapt(out, (a,), b, [adapter]),
    )


@memoized
def _shortcut(origin: Origin, a: Type, b: Type) -> Function | None:
    """The cast of an adapter from `a` to `b`, as a function of its parts. None if that saves nothing.

    Where the types in between could decide what a cast chooses, they aren't skipped, only narrowed.
    """
    source = intersect(origin.parts)
    if is_unambiguous(source) and is_unambiguous(b) and is_subtype(source, b):
        route = [b]
    else:
        used = used_part(a, b)
        route = [used_part(origin.target, used), used, b]
        if used is a or not is_subtype(source, route[0]):
            return None

    def convert(out: Builder, parts: Atom) -> Atom:
        slot = plan_slot(source, route[0]).get(out, parts if boxed(source) else out.select(parts, 0))
        for before, after in pairwise(route):
            slot = apply_cast(out, slot_cast(before, after), slot)
        return slot

    return function_with("plain", 1, convert)


# Adapters


def combine(out: Builder, parts: tuple[Any, ...], b: Type, atoms: Sequence[Atom]) -> Atom:
    """Make one slot `b` of several slots of the same form, by distributivity."""
    if type(b) is Mu:
        return _adapt(out, tuple([_as_field(part) for part in parts]), _as_field(b), atoms)
    if type(b) is Record:
        return _adapt(out, tuple([Record("", part.field) for part in parts]), Record("", b.field), atoms)
    if len(parts) == 1:
        return apply_cast(out, slot_cast(parts[0], b), atoms[0])
    if not parts:  # Cast-dist needs none for a type such as `A → Int | Top`.
        return _adapt(out, parts, b, atoms)
    return out.call(_function_combiner(parts, b), *atoms)


def _as_field(a: Mu) -> Record:
    """The record whose slot is laid out as that of `a`. All lazy slots are adapted as unlabelled fields."""
    return Record("", instantiate(a, a))


def _adapt(out: Builder, parts: tuple[Type, ...], b: Type, atoms: Sequence[Atom]) -> Atom:
    """Make the adapter of type `b` that captures `atoms`, whose types are `parts`."""
    code = _adapter_code(Origin(parts, b))
    return out.emit(code.convention, code, *atoms)


@memoized
def _adapter_code(origin: Origin) -> Function:
    parts: tuple[Any, ...] = origin.parts
    count, b = len(parts), origin.target
    if type(b) is Record:
        code = function_with("thunk", count, partial(_force_each, parts, b))
    elif type(b) is Arrow:
        code = function_with("closure", count + 1, partial(_apply_each, parts, b))
    else:
        assert type(b) is Forall
        table = Table(
            "type arguments",
            b,
            lambda a: function_with("plain", count, partial(_instantiate_each, parts, b, a)),
        )
        code = function_with("closure", count + 1, partial(call_instance, table))
    code.origin = origin if parts else None
    return code


def call_instance(table: Table, out: Builder, *atoms: Atom) -> Atom:
    """The body of a generic closure. It passes what it captures to the code for its type argument."""
    *captured, argument = atoms
    return out.call(out.emit("lookup", table, argument), *captured)


def _force_each(parts: Sequence[Record], b: Record, out: Builder, *lazies: Atom) -> Atom:
    values = [force(out, lazy, part.field) for lazy, part in zip(lazies, parts, strict=True)]
    return _merge_and_cast(out, values, b.field)


def _apply_each(parts: Sequence[Arrow], b: Arrow, out: Builder, *atoms: Atom) -> Atom:
    *functions, argument = atoms
    arguments = {
        a: apply_cast(out, lazy_cast(b.param, a), argument) for a in dict.fromkeys(f.param for f in parts)
    }
    results = [
        Typed(out.emit("apply", function, arguments[part.param]), part.result)
        for function, part in zip(functions, parts, strict=True)
    ]
    return _merge_and_cast(out, results, b.result)


def _instantiate_each(parts: Sequence[Forall], b: Forall, a: Type, out: Builder, *functions: Atom) -> Atom:
    results = [apply_to_type(out, function, part, a) for function, part in zip(functions, parts, strict=True)]
    return _merge_and_cast(out, results, instantiate(b, a))


def apply_to_type(out: Builder, function: Atom, quantifier: Forall, a: Type) -> Typed:
    return Typed(
        out.emit("apply", function, Constant(TypeArgument(quantifier, a))), instantiate(quantifier, a)
    )


@memoized
def _function_combiner(parts: tuple[Type, ...], b: Type) -> Function:
    """The function that makes one adapter of several. Neighbours that adapt one function call it once."""

    def call_once(out: Builder, *atoms: Atom) -> Atom:
        *functions, argument = atoms
        if may_share_a_call(parts):
            shared = out.emit("call_once", *functions)
            functions = [out.select(shared, index) for index in range(len(parts))]
        return out.emit("apply", _adapt(out, parts, b, functions), argument)

    sharing = function_with("closure", len(parts) + 1, call_once)
    sharing.origin = Origin(parts, b)

    def choose_adapter(out: Builder, *functions: Atom) -> Atom:
        roots = [out.emit("root", function) for function in functions]
        return out.branch(
            out.emit("any", *[out.emit("identical", *pair) for pair in pairwise(roots)]),
            lambda out: out.emit("closure", sharing, *functions),
            lambda out: _adapt(out, parts, b, functions),
        )

    return function_with("cheap", len(parts), choose_adapter)
