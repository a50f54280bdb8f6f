"""Price finished plans at a table of costs or times."""

import numpy as np

from tranship.kernels.basis.rounding import TIE
from tranship.kernels.basis.table import basis_of
from tranship.kernels.batch import INFEASIBLE, Plans
from tranship.kernels.machine.jit import inline, kernel, solver
from tranship.kernels.machine.memory import Array, address, at

MIDPOINT, LEXICOGRAPHIC, LENGTH, CONTAINMENT = range(4)


@solver
def price(plans: Plans, cost: Array, slowest: bool, out: Array, place: int) -> None:
    """Write Σ cost × flow, or the largest cost in use (or 0), to `out[:, place]`; NaN without a plan."""
    _, m, n = cost.shape
    for b in range(len(plans.outcome)):
        total, largest = 0.0, -np.inf
        plan, table = basis_of(plans, b), at(address(cost), b * m * n)
        for k in range(plans.amount.shape[1] if plans.outcome[b] < INFEASIBLE else 0):
            i, j, amount = plan.row[k], plan.column[k], plan.amount[k]
            if amount > 0 and i < m and j < n:
                total += table[i * n + j] * amount
                largest = max(largest, table[i * n + j])
        figure = (largest if largest > -np.inf else 0.0) if slowest else total
        out[b, place] = figure if plans.outcome[b] < INFEASIBLE else np.nan


@kernel
def largest_interval(plans: Plans, lo: Array, hi: Array, order: int, out: Array) -> None:
    """Write the largest interval in use, by one of the four orders, into `out`, (B, 2)."""
    _, m, n = lo.shape
    used = np.empty((plans.amount.shape[1], 2))
    for b in range(len(plans.outcome)):
        count = 0
        for k in range(plans.amount.shape[1]):
            i, j = plans.row[b, k], plans.column[b, k]
            if plans.amount[b, k] > 0 and i < m and j < n:
                used[count, 0], used[count, 1] = lo[b, i, j], hi[b, i, j]
                count += 1
        low = high = 0.0 if plans.outcome[b] < INFEASIBLE else np.nan
        found = False
        for k in range(count if plans.outcome[b] < INFEASIBLE else 0):
            a, z = used[k, 0], used[k, 1]
            if found and not _above(a, z, low, high, order):
                continue
            if order != CONTAINMENT or not _inside_another(a, z, used, count):
                low, high, found = a, z, True
        out[b, 0], out[b, 1] = low, high


@inline
def _above(a: float, z: float, low: float, high: float, order: int) -> bool:
    """Whether [a, z] comes after [low, high]. Where the order ties, the upper end decides."""
    noise = TIE * max(abs(a), abs(z), abs(low), abs(high))
    ahead = a - low if order == LEXICOGRAPHIC else z - high + (low - a if order == LENGTH else a - low)
    return ahead > noise or (ahead >= -noise and z > high + noise)


@inline
def _inside_another(a: float, z: float, used: Array, count: int) -> bool:
    noise = TIE * max(abs(a), abs(z))
    for k in range(count):
        below, above = a - used[k, 0], used[k, 1] - z
        if min(below, above) >= -noise and max(below, above) > noise:
            return True
    return False
