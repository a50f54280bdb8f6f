"""The network simplex behind `exact`: a greedy start, pricing from shortlists, a strongly feasible tree."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.proof import conclude, write_potentials
from tranship.kernels.basis.scans import first_in_row, least_in_row
from tranship.kernels.basis.table import (
    Basis,
    Table,
    basis_of,
    clear_slots,
    lines_of,
    load_table,
    new_table,
    row_of,
    store_failure,
    store_plan,
)
from tranship.kernels.basis.tree import (
    Tree,
    build_tree,
    exchange,
    find_cycle,
    new_tree,
    set_potentials,
    write_basis,
)
from tranship.kernels.batch import CHANGED, PENDING, PIVOT_LIMIT, UNPROVED, Plans, Problems
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, fill, floats, longs, open_arena
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    gather,
    highest,
    lane_numbers,
    load,
    lowest,
    minimum,
    scalars,
    splat,
    store,
    vectors,
    where,
)


class _Shortlist(NamedTuple):
    """Eight promising cells of each row, as a vector."""

    column: Pointer
    cost: Pointer


@solver
def simplex(problems: Problems, plans: Plans, potential: Array, max_pivots: int, arena: Array) -> None:
    """Solve the pending instances, and write their potentials, (B, m + n)."""
    _, m, n = problems.cost.shape
    memory = open_arena(arena)
    space = new_table(memory, problems)
    tree, left, shift = new_tree(memory, space), floats(memory, lines_of(space)), floats(memory, space.stride)
    shortlist = _Shortlist(vectors(longs(memory, WIDTH * (m + 1))), vectors(floats(memory, WIDTH * (m + 1))))
    for b in range(len(plans.outcome)):
        if plans.outcome[b] != PENDING:
            continue
        table, basis = load_table(space, problems, b), basis_of(plans, b)
        written = at(address(potential), b * (m + n))
        if np.isnan(table.largest):
            store_failure(plans, b, CHANGED)
            fill(written, m + n, np.nan)
            continue
        cells, root = _row_minimum_start(table, basis, left, shift)
        build_tree(table, tree, basis, cells, root)
        outcome, plans.pivots[b] = _optimise(table, tree, shortlist, max_pivots)
        write_basis(table, tree, basis)
        if cells < table.m + table.n - 1:
            clear_slots(plans, b, cells)
            _price_empty_lines(table, tree)
        store_plan(table, problems, plans, b, outcome)
        write_potentials(table, tree, m, n, plans.outcome[b], written)


@routine
def _row_minimum_start(table: Table, basis: Basis, left: Pointer, shift: Pointer) -> tuple[int, int]:
    """Each row in turn fills its cheapest columns, with costs taken less their column's minimum.

    Empty lines are left out. Returns the number of cells, and the root.

    A tie strikes the column, and the last column is the root. So a cell without flow always leads from a row
    towards the root: the tree is strongly feasible, and degenerate pivots cannot cycle.
    """
    base, rows, columns, root = table.base, 0, 0, table.base
    fill(shift, table.stride, np.inf)  # minus a live column's minimum; inf once it is struck out
    for i in range(table.m):
        row = row_of(table, i)
        for j in range(0, table.n, WIDTH):
            store(shift, j, minimum(load(row, j), load(shift, j)))
    for j in range(table.n):
        left[j] = table.amount[base + j]
        if left[j] > 0:
            shift[j], columns, root = -shift[j] if shift[j] < np.inf else 0.0, columns + 1, base + j
        else:
            shift[j] = np.inf
    for i in range(table.m):
        rows += table.amount[i] > 0
    cells = 0
    for i in range(table.m):
        supply = table.amount[i]
        if supply == 0 or columns == 0:
            continue
        while True:
            least = least_in_row(table, i, shift)
            j = first_in_row(table, i, shift, least) if least < np.inf else _first_live(shift)
            moved = min(supply, left[j])
            basis.row[cells], basis.column[cells], basis.amount[cells] = i, j, moved
            cells, supply, root = cells + 1, supply - moved, base + j
            left[j] -= moved
            if columns == 1 or (rows > 1 and left[j] > table.tolerance):
                break
            shift[j], columns = np.inf, columns - 1
        rows -= 1
    return cells, root


@inline
def _first_live(shift: Pointer) -> int:
    j = 0
    while shift[j] == np.inf:
        j += 1
    return j


@routine
def _optimise(table: Table, tree: Tree, shortlist: _Shortlist, max_pivots: int) -> tuple[int, int]:
    """Returns the outcome and the number of pivots."""
    base, lines = table.base, table.m + table.n
    block = min(table.m, int(1.5 * np.sqrt(table.m)))
    pivots, search = 0, (0, splat(0))
    while pivots < 10_000 * lines:  # a guard: rounding could, in theory, defeat the rule against cycling
        # Potentials drift as they are shifted, so each round solves for them anew.
        tolerance, before = set_potentials(table, tree), pivots
        _draw_up(table, tree, shortlist)
        while pivots - before <= lines // 4:
            i, j, search = _entering(table, tree, shortlist, search, block, tolerance)
            if i < 0:
                break
            if pivots == max_pivots:
                return PIVOT_LIMIT, pivots
            cost = row_of(table, i)[j]
            reduced = cost - tree.potential[i] + tree.potential[base + j]
            lengths, place, moved = find_cycle(tree, i, base + j)
            exchange(tree, lengths, place, (i, base + j), (moved, cost, reduced))
            pivots += 1
        outcome = conclude(table, tree, tolerance) if pivots == before else PENDING
        if outcome != PENDING:
            return outcome, pivots
    return UNPROVED, pivots


@routine
def _draw_up(table: Table, tree: Tree, shortlist: _Shortlist) -> None:
    """Price the whole table. Each row lists its best cell in each lane: that of every eighth column."""
    columns = at(tree.potential, table.base)
    for i in range(0, table.m, 2):  # two rows at once, since each minimum waits for the one before
        k, column = min(i + 1, table.m - 1), lane_numbers(0)
        upper = lower = splat(np.inf), column, splat(np.inf)
        for j in range(0, table.n, WIDTH):
            upper = _better(upper, load(row_of(table, i), j), load(columns, j), column)
            lower = _better(lower, load(row_of(table, k), j), load(columns, j), column)
            column += WIDTH
        _, shortlist.column[i], shortlist.cost[i] = upper
        _, shortlist.column[k], shortlist.cost[k] = lower


@inline
def _better(
    best: tuple[Vector, ...], cost: Vector, potential: Vector, column: Vector
) -> tuple[Vector, Vector, Vector]:
    """Each lane's least cost plus potential, with its column and its cost, after one more cell."""
    priced = cost + potential
    return (
        minimum(priced, best[0]),
        where(priced < best[0], column, best[1]),
        where(priced < best[0], cost, best[2]),
    )


@inline
def _entering(
    table: Table, tree: Tree, shortlist: _Shortlist, search: tuple[int, Vector], block: int, tolerance: float
) -> tuple[int, int, tuple[int, Vector]]:
    """The most negative listed cell of the next block of rows and of the last search's runners-up.

    Its row is −1 if no block has one. `search` is the next row to price, and each lane's best row so far.
    """
    columns, listed = at(tree.potential, table.base), scalars(shortlist.column)
    cursor, best_row = search
    places, seen = best_row * WIDTH + lane_numbers(0), 0
    best = (
        gather(scalars(shortlist.cost), places)
        + gather(columns, gather(listed, places))
        - gather(tree.potential, best_row)
    )
    while seen < table.m:
        seen += block
        for _ in range(block):
            reduced = (
                shortlist.cost[cursor]
                + gather(columns, load(listed, WIDTH * cursor))
                - tree.potential[cursor]
            )
            best_row, best = where(reduced < best, cursor, best_row), minimum(reduced, best)
            cursor = cursor + 1 if cursor + 1 < table.m else 0
        least = lowest(best)
        if least < -tolerance:
            place = highest(where(best == least, best_row * WIDTH + lane_numbers(0), -1))
            return place // WIDTH, listed[place], (cursor, best_row)
    return -1, -1, (cursor, best_row)


@routine
def _price_empty_lines(table: Table, tree: Tree) -> None:
    """Give each line outside the tree the best potential that leaves no reduced cost negative."""
    columns = at(tree.potential, table.base)
    for j in range(table.n):
        if columns[j] == np.inf:
            least = np.inf
            for i in range(table.m):
                least = min(least, row_of(table, i)[j] - tree.potential[i])
            columns[j] = -least if least < np.inf else 0.0
    for i in range(table.m):
        if tree.potential[i] == -np.inf:
            least = least_in_row(table, i, columns)
            tree.potential[i] = least if least < np.inf else 0.0
