"""Vogel's method side by side. In tables this small, finding all penalties anew beats keeping them."""

import numpy as np

from tranship.kernels.basis.rounding import TIE
from tranship.kernels.lanes.allocation import lanes_kernel
from tranship.kernels.lanes.group import Group, Space
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import Vector, maximum, minimum, splat, where


@routine
def _prepare(space: Space, group: Group, work: Pointer) -> Vector:
    """Returns the tolerance of ties."""
    for k in range(group.rows * (space.n + 1)):
        work[k] = space.cost[k]
    return TIE * group.largest


@routine
def pick_by_penalty(space: Space, group: Group, work: Pointer, tie: Vector) -> tuple[Vector, Vector]:
    stride, columns_gone = space.n + 1, at(space.gone, space.m + 1)
    largest, row, column = splat(-np.inf), splat(0), splat(0)
    for i in range(group.rows):
        penalty, cheapest = _penalty(at(work, i * stride), 1, group.columns, columns_gone, tie)
        wins = penalty - space.gone[i] > largest + tie
        largest, row, column = (
            where(wins, penalty, largest),
            where(wins, i, row),
            where(wins, cheapest, column),
        )
    for j in range(group.columns):
        penalty, cheapest = _penalty(at(work, j), stride, group.rows, space.gone, tie)
        wins = penalty - columns_gone[j] > largest + tie
        largest, row, column = (
            where(wins, penalty, largest),
            where(wins, cheapest, row),
            where(wins, j, column),
        )
    return row, column


@inline
def _penalty(line: Pointer, step: int, count: int, gone: Pointer, tie: Vector) -> tuple[Vector, Vector]:
    """A line's penalty, and where its first cheapest cell stands."""
    low, second, cheapest, place = line[0] + gone[0], splat(np.inf), splat(0), splat(0)
    for k in range(1, count):
        cost = line[k * step] + gone[k]
        place += 1
        cheapest = where(cost + tie < low, place, cheapest)
        low, second = minimum(cost, low), minimum(second, maximum(cost, low))
    return second - low, cheapest


vam = lanes_kernel(_prepare, pick_by_penalty)
