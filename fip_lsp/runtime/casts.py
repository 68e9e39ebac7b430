"""Casting `v ↪A v'`, planned once for each pair of types. A cast that changes nothing is None.

The paper casts a function by changing its annotation. Here it gets an *adapter*, which may also stand for
several functions whose results are merged. An adapter keeps what it adapts, and at what type, as the defaults
of two spare parameters, and a later cast starts from there. So adapters don't pile up, and a part that the
later cast drops is never run. The thunk for a field made of several fields does the same until it is forced.

Where there are unions, that is done only for adapters that drop nothing: a part that was dropped must not
come back to decide which arm a value takes.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOT, And, Array, Arrow, Forall, Mu, Or, Record, Type, intersect
from fip_lsp.runtime.cast_sources import cast_sources
from fip_lsp.runtime.layout import Value, boxed, force, joiner, positions, slots, width
from fip_lsp.runtime.ropes import flatten

Cast = Callable[[Value], Value]


class _Supply(NamedTuple):
    """How to get one slot of the result: `convert` the source's slot at `place`, or else all of it."""

    place: int | None
    convert: Cast | None

    def getter(self) -> Cast:
        index, convert = self
        if index is None:
            return convert or _same
        return (lambda value: convert(value[index])) if convert else itemgetter(index)


def cast(a: Type, b: Type) -> Cast | None:
    """The cast of a value of type `a` to its supertype `b`."""
    if a is b or not width(b):  # Cast-top
        return None
    return _plan(a, b)


def lazy_cast(a: Type, b: Type) -> Cast | None:
    """The same from a lazy value to a lazy value."""
    convert = cast(a, b)
    if convert is None or not width(a):
        return convert
    field = Record("", b)

    def run(lazy: Value) -> Value:
        return convert(force(lazy))

    def delay(lazy: Value) -> Value:
        if type(lazy) is list and lazy[0] and (origin := lazy[0].__defaults__) and _leads(origin[0], field):
            return _getter(origin[0], field)(lazy[1])
        return [run, lazy]

    return delay


def chooser(a: Type, cases: Sequence[Type]) -> Cast:
    """Casts a value to the first of `cases` that it fits, and pairs it with the number of that case."""
    union = next((part for part in slots(a) if type(part) is Or), None)
    if union is None:
        number = next(number for number, case in enumerate(cases) if is_subtype(a, case))
        convert = cast(a, cases[number]) or _same
        return lambda value: (number, convert(value))
    options = arms(union)
    rest = intersect([part for part in conjuncts(a) if part is not union])
    get_union, get_rest = _getter(a, union), cast(a, rest) or _same

    @cache  # Only for the arms that turn up: several unions have exponentially many combinations.
    def plan(arm: int) -> tuple[Cast, Cast]:
        return chooser(And(options[arm], rest), cases), joiner((options[arm], rest))

    def choose(value: Value) -> Value:
        arm, inner = get_union(value)
        go_on, join = plan(arm)
        return go_on(join((inner, get_rest(value))))

    return choose


def _same(value: Value) -> Value:
    return value


@memoized
def _plan(a: Type, b: Type) -> Cast | None:
    """Cast-and: each slot of `b` is cast separately."""
    if BOT in positions(a) or slots(a) == slots(b):
        return None
    supplies = [_supply(a, slot) for slot in slots(b)]
    if not boxed(b):
        return None if supplies[0] == (None, None) else supplies[0].getter()
    picked = [index for index, convert in supplies if index is not None and convert is None]
    if len(picked) == len(supplies):
        if len(picked) == width(a) and picked == list(range(len(picked))):
            return None
        return itemgetter(*picked) if len(picked) > 1 else itemgetter(slice(picked[0], picked[0] + 1))
    getters = [supply.getter() for supply in supplies]
    return lambda value: tuple([get(value) for get in getters])


@memoized
def _getter(a: Type, slot: Type) -> Cast:
    """The function that gets `slot` from a value of type `a`."""
    return _supply(a, slot).getter()


def _supply(a: Type, slot: Type) -> _Supply:
    """Cast-mergel and Cast-merger: find the conjuncts of `a` that `slot` comes from."""
    if slot in positions(a):
        return _supply_from(a, slot, slot)
    if BOT in positions(a):  # No such value ever arrives.
        return _Supply(None, None)
    if type(slot) is Or:
        return _Supply(None, chooser(a, arms(slot)))
    pieces = cast_sources(a, slot)
    if len(pieces) == 1:
        return _supply_from(a, next(iter(pieces)), slot)
    return _supply_from_several(a, pieces, slot)


def _supply_from_several(a: Type, pieces: dict[Type, Type], slot: Type) -> _Supply:
    getters = [_supply_from(a, conjunct, piece).getter() for conjunct, piece in pieces.items()]
    combine = _combine(list(pieces.values()), slot)
    if len(pieces) == width(a) and tuple(pieces.values()) == tuple(pieces) == slots(a):
        return _Supply(None, combine)
    return _Supply(None, lambda value: combine(tuple([get(value) for get in getters])))


def _supply_from(a: Type, conjunct: Type, slot: Type) -> _Supply:
    if type(conjunct) is And:
        return _supply_from_several(a, {part: part for part in conjuncts(conjunct)}, slot)
    convert = _convert(conjunct, slot)
    if width(conjunct):
        return _Supply(positions(a)[conjunct] if boxed(a) else None, convert)
    # A top-like conjunct has no slot, yet `{l : Top} ≤ {l : Int | Top}`. Any function will do for it.
    made = (convert or _same)(_same)
    return _Supply(None, lambda _: made)


def _convert(a: Type, b: Type) -> Cast | None:
    """Cast-anno: the cast from one slot to another."""
    if a is b:
        return None
    match a, b:
        case Or(), _:
            by_arm = [_getter(arm, b) for arm in arms(a)]
            return lambda value: by_arm[value[0]](value[1])
        case Record() as r, Record() as s:
            return lazy_cast(r.field, s.field)
        case Arrow() as f, Arrow() as g:
            return _from_origin(_adapt(f, g), b)
        case Forall() as p, Forall() as q if p.body is not q.body:
            combine = _combine_foralls([p], q)
            return _from_origin(lambda function: combine((function,)), b)
        case Array(c), Array(d) if element := lazy_cast(c, d):
            return lambda array: tuple([element(lazy) for lazy in flatten(array)])
        case Mu() as m, Mu() as n:  # Planned when it is needed, since the plan refers to itself.
            plan = cache(lambda: lazy_cast(instantiate(m, m), instantiate(n, n)) or _same)
            return lambda lazy: plan()(lazy)
    return None


def _from_origin(adapt: Cast | None, b: Type) -> Cast | None:
    if adapt is None:
        return None

    def convert(function: Value) -> Value:
        origin = function.__defaults__
        if origin and _leads(origin[0], b):
            return _getter(origin[0], b)(origin[1])
        return adapt(function)

    return convert


def _leads(origin: Type | None, b: Type) -> bool:
    """Whether a cast to `b` can start from `origin`. With unions, subtyping is not always transitive."""
    return origin is not None and (not b.unions or (type(origin) is And and is_subtype(origin, b)))


def _origin(pieces: Sequence[Type], b: Type) -> Type | None:
    a = intersect(pieces)
    if a.unions or b.unions:
        return a if 1 < len(pieces) == width(a) and is_subtype(b, a) else None
    return a


def _adapt(a: Arrow, b: Arrow) -> Cast | None:
    before, after, origin = lazy_cast(b.param, a.param), cast(a.result, b.result), _origin([a], b)
    if before is None and after is None:
        return None

    def adapt(function: Value) -> Value:
        def adapter(lazy: Value, _origin: Type | None = origin, function: Value = function) -> Value:
            result = function(before(lazy) if before else lazy)
            return after(result) if after else result

        return adapter

    return adapt


def _combine(pieces: Sequence[Any], b: Type) -> Cast:
    """Makes one slot of a tuple of slots of the same form, by distributivity."""
    if type(b) is Record:
        return _combine_fields([piece.field for piece in pieces], b.field)
    if type(b) is Arrow:
        return _combine_arrows(pieces, b)
    assert type(b) is Forall
    return _combine_foralls(pieces, b)


def _merger(parts: Sequence[Type], b: Type) -> Cast:
    """Merges one value of each of `parts`, and casts the merge to `b`."""
    join, after = joiner(parts), cast(intersect(parts), b)
    return (lambda values: after(join(values))) if after else join


def _combine_fields(fields: Sequence[Type], b: Type) -> Cast:
    merge, origin = _merger(fields, b), _origin([Record("", field) for field in fields], Record("", b))
    needed = [index for index, field in enumerate(fields) if width(field)]

    def run(lazies: Value, _origin: Type | None = origin) -> Value:
        values = list(lazies)
        for index in needed:  # A plain loop, since recursion through here should take few frames.
            values[index] = force(values[index])
        return merge(values)

    return lambda lazies: [run, lazies]


def _combine_arrows(pieces: Sequence[Arrow], b: Arrow) -> Cast:
    befores = list(enumerate([lazy_cast(b.param, piece.param) for piece in pieces]))
    merge, origin = _merger([piece.result for piece in pieces], b.result), _origin(pieces, b)

    def combine(functions: Value) -> Value:
        def adapter(lazy: Value, _origin: Type | None = origin, functions: Value = functions) -> Value:
            results = []
            for index, before in befores:  # PApp-merge
                results.append(functions[index](before(lazy) if before else lazy))
            return merge(results)

        return adapter

    return combine


def _combine_foralls(pieces: Sequence[Forall], b: Forall) -> Cast:
    origin = _origin(pieces, b)

    @cache
    def merger(argument: Type) -> Cast:
        return _merger([instantiate(piece, argument) for piece in pieces], instantiate(b, argument))

    def combine(functions: Value) -> Value:
        kept = functions if len(pieces) > 1 else functions[0]

        def adapter(argument: Type, _origin: Type | None = origin, _kept: Value = kept) -> Value:
            return merger(argument)([function(argument) for function in functions])

        return adapter

    return combine
