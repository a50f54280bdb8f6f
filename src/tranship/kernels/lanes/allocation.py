"""What the side-by-side starts share: allocating in every lane at once, and the loop over a batch."""

from collections.abc import Callable

import numpy as np

from tranship.kernels.batch import FEASIBLE, PENDING, Plans, Problems
from tranship.kernels.lanes.group import (
    Group,
    Space,
    choose,
    float_vectors,
    load_group,
    new_space,
    score_group,
    store_group,
)
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, at, open_arena
from tranship.kernels.machine.simd import Vector, bits, minimum, splat, where

# One tolerance serves a whole table here, so its costs must not differ too much in size.
_WIDEST_RANGE = 2.0**14


def lanes_kernel(
    prepare: Callable[..., Vector], pick: Callable[..., tuple[Vector, Vector]]
) -> Callable[..., int]:
    """The batch kernel of a start. It returns how many instances it left pending.

    `prepare(space, group, work)` fills the table `work`, which has room for two arrays by line behind it.
    `pick(space, group, work, prepared)` gets what that returned, and gives each lane's next row and column.
    """

    def batch(problems: Problems, plans: Plans, arena: Array) -> int:
        memory = open_arena(arena)
        space, pending = new_space(memory, problems), 0
        work = float_vectors(memory, (space.m + 1) * (space.n + 1) + 2 * (space.m + space.n + 2))
        count, first = choose(plans, 0, PENDING, space.instance)
        while count:
            group = load_group(space, problems)
            ordinary = (group.largest < np.inf) & (group.largest <= _WIDEST_RANGE * group.smallest)
            total = splat(0.0)
            if bits(ordinary):
                prepared = prepare(space, group, work)
                rows, columns, i, j = group.live_rows, group.live_columns, splat(0), splat(0)
                for step in range(space.m + space.n):
                    if bits((rows > 1) & (columns > 1)):
                        i, j = pick(space, group, work, prepared)
                    rows, columns = _allocate(space, group, step, (i, j), (rows, columns))
                total = score_group(space)[0]
            pending += store_group(space, plans, count, ordinary, total * problems.sign, FEASIBLE)
            count, first = choose(plans, first, PENDING, space.instance)
        return pending

    return solver(batch, part=prepare)


@inline
def _allocate(
    space: Space, group: Group, step: int, cell: tuple[Vector, Vector], live: tuple[Vector, Vector]
) -> tuple[Vector, Vector]:
    """Give each lane's cell all it can take, and strike out a line. Returns the live rows and columns."""
    (i, j), (rows, columns), base = cell, live, space.m + 1
    choice, going = (rows > 1) & (columns > 1), columns > 0
    if bits(~choice):
        i = where(choice, i, where(going, _first_live(space.gone, group.rows), 0))
        j = where(choice, j, _first_live(at(space.gone, base), group.columns))
    supply, demand = _read(space.amount, group.rows, i), _read(at(space.amount, base), group.columns, j)
    space.row[step], space.column[step] = i, j
    space.flow[step] = where(going, where(supply < demand, supply, demand), 0.0)
    supply, demand = supply - demand, demand - supply
    supply, demand = (
        where(supply > group.tolerance, supply, 0.0),
        where(demand > group.tolerance, demand, 0.0),
    )
    by_row = (rows > 1) & ((supply == 0) | (columns == 1))
    _write(space, 0, group.rows, i, supply, by_row)
    _write(space, base, group.columns, j, demand, ~by_row)
    return rows - by_row, columns - (going & ~by_row)


@inline
def _first_live(gone: Pointer, count: int) -> Vector:
    first = splat(0)
    for k in range(count - 1, -1, -1):
        first = where(gone[k] == 0, k, first)
    return first


@inline
def _read(amount: Pointer, count: int, line: Vector) -> Vector:
    found = splat(0.0)
    for k in range(count):
        found = where(line == k, amount[k], found)
    return found


@inline
def _write(space: Space, first: int, count: int, line: Vector, amount: Vector, strike: Vector) -> None:
    for k in range(count):
        here = line == k
        space.amount[first + k] = where(here, amount, space.amount[first + k])
        space.gone[first + k] = where(here & strike, np.inf, space.gone[first + k])


@inline
def by_line(space: Space, work: Pointer, number: int) -> Pointer:
    """One of the two arrays behind the table `work`."""
    return at(work, (space.m + 1) * (space.n + 1) + number * (space.m + space.n + 2))


@routine
def least_by_line(space: Space, group: Group, least: Pointer) -> None:
    """Each line's lowest cost."""
    base = space.m + 1
    for j in range(group.columns):
        least[base + j] = splat(np.inf)
    for i in range(group.rows):
        low = splat(np.inf)
        for j in range(group.columns):
            cost = space.cost[i * (space.n + 1) + j]
            low = minimum(cost + space.gone[base + j], low)
            least[base + j] = minimum(cost + space.gone[i], least[base + j])
        least[i] = low
