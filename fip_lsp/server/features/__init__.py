"""A file per feature. Importing one declares its handlers."""

from importlib import import_module

_MODULES: list[str] = [
    # One a line, in alphabetical order.
    "actions",
    "completion",
    "hover",
    "inlay_hints",
    "lenses",
    "navigation",
    "ranges",
    "references",
    "rename",
    "semantic_tokens",
    "signature_help",
    "symbols",
]

for _name in _MODULES:
    import_module(f"{__name__}.{_name}")
