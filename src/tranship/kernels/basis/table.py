"""One instance as a balanced table to minimise: loading it, and storing the plan found on it.

Rows and columns are numbered together as *lines*: row i is line i, and column j is line `table.base + j`.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import COARSE, amount_noise, are_exact
from tranship.kernels.batch import FORBIDDEN, INFEASIBLE, OVERFLOW, Plans, Problems
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Array, Pointer, address, at, floats, ints, new_arena
from tranship.kernels.machine.simd import (
    WIDTH,
    bits,
    gather,
    highest,
    lane_numbers,
    load,
    maximum,
    minimum,
    splat,
    store,
    where,
)

# costs are scaled, exactly, so that their sums stay finite
_HUGE = 2.0**900
_SHRINK = 2.0**-120


class BalancedTable(NamedTuple):
    cost: Pointer  # rows of `stride` cells, padded with inf
    amount: Pointer  # what each line has to give or to get
    stride: int
    base: int  # the line of column 0
    m: int  # rows, a dummy included
    n: int
    tolerance: float  # amounts this close are equal
    largest: float  # the largest finite |cost|; NaN if the instance is not valid
    unit: float  # turns these costs back into the problem's


class Basis(NamedTuple):
    """The m + n − 1 basic cells of a table."""

    row: Pointer
    column: Pointer
    amount: Pointer


def table_arena(m: int, n: int) -> Array:
    """Room for any kernel's tables and arrays by line; for small tables, those of eight instances."""
    words = 4 * (m + 2 * WIDTH) * (n + 2 * WIDTH) + 40 * (m + n + 8 * WIDTH)
    return new_arena(8 * words * (WIDTH // 2 if m + n <= 64 else 1))


@inline
def padded(count: int) -> int:
    """`count`, rounded up to whole vectors."""
    return (count + WIDTH - 1) & -WIDTH


@inline
def lines_of(table: BalancedTable) -> int:
    """The length of an array by line."""
    return table.base + table.stride


@inline
def row_of(table: BalancedTable, i: int) -> Pointer:
    return at(table.cost, i * table.stride)


@routine
def new_table(arena: Pointer, problems: Problems) -> BalancedTable:
    _, m, n = problems.cost.shape
    base, stride = padded(m + 1), padded(n + 1)
    return BalancedTable(
        floats(arena, (m + 1) * stride), floats(arena, base + stride), stride, base, m, n, 0.0, 0.0, 1.0
    )


@routine
def new_basis(arena: Pointer, table: BalancedTable) -> Basis:
    count = lines_of(table)
    return Basis(ints(arena, count), ints(arena, count), floats(arena, count))


@inline
def basis_of(plans: Plans, b: int) -> Basis:
    """Instance b's basis, in place."""
    start = b * plans.row.shape[1]
    return Basis(
        at(address(plans.row), start), at(address(plans.column), start), at(address(plans.amount), start)
    )


@routine
def totals(problems: Problems, b: int) -> tuple[float, float, float]:
    """Total supply, total demand, and the tolerance within which this instance's amounts are equal."""
    _, m, n = problems.cost.shape
    supply = at(address(problems.supply), b * m)
    demand = at(address(problems.demand), b * n)
    given = wanted = 0.0
    for i in range(m):
        given += supply[i] if supply[i] >= 0 else np.nan
    for j in range(n):
        wanted += demand[j] if demand[j] >= 0 else np.nan
    scale = max(given, wanted, problems.origin[b] if len(problems.origin) else 0.0)
    tolerance = scale * amount_noise((m + n) * (2 if problems.transshipment else 1), problems.rounding)
    rounding = problems.rounding
    exact_below = 2.0**52 if problems.transshipment else 2.0**53
    if (
        tolerance >= COARSE
        and scale < exact_below
        and are_exact(supply, m, rounding)
        and are_exact(demand, n, rounding)
    ):
        tolerance = 0.0
    return given, wanted, tolerance


@routine
def load_table(workspace: BalancedTable, problems: Problems, b: int) -> BalancedTable:
    """Write instance b into `workspace`, with its sign, its dummy and its buffer."""
    _, m, n = problems.cost.shape
    supply = at(address(problems.supply), b * m)
    demand = at(address(problems.demand), b * n)
    cost = workspace.cost
    amount = workspace.amount
    stride = workspace.stride
    base = workspace.base
    largest = _copy_costs(workspace, at(address(problems.cost), b * m * n), m, n, problems.sign)
    given, wanted, tolerance = totals(problems, b)
    buffer = given if problems.transshipment else 0.0
    for i in range(m):
        amount[i] = supply[i] + buffer
    for j in range(n):
        amount[base + j] = demand[j] + buffer
    if problems.transshipment:
        for i in range(m):
            cost[i * stride + i] = 0.0

    rows, columns = m, n
    if given - wanted > tolerance:
        columns += 1
        amount[base + n] = given - wanted
        for i in range(m):
            cost[i * stride + n] = np.inf if problems.transshipment and supply[i] == 0 else 0.0
    elif wanted - given > tolerance:
        rows += 1
        amount[m] = wanted - given
        for j in range(stride):
            cost[m * stride + j] = np.inf if j >= n or (problems.transshipment and demand[j] == 0) else 0.0

    unit = problems.sign
    if largest > _HUGE:
        largest = largest * _SHRINK
        unit = unit / _SHRINK
        for k in range(0, rows * stride, WIDTH):
            store(cost, k, load(cost, k) * _SHRINK)
    if not given + wanted < np.inf:
        largest = np.nan
    return BalancedTable(cost, amount, stride, base, rows, columns, tolerance, largest, unit)


@routine
def _copy_costs(workspace: BalancedTable, source: Pointer, m: int, n: int, sign: float) -> float:
    """Returns the largest finite |cost|, or NaN if a cost is NaN."""
    largest = splat(0.0)
    bad = splat(False)
    last = max(n - WIDTH, 0)
    inside = lane_numbers(0) < n
    places = minimum(lane_numbers(0), n - 1)
    for i in range(m):
        given = at(source, i * n)
        row = row_of(workspace, i)
        store(row, workspace.stride - WIDTH, np.inf)
        for first in range(0, n, WIDTH):
            j = min(first, last)
            # A whole vector of a short row could reach past the end of the batch.
            cost = load(given, j) if n >= WIDTH else where(inside, gather(given, places), np.inf)
            allowed = abs(cost) < np.inf
            bad |= cost != cost
            largest = maximum(largest, where(allowed, abs(cost), 0.0))
            store(row, j, where(allowed, cost * sign, np.inf))
    return np.nan if bits(bad) else highest(largest)


@inline
def is_route(problems: Problems, i: int, j: int) -> bool:
    """Whether a cell is the problem's own, and not the dummy's.

    A dummy's cell that `load_table` closed spoils no plan: netting hands back what was put there.
    """
    return i < problems.cost.shape[1] and j < problems.cost.shape[2]


@routine
def store_plan(table: BalancedTable, problems: Problems, plans: Plans, b: int, outcome: int) -> None:
    """Score the basis that stands in `plans`, and record how instance b ended."""
    clear_slots(plans, b, table.m + table.n - 1)
    for k in range(table.m + table.n - 1):
        if row_of(table, plans.row[b, k])[plans.column[b, k]] == np.inf:
            if plans.amount[b, k] <= table.tolerance:
                plans.amount[b, k] = 0.0
            elif outcome != INFEASIBLE and is_route(problems, plans.row[b, k], plans.column[b, k]):
                outcome = FORBIDDEN
    score_plan(problems, plans, b, outcome)


@routine
def score_plan(problems: Problems, plans: Plans, b: int, outcome: int) -> None:
    """Record the outcome, and Σ cost × flow over the real routes."""
    _, m, n = problems.cost.shape
    objective = 0.0
    basis = basis_of(plans, b)
    cost = at(address(problems.cost), b * m * n)
    for k in range(plans.row.shape[1]):
        i, j = basis.row[k], basis.column[k]
        if basis.amount[k] > 0 and i < m and j < n and not (problems.transshipment and i == j):
            objective += cost[i * n + j] * basis.amount[k]
    if outcome < INFEASIBLE and not abs(objective) < np.inf:
        outcome = OVERFLOW
    plans.outcome[b] = outcome
    plans.objective[b] = objective if outcome < INFEASIBLE else np.nan


@routine
def store_failure(plans: Plans, b: int, outcome: int) -> None:
    """Record that instance b has no basis."""
    clear_slots(plans, b, 0)
    plans.outcome[b] = outcome
    plans.objective[b] = np.nan


@inline
def clear_slots(plans: Plans, b: int, first: int) -> None:
    for k in range(first, plans.row.shape[1]):
        plans.row[b, k] = 0
        plans.column[b, k] = 0
        plans.amount[b, k] = 0.0
