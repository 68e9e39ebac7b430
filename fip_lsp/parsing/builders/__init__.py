"""The functions that the grammar's aliases name. Each takes the values of its alternative's symbols."""

from collections.abc import Callable
from typing import Any

from fip_lsp.parsing.builders import declarations, expressions, lists, operators, types

BUILDERS: dict[str, Callable[..., Any]] = {
    name: function
    for module in (declarations, expressions, lists, operators, types)
    for name, function in vars(module).items()
    if getattr(function, "__module__", None) == module.__name__
}
