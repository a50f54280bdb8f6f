"""Eight whole instances as one balanced table of narrow vectors: loading them, and storing their plans."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import COARSE, amount_noise
from tranship.kernels.basis.table import basis_of
from tranship.kernels.batch import INFEASIBLE, PENDING, Plans, Problems
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, address, at, ints, longs
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    gather,
    in_lane,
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
GRAIN = 0.125  # what 1 stands for in an amount. Most shapes rank whole corners in eighths
UNIT = 256  # a cost of 1
CLOSED = 1 << 23  # the cost of a forbidden route, above all others. No path of 63 cells adds up to NEVER / 2
NEVER = 1 << 30
_MOST = (1 << 18) - 1.0  # eighths in a cost or an amount


class Space(NamedTuple):
    """Arrays of vectors. Lines are the m rows, a dummy row, the n columns and a dummy column."""

    cost: Pointer  # (m + 1) × (n + 1)
    amount: Pointer  # by line
    gone: Pointer  # by line: its place, plus NEVER once it is struck out or if the lane has no such dummy
    cell: Pointer  # the plan, by slot: 32 × row + column
    flow: Pointer
    instance: Pointer  # by lane
    m: int
    n: int


class Group(NamedTuple):
    rows: int  # m + 1 if any lane has a dummy row, else m
    columns: int
    live_rows: Vector
    live_columns: Vector
    largest: Vector  # |cost| of an allowed route; NEVER in a lane whose instance does not fit


@inline
def int_vectors(arena: Pointer, count: int) -> Pointer:
    return vectors(ints(arena, WIDTH * count))


@routine
def new_space(arena: Pointer, problems: Problems) -> Space:
    _, m, n = problems.cost.shape
    lines = m + n + 2
    cost = int_vectors(arena, (m + 1) * (n + 1) + 4 * lines)
    for k in range((m + 1) * (n + 1)):
        cost[k] = narrowed(0)  # the dummies' cells stay so
    amount = at(cost, (m + 1) * (n + 1))
    gone, cell, flow = at(amount, lines), at(amount, 2 * lines), at(amount, 3 * lines)
    return Space(cost, amount, gone, cell, flow, longs(arena, WIDTH), m, n)


@inline
def eighths(figures: Vector, least: float) -> tuple[Vector, Vector]:
    """Figures as whole eighths, and what that loses: 0 only if they fit."""
    whole = narrowed(minimum(maximum(8 * figures, least), _MOST))
    return whole, abs(8 * figures - whole)


@routine
def load_group(space: Space, problems: Problems, forbidding: bool) -> Group:
    """Load the chosen instances. Those with a forbidden route fit only if `forbidding`."""
    m, n, instance = space.m, space.n, load(space.instance, 0)
    given, lost = _load_amounts(space, 0, m, address(problems.supply), instance)
    wanted, more = _load_amounts(space, m + 1, n, address(problems.demand), instance)
    scale = GRAIN * maximum(given, wanted)
    if len(problems.origin):
        scale = maximum(scale, gather(address(problems.origin), instance))
    lost = where(scale * amount_noise(m + n, problems.rounding) < COARSE, lost + more, 1.0)
    short, spare = wanted > given, given > wanted
    space.amount[m], space.gone[m] = maximum(wanted - given, 0), where(short, narrowed(m), NEVER + m)
    space.amount[m + n + 1] = maximum(given - wanted, 0)
    space.gone[m + n + 1] = where(spare, narrowed(n), NEVER + n)

    largest, cells = narrowed(0), instance * (m * n)
    for i in range(m):
        if not bits(lost == 0):
            break
        source, row = at(address(problems.cost), i * n), at(space.cost, i * (n + 1))
        for j in range(n):
            cost = gather(at(source, j), cells) * problems.sign
            closed = (abs(cost) == np.inf) & forbidding
            whole, more = eighths(where(closed, 0.0, cost), -_MOST)
            row[j] = where(closed, CLOSED, whole << 5)
            largest, lost = maximum(largest, maximum(whole, 0 - whole)), lost + more
    rows, columns = m + (bits(short) != 0), n + (bits(spare) != 0)
    return Group(
        rows, columns, narrowed(m) + short, narrowed(n) + spare, where(lost == 0, largest << 5, NEVER)
    )


@inline
def _load_amounts(
    space: Space, first: int, count: int, source: Pointer, instance: Vector
) -> tuple[Vector, Vector]:
    """Returns their total, and what was lost."""
    total, lost, start = narrowed(0), splat(0.0), instance * count
    for k in range(count):
        amount, more = eighths(gather(at(source, k), start), 0.0)
        space.amount[first + k], space.gone[first + k] = amount, narrowed(k)
        total, lost = total + amount, lost + more
    return total, lost


@inline
def each_at(table: Pointer, place: Vector) -> Vector:
    """Each lane's figure at a place of its own."""
    return gather(scalars(table), place * WIDTH + narrowed(lane_numbers(0)))


@inline
def cost_at(space: Space, cell: Vector) -> Vector:
    return each_at(space.cost, (cell >> 5) * (space.n + 1) + (cell & PLACE))


@inline
def of_live(figures: Pointer, gone: Pointer, count: int, place: Vector) -> Vector:
    """The figure of each lane's live line at `place`; 0 if there is none."""
    found = narrowed(0)
    for k in range(count):
        found |= where(gone[k] == place, figures[k], 0)
    return found


@routine
def score_group(space: Space) -> tuple[Vector, Vector]:
    """The plans' totals, and their largest |cost| in use."""
    total, in_use = splat(0.0), narrowed(0)
    for k in range(space.m + space.n):
        cost = where(space.flow[k] > 0, cost_at(space, space.cell[k]), 0)
        total, in_use = total + 1.0 * cost * space.flow[k], maximum(in_use, maximum(cost, 0 - cost))
    return total * (GRAIN / UNIT), in_use


@routine
def store_group(space: Space, plans: Plans, count: int, outcome: Vector, objective: Vector) -> int:
    """Store the plans of the lanes whose outcome is not PENDING. Returns how many are left."""
    objective, left = where(outcome == INFEASIBLE, np.nan, objective + 0.0), 0  # never −0
    for lane in range(count):
        if in_lane(outcome, lane) == PENDING:
            left += 1
            continue
        b = space.instance[lane]
        basis, cell, flow = basis_of(plans, b), at(scalars(space.cell), lane), at(scalars(space.flow), lane)
        for k in range(space.m + space.n):
            place, amount = cell[k * WIDTH], GRAIN * flow[k * WIDTH]
            basis.row[k], basis.column[k], basis.amount[k] = place >> 5, place & PLACE, amount
        address(plans.outcome)[b], address(plans.objective)[b] = (
            in_lane(outcome, lane),
            in_lane(objective, lane),
        )
    return left
