"""`hedged` keeps its promises, and beats `interval_vam` in the trial."""

import numpy as np
import pytest

import tranship as ts

FAMILIES = [
    {"numbers": "interval"},
    {"numbers": "triangle", "goal": "max", "supply_ratio": 1.4},
    {"numbers": "trapezoid", "goal": "bottleneck", "forbidden": 0.3},
    {"numbers": "interval", "kind": "transshipment", "hubs": 1},
    {"numbers": "interval", "goal": {"time": "min", "profit": "max"}},
    {"numbers": "interval", "uncertain": "amounts", "costs": "ties", "degeneracy": 0.7},
]


@pytest.mark.parametrize("settings", FAMILIES, ids=str)
def test_its_ranges_hold_an_optimal_plan_within_the_looseness(settings):
    batch = ts.generate(20, "3x4", **settings)
    for looseness in (0, 0.3, 50):
        s = ts.solve(batch, "hedged", looseness=looseness)
        assert (s.status == "optimal").all() and ts.verify(batch, s).all()
        assert s.objective == pytest.approx(ts.solve(batch).objective)
        t = ts.trial(batch, s, samples=5)
        assert (t.looseness <= looseness).all() and (s.flow.lo >= 0).all()
    assert t.serves.mean() > 0.95


def test_the_default_is_twice_the_demands_looseness():
    batch = ts.generate(20, "5x5", numbers="interval")
    wanted = 2 * (batch.demand.hi - batch.demand.lo).sum(axis=1) / batch.demand.mid.sum(axis=1)
    found = ts.trial(batch, ts.solve(batch, "hedged"), samples=1).looseness
    assert (found <= wanted).all() and found == pytest.approx(wanted, rel=0.02)


@pytest.mark.parametrize("settings", FAMILIES, ids=str)
def test_plans_depend_on_neither_the_scale_nor_the_batch(settings):
    batch = ts.generate(20, "4x4", **settings)
    flow = ts.solve(batch, "hedged", threads=2).flow
    assert (ts.solve(batch[13], "hedged").flow == flow[13]).all()
    for factor in (0.1, 7e8):
        cost = batch.cost
        cost = {name: cost[name] * factor for name in cost} if isinstance(cost, dict) else cost * factor
        scaled = ts.solve(type(batch)(cost, batch.supply, batch.demand, batch.goal), "hedged").flow
        assert np.allclose(scaled.lo, flow.lo) and np.allclose(scaled.hi, flow.hi)


@pytest.mark.parametrize(
    "settings, most",
    [
        ({"size": "5x5"}, 0.6),
        ({"size": "8x8"}, 0.6),
        ({"size": "5x5", "spread": 0.5}, 0.6),
        ({"size": "4x9", "costs": "euclidean"}, 0.8),
        ({"size": "6x4", "costs": "clustered", "cost_range": [1000, 100_000]}, 0.8),
    ],
    ids=str,
)
def test_it_beats_interval_vam(settings, most):
    batch = ts.generate(300, numbers="interval", seed=2, **settings)
    rival = ts.trial(batch, ts.solve(batch, "interval_vam"))
    ours = ts.trial(batch, ts.solve(batch, "hedged", looseness=rival.looseness.mean()))
    assert ours.regret.mean() <= most * rival.regret.mean()
    assert ours.replanned.mean() <= rival.replanned.mean()


def test_its_value_lies_in_the_value_range():
    batch = ts.generate(20, "3x3", numbers="interval")
    value, truth = ts.solve(batch, "hedged").value, ts.value_range(batch)
    assert ((truth.best <= value.lo) & (value.lo < value.hi) & (value.hi <= truth.worst)).all()


def test_verify_refuses_ranges_that_miss_the_plan():
    problem = ts.generate(1, "3x3", numbers="interval")[0]
    s = ts.solve(problem, "hedged")
    s.flow = ts.Interval(s.flow.lo / 2, s.flow.lo)
    assert not ts.verify(problem, s)


def test_judge_takes_the_plan_that_it_holds():
    problem = ts.generate(1, "3x3", numbers="interval")[0]
    verdict = ts.judge(problem, ts.solve(problem, "hedged"))
    assert verdict.optimal and "ranges hold" in verdict.notes[0]


def test_where_it_has_no_plan_it_says_why():
    assert "not crisp" in ts.solve(ts.generate(1, "2x2")[0], "hedged").reason
    batch = ts.Transportation([[[1]], [[1]], [[np.inf]]], ts.Interval([[1], [3], [3]], [[2], [5], [5]]), [3])
    s = ts.solve(batch, "hedged", looseness=1)
    assert s.status.tolist() == ["not_applicable", "optimal", "infeasible"] and "no scenario" in s.reason[0]
    assert np.isnan([s.objective, s.value.lo, s.flow.hi.ravel()]).tolist() == [[True, False, True]] * 3
    for looseness in (-0.1, np.nan, np.inf, "0.4", True):
        with pytest.raises(ts.InputError, match="looseness must be"):
            ts.solve(batch, "hedged", looseness=looseness)


def test_on_a_bottleneck_it_beats_nested_at_its_looseness():
    batch = ts.generate(150, "5x5", seed=3, numbers="interval", goal="bottleneck")
    rival = ts.trial(batch, ts.solve(batch, "nested"))
    ours = ts.trial(batch, ts.solve(batch, "hedged", looseness=rival.looseness.mean()))
    assert ours.regret.mean() < 0.7 * rival.regret.mean() and ours.replanned.mean() < rival.replanned.mean()
