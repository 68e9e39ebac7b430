"""Finds the cases of a `switch` that no value can reach."""

from collections.abc import Sequence

from fip_lsp.calculus.shapes import above_top, arms, bottom_like, by_head, conjuncts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import ANY_HEAD, Type
from fip_lsp.checking import problems
from fip_lsp.checking.context import Context
from fip_lsp.checking.type_matching import OPAQUE
from fip_lsp.parsing import tree

_MAX_CASES = 200  # Each is compared with every arm of the subject's type.


def report_unreachable_cases(cx: Context, e: tree.Switch, subject: Type, types: Sequence[Type]) -> None:
    """Warn of each case that the subject can't fit, or that the earlier ones leave nothing for."""
    if len(types) > _MAX_CASES or any(a.unknowns or a.free > OPAQUE.level for a in (subject, *types)):
        return
    if bottom_like(subject):  # It is code that is yet to be written, or that never returns.
        return
    left = arms(subject)
    for index, (case, a) in enumerate(zip(e.cases, types, strict=True)):
        rest = tuple([arm for arm in left if not is_subtype(arm, a)])
        if len(rest) < len(left):  # It takes an arm, as nearly every case does.
            cx.reached.add(case)
            left = rest
            continue
        earlier = next((e.cases[i] for i in range(index) if is_subtype(a, types[i])), None)
        if not earlier and any(_may_fit(arm, a) for arm in left):
            cx.reached.add(case)
        else:
            fitting = [arm for arm in arms(subject) if _may_fit(arm, a)]
            takers = (e.cases[i] for i in range(index) if any(is_subtype(arm, types[i]) for arm in fitting))
            span = cx.first_line(case.type)
            cx.report(problems.UnreachableCase(span, e, case, subject, a, earlier or next(takers, None)))


def _may_fit(arm: Type, case: Type) -> bool:
    """Whether a value of type `arm` may fit a case. With a variable or a union, only a run can tell."""
    if is_subtype(arm, case) or ANY_HEAD in by_head(arm):
        return True
    if not (arm.free or arm.unions or case.free):
        return False
    return any(
        all(part.head in (ANY_HEAD, *by_head(arm)) or above_top(part) or part.free for part in conjuncts(one))
        for one in arms(case)
    )


def drop_reached_cases(cx: Context) -> None:
    """Withdraw the warnings about cases that another check of their `switch` reached, as under Typ-inter."""
    cx.out.problems[:] = [
        problem
        for problem in cx.out.problems
        if not (isinstance(problem, problems.UnreachableCase) and problem.case in cx.reached)
    ]
