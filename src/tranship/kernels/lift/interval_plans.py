"""Interval flows as a lower plan and an extra one: who may take part, and filling a basis a second time."""

from tranship.kernels.basis.table import Basis, basis_of, totals
from tranship.kernels.batch import (
    INFEASIBLE,
    LOWER_ABOVE_UPPER,
    NEGATIVE_COST,
    NEGATIVE_LOWER,
    PENDING,
    UNEVEN_TOTALS,
    Plans,
    Problems,
)
from tranship.kernels.lift.netting import link, new_links, opposite
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import (
    Array,
    Pointer,
    address,
    as_index,
    at,
    fill,
    floats,
    longs,
    open_arena,
)


@solver
def screen(lower: Problems, upper: Problems, outcome: Array, blame: Array) -> None:
    """Mark the instances with a negative cost, or with totals that no dummy of interval size can balance."""
    _, m, n = lower.cost.shape
    for b in range(len(outcome)):
        outcome[b] = PENDING
        given, wanted, tolerance = totals(upper, b)
        high = given - wanted
        given, wanted, _ = totals(lower, b)
        low = given - wanted
        if not (-tolerance <= low <= high + tolerance or high - tolerance <= low <= tolerance):
            outcome[b] = UNEVEN_TOTALS
        cost, negative = at(address(lower.cost), b * m * n), False
        for k in range(m * n):
            negative |= cost[k] < 0
        if negative:
            k = 0
            while cost[k] >= 0:
                k += 1
            outcome[b], blame[b, 0], blame[b, 1] = NEGATIVE_COST, k // n, k % n


@solver
def refill(
    solved: Problems, second: Problems, around: bool, plans: Plans, extra: Array, blame: Array, arena: Array
) -> None:
    """Fill the `second` problem on the bases in `plans`, and judge the interval flows that the two make.

    If `around`, the plans are midpoints and `second` holds half-widths; else they are upper and lower ends.
    The plans become the lower flows, and `extra`, (B, K), what the upper flows add to them.
    """
    _, m, n = solved.cost.shape
    memory, slots = open_arena(arena), plans.row.shape[1]
    left, degree, cells = floats(memory, m + n + 2), longs(memory, m + n + 2), longs(memory, m + n + 2)
    links = new_links(memory, m, slots)
    for b in range(len(plans.outcome)):
        plan, filled = basis_of(plans, b), at(address(extra), b * slots)
        fill(filled, slots, 0.0)
        if plans.outcome[b] >= INFEASIBLE:
            continue
        given, wanted, tolerance = totals(solved, b)
        count = m + n - (abs(given - wanted) <= tolerance)
        _fill(second, b, plan, count, (left, degree, cells), filled)
        if around and solved.transshipment:
            link(links, plan.row, m, count)
            for k in range(count):
                other = opposite(links, plan, k)
                if other == k:
                    plan.amount[k] = filled[k] = 0.0
                elif other > k:
                    kept, lost = (k, other) if plan.amount[k] >= plan.amount[other] else (other, k)
                    plan.amount[kept], plan.amount[lost] = plan.amount[kept] - plan.amount[lost], 0.0
                    filled[kept], filled[lost] = filled[kept] - filled[lost], 0.0

        noise, worst = 4 * tolerance, (m + 1) * (n + 1)
        for k in range(count):
            lower = plan.amount[k] - filled[k] if around else filled[k]
            more = 2 * filled[k] if around else plan.amount[k] - filled[k]
            cell = plan.row[k] * (n + 1) + plan.column[k]
            if min(lower, more) < -noise and cell < worst:
                worst, blame[b, 0], blame[b, 1] = cell, plan.row[k], plan.column[k]
                plans.outcome[b] = NEGATIVE_LOWER if lower < -noise else LOWER_ABOVE_UPPER
            used = plan.amount[k] > 0
            plan.amount[k] = lower if used and lower > noise else 0.0
            filled[k] = more if used and more > noise else 0.0


@routine
def _fill(
    problems: Problems,
    b: int,
    plan: Basis,
    count: int,
    work: tuple[Pointer, Pointer, Pointer],
    filled: Pointer,
) -> None:
    """Each time from a line with one basic cell left. Lines are the rows, a dummy, the columns, a dummy."""
    _, m, n = problems.cost.shape
    left, degree, cells = work  # `cells` is the XOR of a line's open slots: the slot itself, when one is left
    given, wanted, _ = totals(problems, b)
    buffer = given if problems.transshipment else 0.0
    for i in range(m):
        left[i] = problems.supply[b, i] + buffer
    for j in range(n):
        left[m + 1 + j] = problems.demand[b, j] + buffer
    left[m], left[m + n + 1] = wanted - given, given - wanted
    for line in range(m + n + 2):
        degree[line] = cells[line] = 0
    for k in range(count):
        for line in _ends(plan, k, m):
            degree[line] += 1
            cells[line] ^= k
    for start in range(m + n + 2):
        line = start
        while degree[line] == 1:
            k = cells[line]
            row, column = _ends(plan, k, m)
            other = row + column - line
            filled[k], degree[line] = left[line], 0
            left[other] -= left[line]
            degree[other] -= 1
            cells[other] ^= k
            line = other


@inline
def _ends(plan: Basis, k: int, m: int) -> tuple[int, int]:
    return as_index(plan.row[k]), m + 1 + plan.column[k]
