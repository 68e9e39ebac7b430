"""The job that compiles a file to a JavaScript module."""

from collections.abc import Mapping
from dataclasses import dataclass

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.jobs.outcomes import Listing, Outcome
from fip_lsp.analysis.module import Module
from fip_lsp.calculus.terms import Place
from fip_lsp.text.terminal import visible


@dataclass(frozen=True, slots=True)
class Compiled(Listing):
    """The text of a module."""

    is_whole: bool = True  # If not, a run may reach the limit on growing types.


@dataclass(frozen=True)
class Build(Query):
    """Compiles a file that has no errors. `names` has what the module's errors call each file."""

    names: Mapping[str, str]
    needs_facts: bool = False

    def run(self, module: Module) -> Outcome:
        from fip_lsp.javascript.module import build_module  # Only the worker needs it.

        def locate(place: Place) -> str:
            item = module.workspace.items[place.item]
            line, column = item.module.lines.position(item.start + place.span.start)
            return f"{visible(self.names[item.module.file])}:{line + 1}:{column + 1}"

        definitions = Definitions(module.workspace)
        roots = [(item, root) for item in module.items if (root := definitions.root(item))]
        expressions = [root for item, root in roots if item.is_expression]
        named = {item.name: root for item, root in roots if not item.is_expression}
        built = build_module(expressions, named, locate)
        return Compiled(built.text, is_whole=built.is_whole)
