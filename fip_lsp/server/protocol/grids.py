"""Converts the grid of a composition to the JSON that editors draw it from."""

from collections.abc import Callable

from fip_lsp.ide.composition.grid import Cell, Grid
from fip_lsp.ide.composition.provenance import Origin
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.spans import Location


def grid_json(grid: Grid, convert: Callable[[Location], Json]) -> Json:
    """Return `grid` as plain data, with each place as the protocol's `Location`."""

    def origin(given: Origin) -> Json:
        return {"name": given.name, "location": convert(given.location)}

    def cell(given: Cell) -> Json:
        providers = [
            {
                **origin(each.origin),
                "isDefault": each.is_default,
                "overrides": [*map(origin, each.overrides)],
                "renamedFrom": each.renamed_from,
            }
            for each in given.providers
        ]
        return {"status": given.status, "providers": providers, "removed": [*map(origin, given.removed)]}

    return {
        "title": grid.title,
        "methods": [*grid.methods],
        "rows": [{"name": row.constructor, "cells": [*map(cell, row.cells)]} for row in grid.rows],
        "fields": [{"label": each.label, "type": each.type, "cell": cell(each.cell)} for each in grid.fields],
        "needs": [
            {
                "label": need.label,
                "type": need.type,
                "constructors": [*need.constructors],
                "status": need.status,
                "askedBy": [*map(origin, need.asked_by)],
                "isPromised": need.is_promised,
            }
            for need in grid.needs
        ],
        "unknown": [*map(origin, grid.unknown)],
    }
