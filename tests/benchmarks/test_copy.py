"""What it costs that a problem owns its data: building and solving, against the same with `copy=False`."""

import numpy as np
import pytest

import tranship as ts
from tests.benchmarks.workloads import instances, race


@pytest.mark.parametrize("threads", [1, None], ids=["one thread", "every core"])
@pytest.mark.parametrize("count", [1_000, 10_000, 50_000, 200_000])
@pytest.mark.parametrize("costs", ["whole", "real"])
def test_the_copy_beside_sharing(figure, costs, count, threads):
    data = instances(costs, 10, 10, count)

    def run(copy):
        return ts.solve(ts.Transportation(*data, copy=copy), threads=threads)

    np.testing.assert_array_equal(run(True).objective, run(False).objective)
    copying, sharing = race(lambda: run(True), lambda: run(False), rounds=15, every_core=not threads)
    row, added = f"{costs}, {'one thread' if threads else 'every core'}", 100 * (copying / sharing - 1)
    figure("Time that the copy adds, 10x10", row, f"{count:,} instances", added, "<= 10", "%")
