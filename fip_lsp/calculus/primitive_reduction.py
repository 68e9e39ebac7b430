"""Step-prim: the term that a built-in operation steps to, once its operands are values."""

from collections.abc import Callable, Sequence

from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.data import operand_brackets, written_arms, written_parts
from fip_lsp.calculus.failures import Failure, OutOfBounds, Stuck, UsesReferences
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.primitives import compute
from fip_lsp.calculus.shapes import top_like, unfold
from fip_lsp.calculus.signatures import REFERENCE_OPERATORS, signature
from fip_lsp.calculus.subterms import children
from fip_lsp.calculus.terms import CHECKABLE, Anno, App, Elements, If, Lit, Prim, Proj, Term, Unfold
from fip_lsp.calculus.types import BOOL, INT, STRING, Array, Base, Or, Record, Type


class PrimitiveReducer:
    """Contracts built-in operations. `type_name` writes the `T` of `fold @T` for `toString`."""

    def __init__(self, caster: Caster, type_name: Callable[[Type], str]) -> None:
        self.caster, self.type_name = caster, type_name

    def contract(self, e: Prim) -> Term:
        a = e.type
        types, result = signature(e.operator, a.bare)
        match e.operator, e.operands:
            case operator, _ if operator in REFERENCE_OPERATORS:
                raise Failure(UsesReferences(operator))
            case "&&" | "||", (left, right):
                decided = self.literal(left, BOOL) == (e.operator == "||")
                return Lit(e.operator == "||", BOOL) if decided else Anno(right, BOOL)
            case ">>", (_, rest):
                return Anno(rest, a)
            case "==" | "!=", (left, right) if type(a.bare) is not Base:
                equal = self._equal(left, right, a)
                return equal if e.operator == "==" else Prim("not", BOOL, (equal,))
            case "toString", (v,) if type(a.bare) is not Base:
                v, arm = self._arm(v, a) if type(a.bare) is Or else (v, a)
                return Prim("toString", arm, (v,)) if type(arm) is Base else self._text(v, arm)
            case "primShow", (v,):
                return self._text(v, a)
            case "primLoop", (first, end, step, v):
                index, v = self._int(first), self.caster.annotate(v, a)
                if index >= self._int(end):
                    return v
                after = App(App(Anno(step, types[2]), Lit(index, INT)), v)
                return Prim("primLoop", a, (Lit(index + 1, INT), end, step, after))
        if e.operands and any(type(b) is Array for b in (*types, result)):
            return self._on_arrays(e, types)
        value = compute(e.operator, a, [self.literal(v, b) for v, b in zip(e.operands, types, strict=True)])
        assert isinstance(result, Base)
        return Lit(value, result)

    def literal(self, v: Term, a: Type) -> object:
        """The `a` in `v`. A literal needs no cast."""
        if type(v) is not Lit or v.type is not a.bare:
            v = self.cast(v, a)
        if type(v) is not Lit:
            raise Stuck(v)
        return v.value

    def cast(self, v: Term, a: Type) -> Term:
        """`v ↪A v'`. Raises `Stuck` if no rule applies."""
        result = self.caster.cast(v, a)
        if result is None:
            raise Stuck(Anno(v, a))
        return result

    def _int(self, v: Term) -> int:
        number = self.literal(v, INT)
        assert isinstance(number, int)
        return number

    # Arrays

    def _elements(self, v: Term, a: Type) -> tuple[Term, ...]:
        if type(v) is not Elements:
            v = children(self.cast(v, a))[0]
        return children(v)

    def _on_arrays(self, e: Prim, types: Sequence[Type]) -> Term:
        a = e.type
        match e.operator, e.operands:
            case "#", (array,):
                return Lit(len(self._elements(array, types[0])), INT)
            case "!!", (array, position):
                elements, index = self._elements(array, types[0]), self._int(position)
                if not 0 <= index < len(elements):
                    raise Failure(OutOfBounds(index, len(elements)))
                return self.caster.annotate(elements[index], a)
            case "++", (left, right):
                return Anno(Elements(self._elements(left, a.bare) + self._elements(right, a.bare)), a)
            case "primTabulate", (count, function):
                function, calls = Anno(function, types[1]), []
                for index in range(self._int(count)):
                    self.caster.spend()
                    calls.append(App(function, Lit(index, INT)))
                return _array(calls, a)
            case "primSlice", (first, end, array):
                bounds = slice(max(self._int(first), 0), max(self._int(end), 0))
                return _array(self._elements(array, types[2])[bounds], a)
            case "primMerge", (less, left, right):
                xs, ys = self._elements(left, types[1]), self._elements(right, types[2])
                return self._merge(Anno(less, types[0]), xs, ys, a)
        raise Stuck(e)

    def _merge(self, less: Anno, xs: tuple[Term, ...], ys: tuple[Term, ...], a: Type) -> Term:
        """Merge two sorted arrays as far as the first element, and leave the rest to be done."""
        if not (xs and ys):
            return _array(xs + ys, a)

        def taking(first: Term, xs: Sequence[Term], ys: Sequence[Term]) -> Term:
            rest = Prim("primMerge", a, (less.term, _array(xs, a), _array(ys, a)))
            return Prim("++", Array(a), (_array([first], a), rest))

        test = App(App(less, self.caster.annotate(ys[0], a)), self.caster.annotate(xs[0], a))
        return Anno(If(test, taking(ys[0], xs, ys[1:]), taking(xs[0], xs[1:], ys)), Array(a))

    # Data

    def _part(self, v: Term, whole: Type, part: Type) -> Term:
        """`v`, which is checked against `whole`, cast to its conjunct `part`."""
        return self.cast(Anno(v, whole) if isinstance(v, CHECKABLE) else v, part)

    def _arm(self, v: Term, union: Type) -> tuple[Term, Type]:
        """The value in a union, with its type."""
        v = self._part(v, union, union)
        return v, next(arm for arm in written_arms(union) if self.caster.cast(v, arm))

    def _contents(self, v: Term, a: Type) -> list[tuple[Term, Type]]:
        """The field of a record, the elements of an array or the unfolding of a fold, with their types."""
        if type(a) is Record:
            return [(Proj(v, a.label), a.field)]
        if type(a) is Array:
            return [(self.caster.annotate(each, a.element), a.element) for each in self._elements(v, a)]
        unfolding = unfold(a)
        return [(Unfold(v), unfolding)] if unfolding else []

    def _equal(self, left: Term, right: Term, a: Type) -> Term:
        """Compare two values one level deep, and leave the comparisons of their contents to be done."""
        tests: list[Term] = []
        for _, part, _ in written_parts(a):
            if top_like(part):
                continue
            v, w = self._part(left, a, part), self._part(right, a, part)
            if type(part) is Base:
                tests.append(Prim("==", part, (v, w)))
            elif type(part) is Or:
                (v, arm), (w, other) = self._arm(v, part), self._arm(w, part)
                tests.append(Prim("==", arm, (v, w)) if arm is other else Lit(False, BOOL))
            elif len(xs := self._contents(v, part)) == len(ys := self._contents(w, part)):
                tests += [Prim("==", b, (x, y)) for (x, b), (y, _) in zip(xs, ys, strict=True)]
            else:
                tests.append(Lit(False, BOOL))
        return _joined("&&", BOOL, tests or [Lit(True, BOOL)])

    def _text(self, whole: Term, a: Type) -> Term:
        """Write a value one level deep, and leave the writing of its contents to be done."""
        pieces: list[str | Term] = []
        for before, part, after in written_parts(a):
            pieces += before, *self._pieces(self._part(whole, a, part), part), after
        joined: list[Term] = []
        for piece in filter(None, pieces):
            if isinstance(piece, str) and joined and type(last := joined[-1]) is Lit:
                last.value = f"{last.value}{piece}"
            else:
                joined.append(Lit(piece, STRING) if isinstance(piece, str) else piece)
        return _joined("++", STRING, joined)

    def _pieces(self, v: Term, a: Type) -> list[str | Term]:
        """The text of a value of one conjunct, with a term for each part that is yet to be written."""
        if type(a) is Base:
            return [show_literal(self.literal(v, a), a)]
        contents = [self._arm(v, a)] if type(a) is Or else self._contents(v, a)
        shown = [Prim("primShow", b, (e,)) for e, b in contents]
        if type(a) is Array:
            return ["[", *[piece for each in shown for piece in ("; ", each)][1:], "]"]
        if unfold(a):
            opening, closing = operand_brackets(contents[0][1])
            return [f"fold @{self.type_name(a)} {opening}", *shown, closing]
        return [*shown] or ["{}"]


def _array(elements: Sequence[Term], element: Type) -> Term:
    return Anno(Elements(tuple(elements)), Array(element))


def _joined(operator: str, a: Type, operands: Sequence[Term]) -> Term:
    """`operands` joined by an associative operator, in a balanced tree so that a long array is not deep."""
    if len(operands) == 1:
        return operands[0]
    half = (len(operands) + 1) // 2
    return Prim(operator, a, (_joined(operator, a, operands[:half]), _joined(operator, a, operands[half:])))
