"""Pivots on whole instances, for MODI and the simplex alike: the most negative reduced cost enters.

As in `lanes/simplex.py`, each basic cell keeps its *side*, here as one bit set of rows and one of columns.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.batch import OPTIMAL, PENDING, Plans
from tranship.kernels.lanes.group import float_vectors, write_lane
from tranship.kernels.lanes.whole.group import NEVER, PLACE, UNIT, Group, Space, cost_at, int_vectors
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Array, Pointer, address, at
from tranship.kernels.machine.simd import Vector, in_lane, minimum, narrowed, where


class Basis(NamedTuple):
    rows: Pointer  # by slot: its side. An empty slot has none
    columns: Pointer
    turn: Pointer  # by slot, in the last pivot: 1 if it gained flow, −1 if it lost, else 0
    claim: Pointer  # by slot, in the last pivot: the least claim left the basis
    potential: Pointer  # by line: u for a row, and −v plus its place for a column. Row 0's is always 0
    written: Pointer  # u and v as floats


@routine
def new_basis(arena: Pointer, space: Space) -> Basis:
    k = space.m + space.n + 2
    room = int_vectors(arena, 5 * k)
    return Basis(
        room, at(room, k), at(room, 2 * k), at(room, 3 * k), at(room, 4 * k), float_vectors(arena, k)
    )


@routine
def set_potentials(space: Space, group: Group, basis: Basis) -> None:
    """Each basic cell raises its side by its cost. A missing dummy's potential keeps its cells out."""
    for i in range(space.m + 1):
        basis.potential[i] = where(group.live_rows > i, narrowed(0), -NEVER)
    for j in range(space.n + 1):
        basis.potential[space.m + 1 + j] = where(group.live_columns > j, narrowed(j), NEVER)
    for k in range(space.m + space.n):
        _raise(space, group, basis, basis.rows[k], basis.columns[k], cost_at(space, space.cell[k]))


@inline
def _raise(space: Space, group: Group, basis: Basis, rows: Vector, columns: Vector, by: Vector) -> Vector:
    """Raise a side's potentials; or, if it holds row 0, lower all others. Returns by how much, if so."""
    flip = 0 - (rows & 1)
    rows, columns, change = rows ^ flip, columns ^ flip, (by ^ flip) - flip
    for i in range(1, group.rows):
        basis.potential[i] += change & (rows << (31 - i)) >> 31
    for j in range(group.columns):
        basis.potential[space.m + 1 + j] += change & (columns << (31 - j)) >> 31
    return by & flip


@inline
def entering(space: Space, group: Group, basis: Basis) -> tuple[Vector, Vector]:
    """Each lane's most negative reduced cost, or 0, and the topmost, then leftmost cell that has it."""
    columns, stride = at(basis.potential, space.m + 1), space.n + 1
    best = cell = narrowed(0)
    for i in range(0, group.rows, 2):  # two rows at once share their loads
        k = min(i + 1, group.rows - 1)
        upper, lower = at(space.cost, i * stride), at(space.cost, k * stride)
        first, second = upper[0] + columns[0], lower[0] + columns[0]
        for j in range(1, group.columns):
            first, second = minimum(upper[j] + columns[j], first), minimum(lower[j] + columns[j], second)
        best, cell = _lower(best, cell, first - basis.potential[i], i)
        best, cell = _lower(best, cell, second - basis.potential[k], k)
    return best, cell


@inline
def _lower(best: Vector, cell: Vector, least: Vector, i: int) -> tuple[Vector, Vector]:
    return minimum(least & ~PLACE, best), where(least < best, least & PLACE | i << 5, cell)


@inline
def pivot(
    space: Space, group: Group, basis: Basis, cell: Vector, reduced: Vector, rank: Pointer
) -> tuple[Vector, Vector]:
    """Bring the cell in, in the lanes where `reduced` is negative.

    Of the cells that empty, the one with the lowest `rank`, by slot, leaves. Returns its claim, which is
    1024 × the flow moved + that rank, or −1; and what all potentials were lowered by.
    """
    i, j, going = cell >> 5, cell & PLACE, reduced >> 31 & 1
    least, rows, columns = narrowed(NEVER), narrowed(0), narrowed(0)
    for k in range(space.m + space.n):
        turn = basis.turn[k] = (basis.columns[k] >> j & going) - (basis.rows[k] >> i & going)
        claim = basis.claim[k] = where(turn < 0, space.flow[k] << 10 | rank[k], NEVER)
        rows, columns = (
            where(claim < least, basis.rows[k], rows),
            where(claim < least, basis.columns[k], columns),
        )
        least = minimum(claim, least)
    least = where(least < NEVER, least, -1)
    moved = least >> 10
    for k in range(space.m + space.n):
        leaves, own = basis.claim[k] == least, space.cell[k]
        turn = where(leaves, 0, basis.turn[k])
        # Across a cell on the cycle, the part beyond the leaving cell changes sides.
        flip, on_cycle = 0 - (rows >> (own >> 5) & 1), turn << 31 >> 31
        basis.rows[k] ^= (rows ^ flip) & on_cycle
        basis.columns[k] ^= (columns ^ flip) & on_cycle
        space.flow[k] += turn * moved
        space.cell[k] = where(leaves, cell, own)
    return least, _raise(space, group, basis, rows, columns, reduced)


@routine
def store_proofs(
    space: Space,
    group: Group,
    basis: Basis,
    target: tuple[Plans, Array, int],
    ending: tuple[Vector, Vector, Vector],
    sign: float,
) -> None:
    """Add up the pivots, and write u and v. A dummy's potential is 0; without one, row 0's is given.

    `target` is the plans, the potentials and the number of lanes; `ending` the outcomes, the pivots and that
    potential.
    """
    (plans, written, count), (outcome, pivots, first) = target, ending
    m, n, potential = space.m, space.n, basis.potential
    zero = where(group.live_columns > n, potential[m + n + 1] - n, 0.0 - first)
    zero, unit = (
        where(group.live_rows > m, potential[m], zero),
        where(outcome == OPTIMAL, sign / UNIT, np.nan),
    )
    for i in range(m):
        basis.written[i] = (potential[i] - zero) * unit + 0.0
    for j in range(n):
        basis.written[m + j] = (zero - (potential[m + 1 + j] - j)) * unit + 0.0
    for lane in range(count):
        if in_lane(outcome, lane) != PENDING:
            b = space.instance[lane]
            address(plans.pivots)[b] += in_lane(pivots, lane)
            write_lane(basis.written, lane, m + n, at(address(written), b * (m + n)))
