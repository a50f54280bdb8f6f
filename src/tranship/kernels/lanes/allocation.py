"""What the starts in lanes share: allocating in every lane at once, and the loop over a batch."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tranship.kernels.batch import FEASIBLE, FORBIDDEN, PENDING, Plans, Problems
from tranship.kernels.lanes.group import (
    NEVER,
    PLACE,
    Group,
    Lanes,
    choose,
    in_cell,
    load_group,
    new_lanes,
    score_group,
    store_group,
)
from tranship.kernels.machine.jit import inline, solver
from tranship.kernels.machine.memory import Array, Pointer, at, open_arena
from tranship.kernels.machine.simd import (
    Vector,
    bits,
    each_at,
    minimum,
    narrowed,
    put_each,
    splat,
    where,
)


class Progress(NamedTuple):
    """How far a start has come in each lane."""

    rows: Vector  # that are live
    columns: Vector
    struck_row: Vector  # by the last allocation; else −1
    struck_column: Vector


def lanes_kernel(pick_cells: Callable[[Lanes, Group, Pointer], Vector]) -> Callable[..., int]:
    """The batch kernel of a start. It returns how many instances it took.

    `pick_cells(lanes, group, arena)` calls `allocate` for each slot, and returns the lanes in which it is
    sure of every pick. What it carves from the arena is handed back after each group.
    """

    def batch(problems: Problems, plans: Plans, arena: Array) -> int:
        memory = open_arena(arena)
        lanes = new_lanes(memory, problems)
        mark = memory[0]
        taken = 0
        count, first = choose(lanes, plans.outcome, 0, PENDING, PENDING)
        while count:
            group = load_group(lanes, problems, splat(np.inf))
            sure = pick_cells(lanes, group, memory) if bits(group.fits) else group.fits
            if bits(sure):
                outcome = _check_routes(lanes, group) if bits(group.forbids) else narrowed(FEASIBLE)
                objective = score_group(lanes, group)[0] * problems.sign
                taken += store_group(lanes, plans, count, where(sure, outcome, PENDING), objective)
            memory[0] = mark
            count, first = choose(lanes, plans.outcome, first, PENDING, PENDING)
        return taken

    return solver(batch, part=pick_cells)


@inline
def begin(group: Group) -> Progress:
    return Progress(group.live_rows, group.live_columns, narrowed(-1), narrowed(-1))


@inline
def has_choice(progress: Progress) -> Vector:
    return minimum(progress.rows, progress.columns) > 1


@inline
def allocate(lanes: Lanes, group: Group, slot: int, cell: Vector, progress: Progress) -> Progress:
    """Give each lane's cell all it can take, and strike out a line.

    A lane that has no choice, or whose cell is −1, takes its top left live cell.
    """
    rows = progress.rows
    columns = progress.columns
    base = lanes.m + 1
    columns_gone = at(lanes.gone, base)
    picked = has_choice(progress) & (cell >= 0)
    if bits(~picked):
        corner = _first_live(lanes.gone, group.rows) << 5 | _first_live(columns_gone, group.columns)
        cell = where(picked, cell, corner & (0 - columns) >> 31)
    i = cell >> 5
    j = cell & PLACE
    supply, demand = each_at(lanes.amount, i), each_at(lanes.amount, base + j)
    lanes.cell[slot] = cell
    lanes.flow[slot] = minimum(demand, supply)
    if slot == group.slots - 1:  # which a lane without a dummy may not need
        lanes.flow[slot] = where(columns > 0, lanes.flow[slot], 0.0)
        return progress
    # Integers stand for masks here, since AVX2 would pack and unpack those at each step.
    row_goes_on = narrowed(where(supply - demand > group.tolerance, -1.0, 0.0))
    by_row = (1 - rows) >> 31 & ~(row_goes_on & (1 - columns) >> 31)
    rest = (supply - demand) * (by_row | 1)
    put_each(lanes.amount, i ^ (i ^ base + j) & by_row, where(rest > group.tolerance, rest, 0.0))
    after = Progress(rows + by_row, columns + ~by_row, i | ~by_row, j | by_row)
    _strike(lanes.gone, group.rows, after.struck_row)
    _strike(columns_gone, group.columns, after.struck_column)
    return after


@inline
def _first_live(gone: Pointer, count: int) -> Vector:
    first = gone[0]
    for k in range(1, count):
        first = minimum(gone[k], first)
    return first & ~NEVER


@inline
def _strike(gone: Pointer, count: int, place: Vector) -> None:
    for k in range(count):
        gone[k] |= where(gone[k] == place, narrowed(NEVER), 0)


@inline
def _check_routes(lanes: Lanes, group: Group) -> Vector:
    """The outcomes. As in `store_plan`, mere rounding is taken off a forbidden route."""
    outcome = narrowed(FEASIBLE)
    for k in range(group.slots):
        cell = lanes.cell[k]
        closed = in_cell(lanes, lanes.cost, cell) == np.inf
        used = lanes.flow[k] > group.tolerance
        lanes.flow[k] = where(closed & ~used, 0.0, lanes.flow[k])
        outcome = where(closed & used & (cell >> 5 < lanes.m) & (cell & PLACE < lanes.n), FORBIDDEN, outcome)
    return outcome
