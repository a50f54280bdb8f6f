"""Eight instances as one balanced table of vectors: loading them, and storing their plans."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import COARSE, TIE, amount_noise
from tranship.kernels.basis.table import basis_of
from tranship.kernels.batch import INFEASIBLE, PENDING, Plans, Problems
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Array, Pointer, address, at, floats, ints, longs, prefetch
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    each_at,
    gather,
    in_lane,
    inverse_power,
    lane_numbers,
    load,
    maximum,
    minimum,
    narrowed,
    scalars,
    splat,
    vectors,
    where,
)

PLACE = 31  # the low five bits. So a table has at most 31 rows and 31 columns, and its dummy
TALL_LINES = 62  # `exact` takes more rows too, up to so many rows and columns together
CLOSED = 1 << 29  # the rounded cost of a forbidden route
NEVER = 1 << 30  # added to a rounded cost, it hides the cell

_ROUNDER = 1.5 * 2.0**52  # adding this rounds a float to a whole number


class Lanes(NamedTuple):
    """Arrays of vectors. Lines are the m rows, a dummy row, the n columns and a dummy column."""

    cost: Pointer  # (m + 1) × (n + 1), to minimise; inf for a forbidden route
    rounded: Pointer  # the same as integers, times 32
    amount: Pointer  # by line
    gone: Pointer  # by line: its place, plus NEVER once it is struck out or if the lane has no such dummy
    cell: Pointer  # the plan, by slot: 32 × row + column
    flow: Pointer
    instance: Pointer  # by lane
    m: int
    n: int
    transshipment: bool


class Group(NamedTuple):
    """What is known of the eight instances that are loaded."""

    rows: int  # m + 1 if any lane has a dummy row, else m
    columns: int
    slots: int  # in use: m + n if any lane has a dummy, else one less
    live_rows: Vector
    live_columns: Vector
    tolerance: Vector  # of amounts
    largest: Vector  # finite |cost|
    span: Vector  # of the finite costs and 0
    forbids: Vector  # whether any cell may be forbidden
    fits: Vector  # whether the instance is valid, ships something, and holds no extreme number


@inline
def int_vectors(arena: Pointer, count: int) -> Pointer:
    return vectors(ints(arena, WIDTH * count))


@inline
def float_vectors(arena: Pointer, count: int) -> Pointer:
    return vectors(floats(arena, WIDTH * count))


@inline
def lane_offsets(place: Vector) -> Vector:
    """For `gather` on the `scalars` of vectors. In a loop that keeps its places, that beats `each_at`."""
    return place * WIDTH + narrowed(lane_numbers(0))


@inline
def place_of(lanes: Lanes, cell: Vector) -> Vector:
    return (cell >> 5) * (lanes.n + 1) + (cell & PLACE)


@inline
def in_cell(lanes: Lanes, table: Pointer, cell: Vector) -> Vector:
    """Each lane's entry of a table, in a cell of its own."""
    return each_at(table, place_of(lanes, cell))


@routine
def new_lanes(arena: Pointer, problems: Problems) -> Lanes:
    _, m, n = problems.cost.shape
    cells = (m + 1) * (n + 1)
    lines = m + n + 2
    cost = float_vectors(arena, cells)
    for k in range(cells):
        cost[k] = splat(0.0)  # the dummies' cells stay so
    return Lanes(
        cost,
        int_vectors(arena, cells),
        float_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        float_vectors(arena, lines),
        longs(arena, WIDTH),
        m,
        n,
        problems.transshipment,
    )


@inline
def choose(lanes: Lanes, outcome: Array, first: int, wanted: int, also: int) -> tuple[int, int]:
    """Give each lane one of the next instances with either of two outcomes; spare lanes repeat the last.

    Returns how many were found, and where the search goes on.
    """
    count = 0
    outcomes = address(outcome)
    while count < WIDTH and first < len(outcome):
        lanes.instance[count] = first
        count += (outcomes[first] == wanted) | (outcomes[first] == also)
        first += 1
    for lane in range(max(count, 1), WIDTH):
        lanes.instance[lane] = lanes.instance[lane - 1]
    return count, first


@routine
def load_group(lanes: Lanes, problems: Problems, ceiling: Vector) -> Group:
    """Load the chosen instances as `load_table` loads one. Costs above the `ceiling` count as forbidden."""
    m = lanes.m
    n = lanes.n
    instance = load(lanes.instance, 0)
    given = _load_amounts(lanes, 0, m, address(problems.supply))
    wanted = _load_amounts(lanes, m + 1, n, address(problems.demand))
    scale = maximum(given, wanted)
    if len(problems.origin):
        scale = maximum(scale, gather(address(problems.origin), instance))
    tolerance = scale * amount_noise((m + n) * (2 if lanes.transshipment else 1), problems.rounding)
    short, spare = wanted - given > tolerance, given - wanted > tolerance

    low, high, total = _load_costs(lanes, problems)
    forbids = ~(high - low < np.inf) | (high > ceiling)
    if bits(forbids):
        low, high = _close_routes(lanes, ceiling + TIE * abs(ceiling))
    if lanes.transshipment:
        forbids |= short | spare
        _add_buffer(lanes, given, short, spare)
    lanes.amount[m] = where(short, wanted - given, 0.0)
    lanes.gone[m] = where(short, narrowed(m), NEVER + m)
    lanes.amount[m + n + 1] = where(spare, given - wanted, 0.0)
    lanes.gone[m + n + 1] = where(spare, narrowed(n), NEVER + n)
    lanes.cell[m + n - 1] = narrowed(0)  # without a dummy, the last slot stays empty
    lanes.flow[m + n - 1] = splat(0.0)

    fits = (total == total) & (high - low < 2.0**60) & (given + wanted > 0) & (tolerance < COARSE)
    return Group(
        m + (bits(short) != 0),
        n + (bits(spare) != 0),
        m + n - (bits(short | spare) == 0),
        narrowed(m) + short,
        narrowed(n) + spare,
        tolerance,
        maximum(high, 0.0 - low),
        high - low,
        forbids,
        fits,
    )


@inline
def _load_amounts(lanes: Lanes, first: int, count: int, source: Pointer) -> Vector:
    """Returns their total, or NaN if one is negative."""
    total = least = splat(0.0)
    start = load(lanes.instance, 0) * count
    following = at(source, (lanes.instance[WIDTH - 1] + 1) * count)
    for k in range(count):
        prefetch(at(following, k * WIDTH))
        amount = lanes.amount[first + k] = gather(at(source, k), start)
        lanes.gone[first + k] = narrowed(k)
        total += amount
        least = minimum(amount, least)
    return where(least < 0, np.nan, total)


@inline
def _load_costs(lanes: Lanes, problems: Problems) -> tuple[Vector, Vector, Vector]:
    """Returns the lowest and the highest of them and 0, and their total, which is NaN if any is."""
    m, n = lanes.m, lanes.n
    low = high = total = splat(0.0)
    start = load(lanes.instance, 0) * (m * n)
    following = at(address(problems.cost), (lanes.instance[WIDTH - 1] + 1) * m * n)  # the next group's
    for i in range(m):
        source = at(address(problems.cost), i * n)
        row = at(lanes.cost, i * (n + 1))
        for j in range(n):
            cost = row[j] = gather(at(source, j), start) * problems.sign
            low = minimum(low, cost)
            high = maximum(high, cost)
            total += cost
            prefetch(at(following, (i * n + j) * WIDTH))
    return low, high, total


@inline
def _close_routes(lanes: Lanes, limit: Vector) -> tuple[Vector, Vector]:
    """Make the costs inf that are infinite or above `limit`. Returns the extremes of the finite ones."""
    low = high = splat(0.0)
    for i in range(lanes.m):
        row = at(lanes.cost, i * (lanes.n + 1))
        for j in range(lanes.n):
            cost = where(row[j] > -np.inf, row[j], np.inf)
            low = minimum(low, cost)
            high = maximum(high, where(cost < np.inf, cost, 0.0))
            row[j] = where(cost > limit, np.inf, cost)
    return low, high


@inline
def _add_buffer(lanes: Lanes, buffer: Vector, short: Vector, spare: Vector) -> None:
    """A dummy serves only the nodes that have an amount of their own."""
    nodes = lanes.m
    stride = lanes.n + 1
    for k in range(nodes):
        supply, demand = lanes.amount[k], lanes.amount[nodes + 1 + k]
        lanes.cost[k * stride + k] = splat(0.0)
        lanes.cost[k * stride + nodes] = where(spare & (supply == 0), np.inf, 0.0)
        lanes.cost[nodes * stride + k] = where(short & (demand == 0), np.inf, 0.0)
        lanes.amount[k] = supply + buffer
        lanes.amount[nodes + 1 + k] = demand + buffer


@inline
def binary_scale(group: Group, top: float) -> Vector:
    """The largest power of two with which a lane's rounded costs span less than `top`."""
    return inverse_power(maximum(group.span, 2.0**-200) * (32 / (top - 64)))


@inline
def round_costs(lanes: Lanes, group: Group, scale: Vector, closed: int, slack: float) -> Vector:
    """Fill `lanes.rounded`; a forbidden route gets `closed`.

    Returns the lanes in which no cost lost more than the share `slack` of itself.
    """
    scale = where(group.fits, scale, 0.0)
    lost = splat(0.0)
    most = 1.0 * (closed >> 5)
    for i in range(group.rows):
        costs = at(lanes.cost, i * (lanes.n + 1))
        row = at(lanes.rounded, i * (lanes.n + 1))
        for j in range(group.columns):
            scaled = minimum(costs[j] * scale, most)
            whole = scaled + _ROUNDER - _ROUNDER
            row[j] = narrowed(whole) << 5
            lost = maximum(lost, abs(scaled - whole) - slack * abs(whole) if slack else abs(scaled - whole))
    return lost == 0


@routine
def score_group(lanes: Lanes, group: Group) -> tuple[Vector, Vector]:
    """The plans' totals over the allowed cells, and their largest |cost| in use."""
    total = in_use = splat(0.0)
    for k in range(group.slots):
        cost = where(lanes.flow[k] > 0, in_cell(lanes, lanes.cost, lanes.cell[k]), 0.0)
        total += where(cost < np.inf, cost, 0.0) * lanes.flow[k]
        in_use = maximum(in_use, abs(cost))
    return total, in_use


@routine
def store_group(lanes: Lanes, plans: Plans, count: int, outcome: Vector, objective: Vector) -> int:
    """Store the plans of the lanes whose outcome is not PENDING. Returns how many those are."""
    objective = where(outcome < INFEASIBLE, objective + 0.0, np.nan)  # never −0
    slots = lanes.m + lanes.n
    stored = 0
    for lane in range(count):
        if in_lane(outcome, lane) == PENDING:
            continue
        b = lanes.instance[lane]
        basis = basis_of(plans, b)
        cell, flow = at(scalars(lanes.cell), lane), at(scalars(lanes.flow), lane)
        for k in range(slots):
            place = cell[k * WIDTH]
            basis.row[k] = place >> 5
            basis.column[k] = place & PLACE
            basis.amount[k] = flow[k * WIDTH]
        for k in range(slots, plans.row.shape[1]):
            basis.row[k], basis.column[k], basis.amount[k] = 0, 0, 0.0
        address(plans.outcome)[b] = in_lane(outcome, lane)
        address(plans.objective)[b] = in_lane(objective, lane)
        stored += 1
    return stored


@inline
def write_lane(source: Pointer, lane: int, count: int, target: Pointer) -> None:
    elements = at(scalars(source), lane)
    for k in range(count):
        target[k] = elements[k * WIDTH]
