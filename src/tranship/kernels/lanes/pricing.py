"""Pricing in lanes: fast on the rounded costs, or in floats, to the last bit as `improve/modi.py` does."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.lanes.group import (
    NEVER,
    PLACE,
    Group,
    Lanes,
    float_vectors,
    in_cell,
    lane_offsets,
)
from tranship.kernels.lanes.sides import Sides
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import (
    Vector,
    bit_count,
    bits,
    each_at,
    gather,
    inverse_power,
    maximum,
    minimum,
    narrowed,
    put_each,
    scalars,
    splat,
    where,
)

# beside a cell: its column hangs from its row; its slot is empty
_BY_COLUMN = 1 << 11
_EMPTY = 1 << 12


class LowestReduced(NamedTuple):
    """The two lowest reduced costs, and the topmost, then leftmost cell that has the lowest."""

    reduced: Vector
    runner_up: Vector
    cell: Vector


class CostRounding(NamedTuple):
    """How each lane's costs were rounded."""

    scale: Vector  # a power of two
    exact: Vector  # whether nothing was lost


class Duals(NamedTuple):
    potential: Pointer  # by line: u for a row, and −v for a column. Row 0's is 0. One more takes empty slots
    spare: Pointer  # by line


@routine
def new_duals(arena: Pointer, lanes: Lanes) -> Duals:
    lines = lanes.m + lanes.n + 2
    return Duals(float_vectors(arena, lines + 1), float_vectors(arena, lines))


@inline
def lowest_reduced_cost(lanes: Lanes, group: Group, shift: Pointer) -> LowestReduced:
    """On the rounded costs. Where `runner_up` is not read, it costs nothing."""
    table = lanes.rounded
    columns = at(shift, lanes.m + 1)
    stride = lanes.n + 1
    found = LowestReduced(narrowed(NEVER), narrowed(NEVER), narrowed(0))
    for i in range(0, group.rows, 2):  # two rows at once share their loads
        upper = at(table, i * stride)
        lower = at(table, min(i + 1, group.rows - 1) * stride)
        above = upper[0] + columns[0], narrowed(NEVER)
        below = lower[0] + columns[0], narrowed(NEVER)
        for j in range(1, group.columns):
            above = _two_lowest(above, upper[j] + columns[j])
            below = _two_lowest(below, lower[j] + columns[j])
        found = _with_row(found, i, above, shift[i] & ~PLACE)
        if i + 1 < group.rows:
            found = _with_row(found, i + 1, below, shift[i + 1] & ~PLACE)
    return found


@inline
def _two_lowest(two: tuple[Vector, Vector], entry: Vector) -> tuple[Vector, Vector]:
    return minimum(entry, two[0]), minimum(two[1], maximum(entry, two[0]))


@inline
def _with_row(found: LowestReduced, i: int, two: tuple[Vector, Vector], shift: Vector) -> LowestReduced:
    low, second = two[0] + shift, two[1] + shift
    return LowestReduced(
        minimum(low & ~PLACE, found.reduced),
        minimum(minimum(second, found.runner_up), maximum(low, found.reduced)),
        where(low < found.reduced, i << 5 | low & PLACE, found.cell),
    )


@routine
def set_potentials(
    lanes: Lanes, group: Group, sides: Sides, duals: Duals, rounding: CostRounding
) -> tuple[Vector, Vector]:
    """Solve u + v = cost on the basis.

    Returns the tolerance within which a reduced cost is then 0, and the lanes with a forbidden basic cell.
    """
    base = lanes.m + 1
    potential = duals.potential
    lines = group.live_rows + group.live_columns
    forbidden = splat(False)
    for k in range(group.slots if bits(group.forbids) else 0):
        forbidden |= (in_cell(lanes, lanes.cost, lanes.cell[k]) == np.inf) & (lines > k + 1)
    forbidden &= group.forbids
    if bits(forbidden | ~rounding.exact):
        _add_up_from_root(lanes, group, sides, potential)
    else:
        unit = inverse_power(32 * rounding.scale)
        for i in range(base):
            potential[i] = (0 - sides.shift[i]) * unit
        for line in range(base, base + lanes.n + 1):
            potential[line] = (sides.shift[line] & ~PLACE) * unit
    largest = splat(0.0)
    potential[lanes.m] = where(group.live_rows > lanes.m, potential[lanes.m], -np.inf)  # keeps it out
    potential[base + lanes.n] = where(group.live_columns > lanes.n, potential[base + lanes.n], np.inf)
    for line in range(base + group.columns):
        largest = maximum(largest, where(abs(potential[line]) < np.inf, abs(potential[line]), 0.0))
    return (lines + 8) * 2.0**-51 * largest, forbidden


@inline
def _add_up_from_root(lanes: Lanes, group: Group, sides: Sides, potential: Pointer) -> None:
    """Each potential from that of the line above it, so that it is rounded as in the general kernel."""
    base = lanes.m + 1
    slots = group.slots
    order = _root_first(lanes, group, sides)
    prohibitive = where(group.largest > 0, 4.0 * (group.live_rows + group.live_columns) * group.largest, 1.0)
    potential[0] = splat(0.0)
    for k in range(slots):
        cell = order[k] & _BY_COLUMN - 1
        by_column = order[k] & _BY_COLUMN != 0
        row = cell >> 5
        column = base + (cell & PLACE)
        price = minimum(in_cell(lanes, lanes.cost, cell), prohibitive)
        own = each_at(potential, where(by_column, row, column)) + where(by_column, 0.0 - price, price)
        put_each(potential, where(order[k] >= _EMPTY, base + lanes.n + 1, where(by_column, column, row)), own)


@inline
def _root_first(lanes: Lanes, group: Group, sides: Sides) -> Pointer:
    """The cells by the number of lines that hang from them, so that each comes after those above it."""
    slots = group.slots
    size = sides.spare
    order = at(sides.spare, slots)
    for k in range(slots):
        held = bit_count(sides.rows[k]) + bit_count(sides.columns[k])
        size[k] = where(sides.rows[k] & 1 != 0, 64 - held, held) << 6 | k
    for k in range(slots):
        place = narrowed(0)
        own = size[k]
        rows = sides.rows[k]
        for other in range(slots):
            place += size[other] > own
        empty = rows | sides.columns[k] == 0
        put_each(order, place, where(empty, _EMPTY, lanes.cell[k] | (rows & 1) * _BY_COLUMN))
    return order


@routine
def entering(lanes: Lanes, group: Group, duals: Duals, tolerance: Vector, bland: Vector) -> Vector:
    """The most negative cell, or by Bland's rule the first negative one; −1 if there is none."""
    columns = at(duals.potential, lanes.m + 1)
    stride = lanes.n + 1
    row_best = duals.spare
    least = splat(np.inf)
    for i in range(group.rows):
        row = at(lanes.cost, i * stride)
        low = splat(np.inf)
        for j in range(group.columns):
            low = minimum(low, row[j] + columns[j])
        row_best[i] = low - duals.potential[i]
        least = minimum(least, row_best[i])
    negative = 0.0 - tolerance
    if not bits(least < negative):
        return narrowed(-1)
    limit = where(bland, np.inf, least + tolerance)
    first_row = first_column = narrowed(0)
    for i in range(group.rows - 1, -1, -1):
        first_row = where((row_best[i] < negative) & (row_best[i] <= limit), i, first_row)
    u = each_at(duals.potential, first_row)
    in_row = lane_offsets(first_row * stride)
    for j in range(group.columns - 1, -1, -1):
        reduced = gather(scalars(at(lanes.cost, j)), in_row) + columns[j] - u
        first_column = where((reduced < negative) & (reduced <= limit), j, first_column)
    return where(least < negative, first_row << 5 | first_column, -1)
