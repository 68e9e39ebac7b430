"""The state of checking one item, in which its facts and problems are recorded."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, Base, Type
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.facts import Checked, Declaration, Export, Fact, Kind
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Problem, first_line_span
from fip_lsp.text.limits import MAX_CHECKING_STEPS, LimitExceeded
from fip_lsp.text.spans import Site, Span

ERROR: Term = terms.Prim("undefined", UNKNOWN, ())
"""Stands where there was an error. An item that has one never runs."""


PARTS_PER_STEP = 4
"""Going through this many parts of a type counts as one step, like checking an expression."""


class Rules(NamedTuple):
    """The typing rules of one construct. A checking rule may synthesize instead, and then Typ-sub follows."""

    infer: Callable[["Context", Scope, Any, Type | None], Fact]
    check: Callable[["Context", Scope, Any, Type, Demand], Fact] | None = None


class ElaboratedField(NamedTuple):
    """A field of a record literal, with its core term and its record type. Patterns give fields too."""

    node: tree.Field | tree.MethodPattern
    label: str
    term: Term
    type: Type

    @property
    def span(self) -> Span:
        """The span of the field's label, or of the pattern's method."""
        return tree.inner_label(self.node).span


class Checkpoint(NamedTuple):
    """How much had been recorded at some moment."""

    errors: int
    problems: int
    flows: int


@dataclass(slots=True)
class Attempt:
    """The state of one of `assumptions.attempts`."""

    may_assume: bool = True
    is_exact: bool = False  # Whether the suggestions come from an interface that leaves no choice.
    has_assumed: bool = False


class Elaboration(NamedTuple):
    """A result of `rechecking.elaborate_once`, and what getting it recorded."""

    meanings: Sequence[Term]  # Of the local names that the code mentions.
    term: Term
    used: Sequence[Site]
    problems: Sequence[Problem]
    flows: Sequence[tuple[Type, Type]]


class Inference(NamedTuple):
    """The type arguments that were inferred at one place in a call."""

    types: list[Type]  # The error type stands for one that wasn't found.
    mismatch: Problem | None  # Of the first argument that no type arguments would make fit.
    failure: Sequence[Problem]  # Why the first wasn't found, to be reported if nothing else is wrong.
    # For a function that can't take what a later argument gives: that argument's mismatch, to blame instead.
    misfits: Mapping[tree.Expr, Problem]


class Context:
    """What the rules share while one item is checked. The typing contexts Δ and Γ are a `Scope`."""

    def __init__(
        self,
        rules: Mapping[type[tree.Expr], Rules],
        parsed: tree.ParsedItem,
        item: int,
        lookup: Callable[[str], Export | None],
        open_self: bool,
        in_library: bool,
    ) -> None:
        self.rules = rules  # Passed in, because the rules import the judgements that dispatch to them.
        self.parsed, self.item, self.open_self = parsed, item, open_self
        self.in_library = in_library  # Whether primitives may be named.
        self.owner = parsed.name
        self.out = Checked()
        self.errors = 0
        self.used: set[Site] = set()  # The declarations that some use has referred to.
        self.locals: set[str] = set()  # Any other name can skip the chain of scopes.
        self.fields: dict[tree.Record, list[ElaboratedField]] = {}
        self._annotated: dict[tree.Node, tree.Annotation] = {}
        self.sorts: list[Type] = []  # Those of the alias that is being defined.
        self.in_alias = False  # Whether the item defines an alias.
        self.has_difference = False  # Whether that alias may hold a `Minus`.
        # For each record with a default pattern, the operands of the merge that it is in.
        self.merged_with: dict[tree.Record, Sequence[tree.Record | tree.Annotation]] = {}
        self.default_patterns = 0  # How many have been elaborated.
        self.reached: set[tree.Case] = set()  # Those that some check of their `switch` found a value for.
        self.attempt = Attempt()  # The innermost.
        # What checking some code has shown, for the next time that it is checked.
        self.may_assume: dict[tree.Node, dict[Hashable, bool]] = {}
        self.elaborations: dict[tree.Node, dict[Hashable, list[Elaboration]]] = {}
        self.inferences: dict[tree.Node, dict[Hashable, Inference]] = {}
        self.mentions: dict[tree.Node, list[str]] = {}
        self.erased: dict[Term, Term] = {}
        # Terms whose core type still has a `Top` operand that their surface type has dropped.
        self.with_hidden_top: set[Term] = set()
        self._max_steps = MAX_CHECKING_STEPS + 10 * len(parsed.text)  # Typ-inter checks a body many times.
        self._lookup = lookup
        self._sites: dict[tree.Token, Site] = {}
        self._counts: dict[str, int] = {}
        self._generated: dict[str, int] = {}
        self._core_names: dict[tuple[str, Hashable], str] = {}

    def first_line(self, node: tree.Node) -> Span:
        """Return the part of `node` that a problem underlines."""
        return first_line_span(self.parsed.text, node.span)

    def top_level(self, name: str) -> Export | None:
        """Look up a top-level name, and record that the item depends on it."""
        if name not in self.out.uses:
            self.out.uses[name] = self._lookup(name)
        return self.out.uses[name]

    def spend(self, steps: int) -> None:
        """Count steps against the item's limit, and raise once it is passed."""
        self.out.steps += steps
        if self.out.steps > self._max_steps:
            raise LimitExceeded("checking steps")

    def conflict(self, a: Type, b: Type) -> bool:
        """Test for a conflict and count a step. It is for loops over pairs, which can be very many."""
        self.spend(1)
        return conflict(a, b)

    def report(self, problem: Problem) -> None:
        """Record a problem. All are kept: which of them are shown is decided later."""
        self.out.problems.append(problem)
        self.errors += problem.severity == "error"

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.errors, len(self.out.problems), len(self.out.flows))

    def roll_back(self, to: Checkpoint) -> None:
        """Forget the problems of some code that is about to be checked again, which replaces its facts."""
        self.errors = to.errors
        del self.out.problems[to.problems :], self.out.flows[to.flows :]

    def forget_problems(self, since: Checkpoint) -> None:
        """Forget the problems of some code, but keep all else that its check has recorded."""
        self.errors = since.errors
        del self.out.problems[since.problems :]

    def record_flow(self, a: Type, b: Type) -> None:
        """Record that two types met in a judgement, so that their labels correspond."""
        if a is not b and type(b) is not Base:
            self.out.flows.append((a, b))

    def site(self, name: tree.Token) -> Site:
        """Return the site of the declaration that the token `name` makes."""
        site = self._sites.get(name)
        if site is None:
            ordinal = self._counts[name.text] = self._counts.get(name.text, -1) + 1
            site = self._sites[name] = Site(self.item, name.text, ordinal, self.owner)
        return site

    def declare(self, name: tree.Token, kind: Kind, node: tree.Node, a: Type, inferred: bool = False) -> Site:
        """Record that the construct `node` declares `name` with type `a`, and return its site."""
        site = self.site(name)
        self.out.declarations[site] = Declaration(site, kind, name, node, a, inferred)
        self.out.references[name] = (site,)
        return site

    def fresh(self, stem: str, binder: Hashable = None) -> str:
        """Return a core name that the item doesn't mention, and that belongs to this `binder` alone.

        Checking some code again gives the same names. Binders may share one, by leaving out `binder`, if none
        of them is used inside another.
        """
        while (stem, binder) not in self._core_names:
            count = self._generated[stem] = self._generated.get(stem, -1) + 1
            name = f"{stem}{count or ''}"
            if name not in self.parsed.mentions and (not count or name not in self._generated):
                self._generated.setdefault(name, 0)
                self._core_names[stem, binder] = name
        return self._core_names[stem, binder]

    def core_name(self, scope: Scope, name: str, binder: tree.Node, *, implicit: bool = False) -> str:
        """Choose the core name for a name that the user can mention: the same, unless that could capture.

        Code that the user wrote means a shadowed variable only through the labels of an opened record. An
        `implicit` binder, which elaboration places, may also stand around code that is outside its scope.
        """
        if (
            (implicit or scope.last_opened)
            and (name, binder) not in self._core_names
            and name != "_"
            and name in self.locals
            and scope.term(name)
        ):
            return self.fresh(name, binder)
        return self._core_names.setdefault((name, binder), name)

    def bind(
        self,
        scope: Scope,
        name: tree.Token,
        kind: Kind,
        node: tree.Node,
        a: Type,
        inferred: bool = False,
    ) -> tuple[Scope, str]:
        """Declare `x`, and return `Γ, x:A` with the name of `x` in the core."""
        core = self.core_name(scope, name.text, name)
        site = self.declare(name, kind, node, a, inferred)
        return self.extend(scope, Binding(name.text, a, terms.Variable(core), (site,))), core

    def extend(self, scope: Scope, binding: Binding) -> Scope:
        """Return `scope` with one more term binding."""
        self.locals.add(binding.name)
        return Scope(scope, binding)

    def body_of(self, e: tree.Field | tree.MethodPattern) -> tree.Expr:
        """Return a member's body, under its result type if it has one: `l x : A = e` means `l x = e : A`."""
        if e.result is None:
            return e.body
        return self._annotated.setdefault(e, tree.Annotation(e.body.start, e.body.end, e.body, e.result))

    def synthesizing(self, fact: Fact) -> Term:
        """Return a core term that synthesizes exactly the type of `fact`."""
        return terms.Anno(fact.core, fact.type) if fact.core in self.with_hidden_top else fact.core
