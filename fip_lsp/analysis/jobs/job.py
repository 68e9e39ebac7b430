"""The kinds of job. Each is about one file, and has one `Outcome`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from fip_lsp.analysis.jobs.outcomes import Diagnosed, Outcome
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.text.limits import MAX_VALUE_LENGTH


@dataclass(frozen=True)
class Evaluate:
    """Evaluates the item at `index`, and prints its value in about `limit` characters."""

    needs_facts: ClassVar[bool] = False

    index: int
    limit: int = MAX_VALUE_LENGTH
    opens_folds: bool = True  # If not, a fold prints as `<fold>`, and its fields are not evaluated.
    node: str | None = None  # The Node.js to evaluate it in, if not in the Python engine.


class Query(ABC):
    """A job that is a function of the file, such as a trace. It must survive pickling."""

    needs_facts: bool = True  # Whether it reads what the checker found out about the insides of items.

    @abstractmethod
    def run(self, module: Module) -> Outcome: ...


@dataclass(frozen=True)
class Check(Query):
    """Collects the file's diagnostics. Later jobs in the same worker reuse the checking."""

    needs_facts: bool = False  # Whether those jobs do.

    def run(self, module: Module) -> Outcome:
        return Diagnosed(diagnostics(module))


Job = Evaluate | Query
