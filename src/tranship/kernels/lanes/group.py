"""Eight instances as one balanced table of vectors: loading them, and storing their plans."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import COARSE, amount_noise
from tranship.kernels.batch import Plans, Problems
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, address, at, floats, longs
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    gather,
    lane_numbers,
    load,
    maximum,
    minimum,
    scalars,
    splat,
    vectors,
    where,
)


class Space(NamedTuple):
    """Arrays of vectors. Lines are the m rows, a dummy row, the n columns and a dummy column."""

    cost: Pointer  # (m + 1) × (n + 1)
    amount: Pointer  # by line
    gone: Pointer  # by line: 0 while live, inf once struck out or if the lane has no such dummy
    row: Pointer  # the plan, by slot
    column: Pointer
    flow: Pointer
    instance: Pointer  # by lane
    m: int
    n: int


class Group(NamedTuple):
    rows: int  # m + 1 if any lane has a dummy row, else m
    columns: int
    live_rows: Vector
    live_columns: Vector
    tolerance: Vector  # of amounts
    largest: Vector  # |cost|; inf in a lane that holds no ordinary instance
    smallest: Vector  # |cost| above 0


@inline
def float_vectors(arena: Pointer, count: int) -> Pointer:
    return vectors(floats(arena, WIDTH * count))


@inline
def long_vectors(arena: Pointer, count: int) -> Pointer:
    return vectors(longs(arena, WIDTH * count))


@routine
def new_space(arena: Pointer, problems: Problems) -> Space:
    _, m, n = problems.cost.shape
    cost, lines = float_vectors(arena, (m + 1) * (n + 1)), m + n + 2
    amount, gone, flow = float_vectors(arena, lines), float_vectors(arena, lines), float_vectors(arena, lines)
    row, column = long_vectors(arena, lines), long_vectors(arena, lines)
    return Space(cost, amount, gone, row, column, flow, longs(arena, WIDTH), m, n)


@inline
def choose(plans: Plans, first: int, outcome: int, instance: Pointer) -> tuple[int, int]:
    """Give each lane one of the next instances with this outcome; spare lanes repeat the last.

    Returns how many were found, and where the search goes on.
    """
    count, outcomes = 0, address(plans.outcome)
    while count < WIDTH and first < len(plans.outcome):
        instance[count] = first
        count, first = count + (outcomes[first] == outcome), first + 1
    for lane in range(max(count, 1), WIDTH):
        instance[lane] = instance[lane - 1]
    return count, first


@routine
def load_group(space: Space, problems: Problems) -> Group:
    m, n, instance = space.m, space.n, load(space.instance, 0)
    given, least = _load_amounts(space, 0, m, address(problems.supply), instance)
    wanted, least_demand = _load_amounts(space, m + 1, n, address(problems.demand), instance)
    scale = maximum(given, wanted)
    if len(problems.origin):
        scale = maximum(scale, gather(address(problems.origin), instance))
    tolerance = scale * amount_noise(m + n, problems.rounding)
    short, spare = wanted - given > tolerance, given - wanted > tolerance
    space.amount[m], space.gone[m] = where(short, wanted - given, 0.0), where(short, 0.0, np.inf)
    space.amount[m + n + 1], space.gone[m + n + 1] = (
        where(spare, given - wanted, 0.0),
        where(spare, 0.0, np.inf),
    )

    largest, smallest, check, cells = splat(0.0), splat(np.inf), given + wanted, instance * (m * n)
    for i in range(m):
        source, row = at(address(problems.cost), i * n), at(space.cost, i * (n + 1))
        for j in range(n):
            cost = gather(at(source, j), cells)
            row[j], size = cost * problems.sign, abs(cost)
            largest, smallest = maximum(size, largest), minimum(where(size > 0, size, np.inf), smallest)
            check += size  # NaN if any figure is
        row[n] = splat(0.0)
    for j in range(n + 1):
        space.cost[m * (n + 1) + j] = splat(0.0)
    ordinary = (check < 2.0**400) & (minimum(least, least_demand) >= 0) & (tolerance < COARSE)
    rows, columns = m + (bits(short) != 0), n + (bits(spare) != 0)
    return Group(rows, columns, short + m, spare + n, tolerance, where(ordinary, largest, np.inf), smallest)


@inline
def _load_amounts(
    space: Space, first: int, count: int, source: Pointer, instance: Vector
) -> tuple[Vector, Vector]:
    """Returns their total and their least."""
    total, least, start = splat(0.0), splat(0.0), instance * count
    for k in range(count):
        amount = gather(at(source, k), start)
        space.amount[first + k], space.gone[first + k] = amount, splat(0.0)
        total, least = total + amount, minimum(amount, least)
    return total, least


@routine
def score_group(space: Space) -> tuple[Vector, Vector]:
    """The plans' totals, and their largest |cost| in use."""
    total, in_use = splat(0.0), splat(0.0)
    for k in range(space.m + space.n):
        cell = space.row[k] * (space.n + 1) + space.column[k]
        cost = gather(scalars(space.cost), cell * WIDTH + lane_numbers(0))
        total += cost * space.flow[k]
        in_use = maximum(in_use, where(space.flow[k] > 0, abs(cost), 0.0))
    return total, in_use


@routine
def store_group(space: Space, plans: Plans, count: int, done: Vector, objective: Vector, outcome: int) -> int:
    """Store the plans of the lanes that are `done`. Returns how many instances stay pending."""
    slots, finished, pending = space.m + space.n, bits(done), 0
    space.flow[slots] = objective + 0.0  # never −0
    for lane in range(count):
        if not finished >> lane & 1:
            pending += 1
            continue
        b = space.instance[lane]
        write_lane(space.row, lane, slots, at(address(plans.row), b * slots))
        write_lane(space.column, lane, slots, at(address(plans.column), b * slots))
        write_lane(space.flow, lane, slots, at(address(plans.amount), b * slots))
        plans.outcome[b], plans.objective[b] = outcome, scalars(space.flow)[slots * WIDTH + lane]
    return pending


@inline
def write_lane(source: Pointer, lane: int, count: int, target: Pointer) -> None:
    figures = at(scalars(source), lane)
    for k in range(count):
        target[k] = figures[k * WIDTH]
