"""The ASM method: reduce rows and columns, then take the zero with the fewest other zeros in its two lines.

The working table is never written. A cell stands at its cost less what its row and its column have had
subtracted, and a zero stays one until it is struck out. So only a line that loses its last zero is reduced
again, and the counts and sums are kept up to date.
"""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import SUM_TIE, TIE
from tranship.kernels.basis.table import BalancedTable, lines_of, row_of
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import Pointer, as_index, at, floats, ints, longs
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    first_bit,
    highest,
    load,
    lowest,
    maximum,
    minimum,
    splat,
    store,
    total,
    where,
)
from tranship.kernels.starts.allocation import ROWS, Start, allocate, has_choice, log_by_line, start_kernel

_CLOSED = 1 << 40  # the count of zeros of a line that is struck out or has no allowed cell
_BLUR = 2.0**-34  # the share of a sum that another line's rounding may hide, however vast that line is
_STALE = 2.0**-10  # a sum that has shrunk to this share has lost digits, and is added up anew


class _WorkingTable(NamedTuple):
    taken: Pointer  # subtracted from each line so far; −inf once it is struck, which hides its cells
    origin: Pointer  # the size of the numbers that this was made from
    zeros: Pointer  # how many each line has
    columns: Pointer  # for each row, the columns of its zeros
    sums: Pointer
    added: Pointer  # what each sum was when it was last added up
    largest: Pointer  # one number: the largest origin so far


@routine
def _pick_cells(table: BalancedTable, start: Start, arena: Pointer) -> None:
    count = lines_of(table)
    columns = ints(arena, table.m * table.stride)
    taken = floats(arena, count)
    origin = floats(arena, count)
    sums = floats(arena, count)
    added = floats(arena, count)
    work = _WorkingTable(taken, origin, longs(arena, count), columns, sums, added, floats(arena, 1))
    work.largest[0] = 0.0
    for k in range(0, count, WIDTH):
        store(taken, k, 0.0 - load(start.gone, k))
        store(origin, k, 0.0)
        store(sums, k, 0.0)
        store(work.zeros, k, where(load(start.gone, k) == 0, 0, _CLOSED))
    _reduce(table, start, work)
    _add_up_all(table, work)
    while has_choice(start):
        i, j = _loneliest_zero(table, start, work)
        if i < 0:
            return
        log_by_line(table, start, 0, taken)
        log_by_line(table, start, 1, work.zeros)
        _strike(table, start, work, allocate(table, start, i, j))
        _reduce(table, start, work)
        for k in range(0, count, WIDTH):
            stale = bits(load(sums, k) < _STALE * load(added, k))
            while stale:
                _add_up(table, start, work, k + first_bit(stale))
                stale &= stale - 1


@inline
def _cells(table: BalancedTable, work: _WorkingTable, i: int, j: int) -> Vector:
    """Eight cells of the working table; inf where struck or forbidden."""
    return load(row_of(table, i), j) - work.taken[i] - load(work.taken, table.base + j)


@inline
def _cell(table: BalancedTable, work: _WorkingTable, i: int, j: int) -> float:
    return row_of(table, i)[j] - work.taken[i] - work.taken[table.base + j]


@inline
def _note_zero(table: BalancedTable, work: _WorkingTable, i: int, j: int) -> None:
    work.columns[i * table.stride + work.zeros[i]] = j
    work.zeros[i] += 1
    work.zeros[table.base + j] += 1


@routine
def _reduce(table: BalancedTable, start: Start, work: _WorkingTable) -> None:
    """Subtract its minimum from each row without a zero, then from each such column."""
    for k in range(0, lines_of(table), WIDTH):
        bare = bits(load(work.zeros, k) == 0)
        while bare:
            line = k + first_bit(bare)
            bare &= bare - 1
            if line < table.base:
                _reduce_row(table, work, line)
            else:
                _reduce_column(table, start, work, line - table.base)


@inline
def _reduce_row(table: BalancedTable, work: _WorkingTable, i: int) -> None:
    lows = splat(np.inf)
    for j in range(0, table.n, WIDTH):
        lows = minimum(_cells(table, work, i, j), lows)
    least = lowest(lows)
    if least == np.inf:
        work.zeros[i] = _CLOSED
        return
    origin = inherited = max(work.origin[i], abs(work.taken[i] + least))
    sums = at(work.sums, table.base)
    origins = at(work.origin, table.base)
    allowed = splat(0.0)
    for j in range(0, table.n, WIDTH):
        cells = _cells(table, work, i, j)
        drop = where(cells < np.inf, least, 0.0)
        allowed += drop
        store(sums, j, load(sums, j) - drop)
        found = bits(cells - least <= TIE * (origin + load(origins, j)))
        while found:
            column = j + first_bit(found)
            found &= found - 1
            _note_zero(table, work, i, column)
            inherited = max(inherited, origins[column])
    _subtract(table, work, i, least, origin, inherited)
    work.sums[i] -= total(allowed)


@inline
def _reduce_column(table: BalancedTable, start: Start, work: _WorkingTable, j: int) -> None:
    line = table.base + j
    least = np.inf
    for k in range(start.count[ROWS]):
        least = min(least, _cell(table, work, start.rows[k], j))
    if least == np.inf:
        work.zeros[line] = _CLOSED
        return
    origin = inherited = max(work.origin[line], abs(work.taken[line] + least))
    allowed = 0
    for k in range(start.count[ROWS]):
        i = start.rows[k]
        cell = _cell(table, work, i, j)
        if cell < np.inf:
            allowed += 1
            work.sums[i] -= least
            if cell - least <= TIE * (origin + work.origin[i]):
                _note_zero(table, work, i, j)
                inherited = max(inherited, work.origin[i])
    _subtract(table, work, line, least, origin, inherited)
    work.sums[line] -= allowed * least


@inline
def _subtract(
    table: BalancedTable, work: _WorkingTable, line: int, least: float, origin: float, inherited: float
) -> None:
    """If the minimum carries the rounding of far larger numbers than `origin`, more cells tie with it."""
    is_row = line < table.base
    for k in range((table.n if is_row else table.m) if inherited > 8 * origin else 0):
        i, j = (line, k) if is_row else (k, line - table.base)
        crossing = work.origin[table.base + k if is_row else k]
        if TIE * (origin + crossing) < _cell(table, work, i, j) - least <= TIE * (inherited + crossing):
            _note_zero(table, work, i, j)
    work.taken[line] += least
    work.origin[line] = inherited
    work.largest[0] = max(work.largest[0], inherited)


@routine
def _add_up_all(table: BalancedTable, work: _WorkingTable) -> None:
    sums = at(work.sums, table.base)
    for j in range(0, table.stride, WIDTH):
        store(sums, j, 0.0)
    for i in range(table.m):
        row = splat(0.0)
        for j in range(0, table.n, WIDTH):
            cells = _cells(table, work, i, j)
            cells = where(cells < np.inf, cells, 0.0)
            row += cells
            store(sums, j, load(sums, j) + cells)
        work.sums[i] = total(row)
    for k in range(0, lines_of(table), WIDTH):
        store(work.added, k, load(work.sums, k))


@routine
def _add_up(table: BalancedTable, start: Start, work: _WorkingTable, line: int) -> None:
    added = 0.0
    for k in range(table.n if line < table.base else table.m):
        cell = _cell(table, work, line, k) if line < table.base else _cell(table, work, k, line - table.base)
        added += cell if cell < np.inf else 0.0
    work.sums[line] = work.added[line] = max(added, 0.0)


@inline
def _loneliest_zero(table: BalancedTable, start: Start, work: _WorkingTable) -> tuple[int, int]:
    """The fewest zeros in its lines, then the largest sums, then topmost and leftmost; row −1 if none."""
    base = table.base
    counts = splat(_CLOSED)
    sums = splat(0.0)
    for j in range(base, base + table.n, WIDTH):
        counts = minimum(load(work.zeros, j), counts)
        sums = maximum(load(work.sums, j), sums)
    fewest_in_column = lowest(counts)
    largest_in_column = highest(sums)

    across = 4 * SUM_TIE * work.largest[0]  # a sum also carries the rounding of the lines that crossed it

    row = -1
    column = -1
    fewest = _CLOSED - 1
    largest = 0.0
    doubt = 0.0
    terms = start.count[ROWS] + table.n
    for k in range(0, table.m, WIDTH):
        # A row is looked at only if one of its zeros could win.
        floor = load(work.zeros, k) + fewest_in_column
        hopeful = bits(
            (floor < fewest) | ((floor == fewest) & (load(work.sums, k) + largest_in_column > largest))
        )
        while hopeful:
            i = k + first_bit(hopeful)
            hopeful &= hopeful - 1
            for z in range(work.zeros[i]):
                j = as_index(work.columns[i * table.stride + z])
                zeros = work.zeros[i] + work.zeros[base + j]
                both = work.sums[i] + work.sums[base + j]
                if (zeros > fewest) | ((zeros == fewest) & (both <= largest) & (i != row)):
                    continue
                added = work.added[i] + work.added[base + j]
                origin = work.origin[i] + work.origin[base + j]
                error = TIE * added + SUM_TIE * terms * origin + min(across, _BLUR * (added + origin))
                ahead = both - largest
                if (
                    zeros < fewest
                    or ahead > error + doubt
                    or (ahead >= -error - doubt and i == row and j < column)
                ):
                    row = i
                    column = j
                    fewest = zeros
                    largest = both
                    doubt = error
    return row, column


@inline
def _strike(table: BalancedTable, start: Start, work: _WorkingTable, line: int) -> None:
    """Take a line's cells out of the sums and the counts of the lines that cross it."""
    base = table.base
    if line < base:
        for j in range(0, table.n, WIDTH):
            cells = _cells(table, work, line, j)
            store(work.sums, base + j, load(work.sums, base + j) - where(cells < np.inf, cells, 0.0))
        for z in range(work.zeros[line]):
            work.zeros[base + work.columns[line * table.stride + z]] -= 1
    else:
        j = line - base
        left = work.zeros[line]
        for k in range(start.count[ROWS]):
            i = start.rows[k]
            cell = _cell(table, work, i, j)
            work.sums[i] -= cell if cell < np.inf else 0.0
            if left and cell <= 4 * TIE * (work.origin[i] + work.origin[line]):
                left -= _drop_zero(table, work, i, j)
    work.taken[line] = -np.inf
    work.zeros[line] = _CLOSED
    work.sums[line] = work.added[line] = 0.0


@inline
def _drop_zero(table: BalancedTable, work: _WorkingTable, i: int, j: int) -> int:
    """Take column j off row i's list of zeros. Returns 1 if it was on it."""
    columns = at(work.columns, i * table.stride)
    for z in range(work.zeros[i]):
        if columns[z] == j:
            work.zeros[i] -= 1
            columns[z] = columns[work.zeros[i]]
            return 1
    return 0


asm = start_kernel(_pick_cells)
