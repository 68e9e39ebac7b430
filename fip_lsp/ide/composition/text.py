"""Writes a composition's grid as aligned text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from fip_lsp.ide.composition.grid import Cell, Grid, Need, Provider
from fip_lsp.ide.composition.provenance import Origin
from fip_lsp.text.terminal import columns_of, visible

WIDTH = 100  # The methods that don't fit go in a further table.
_GAP = "  "
_MAX_ALIGNED = 40  # A wider entry only pushes its own row along.

# The first word of each is the mark that a cell shows.
_LEGEND = {
    "default": "* by a default pattern",
    "override": "^ overrides another",
    "clash": "CLASH provided more than once",
    "mismatch": "MISMATCH needed with another type",
    "missing": "MISSING needed, and not provided",
    "needed": "(needed) for another trait to provide",
    "gap": "- not provided",
}


def grid_text(grid: Grid) -> str:
    """Return the grid, its plain fields, what was replaced, and what is still needed."""
    named = [
        (f"{row.constructor}.{m}", cell)
        for row in grid.rows
        for m, cell in zip(grid.methods, row.cells, strict=True)
    ]
    named += [(field.label or field.type, field.cell) for field in grid.fields]
    fields = [
        [
            field.label or field.type,
            _cell_text(field.cell),
            f": {field.type}" if field.label and field.type else "",
        ]
        for field in grid.fields
    ]
    sections = [
        [f"Composition of {grid.title}"],
        *_tables(grid),
        ["Fields", *[f"  {line}" for line in _aligned(fields)]] if fields else [],
        _legend([cell for _, cell in named]),
        _section("Replaced", _replacements(named)),
        _section("Self still needs", [_need_text(need) for need in grid.needs if not need.is_promised]),
        _section("Left to implement", [_need_text(need) for need in grid.needs if need.is_promised]),
        _section("Hidden by an error", [f"the members of {origin.name}" for origin in grid.unknown]),
    ]
    if not any(sections[1:]):
        sections.append(["It has no members."])
    elif not grid.needs:
        sections.append(["Self needs nothing more."] if not grid.unknown else [])
    return "\n\n".join("\n".join(map(visible, lines)) for lines in sections if lines)


def _tables(grid: Grid) -> Iterator[list[str]]:
    """Yield a table for each run of methods that fits the width."""
    names = ["", *[row.constructor for row in grid.rows]]
    run, used = [names], _width(names)
    for index, method in enumerate(grid.methods):
        column = [method, *[_cell_text(row.cells[index]) for row in grid.rows]]
        needed = len(_GAP) + _width(column)
        if len(run) > 1 and used + needed > WIDTH:
            yield _table(run)
            run, used = [names], _width(names)
        run.append(column)
        used += needed
    if grid.methods:
        yield _table(run)


def _table(columns: list[list[str]]) -> list[str]:
    header, *rows = zip(*columns, strict=True)
    rule = ["", *["─" * _width(column) for column in columns[1:]]]
    return _aligned([header, rule, *rows])


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [_width(column) for column in zip(*rows, strict=True)]
    return [
        _GAP.join(
            text + " " * (width - columns_of(text)) for text, width in zip(row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]


def _width(column: Iterable[str]) -> int:
    return min(_MAX_ALIGNED, max(map(columns_of, column)))


def _cell_text(cell: Cell) -> str:
    names = ", ".join(map(_provider_text, cell.providers))
    mark = _LEGEND[cell.status].split()[0] if cell.status in _LEGEND else ""
    return f"{mark} {names}".strip()


def _provider_text(provider: Provider) -> str:
    return provider.origin.name + "*" * provider.is_default + "^" * bool(provider.overrides)


def _legend(cells: Sequence[Cell]) -> list[str]:
    """Explain the marks that occur."""
    marks: set[str] = {cell.status for cell in cells}
    marks |= {"default" for cell in cells for provider in cell.providers if provider.is_default}
    marks |= {"override" for cell in cells for provider in cell.providers if provider.overrides}
    return [meaning for mark, meaning in _LEGEND.items() if mark in marks]


def _replacements(cells: Sequence[tuple[str, Cell]]) -> list[str]:
    """Say what was overridden, renamed or removed, in one line for the members that share a history."""
    members: dict[str, list[str]] = {}
    for name, cell in cells:
        notes = [f"{p.origin.name} overrides {_names(p.overrides)}" for p in cell.providers if p.overrides]
        notes += [f"renamed from {p.renamed_from}" for p in cell.providers if p.renamed_from]
        notes += [f"removed from {_names(cell.removed)}"] if cell.removed else []
        for note in dict.fromkeys(notes):
            members.setdefault(note, []).append(name)
    return [f"{', '.join(names)}: {note}" for note, names in members.items()]


def _need_text(need: Need) -> str:
    what = " : ".join(filter(None, [need.label, need.type]))
    where = f" on {', '.join(need.constructors)}" if need.constructors else ""
    mismatch = ", but provided with another type" if need.status == "mismatch" else ""
    verb = "promised" if need.is_promised else "asked for"
    return f"{what}{where}, {verb} by {_names(need.asked_by)}{mismatch}"


def _names(origins: Iterable[Origin]) -> str:
    return ", ".join(dict.fromkeys(origin.name for origin in origins))


def _section(heading: str, entries: Sequence[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(WIDTH, "  ", "    ", break_long_words=False, break_on_hyphens=False)
    return [heading, *[line for entry in entries for line in wrapper.wrap(entry)]] if entries else []
