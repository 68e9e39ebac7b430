"""Collects all the code and data that some roots can reach, and gives each a name in JavaScript."""

import heapq
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fip_lsp.calculus.terms import Place
from fip_lsp.calculus.types import Base, Or, Type
from fip_lsp.compiler.cast_analysis import argument_route
from fip_lsp.compiler.descriptors import Descriptor, Part
from fip_lsp.compiler.ir import (
    Atom,
    Constant,
    Function,
    Global,
    Origin,
    Shared,
    SpeculationSite,
    Table,
    TypeArgument,
)
from fip_lsp.compiler.operators import Character, TraceSink
from fip_lsp.javascript.code import JavaScriptPrinter
from fip_lsp.javascript.flow import Flow, Key
from fip_lsp.javascript.growth import Growth, GrowthBudget
from fip_lsp.javascript.literals import double_literal, int_literal, is_narrow, string_expression
from fip_lsp.text.limits import LimitExceeded

T = TypeVar("T")

MAX_COPIES = 20_000
"""The most casts and copies of generic functions. A larger program may have more."""


class Linker:
    """Names each thing when it is first mentioned, and declares it later, the least grown first."""

    def __init__(self) -> None:
        self.places: dict[Place, int] = {}
        self.is_whole = True  # Whether no code was left out because types keep growing.
        self._names: dict[object, str] = {}
        self._counts: Counter[str] = Counter()
        self._numbers: dict[Type | Origin, int] = {}
        self._functions: list[str] = []
        self._declarations: list[str] = []
        self._assignments: list[str] = []  # They may mention any declaration.
        self._pending: list[tuple[int, int, Callable[[], None], Growth]] = []  # A heap.
        self._growth, self._budget = Growth(), GrowthBudget()  # The growth is that of the work in hand.
        self._copies_left = MAX_COPIES
        self._flow = Flow()
        self._entries: set[tuple[Table, object]] = set()

    def text(self) -> str:
        """Return all that the names given so far need. Raises LimitExceeded if that is too much."""
        while self._pending:
            _, _, work, self._growth = heapq.heappop(self._pending)
            work()
        return "\n".join([*self._functions, *self._declarations, *self._assignments])

    def atom(self, atom: Atom) -> str:
        """Return the text of an atom that is no variable."""
        return self._named(atom) if isinstance(atom, Shared) else self._constant(atom)

    def place(self, place: Place) -> str:
        return str(self.places.setdefault(place, len(self.places)))

    def descriptor(self, descriptor: Descriptor) -> str:
        return self._name(descriptor, "d", self._declare_descriptor)

    def _constant(self, atom: Atom) -> str:
        assert type(atom) is Constant
        match value := atom.value:
            case None | TraceSink():
                return "null"
            case bool():
                return "true" if value else "false"
            case int():
                return int_literal(value)
            case float():
                return double_literal(value)
            case str():
                return self._string(value)
            case Character():
                return str(ord(value.text))
            case Place():
                return self.place(value)
            case TypeArgument():
                self._add_entries(self._flow.add_key(value))
                return self._number(value.type)
        return self.descriptor(value)

    def _named(self, shared: Shared) -> str:
        match shared:
            case Function():
                return self._name(shared, "f", self._declare_function)
            case Global():
                return self._name(shared, "g", self._declare_global)
            case Table():
                return self._name(shared, "t", self._declare_table)
        assert type(shared) is SpeculationSite
        return self._name(shared, "s", lambda _, name: self._declare(name, "new Backoff()"))

    def _string(self, text: str) -> str:
        if is_narrow(text):
            return string_expression(text)
        return self._name(text, "w", lambda _, name: self._declare(name, string_expression(text)))

    def _number(self, key: Type | Origin) -> str:
        return str(self._numbers.setdefault(key, len(self._numbers) + 1))

    def _name(self, thing: T, prefix: str, declare: Callable[[T, str], None]) -> str:
        if thing not in self._names:
            self._counts[prefix] += 1
            self._names[thing] = name = f"{prefix}{self._counts[prefix]}"
            growth = self._growth.entering(thing.source if isinstance(thing, Function) else None)
            work: Callable[[], None] = partial(declare, thing, name)
            heapq.heappush(self._pending, (growth.times, len(self._names), work, growth))
        return self._names[thing]

    def _declare(self, name: str, text: str) -> None:
        self._declarations.append(f"const {name} = {text};")

    def _declare_function(self, function: Function, name: str) -> None:
        # Code that stands once in the source earns room for the casts and copies that it leads to.
        self._copies_left += 2 if function.source and not function.source.type_arguments else -1
        if self._copies_left < 0:
            raise LimitExceeded("compiled size", MAX_COPIES)
        if not self._budget.admits(function.source, self._growth):
            self._functions.append(f'const {name} = () => {{ throw new LimitExceeded("growing types"); }};')
            self.is_whole = False
            return
        adapter_code = None
        if origin := function.origin:
            number = self._number(origin)
            self._add_entries(self._flow.add_key(origin))
            if function.convention == "thunk":
                self._assignments.append(f"{name}.origin = {number}; {name}.partCount = {len(origin.parts)};")
            else:
                route, adapter_code = argument_route(origin), f"{name}_code"
                self._declare(
                    adapter_code,
                    f"{{ origin: {number}, route: {self._number(route) if route else 0}, make: {name} }}",
                )
        self._functions.append(JavaScriptPrinter(function, self.atom).text(name, adapter_code))

    def _declare_global(self, thunk: Global, name: str) -> None:
        self._declare(name, f"new Thunk({self.atom(thunk.function)}, null)")

    def _declare_table(self, table: Table, name: str) -> None:
        self._declare(name, "[]")
        self._add_entries(self._flow.add_table(table))

    def _add_entries(self, arrivals: list[tuple[Table, Key]]) -> None:
        for table, arrival in arrivals:
            key = arrival.type if isinstance(arrival, TypeArgument) else arrival
            if (table, key) not in self._entries:
                self._entries.add((table, key))
                if function := table.entry(key):
                    self._assignments.append(
                        f"{self.atom(table)}[{self._number(key)}] = {self.atom(function)};"
                    )

    def _declare_descriptor(self, descriptor: Descriptor, name: str) -> None:
        a = descriptor.type.bare
        flags = {"hasSlots": descriptor.has_slots, "isBaseOrUnion": isinstance(a, Base | Or)}
        fields = "".join([f"{key}: {str(flag).lower()}, " for key, flag in flags.items()])
        self._declare(name, f"{{ type: {self._number(a)}, {fields}parts: [] }}")
        self._assignments += [f"{name}.parts.push({self._part(part)});" for part in descriptor.parts]

    def _part(self, part: Part) -> str:
        fields: dict[str, str] = {
            key: self._string(text) for key, text in part._asdict().items() if isinstance(text, str)
        }
        fields["access"] = self.atom(
            part.access if isinstance(part.access, Function) else Constant(part.access)
        )
        fields["inner"] = f"[{', '.join(map(self.descriptor, part.inner))}]"
        return f"{{ {', '.join([f'{key}: {text}' for key, text in fields.items()])} }}"
