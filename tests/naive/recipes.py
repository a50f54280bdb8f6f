"""Whole methods: a start, MODI, and the lift back to intervals. Intervals come as two instances."""

from fractions import Fraction
from typing import NamedTuple

from tests.naive.modi import modi
from tests.naive.starts import start
from tests.naive.tables import Instance, make_table, undo
from tests.naive.widths import flow_widths, line_widths


class Result(NamedTuple):
    status: str
    pivots: int = 0
    objective: object = None
    flow: list | None = None
    unused: list | None = None
    unmet: list | None = None


def run(instance, method, max_pivots=None, **options):
    """A start such as `vam`, or `vam+modi`, on a crisp instance."""
    name, _, improve = method.partition("+")
    table = make_table(instance)
    plan, pivots, done = start(name, table, **options), [], True
    if improve:
        plan, pivots, done = modi(table, plan, max_pivots)
    stopped = not (improve and done)  # then `undo` hands back what stands in the dummy's closed cells
    routes = {cell: x for cell, x in plan.items() if not (stopped and 0 < table.nodes <= max(cell))}
    if _ships_on_forbidden(table, routes):
        return Result("infeasible" if improve and done else "method_failed", len(pivots))
    flow, *rest = undo(instance, plan)
    used = [(instance.cost[i][j], x) for i, row in enumerate(flow) for j, x in enumerate(row) if x]
    if instance.goal == "bottleneck":
        status, objective = "feasible", max((time for time, _ in used), default=0)
    else:
        status, objective = "optimal" if improve else "feasible", sum(c * x for c, x in used)
    return Result(status if done else "iteration_limit", len(pivots), objective, flow, *rest)


def run_with_widths(middle, supply_width, demand_width, name, rule="max", improve=True):
    """The half-width of each route in use, by Ma's arithmetic."""
    table = make_table(middle)
    picks = start(name, table)
    plan, pivots, _ = modi(table, picks, None if improve else 0)
    width = flow_widths(
        table, *line_widths(middle, table, supply_width, demand_width, rule), picks, pivots, rule
    )
    routes = {}
    for i, row in enumerate(undo(middle, plan)[0]):
        for j in (j for j, amount in enumerate(row) if amount):
            both = [width[i, j], *([width[j, i]] if table.nodes and plan.get((j, i)) else [])]
            routes[i, j] = max(both) if rule == "max" else min(both)
    return routes


def row_column_minima(lower, upper, only=None):
    """The lower and the upper flows, or a status. With `only` a start, and no MODI, this is `separation`."""
    if (dummy := _dummy(lower, upper)) == "improper":
        return "not_applicable"
    table = make_table(upper, dummy)
    high = start(only, table) if only else modi(table, start("vam", table))[0]
    low = _fill(high, make_table(lower, dummy))
    if _ships_on_forbidden(table, high):
        return "method_failed"
    return _undone(lower, upper, {cell: (low[cell], high[cell]) for cell in high})


def mid_width(lower, upper):
    """As `row_column_minima`, for a total."""
    if (dummy := _dummy(lower, upper)) == "improper":
        return "not_applicable"
    table = make_table(blend(lower, upper, +1), dummy)
    middle, _, _ = modi(table, start("vam", table))
    half = _fill(middle, make_table(blend(lower, upper, -1), dummy))
    if _ships_on_forbidden(table, middle):
        return "infeasible"
    ends = {cell: (middle[cell] - half[cell], middle[cell] + half[cell]) for cell in middle}
    if any(table.cost[i][j] is None and any(ends[i, j]) for i, j in ends):
        return "method_failed"
    return _undone(lower, upper, _netted(ends, table.nodes))


def blend(lower, upper, sign):
    """The instance of midpoints (sign +1) or of half-widths (−1)."""

    def halved(lows, highs):
        return [
            None if lo is None else Fraction(hi + sign * lo, 2) for lo, hi in zip(lows, highs, strict=True)
        ]

    return upper._replace(
        cost=list(map(halved, lower.cost, upper.cost)),
        supply=halved(lower.supply, upper.supply),
        demand=halved(lower.demand, upper.demand),
    )


def _ships_on_forbidden(table, plan):
    return any(amount and table.cost[i][j] is None for (i, j), amount in plan.items())


def _dummy(lower, upper):
    low, high = (sum(end.supply) - sum(end.demand) for end in (lower, upper))
    if any(c is not None and c < 0 for row in lower.cost for c in row):
        return "improper"
    if low == high == 0:
        return None
    return "column" if 0 <= low <= high else "row" if high <= low <= 0 else "improper"


def _fill(cells, table):
    """The amounts, of any sign, that meet the table's lines on these cells."""
    left, amounts, cells = [list(table.supply), list(table.demand)], {}, set(cells)
    while cells:
        cell, axis = next((c, a) for c in cells for a in (0, 1) if sum(o[a] == c[a] for o in cells) == 1)
        amounts[cell] = left[axis][cell[axis]]
        left[0][cell[0]] -= amounts[cell]
        left[1][cell[1]] -= amounts[cell]
        cells.remove(cell)
    return amounts


def _netted(ends, nodes):
    """Drop the diagonal, and keep of two opposite flows the difference, in the direction of its midpoint."""
    netted = {}
    for (i, j), pair in ends.items():
        if max(i, j) >= nodes:
            netted[i, j] = pair
        elif i != j:
            lo, hi = (own - back for own, back in zip(pair, ends.get((j, i), (0, 0)), strict=True))
            netted[(i, j) if lo + hi >= 0 else (j, i)] = (lo, hi) if lo + hi >= 0 else (-lo, -hi)
    return netted


def _undone(lower, upper, ends):
    """The lower flows and what the upper ones add are each a plan, and each is undone on its own."""
    if not all(0 <= lo <= hi for lo, hi in ends.values()):
        return "method_failed"
    spread = [
        [hi - lo for lo, hi in zip(*pair, strict=True)] for pair in zip(lower[1:3], upper[1:3], strict=True)
    ]
    low = undo(lower, {cell: lo for cell, (lo, _) in ends.items()})[0]
    extra = undo(
        Instance(upper.cost, *spread, kind=upper.kind), {c: hi - lo for c, (lo, hi) in ends.items()}
    )[0]
    return low, [[x + z for x, z in zip(*rows, strict=True)] for rows in zip(low, extra, strict=True)]
