"""The ASM method in lanes, on real costs. A lane that comes near a tie, and yet has none, is given up.

Without ties, reducing a line makes one zero, and a line is reduced only when it has none. So each line owns
at most one zero, and a pick looks at these alone. Nor are sums kept up: a row's is that of its live costs,
less what was subtracted from the row, less a term that all rows share. From the first tie in any lane on,
`tied_asm.py` picks.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import SUM_TIE
from tranship.kernels.lanes.allocation import Progress, allocate, begin, has_choice
from tranship.kernels.lanes.group import NEVER, Group, Lanes, float_vectors, int_vectors, lane_offsets
from tranship.kernels.lanes.tied_asm import NEAR, TiedLines, pick_among_ties
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at, longs
from tranship.kernels.machine.simd import (
    Vector,
    bits,
    each_at,
    gather,
    maximum,
    minimum,
    narrowed,
    put_each,
    scalars,
    splat,
    where,
)

_MOST_TIED_LINES = 32  # in a larger table, ties are left to the general kernel, which is then faster


class _Zeros(NamedTuple):
    """Arrays by line."""

    taken: Pointer  # what has been subtracted from it; −inf once it is struck, which hides its cells
    total: Pointer  # of its live costs
    number: Pointer  # of its zeros; far above any count once it is struck
    partner: Pointer  # the other line of the zero that it owns, or else `no_line`
    score: Pointer  # a zero weighs more than any sum, and the sum counts against it
    both: Pointer  # its score plus its partner's
    bare: Pointer  # some lines, the same for all lanes
    no_line: int  # one past the last, with an infinite score


@routine
def pick_in_floats(lanes: Lanes, group: Group, arena: Pointer, sure: Vector) -> Vector:
    """Returns those of the lanes `sure` in which it is sure of every pick."""
    zeros = _new_zeros(lanes, group, arena)
    rows = 0, group.rows, lanes.n + 1
    columns = lanes.m + 1, group.columns, 1
    progress = begin(group)
    cell = narrowed(0)
    gap = near = NEAR * group.largest
    takes_ties = lanes.m + lanes.n <= _MOST_TIED_LINES
    tied = False
    for slot in range(group.slots):
        if bits(has_choice(progress)):
            if not tied:
                if slot:
                    _strike(lanes, group, zeros, progress)
                watched = sure & has_choice(progress)
                gap = _reduce(lanes, zeros, rows, columns)
                tied = takes_ties and bits(watched & (gap <= near)) != 0
                if not tied:
                    gap = minimum(_reduce(lanes, zeros, columns, rows), gap)
                    tied = takes_ties and bits(watched & (gap <= near)) != 0
            if tied:
                cell, gap = pick_among_ties(lanes, group, TiedLines(zeros.taken, zeros.score, zeros.both))
            else:
                cell, lead = _loneliest_zero(lanes, group, zeros, progress)
                gap = minimum(lead, gap)
            sure &= (gap > near) | ~has_choice(progress)
            if not bits(sure):
                break
        progress = allocate(lanes, group, slot, cell, progress)
    return sure


@inline
def _new_zeros(lanes: Lanes, group: Group, arena: Pointer) -> _Zeros:
    base = lanes.m + 1
    lines = lanes.m + lanes.n + 2
    zeros = _Zeros(
        float_vectors(arena, lines),
        float_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        float_vectors(arena, lines + 1),
        float_vectors(arena, lines),
        longs(arena, lines),
        lines,
    )
    zeros.score[lines] = splat(np.inf)
    for line in range(lines):
        zeros.taken[line] = where(lanes.gone[line] < NEVER, 0.0, -np.inf)
        zeros.total[line] = splat(0.0)
        zeros.number[line] = lanes.gone[line] & NEVER
        zeros.partner[line] = narrowed(lines)
    for i in range(lanes.m):
        row = at(lanes.cost, i * (lanes.n + 1))
        total = splat(0.0)
        for j in range(lanes.n):
            total += row[j]
            zeros.total[base + j] += row[j]
        zeros.total[i] = total
    return zeros


@inline
def _strike(lanes: Lanes, group: Group, zeros: _Zeros, progress: Progress) -> None:
    """Take the struck line's cells out of the totals and the counts of the lines across it."""
    base, stride = lanes.m + 1, lanes.n + 1
    by_row = progress.struck_row >= 0
    i, j = maximum(progress.struck_row, 0), maximum(progress.struck_column, 0)
    struck = where(by_row, i, base + j)
    of_row = where(by_row, 1.0, 0.0)
    in_row = lane_offsets(i * stride)
    in_column = lane_offsets(j)
    for k in range(lanes.n):
        zeros.total[base + k] -= of_row * gather(scalars(at(lanes.cost, k)), in_row)
    for k in range(lanes.m):
        zeros.total[k] -= (1 - of_row) * gather(scalars(at(lanes.cost, k * stride)), in_column)
    put_each(zeros.taken, struck, splat(-np.inf))
    its_partner = each_at(zeros.partner, struck)
    this = narrowed(0)
    for line in range(base + group.columns):
        owned = zeros.partner[line] == struck
        zeros.number[line] = (zeros.number[line] - owned - (its_partner == this)) | lanes.gone[line] & NEVER
        zeros.partner[line] = where(owned | (struck == this), zeros.no_line, zeros.partner[line])
        this += 1


@inline
def _reduce(lanes: Lanes, zeros: _Zeros, lines: tuple[int, int, int], across: tuple[int, int, int]) -> Vector:
    """Subtract its minimum from each of these lines that has no zero. Returns the least gap to a runner-up.

    `lines` and `across` are each a first line, how many there are, and their step in the table.
    """
    first, count, step = across
    listed = 0
    gap = splat(np.inf)
    for line in range(lines[0], lines[0] + lines[1]):
        zeros.bare[listed] = line
        listed += bits(zeros.number[line] == 0) != 0
    for number in range(listed):
        line = zeros.bare[number]
        cells = at(lanes.cost, (line - lines[0]) * lines[2])
        bare = zeros.number[line] == 0
        least = second = splat(np.inf)
        found = place = splat(0.0)
        for k in range(count):
            cell = cells[k * step] - zeros.taken[first + k]
            found = maximum(found, where(cell < least, place, 0.0))
            least, second = minimum(cell, least), minimum(second, maximum(cell, least))
            place += 1
        gap = minimum(where(bare, second - least, np.inf), gap)
        partner = where(bare, first + narrowed(found), zeros.no_line)
        zeros.taken[line] = where(bare, least, zeros.taken[line])
        zeros.partner[line] = minimum(partner, zeros.partner[line])
        zeros.number[line] += bare
        for other in range(first, first + count):
            zeros.number[other] += partner == other
    return gap


@inline
def _loneliest_zero(lanes: Lanes, group: Group, zeros: _Zeros, progress: Progress) -> tuple[Vector, Vector]:
    """Its cell, and its lead. Two zeros whose lines hold the same cells do tie, and the first is taken."""
    base = lanes.m + 1
    lines = lanes.m + lanes.n + 2
    weight = lines * group.span
    best = splat(np.inf)
    for first, count, across in (
        (0, group.rows, 1.0 * progress.columns),
        (base, group.columns, 1.0 * progress.rows),
    ):
        for line in range(first, first + count):
            zeros.score[line] = zeros.number[line] * weight - (zeros.total[line] - across * zeros.taken[line])
    for first, stop in ((0, group.rows), (base, base + group.columns)):
        for line in range(first, stop):
            both = zeros.both[line] = zeros.score[line] + each_at(zeros.score, zeros.partner[line])
            best = minimum(both, best)  # which passes over the NaN of a line that is gone
    limit = best + SUM_TIE * lines * group.largest
    cell = narrowed(NEVER)
    runner_up = splat(np.inf)
    for first, stop in ((0, group.rows), (base, base + group.columns)):
        for line in range(first, stop):
            partner = zeros.partner[line]
            ties = zeros.both[line] <= limit
            own = line << 5 | partner - base if line < base else partner << 5 | line - base
            cell = minimum(where(ties, own, NEVER), cell)
            runner_up = minimum(where(ties, np.inf, zeros.both[line]), runner_up)
    return where(best < np.inf, cell, -1), runner_up - best
