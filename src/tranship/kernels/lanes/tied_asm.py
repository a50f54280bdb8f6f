"""A pick of the ASM method in lanes, on real costs with ties. Lines have many zeros, so all is found anew.

A line's score holds its count of zeros and its sum: a zero weighs more than any sum, and other cells count
against it.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import SUM_TIE
from tranship.kernels.lanes.group import NEVER, Group, Lanes, lane_offsets
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import Vector, each_at, gather, minimum, narrowed, scalars, splat, where

NEAR = 2.0**-24  # as a share of the largest cost: far above any tolerance of the general kernel

_NOISE = 2.0**-47  # of what was taken off its two lines: up to this, a cell is a zero in every kernel


class TiedLines(NamedTuple):
    """Arrays by line."""

    taken: Pointer  # what has been subtracted from it; −inf once it is struck, which hides its cells
    score: Pointer
    spare: Pointer


@routine
def pick_among_ties(lanes: Lanes, group: Group, lines: TiedLines) -> tuple[Vector, Vector]:
    """The next cell, and the least of the differences that were not taken for ties."""
    gap = _reduce_all(lanes, group, lines)
    gap = minimum(_score_all(lanes, group, lines), gap)
    cell, lead = _first_lowest_zero(lanes, group, lines)
    return cell, minimum(gap, lead)


@inline
def _reduce_all(lanes: Lanes, group: Group, lines: TiedLines) -> Vector:
    """Returns the least that a column without a zero was reduced by."""
    base = lanes.m + 1
    taken = lines.taken
    least = at(lines.spare, base)
    for j in range(group.columns):
        taken[base + j] = where(lanes.gone[base + j] < NEVER, taken[base + j], -np.inf)
        least[j] = splat(np.inf)
    for i in range(group.rows):
        row = at(lanes.cost, i * (lanes.n + 1))
        low = row[0] - taken[base]
        for j in range(1, group.columns):
            low = minimum(row[j] - taken[base + j], low)
        low = taken[i] = where(lanes.gone[i] < NEVER, low, -np.inf)
        for j in range(group.columns):
            least[j] = minimum(row[j] - low, least[j])
    gap = splat(np.inf)
    for j in range(group.columns):
        drop = least[j] - taken[base + j]
        drops = (drop > _NOISE * group.largest) & (drop < np.inf)  # `_score_all` judges a smaller one
        gap = minimum(where(drops, drop, np.inf), gap)
        taken[base + j] = where(drops, least[j], taken[base + j])
    return gap


@inline
def _score_all(lanes: Lanes, group: Group, lines: TiedLines) -> Vector:
    """Returns the least cell that is no zero."""
    base = lanes.m + 1
    taken = at(lines.taken, base)
    score = at(lines.score, base)
    weight = (base + lanes.n + 1) * group.span
    noise = lines.spare
    gap = splat(np.inf)
    for j in range(group.columns):
        score[j] = splat(0.0)
        noise[j] = _NOISE * abs(taken[j])
    for i in range(group.rows):
        row = at(lanes.cost, i * (lanes.n + 1))
        own = lines.taken[i]
        total = splat(0.0)
        for j in range(group.columns):
            cell = row[j] - own - taken[j]
            is_zero = cell - noise[j] <= _NOISE * abs(own)
            share = where(cell < np.inf, where(is_zero, weight, 0.0 - cell), 0.0)
            gap = minimum(where(is_zero, np.inf, cell), gap)
            total += share
            score[j] += share
        lines.score[i] = total
    return gap


@inline
def _first_lowest_zero(lanes: Lanes, group: Group, lines: TiedLines) -> tuple[Vector, Vector]:
    """The topmost, then leftmost of the zeros with the lowest scores, and their lead over the others."""
    base, stride = lanes.m + 1, lanes.n + 1
    taken = at(lines.taken, base)
    score = at(lines.score, base)
    row_best = lines.spare
    near = NEAR / 2 * group.largest  # a lane with a cell anywhere near this is given up
    best = runner_up = splat(np.inf)
    for i in range(group.rows):
        row = at(lanes.cost, i * stride)
        zero = lines.taken[i] + near
        low = splat(np.inf)
        for j in range(group.columns):
            low = minimum(where(row[j] - taken[j] <= zero, score[j], np.inf), low)
        row_best[i] = low + lines.score[i]
        best = minimum(row_best[i], best)
    limit = best + SUM_TIE * (base + stride) * group.largest
    first_row = first_column = splat(0.0)
    for i in range(group.rows - 1, -1, -1):
        first_row = where(row_best[i] <= limit, i, first_row)
        runner_up = minimum(where(row_best[i] <= limit, np.inf, row_best[i]), runner_up)
    chosen = narrowed(first_row)
    zero = each_at(lines.taken, chosen) + near
    own = each_at(lines.score, chosen)
    in_row = lane_offsets(chosen * stride)
    for j in range(group.columns - 1, -1, -1):
        both = where(gather(scalars(at(lanes.cost, j)), in_row) - taken[j] <= zero, score[j] + own, np.inf)
        first_column = where(both <= limit, j, first_column)
        runner_up = minimum(where(both <= limit, np.inf, both), runner_up)
    return chosen << 5 | narrowed(first_column), runner_up - best
