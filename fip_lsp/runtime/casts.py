"""Builds the Python function for each cast `v ↪A v'`, once for a pair of types.

A cast that changes nothing is None.

The paper casts a function by changing its annotation. Here it gets an *adapter*, which may also stand for
several functions whose results are merged. An adapter keeps its `_Origin`, and what it adapts, as the
defaults of two spare parameters, and a later cast starts again from there. So adapters don't pile up, and a
part that the later cast drops is never run. The thunk for a field made of several fields does the same until
it is forced.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms, by_head, ends_in_union
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOT, Array, Arrow, Forall, Mu, Or, Record, Type, intersect
from fip_lsp.runtime.cast_analysis import (
    Sources,
    fused_call_type,
    is_unambiguous,
    source_conjuncts,
    used_part,
)
from fip_lsp.runtime.representation import Value, boxed, force, joiner, slot_count, slot_positions, slots
from fip_lsp.runtime.ropes import flatten

Cast = Callable[[Value], Value]


class _Origin(NamedTuple):
    """The cast that made an adapter. A later cast that changes nothing may have given it another type."""

    source: Type
    target: Type


class _SlotPlan(NamedTuple):
    """How to get one slot of the result: `convert` the source's slot at `position`, or else all of it."""

    position: int | None
    convert: Cast | None

    def getter(self) -> Cast:
        index, convert = self
        if index is None:
            return convert or _identity
        return (lambda value: convert(value[index])) if convert else itemgetter(index)


def cast(a: Type, b: Type) -> Cast | None:
    """The cast of a value of type `a` to its supertype `b`."""
    if a is b or not slot_count(b):  # Cast-top
        return None
    return _plan(a, b)


def lazy_cast(a: Type, b: Type) -> Cast | None:
    """The cast of a lazy `a` to a lazy `b`."""
    convert = cast(a, b)
    if convert is None or not slot_count(a):
        return convert
    old, new = Record("", a), Record("", b)

    def run(lazy: Value) -> Value:
        return convert(force(lazy))

    def delay(lazy: Value) -> Value:
        if type(lazy) is list and lazy[0] and (origin := lazy[0].__defaults__):
            shortcut = _cast_from_origin(origin[0], old, new)
            return shortcut(lazy[1]) if shortcut else _combine((old,), new)((lazy,))
        return [run, lazy]

    return delay


@memoized
def cast_to_own_type(a: Type) -> Cast | None:
    """The cast of the merged results of PApp-merge to their own type `a`, as in the reducer."""
    if not ends_in_union(a) or not slot_count(a):
        return None
    return _dispatch_on_arms(a, lambda known: None if BOT in slot_positions(known) else _by_slot(known, a))


def slot_index(a: Type, slot: Type) -> int | None:
    """Where the boxed `a` holds `slot`, if a cast would take it from there as it is."""
    plan = _plan_slot(a, slot) if slot in slot_positions(a) else None
    return plan.position if plan and not plan.convert else None


def case_selector(a: Type, cases: Sequence[Type]) -> Cast:
    """The function that casts a value to the first of `cases` that it fits, paired with the case's number."""

    def plan(known: Type) -> Cast:
        number = next(number for number, case in enumerate(cases) if is_subtype(known, case))
        convert = cast(known, cases[number]) or _identity
        return lambda value: (number, convert(value))

    return _dispatch_on_arms(a, plan) or _identity


def _dispatch_on_arms(a: Type, plan: Callable[[Type], Cast | None]) -> Cast | None:
    """The cast that finds which arm each union in a value holds, and follows `plan` for the type so known."""
    parts = slots(a)
    index = _first_union(a)
    if index is None:
        return plan(a)

    @cache  # Only for the arms that turn up: several unions have exponentially many combinations.
    def for_arm(number: int) -> tuple[Cast, Cast]:
        known = [*parts[:index], arms(parts[index])[number], *parts[index + 1 :]]
        return _dispatch_on_arms(intersect(known), plan) or _identity, joiner(known)

    if len(parts) == 1:
        return lambda value: for_arm(value[0])[0](value[1])
    in_a_box = [boxed(part) for part in parts]

    def convert(value: Value) -> Value:
        convert_arm, join = for_arm(value[index][0])
        values = [(slot,) if is_boxed else slot for slot, is_boxed in zip(value, in_a_box, strict=True)]
        values[index] = value[index][1]
        return convert_arm(join(values))

    return convert


@memoized
def _first_union(a: Type) -> int | None:
    return next((index for index, part in enumerate(slots(a)) if type(part) is Or), None)


def _identity(value: Value) -> Value:
    return value


@memoized
def _plan(a: Type, b: Type) -> Cast | None:
    return None if BOT in slot_positions(a) or slots(a) == slots(b) else _by_slot(a, b)


def _by_slot(a: Type, b: Type) -> Cast | None:
    """Cast-and: each slot of `b` is cast separately."""
    plans = [_plan_slot(a, slot) for slot in slots(b)]
    if not boxed(b):
        return None if plans[0] == (None, None) else plans[0].getter()
    picked = [index for index, convert in plans if index is not None and convert is None]
    if len(picked) == len(plans):
        if len(picked) == slot_count(a) and picked == list(range(len(picked))):
            return None
        return itemgetter(*picked) if len(picked) > 1 else itemgetter(slice(picked[0], picked[0] + 1))
    getters = [plan.getter() for plan in plans]
    return lambda value: tuple([get(value) for get in getters])


@memoized
def slot_getter(a: Type, slot: Type) -> Cast:
    """The function that gets `slot` from a value of type `a`."""
    return _plan_slot(a, slot).getter()


def _plan_slot(a: Type, slot: Type) -> _SlotPlan:
    """Cast-mergel and Cast-merger: find the conjuncts of `a` that `slot` comes from."""
    if slot in slot_positions(a) and (type(slot) is Or or len(by_head(a)[slot.head]) == 1):
        return _plan_slot_from(a, (slot,), slot)
    if BOT in slot_positions(a):  # No such value ever arrives.
        return _SlotPlan(None, None)
    if type(slot) is Or:  # Cast-orl, Cast-orr
        return _SlotPlan(None, case_selector(a, arms(slot)))
    if _first_union(a) is not None:
        return _SlotPlan(None, _dispatch_on_arms(a, lambda known: slot_getter(known, slot)))
    sources = source_conjuncts(a, slot)
    if len(sources) == 1:
        return _plan_slot_from(a, next(iter(sources)), slot)
    return _plan_slot_from_several(a, sources, slot)


def _plan_slot_from_several(a: Type, sources: Sources, slot: Type) -> _SlotPlan:
    plans = [_plan_slot_from(a, group, needed) for group, needed in sources.items()]
    combine = _combine(tuple(sources.values()), slot)
    if 1 < slot_count(a) == len(plans) and plans == [(index, None) for index in range(len(plans))]:
        return _SlotPlan(None, combine)
    getters = [plan.getter() for plan in plans]
    return _SlotPlan(None, lambda value: combine(tuple([get(value) for get in getters])))


def _plan_slot_from(a: Type, group: tuple[Type, ...], slot: Type) -> _SlotPlan:
    if len(group) != 1:  # Cast-dist
        return _plan_slot_from_several(a, {(part,): part for part in group}, slot)
    return _SlotPlan(slot_positions(a)[group[0]] if boxed(a) else None, slot_cast(group[0], slot))


def slot_cast(a: Type, b: Type) -> Cast | None:
    """Cast-anno: the cast from one slot to another."""
    if a is b:
        return None
    match a, b:
        case Record() as r, Record() as s:
            return lazy_cast(r.field, s.field)
        case Arrow() as f, Arrow() as g:
            return _preferring_origin(_adapt(f, g), a, b)
        case Forall() as p, Forall() as q if p.body is not q.body:
            combine = _combine_foralls([p], q)
            return _preferring_origin(lambda function: combine((function,)), a, b)
        case Array(c), Array(d) if element := lazy_cast(c, d):
            return lambda array: tuple([element(lazy) for lazy in flatten(array)])
        case Mu() as m, Mu() as n:  # Planned when it is needed, since the plan refers to itself.
            plan = cache(lambda: lazy_cast(instantiate(m, m), instantiate(n, n)) or _identity)
            return lambda lazy: plan()(lazy)
    return None


def _preferring_origin(adapt: Cast | None, a: Type, b: Type) -> Cast | None:
    """Wrap `adapt`, so that a function which is already an adapter is cast from its origin if it can be."""
    if adapt is None:
        return None

    def convert(function: Value) -> Value:
        origin = function.__defaults__
        if origin and (shortcut := _cast_from_origin(origin[0], a, b)):
            return shortcut(origin[1])
        return adapt(function)

    return convert


@memoized
def _cast_from_origin(origin: _Origin, a: Type, b: Type) -> Cast | None:
    """The cast of an adapter from `a` to `b`, as a function of what it adapts. None if that saves nothing.

    Where the types in between could decide what a cast chooses, they aren't skipped, only narrowed.
    """
    source, target = origin
    if is_unambiguous(source) and is_unambiguous(b) and is_subtype(source, b):
        return slot_getter(source, b)
    used = used_part(a, b)
    needed = used_part(target, used)
    if used is a or not is_subtype(source, needed):
        return None
    get, first, second = slot_getter(source, needed), slot_cast(needed, used), slot_cast(used, b)
    return lambda value: (second or _identity)((first or _identity)(get(value)))


def _adapt(a: Arrow, b: Arrow) -> Cast | None:
    """The cast that puts an adapter around one function."""
    cast_argument, cast_result = lazy_cast(b.param, a.param), cast(a.result, b.result)
    if cast_argument is None and cast_result is None:
        return None
    origin = _Origin(a, b)

    def adapt(function: Value) -> Value:
        def adapter(lazy: Value, _origin: _Origin = origin, function: Value = function) -> Value:
            result = function(cast_argument(lazy) if cast_argument else lazy)
            return cast_result(result) if cast_result else result

        return adapter

    return adapt


@memoized
def _combine(parts: tuple[Any, ...], b: Type) -> Cast:
    """The function that makes one slot `b` of a tuple of slots of the same form, by distributivity."""
    if type(b) is Record:
        return _combine_fields([part.field for part in parts], b.field)
    if type(b) is Mu:  # Planned when it is needed, since the plan refers to itself.
        plan = cache(lambda: _combine_fields([instantiate(m, m) for m in parts], instantiate(b, b)))
        return lambda lazies: plan()(lazies)
    return combine_functions(parts, b)


@memoized
def combine_functions(parts: tuple[Any, ...], b: Any) -> Cast:
    """The cast of a tuple of functions to one function `b`. Neighbours with one origin call it once."""
    if len(parts) == 1:
        convert = slot_cast(parts[0], b) or _identity
        return lambda functions: convert(functions[0])
    call_each = _combine_arrows(parts, b) if type(b) is Arrow else _combine_foralls(parts, b)

    def combine(functions: Value) -> Value:
        previous, index = None, -1  # Of the function before this one. `enumerate` costs too much here.
        for function in functions:
            defaults = function.__defaults__
            adapted = defaults[1] if defaults else function
            if adapted is previous and (fused := _fuse(parts, functions, index)):
                return combine_functions(fused[0], b)(fused[1])
            previous, index = adapted, index + 1
        return call_each(functions)

    return combine


def _fuse(parts: tuple[Type, ...], functions: Value, index: int) -> tuple[tuple[Type, ...], Value] | None:
    """Replace the function at `index` and the next, which adapt the same one, by a single cast of that."""
    a, b = parts[index : index + 2]
    first, adapted = functions[index].__defaults__ or (_Origin(a, a), functions[index])
    second, _ = functions[index + 1].__defaults__ or (_Origin(b, b), None)
    source = first.source
    if second.source is not source or not ((first.target, second.target) == (a, b) or is_unambiguous(source)):
        return None
    joined = fused_call_type(source, a, b)
    if joined is None:
        return None
    fused = (*functions[:index], slot_getter(source, joined)(adapted), *functions[index + 2 :])
    return (*parts[:index], joined, *parts[index + 2 :]), fused


def _merge_and_cast(parts: Sequence[Type], b: Type) -> Cast:
    """The function that merges one value of each of `parts`, and casts the merge to `b`."""
    a = intersect(parts)
    join, to_own_type, cast_result = (
        joiner(parts),
        cast_to_own_type(a) if len(parts) > 1 else None,
        cast(a, b),
    )
    if to_own_type:
        return lambda values: (cast_result or _identity)(to_own_type(join(values)))
    return (lambda values: cast_result(join(values))) if cast_result else join


def _combine_fields(fields: Sequence[Type], b: Type) -> Cast:
    """The function that makes one lazy `b` of a tuple of lazy `fields`."""
    merge = _merge_and_cast(fields, b)
    origin = _Origin(intersect([Record("", field) for field in fields]), Record("", b))
    needed = [index for index, field in enumerate(fields) if slot_count(field)]

    def run(lazies: Value, _origin: _Origin = origin) -> Value:
        values = list(lazies)
        for index in needed:  # A plain loop, since recursion through here should take few frames.
            values[index] = force(values[index])
        return merge(values)

    return lambda lazies: [run, lazies]


def _combine_arrows(parts: Sequence[Arrow], b: Arrow) -> Cast:
    argument_casts = list(enumerate([lazy_cast(b.param, part.param) for part in parts]))
    merge, origin = _merge_and_cast([part.result for part in parts], b.result), _Origin(intersect(parts), b)

    def combine(functions: Value) -> Value:
        def adapter(lazy: Value, _origin: _Origin = origin, functions: Value = functions) -> Value:
            results = []
            for index, cast_argument in argument_casts:  # PApp-merge
                results.append(functions[index](cast_argument(lazy) if cast_argument else lazy))
            return merge(results)

        return adapter

    if len(parts) != 2:
        return combine
    (_, cast_first), (_, cast_second) = argument_casts

    def combine_pair(functions: Value) -> Value:
        """`combine` with its loop unrolled, for the usual case."""

        def adapter(lazy: Value, _origin: _Origin = origin, functions: Value = functions) -> Value:
            first, second = functions
            left = first(cast_first(lazy) if cast_first else lazy)
            return merge((left, second(cast_second(lazy) if cast_second else lazy)))

        return adapter

    return combine_pair


def _combine_foralls(parts: Sequence[Forall], b: Forall) -> Cast:
    origin = _Origin(intersect(parts), b)

    @cache
    def merger(argument: Type) -> Cast:
        return _merge_and_cast([instantiate(part, argument) for part in parts], instantiate(b, argument))

    def combine(functions: Value) -> Value:
        kept = functions[0] if len(parts) == 1 else functions

        def adapter(argument: Type, _origin: _Origin = origin, _kept: Value = kept) -> Value:
            return merger(argument)([function(argument) for function in functions])

        return adapter

    return combine
