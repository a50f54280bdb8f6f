"""Vogel's method on whole instances. A line is looked at again when any lane strikes one of its two cheapest.

A line's bid holds its penalty, then its number, so that the first wins a tie, then its cheapest cell's place.
"""

from tranship.kernels.lanes.whole.allocation import Progress, Work, lanes_kernel
from tranship.kernels.lanes.whole.group import NEVER, PLACE, Group, Space
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import Vector, bits, maximum, minimum, narrowed, splat, where


@routine
def watch_all(space: Space, group: Group, work: Work) -> Vector:
    for line in range(space.m + space.n + 2):
        work.kept[line] = narrowed(-1)  # the places of its two cheapest, as a bit set
    return splat(True)


@routine
def pick_by_penalty(
    space: Space, group: Group, work: Work, progress: Progress, table: Pointer
) -> tuple[Vector, Vector]:
    base, stride, row, column = space.m + 1, space.n + 1, progress.struck_row, progress.struck_column
    at_first = (row & column) >> 31  # every bit, before anything is struck
    for k in range(_list_stale(space, work, 0, group.rows, where(column < 0, at_first, 1 << column))):
        i = work.listed[k]
        _renew(work, i, at(table, i * stride), 1, at(space.gone, base), group.columns)
    for k in range(_list_stale(space, work, base, group.columns, where(row < 0, at_first, 1 << row))):
        line = work.listed[k]
        _renew(work, line, at(table, line - base), stride, space.gone, group.rows)
    best = narrowed(0)
    for line in range(base + group.columns):
        best = maximum(best, where(space.gone[line] < NEVER, work.bid[line], 0))
    line, across = ~best >> 5 & 63, best & PLACE
    return where(line < base, line, across), where(line < base, across, line - base)


@inline
def _list_stale(space: Space, work: Work, first: int, count: int, lost: Vector) -> int:
    stale = 0
    for line in range(first, first + count):
        work.listed[stale] = line
        stale += bits((work.kept[line] & lost != 0) & (space.gone[line] < NEVER)) != 0
    return stale


@inline
def _renew(work: Work, line: int, cells: Pointer, step: int, gone: Pointer, count: int) -> None:
    low, second = cells[0] + gone[0], narrowed(NEVER)
    for k in range(1, count):
        cost = cells[k * step] + gone[k]
        low, second = minimum(cost, low), minimum(second, maximum(cost, low))
    work.kept[line] = 1 << (low & PLACE) | 1 << (second & PLACE)
    work.bid[line] = ((second >> 5) - (low >> 5)) << 11 | (63 - line) << 5 | low & PLACE


@inline
def _pick(space: Space, group: Group, work: Work, progress: Progress) -> tuple[Vector, Vector]:
    return pick_by_penalty(space, group, work, progress, space.cost)


vam = lanes_kernel(watch_all, _pick)
