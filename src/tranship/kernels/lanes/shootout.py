"""The least bottleneck in lanes, by pivots: these are other steps than those of `improve/shootout.py`.

The slowest cell in use carries all that the rows on its side have to spare. The fastest cell from those rows
to a column beyond the side enters, and takes over what it can. If that is no faster, the side is the cut that
proves the time. Rounded times choose until they find nothing more, and floats have the last word.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.batch import INFEASIBLE, OPTIMAL, PENDING, Plans, Problems
from tranship.kernels.lanes.group import (
    CLOSED,
    NEVER,
    Group,
    Lanes,
    choose,
    float_vectors,
    in_cell,
    int_vectors,
    lane_offsets,
    load_group,
    new_lanes,
    score_group,
    store_group,
)
from tranship.kernels.lanes.improving import to_eighths
from tranship.kernels.lanes.sides import PivotFlows, Sides, new_sides, pivot, sides_of_start
from tranship.kernels.lanes.vam import TOP, PenaltyTable, pick_by_penalty
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, at, open_arena
from tranship.kernels.machine.simd import (
    Vector,
    bits,
    each_at,
    gather,
    in_lane,
    inverse_power,
    maximum,
    minimum,
    narrowed,
    put_each,
    scalars,
    splat,
    where,
)

_PATIENCE = 8  # pivots for each line, after which an instance is left to the general kernel


class _Times(NamedTuple):
    """The times, in floats or rounded."""

    table: Pointer
    basic: Pointer  # by slot
    barrier: Pointer  # by column: `endless` on the side, else `instant`
    instant: Vector  # below every time: that of a dummy's cell or a buffer
    endless: Vector


class _ShootoutState(NamedTuple):
    pivots: Vector
    rows: Vector  # the side of the slowest route in use; empty if no route is
    columns: Vector


@solver
def shootout(problems: Problems, plans: Plans, cut: Array, arena: Array) -> int:
    """Solve the pending instances that fit, and write their proofs into `cut`. Returns how many those are."""
    memory = open_arena(arena)
    lanes = new_lanes(memory, problems)
    sides = new_sides(memory, lanes)
    lines = lanes.m + lanes.n + 2
    rounded = _Times(
        lanes.rounded, int_vectors(memory, lines), int_vectors(memory, lines), narrowed(-1), narrowed(NEVER)
    )
    real = _Times(
        lanes.cost, float_vectors(memory, lines), float_vectors(memory, lines), splat(-np.inf), splat(np.inf)
    )
    losing = float_vectors(memory, lines)
    mark = memory[0]
    taken = 0
    count, first = choose(lanes, plans.outcome, 0, PENDING, PENDING)
    while count:
        group = load_group(lanes, problems, splat(np.inf))
        if bits(group.fits):
            _retime_idle_cells(lanes, group, 0.0, -np.inf)
            _round_times(lanes, group)
            _start(lanes, group, memory)
            memory[0] = mark
            sides_of_start(lanes, group, sides)
            flows = PivotFlows(lanes.flow, losing, group.tolerance, splat(np.inf))
            if to_eighths(lanes, group, sides.eighths):  # these take a tenth less time
                whole = PivotFlows(sides.eighths, sides.spare, narrowed(0), narrowed(NEVER))
                progress = _shoot(lanes, group, sides, whole, rounded, narrowed(0))
                for k in range(group.slots):
                    lanes.flow[k] = 0.125 * whole.amount[k]
            else:
                progress = _shoot(lanes, group, sides, flows, rounded, narrowed(0))
            progress = _shoot(lanes, group, sides, flows, real, progress.pivots)
            _retime_idle_cells(lanes, group, -np.inf, 0.0)
            taken += _store(lanes, group, progress, count, plans, cut)
        count, first = choose(lanes, plans.outcome, first, PENDING, PENDING)
    return taken


@routine
def _retime_idle_cells(lanes: Lanes, group: Group, old: float, new: float) -> None:
    """Those of the dummies and the buffers, where nothing travels. A closed one stays closed."""
    for i in range(group.rows):
        row = at(lanes.cost, i * (lanes.n + 1))
        for j in range(lanes.n if i < lanes.m else 0, group.columns):
            row[j] = where(row[j] == old, new, row[j])
        if lanes.transshipment and i < lanes.m:
            row[i] = splat(new)


@routine
def _round_times(lanes: Lanes, group: Group) -> None:
    """Fill `lanes.rounded`, never reversing an order: the usual times go from 0 to at most TOP."""
    stride = lanes.n + 1
    least, width = _usual_times(lanes)
    scale = TOP * inverse_power(maximum(width, 2.0**-200))
    for i in range(group.rows):
        for k in range(i * stride, i * stride + group.columns):
            lanes.rounded[k] = narrowed(maximum(minimum((lanes.cost[k] - least) * scale, 1.0 * CLOSED), -1.0))


@inline
def _usual_times(lanes: Lanes) -> tuple[Vector, Vector]:
    """The least time, and how far the others lie above it, leaving out those that dwarf a plan's worth."""
    stride = lanes.n + 1
    least, most = splat(np.inf), splat(-np.inf)
    for i in range(lanes.m):
        low, high = splat(np.inf), splat(-np.inf)
        for k in range(i * stride, i * stride + lanes.n):
            time = lanes.cost[k] + 0.0 * lanes.cost[k]  # NaN, and so passed over, unless it is finite
            low, high = minimum(time, low), maximum(time, high)
        least, most = minimum(low, least), maximum(high, most)
    limit = least + (most - least) * 2.0**-8
    near = least
    count = splat(0.0)
    for i in range(lanes.m):
        high = least
        found = splat(0.0)
        for k in range(i * stride, i * stride + lanes.n):
            high = maximum(where(lanes.cost[k] < limit, lanes.cost[k], least), high)
            found += where(lanes.cost[k] < limit, 1.0, 0.0)
        near = maximum(high, near)
        count = count + found
    return least, where((near > least) & (count >= 2 * (lanes.m + lanes.n)), near, most) - least


@routine
def _start(lanes: Lanes, group: Group, arena: Pointer) -> None:
    """Vogel's method on the cubes of the times. That shuns slow routes, and so spares pivots."""
    stride = lanes.n + 1
    table = int_vectors(arena, group.rows * stride)
    for i in range(group.rows):
        for k in range(i * stride, i * stride + group.columns):
            coarse = lanes.rounded[k] >> 17
            cube = (coarse * coarse >> 11) * coarse + (lanes.rounded[k] >> 14)  # this keeps fast ones apart
            table[k] = minimum(cube, CLOSED >> 5) << 5
    pick_by_penalty(lanes, group, arena, PenaltyTable(table, splat(True), lanes.cost, lanes.cost))


@inline
def _most_pivots(group: Group) -> Vector:
    return _PATIENCE * (group.live_rows + group.live_columns)


@routine
def _shoot(
    lanes: Lanes, group: Group, sides: Sides, flows: PivotFlows, times: _Times, pivots: Vector
) -> _ShootoutState:
    """Pivot until each lane's slowest route has no faster way round."""
    going = group.fits
    for k in range(group.slots):
        times.basic[k] = in_cell(lanes, times.table, lanes.cell[k])
    while True:
        slowest, slot = _slowest_in_use(group, flows, times)
        rows, columns = each_at(sides.rows, slot), each_at(sides.columns, slot)
        fastest, cell = _fastest_way_out(lanes, group, times, rows, columns)
        going &= (fastest < slowest) & (pivots < _most_pivots(group))
        if not bits(going):
            break
        _keep_slow_cells_empty(lanes, group, sides, flows, times, slowest, cell >> 5)
        slot, _ = pivot(lanes, group, sides, flows, cell, narrowed(0), going)
        put_each(times.basic, slot, where(going, fastest, each_at(times.basic, slot)))
        pivots += going
    ships = slowest > times.instant
    return _ShootoutState(pivots, where(ships, rows, 0), where(ships, columns, 0))


@inline
def _slowest_in_use(group: Group, flows: PivotFlows, times: _Times) -> tuple[Vector, Vector]:
    """Its time, and its slot: the first among equals."""
    slowest = times.instant
    slot = narrowed(0)
    for k in range(group.slots):
        time = where(flows.amount[k] > flows.tolerance, times.basic[k], times.instant)
        slot = where(time > slowest, k, slot)
        slowest = maximum(time, slowest)
    return slowest, slot


@inline
def _fastest_way_out(
    lanes: Lanes, group: Group, times: _Times, rows: Vector, columns: Vector
) -> tuple[Vector, Vector]:
    """The least time from these rows to another column, and the topmost, then leftmost cell that has it."""
    stride = lanes.n + 1
    barrier = times.barrier
    rows &= ~(-2 << (group.live_rows - 1))  # this keeps a missing dummy out
    columns |= -2 << (group.live_columns - 1)
    for j in range(group.columns):
        barrier[j] = where(columns >> j & 1 != 0, times.endless, times.instant)
    fastest = times.endless
    row = narrowed(0)
    column = narrowed(0)
    for i in range(0, group.rows, 2):  # two rows at once share their loads
        below = min(i + 1, group.rows - 1)
        upper = lower = times.endless
        for j in range(group.columns):
            upper = minimum(maximum(times.table[i * stride + j], barrier[j]), upper)
            lower = minimum(maximum(times.table[below * stride + j], barrier[j]), lower)
        for place, least in ((i, upper), (below, lower)):
            faster = (rows >> place & 1 != 0) & (least < fastest)
            fastest, row = where(faster, least, fastest), where(faster, place, row)
    in_row = lane_offsets(row * stride)
    for j in range(group.columns - 1, -1, -1):
        time = maximum(gather(scalars(at(times.table, j)), in_row), barrier[j])
        column = where(time == fastest, j, column)
    return fastest, row << 5 | column


@inline
def _keep_slow_cells_empty(
    lanes: Lanes,
    group: Group,
    sides: Sides,
    flows: PivotFlows,
    times: _Times,
    slowest: Vector,
    entering_row: Vector,
) -> None:
    """Give an empty cell that is no faster the side with the entering row: it then cannot gain flow."""
    for k in range(group.slots):
        barred = (flows.amount[k] <= flows.tolerance) & (times.basic[k] >= slowest)
        held = where(barred, entering_row, lanes.cell[k] >> 5)
        flip = (sides.rows[k] >> held & 1) - 1
        sides.rows[k] ^= flip
        sides.columns[k] ^= flip


@routine
def _store(lanes: Lanes, group: Group, progress: _ShootoutState, count: int, plans: Plans, cut: Array) -> int:
    """Store the plans, pivots and cuts of the lanes that finished. Returns how many those are."""
    for k in range(group.slots):
        lanes.flow[k] = where(lanes.flow[k] > group.tolerance, lanes.flow[k], 0.0)
    total, in_use = score_group(lanes, group)
    finished = group.fits & (progress.pivots < _most_pivots(group))
    outcome = where(finished, where(in_use < np.inf, narrowed(OPTIMAL), INFEASIBLE), PENDING)
    for lane in range(count):
        b = lanes.instance[lane]
        if in_lane(outcome, lane) != PENDING:
            plans.pivots[b] = in_lane(progress.pivots, lane)
        if in_lane(outcome, lane) == OPTIMAL:
            rows, columns = in_lane(progress.rows, lane), in_lane(progress.columns, lane)
            for i in range(lanes.m):
                cut[b, i] = rows >> i & 1 != 0
            for j in range(lanes.n):
                cut[b, lanes.m + j] = columns >> j & 1 != 0
    return store_group(lanes, plans, count, outcome, total)
