"""A basis in lanes, with no tree to walk.

Taking a basic cell out parts the lines in two. Each cell keeps the part that holds its row, its *side*, as
one bit set of rows and one of columns. A cell lies on the cycle of (i, j) if its side holds just one of the
two lines, and loses flow if that is the row. So a pivot is a few sweeps over the cells, the same in every
lane. The bits of lines that a lane lacks all go with one line that it has.

In a tall table the rows from 32 on fill the columns' bit set from its top: row i has bit 63 − i.
"""

from typing import NamedTuple

from tranship.kernels.lanes.group import (
    CLOSED,
    NEVER,
    PLACE,
    Group,
    Lanes,
    in_cell,
    int_vectors,
)
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, at
from tranship.kernels.machine.simd import (
    Vector,
    bits,
    each_at,
    maximum,
    minimum,
    narrowed,
    put_each,
    where,
)


class Sides(NamedTuple):
    rows: Pointer  # by slot. An empty slot has none
    columns: Pointer
    turn: Pointer  # by slot, in the last pivot: 1 if it gained flow, −1 if it lost, else 0
    eighths: Pointer  # by slot: room for whole flows
    shift: Pointer  # by line, of the rounded costs: −u for a row, and −v plus its place for a column
    spare: Pointer  # room for two arrays by line


class PivotFlows(NamedTuple):
    """The plan's amounts during the pivots, in floats or in integers."""

    amount: Pointer  # by slot
    losing: Pointer  # by slot: the amount if the pivot lowers it, else `endless`
    tolerance: Vector
    endless: Vector


@routine
def new_sides(arena: Pointer, lanes: Lanes) -> Sides:
    lines = lanes.m + lanes.n + 2
    return Sides(
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, lines),
        int_vectors(arena, 2 * lines),
    )


@inline
def _bit_of_row(i: Vector) -> Vector:
    return minimum(i, 63 - i)


@routine
def sides_of_start(lanes: Lanes, group: Group, sides: Sides) -> bool:
    """Find the sides, if in every lane the cells stand in the order of a start. Returns whether they do.

    There each cell is the last of one of its lines, its leaf, which hangs from the other with all below it.
    """
    slots = group.slots
    cells = group.live_rows + group.live_columns - 1
    # a row, or 64 + a column
    leaf = sides.spare
    stem = at(sides.spare, slots)
    rows = columns = stray = narrowed(0)  # the lines that later cells have
    for k in range(slots - 1, -1, -1):
        i = lanes.cell[k] >> 5
        j = lanes.cell[k] & PLACE
        row = where(cells > k, 1 << _bit_of_row(i), 0)
        column = where(cells > k, 1 << j, 0)
        late_row = where(i > PLACE, row, 0)
        row ^= late_row
        by_row = (row & ~rows) | (late_row & ~columns) != 0
        leaf[k] = where(cells > k, where(by_row, i, 64 + j), -1)
        stem[k] = where(by_row, 64 + j, i)
        sides.rows[k] = where(by_row, row, 0)
        sides.columns[k] = where(by_row, late_row, column)
        stray |= sides.columns[k] & columns
        rows, columns = rows | row, columns | column | late_row
    if bits(group.fits & (stray != 0)):
        return False
    for k in range(slots):
        rows = sides.rows[k]
        columns = sides.columns[k]
        line = leaf[k]
        for earlier in range(k):
            rows |= where(stem[earlier] == line, sides.rows[earlier], 0)
            columns |= where(stem[earlier] == line, sides.columns[earlier], 0)
        sides.rows[k], sides.columns[k] = rows, columns
    for k in range(slots):  # a side holds its cell's row
        sides.rows[k] = where(leaf[k] >= 64, ~sides.rows[k], sides.rows[k])
        sides.columns[k] = where(leaf[k] >= 64, ~sides.columns[k], sides.columns[k])
    return True


@routine
def sides_of_any_basis(lanes: Lanes, group: Group, sides: Sides) -> None:
    """Find the sides of cells in any order: each in turn joins the part of its row to that of its column.

    The table must not be tall.
    """
    base = lanes.m + 1
    lines = lanes.m + lanes.n + 2
    cells = group.live_rows + group.live_columns - 1
    # by line
    part_rows = sides.spare
    part_columns = at(sides.spare, lines)
    for line in range(lines):
        part_rows[line] = narrowed(1 << line if line < base else 0)
        part_columns[line] = narrowed(0 if line < base else 1 << (line - base))
    part_rows[0] = 1 | -2 << (group.live_rows - 1)
    part_columns[0] = -2 << (group.live_columns - 1)
    for k in range(group.slots):
        i = lanes.cell[k] >> 5
        j = lanes.cell[k] & PLACE
        filled = (k - cells) >> 31
        rows = each_at(part_rows, i) & filled
        columns = each_at(part_columns, i) & filled
        far_rows = each_at(part_rows, base + j) & filled
        far_columns = each_at(part_columns, base + j) & filled
        row, column = 1 << i, 1 << j
        for earlier in range(k):
            near = sides.rows[earlier] & row != 0
            far = sides.columns[earlier] & column != 0
            sides.rows[earlier] |= where(near, far_rows, 0) | where(far, rows, 0)
            sides.columns[earlier] |= where(near, far_columns, 0) | where(far, columns, 0)
        sides.rows[k], sides.columns[k] = rows, columns
        rows, columns = rows | far_rows, columns | far_columns
        for line in range(base + group.columns):
            joined = (part_rows[line] & row) | (part_columns[line] & column) != 0
            part_rows[line] |= where(joined, rows, 0)
            part_columns[line] |= where(joined, columns, 0)


@routine
def set_shifts(lanes: Lanes, group: Group, sides: Sides) -> Vector:
    """Each basic cell raises its side by its cost. Returns the lanes with a basic cell that is CLOSED."""
    for i in range(lanes.m + 1):
        sides.shift[i] = where(group.live_rows > i, narrowed(0), NEVER)  # this keeps a missing dummy out
    for j in range(lanes.n + 1):
        sides.shift[lanes.m + 1 + j] = where(group.live_columns > j, narrowed(j), NEVER)
    dearest = narrowed(0)
    for k in range(group.slots):
        cost = in_cell(lanes, lanes.rounded, lanes.cell[k])
        raise_side(lanes, group, sides, sides.rows[k], sides.columns[k], cost)
        dearest = maximum(dearest, cost)
    return dearest == CLOSED


@inline
def raise_side(lanes: Lanes, group: Group, sides: Sides, rows: Vector, columns: Vector, by: Vector) -> None:
    """Raise u and −v on a side; or, if it holds row 0, lower all others."""
    flip = 0 - (rows & 1)
    rows = rows ^ flip
    columns = columns ^ flip
    change = (by ^ flip) - flip
    for i in range(1, min(group.rows, 32)):
        sides.shift[i] -= change & (rows << (31 - i)) >> 31
    for i in range(32, group.rows):
        sides.shift[i] -= change & (columns << (i - 32)) >> 31
    for j in range(group.columns):
        sides.shift[lanes.m + 1 + j] += change & (columns << (31 - j)) >> 31


@inline
def pivot(
    lanes: Lanes, group: Group, sides: Sides, flows: PivotFlows, cell: Vector, reduced: Vector, going: Vector
) -> tuple[Vector, Vector]:
    """Bring in the cell, with this rounded reduced cost, in the lanes that are `going`.

    Of the cells that empty, the topmost, then leftmost leaves. Returns its slot, and where nothing moved.
    """
    slots = group.slots
    one = narrowed(0) + going
    bit = _bit_of_row(cell >> 5)
    is_late = cell >> 5 > PLACE
    j = cell & PLACE
    least = flows.endless
    for k in range(slots):
        with_row = where(is_late, sides.columns[k], sides.rows[k])
        turn = sides.turn[k] = (sides.columns[k] >> j & one) - (with_row >> bit & one)
        losing = flows.losing[k] = where(turn < 0, flows.amount[k], flows.endless)
        least = minimum(least, losing)
    limit = least + flows.tolerance
    first = narrowed(NEVER)
    numbers = narrowed(0)
    for k in range(slots):
        first = minimum(where(flows.losing[k] <= limit, lanes.cell[k] << 6 | numbers, NEVER), first)
        numbers += 1
    slot = first & 63
    amount = each_at(flows.amount, slot)
    rows, columns = each_at(sides.rows, slot), each_at(sides.columns, slot)
    moved = where(amount > flows.tolerance, amount, 0)
    exchange(
        lanes, group, sides, flows.amount, where(going, slot, -1), cell, moved, rows, columns, narrowed(-1)
    )
    if bits(going & (moved != amount)):
        put_each(flows.amount, slot, where(going, moved, amount))
    raise_side(lanes, group, sides, rows, columns, where(going, reduced, 0))
    return slot, moved == 0


@inline
def exchange(
    lanes: Lanes,
    group: Group,
    sides: Sides,
    amount: Pointer,
    leaving: Vector,
    cell: Vector,
    moved: Vector,
    rows: Vector,
    columns: Vector,
    swaps: Vector,
) -> None:
    """Move flow by the turns, and put the cell in the slot `leaving`, whose side is `rows` and `columns`.

    `swaps` has all bits set, or none where the basis stays as it is.
    """
    for k in range(group.slots):
        leaves = leaving == 0
        own = lanes.cell[k]
        leaving -= 1
        turn = where(leaves, 0, sides.turn[k])
        # Across a cell on the cycle, the part beyond the leaving cell changes sides.
        flip = 0 - (columns >> (own & PLACE) & 1)
        on_cycle = turn << 31 >> 31 & swaps
        sides.rows[k] ^= (rows ^ flip) & on_cycle
        sides.columns[k] ^= (columns ^ flip) & on_cycle
        amount[k] += turn * moved
        lanes.cell[k] = where(leaves, cell, own)
