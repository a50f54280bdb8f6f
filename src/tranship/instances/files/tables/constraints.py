"""What a file's tables say of capacities, minimums and senses."""

import math
from typing import Any

import numpy as np

from tranship.instances.files.cells.parsing import Number, is_dash
from tranship.instances.files.sheets.senses import sense_of
from tranship.instances.files.tables.body import Table
from tranship.model.constraints import OF_ROUTES
from tranship.model.errors import InputError


def limit_in(text: str, number: Number | None, key: str) -> float:
    """The capacity or minimum in a cell. An empty cell or a dash is none. The caller adds the place."""
    if number is None or is_dash(text):
        return OF_ROUTES[key]
    if len(number) > 1:
        raise InputError(f"{text!r} is uncertain, but a {key} is crisp: give one figure, such as its rank")
    if number[0] < 0 or (key == "minimum" and number[0] == math.inf):
        raise InputError(f"{text!r} is no {key}: that is 0 or more. Leave the cell empty for none")
    return number[0]


def limits_of(table: Table, key: str, order: list[list[int]], places: list[int] | None, nodes: int) -> Any:
    """A table's limits in the problem's order. `places` are the columns' nodes, in a transshipment."""
    limits = np.full((nodes, nodes) if places else tuple(map(len, order)), OF_ROUTES[key])
    for a, i in enumerate(order[0]):
        for b, j in enumerate(order[1]):
            row, column = spot = table.spot(i, j)
            try:
                limits[a, places[b] if places else b] = limit_in(row.at(column), table.cost[i][j], key)
            except InputError as error:
                raise table.refuse(spot, str(error)) from None
    return limits


def senses_of(
    tables: list[tuple[Table, list[list[int]]]], places: list[int] | None, nodes: int
) -> dict[str, Any]:
    """The senses in the margins of some tables, each with its order of lines; nothing if there are none."""
    found: dict[str, list[str | None]] = {}
    for table, order in tables:
        for margin, lines in zip(("supply", "demand"), order, strict=True):
            for at, k in enumerate(lines if margin in table.amounts else ()):
                row, column = spot = table.amount_spot(margin, k)
                if sense := sense_of(row.at(column)):
                    senses = found.setdefault(f"{margin}_sense", [None] * (nodes or len(lines)))
                    at = places[at] if places and margin == "demand" else at
                    if senses[at] not in (None, sense):
                        raise table.refuse(
                            spot, f"this {margin} is {sense}, but {senses[at]} in another table"
                        )
                    senses[at] = sense
    return found
