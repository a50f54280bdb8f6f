"""Follow plans for a transportation's total, eight scenarios at a time. `trial/follow.py` takes the rest."""

import numpy as np

from tranship.kernels.basis.rounding import amount_noise
from tranship.kernels.batch import Problems
from tranship.kernels.lanes.group import NEVER, PLACE, Group, Lanes, choose, load_group, new_lanes
from tranship.kernels.lanes.pricing import CostRounding, Duals, new_duals, set_potentials
from tranship.kernels.lanes.ranges import (
    WEIGHT,
    RangedCells,
    improve_in_ranges,
    new_pieces,
    new_ranged_cells,
    resting_costs,
)
from tranship.kernels.lanes.sides import Sides, new_sides
from tranship.kernels.lanes.simplex import least_cost_start
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, longs, open_arena
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    gather,
    in_lane,
    inverse_power,
    load,
    maximum,
    minimum,
    narrowed,
    splat,
    where,
)

_TRUSTED = 2.0**-36  # of the mean cost of a unit: what the potentials' rounding may hide


@solver
def follow(
    scenarios: Problems, offered: Array, lo: Array, hi: Array, distance: Array, score: Array, arena: Array
) -> None:
    """As `follow_plans`, for those of the B × S scenarios that are `offered` and whose optimum is sure."""
    memory = open_arena(arena)
    lanes = new_lanes(memory, scenarios)
    sides = new_sides(memory, lanes)
    duals = new_duals(memory, lanes)
    cells = new_ranged_cells(memory, lanes)
    pieces = new_pieces(memory, lanes)
    plan = longs(memory, WIDTH)  # where each lane's ranges begin
    samples = distance.shape[1]
    mark = memory[0]
    count, first = choose(lanes, offered, 0, 1, 1)
    while count:
        group, wanted = _load(lanes, scenarios, cells)
        if bits(group.fits):
            for lane in range(WIDTH):
                plan[lane] = lanes.instance[lane] // samples * (lanes.m * lanes.n)
            _load_ranges(lanes, cells, address(lo), address(hi), load(plan, 0))
            _price_spare_supply(lanes, 2 * WEIGHT)  # to leave it for last saves a quarter of the pivots
            least_cost_start(lanes, group, lanes.rounded, memory)
            memory[0] = mark
            _price_spare_supply(lanes, 0)
            reduced = improve_in_ranges(lanes, group, sides, cells, pieces)

            noise = 4 * wanted * amount_noise(lanes.m + lanes.n, scenarios.rounding)
            outside, total = _distance_and_total(lanes, cells, noise)
            ended = group.fits & (reduced >= 0) & (abs(total) < np.inf)
            sure = ended & (reduced >= _margin(lanes))
            if bits(ended & ~sure):
                tolerance, optimal = _check_in_floats(lanes, group, sides, duals, cells)
                sure |= ended & optimal & (tolerance * wanted <= _TRUSTED * abs(total))
            for lane in range(count):
                if in_lane(sure, lane):
                    address(distance)[lanes.instance[lane]] = in_lane(outside, lane)
                    address(score)[lanes.instance[lane]] = in_lane(total, lane) * scenarios.sign
        count, first = choose(lanes, offered, first, 1, 1)


@inline
def _margin(lanes: Lanes) -> int:
    """By which rounding may put a reduced cost off: half a unit for each cell of the longest cycle."""
    return (min(lanes.m, lanes.n + 1) + 1) << 5


@inline
def _load(lanes: Lanes, scenarios: Problems, cells: RangedCells) -> tuple[Group, Vector]:
    """Also returns the total demand. In a lane that fits, the supply meets that and does not dwarf it."""
    group = load_group(lanes, scenarios, splat(np.inf))
    wanted = splat(0.0)
    for j in range(lanes.n):
        wanted += lanes.amount[lanes.m + 1 + j]
    spare = lanes.amount[lanes.m + lanes.n + 1]
    fits = group.fits & (group.live_rows == lanes.m) & (spare <= 16 * wanted)
    fits &= _round_prices(lanes, cells.price)
    return Group(lanes.m, *group[1:-1], fits), wanted


@routine
def _round_prices(lanes: Lanes, price: Pointer) -> Vector:
    """Round what each route costs above the cheapest, so coarsely that no cycle saves WEIGHT.

    A forbidden route costs WEIGHT. Returns the lanes in which no vast cost blurs the others.
    """
    stride = lanes.n + 1
    least = splat(np.inf)
    most = splat(-np.inf)
    for i in range(lanes.m):
        for k in range(i * stride, i * stride + lanes.n):
            least = minimum(lanes.cost[k], least)
            most = maximum(lanes.cost[k] + 0.0 * lanes.cost[k], most)  # NaN, and so passed over, if forbidden
    scale = inverse_power(maximum(most - least, 2.0**-200) * (_margin(lanes) / WEIGHT))
    blurred = narrowed(0)
    for i in range(lanes.m):
        for k in range(i * stride, i * stride + lanes.n):
            above = (lanes.cost[k] - least) * scale
            price[k] = narrowed(minimum(above + 0.5, WEIGHT / 32)) << 5
            blurred += (above > 0) & (above < 32)
    return blurred < lanes.m + lanes.n


@routine
def _load_ranges(lanes: Lanes, cells: RangedCells, lo: Pointer, hi: Pointer, plan: Vector) -> None:
    """Each route rests at the lower end of its range, if its row and its column have that much left."""
    m = lanes.m
    n = lanes.n
    for i in range(m):
        for j in range(n):
            k = i * (n + 1) + j
            high = cells.hi[k] = gather(at(hi, i * n + j), plan)
            if bits(high > 0):
                low = cells.lo[k] = gather(at(lo, i * n + j), plan)
                left = minimum(lanes.amount[i], lanes.amount[m + 1 + j])
                flow = cells.flow[k] = where(low <= left, low, 0.0)
                lanes.amount[i] -= flow
                lanes.amount[m + 1 + j] -= flow
                lanes.rounded[k], cells.less[k] = resting_costs(flow, low, high, cells.price[k])
            else:  # the same, sooner, for most routes
                cells.lo[k] = cells.flow[k] = splat(0.0)
                lanes.rounded[k] = cells.price[k] + WEIGHT
                cells.less[k] = narrowed(NEVER)
        spare = i * (n + 1) + n
        cells.hi[spare] = splat(np.inf)
        cells.flow[spare] = splat(0.0)
        cells.less[spare] = narrowed(NEVER)


@inline
def _price_spare_supply(lanes: Lanes, price: int) -> None:
    for i in range(lanes.m):
        lanes.rounded[i * (lanes.n + 1) + lanes.n] = narrowed(price)


@routine
def _distance_and_total(lanes: Lanes, cells: RangedCells, noise: Vector) -> tuple[Vector, Vector]:
    """The total is inf if a forbidden route is in use."""
    distance = total = splat(0.0)
    for i in range(lanes.m):
        for k in range(i * (lanes.n + 1), i * (lanes.n + 1) + lanes.n):
            flow = cells.flow[k]
            off = maximum(cells.lo[k] - flow, flow - cells.hi[k])
            distance += where(off > noise, off, 0.0)
            total += where(flow > noise, lanes.cost[k] * flow, 0.0)
    return distance, total


@routine
def _check_in_floats(
    lanes: Lanes, group: Group, sides: Sides, duals: Duals, cells: RangedCells
) -> tuple[Vector, Vector]:
    """Price the cells within the margin. Returns the tolerance, and the lanes in which none gains."""
    tolerance, forbidden = set_potentials(lanes, group, sides, duals, CostRounding(splat(1.0), splat(False)))
    base = lanes.m + 1
    gain = splat(0.0)
    for i in range(lanes.m):
        for j in range(group.columns):
            k = i * (lanes.n + 1) + j
            live = group.live_columns > j
            shift = sides.shift[i] + sides.shift[base + j] & ~PLACE
            rises = live & (lanes.rounded[k] + shift < _margin(lanes))
            falls = live & (cells.less[k] - shift < _margin(lanes))
            if bits(rises | falls):
                reduced = lanes.cost[k] + duals.potential[base + j] - duals.potential[i]
                gain = maximum(maximum(where(rises, 0.0 - reduced, 0.0), where(falls, reduced, 0.0)), gain)
    return tolerance, (gain <= tolerance) & ~forbidden
