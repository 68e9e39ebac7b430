"""Check and evaluate programs in the Fi+ calculus and the CP language.

The names in `__all__` are the public API. Every submodule is internal, and may change in any release.
"""

from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = ["Diagnostic", "Evaluation", "Position", "check", "evaluate"]

if TYPE_CHECKING:
    from fip_lsp._api import Diagnostic, Evaluation, Position, check, evaluate
else:

    def __getattr__(name):
        """Load the checker at first use, so that importing a submodule doesn't."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from fip_lsp import _api

        return getattr(_api, name)

    def __dir__():
        return sorted({*globals(), *__all__})
