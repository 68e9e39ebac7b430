"""Terms that differ only in the names of their bound variables are one term."""

import pytest

from fip_lsp.calculus.term_equivalence import alpha_equivalent
from fip_lsp.calculus.terms import App, Lam, Lit, TLam, Variable
from fip_lsp.calculus.types import BOOL, INT, TOP, Var

x, y = Variable("x"), Variable("y")


def identity(level, constraint=TOP):
    return TLam(Var(level, constraint), Lam("x", Var(level, constraint), x))


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        (Lam("x", INT, x), Lam("y", INT, y), True),
        (Lam("x", INT, x), Lam("x", BOOL, x), False),
        (Lam("x", INT, x), Lam("y", INT, x), False),
        (Lam("x", INT, Lam("y", INT, x)), Lam("y", INT, Lam("x", INT, y)), True),
        (Lam("x", INT, Lam("y", INT, x)), Lam("x", INT, Lam("x", INT, x)), False),
        (Lam("x", INT, Lam("x", INT, x)), Lam("y", INT, Lam("x", INT, y)), False),
        (App(x, y), App(x, x), False),
        (Lit(1, INT), Lit(True, BOOL), False),
        (identity(0, INT), identity(0, BOOL), True),
        (identity(0), identity(3), True),
        (TLam(Var(0), identity(1)), TLam(Var(0), TLam(Var(1), Lam("x", Var(0), x))), False),
    ],
)
def test_alpha_equivalence(left, right, verdict):
    assert alpha_equivalent(left, right) is alpha_equivalent(right, left) is verdict
