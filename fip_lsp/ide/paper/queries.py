"""The jobs that make traces, core terms and derivations. They run in a worker, since they can be huge."""

from collections.abc import Sequence
from dataclasses import dataclass

from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.jobs.outcomes import Listing, Outcome, Rejected
from fip_lsp.analysis.module import Module
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.derivation_tree import tree_data
from fip_lsp.ide.paper.explain import explain, explain_at, tree_at
from fip_lsp.ide.paper.judgement_parts import BadJudgement
from fip_lsp.ide.paper.pure_calculus import is_pure_calculus
from fip_lsp.ide.paper.steps import split_at_redexes, steps_text, trace_data, traces
from fip_lsp.text.limits import DEFAULT_TRACE_STEPS


@dataclass(frozen=True)
class Steps(Query):
    """Traces the reduction of the expressions among the items at `indices`."""

    indices: Sequence[int]
    limit: int = DEFAULT_TRACE_STEPS
    format: str = "text"
    colour: bool = False
    short: bool | None = False  # None is short for anything beyond the pure calculus.
    as_data: bool = False  # There must then be one expression.

    def run(self, module: Module) -> Outcome:
        items = [module.items[index] for index in self.indices]
        short = not all(map(is_pure_calculus, items)) if self.short is None else self.short
        if self.as_data:
            (trace,) = traces(module, items, self.limit, short=short)
            return Listing("", data={"trace": trace_data(trace, split_at_redexes)})
        return Listing(steps_text(module, items, self.limit, self.format, self.colour, short))


@dataclass(frozen=True)
class Core(Query):
    """Lists the core terms of the items at `indices`."""

    indices: Sequence[int]

    def run(self, module: Module) -> Outcome:
        return Listing(core_text(module, [module.items[index] for index in self.indices]))


@dataclass(frozen=True)
class Explain(Query):
    """Derives a judgement that a user typed, with the file's names in scope."""

    judgement: str
    format: str = "text"
    depth: int | None = None

    def run(self, module: Module) -> Outcome:
        try:
            return explain(self.judgement, module, self.format, self.depth)
        except BadJudgement as error:
            return Rejected(str(error))


@dataclass(frozen=True)
class ExplainAt(Query):
    """Derives the judgement of this kind at an offset in the file."""

    offset: int
    kind: str
    as_data: bool = False

    def run(self, module: Module) -> Outcome:
        try:
            if self.as_data:
                tree = tree_at(module, self.offset, self.kind)
                return Listing("", tree.holds, data={"derivation": tree_data(tree)})
            return explain_at(module, self.offset, self.kind)
        except BadJudgement as error:
            return Rejected(str(error))
