"""Types: `X | Int | Top | Bot | A & B | A → B | ∀X*A. B | {l : A}`, and what CP adds to them.

Types are interned, so `is` compares them. They remember how the user wrote them: aliases, the names of
variables, where a field was declared, and which arrows are traits. `bare` is the same type without all that,
and is what the relations work on.

Variables are locally nameless. A bound one is an index. A free one is a level together with its
constraint, so the context Δ travels inside the types, and a judgement depends on its two types alone.
"""

from collections.abc import Sequence
from itertools import count
from typing import Self

from fip_lsp.calculus.memo import WeakTable
from fip_lsp.text.limits import MAX_TYPE_SIZE, LimitExceeded
from fip_lsp.text.spans import Site

# A key has the `serial` of each child. With the child itself, a dead entry would keep all below it alive.
_interned, _serials = WeakTable(), count()
_find, _nothing = _interned.get, WeakTable.nothing  # Bound once, as every constructor calls them.

ANY_HEAD = "*"
"""The head of a type that can be related to types of any form."""


class Type:
    """The base of all types, with attributes that are computed when one is created."""

    __slots__ = (
        "__weakref__",
        "_by_head",
        "_conjuncts",
        "_split",
        "_top_like",
        "bare",
        "free",
        "loose",
        "recursive",
        "serial",
        "size",
        "unions",
        "unknowns",
    )
    __match_args__: tuple[str, ...] = ()

    serial: int  # No other type ever has the same.
    bare: "Type"
    free: int  # One more than the highest level of a free variable.
    loose: int  # One more than the highest index that points outside this type.
    size: int  # As a tree, with aliases expanded.
    unions: bool  # Whether a union occurs anywhere inside.
    unknowns: bool  # The same for the error type.
    recursive: bool  # The same for a recursive type.

    # Each belongs to the function of its name in `shapes`, and is None until that is first called.
    _split: "tuple[Type, Type] | tuple[()] | None"
    _top_like: bool | None
    _conjuncts: "tuple[Type, ...] | None"
    _by_head: "dict[str, list[Type]] | None"

    @property
    def head(self) -> str:
        """The outermost form, or a record's label. Types with different heads are unrelated."""
        return ANY_HEAD

    @classmethod
    def _create(cls, key: tuple[object, ...], *fields: object) -> Self:
        """Make the type that has these `fields`, and intern it under `key`."""
        self = object.__new__(cls)
        for index, name in enumerate(cls.__match_args__):
            setattr(self, name, fields[index])
        self.serial = next(_serials)
        self._split = self._top_like = self._conjuncts = self._by_head = None
        self._compute_attributes()
        _interned.add(key, self)
        return self

    def _compute_attributes(self) -> None:
        """Set `bare`, `size` and the other attributes of the type from those of its children."""
        self.bare, self.size = self, 1
        self.free = self.loose = 0
        self.unions = self.unknowns = self.recursive = False

    def _attributes_from_child(self, a: "Type") -> None:
        self.free, self.loose, self.size = a.free, a.loose, a.size + 1
        self.unions, self.unknowns, self.recursive = a.unions, a.unknowns, a.recursive

    def _attributes_from_children(self, a: "Type", b: "Type") -> None:
        self.free = a.free if a.free > b.free else b.free
        self.loose = a.loose if a.loose > b.loose else b.loose
        self.unions, self.unknowns = a.unions or b.unions, a.unknowns or b.unknowns
        self.recursive = a.recursive or b.recursive
        self.size = a.size + b.size + 1
        if self.size > MAX_TYPE_SIZE:
            raise LimitExceeded("type size", MAX_TYPE_SIZE)

    def __repr__(self) -> str:
        fields = ", ".join([repr(getattr(self, name)) for name in self.__match_args__])
        return f"{type(self).__name__}({fields})"


class Base(Type):
    """`Int`, `Bool`, or another type of literals."""

    __slots__ = __match_args__ = ("name",)
    name: str

    def __new__(cls, name: str) -> Self:
        return _find(key := (cls, name), _nothing)() or cls._create(key, name)

    @property
    def head(self) -> str:
        return ":" + self.name


class Extreme(Type):
    """`Top`, `Bot`, or the type of an error, which is above, below and disjoint from everything."""

    __slots__ = __match_args__ = ("name",)
    name: str

    def __new__(cls, name: str) -> Self:
        return _find(key := (cls, name), _nothing)() or cls._create(key, name)

    def _compute_attributes(self) -> None:
        super()._compute_attributes()
        self.unknowns = self.name == "?"


INT, DOUBLE, STRING, BOOL, CHAR, UNIT = map(Base, ("Int", "Double", "String", "Bool", "Char", "()"))
TOP, BOT, UNKNOWN = map(Extreme, ("Top", "Bot", "?"))


class Var(Type):
    """A free variable `X`, with `X * constraint` from Δ. Its level is its position in Δ."""

    __slots__ = __match_args__ = ("level", "constraint", "name", "site")
    level: int
    constraint: Type
    name: str
    site: Site | None

    def __new__(cls, level: int, constraint: Type = TOP, name: str = "", site: Site | None = None) -> Self:
        key = cls, level, constraint.serial, name, site
        return _find(key, _nothing)() or cls._create(key, level, constraint, name, site)

    def _compute_attributes(self) -> None:
        super()._compute_attributes()
        self.free = max(self.level + 1, self.constraint.free)
        if self.name or self.site or self.constraint.bare is not self.constraint:
            self.bare = Var(self.level, self.constraint.bare)


class Bound(Type):
    """The variable of the `index`th enclosing binder."""

    __slots__ = __match_args__ = ("index",)
    index: int

    def __new__(cls, index: int) -> Self:
        return _find(key := (cls, index), _nothing)() or cls._create(key, index)

    def _compute_attributes(self) -> None:
        super()._compute_attributes()
        self.loose = self.index + 1


class _Pair(Type):
    __slots__ = __match_args__ = ("left", "right")
    left: Type
    right: Type

    def __new__(cls, left: Type, right: Type) -> Self:
        return _find(key := (cls, left.serial, right.serial), _nothing)() or cls._create(key, left, right)

    def _compute_attributes(self) -> None:
        left, right = self.left, self.right
        self._attributes_from_children(left, right)
        self.bare = self if left.bare is left and right.bare is right else type(self)(left.bare, right.bare)


class And(_Pair):
    """`A & B`."""

    __slots__ = ()


class Or(_Pair):
    """`A | B`."""

    __slots__ = ()

    def _compute_attributes(self) -> None:
        super()._compute_attributes()
        self.unions = True


class Minus(_Pair):
    """`A \\ B` inside an alias, waiting for the alias's arguments. The relations never meet one."""

    __slots__ = ()


class Arrow(Type):
    """`A → B`, or `Trait<A => B>`."""

    __slots__ = __match_args__ = ("param", "result", "trait")
    param: Type
    result: Type
    trait: bool
    head = "->"

    def __new__(cls, param: Type, result: Type, trait: bool = False) -> Self:
        key = cls, param.serial, result.serial, trait
        return _find(key, _nothing)() or cls._create(key, param, result, trait)

    def _compute_attributes(self) -> None:
        param, result = self.param, self.result
        self._attributes_from_children(param, result)
        plain = param.bare is param and result.bare is result and not self.trait
        self.bare = self if plain else Arrow(param.bare, result.bare)


class Forall(Type):
    """`∀X*A. B`. The variable is `Bound(0)` in the body."""

    __slots__ = __match_args__ = ("constraint", "body", "name")
    constraint: Type
    body: Type
    name: str
    head = "∀"

    def __new__(cls, constraint: Type, body: Type, name: str = "") -> Self:
        key = cls, constraint.serial, body.serial, name
        return _find(key, _nothing)() or cls._create(key, constraint, body, name)

    def _compute_attributes(self) -> None:
        constraint, body = self.constraint, self.body
        self._attributes_from_children(constraint, body)
        self.loose = max(constraint.loose, body.loose - 1)
        plain = constraint.bare is constraint and body.bare is body and not self.name
        self.bare = self if plain else Forall(constraint.bare, body.bare)


class Record(Type):
    """`{l : A}`."""

    __slots__ = __match_args__ = ("label", "field", "site")
    label: str
    field: Type
    site: Site | None

    def __new__(cls, label: str, field: Type, site: Site | None = None) -> Self:
        key = cls, label, field.serial, site
        return _find(key, _nothing)() or cls._create(key, label, field, site)

    @property
    def head(self) -> str:
        return self.label

    def _compute_attributes(self) -> None:
        field = self.field
        self._attributes_from_child(field)
        self.bare = self if field.bare is field and not self.site else Record(self.label, field.bare)


class _Container(Type):
    __slots__ = __match_args__ = ("element",)
    element: Type

    def __new__(cls, element: Type) -> Self:
        return _find(key := (cls, element.serial), _nothing)() or cls._create(key, element)

    def _compute_attributes(self) -> None:
        self._attributes_from_child(self.element)
        self.bare = self if self.element.bare is self.element else type(self)(self.element.bare)


class Array(_Container):
    __slots__ = ()
    head = "[]"


class Ref(_Container):
    __slots__ = ()
    head = "!"


class Mu(Type):
    """The recursive type `fix X. A`. The variable is `Bound(0)` in the body."""

    __slots__ = __match_args__ = ("body", "name")
    body: Type
    name: str
    head = "<fix>"

    def __new__(cls, body: Type, name: str = "") -> Self:
        return _find(key := (cls, body.serial, name), _nothing)() or cls._create(key, body, name)

    def _compute_attributes(self) -> None:
        self._attributes_from_child(self.body)
        self.loose, self.recursive = max(0, self.body.loose - 1), True
        self.bare = self if self.body.bare is self.body and not self.name else Mu(self.body.bare)


class Alias(Type):
    """`Name<sorts> arguments`, as written. Each sort takes two `arguments`, its input and output."""

    __slots__ = __match_args__ = ("name", "sorts", "arguments", "expansion", "site")
    name: str
    sorts: int
    arguments: tuple[Type, ...]
    expansion: Type
    site: Site | None

    def __new__(
        cls, name: str, sorts: int, arguments: tuple[Type, ...], expansion: Type, site: Site | None = None
    ) -> Self:
        key = cls, name, sorts, expansion.serial, site, *[argument.serial for argument in arguments]
        return _find(key, _nothing)() or cls._create(key, name, sorts, arguments, expansion, site)

    def _compute_attributes(self) -> None:
        self._attributes_from_child(self.expansion)
        self.bare, self.size = self.expansion.bare, self.expansion.size
        for argument in self.arguments:
            self.free, self.loose = max(self.free, argument.free), max(self.loose, argument.loose)


def summarized(a: Type, summary: Type) -> Type:
    """`a`, with a supertype that tells a reader more in fewer words. It is an alias without a name."""
    return Alias("", 0, (summary,), a)


def summary_of(a: Type) -> Type | None:
    """The supertype that `a` was `summarized` as, if it was."""
    return a.arguments[0] if type(a) is Alias and not a.name else None


def variable_name(variable: Var) -> str:
    """The name of `variable`. One that the user left unnamed is named after its level."""
    return variable.name if variable.name not in ("", "_") else f"X{variable.level or ''}"


def unalias(a: Type) -> Type:
    """`a` without the aliases around its outermost form."""
    while type(a) is Alias:
        a = a.expansion
    return a


def intersect(parts: Sequence[Type]) -> Type:
    """The intersection of `parts` in order, balanced so that a wide record is not a deep type."""
    if len(parts) <= 1:
        return parts[0] if parts else TOP
    middle = (len(parts) + 1) // 2
    return And(intersect(parts[:middle]), intersect(parts[middle:]))
