"""The ASM method side by side, on a working table in which struck cells are infinite.

A line's count of zeros and its sum make one figure: a zero weighs more than any sum, and other cells count
against it. The zero with the lowest figure in its two lines is the next cell.
"""

import numpy as np

from tranship.kernels.basis.rounding import SUM_TIE, TIE
from tranship.kernels.lanes.allocation import by_line, lanes_kernel, least_by_line
from tranship.kernels.lanes.group import Group, Space
from tranship.kernels.machine.jit import routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import Vector, maximum, minimum, splat, where


@routine
def _prepare(space: Space, group: Group, work: Pointer) -> Vector:
    """Returns the weight of a zero."""
    least, dearest = by_line(space, work, 0), splat(0.0)
    least_by_line(space, group, least)
    for i in range(group.rows):
        for j in range(group.columns):
            cell = space.cost[i * (space.n + 1) + j] - least[i]
            work[i * (space.n + 1) + j] = cell
            dearest = maximum(cell - space.gone[i] - space.gone[space.m + 1 + j], dearest)
    return (space.m + space.n + 2) * (dearest + 2.0**-30 * group.largest) + 1e-320


@routine
def _pick(space: Space, group: Group, work: Pointer, weight: Vector) -> tuple[Vector, Vector]:
    stride, zero = space.n + 1, TIE * group.largest
    gone, least, figure = at(space.gone, space.m + 1), by_line(space, work, 0), by_line(space, work, 1)
    column_figure = at(figure, space.m + 1)
    for j in range(group.columns):
        least[j], column_figure[j] = splat(np.inf), splat(0.0)
    for i in range(group.rows):
        row, low = at(work, i * stride), splat(np.inf)
        for j in range(group.columns):
            low = minimum(row[j] + gone[j], low)
        low = where(space.gone[i] == 0, low, -np.inf)
        for j in range(group.columns):
            row[j] = row[j] + gone[j] - low
            least[j] = minimum(row[j], least[j])
    for j in range(group.columns):
        least[j] = where(gone[j] == 0, least[j], 0.0)
    for i in range(group.rows):
        row, total = at(work, i * stride), splat(0.0)
        for j in range(group.columns):
            cell = row[j] = row[j] - least[j]
            share = where(cell <= zero, weight, where(cell < np.inf, 0.0 - cell, 0.0))
            total += share
            column_figure[j] += share
        figure[i] = total

    tie = 2 * TIE * weight + SUM_TIE * (space.m + space.n) * group.largest
    best, best_row, best_column = splat(np.inf), splat(0), splat(0)
    for i in range(group.rows):
        row, low, column = at(work, i * stride), splat(np.inf), splat(0)
        for j in range(group.columns):
            candidate = where(row[j] <= zero, column_figure[j], np.inf)
            column, low = where(candidate + tie < low, j, column), minimum(candidate, low)
        wins = low + figure[i] + tie < best
        best = where(wins, low + figure[i], best)
        best_row, best_column = where(wins, i, best_row), where(wins, column, best_column)
    return best_row, best_column


asm = lanes_kernel(_prepare, _pick)
