"""The network simplex side by side, with no tree to walk.

Taking a basic cell out parts the lines in two. Each cell keeps the part that holds its row as a bit set, its
*side*. A cell lies on the cycle of (i, j) if its side holds just one of the two lines, and loses flow if that
is the row. So a pivot is two sweeps over the cells, the same in every lane.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import TIE, certified_share
from tranship.kernels.batch import OPTIMAL, PENDING, Plans, Problems
from tranship.kernels.lanes.group import (
    Group,
    Space,
    choose,
    float_vectors,
    load_group,
    long_vectors,
    new_space,
    score_group,
    store_group,
    write_lane,
)
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, open_arena
from tranship.kernels.machine.simd import Vector, bits, minimum, scalars, splat, where

MOST_LINES = 62  # with both dummies, a bit each
PATIENCE = 4  # pivots for each line, after which an instance is left to the kernel that cannot cycle


class _Basis(NamedTuple):
    side: Pointer  # by slot; 0 for an empty slot
    potential: Pointer  # by line: u for a row, −v for a column
    price: Pointer  # by slot, during the start
    below: Pointer  # by column, during the start: the lines that hang from it, as a bit set


@solver
def simplex(problems: Problems, plans: Plans, potential: Array, arena: Array) -> int:
    """Solve the ordinary instances and write their potentials. Returns how many are left pending."""
    memory = open_arena(arena)
    space, pending = new_space(memory, problems), 0
    m, n, lines = space.m, space.n, space.m + space.n + 2
    side, below = long_vectors(memory, lines), long_vectors(memory, lines)
    basis = _Basis(side, float_vectors(memory, lines), float_vectors(memory, lines), below)
    count, first = choose(plans, 0, PENDING, space.instance)
    while count:
        group = load_group(space, problems)
        done, total, tie = group.largest < np.inf, splat(0.0), 2 * TIE * group.largest
        if bits(done):
            _row_minimum_start(space, group, basis, done)
            _set_potentials(space, group, basis)
            unfinished, below[0] = _optimise(space, group, basis, tie)
            total, in_use = score_group(space)
            done &= ~unfinished & (4 * tie <= certified_share(m + n) * in_use)
            _to_problem(space, group, basis, problems.sign)
        pending += store_group(space, plans, count, done, total * problems.sign, OPTIMAL)
        for lane in range(count):
            b = space.instance[lane]
            plans.pivots[b] = scalars(below)[lane]
            write_lane(basis.price, lane, m + n, at(address(potential), b * (m + n)))
        count, first = choose(plans, first, PENDING, space.instance)
    return pending


@routine
def _row_minimum_start(space: Space, group: Group, basis: _Basis, ordinary: Vector) -> None:
    """Each row in turn fills its cheapest columns. A cell's slot is that of the line it strikes out."""
    m, n, base = space.m, space.n, space.m + 1
    left, gone, columns = at(space.amount, base), at(space.gone, base), group.live_columns
    for k in range(m + n + 1):
        basis.side[k] = space.row[k] = space.column[k] = splat(0)
        space.flow[k] = splat(0.0)
    for j in range(group.columns):
        basis.below[j], basis.potential[base + j] = splat(1 << (base + j)), gone[j]
    for i in range(group.rows):
        row, supply, hanging = at(space.cost, i * (n + 1)), space.amount[i], splat(1 << i)
        going, last = ordinary & (group.live_rows > i), group.live_rows == i + 1
        while bits(going):
            cost, column, demand, below = splat(np.inf), splat(0), splat(0.0), splat(0)
            for j in range(group.columns):
                cheaper, cost = row[j] + gone[j] < cost, minimum(row[j] + gone[j], cost)
                column, demand = where(cheaper, j, column), where(cheaper, left[j], demand)
                below = where(cheaper, basis.below[j], below)
            moved = minimum(supply, demand)
            by_column = going & (columns > 1) & (last | (demand - supply <= group.tolerance))
            by_row = going & ~by_column
            # Loops compare with these, since AVX2 would have to unpack a mask in every round.
            struck_column, kept_column = where(by_column, column, -1), where(by_row, column, -1)
            for j in range(group.columns):
                struck, kept = struck_column == j, kept_column == j
                _put(space, basis, m + j, struck, (splat(i), column, moved, ~below, cost))
                gone[j], left[j] = where(struck, np.inf, gone[j]), where(kept, demand - moved, left[j])
                basis.below[j] |= where(kept, hanging, 0)
            _put(space, basis, i if i < m else m + n, by_row, (splat(i), column, moved, hanging, cost))
            supply, hanging, columns, going = supply - moved, hanging | below, columns - by_column, by_column


@inline
def _put(space: Space, basis: _Basis, slot: int, lanes: Vector, cell: tuple[Vector, ...]) -> None:
    """Write a cell's row, column, flow, side and price into a slot, in some lanes."""
    space.row[slot], space.column[slot] = (
        where(lanes, cell[0], space.row[slot]),
        where(lanes, cell[1], space.column[slot]),
    )
    space.flow[slot], basis.side[slot] = (
        where(lanes, cell[2], space.flow[slot]),
        where(lanes, cell[3], basis.side[slot]),
    )
    basis.price[slot] = where(lanes, cell[4], basis.price[slot])


@routine
def _set_potentials(space: Space, group: Group, basis: _Basis) -> None:
    """Go back through the start, so that each line's parent comes first. A missing dummy's is ±inf."""
    m, n = space.m, space.n
    columns = at(basis.potential, m + 1)
    for i in range(group.rows - 1, -1, -1):
        slot, u = i if i < m else m + n, splat(0.0)
        for j in range(group.columns):
            u = where(space.column[slot] == j, columns[j], u)
        u = basis.potential[i] = u + basis.price[slot] - space.gone[i]
        for j in range(group.columns):
            hangs = (space.row[m + j] == i) & (space.column[m + j] == j) & (basis.side[m + j] != 0)
            columns[j] = where(hangs, u - basis.price[m + j], columns[j])
    dummy = m + n  # its cell moves to the slot that the root left empty
    cell = space.row[dummy], space.column[dummy], space.flow[dummy], basis.side[dummy], basis.price[dummy]
    for slot in range(m, dummy if bits(cell[3] != 0) else m):
        _put(space, basis, slot, basis.side[slot] == 0, cell)


@routine
def _optimise(space: Space, group: Group, basis: _Basis, tie: Vector) -> tuple[Vector, Vector]:
    """Returns the lanes that ran out of patience, and each lane's pivots."""
    slots, base, pivots = space.m + space.n, space.m + 1, splat(0)
    going = splat(False)
    for _ in range(PATIENCE * slots):
        reduced, i, j = _entering(space, group, basis)
        going = reduced < 0.0 - tie
        if not bits(going):
            break
        pivots += going
        row, column = where(going, 1 << i, -1), where(going, 1 << (j + base), -1)
        both, moved, leaving, cut = where(going, row | column, 0), splat(np.inf), splat(-1), splat(0)
        for k in range(slots):
            flow = where(basis.side[k] & both == row, space.flow[k], np.inf)
            first = flow < moved
            moved, leaving, cut = (
                minimum(flow, moved),
                where(first, k, leaving),
                where(first, basis.side[k], cut),
            )
        for k in range(slots):
            side, leaves = basis.side[k], leaving == k
            held = side & where(leaves, 0, both)
            space.flow[k] += where(held == column, moved, 0.0) - where(held == row, moved, 0.0)
            # Across a cell on the cycle, the part beyond the leaving cell changes sides.
            beyond = where((1 << space.row[k]) & cut != 0, ~cut, cut)
            basis.side[k] = side ^ where(held == row, beyond, 0) ^ where(held == column, beyond, 0)
            space.row[k], space.column[k] = where(leaves, i, space.row[k]), where(leaves, j, space.column[k])
        for line in range(base + group.columns):
            basis.potential[line] += where(cut & (1 << line) != 0, reduced, 0.0)
    for k in range(slots):
        space.flow[k] = where(space.flow[k] > group.tolerance, space.flow[k], 0.0)
    return going, pivots


@inline
def _entering(space: Space, group: Group, basis: _Basis) -> tuple[Vector, Vector, Vector]:
    """Each lane's most negative reduced cost, with its row and column."""
    columns = at(basis.potential, space.m + 1)
    best, best_row, best_column = splat(np.inf), splat(0), splat(0)
    for i in range(group.rows):
        row, column, place = at(space.cost, i * (space.n + 1)), splat(0), splat(0)
        least = row[0] + columns[0]
        for j in range(1, group.columns):
            place += 1
            cost = row[j] + columns[j]
            column, least = where(cost < least, place, column), minimum(cost, least)
        least -= basis.potential[i]
        wins = least < best
        best, best_row, best_column = (
            minimum(least, best),
            where(wins, i, best_row),
            where(wins, column, best_column),
        )
    return best, best_row, best_column


@inline
def _to_problem(space: Space, group: Group, basis: _Basis, sign: float) -> None:
    """Leave u, then v, in `price`, in the problem's sign and with a dummy's potential 0."""
    m, n, potential = space.m, space.n, basis.potential
    zero = where(group.live_rows > m, potential[m], where(group.live_columns > n, potential[m + n + 1], 0.0))
    for i in range(m):
        basis.price[i] = (potential[i] - zero) * sign + 0.0
    for j in range(n):
        basis.price[m + j] = (zero - potential[m + 1 + j]) * sign + 0.0
