"""States what the checker of programs found as judgements of the calculus."""

from fip_lsp.analysis.module import Module
from fip_lsp.calculus.disjointness import disjointness, is_disjoint
from fip_lsp.calculus.judgements import Related, Typed
from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.terms import Fix, Lam, Let, Switch, Variable
from fip_lsp.calculus.types import Type, Var
from fip_lsp.checking.conflicts import folded_overlap
from fip_lsp.checking.facts import Checked, Fact
from fip_lsp.checking.problems import FailedJudgement
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.ide.paper.written_terms import without_definitions


def typed_goal(fact: Fact, checked: Checked, module: Module) -> Typed:
    """State a fact as a typing judgement of the calculus."""
    context = context_of(fact.scope)
    # Elaboration binds variables of its own, such as the record that holds a function's named parameters.
    inside = list(subterms(fact.core))
    hidden = {e.name for e in inside if type(e) is Variable}.difference(context.gamma)
    hidden -= {e.name for e in inside if isinstance(e, Lam | Fix | Let | Switch)}
    for e in subterms(checked.core) if hidden and checked.core else ():
        if isinstance(e, Lam | Fix | Let) and e.name in hidden:
            context = context.bind(e.name, e.type)
    term = without_definitions(fact.core, module) if module.is_strict else fact.core
    return Typed(context, term, "⇐" if fact.expected else "⇒", fact.expected)


def related_goal(failure: FailedJudgement) -> Related:
    """State a failure as a judgement of the calculus, under the constraints of its free variables."""
    relation = subtyping if failure.relation == "subtype" else disjointness
    a, b = failure.left, failure.right
    if relation is disjointness and is_disjoint(a, b) and (found := folded_overlap(a, b)):
        a, b = found.left, found.right  # The calculus doesn't look inside a fold for a field.
    delta = sorted(dict.fromkeys(free_variables(a) + free_variables(b)), key=lambda x: x.level)
    return Related(TypingContext(tuple(delta)), relation, a, b)


def context_of(scope: Scope) -> TypingContext:
    """State a scope as `Δ; Γ`."""
    delta: list[Var] = []
    gamma: dict[str, Type] = {}
    for entry in reversed(list(scope.entries())):
        if isinstance(entry, TypeBinding):
            delta.append(entry.variable)
        elif type(entry.term) is Variable:
            gamma[entry.term.name] = entry.type
    return TypingContext(tuple(delta), gamma, {x.level: x for x in delta})
