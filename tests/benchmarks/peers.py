"""Other solvers, each looped over a batch by its leanest entry point. They return the optimal objectives."""

import numpy as np
from ot.lp.emd_wrap import emd_c
from scipy.optimize import linprog
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import maximum_flow


def pot(cost, supply, demand):
    return [emd_c(a, b, c, 1 << 40, 1)[1] for c, a, b in zip(cost, supply, demand, strict=True)]


def _arcs(m, n):
    return np.arange(m).repeat(n), m + np.tile(np.arange(n), m)


def _whole(cost, supply, demand, capacity=None):
    """LEMON and OR-Tools take whole numbers. The batch is converted at once, the cheapest way there is."""
    capacity = np.minimum(supply[:, :, None], demand[:, None]) if capacity is None else capacity
    parts = cost.reshape(len(cost), -1), np.hstack([supply, -demand]), capacity.reshape(len(cost), -1)
    return zip(*(part.astype(np.int64) for part in parts), strict=True)


def lemon(cost, supply, demand):
    from pylmcf.pylmcf_cpp import lmcf

    tails, heads = _arcs(*cost.shape[1:])
    return [lmcf(net, tails, heads, room, c) @ c for c, net, room in _whole(cost, supply, demand)]


def or_tools(cost, supply, demand, capacity=None):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tails, heads = (ends.astype(np.int32) for ends in _arcs(*cost.shape[1:]))
    nodes, optima = np.arange(sum(cost.shape[1:]), dtype=np.int32), []
    for c, net, room in _whole(cost, supply, demand, capacity):
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails, heads, room, c)
        solver.set_nodes_supplies(nodes, net)
        solver.solve()
        optima.append(solver.optimal_cost())
    return optima


def highs(cost, supply, demand):
    m, n = cost.shape[1:]
    lines = csc_array((np.ones(2 * m * n), (np.concatenate(_arcs(m, n)), np.tile(np.arange(m * n), 2))))
    problems = zip(cost, np.hstack([supply, demand]), strict=True)
    return [linprog(c.ravel(), A_eq=lines, b_eq=amounts, method="highs-ds").fun for c, amounts in problems]


def threshold_search(time, supply, demand, most_flow):
    """The least bottleneck of each instance, by a binary search over its times with a maximum flow."""
    m, n = time.shape[1:]
    tails, heads = _arcs(m, n)
    outer = np.r_[np.full(m, m + n), m + np.arange(n)], np.r_[np.arange(m), np.full(n, m + n + 1)]
    answers = []
    for times, amounts in zip(time, np.hstack([supply, demand]).astype(np.int64), strict=True):
        needed, floor = amounts[:m].sum(), max(times.min(axis=0).max(), times.min(axis=1).max())
        steps = np.unique(times[times >= floor])
        low, high = 0, len(steps) - 1
        while low < high:
            middle = (low + high) // 2
            fast = times.ravel() <= steps[middle]
            arcs = (
                np.concatenate([inner[fast], ends]) for inner, ends in zip((tails, heads), outer, strict=True)
            )
            room = np.concatenate([amounts[tails[fast]], amounts])
            low, high = (low, middle) if most_flow(*arcs, room, m + n) == needed else (middle + 1, high)
        answers.append(steps[low])
    return answers


def scipy_flow(tails, heads, room, source):
    graph = csr_array(
        (room.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))), (source + 2,) * 2
    )
    return maximum_flow(graph, source, source + 1).flow_value


def or_tools_flow(tails, heads, room, source):
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(tails, heads, room)
    solver.solve(source, source + 1)
    return solver.optimal_flow()
