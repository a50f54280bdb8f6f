"""Rounding for a start: onto a grid on which the costs already lie, so that ties stay ties."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.lanes.group import Group, Lanes, binary_scale, float_vectors, round_costs
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    inverse_power,
    maximum,
    minimum,
    scalars,
    where,
)

_SLACK = 2.0**-51  # the share of a cost that it may be off the grid: four roundings


class CostGrid(NamedTuple):
    """A scale for `round_to_grid`, and the lanes in which it makes the first row's costs whole."""

    scale: Vector
    fits: Vector


@routine
def find_grid(lanes: Lanes, group: Group, arena: Pointer, top: int, closed: int) -> CostGrid:
    """It tries eighths, hundredths and thirds; then multiples of any unit, as after a change of currency."""
    first_row = Group(1, *group[1:])
    fine = 75 * binary_scale(group, (top - 64) / 75 + 64)
    scale = where(fine >= 600, fine, binary_scale(group, top))
    decimal = round_to_grid(lanes, first_row, scale, closed)
    if not bits(group.fits & ~decimal):
        return CostGrid(scale, decimal)
    scale = where(decimal, scale, _unit_scale(lanes, group, arena, top))
    return CostGrid(scale, round_to_grid(lanes, first_row, scale, closed))


@inline
def round_to_grid(lanes: Lanes, group: Group, scale: Vector, closed: int) -> Vector:
    """Fill `lanes.rounded`. Returns the lanes in which equal integers are true ties."""
    return round_costs(lanes, group, scale, closed, _SLACK)


@inline
def _unit_scale(lanes: Lanes, group: Group, arena: Pointer, top: int) -> Vector:
    """It makes 105 × a power of two of the first row's least |cost| above 0, which may be up to 8 units."""
    least = where(group.span > 2.0**-200, group.span, 1.0)
    for j in range(lanes.n):
        least = minimum(where(abs(lanes.cost[j]) > 2.0**-200, abs(lanes.cost[j]), np.inf), least)
    unit = float_vectors(arena, 1)
    unit[0] = least
    for lane in range(WIDTH):
        scalars(unit)[lane] = 105 / scalars(unit)[lane]
    return unit[0] * inverse_power(unit[0] * maximum(group.span, least) * (32 / (top - 64)))
