"""Makes sure that a contextual type demands nothing.

Some constructs have a type of their own, yet prefer the one that their context suggests: the self of a trait,
an unwritten constraint, a parameter with a default, and `ref`. The suggestion may be meant for another
operand of a merge, or another arm of a union. So taking it is an assumption, which is withdrawn if it leads
to an error that isn't there without it.
"""

from collections.abc import Iterator

from fip_lsp.calculus.types import TOP, Type
from fip_lsp.checking.context import Attempt, Context
from fip_lsp.checking.rechecking import environment
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree


def assume(cx: Context, suggested: Type | None, own: Type | None = TOP) -> Type | None:
    """Return the `suggested` type for a construct that could do with its `own`, or None to make it do so."""
    if suggested is None or (own and suggested.bare is own.bare):
        return suggested
    cx.attempt.has_assumed = True
    return suggested if cx.attempt.may_assume else None


def attempts(
    cx: Context, scope: Scope, e: tree.Node, goal: Type, *, is_exact: bool = False, inherited: bool = False
) -> Iterator[None]:
    """Yield each time that `e` must be elaborated with the suggestions of `goal`. The last time counts.

    It is once, unless there were both errors and assumptions. Then the assumptions go if that avoids every
    error. `is_exact` is as in `Attempt`. `inherited` says that `goal` was itself suggested by the attempt
    around this one, which may then withdraw these assumptions too.
    """
    outer, start = cx.attempt, cx.checkpoint()
    if inherited and not outer.may_assume:
        yield
        return
    is_exact = is_exact or (inherited and outer.is_exact)
    # Attempts inside attempts would multiply, were their outcomes not remembered.
    outcomes = cx.may_assume.get(e)
    known = outcomes.get((goal, is_exact, *environment(cx, scope, e).types)) if outcomes else None
    first = cx.attempt = Attempt(known is not False, is_exact)
    yield
    if first.has_assumed and known is None and cx.errors > start.errors:
        cx.roll_back(start)
        cx.attempt = Attempt(False, is_exact)
        yield
        fails_anyway = cx.errors > start.errors
        cx.may_assume.setdefault(e, {})[goal, is_exact, *environment(cx, scope, e).types] = fails_anyway
        if fails_anyway:  # The problems are better described with the assumptions.
            cx.roll_back(start)
            cx.attempt = first
            yield
    cx.attempt = outer
    outer.has_assumed |= inherited and first.has_assumed
