"""Turn plans on a buffered transshipment table back into flows between nodes."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.table import Basis, basis_of, score_plan, totals
from tranship.kernels.batch import INFEASIBLE, Plans, Problems
from tranship.kernels.lift.ma_arithmetic import subtracted
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, as_index, at, fill, longs, open_arena

OFF_DIAGONAL = np.array([0.0, 1.0])  # looked up, since LLVM would make a branch of any choice


class Links(NamedTuple):
    """A plan's slots, listed by row (or by column)."""

    first: Pointer  # for each node, its first slot or −1
    following: Pointer  # for each slot


@routine
def new_links(arena: Pointer, nodes: int, slots: int) -> Links:
    return Links(longs(arena, nodes + 1), longs(arena, slots))


@inline
def link(links: Links, node: Pointer, nodes: int, slots: int) -> None:
    fill(links.first, nodes + 1, -1)
    for k in range(slots - 1, -1, -1):
        links.following[k] = links.first[node[k]]
        links.first[node[k]] = k


@inline
def opposite(links: Links, plan: Basis, k: int) -> int:
    """Given links by row, the slot of the route that runs against slot k's; −1 if there is none."""
    other = links.first[plan.column[k]]
    while other >= 0 and plan.column[other] != plan.row[k]:
        other = links.following[other]
    return other


@solver
def net_flows(problems: Problems, plans: Plans, width: Array, rule: int, arena: Array) -> None:
    """Drop the diagonal, net opposite flows, cancel what only carries surplus or shortage about, and rescore.

    The plans end in a spare slot for each node, which takes its dummy's cell if that is new. `width` holds
    each slot's half-width in Ma's arithmetic, or is empty.
    """
    nodes, slots = problems.supply.shape[1], plans.row.shape[1]
    memory = open_arena(arena)
    links = new_links(memory, nodes, slots)
    work = longs(memory, 3 * nodes)
    for b in range(len(plans.outcome)):
        if plans.outcome[b] >= INFEASIBLE:
            continue
        plan = basis_of(plans, b)
        both_ways, has_dummy = drop_diagonal(plan, nodes, slots, work)
        if not (both_ways or has_dummy):  # as in most plans. The score never counted the diagonal
            continue
        tolerance = totals(problems, b)[2]
        widths = at(address(width), b * slots), len(width) > 0
        if both_ways:
            link(links, plan.row, nodes, slots)
            _net_opposites(plan, slots, tolerance, links, widths, rule)
        for side, own in (
            (plan, problems.supply),
            (Basis(plan.column, plan.row, plan.amount), problems.demand),
        ):
            _cancel(side, at(address(own), b * nodes), (nodes, slots), tolerance, links, work, widths)
        score_plan(problems, plans, b, plans.outcome[b])


@inline
def drop_diagonal(plan: Basis, nodes: int, slots: int, receivers: Pointer) -> tuple[bool, bool]:
    """Returns whether the plan may ship both ways between two nodes, and whether it has a dummy's cell.

    `receivers` is room for a bit set by node, the dummy included. Nothing here branches on a cell.
    """
    fill(receivers, nodes + 1, 0)
    both_ways = highest = 0
    for k in range(slots):
        i, j = as_index(plan.row[k]), as_index(plan.column[k])
        is_route = as_index(i != j)
        plan.amount[k] = plan.amount[k] * OFF_DIAGONAL[is_route] + 0.0
        both_ways |= receivers[j] >> (i & 63) & is_route
        receivers[i] |= is_route << (j & 63)
        highest = max(highest, i, j)
    return both_ways != 0, highest == nodes


@inline
def _net_opposites(
    plan: Basis, slots: int, tolerance: float, links: Links, widths: tuple[Pointer, bool], rule: int
) -> None:
    width, has_widths = widths
    for k in range(slots):
        other = opposite(links, plan, k) if plan.amount[k] > 0 else -1
        if other >= 0 and plan.amount[other] > 0:
            both = min(plan.amount[k], plan.amount[other])
            _take(plan, k, both, tolerance)
            _take(plan, other, both, tolerance)
            if has_widths:
                width[k] = width[other] = subtracted(width[k], width[other], rule)


@inline
def _take(plan: Basis, k: int, amount: float, tolerance: float) -> None:
    plan.amount[k] = plan.amount[k] - amount if plan.amount[k] - amount > tolerance else 0.0


@routine
def _cancel(
    plan: Basis,
    supply: Pointer,
    sizes: tuple[int, int],
    tolerance: float,
    links: Links,
    work: Pointer,
    widths: tuple[Pointer, bool],
) -> None:
    """While a node leaves more unused than its own supply, hand the excess back to the nearest that sent it.

    With rows and columns swapped, this does the same for unmet demand.
    """
    nodes, slots = sizes
    # the first two hold slots
    unused = work
    onward = at(work, nodes)
    queue = at(work, 2 * nodes)
    fill(unused, nodes, -1)
    for k in range(slots):
        if plan.column[k] == nodes:
            unused[plan.row[k]] = k
    for node in range(nodes):
        while unused[node] >= 0 and plan.amount[unused[node]] - supply[node] > tolerance:
            link(links, plan.column, nodes, slots)
            fill(onward, nodes, -1)
            queue[0] = node
            onward[node] = slots
            reached = 1
            sender = -1
            returnable = 0.0
            for place in range(nodes):
                if place == reached:
                    break
                other = queue[place]
                returnable = supply[other] - (plan.amount[unused[other]] if unused[other] >= 0 else 0.0)
                if returnable > tolerance:
                    sender = other
                    break
                nearer = _lowest_sender(plan, links, other, onward)
                while nearer >= 0:
                    onward[plan.row[nearer]] = nearer
                    queue[reached] = plan.row[nearer]
                    reached += 1
                    nearer = _lowest_sender(plan, links, other, onward)
            if sender < 0:  # only rounding is left
                break

            moved = min(plan.amount[unused[node]] - supply[node], returnable)
            other = sender
            while other != node:
                moved = min(moved, plan.amount[onward[other]])
                other = as_index(plan.column[onward[other]])
            other = sender
            while other != node:
                _take(plan, onward[other], moved, tolerance)
                other = as_index(plan.column[onward[other]])
            plan.amount[unused[node]] -= moved
            if unused[sender] < 0:
                free = unused[sender] = slots - 1 - sender
                plan.row[free] = sender
                plan.column[free] = nodes
                if widths[1]:
                    widths[0][free] = widths[0][unused[node]]
            plan.amount[unused[sender]] += moved


@inline
def _lowest_sender(plan: Basis, links: Links, node: int, onward: Pointer) -> int:
    """The slot by which the topmost node not yet reached ships to `node`; −1 if there is none."""
    best = -1
    k = links.first[node]
    while k >= 0:
        if plan.amount[k] > 0 and onward[plan.row[k]] < 0 and (best < 0 or plan.row[k] < plan.row[best]):
            best = k
        k = links.following[k]
    return best
