"""MODI on whole instances, from the bases that a start left. It takes the steps of `improve/modi.py`."""

from tranship.kernels.basis.rounding import certified_share
from tranship.kernels.batch import FEASIBLE, OPTIMAL, PENDING, Plans, Problems
from tranship.kernels.lanes.group import choose
from tranship.kernels.lanes.whole.group import (
    GRAIN,
    NEVER,
    PLACE,
    Group,
    Space,
    eighths,
    int_vectors,
    load_group,
    new_space,
    score_group,
    store_group,
)
from tranship.kernels.lanes.whole.pivoting import (
    Basis,
    entering,
    new_basis,
    pivot,
    set_potentials,
    store_proofs,
)
from tranship.kernels.lift.ma_arithmetic import NARROWEST, WIDEST
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, open_arena
from tranship.kernels.machine.simd import (
    WIDTH,
    Vector,
    bits,
    gather,
    in_lane,
    load,
    maximum,
    minimum,
    narrowed,
    scalars,
    splat,
    where,
)


@solver
def modi(problems: Problems, plans: Plans, potential: Array, widths: Array, rule: int, arena: Array) -> int:
    """Improve the instances that fit, and write their potentials. Returns how many of the batch are left.

    `widths` holds each slot's half-width in Ma's arithmetic, or is empty.
    """
    memory = open_arena(arena)
    space, left = new_space(memory, problems), len(plans.outcome)
    slots, basis, width = space.m + space.n, new_basis(memory, space), int_vectors(memory, space.m + space.n)
    count, first = choose(plans, 0, FEASIBLE, space.instance)
    while count:
        group = load_group(space, problems, False)
        fit = group.largest < NEVER
        if bits(fit):
            fit &= _load_amounts(space, address(plans.amount), space.flow) & _load_cells(
                space, group, basis, plans
            )
            if len(widths):
                fit &= _load_amounts(space, address(widths), width)
        if bits(fit):
            set_potentials(space, group, basis)
            pivots = _improve(space, group, basis, fit, width, rule if len(widths) else -1)
            total, in_use = score_group(space)
            outcome = where(fit & _is_certain(space, group, basis, in_use), narrowed(OPTIMAL), PENDING)
            store_proofs(
                space, group, basis, (plans, potential, count), (outcome, pivots, splat(0.0)), problems.sign
            )
            left -= count - store_group(space, plans, count, outcome, total * problems.sign)
            for lane in range(count if len(widths) else 0):
                written = at(address(widths), space.instance[lane] * slots)
                for k in range(slots if in_lane(outcome, lane) == OPTIMAL else 0):
                    written[k] = GRAIN * scalars(width)[k * WIDTH + lane]
        count, first = choose(plans, first, FEASIBLE, space.instance)
    return left


@routine
def _load_amounts(space: Space, source: Pointer, target: Pointer) -> Vector:
    """Load an array by slot. Returns the lanes in which it fits."""
    lost, start = splat(0.0), load(space.instance, 0) * (space.m + space.n)
    for k in range(space.m + space.n):
        target[k], more = eighths(gather(at(source, k), start), 0.0)
        lost += more
    return lost == 0


@routine
def _load_cells(space: Space, group: Group, basis: Basis, plans: Plans) -> Vector:
    """Load the cells and find their sides. Returns the lanes whose cells stand in the order of a start.

    There each cell is the last of one of its lines, its leaf, which hangs from the other with all below it.
    """
    slots, leaf, stem = space.m + space.n, basis.turn, basis.claim  # lines: a row, or 32 + a column
    start, cells = load(space.instance, 0) * slots, group.live_rows + group.live_columns - 1
    rows = columns = stray = narrowed(0)  # the lines that later cells have
    for k in range(slots - 1, -1, -1):
        i, j = gather(at(address(plans.row), k), start), gather(at(address(plans.column), k), start)
        row, column = where(cells > k, 1 << i, 0), where(cells > k, 1 << j, 0)
        by_row, space.cell[k] = row & ~rows != 0, i << 5 | j
        leaf[k], stem[k] = where(cells > k, where(by_row, i, 32 + j), -1), where(by_row, 32 + j, i)
        basis.rows[k], basis.columns[k] = where(by_row, row, 0), where(by_row, 0, column)
        stray, rows, columns = stray | basis.columns[k] & columns, rows | row, columns | column
    for k in range(slots):
        rows, columns = basis.rows[k], basis.columns[k]
        for earlier in range(k):
            rows |= where(stem[earlier] == leaf[k], basis.rows[earlier], 0)
            columns |= where(stem[earlier] == leaf[k], basis.columns[earlier], 0)
        basis.rows[k], basis.columns[k] = rows, columns
    for k in range(slots):  # a side holds its cell's row
        basis.rows[k] = where(leaf[k] > PLACE, ~basis.rows[k], basis.rows[k])
        basis.columns[k] = where(leaf[k] > PLACE, ~basis.columns[k], basis.columns[k])
    return stray == 0


@routine
def _improve(space: Space, group: Group, basis: Basis, lanes: Vector, width: Pointer, rule: int) -> Vector:
    """Returns each lane's pivots. With a negative `rule` there are no half-widths."""
    pivots = idle = narrowed(0)
    going, lines = where(lanes, narrowed(-1), 0), group.live_rows + group.live_columns
    while True:
        reduced, cell = entering(space, group, basis)
        bland = (idle >= lines) & (reduced < 0)
        if bits(bland):
            first, its_cell = _first_negative(space, group, basis)
            reduced, cell = where(bland, first, reduced), where(bland, its_cell, cell)
        reduced &= going
        if not bits(reduced < 0):
            return pivots
        claim = pivot(space, group, basis, cell, reduced, space.cell)[0]
        pivots, idle = pivots + (reduced < 0), where(claim >> 10 == 0, idle + 1, 0)
        if rule >= 0:
            _carry_widths(space, basis, claim, width, rule)


@inline
def _first_negative(space: Space, group: Group, basis: Basis) -> tuple[Vector, Vector]:
    """Bland's rule: the topmost, then leftmost negative reduced cost, and its cell."""
    first = cell = narrowed(0)
    for i in range(group.rows):
        for j in range(group.columns):
            reduced = (
                space.cost[i * (space.n + 1) + j] + basis.potential[space.m + 1 + j] - basis.potential[i]
            )
            found = (first == 0) & (reduced < 0) & (group.live_rows > i)
            first, cell = where(found, reduced & ~PLACE, first), where(found, i << 5 | j, cell)
    return first, cell


@inline
def _carry_widths(space: Space, basis: Basis, claim: Vector, width: Pointer, rule: int) -> None:
    """Ma's arithmetic, as in `lift/ma_arithmetic.py`, on the cycle of the last pivot."""
    moved = narrowed(0)
    for k in range(space.m + space.n):
        moved |= where(basis.claim[k] == claim, width[k], 0)
    widens = 2 if rule == NARROWEST else -1 if rule == WIDEST else 1  # from this turn on
    for k in range(space.m + space.n):
        changed = where(basis.turn[k] >= widens, maximum(width[k], moved), minimum(width[k], moved))
        width[k] = where(basis.turn[k] == 0, width[k], changed)


@inline
def _is_certain(space: Space, group: Group, basis: Basis, in_use: Vector) -> Vector:
    """Whether the general kernel would stop here too. It goes on where potentials swamp the costs in use."""
    largest, lines = narrowed(0), space.m + space.n
    for line in range(space.m + 1 + group.columns):
        size = maximum(basis.potential[line], 0 - basis.potential[line]) & ~PLACE
        largest = maximum(largest, where(space.gone[line] < NEVER, size, 0))
    return (lines + 9) * 2.0**-49 * largest <= certified_share(lines - 1) * in_use
