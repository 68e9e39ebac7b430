"""Random closed terms that the rules for users' programs accept."""

from itertools import count
from typing import NamedTuple

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import arms, distribute, ordinary_parts, top_like, unfold
from fip_lsp.calculus.signatures import signature
from fip_lsp.calculus.substitution import forall, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOOL, INT, STRING, TOP, And, Array, Arrow, Forall, Mu, Or, Record, Var
from tests.calculus.random_types import LABELS, Types

LITERALS = {INT: range(20), BOOL: (True, False), STRING: ("a", "b", "")}
OPERATORS = {
    INT: ("+", "-", "*", "/", "<", "==", "negate", "toString"),
    BOOL: ("&&", "||", "not"),
    STRING: ("++", "=="),
}


class Scope(NamedTuple):
    delta: tuple = ()
    gamma: tuple = ()

    def bind(self, name, a):
        return Scope(self.delta, (*[entry for entry in self.gamma if entry[0] != name], (name, a)))

    def assume(self, x):
        return Scope((*self.delta, x), self.gamma)


class Terms(Types):
    """`synthesize` and the methods that it picks from give a term with its type."""

    def __init__(self, random, added=False, unions=False):
        super().__init__(random, added, unions)
        self.numbers = count()

    def program(self):
        return self.synthesize(Scope(), self.random.randint(3, 6))

    def name(self):
        return "x" if self.chance(0.3) else f"x{next(self.numbers)}"

    def synthesize(self, scope, depth):
        if depth <= 0:
            if scope.gamma and self.chance(0.7):
                name, a = self.random.choice(scope.gamma[-2:])
                return t.Variable(name), a
            a = self.random.choice([*LITERALS, INT, TOP])
            return (t.TopValue() if a is TOP else t.Lit(self.random.choice(LITERALS[a]), a)), a
        forms = [self.merge, self.merge, self.upcast, self.upcast, self.introduce, self.inhabitant]
        forms += [self.eliminate] * 4 + [self.fix]
        forms += [self.let, self.operation, self.index, self.index, self.unfolding, self.branch] * self.added
        return self.random.choice(forms)(scope, depth - 1)

    def merge(self, scope, depth, make=None):
        make = make or (lambda: self.synthesize(scope, self.random.randint(0, depth)))
        left, a = make()
        for _ in range(4):
            right, b = make()
            if is_disjoint(a, b):
                return t.Merge(left, right), And(a, b)
        return left, a

    def widen(self, scope, e, a):
        b = self.supertype(a, scope.delta)
        return (t.Anno(e, b), b) if b.size < 60 and is_subtype(a, b) else (e, a)

    def upcast(self, scope, depth):
        return self.widen(scope, *self.synthesize(scope, depth))

    def inhabitant(self, scope, depth):
        a = self.type(2, scope.delta)
        return t.Anno(self.check(scope, depth, a), a), a

    def introduce(self, scope, depth, form=None):
        """An annotated function, type abstraction or record, now and then at an intersection."""
        form = form or self.random.choice("λΛ" + LABELS)
        name, param, x = self.name(), self.type(2, scope.delta), self.variable(scope.delta)
        inner = {"λ": scope.bind(name, param), "Λ": scope.assume(x)}.get(form, scope)
        body, b = self.synthesize(inner, depth)
        p = {"λ": t.Lam(name, param, body), "Λ": t.TLam(x, body)}.get(form) or t.Rcd(form, body)

        def at(result):
            if form == "λ":
                return Arrow(self.down(param, scope.delta).a, result)
            return forall(x, result) if form == "Λ" else Record(form, result)

        a = And(at(b), at(self.up(b, inner.delta).b)) if self.chance(0.2) else at(b)
        return t.Anno(p, a), a

    def eliminate(self, scope, depth):
        form = self.random.choice("λλΛΛ" + LABELS)

        def make():
            return self.introduce(scope, depth, form)

        e, a = self.merge(scope, depth, make) if self.chance(0.4) else make()
        e, a = self.widen(scope, e, a) if self.chance(0.4) else (e, a)
        if scope.gamma and self.chance(0.3):
            e, a = self.synthesize(scope, 0)
        return self.use(scope, depth, e, a)

    def use(self, scope, depth, e, a):
        match distribute(a):
            case Arrow(param, result):
                e, a = t.App(e, self.check(scope, depth, param)), result
            case Record(label, field):
                e, a = t.Proj(e, label), field
            case Forall() as quantifier:
                tries = [self.type(2, scope.delta) for _ in range(4)]
                b = next(b for b in [*tries, TOP] if is_disjoint(b, quantifier.constraint))
                e, a = t.TApp(e, b), instantiate(quantifier, b)
            case _:
                return e, a
        return self.use(scope, depth - 1, e, a) if self.chance(0.7) else (e, a)

    def fix(self, scope, depth):
        """An object whose second field reads its first."""
        name, (first, a) = f"self{next(self.numbers)}", self.synthesize(scope, depth)
        own = t.Proj(t.Anno(t.Variable(name), Record("l", a)), "l")
        second, b = self.widen(scope, own, a)
        left, right = Record("l", a), Record("m", b)
        body = t.Merge(t.Anno(t.Rcd("l", first), left), t.Anno(t.Rcd("m", second), right))
        whole = t.Fix(name, And(left, right), body)
        return (t.Proj(t.Anno(whole, right), "m"), b) if self.chance(0.6) else (whole, whole.type)

    def check(self, scope, depth, a):
        """A term that checks against `a`. It loops if it has to."""
        for name, b in reversed(scope.gamma):
            if is_subtype(b, a) and self.chance(0.7):
                return t.Variable(name)
        e, b = self.synthesize(scope, min(depth, 1))
        if is_subtype(b, a):
            return e
        if top_like(a):
            return t.TopValue()
        if self.added and depth > 0 and self.chance(0.1):
            return t.If(*[self.check(scope, depth - 1, c) for c in (BOOL, a, a)])
        if isinstance(a, And) or self.chance(0.3):  # A merge, with more in it than is asked for.
            for part in ordinary_parts(a):
                if not is_subtype(b, part):
                    more = t.Anno(self.construct(scope, depth, part), part)
                    e, b = (t.Merge(e, more), And(b, part)) if is_disjoint(b, part) else (more, part)
            if is_subtype(b, a):
                return e
        return self.construct(scope, depth, a)

    def construct(self, scope, depth, a):
        name = self.name()
        match a:
            case Arrow():
                param = self.supertype(a.param, scope.delta) if self.chance(0.3) else a.param
                param = param if is_subtype(a.param, param) else a.param
                return t.Lam(name, param, self.check(scope.bind(name, param), depth - 1, a.result))
            case Record():
                return t.Rcd(a.label, self.check(scope, depth - 1, a.field))
            case Forall():
                x = Var(len(scope.delta), a.constraint)
                return t.TLam(x, self.check(scope.assume(x), depth - 1, instantiate(a, x)))
            case Array():
                size = self.random.randint(1, 2)
                return t.Elements(tuple(self.check(scope, depth - 1, a.element) for _ in range(size)))
            case Or():
                arm = self.random.choice(arms(a))
                return t.Anno(self.check(scope, depth - 1, arm), arm)
            case Mu() if depth > -2:
                return t.Fix(name, a, t.Fold(self.check(scope.bind(name, a), depth - 1, unfold(a))))
            case _ if a in LITERALS:
                return t.Lit(self.random.choice(LITERALS[a]), a)
        return t.Fix(name, a, t.Variable(name))

    # The forms that the core adds

    def let(self, scope, depth):
        name, (value, a) = self.name(), self.upcast(scope, depth)
        body, b = self.synthesize(scope.bind(name, a), depth)
        return t.Let(name, a, value, body), b

    def operation(self, scope, depth):
        a = self.random.choice(list(OPERATORS))
        operator = self.random.choice(OPERATORS[a])
        if self.chance(0.3):
            operator, a = self.random.choice([("#", INT), ("++", Array(self.type(1, scope.delta)))])
        operands, result = signature(operator, a)
        return t.Prim(operator, a, tuple(self.check(scope, depth, b) for b in operands)), result

    def index(self, scope, depth):
        element, a = self.introduce(scope, depth) if self.chance(0.4) else self.synthesize(scope, depth)
        element = element.term if isinstance(element, t.Anno) else element
        array, b = self.widen(scope, t.Anno(t.Elements((element,)), Array(a)), Array(a))
        if not isinstance(b, Array):
            return array, b
        return self.use(scope, depth, t.Prim("!!", b.element, (array, t.Lit(0, INT))), b.element)

    def unfolding(self, scope, depth):
        def make():
            e, a = self.introduce(scope, depth, self.random.choice(LABELS))
            return self.widen(scope, t.Anno(t.Fold(e.term), Mu(a)), Mu(a))

        e, a = self.merge(scope, depth, make)
        e = t.Anno(e, a)
        return self.use(scope, depth, t.Unfold(e), unfold(a)) if unfold(a) else (e, a)

    def branch(self, scope, depth):
        name, (subject, a) = self.name(), self.upcast(scope, depth)
        cases = self.random.sample([*arms(a), self.type(1, scope.delta)], len(arms(a)) + 1)
        body, b = self.synthesize(scope.bind(name, a), 0)
        b = b if isinstance(body, t.Variable) else INT
        branches = tuple((case, self.check(scope.bind(name, case), depth - 1, b)) for case in cases)
        return t.Anno(t.Switch(subject, name, branches), b), b
