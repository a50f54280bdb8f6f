"""A start of your own: each source, from the largest, ships to its cheapest destinations."""

import numpy as np

import tranship as ts


@ts.register  # put @numba.njit under this line to compile it
def large_supplies(cost, supply, demand):
    """The sources by falling supply, each to its cheapest destinations."""
    plan = np.zeros(cost.shape)
    for i in np.argsort(-supply, kind="mergesort"):
        for j in np.argsort(cost[i], kind="mergesort"):
            plan[i, j] = min(supply[i], demand[j])
            supply[i] -= plan[i, j]
            demand[j] -= plan[i, j]
    return plan
