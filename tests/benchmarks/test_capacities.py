"""Capacitated batches beside a loop over OR-Tools' min-cost flow, on one thread, validation included."""

import numpy as np
import pytest
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import tranship as ts
from tests.benchmarks.workloads import race


def or_tools(cost, supply, demand, capacity):
    count, m, n = cost.shape
    tails, heads = np.arange(m, dtype=np.int32).repeat(n), m + np.tile(np.arange(n, dtype=np.int32), m)
    nodes, optima = np.arange(m + n, dtype=np.int32), []
    parts = cost.reshape(count, -1), np.hstack([supply, -demand]), capacity.reshape(count, -1)
    for prices, net, room in zip(*(part.astype(np.int64) for part in parts), strict=True):
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails, heads, room, prices)
        solver.set_nodes_supplies(nodes, net)
        solver.solve()
        optima.append(solver.optimal_cost())
    return optima


@pytest.mark.parametrize(("size", "count"), [(10, 2000), (30, 200), (100, 10)])
@pytest.mark.parametrize("headroom", [1.5, 3, 10])
def test_beside_or_tools(figure, size, count, headroom):
    batch = ts.generate(count, (size, size), capacitated=1, headroom=headroom)
    *data, capacity = map(np.array, (batch.cost, batch.supply, batch.demand, batch.capacity))

    def ours():
        return ts.solve(ts.Transportation(*data, capacity=capacity), threads=1)

    np.testing.assert_array_equal(ours().objective, or_tools(*data, capacity))
    theirs, seconds = race(lambda: or_tools(*data, capacity), ours)
    row, column = f"headroom {headroom}", f"{size}x{size}"
    figure("Speed over OR-Tools, with capacities", row, column, theirs / seconds, ">= 3" * (size == 10))
