"""Capacitated batches beside a loop over OR-Tools' min-cost flow, on one thread, validation included."""

import numpy as np
import pytest

import tranship as ts
from tests.benchmarks.peers import or_tools
from tests.benchmarks.workloads import race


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
