"""The least bottleneck: shoot out the slowest route in use, rerouting its flow, until that is impossible.

The search for a way round uses only routes no slower than a *floor*. Where it is stuck, the rows that it has
reached have more to ship than their columns can take, which proves that the floor must rise to their next
fastest route. The plan is optimal when the floor meets its slowest route.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.forest import add_cell, clear_forest, new_forest, write_spanning
from tranship.kernels.basis.rounding import TIE
from tranship.kernels.basis.scans import least_of
from tranship.kernels.basis.table import Table, basis_of, load_table, new_table, row_of, store_plan
from tranship.kernels.batch import CHANGED, INFEASIBLE, OPTIMAL, PIVOT_LIMIT, Plans, Problems
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import (
    Array,
    Pointer,
    as_index,
    at,
    fill,
    floats,
    ints,
    longs,
    move,
    open_arena,
)
from tranship.kernels.machine.simd import WIDTH, bits, first_bit, load, minimum, store, where


class _Flows(NamedTuple):
    """The routes in use, by column."""

    count: Pointer
    sender: Pointer  # column j's rows start at j × base
    amount: Pointer
    slowest: Pointer  # minus each column's largest time in use


class _Search(NamedTuple):
    fastest: Pointer  # for each column not yet reached, its fastest route from a reached row
    via_row: Pointer  # the row of that route
    reached: Pointer  # by column: inf once reached, else 0
    via_column: Pointer  # for each reached row, the column that it would ship less to; else −1
    queue: Pointer  # the reached rows
    proof: Pointer  # how many rows last raised the floor, then those rows


@solver
def shootout(problems: Problems, plans: Plans, cut: Array, max_pivots: int, arena: Array) -> None:
    """Improve in place the bases that a start left in `plans`, and write each one's proof into `cut`."""
    _, m, n = problems.cost.shape
    memory = open_arena(arena)
    space = new_table(memory, problems)
    base, stride, forest = space.base, space.stride, new_forest(memory, space)
    flows = _Flows(
        longs(memory, stride),
        ints(memory, (n + 1) * base),
        floats(memory, (n + 1) * base),
        floats(memory, stride),
    )
    columns = floats(memory, stride), longs(memory, stride), floats(memory, stride)
    search = _Search(*columns, longs(memory, base), longs(memory, base), longs(memory, base + 1))
    for b in range(len(plans.outcome)):
        if plans.outcome[b] == CHANGED:
            continue
        table, basis = load_table(space, problems, b), basis_of(plans, b)
        _make_instant(table, m, n, problems.transshipment)
        fill(flows.count, stride, 0)
        fill(flows.slowest, stride, np.inf)
        for k in range(table.m + table.n - 1):
            _ship(table, flows, basis.row[k], basis.column[k], basis.amount[k])

        outcome, floor, plans.pivots[b] = _shoot(table, flows, search, max_pivots)

        clear_forest(table, forest)
        for j in range(table.n):
            for k in range(j * base, j * base + flows.count[j]):
                add_cell(table, forest, flows.sender[k], j, flows.amount[k])
        write_spanning(table, forest, floor, basis)
        store_plan(table, problems, plans, b, outcome)
        faster = floor - TIE * abs(floor)
        for k in range(search.proof[0] if outcome == OPTIMAL else 0):
            i = search.proof[1 + k]
            if i < m:
                cut[b, i] = True
                for j in range(n):
                    cut[b, m + j] |= row_of(table, i)[j] < faster


@routine
def _make_instant(table: Table, m: int, n: int, transshipment: bool) -> None:
    """A dummy's cells and the buffer's take no time at all."""
    for i in range(table.m):
        row = row_of(table, i)
        for j in range(n if i < m else 0, table.n):
            row[j] = -np.inf if row[j] == 0 else row[j]
        if transshipment and i < m:
            row[i] = -np.inf


@routine
def _shoot(table: Table, flows: _Flows, search: _Search, max_pivots: int) -> tuple[int, float, int]:
    """Returns the outcome, the floor and the number of reroutings."""
    floor, steps, search.proof[0] = -np.inf, 0, 0
    while -least_of(flows.slowest, table.n) > floor:
        time, j = -least_of(flows.slowest, table.n), 0
        while flows.slowest[j] != -time:
            j += 1
        k = j * table.base
        while row_of(table, flows.sender[k])[j] != time:
            k += 1
        i = as_index(flows.sender[k])
        floor = _find_way(table, flows, search, i, j, floor, time)
        if floor >= time:
            break
        if steps == max_pivots:
            return PIVOT_LIMIT, time, steps
        moved, row = flows.amount[k], search.via_row[j]
        while row != i:
            column = search.via_column[row]
            moved, row = min(moved, flows.amount[_slot(table, flows, row, column)]), search.via_row[column]
        column = j
        while True:
            row = search.via_row[column]
            _ship(table, flows, row, column, moved)
            column = search.via_column[row]
            _ship(table, flows, row, column, -moved)
            if row == i:
                break
        steps += 1
    return OPTIMAL if floor < np.inf else INFEASIBLE, floor, steps


@routine
def _find_way(
    table: Table, flows: _Flows, search: _Search, start: int, end: int, floor: float, time: float
) -> float:
    """Search from row `start` to column `end`. Returns the new floor, which is `time` if there is no way."""
    fastest, reached = search.fastest, search.reached
    for j in range(0, table.stride, WIDTH):
        store(fastest, j, np.inf)
        store(reached, j, 0.0)
    fill(search.via_column, table.m, -1)
    search.queue[0], search.via_column[start], done, rows, stuck = start, end, 0, 1, 0
    while floor < time:
        if done < rows:
            i = search.queue[done]
            done += 1
            row = row_of(table, i)
            for j in range(0, table.n, WIDTH):
                times = where(load(reached, j) == 0, load(row, j), np.inf)
                store(search.via_row, j, where(times < load(fastest, j), i, load(search.via_row, j)))
                store(fastest, j, minimum(times, load(fastest, j)))
        else:
            floor, stuck = least_of(fastest, table.n), rows
        if fastest[end] <= floor:
            break
        rows = _open_columns(table, flows, search, rows, end, floor)
        if fastest[end] <= floor:
            break
    if stuck:
        search.proof[0] = stuck
        move(at(search.proof, 1), search.queue, stuck)
    return floor


@inline
def _open_columns(table: Table, flows: _Flows, search: _Search, rows: int, end: int, floor: float) -> int:
    """Reach the columns within the floor and queue their senders, until one serves `end`. Returns `rows`."""
    for first in range(0, table.n, 64):
        opened = 0
        for j in range(first, min(first + 64, table.n), WIDTH):
            opened |= bits(load(search.fastest, j) <= floor) << (j - first)
        while opened:
            j = first + first_bit(opened)
            opened &= opened - 1
            search.fastest[j] = search.reached[j] = np.inf
            for k in range(j * table.base, j * table.base + flows.count[j]):
                i = as_index(flows.sender[k])
                if search.via_column[i] < 0:
                    search.queue[rows], search.via_column[i] = i, j
                    rows += 1
                    if row_of(table, i)[end] <= floor:
                        search.fastest[end], search.via_row[end] = floor, i
                        return rows
    return rows


@inline
def _slot(table: Table, flows: _Flows, i: int, j: int) -> int:
    """Where route (i, j) stands in its column's list, or the end of that list."""
    k, stop = j * table.base, j * table.base + flows.count[j]
    while k < stop and flows.sender[k] != i:
        k += 1
    return k


@routine
def _ship(table: Table, flows: _Flows, i: int, j: int, more: float) -> None:
    first, k = j * table.base, _slot(table, flows, i, j)
    if k == first + flows.count[j]:
        flows.sender[k], flows.amount[k] = i, 0.0
        flows.count[j] += 1
    flows.amount[k] += more
    if flows.amount[k] <= table.tolerance:
        flows.count[j] -= 1
        flows.sender[k], flows.amount[k] = (
            flows.sender[first + flows.count[j]],
            flows.amount[first + flows.count[j]],
        )
    flows.slowest[j] = np.inf
    for k in range(first, first + flows.count[j]):
        flows.slowest[j] = min(flows.slowest[j], -row_of(table, flows.sender[k])[j])
