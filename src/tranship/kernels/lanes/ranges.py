"""Let the pivots in lanes take flows with ranges, as `bounded/network.py` defines them.

A cell's cost has three straight pieces: below its range, inside it and above it. Their slopes −1, 0 and +1
count WEIGHT times, which outweighs any saving. A cell outside the basis rests at an end of a piece.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.lanes.group import (
    CLOSED,
    NEVER,
    PLACE,
    Group,
    Lanes,
    float_vectors,
    int_vectors,
    place_of,
)
from tranship.kernels.lanes.pricing import lowest_reduced_cost
from tranship.kernels.lanes.sides import Sides, exchange, raise_side, set_shifts, sides_of_start
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer
from tranship.kernels.machine.simd import (
    Vector,
    bits,
    each_at,
    maximum,
    minimum,
    narrowed,
    put_each,
    splat,
    where,
)

WEIGHT = CLOSED // 8

_FARTHEST = 6 * WEIGHT  # of a shift. A lane that passes this gives up, before its sums can wrap round
_PATIENCE = 6  # pivots for each line, after which a lane gives up


class RangedCells(NamedTuple):
    """By cell. `lanes.rounded` holds what one more unit costs, and NEVER for a basic cell."""

    lo: Pointer
    hi: Pointer
    flow: Pointer  # outside the basis
    price: Pointer  # the rounded cost
    less: Pointer  # what one unit less costs; NEVER for a basic or an empty cell


class Pieces(NamedTuple):
    """By slot: the ends of the piece that its flow is on."""

    floor: Pointer
    ceiling: Pointer
    shift: Pointer  # by line: the shifts for `less`


@routine
def new_ranged_cells(arena: Pointer, lanes: Lanes) -> RangedCells:
    count = (lanes.m + 1) * (lanes.n + 1)
    amounts = float_vectors(arena, count), float_vectors(arena, count), float_vectors(arena, count)
    cells = RangedCells(*amounts, int_vectors(arena, count), int_vectors(arena, count))
    for k in range(count):
        cells.lo[k] = cells.hi[k] = cells.flow[k] = splat(0.0)
        cells.price[k] = cells.less[k] = narrowed(0)
    return cells


@routine
def new_pieces(arena: Pointer, lanes: Lanes) -> Pieces:
    lines = lanes.m + lanes.n + 2
    return Pieces(float_vectors(arena, lines), float_vectors(arena, lines), int_vectors(arena, lines))


@inline
def resting_costs(flow: Vector, lo: Vector, hi: Vector, price: Vector) -> tuple[Vector, Vector]:
    """What one unit more would cost, and one unit less."""
    above = narrowed(where(flow < lo, -1.0, where(flow < hi, 0.0, 1.0)))
    below = narrowed(where(flow > hi, 1.0, where(flow > lo, 0.0, -1.0)))
    return price + above * WEIGHT, where(flow > 0, 0 - (price + below * WEIGHT), NEVER)


@inline
def _piece(flow: Vector, lo: Vector, hi: Vector, rising: Vector) -> tuple[Vector, Vector]:
    """The ends of the piece just above a flow, or else just below it."""
    past_lo = (flow > lo) | rising & (flow == lo)
    past_hi = (flow > hi) | rising & (flow == hi)
    return where(past_hi, hi, where(past_lo, lo, 0.0)), where(past_hi, np.inf, where(past_lo, hi, lo))


@routine
def _take_start(lanes: Lanes, group: Group, sides: Sides, cells: RangedCells, pieces: Pieces) -> None:
    """Add a start's amounts to the flows at which its cells rested, and find the shifts."""
    sides_of_start(lanes, group, sides)
    for k in range(group.slots):
        lanes.cell[k] = where(group.live_rows + group.live_columns > k + 1, lanes.cell[k], _no_cell(lanes))
        place = place_of(lanes, lanes.cell[k])
        lo, hi = each_at(cells.lo, place), each_at(cells.hi, place)
        flow = lanes.flow[k] = lanes.flow[k] + each_at(cells.flow, place)
        pieces.floor[k], pieces.ceiling[k] = _piece(flow, lo, hi, splat(True))
        more, _ = resting_costs(flow, lo, hi, each_at(cells.price, place))
        put_each(lanes.rounded, place, more)
    set_shifts(lanes, group, sides)
    for k in range(group.slots):
        _hide(lanes, cells, place_of(lanes, lanes.cell[k]))


@inline
def _no_cell(lanes: Lanes) -> int:
    """That of both dummies, which nothing reads. Idle lanes write there."""
    return lanes.m << 5 | lanes.n


@inline
def _hide(lanes: Lanes, cells: RangedCells, place: Vector) -> None:
    put_each(lanes.rounded, place, narrowed(NEVER))
    put_each(cells.less, place, narrowed(NEVER))


@routine
def improve_in_ranges(lanes: Lanes, group: Group, sides: Sides, cells: RangedCells, pieces: Pieces) -> Vector:
    """Pivot from a start while the rounded costs find a gain, and write all flows into `cells`.

    Returns the least reduced cost outside the basis, which is negative in a lane that gave up.
    """
    _take_start(lanes, group, sides, cells, pieces)
    going = group.fits
    sound = splat(True)
    reduced = narrowed(-1)
    for _ in range(_PATIENCE * (lanes.m + lanes.n)):
        sound &= _mirror_shifts(lanes, group, sides, pieces) < _FARTHEST
        reduced, cell, rising = _entering(lanes, group, sides, cells, pieces)
        going &= sound & (reduced < 0)
        if not bits(going):
            break
        cell = where(going, cell, _no_cell(lanes))
        _pivot(lanes, group, sides, cells, pieces, cell, reduced, where(going, 2 * rising - 1, 0))
    for k in range(group.slots):
        put_each(cells.flow, place_of(lanes, lanes.cell[k]), lanes.flow[k])
    return where(sound, reduced, -1)


@inline
def _mirror_shifts(lanes: Lanes, group: Group, sides: Sides, pieces: Pieces) -> Vector:
    """Write the shifts for `less`. Returns the size of the largest."""
    base = lanes.m + 1
    largest = narrowed(0)
    for i in range(lanes.m):
        mirrored = pieces.shift[i] = 0 - sides.shift[i]
        largest = maximum(largest, maximum(mirrored, sides.shift[i]))
    for j in range(group.columns):
        shift = where(group.live_columns > j, sides.shift[base + j], j)
        mirrored = pieces.shift[base + j] = 2 * j - shift
        largest = maximum(largest, maximum(mirrored, shift))
    return largest


@inline
def _entering(
    lanes: Lanes, group: Group, sides: Sides, cells: RangedCells, pieces: Pieces
) -> tuple[Vector, Vector, Vector]:
    """The least reduced cost, its cell, and 1 if that should rise, else 0."""
    more = lowest_reduced_cost(lanes, group, sides.shift)
    less = lowest_reduced_cost(Lanes(lanes.cost, cells.less, *lanes[2:]), group, pieces.shift)
    rises = more.reduced <= less.reduced
    return minimum(more.reduced, less.reduced), where(rises, more.cell, less.cell), narrowed(0) + rises


@inline
def _pivot(
    lanes: Lanes,
    group: Group,
    sides: Sides,
    cells: RangedCells,
    pieces: Pieces,
    cell: Vector,
    reduced: Vector,
    sense: Vector,
) -> None:
    """Move flow round the cell's cycle until one reaches the end of its piece. `sense` is 0 where idle."""
    place = place_of(lanes, cell)
    flow = each_at(cells.flow, place)
    floor, ceiling = _piece(flow, each_at(cells.lo, place), each_at(cells.hi, place), sense > 0)
    least, slot = _first_to_block(lanes, group, sides, pieces, cell, sense)
    swaps = least < ceiling - floor
    moved = where(sense != 0, maximum(minimum(least, ceiling - floor), 0.0), 0.0)

    # The cell that comes to rest is the leaving one, or else this one.
    turn = each_at(sides.turn, slot)
    bottom = where(swaps, each_at(pieces.floor, slot), floor)
    top = where(swaps, each_at(pieces.ceiling, slot), ceiling)
    resting = place_of(lanes, where(swaps, each_at(lanes.cell, slot), cell))
    rest = where(where(swaps, turn, sense) > 0, top, bottom)
    lo, hi = each_at(cells.lo, resting), each_at(cells.hi, resting)
    more, less = resting_costs(rest, lo, hi, each_at(cells.price, resting))
    _hide(lanes, cells, place)
    put_each(cells.flow, resting, rest)
    put_each(lanes.rounded, resting, more)
    put_each(cells.less, resting, less)

    # The entering cell takes over the side that holds its row.
    flip = 0 - (narrowed(0) + (swaps & (turn == sense)))
    rows, columns = each_at(sides.rows, slot) ^ flip, each_at(sides.columns, slot) ^ flip
    slot = where(swaps, slot, group.slots)
    exchange(lanes, group, sides, lanes.flow, slot, cell, moved, rows, columns, narrowed(0) - swaps)
    put_each(sides.rows, slot, rows)
    put_each(sides.columns, slot, columns)
    put_each(lanes.flow, slot, flow + sense * moved)
    put_each(pieces.floor, slot, floor)
    put_each(pieces.ceiling, slot, ceiling)
    raise_side(lanes, group, sides, rows, columns, where(swaps, reduced * sense, 0))


@inline
def _first_to_block(
    lanes: Lanes, group: Group, sides: Sides, pieces: Pieces, cell: Vector, sense: Vector
) -> tuple[Vector, Vector]:
    """Write the turns. Returns how far the flow can move, and the first slot that stops it."""
    i = cell >> 5
    j = cell & PLACE
    least = splat(np.inf)
    slot = splat(0.0)
    for k in range(group.slots):
        turn = sides.turn[k] = ((sides.columns[k] >> j & 1) - (sides.rows[k] >> i & 1)) * sense
        way = 1.0 * turn
        room = where(way > 0, pieces.ceiling[k] - lanes.flow[k], lanes.flow[k] - pieces.floor[k])
        room = where(way != 0, room, np.inf)
        slot = where(room < least, 1.0 * k, slot)
        least = minimum(room, least)
    return least, narrowed(slot)
