"""Reads the section `fip` of the editor's settings."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

SECTION = "fip"
MAX_BUDGET = 3600


@dataclass(frozen=True)
class Settings:
    open_self: bool = False
    budget: float = 1.0
    engine: str = "python"
    step_lenses: bool = True
    composition_lenses: bool = True
    definition_hints: bool = True
    parameter_hints: bool = True
    type_argument_hints: bool = True


_FIELDS = {
    "openSelf": "open_self",
    "evaluation.budget": "budget",
    "evaluation.engine": "engine",
    "lenses.steps": "step_lenses",
    "lenses.composition": "composition_lenses",
    "inlayHints.definitionTypes": "definition_hints",
    "inlayHints.parameterTypes": "parameter_hints",
    "inlayHints.typeArguments": "type_argument_hints",
}


def updated(settings: Settings, given: object, complain: Callable[[str], None]) -> Settings:
    """Return `settings` with the good values in `given`, whose names may be nested or dotted."""
    values: dict[str, Any] = {}
    for path, value in _flatten(given, depth=3).items():
        name = path.removeprefix(f"{SECTION}.")
        if (field := _FIELDS.get(name)) and value is not None:
            if wanted := expected_instead(field, value):
                complain(f"Ignored the setting {SECTION}.{name}: {json.dumps(value)[:80]} is not {wanted}.")
            else:
                values[field] = value
    return replace(settings, **values)


def expected_instead(field: str, value: object) -> str | None:
    """Say what a setting should be, or return None if `value` will do."""
    if field == "engine":
        return None if value in ("python", "node") else '"python" or "node"'
    if field != "budget":
        return None if isinstance(value, bool) else "true or false"
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= MAX_BUDGET:
        return None
    return f"a number of seconds above 0 and up to {MAX_BUDGET}"


def _flatten(given: object, depth: int) -> dict[str, object]:
    flat: dict[str, object] = {}
    if isinstance(given, dict) and depth:
        for key, value in given.items():
            flat[key] = value
            flat.update({f"{key}.{path}": inner for path, inner in _flatten(value, depth - 1).items()})
    return flat
