"""`exact` in lanes: the least-cost rule on the total opportunity table, then the pivots of `improving.py`."""

import numpy as np

from tranship.kernels.batch import PENDING, Plans, Problems
from tranship.kernels.lanes.allocation import allocate, begin, has_choice
from tranship.kernels.lanes.group import (
    NEVER,
    PLACE,
    Group,
    Lanes,
    choose,
    int_vectors,
    load_group,
    new_lanes,
)
from tranship.kernels.lanes.improving import NO_RULE, improve, round_for_pivots, store_optima, widest_span
from tranship.kernels.lanes.pricing import new_duals
from tranship.kernels.lanes.sides import new_sides, sides_of_start
from tranship.kernels.lanes.toc_vam import opportunity_table
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, at, longs, open_arena
from tranship.kernels.machine.simd import Vector, bits, minimum, narrowed, splat, where


@solver
def simplex(problems: Problems, plans: Plans, potential: Array, arena: Array) -> int:
    """Solve the pending instances that fit, and write their potentials. Returns how many those are."""
    memory = open_arena(arena)
    lanes = new_lanes(memory, problems)
    sides = new_sides(memory, lanes)
    duals = new_duals(memory, lanes)
    tiny = lanes.m + lanes.n <= 12
    # Rounded, a forbidden route outweighs any saving in a tiny table. Elsewhere that takes too many bits.
    closed = widest_span(lanes) // 3 * 2
    top = closed // (min(lanes.m, lanes.n) + 2 if tiny else 2)
    mark = memory[0]
    taken = 0
    count, first = choose(lanes, plans.outcome, 0, PENDING, PENDING)
    while count:
        group = load_group(lanes, problems, splat(np.inf))
        if bits(group.fits):
            rounding = round_for_pivots(lanes, group, top, closed)
            if tiny:  # so there, lanes that lost nothing need no floats to get off such a route
                group = Group(*group[:-2], group.forbids & ~rounding.exact, group.fits)
            # In a tiny table, opportunity costs save less than they take.
            table = lanes.rounded if tiny else opportunity_table(lanes, group, memory)
            least_cost_start(lanes, group, table, memory)
            memory[0] = mark
            sides_of_start(lanes, group, sides)
            optima = improve(lanes, group, sides, duals, rounding, False, (duals.spare, NO_RULE))
            taken += store_optima(lanes, group, duals, optima, count, problems.sign, plans, potential)
        count, first = choose(lanes, plans.outcome, first, PENDING, PENDING)
    return taken


@routine
def least_cost_start(lanes: Lanes, group: Group, table: Pointer, arena: Pointer) -> None:
    """On a `table` of rounded costs. A transshipment's buffers go first."""
    buffers = lanes.m if lanes.transshipment else 0
    cheapest = int_vectors(arena, group.rows)
    stale = longs(arena, group.rows + 1)
    stride = lanes.n + 1
    progress = begin(group)
    cell = narrowed(0)
    for slot in range(group.slots):
        if slot < buffers:
            cell = narrowed(slot << 5 | slot)
        elif bits(has_choice(progress)):
            if slot == buffers or group.columns <= 8:  # short rows are read sooner than they are listed
                for i in range(group.rows):
                    cheapest[i] = _cheapest_in_row(lanes, group, at(table, i * stride))
            else:
                for k in range(_list_stale(lanes, group, cheapest, progress.struck_column, stale)):
                    cheapest[stale[k]] = _cheapest_in_row(lanes, group, at(table, stale[k] * stride))
            cell = _cheapest_of_rows(lanes, group, cheapest)
        progress = allocate(lanes, group, slot, cell, progress)


@inline
def _list_stale(lanes: Lanes, group: Group, cheapest: Pointer, column: Vector, stale: Pointer) -> int:
    """List the rows whose cheapest cell stood in a lane's struck `column`."""
    listed = 0
    for i in range(group.rows):
        stale[listed] = i
        listed += bits((cheapest[i] & PLACE == column) & (lanes.gone[i] < NEVER)) != 0
    return listed


@inline
def _cheapest_in_row(lanes: Lanes, group: Group, row: Pointer) -> Vector:
    """Its entry plus its place."""
    gone = at(lanes.gone, lanes.m + 1)
    least = row[0] + gone[0]
    for j in range(1, group.columns):
        least = minimum(row[j] + gone[j], least)
    return least


@inline
def _cheapest_of_rows(lanes: Lanes, group: Group, cheapest: Pointer) -> Vector:
    least = narrowed(NEVER)
    found = narrowed(0)
    for i in range(group.rows):
        entry = (cheapest[i] & ~PLACE) + (lanes.gone[i] & NEVER)
        found = where(entry < least, lanes.gone[i] << 5 | cheapest[i] & PLACE, found)
        least = minimum(entry, least)
    return found
