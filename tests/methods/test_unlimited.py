"""A huge figure that stands for "no limit" swallows no other amount."""

import numpy as np
import pytest

import tranship as ts

COST = np.array([[1, 2], [3, 1.5]])


@pytest.mark.parametrize("huge", [1e12, 1e18, 1e30, 1e280])
@pytest.mark.parametrize(
    "method", ["exact", "vam+modi", "northwest+modi", "interval_vam", "nested", "jhm+modi"]
)
def test_on_either_side(method, huge):
    for turned in (False, True):
        amounts = [[huge, 0.3], [0.1, 0.7]]
        problem = ts.Transportation(COST.T, *amounts[::-1]) if turned else ts.Transportation(COST, *amounts)
        s = ts.solve(problem, method)
        assert s.objective == pytest.approx(1.35) and ts.verify(problem, s)
        left = s.unmet_demand if turned else s.unused_supply
        assert getattr(left, "lo", left) == pytest.approx([huge - 0.5, 0], rel=1e-14)


def test_in_a_batch_a_network_and_under_limits():
    batch = ts.Transportation(COST, [[1e20, 3], [5, 3], [1e20, 1e20]], [1, 7])
    assert ts.solve(batch).objective.tolist() == [13.5, 13.5, 11.5]
    network = ts.Transshipment([[0, 1, 5], [1, 0, 1], [5, 1, 0]], [1e20, 0, 0], [0, 0, 3])
    assert ts.solve(network).objective == 6
    for limits in (
        {"capacity": [[9, 9], [9, 2]]},
        {"supply_sense": ["<=", "<="], "capacity": [[9, 9], [9, 2]]},
    ):
        assert ts.solve(ts.Transportation(COST, [1e20, 3], [1, 7], **limits)).objective == 14


def test_a_plan_that_serves_nobody_does_not_pass():
    problem = ts.Transportation(COST, [1e20, 3], [1, 7])
    assert not ts.judge(problem, [[0, 0], [0, 0]]).feasible
    assert ts.judge(problem, [[1, 4], [0, 3]]).optimal
