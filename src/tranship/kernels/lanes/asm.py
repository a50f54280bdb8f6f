"""The ASM method in lanes. As in `starts/asm.py`, only a line without a zero is reduced again.

A line's `score` holds its count of zeros and its sum: a zero weighs more than any sum, and other cells count
against it. The zero with the lowest scores is the next cell. That takes costs that lose nothing in rounding;
others go to `real_asm.py`.
"""

from typing import NamedTuple

from tranship.kernels.lanes.allocation import Progress, allocate, begin, has_choice, lanes_kernel
from tranship.kernels.lanes.grid import find_grid, round_to_grid
from tranship.kernels.lanes.group import NEVER, PLACE, Group, Lanes, int_vectors, lane_offsets
from tranship.kernels.lanes.real_asm import pick_in_floats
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
    scalars,
    where,
)

_LARGEST = (1 << 31) - 1
_HIDDEN = -(1 << 29)  # subtracted from a line that is gone


class _Reduction(NamedTuple):
    taken: Pointer  # by line: what has been subtracted from it
    score: Pointer  # by line
    bid: Pointer  # by column: the highest is that of the lowest score, then of the first column
    bare: Pointer  # some lines, the same for all lanes
    weight: int  # of a zero


class _LineRange(NamedTuple):
    """The rows, or the columns."""

    first: int
    number: int
    step: int  # in the table, from one to the next


@routine
def _pick_cells(lanes: Lanes, group: Group, arena: Pointer) -> Vector:
    lines = lanes.m + lanes.n + 2
    weight = _LARGEST // lines & ~PLACE
    top = (weight // (2 * lines) & ~PLACE) - 64
    usable = group.fits & ~group.forbids
    if not bits(usable):
        return usable
    grid = find_grid(lanes, group, arena, top, top)
    if bits(usable & ~grid.fits) or bits(usable & ~round_to_grid(lanes, group, grid.scale, top)):
        return pick_in_floats(lanes, group, arena, usable)
    by_line = int_vectors(arena, lines), int_vectors(arena, lines), int_vectors(arena, lines)
    reduction = _Reduction(*by_line, longs(arena, lines), weight)
    _add_up(lanes, group, reduction, top + 32)
    progress = begin(group)
    cell = narrowed(0)
    for slot in range(group.slots):
        if bits(has_choice(progress)):
            _update(lanes, group, reduction, progress, slot > 0)
            cell = _loneliest_zero(lanes, group, reduction)
        progress = allocate(lanes, group, slot, cell, progress)
    return usable


@inline
def _add_up(lanes: Lanes, group: Group, reduction: _Reduction, lift: int) -> None:
    """The first scores, of the costs plus `lift`, so that no line has a zero yet."""
    base = lanes.m + 1
    for line in range(base + group.columns):
        taken = narrowed(-lift if line < base else 0)
        reduction.taken[line] = where(lanes.gone[line] < NEVER, taken, _HIDDEN)
        reduction.score[line] = narrowed(0)
    for i in range(group.rows):
        row = at(lanes.rounded, i * (lanes.n + 1))
        score = narrowed(0)
        for j in range(group.columns):
            cell = where(lanes.gone[i] | lanes.gone[base + j] < NEVER, row[j] + lift, 0)
            score -= cell
            reduction.score[base + j] -= cell
        reduction.score[i] = score


@inline
def _update(lanes: Lanes, group: Group, reduction: _Reduction, progress: Progress, struck: bool) -> None:
    base, stride = lanes.m + 1, lanes.n + 1
    i, j = progress.struck_row, progress.struck_column
    rows = _LineRange(0, group.rows, stride)
    columns = _LineRange(base, group.columns, 1)
    if struck:
        taken = each_at(reduction.taken, where(j < 0, maximum(i, 0), j + base))
        _strike(lanes, reduction, columns, maximum(i, 0) * stride, taken, ~i >> 31)
        _strike(lanes, reduction, rows, maximum(j, 0), taken, ~j >> 31)
    _reduce(lanes, reduction, rows, columns, progress.columns)
    _reduce(lanes, reduction, columns, rows, progress.rows)


@inline
def _loneliest_zero(lanes: Lanes, group: Group, reduction: _Reduction) -> Vector:
    base = lanes.m + 1
    stride = lanes.n + 1
    bid = reduction.bid
    taken = at(reduction.taken, base)
    for j in range(group.columns):
        bid[j] = _LARGEST - j - reduction.score[base + j]
    best = best_row = narrowed(0)
    best_bid = narrowed(PLACE)
    for upper in range(0, group.rows, 2):  # two rows at once share their loads
        lower = min(upper + 1, group.rows - 1)
        above = at(lanes.rounded, upper * stride)
        below = at(lanes.rounded, lower * stride)
        first = second = narrowed(0)
        for j in range(group.columns):
            first = maximum(first, where(above[j] - taken[j] == reduction.taken[upper], bid[j], 0))
            second = maximum(second, where(below[j] - taken[j] == reduction.taken[lower], bid[j], 0))
        for i, high in ((upper, first), (lower, second)):
            both = where(high > 0, (high | PLACE) - reduction.score[i], 0)
            best_row = where(both > best, i, best_row)
            best_bid = where(both > best, high, best_bid)
            best = maximum(both, best)
    return best_row << 5 | ~best_bid & PLACE


@inline
def _strike(
    lanes: Lanes, reduction: _Reduction, across: _LineRange, start: Vector, taken: Vector, mask: Vector
) -> None:
    """Take the struck line's cells, which begin at `start`, out of the scores of the lines across it."""
    offsets = lane_offsets(start)
    for k in range(across.number):
        line = across.first + k
        cell = gather(scalars(at(lanes.rounded, k * across.step)), offsets) - taken - reduction.taken[line]
        reduction.score[line] += where(cell == 0, -reduction.weight, cell) & mask
        reduction.taken[line] = where(lanes.gone[line] < NEVER, reduction.taken[line], _HIDDEN)


@inline
def _reduce(lanes: Lanes, reduction: _Reduction, lines: _LineRange, across: _LineRange, live: Vector) -> None:
    """Subtract its minimum from each of these lines that has no zero. `live` lines cross them."""
    taken = at(reduction.taken, across.first)
    score = at(reduction.score, across.first)
    listed = 0
    weight = narrowed(reduction.weight)
    for line in range(lines.first, lines.first + lines.number):
        reduction.bare[listed] = line
        listed += bits(_is_bare(lanes, reduction, line)) != 0
    for number in range(listed):
        line = reduction.bare[number]
        cells = at(lanes.rounded, (line - lines.first) * lines.step)
        bare = _is_bare(lanes, reduction, line)
        least = cells[0] - taken[0]
        for k in range(1, across.number):
            least = minimum(cells[k * across.step] - taken[k], least)
        drop = where(bare, least - reduction.taken[line], 0)
        zero = where(bare, least, -NEVER)
        own = reduction.score[line] + drop * live
        for k in range(across.number):
            found = where(cells[k * across.step] - taken[k] == zero, weight, 0)
            score[k] += drop + found
            own += found
        reduction.score[line] = own
        reduction.taken[line] += drop


@inline
def _is_bare(lanes: Lanes, reduction: _Reduction, line: int) -> Vector:
    return (reduction.score[line] < 0) & (lanes.gone[line] < NEVER)


asm = lanes_kernel(_pick_cells)
