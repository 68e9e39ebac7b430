"""Finds candidates for type arguments, by matching a type that mentions their variables with a known type.

This is local type inference (Pierce and Turner, 2000). Nothing is unified, and nothing is proved: whatever is
found here is then checked as if the user had written it.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.shapes import arms, by_head, conjuncts
from fip_lsp.calculus.substitution import free_variables, instantiate, substitute
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    BOT,
    TOP,
    UNKNOWN,
    Alias,
    And,
    Array,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
    intersect,
    unalias,
    variable_name,
)
from fip_lsp.checking.conflicts import conflict, remainder
from fip_lsp.checking.contextual_types import (
    body_type,
    element_type,
    field_type,
    has_unknown_part,
    join,
    parts_with_head,
)
from fip_lsp.parsing import tree

OPAQUE = Var(10**9, TOP, "?")
"""A type that no candidate may mention, as are the variables above it. It stands for an inner binder's."""


def is_opaque(a: Type) -> bool:
    """Whether `a` stands for a type that is not known yet."""
    return isinstance(a, Var) and a.level >= OPAQUE.level


def opaque(x: Var) -> Type:
    """Return what stands for `x` while it is unsolved. A message that shows it calls it by its name."""
    return Var(OPAQUE.level + 1 + x.level, TOP, variable_name(x))


def unknown(x: Var) -> Type:
    """Return the error type, under the name of the variable that couldn't be solved."""
    return Alias(variable_name(x), 0, (), UNKNOWN)


class Candidate(NamedTuple):
    """A bound on a type argument, and the term argument that it comes from."""

    type: Type
    is_lower: bool
    source: tree.Expr | None


class Matcher:
    """Collects the candidates for some `variables`, whose levels are consecutive and the highest in use."""

    def __init__(self, variables: Sequence[Var]) -> None:
        self._variables, self._first = variables, variables[0].level
        self.candidates: dict[int, list[Candidate]] = {x.level: [] for x in variables}
        self._source: tree.Expr | None = None
        self._trusts_unknown = True
        self._seen: set[tuple[Type, Type, bool]] = set()
        self._postponed: list[tuple[And | Or, Type, bool, tree.Expr | None, bool]] = []

    def add_argument(self, param: Type, a: Type, source: tree.Expr, *, has_errors: bool) -> None:
        """Collect what `a ≤ param` suggests. After errors, `?` may only mean that context was missing."""
        self._source, self._trusts_unknown, self._seen = source, not has_errors, set()
        self._match(param, a, True)

    def add_expected(self, result: Type, expected: Type) -> None:
        """Collect what `result ≤ expected` suggests."""
        self._source, self._trusts_unknown, self._seen = None, True, set()
        self._match(result, expected, False)
        self.match_postponed()

    def match_postponed(self) -> None:
        """Match each `A & B` and `A | B`. They have waited, as other arguments may say which is which."""
        while self._postponed:
            pattern, a, is_below, self._source, self._trusts_unknown = self._postponed.pop(0)
            self._divide(pattern, a, is_below)

    def best(self, level: int) -> Type | None:
        """Return the greatest of the lower bounds, or else the least of the upper bounds above them."""
        lower = [each.type for each in self.candidates[level] if each.is_lower]
        if lower and (a := join(lower)):
            return a
        upper = [each.type for each in self.candidates[level] if not each.is_lower]
        upper = [b for b in upper if all(is_subtype(a, b) for a in lower)]
        return next((a for a in upper if all(is_subtype(a, b) for b in upper)), None)

    def solved(self, a: Type, otherwise: Callable[[Var], Type]) -> Type:
        """Return `a` with the best candidate for each variable, or `otherwise` for one that has none."""
        return substitute(a, {x.level: self.best(x.level) or otherwise(x) for x in self._variables})

    def variables_in(self, a: Type) -> list[int]:
        return [x.level for x in free_variables(a) if x.level in self.candidates]

    def _is_variable(self, a: Type) -> bool:
        return isinstance(a, Var) and a.level in self.candidates

    def _add(self, level: int, a: Type, is_lower: bool) -> None:
        if a.free <= OPAQUE.level and (self._trusts_unknown or not a.unknowns):
            self.candidates[level].append(Candidate(a, is_lower, self._source))

    def _match(self, pattern: Type, a: Type | None, is_below: bool) -> None:
        """Match a pattern with a type that must be below it, or else above it."""
        if a is None or pattern.free <= self._first or (pattern, a, is_below) in self._seen:
            return
        self._seen.add((pattern, a, is_below))
        if isinstance(pattern, Var) and pattern.level in self.candidates:
            self._add(pattern.level, a, is_below)
        elif a.bare is UNKNOWN or (a.bare is BOT and is_below):
            for level in self.variables_in(pattern):
                self._add(level, a, is_below)
        elif isinstance(pattern, Alias):
            self._match_alias(pattern, a, is_below)
        elif isinstance(pattern, And | Or):
            self._match_operands(pattern, a, is_below)
        elif isinstance(a.bare, Or):
            for arm in arms(a):
                self._match(pattern, arm, is_below)
        else:
            self._match_parts(pattern, a, is_below)

    def _match_alias(self, pattern: Alias, a: Type, is_below: bool) -> None:
        self._match(pattern.expansion, a, is_below)
        if isinstance(a, Alias) and a.site == pattern.site:  # An alias may ignore a parameter.
            for parameter, argument in zip(pattern.arguments, a.arguments, strict=False):
                if any(not self.candidates[level] for level in self.variables_in(parameter)):
                    self._match(parameter, argument, is_below)

    def _match_parts(self, pattern: Type, a: Type, is_below: bool) -> None:
        match pattern:
            case Record():
                self._match(pattern.field, field_type(a, pattern.label), is_below)
            case Array():
                self._match(pattern.element, element_type(a), is_below)
            case Forall():
                self._match(instantiate(pattern, OPAQUE), body_type(a, OPAQUE), is_below)
            case Arrow():
                arrows = [part for part in parts_with_head(a, Arrow.head) if isinstance(part, Arrow)]
                if len(arrows) > 1 and is_below:  # Of an overloaded function, only what can be called counts.
                    given = self.solved(pattern.param, unknown)
                    arrows = [arrow for arrow in arrows if is_subtype(given, arrow.param)] or arrows
                if arrows:
                    self._match(pattern.param, intersect([arrow.param for arrow in arrows]), not is_below)
                    self._match(pattern.result, intersect([arrow.result for arrow in arrows]), is_below)
                elif has_unknown_part(a):
                    self._match(pattern, UNKNOWN, is_below)
            case Mu() | Ref():
                for part in by_head(a).get(pattern.head, ()):
                    self._match(_inside(pattern), _inside(part), is_below)

    def _match_operands(self, pattern: And | Or, a: Type, is_below: bool) -> None:
        """Match an intersection or a union. A variable among its operands gets what the others leave."""
        variables = self._variables_among(pattern)
        others = [part for part in _operands(pattern) if not self._is_variable(part)]
        for part in others:
            self._match(part, a, is_below)
        if len(variables) > 1:
            self._postponed.append((pattern, a, is_below, self._source, self._trusts_unknown))
        elif variables and isinstance(pattern, And):
            self._match(variables[0], self._allowed(variables[0], a), is_below)
        elif variables:
            self._match(variables[0], self._uncovered(a, others), is_below)

    def _divide(self, pattern: And | Or, a: Type, is_below: bool) -> None:
        """Divide `a` among several variables. The one that is still open gets what the others leave."""
        variables, pair = self._variables_among(pattern), unalias(a)
        solved = {x: b for x in variables if (b := self.best(x.level))}
        if isinstance(pattern, And):
            solved = {x: b for x, b in solved.items() if not is_below or is_subtype(a, b)}
            rest: Type | None = _without_overlap(a, intersect([*solved.values()]))
        else:
            rest = self._uncovered(a, [x for x in arms(pattern) if x in solved or x not in variables])
        unsolved = [x for x in variables if x not in solved]
        if not unsolved and (isinstance(pattern, And) or rest is None):
            return
        if not (rest and len(unsolved) == 1) and isinstance(pair, And | Or) and type(pair) is type(pattern):
            self._match(pattern.left, pair.left, is_below)
            self._match(pattern.right, pair.right, is_below)
            return
        for x in unsolved:
            self._match(x, self._allowed(x, rest) if rest and isinstance(pattern, And) else rest, is_below)

    def _variables_among(self, pattern: And | Or) -> list[Var]:
        return [
            *dict.fromkeys([x for x in _operands(pattern) if isinstance(x, Var) and self._is_variable(x)])
        ]

    def _allowed(self, x: Var, a: Type) -> Type:
        return _without_overlap(a, self.solved(x.constraint, lambda _: TOP))

    def _uncovered(self, a: Type, covering: Sequence[Type]) -> Type | None:
        return _without_arms(a, self.solved(reduce(Or, covering or [BOT]), unknown))


def _operands(a: And | Or) -> Sequence[Type]:
    return conjuncts(a) if isinstance(a, And) else arms(a)


def _inside(a: Type) -> Type:
    assert isinstance(a, Mu | Ref)
    return instantiate(a, OPAQUE) if isinstance(a, Mu) else a.element


def _without_overlap(a: Type, constraint: Type) -> Type:
    """Return the part of `a` that meets a constraint, or all of it if no type says what that part is."""
    try:
        return remainder(a, constraint) if conflict(a, constraint) else a
    except Inseparable:
        return a


def _without_arms(a: Type, covered: Type) -> Type | None:
    """Return the arms of `a` that are not below `covered`, under the aliases that they have."""
    union = unalias(a)
    if not isinstance(union, Or):
        return None if is_subtype(a, covered) and not a.unknowns else a
    left, right = _without_arms(union.left, covered), _without_arms(union.right, covered)
    if left is union.left and right is union.right:
        return a
    return Or(left, right) if left and right else left or right
