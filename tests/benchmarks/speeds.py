"""The methods' speed over POT's. As a script it prints JSON, so that other instructions can be set.

POT solves crisp instances of the same size, whatever the method is given. Only `ts.solve` is timed.
"""

import json
from functools import partial

import numpy as np

import tranship as ts
from tests.benchmarks import peers
from tests.benchmarks.workloads import SIZES, instances, race

FORBIDDEN = "exact, a fifth of the routes forbidden"
TARGETS = {  # by size, for whole costs and AVX2
    "exact": (22, 13, 6, 7, 7),
    FORBIDDEN: (15, 9, 5),
    "vam": (30, 15, 12),
    "asm": (20, 8, 5),
    "vam+modi": (14, 8, 5),
    "shootout": (10, 6, 5),
    "interval_vam": (10, 6, 4.5),
    "fuzzy_vam": (10, 6, 4.5),
    "interval_asm": (10, 5, 3.5),
    "row_column_minima": (8, 5, 4),
    "mid_width": (8, 5, 4),
}


def problem_for(row, data, costs):
    cost, supply, demand = data
    if row == FORBIDDEN:
        cost = np.where(np.random.default_rng(1).random(cost.shape) < 0.2, np.inf, cost)
    if row in ("exact", FORBIDDEN, "vam", "asm", "vam+modi", "shootout"):
        return ts.Transportation(cost, supply, demand, "bottleneck" if row == "shootout" else "min")
    numbers = "trapezoid" if row == "fuzzy_vam" else "interval"
    return ts.generate(
        len(cost), cost.shape[1:], numbers=numbers, cost_range=[1, 1000], whole=costs == "whole"
    )


def speeds(costs):
    """Each row's speeds, by size."""
    found = {row: [] for row in TARGETS}
    for place, size in enumerate(SIZES):
        data = instances(costs, size, size, max(4, min(20_000, 2_000_000 // size**2)))
        rows = [row for row, targets in TARGETS.items() if place < len(targets)]
        ours = [
            partial(ts.solve, problem_for(row, data, costs), row.split(",")[0], threads=1) for row in rows
        ]
        np.testing.assert_allclose(ours[0]().objective, peers.pot(*data), rtol=1e-9)
        theirs, *times = race(partial(peers.pot, *data), *ours)
        for row, seconds in zip(rows, times, strict=True):
            found[row].append(theirs / seconds)
    return found


if __name__ == "__main__":
    print(json.dumps({costs: speeds(costs) for costs in ("whole", "real")}))
