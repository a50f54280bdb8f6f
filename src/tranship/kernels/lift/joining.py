"""Join the plans of the steps from corner to corner into one plan with uncertain flows, and price it."""

from typing import Any

import numpy as np

from tranship.kernels.batch import INFEASIBLE, Plans
from tranship.kernels.machine.jit import inline, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, fill


def workspace_for(plans: Plans) -> tuple[Array, Array, Array]:
    """Room for the cells in use, their amounts, and where each step's end."""
    slots = plans.amount.shape[1]
    return np.empty(slots, np.int64), np.empty(slots), np.empty(slots, np.int64)


@solver
def join_steps(
    steps: Any, shares: Any, ranks: Array, costs: Any, plans: Plans, flows: Any, value: Array, workspace: Any
) -> None:
    """List the steps' cells one after another in `plans`, whose outcomes are known.

    `steps`, `shares`, `costs` (B, m, n) and `flows` (B, K) are tuples with an entry for each corner. The
    flows at a corner are the amounts of the steps up to it, and `value`, (B, corners), gets their total. The
    crisp plan has a share of each step's amounts, and is scored at the `ranks`. No plan gives NaN.
    If `value` is empty, nothing is priced.
    """
    _, m, n = ranks.shape
    count = len(steps)
    slots = steps[0].amount.shape[1]
    cells = address(workspace[0])
    amounts = address(workspace[1])
    ends = address(workspace[2])
    for b in range(len(plans.outcome)):
        planned = plans.outcome[b] < INFEASIBLE
        used = 0
        score = 0.0
        for step in range(count):
            own = steps[step]
            first = (b * count + step) * slots
            share = shares[step]
            row = at(address(own.row), b * slots)
            column = at(address(own.column), b * slots)
            amount = at(address(own.amount), b * slots)
            before = used
            _copy(row, at(address(plans.row), first), slots)
            _copy(column, at(address(plans.column), first), slots)
            crisp = at(address(plans.amount), first)
            for k in range(slots):
                crisp[k] = amount[k] * share
            for corner in range(step):
                fill(at(address(flows[corner]), first), slots, 0.0)
            for corner in range(step, count):
                _copy(amount, at(address(flows[corner]), first), slots)
            for k in range(slots if planned and len(value) else 0):  # a branch would be mispredicted
                cells[used] = (b * m + row[k]) * n + column[k]
                amounts[used] = amount[k]
                used += (amount[k] > 0) & (row[k] < m) & (column[k] < n)
            for k in range(before, used):
                score += address(ranks)[cells[k]] * (amounts[k] * share)
            ends[step] = used
        plans.objective[b] = score if planned else np.nan
        for corner in range(count if len(value) else 0):
            cost = address(costs[corner])
            total = 0.0
            for k in range(ends[corner]):
                total += cost[cells[k]] * amounts[k]
            value[b, corner] = total if planned else np.nan


@solver
def join_in_place(plans: Plans, extra: Array, costs: Any, flows: Any, value: Array, workspace: Any) -> None:
    """`join_steps` for intervals whose `extra`, (B, K), lies in the cells of their lower flows in `plans`.

    `costs` are the ranks and the two ends.
    """
    _, m, n = costs[0].shape
    ranks, low_cost, high_cost = address(costs[0]), address(costs[1]), address(costs[2])
    slots = extra.shape[1]
    cells = address(workspace[0])
    places = address(workspace[2])
    for k in range(extra.size):
        lower, more = address(plans.amount)[k], address(extra)[k]
        address(flows[0])[k] = lower
        address(flows[1])[k] = lower + more
        address(plans.amount)[k] = lower + 0.5 * more
    for b in range(len(value)):
        planned = plans.outcome[b] < INFEASIBLE
        used = 0
        for k in range(b * slots, (b + planned) * slots):
            i, j = address(plans.row)[k], address(plans.column)[k]
            cells[used] = (b * m + i) * n + j
            places[used] = k
            used += (address(flows[1])[k] > 0) & (i < m) & (j < n)
        score = low = high = 0.0 if planned else np.nan
        for k in range(used):
            lower = address(flows[0])[places[k]]
            score += ranks[cells[k]] * lower
            low += low_cost[cells[k]] * lower
            high += high_cost[cells[k]] * lower
        for k in range(used):
            more = address(extra)[places[k]]
            score += ranks[cells[k]] * (more * 0.5)
            high += high_cost[cells[k]] * more
        plans.objective[b] = score
        value[b, 0], value[b, 1] = low, high


@inline
def _copy(source: Pointer, target: Pointer, count: int) -> None:
    for k in range(count):
        target[k] = source[k]
