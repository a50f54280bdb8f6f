"""The ASM method on whole instances. As in `starts/asm.py`, only a line without a zero is reduced again.

`kept` is what has been subtracted from each line. Its `figure` holds its count of zeros and its sum: a zero
weighs more than any sum, and other cells count against it. The zero with the lowest figures is the next cell.
"""

from tranship.kernels.lanes.whole.allocation import Progress, Work, lanes_kernel
from tranship.kernels.lanes.whole.group import NEVER, PLACE, Group, Space, each_at
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import Vector, bits, maximum, minimum, narrowed, where

_TOP = (1 << 31) - 1
_HIDDEN = -(1 << 29)  # subtracted from a line that is gone


@inline
def _weight(space: Space) -> int:
    return _TOP // (space.m + space.n + 2) & ~PLACE


@routine
def _prepare(space: Space, group: Group, work: Work) -> Vector:
    base, lift = space.m + 1, group.largest + PLACE + 1  # so that no line has a zero yet
    for line in range(base + group.columns):
        work.kept[line] = where(space.gone[line] < NEVER, 0 - lift if line < base else narrowed(0), _HIDDEN)
        work.figure[line] = narrowed(0)
    for i in range(group.rows):
        row, figure = at(space.cost, i * (space.n + 1)), narrowed(0)
        for j in range(group.columns):
            cell = where(space.gone[i] | space.gone[base + j] < NEVER, row[j] + lift, 0)
            figure -= cell
            work.figure[base + j] -= cell
        work.figure[i] = figure
    return lift < _weight(space) // (2 * (space.m + space.n + 2))


@routine
def _pick(space: Space, group: Group, work: Work, progress: Progress) -> tuple[Vector, Vector]:
    base, stride, i, j = space.m + 1, space.n + 1, progress.struck_row, progress.struck_column
    rows, columns = (0, group.rows, stride), (base, group.columns, 1)  # the first line, how many, their step
    taken = each_at(work.kept, where(j < 0, maximum(i, 0), j + base))
    _strike(space, work, columns, maximum(i, 0) * stride, taken, ~i >> 31)
    _strike(space, work, rows, maximum(j, 0), taken, ~j >> 31)
    _reduce(space, work, rows, columns, progress.columns)
    _reduce(space, work, columns, rows, progress.rows)

    kept, bid = at(work.kept, base), work.bid
    for column in range(group.columns):
        bid[column] = _TOP - column - work.figure[base + column]
    best = i = j = narrowed(0)
    for upper in range(0, group.rows, 2):  # two rows at once share their loads
        lower, first, second = min(upper + 1, group.rows - 1), narrowed(0), narrowed(0)
        above, below = at(space.cost, upper * stride), at(space.cost, lower * stride)
        for column in range(group.columns):
            first = maximum(first, where(above[column] - kept[column] == work.kept[upper], bid[column], 0))
            second = maximum(second, where(below[column] - kept[column] == work.kept[lower], bid[column], 0))
        for row, high in ((upper, first), (lower, second)):
            both = where(high > 0, (high | PLACE) - work.figure[row], 0)
            i, j, best = where(both > best, row, i), where(both > best, high, j), maximum(both, best)
    return i, ~j & PLACE


@inline
def _strike(
    space: Space, work: Work, across: tuple[int, int, int], start: Vector, taken: Vector, lanes: Vector
) -> None:
    """Take the struck line's cells, which begin at `start`, out of the figures of the lines across it."""
    (first, count, step), weight = across, _weight(space)
    for k in range(count):
        line = first + k
        cell = each_at(at(space.cost, k * step), start) - taken - work.kept[line]
        work.figure[line] += where(cell == 0, -weight, cell) & lanes
        work.kept[line] = where(space.gone[line] < NEVER, work.kept[line], _HIDDEN)


@inline
def _reduce(
    space: Space, work: Work, lines: tuple[int, int, int], across: tuple[int, int, int], live: Vector
) -> None:
    """Subtract its minimum from each of these lines that has no zero. `live` lines cross them."""
    (first, count, step), listed = across, 0
    kept, figure, weight = at(work.kept, first), at(work.figure, first), narrowed(_weight(space))
    for line in range(lines[0], lines[0] + lines[1]):
        work.listed[listed] = line
        listed += bits(_is_bare(space, work, line)) != 0
    for number in range(listed):
        line = work.listed[number]
        cells = at(space.cost, (line - lines[0]) * lines[2])
        least, bare = _least(cells, step, kept, count), _is_bare(space, work, line)
        drop, zero = where(bare, least - work.kept[line], 0), where(bare, least, -NEVER)
        own = work.figure[line] + drop * live
        for k in range(count):
            found = where(cells[k * step] - kept[k] == zero, weight, 0)
            figure[k] += drop + found
            own += found
        work.figure[line], work.kept[line] = own, work.kept[line] + drop


@inline
def _is_bare(space: Space, work: Work, line: int) -> Vector:
    return (work.figure[line] < 0) & (space.gone[line] < NEVER)


@inline
def _least(cells: Pointer, step: int, kept: Pointer, count: int) -> Vector:
    least = cells[0] - kept[0]
    for k in range(1, count):
        least = minimum(cells[k * step] - kept[k], least)
    return least


asm = lanes_kernel(_prepare, _pick)
