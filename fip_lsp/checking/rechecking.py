"""Keeps it cheap to check the same code again, as Typ-inter and the inference of type arguments do.

Code that is nested in such code is checked again only if something that it mentions has changed.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fip_lsp.calculus.substitution import rewrite
from fip_lsp.calculus.subterms import annotations, children, rebuild, same_term
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type, Var
from fip_lsp.checking.context import PARTS_PER_STEP, Context, Elaboration
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.parsing import tree, walk

_DOCUMENT_CONSTRUCTORS = ("Str", "Endl", "Comp")


class Environment(NamedTuple):
    """All of a scope that some code can depend on."""

    bindings: list[Binding]
    types: list[Type | None]  # Of each name that the code mentions, as a term and as a type variable.


def environment(cx: Context, scope: Scope, *nodes: tree.Node) -> Environment:
    """Look up in `scope` every name that `nodes` mention."""
    names = [name for node in nodes for name in _mentions(cx, node)]
    bindings = [scope.term(name, only_opened=name not in cx.locals) for name in names]
    types = [binding.type if binding else None for binding in bindings]
    types += [scope.type_variable(name) for name in names]
    return Environment([binding for binding in bindings if binding], types)


def _mentions(cx: Context, e: tree.Node) -> list[str]:
    """List the names of terms and of types that are used in `e`."""
    if e not in cx.mentions:
        names: list[str] = []
        pending = [e]
        while pending:
            node = pending.pop()
            if node in cx.mentions:
                names += cx.mentions[node]
                continue
            if isinstance(node, tree.Variable | tree.Constructor | tree.NamedType):
                names.append(node.name.text)
            elif isinstance(node, tree.Document):
                names += _DOCUMENT_CONSTRUCTORS
            pending += walk.children(node)
        cx.spend(len(names))
        cx.mentions[e] = list(dict.fromkeys(names))
    return cx.mentions[e]


def elaborate_once(
    cx: Context,
    scope: Scope,
    nodes: Sequence[tree.Node],
    goal: Type,
    elaborate: Callable[[Type], Term],
    *,
    only_latest: bool = False,
) -> Term:
    """Call `elaborate`, unless that was done for these nodes and this goal in a scope that agrees.

    With `only_latest`, no earlier call counts, so that the recorded facts are always those of the result.
    """
    bindings, types = environment(cx, scope, *nodes)
    meanings = [binding.term for binding in bindings]
    key, known = (goal, scope.level, *types), cx.elaborations.setdefault(nodes[0], {})
    for earlier in known.get(key, ()):
        if all(map(same_term, earlier.meanings, meanings)):
            cx.used.update(earlier.used)
            for problem in earlier.problems:
                cx.report(problem)
            cx.out.flows += earlier.flows
            return earlier.term
    if only_latest:
        known.clear()
    start = cx.checkpoint()
    term = elaborate(goal)
    used = [site for binding in bindings for site in binding.sites if site in cx.used]
    problems, flows = cx.out.problems[start.problems :], cx.out.flows[start.flows :]
    result = Elaboration(meanings, term, used, [*dict.fromkeys(problems)], [*dict.fromkeys(flows)])
    known.setdefault(key, []).append(result)
    return term


def all_alike(cx: Context, terms: Sequence[Term]) -> bool:
    """Whether the terms differ at most in the constraints of type variables.

    A `Λ` has no constraint of its own: it takes that of the type that it is checked against.
    """
    done = cx.erased

    def erase(e: Term) -> Term:
        if e not in done:
            cx.spend(1 + sum([a.size for a in annotations(e) if a.free]) // PARTS_PER_STEP)
            types = tuple([rewrite(a, _without_constraint) for a in annotations(e)])
            done[e] = rebuild(e, tuple([erase(part) for part in children(e)]), types)
        return done[e]

    return all(same_term(erase(terms[0]), erase(term)) for term in terms[1:])


def _without_constraint(part: Type, _depth: int) -> Type | None:
    return Var(part.level) if isinstance(part, Var) else None if part.free else part
