"""The state of checking one item: where facts and problems are written down."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, Base, Type
from fip_lsp.checking.facts import Checked, Declaration, Export, Fact, Kind
from fip_lsp.checking.scope import Binding, Opened, Scope
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.limits import MAX_CHECKING_STEPS, MAX_PROBLEMS_PER_ITEM, TooComplex
from fip_lsp.text.spans import Site, Span

ERROR: Term = terms.Prim("undefined", UNKNOWN, ())
"""Stands where there was an error. An item that has one never runs."""


class Demand(NamedTuple):
    """Why a type is expected, and the code that asks for it."""

    kind: Literal[
        "annotation", "result", "argument", "condition", "operand", "self", "fold", "default", "part"
    ]
    origin: tree.Node | None = None


class Member(NamedTuple):
    """A field of a record literal, elaborated. Patterns give fields too."""

    node: tree.Field | tree.MethodPattern
    label: str
    term: Term
    type: Type


class Context:
    def __init__(
        self, parsed: tree.ParsedItem, item: int, lookup: Callable[[str], Export | None], open_self: bool
    ) -> None:
        self.parsed, self.item, self.open_self = parsed, item, open_self
        self.owner = parsed.name
        self.out = Checked(faulty=bool(parsed.problems))
        self.used: set[Site] = set()
        self.locals: set[str] = set()  # Any other name can skip the chain of scopes.
        self.members: dict[tree.Record, list[Member]] = {}
        self.records: list[tree.Record] = []  # Those that we are inside.
        self.named_params: list[tree.NamedParam] = []  # Those whose defaults we are inside.
        self.sorts: list[Type] = []  # Those of the alias that is being defined.
        self.in_alias = False
        self.has_difference = False  # Whether that alias may hold a `Minus`.
        self.new_self = ""  # The core name of the self in every `new`.
        # Terms whose core type still has a `Top` operand that their surface type has dropped.
        self.loose: set[Term] = set()
        self._fuel = MAX_CHECKING_STEPS + 10 * len(parsed.text)  # Typ-inter checks a body many times.
        self._lookup = lookup
        self._sites: dict[tree.Token, Site] = {}
        self._counts: dict[str, int] = {}
        self._generated: dict[str, int] = {}
        self._reported: set[tuple[str, object]] = set()

    def text(self, node: tree.Node) -> str:
        return self.parsed.text[node.start : node.end]

    def top_level(self, name: str) -> Export | None:
        if name not in self.out.uses:
            self.out.uses[name] = self._lookup(name)
        return self.out.uses[name]

    @property
    def full(self) -> bool:
        """Whether further problems go unreported, so that wording them is wasted."""
        return len(self.out.problems) >= MAX_PROBLEMS_PER_ITEM

    def spend(self, steps: int) -> None:
        self._fuel -= steps
        if self._fuel < 0:
            raise TooComplex("checking this item takes too many steps for its size")

    def disjoint(self, a: Type, b: Type) -> bool:
        """`A * B`, for loops over pairs, whose number can grow with the square of the item's size."""
        self.spend(1)
        return is_disjoint(a, b)

    def report(self, problem: Message, *, once: object = None) -> None:
        """Problems with the same code and span, or the same `once`, are one mistake."""
        self.out.faulty |= problem.severity == "error"
        key = (problem.code, once or problem.span)
        if key not in self._reported and not self.full:
            self._reported.add(key)
            self.out.problems.append(problem)

    def error(self, code: str, span: Span, message: str, label: str = "", help: str = "") -> None:
        self.report(Message(code, message, span, label, help=help))

    def flow(self, a: Type, b: Type) -> None:
        if a is not b and type(b) is not Base:
            self.out.flows.append((a, b))

    def site(self, name: tree.Token) -> Site:
        site = self._sites.get(name)
        if site is None:
            ordinal = self._counts[name.text] = self._counts.get(name.text, -1) + 1
            site = self._sites[name] = Site(self.item, name.text, ordinal, self.owner)
        return site

    def declare(self, name: tree.Token, kind: Kind, node: tree.Node, a: Type, inferred: bool = False) -> Site:
        site = self.site(name)
        self.out.declarations[site] = Declaration(site, kind, name, node, a, inferred)
        self.out.references[name] = (site,)
        return site

    def fresh(self, stem: str) -> str:
        """A core name that the item neither has nor was given before."""
        while True:
            count = self._generated[stem] = self._generated.get(stem, -1) + 1
            name = f"{stem}{count or ''}"
            if name not in self.parsed.mentions and (not count or name not in self._generated):
                self._generated.setdefault(name, 0)
                return name

    def core_name(self, scope: Scope, name: str) -> str:
        return self.fresh(name) if name in scope.pinned else name

    def bind(
        self,
        scope: Scope,
        name: tree.Token,
        kind: Kind,
        node: tree.Node,
        a: Type,
        inferred: bool = False,
        core: str = "",
    ) -> tuple[Scope, str]:
        """`Γ, x:A`, and the name of `x` in the core."""
        core = core or self.core_name(scope, name.text)
        site = self.declare(name, kind, node, a, inferred)
        return self.extend(scope, Binding(name.text, a, terms.Variable(core), (site,))), core

    def extend(self, scope: Scope, binding: Binding) -> Scope:
        self.locals.add(binding.name)
        return Scope(scope, binding)

    def open(self, scope: Scope, record: terms.Variable | terms.Global, a: Type) -> Scope:
        inner = Scope(scope, Opened(record, a))
        if isinstance(record, terms.Variable) and record.name in self.parsed.mentions:
            inner.pinned |= {record.name}
        return inner

    def exact(self, fact: Fact) -> Term:
        """A core term that synthesizes just the type of `fact`."""
        return terms.Anno(fact.core, fact.type) if fact.core in self.loose else fact.core
