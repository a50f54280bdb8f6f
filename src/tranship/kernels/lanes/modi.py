"""MODI in lanes, from the bases that stand in the plans. It takes the steps of `improve/modi.py`."""

import numpy as np

from tranship.kernels.batch import FEASIBLE, FORBIDDEN, PENDING, Plans, Problems
from tranship.kernels.improve.modi import Extras
from tranship.kernels.lanes.group import (
    CLOSED,
    Group,
    Lanes,
    choose,
    float_vectors,
    load_group,
    new_lanes,
    write_lane,
)
from tranship.kernels.lanes.improving import NO_RULE, improve, round_for_pivots, store_optima, widest_span
from tranship.kernels.lanes.pricing import new_duals
from tranship.kernels.lanes.sides import new_sides, sides_of_any_basis, sides_of_start
from tranship.kernels.machine.jit import inline, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, open_arena
from tranship.kernels.machine.simd import bits, gather, in_lane, load, splat


@solver
def modi(problems: Problems, plans: Plans, potential: Array, extras: Extras, arena: Array) -> int:
    """Improve the instances that fit, and write their potentials. Returns how many those are."""
    memory = open_arena(arena)
    lanes = new_lanes(memory, problems)
    sides = new_sides(memory, lanes)
    duals = new_duals(memory, lanes)
    width = float_vectors(memory, lanes.m + lanes.n)
    rule = extras.rule if len(extras.width) else NO_RULE
    taken = 0
    count, first = choose(lanes, plans.outcome, 0, FEASIBLE, FORBIDDEN)
    while count:
        ceiling = splat(np.inf)
        if len(extras.ceiling):
            ceiling = gather(address(extras.ceiling), load(lanes.instance, 0))
        group = load_group(lanes, problems, ceiling)
        if bits(group.fits):
            rounding = round_for_pivots(lanes, group, widest_span(lanes), CLOSED)
            _load_plans(lanes, group, plans, extras.width, width)
            if not sides_of_start(lanes, group, sides):
                sides_of_any_basis(lanes, group, sides)
            optima = improve(lanes, group, sides, duals, rounding, True, (width, rule))
            taken += store_optima(lanes, group, duals, optima, count, problems.sign, plans, potential)
            for lane in range(count if len(extras.width) else 0):
                if in_lane(optima.outcome, lane) != PENDING:
                    written = at(address(extras.width), lanes.instance[lane] * extras.width.shape[1])
                    write_lane(width, lane, group.slots, written)
        count, first = choose(lanes, plans.outcome, first, FEASIBLE, FORBIDDEN)
    return taken


@inline
def _load_plans(lanes: Lanes, group: Group, plans: Plans, widths: Array, width: Pointer) -> None:
    start = load(lanes.instance, 0) * plans.row.shape[1]
    for k in range(group.slots):
        row = gather(at(address(plans.row), k), start)
        column = gather(at(address(plans.column), k), start)
        lanes.cell[k] = row << 5 | column
        lanes.flow[k] = gather(at(address(plans.amount), k), start)
    for k in range(group.slots if len(widths) else 0):
        width[k] = gather(at(address(widths), k), start)
