"""What the starts on whole instances share: allocating in every lane at once, and the loop over a batch."""

from collections.abc import Callable
from typing import NamedTuple

from tranship.kernels.batch import FEASIBLE, PENDING, Plans, Problems
from tranship.kernels.lanes.group import choose
from tranship.kernels.lanes.whole.group import (
    NEVER,
    PLACE,
    Group,
    Space,
    int_vectors,
    load_group,
    new_space,
    of_live,
    score_group,
    store_group,
)
from tranship.kernels.machine.jit import inline, solver
from tranship.kernels.machine.memory import Array, Pointer, at, longs, open_arena
from tranship.kernels.machine.simd import Vector, bits, minimum, narrowed, where


class Work(NamedTuple):
    """Room for a start's own figures."""

    table: Pointer
    kept: Pointer  # by line, as are the next two
    figure: Pointer
    bid: Pointer
    listed: Pointer  # some lines, the same for all lanes


class Progress(NamedTuple):
    rows: Vector  # that are live
    columns: Vector
    struck_row: Vector  # by the last allocation; else −1
    struck_column: Vector


def lanes_kernel(
    prepare: Callable[..., Vector], pick: Callable[..., tuple[Vector, Vector]]
) -> Callable[..., int]:
    """The batch kernel of a start. It returns how many instances it left pending.

    `prepare(space, group, work)` returns the lanes that the start can take, and
    `pick(space, group, work, progress)` each lane's next row and column.
    """

    def batch(problems: Problems, plans: Plans, arena: Array) -> int:
        memory = open_arena(arena)
        space, pending = new_space(memory, problems), 0
        lines, table = space.m + space.n + 2, int_vectors(memory, (space.m + 1) * (space.n + 1))
        kept = int_vectors(memory, 3 * lines)
        work = Work(table, kept, at(kept, lines), at(kept, 2 * lines), longs(memory, lines + 1))
        count, first = choose(plans, 0, PENDING, space.instance)
        while count:
            group = load_group(space, problems, False)
            taken = group.largest < NEVER
            if bits(taken):
                taken &= prepare(space, group, work)
            if bits(taken):
                i = j = narrowed(-1)
                progress = Progress(group.live_rows, group.live_columns, i, j)
                for step in range(space.m + space.n):
                    if bits((progress.rows > 1) & (progress.columns > 1)):
                        i, j = pick(space, group, work, progress)
                    progress = _allocate(space, group, step, i, j, progress)
                outcome = where(taken, narrowed(FEASIBLE), PENDING)
                count = store_group(space, plans, count, outcome, score_group(space)[0] * problems.sign)
            pending += count
            count, first = choose(plans, first, PENDING, space.instance)
        return pending

    return solver(batch, part=prepare)


@inline
def _allocate(space: Space, group: Group, step: int, i: Vector, j: Vector, progress: Progress) -> Progress:
    """Give each lane's cell all it can take, and strike out a line."""
    rows, columns = progress.rows, progress.columns
    demands, columns_gone = at(space.amount, space.m + 1), at(space.gone, space.m + 1)
    if bits(minimum(rows, columns) <= 1):  # a last line is filled from the top left
        top, leftmost = _first_live(space.gone, group.rows), _first_live(columns_gone, group.columns)
        i, j = where(minimum(rows, columns) > 1, i, top), where(minimum(rows, columns) > 1, j, leftmost)
    supply, demand = (
        of_live(space.amount, space.gone, group.rows, i),
        of_live(demands, columns_gone, group.columns, j),
    )
    moved = minimum(supply, demand)
    space.cell[step], space.flow[step] = where(columns > 0, i << 5 | j, 0), moved
    by_row = (rows > 1) & ((supply <= demand) | (columns == 1))
    by_column = ~by_row & (columns > 0)
    after = Progress(rows - by_row, columns - by_column, where(by_row, i, -1), where(by_column, j, -1))
    _take(space.amount, space.gone, group.rows, i, moved, after.struck_row)
    _take(demands, columns_gone, group.columns, j, moved, after.struck_column)
    return after


@inline
def _first_live(gone: Pointer, count: int) -> Vector:
    first = gone[0]
    for k in range(1, count):
        first = minimum(gone[k], first)
    return first & PLACE


@inline
def _take(amount: Pointer, gone: Pointer, count: int, place: Vector, moved: Vector, struck: Vector) -> None:
    for k in range(count):
        line = gone[k]
        amount[k] -= where(line == place, moved, 0)
        gone[k] = line | where(line == struck, narrowed(NEVER), 0)
