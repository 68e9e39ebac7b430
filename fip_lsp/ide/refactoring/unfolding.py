"""Compares core terms up to the unfolding of names, which is all that extracting or inlining may change.

Evaluation is pure and by need, so `let x : A = e in b` means `b` with `e : A` for `x`, and a call means the
function's body with each argument cast to its parameter. A cast can lose parts of a value, so the casts on
the way to each subterm must agree too, apart from those that can change nothing.
"""

from collections.abc import Mapping
from copy import copy
from itertools import chain, count
from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.failures import IllTyped
from fip_lsp.calculus.judge import Relation
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.substitution import instantiate, substitute
from fip_lsp.calculus.subterms import annotations, binds, children, own_fields, rebuild
from fip_lsp.calculus.term_typing import EMPTY, Typing, TypingContext
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Arrow, Forall, Type, Var
from fip_lsp.ide.refactoring.same_meaning import CoreComparison, size_as_tree
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.tasks import Task

_MAX_NODES = 50_000  # Of a term as a tree.
_MAX_STEPS = 200_000  # Of one comparison. Unfolding functions can take exponentially many.


class TypedCore(Typing):
    """A copy of a core term as a tree, with the types that each subterm is checked against or synthesizes.

    Such a type is None if Typ-inter gives the subterm several.
    """

    def __init__(self, term: Term) -> None:
        super().__init__()
        self.term = _as_tree(term)
        self.expected: dict[Term, Type | None] = {}
        self.synthesized: dict[Term, Type | None] = {}
        self._checking: Term | None = None

    def require(self, context: TypingContext, relation: Relation, a: Type, b: Type) -> None:
        """Skip a premise, which held when the term was elaborated. Those of a long merge are slow."""

    def infer(self, context: TypingContext, e: Term) -> Type:
        a = super().infer(context, e)
        _note(self.synthesized, context, e, a)
        return a

    def check(self, context: TypingContext, e: Term, a: Type) -> None:
        outer, self._checking = self._checking, e
        if e is not outer:  # Or else `a` is a conjunct of the type that is noted.
            _note(self.expected, context, e, a)
        super().check(context, e, a)
        self._checking = outer


def typed_core(term: Term) -> TypedCore | None:
    """Type a core term that the checker has made, or return None if it is too large or has no type."""
    if size_as_tree(term, {}) > _MAX_NODES:
        return None
    typed = TypedCore(term)
    try:
        typed.infer(EMPTY, typed.term)
    except (IllTyped, LimitExceeded):
        return None
    return typed


def _as_tree(e: Term) -> Term:
    parts = children(e)
    return rebuild(e, tuple([_as_tree(part) for part in parts])) if parts else copy(e)


@memoized
def _substituted(a: Type, arguments: tuple[tuple[int, Type], ...]) -> Type:
    return substitute(a, dict(arguments))


def _note(types: dict[Term, Type | None], context: TypingContext, e: Term, a: Type) -> None:
    """Record `a` in the term's own type variables."""
    own = _substituted(a.bare, tuple([(x.level, Var(level)) for level, x in context.levels.items()]))
    types[e] = own if types.get(e, own) is own else None


class _Environment(NamedTuple):
    """What the variables of a term stand for. One that is bound in both terms stands for a number."""

    core: TypedCore
    types: Mapping[int, Type]
    name: str | None = None
    meaning: "_Closure | int" = 0
    outer: "_Environment | None" = None

    def bind(self, name: str, meaning: "_Closure | int") -> "_Environment":
        return _Environment(self.core, self.types, name, meaning, self)

    def bind_type(self, x: Var, a: Type) -> "_Environment":
        return self._replace(types={**self.types, x.level: a})

    def look_up(self, name: str) -> "_Closure | int":
        frame = self
        while frame.name != name and frame.outer:
            frame = frame.outer
        return frame.meaning


class _Head(NamedTuple):
    """A term that can't be unfolded further, and the types that its value is cast to, the last cast first."""

    casts: tuple[Type, ...]
    term: Term
    environment: _Environment


class _Closure:
    """A term in its environment, perhaps cast to a type. Its head is worked out once."""

    __slots__ = ("cast", "environment", "head", "term")

    def __init__(self, term: Term, environment: _Environment, cast: Type | None = None) -> None:
        self.term, self.environment, self.cast = term, environment, cast
        self.head: _Head | None = None


def same_when_unfolded(
    before: TypedCore, after: TypedCore, definitions: Mapping[int, TypedCore]
) -> Task[bool]:
    """Whether two terms are sure to have one value. Of the items, only `definitions` are unfolded."""
    try:
        return (yield from _Comparison(definitions).same(before, after))
    except LimitExceeded:
        return False


class _Comparison:
    """Compares two terms from the outside in, head by head, within a budget of steps."""

    def __init__(self, definitions: Mapping[int, TypedCore]) -> None:
        self._definitions = definitions
        self._normal_type = CoreComparison().normal_type
        self._fresh, self._steps = count(1), 0

    def same(self, before: TypedCore, after: TypedCore) -> Task[bool]:
        pending = [(_closed(before), _closed(after))]
        seen: dict[tuple[Term, int, Term, int, bool], object] = {}  # The values keep the ids in use.
        while pending:
            yield
            a, b = map(self._head, pending.pop())
            joins_traits = _joins_traits(a) and _joins_traits(b)  # Then the operands settle the last types.
            compared = slice(-1 if joins_traits else None)
            if a.casts[compared] != b.casts[compared] or self._own_parts(a) != self._own_parts(b):
                return False
            if (key := (a.term, id(a.environment), b.term, id(b.environment), joins_traits)) not in seen:
                seen[key] = a, b
                binder = next(self._fresh)
                left, right = (self._operands(each, binder, joins_traits) for each in (a, b))
                if len(left) != len(right):
                    return False
                pending += zip(left, right, strict=True)
        return True

    def _operands(self, head: _Head, binder: int, joins_traits: bool) -> list[_Closure]:
        """Return the children of a head. Merging is associative, so those of a merge are all its operands."""
        if not isinstance(head.term, terms.Merge):
            return _inside(head, binder)
        found, pending = [], _inside(head, binder)[::-1]
        while pending:
            inner = self._head(closure := pending.pop())
            if _is_plain_merge(inner) or (joins_traits and _joins_traits(inner)):
                pending += _inside(inner, binder)[::-1]
            else:
                found.append(closure)
        return found

    def _own_parts(self, head: _Head) -> tuple[object, ...]:
        """Return all of a head but its children and the names that it binds."""
        _, e, environment = head
        payload: object = None
        match e:
            case terms.Variable():
                payload = environment.look_up(e.name)
            case terms.Global() | terms.Rcd() | terms.Proj() | terms.Lit() | terms.Prim():
                payload = own_fields(e)
        return type(e), payload, len(children(e)), [self._type(a, environment) for a in annotations(e)]

    def _type(self, a: Type, environment: _Environment) -> Type:
        return self._normal_type(_substituted(a.bare, tuple(environment.types.items())))

    def _head(self, closure: _Closure) -> _Head:
        if closure.head is None:
            e, environment = closure.term, closure.environment
            expected = environment.core.expected.get(e)
            head = self._unfolded(e, environment)
            outer = [closure.cast, expected and self._type(expected, environment)]
            closure.head = _cast(head, [a for a in outer if a])
        return closure.head

    def _unfolded(self, e: Term, environment: _Environment) -> _Head:
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise LimitExceeded("checking steps")
        while isinstance(e, terms.Let):
            value = _Closure(e.value, environment, self._type(e.type, environment))
            environment = environment.bind(e.name, value)
            e = e.body
        match e:
            case terms.Anno():
                return _cast(self._unfolded(e.term, environment), [self._type(e.type, environment)])
            case terms.Variable() if isinstance(meaning := environment.look_up(e.name), _Closure):
                return self._head(meaning)
            case terms.Global() if e.item in self._definitions:
                return _cast(
                    self._head(_closed(self._definitions[e.item])), [self._type(e.type, environment)]
                )
            case terms.App() | terms.TApp() if reduced := self._reduced(e, environment):
                return reduced
        a = environment.core.synthesized.get(e)
        return _Head((self._type(a, environment),) if a else (), e, environment)

    def _reduced(self, e: terms.App | terms.TApp, environment: _Environment) -> _Head | None:
        """Apply a function that has no other type than the one that it was checked against."""
        casts, function, inner = self._unfolded(e.function, environment)
        match e, function, casts:
            case terms.App(_, argument), terms.Lam(name, written, body), [Arrow(param, result)]:
                if self._type(written, inner) is param:
                    given = _Closure(argument, environment, param)
                    return _cast(self._unfolded(body, inner.bind(name, given)), [result])
            case terms.TApp(_, b), terms.TLam(x, body), [Forall() as quantifier]:
                a = self._type(b, environment)
                result = self._normal_type(instantiate(quantifier, a))
                return _cast(self._unfolded(body, inner.bind_type(x, a)), [result])
        return None


def _is_plain_merge(head: _Head) -> bool:
    """Whether a head is a merge under no cast."""
    own = head.environment.core.synthesized.get(head.term)
    return isinstance(head.term, terms.Merge) and own is not None and len(head.casts) == 1


def _joins_traits(head: _Head) -> bool:
    """Whether a head is a merge of functions, cast only to the one function that gives all their results."""
    match head:
        case _Head([Arrow() as joined, own], terms.Merge(), _) if not (joined.unions or own.unions):
            results = [
                conjuncts(part.result) if isinstance(part, Arrow) else (None,) for part in conjuncts(own)
            ]
            return conjuncts(joined.result) == tuple(chain.from_iterable(results))
    return False


def _closed(core: TypedCore) -> _Closure:
    return _Closure(core.term, _Environment(core, {}))


def _inside(head: _Head, binder: int) -> list[_Closure]:
    """Return the children of a head, in which its variable stands for `binder`."""
    _, e, environment = head
    if isinstance(e, terms.TLam):
        environment = environment.bind_type(e.variable, Var(binder))
    return [
        _Closure(part, environment if (name := binds(e, index)) is None else environment.bind(name, binder))
        for index, part in enumerate(children(e))
    ]


def _cast(head: _Head, types: list[Type]) -> _Head:
    """Put casts around a head, and leave out those that change nothing.

    Those are a cast to the type that a value has, and by transitivity, one that another follows. That fails
    for unions, where an earlier cast may choose the arm.
    """
    casts = head.casts
    for a in reversed(types):
        if len(casts) > 1 and not (a.unions or casts[0].unions or casts[1].unions):
            casts = casts[1:]
        if casts[:1] != (a,):
            casts = (a, *casts)
    return head._replace(casts=casts)
