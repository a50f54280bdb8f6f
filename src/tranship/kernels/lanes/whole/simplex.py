"""The network simplex on whole instances: the steps of `lanes/simplex.py`, with forbidden routes too."""

from tranship.kernels.basis.rounding import TIE, certified_share
from tranship.kernels.batch import INFEASIBLE, OPTIMAL, PENDING, Plans, Problems
from tranship.kernels.lanes.group import choose
from tranship.kernels.lanes.simplex import PATIENCE
from tranship.kernels.lanes.whole.group import (
    CLOSED,
    NEVER,
    PLACE,
    Group,
    Space,
    int_vectors,
    load_group,
    new_space,
    of_live,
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
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, at, open_arena
from tranship.kernels.machine.simd import Vector, bits, minimum, narrowed, where


@solver
def simplex(problems: Problems, plans: Plans, potential: Array, arena: Array) -> int:
    """Solve the instances that fit, and write their potentials. Returns how many are left pending."""
    memory = open_arena(arena)
    space, pending = new_space(memory, problems), 0
    m, n, basis, rank = space.m, space.n, new_basis(memory, space), int_vectors(memory, space.m + space.n)
    for k in range(m + n):
        rank[k] = narrowed(k)
    count, first = choose(plans, 0, PENDING, space.instance)
    while count:
        group = load_group(space, problems, True)
        if bits(group.largest < NEVER):
            root = _row_minimum_start(space, group, basis)
            set_potentials(space, group, basis)
            lowered = 1.0 * (
                root - of_live(at(basis.potential, m + 1), at(space.gone, m + 1), group.columns, root)
            )
            pivots = reduced = narrowed(0)
            for _ in range(PATIENCE * (m + n)):
                reduced, cell = entering(space, group, basis)
                reduced = where(group.largest < NEVER, reduced, 0)
                if not bits(reduced < 0):
                    break
                pivots += reduced < 0
                lowered += pivot(space, group, basis, cell, reduced, rank)[1]
            total, in_use = score_group(space)
            idle = _ships_nothing(space)  # as a step of `nested` may
            verdict, pivots = where(idle, OPTIMAL, _verdict(space, group, in_use)), where(idle, 0, pivots)
            outcome = where((group.largest < NEVER) & (reduced == 0), verdict, PENDING)
            store_proofs(
                space, group, basis, (plans, potential, count), (outcome, pivots, lowered), problems.sign
            )
            count = store_group(space, plans, count, outcome, total * problems.sign)
        pending += count
        count, first = choose(plans, first, PENDING, space.instance)
    return pending


@inline
def _ships_nothing(space: Space) -> Vector:
    flows = narrowed(0)
    for k in range(space.m + space.n):
        flows |= space.flow[k]
    return flows == 0


@inline
def _verdict(space: Space, group: Group, in_use: Vector) -> Vector:
    """A forbidden route that is still in use proves infeasibility, if it outweighs the rest of any cycle."""
    outweighs = group.largest < CLOSED // (2 * min(space.m, space.n) + 2)
    # Where the wide lanes hand an instance on, so do these: its plan is then the same in any unit of cost.
    usual = 8 * TIE * group.largest <= certified_share(space.m + space.n) * in_use
    infeasible, optimal = (
        where(outweighs, narrowed(INFEASIBLE), PENDING),
        where(usual, narrowed(OPTIMAL), PENDING),
    )
    return where(in_use == CLOSED, infeasible, optimal)


@routine
def _row_minimum_start(space: Space, group: Group, basis: Basis) -> Vector:
    """Each row in turn fills its cheapest columns. Returns the column that is left, the root.

    A cell's slot is that of the line it strikes out. A column's slot first holds the lines that hang from it.
    """
    m, n, columns = space.m, space.n, group.live_columns
    left, gone = at(space.amount, m + 1), at(space.gone, m + 1)
    below_rows, below_columns = at(basis.rows, m), at(basis.columns, m)
    for j in range(n + 1):
        below_rows[j], below_columns[j] = narrowed(0), narrowed(1 << j)
    for i in range(group.rows):
        row, supply, slot = at(space.cost, i * (n + 1)), space.amount[i], i if i < m else m + n + 1
        going, last = group.live_rows > i, group.live_rows == i + 1
        own, its_rows, its_columns = narrowed(-1), where(going, narrowed(1 << i), 0), narrowed(0)
        while bits(going):
            column = _cheapest(row, gone, group.columns)
            demand = of_live(left, gone, group.columns, column)
            own = where(going, column, own)
            going &= (columns > 1) & (last | (demand <= supply))
            struck, supply, columns = (
                where(going, column, -1),
                supply - where(going, demand, 0),
                columns - going,
            )
            for j in range(group.columns if bits(going) else 0):
                here = gone[j] == struck
                gone[j] |= where(here, narrowed(NEVER + 1024 + (i << 5)), 0)
                its_rows |= where(here, below_rows[j], 0)
                its_columns |= where(here, below_columns[j], 0)
        for j in range(group.columns):
            here = gone[j] == own
            left[j] -= where(here, supply, 0)
            below_rows[j] |= where(here, its_rows, 0)
            below_columns[j] |= where(here, its_columns, 0)
        space.cell[slot], space.flow[slot] = i << 5 | own, supply
        basis.rows[slot], basis.columns[slot] = its_rows, its_columns
    return _finish_columns(space, group, basis)


@inline
def _cheapest(row: Pointer, gone: Pointer, count: int) -> Vector:
    least = row[0] + gone[0]
    for j in range(1, count):
        least = minimum(row[j] + gone[j], least)
    return least & PLACE


@inline
def _finish_columns(space: Space, group: Group, basis: Basis) -> Vector:
    """Write the columns' cells. The dummy's takes the slot that the root, which is returned, leaves empty."""
    m, n, root = space.m, space.n, narrowed(0)
    for j in range(n + 1):
        gone, k = space.gone[m + 1 + j], m + j
        struck, root = gone >= NEVER + 1024, where(gone < NEVER, j, root)
        space.cell[k], space.flow[k] = where(struck, gone & 1023, 0), where(struck, space.amount[k + 1], 0)
        basis.rows[k], basis.columns[k] = (
            where(struck, ~basis.rows[k], 0),
            where(struck, ~basis.columns[k], 0),
        )
    if group.rows + group.columns > m + n:
        for figures in (space.cell, space.flow, basis.rows, basis.columns):
            dummy = where(group.live_rows > m, figures[m + n + 1], figures[m + n])
            for j in range(n):
                figures[m + j] = where(root == j, dummy, figures[m + j])
    return root
