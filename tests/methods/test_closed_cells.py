"""The dummy's cells that a transshipment's conversion closes trap no method, built in or a user's."""

import numpy as np
import pytest

import tranship as ts


def blind(cost, supply, demand):
    return corner(np.zeros(cost.shape), supply, demand)


def corner(cost, supply, demand):
    """The north-west corner rule over the allowed cells, which may leave amounts unshipped."""
    plan = np.zeros(cost.shape)
    for i, j in np.argwhere(cost < np.inf):
        plan[i, j] = min(supply[i] - plan[i].sum(), demand[j] - plan[:, j].sum())
    return plan


def fussy(cost, supply, demand):
    if np.isinf(cost).any():
        raise ValueError("costs must be finite")
    return corner(cost, supply, demand)


@pytest.mark.parametrize("ratio", [0.6, 1.5])
@pytest.mark.parametrize("start", [blind, corner, fussy])
def test_a_users_start(start, ratio):
    ts.register("mine")(start)
    problem = ts.generate(20, "3x3", kind="transshipment", hubs=1, supply_ratio=ratio)
    solution = ts.solve(problem, "mine")
    assert ts.verify(problem, solution).all()
    np.testing.assert_array_equal(solution.flow, ts.solve(problem, "northwest").flow)
    np.testing.assert_allclose(ts.solve(problem, "mine+modi").objective, ts.solve(problem).objective)


@pytest.mark.parametrize("ratio", [0.6, 1.5])
@pytest.mark.parametrize("goal", ["min", "bottleneck"])
@pytest.mark.parametrize("numbers", ["crisp", "interval", "triangle"])
def test_every_method(numbers, goal, ratio):
    problem = ts.generate(40, "4x4", kind="transshipment", supply_ratio=ratio, numbers=numbers, goal=goal)
    for method in ("northwest", "russell", "asm", "interval_vam", "interval_asm", "mid_width", "exact"):
        solution = ts.solve(problem, method, max_pivots=1)
        assert not any("forbidden" in reason for reason in solution.reason), method
        assert (ts.verify(problem, solution) == solution.has_plan).all(), method


def test_a_route_that_the_problem_forbids_still_fails_a_start():
    ts.register("mine")(blind)
    problem = ts.Transshipment([[0, np.inf, 1], [1, 0, 1], [1, 1, 0]], [5, 0, 0], [0, 3, 0])
    assert "forbidden" in ts.solve(problem, "mine").reason
