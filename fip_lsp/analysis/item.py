"""The unit of reuse."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fip_lsp.checking.facts import Checked
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

if TYPE_CHECKING:
    from fip_lsp.analysis.module import Module


@dataclass(slots=True, eq=False)
class Item:
    """An item keeps its `id` while its body is edited, and nothing in it knows where it stands."""

    id: int
    module: "Module"
    parsed: tree.ParsedItem
    reach: int  # How far from its start the parser read.
    index: int = 0
    result: Checked | None = None  # Ask `module.checked`, as this may be out of date.
    stale: bool = True  # Whether something that it may use has changed since `result` was confirmed.
    sound: bool = False  # Whether it and all that it uses are free of errors. Ask `module.is_sound`.

    @property
    def start(self) -> int:
        return self.module.starts[self.index]

    @property
    def name(self) -> str:
        return self.parsed.name

    @property
    def name_span(self) -> Span:
        """Where the name of a definition or an import stands in the file."""
        node = self.parsed.node
        assert isinstance(node, tree.Definition | tree.TypeDefinition | tree.Import)
        return node.name.span.shift(self.start)

    @property
    def opened(self) -> str:
        """The name after `open`, if this is an import."""
        return self.parsed.node.name.text if isinstance(self.parsed.node, tree.Import) else ""

    @property
    def is_expression(self) -> bool:
        return isinstance(self.parsed.node, tree.Expr)
