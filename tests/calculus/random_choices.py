"""Random programs in which casts have a choice: few base types, many unions, and chains of casts."""

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.shapes import arms, conjuncts, distribute, unfold
from fip_lsp.calculus.substitution import forall, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOOL, INT, TOP, And, Array, Arrow, Forall, Mu, Or, Record, Var
from tests.calculus.random_terms import Scope, Terms

BOTH = And(INT, BOOL)


class Choices(Terms):
    def __init__(self, random):
        super().__init__(random, added=True, unions=True)

    def program(self):
        e, a = self.value(Scope(), self.random.randint(1, 3))
        for _ in range(self.random.randint(1, 4)):
            e, a = self.widen(Scope(), e, a)
            if self.chance(0.3):
                e, a = self.use(Scope(), 0, e, a)
        return e, a

    def type(self, depth, delta=()):
        flat = [
            INT,
            BOOL,
            BOTH,
            Or(INT, BOOL),
            Or(BOOL, INT),
            Or(INT, TOP),
            Or(TOP, TOP),
            Record("l", INT),
            *delta,
        ]
        return self.random.choice(flat) if self.chance(0.85) else super().type(min(depth, 1), delta)

    def value(self, scope, depth):
        """A term with its type. Each number in it is different, so that a wrong choice shows."""
        if depth <= 0:
            number, truth = t.Lit(next(self.numbers), INT), t.Lit(self.chance(0.5), BOOL)
            variables = [(t.Variable(name), a) for name, a in scope.gamma]
            return self.random.choice(
                [(number, INT), (truth, BOOL), (t.Merge(number, truth), BOTH), *variables]
            )
        form = self.random.choice("λλλsssll,,[μΛ")
        if form == ",":
            return self.merge(scope, depth, lambda: self.value(scope, self.random.randint(0, depth - 1)))
        if form == "s":
            return self.at_several(scope, *self.by_cases(scope, depth))
        name, param, x = self.name(), self.type(1, scope.delta), Var(len(scope.delta))
        inner = {"λ": scope.bind(name, param), "Λ": scope.assume(x)}.get(form, scope)
        e, a = self.value(inner, depth - 1)
        e, a = self.widen(inner, e, a) if self.chance(0.4) else (e, a)
        forms = {
            "λ": (t.Lam(name, param, e), Arrow(param, a)),
            "l": (t.Rcd("l", e), Record("l", a)),
            "[": (t.Elements((e,)), Array(a)),
            "μ": (t.Fold(e), Mu(a)),
            "Λ": (t.TLam(x, e), forall(x, a)),
        }
        return self.at_several(scope, *forms[form])

    def by_cases(self, scope, depth):
        """A function whose result depends on the arm of its argument."""
        name, shared = self.name(), f"first{next(self.numbers)}"
        cases = self.random.sample([INT, BOOL, TOP, BOTH], 3)
        param, (first, a) = Or(Or(*cases[:2]), cases[2]), self.value(scope, depth - 1)
        others = [t.Anno(self.check(scope.bind(name, case), 1, a), a) for case in cases[1:]]
        bodies = [t.Variable(shared), *others]
        body = t.Switch(t.Variable(name), name, tuple(zip(cases, bodies, strict=True)))
        return t.Let(shared, a, first, t.Lam(name, param, body)), Arrow(param, a)

    def at_several(self, scope, p, a):
        """`p` at its type `a`, or by Typ-inter at supertypes of the same form."""
        tries = [self.inside(a, scope.delta) for _ in range(2)]
        b = And(*tries) if self.chance(0.4) and all(is_subtype(a, b) for b in tries) else a
        return t.Anno(p, b), b

    def supertype(self, a, delta=()):
        parts = list(conjuncts(a))
        if self.chance(0.25):
            return And(self.supertype(a, delta), self.supertype(a, delta))
        if self.chance(0.2):
            return Or(*self.random.sample([self.supertype(a, delta), self.type(1, delta)], 2))
        if len(parts) == 1:
            return self.inside(a, delta)
        if self.chance(0.5) and (joined := distribute(a) or (unfold(a) and Mu(unfold(a)))):
            return self.inside(joined, delta)
        return self.inside(self.random.choice(parts), delta) if self.chance(0.6) else And(a.right, a.left)

    def inside(self, a, delta):
        """A supertype of the same form."""
        match a:
            case Arrow(param, result):
                narrower = [param, *arms(param), And(param, self.type(1, delta)), And(BOTH, param)]
                return Arrow(self.random.choice(narrower), self.supertype(result, delta))
            case Record(label, field):
                return Record(label, self.supertype(field, delta))
            case Array(element):
                return Array(self.supertype(element, delta))
            case Mu(body) if not body.loose:
                return Mu(self.supertype(body, delta))
            case Forall():
                x = Var(len(delta), a.constraint)
                return forall(x, self.supertype(instantiate(a, x), (*delta, x)))
            case Or():
                return Or(a.right, self.supertype(a.left, delta))
        return a

    def check(self, scope, depth, a):
        both = t.Merge(t.Lit(next(self.numbers), INT), t.Lit(self.chance(0.5), BOOL))
        return both if is_subtype(BOTH, a) and self.chance(0.7) else super().check(scope, depth, a)
