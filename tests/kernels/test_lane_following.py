"""The lanes follow a plan as the general kernel does, and take their share of the scenarios."""

import numpy as np
import pytest

import tranship as ts
from tests.audit.trial.test_following import expected, found
from tranship.audit.trial import metrics

COSTS = {
    "real": lambda rng, shape: rng.uniform(1, 100, shape),
    "tied": lambda rng, shape: rng.integers(-1, 3, shape) * 0.1,
    "near 2⁴⁰": lambda rng, shape: 2.0**40 + rng.integers(0, 50, shape),
    "2⁻³⁰ apart": lambda rng, shape: rng.integers(1, 4, shape) + rng.integers(0, 4, shape) * 2.0**-30,
    "forbidden": lambda rng, shape: np.where(rng.random(shape) < 0.15, np.inf, rng.uniform(1, 9, shape)),
    "some vast": lambda rng, shape: np.where(rng.random(shape) < 0.15, 1e9, rng.uniform(1, 9, shape)),
}


def awkward(family, m, n, goal, whole):
    """Forty scenarios, some balanced and some with empty lines, and a plan that fits none."""
    rng = np.random.default_rng([m, n, whole])
    amounts = (lambda *shape: rng.integers(0, 5, shape) * 1.0) if whole else (lambda *s: rng.uniform(0, 4, s))
    supply, demand = amounts(40, m), amounts(40, n) + (np.arange(n) == 0)
    supply[:, 0] += np.maximum(demand.sum(axis=1) - supply.sum(axis=1), 0)
    cases = ts.Transportation(COSTS[family](rng, (40, m, n)), supply, demand, goal)
    lo = amounts(m, n) * (rng.random((m, n)) < 2 / max(m, n))
    hi = lo + amounts(m, n) * (rng.random((m, n)) < 3 / max(m, n))
    return cases[ts.solve(cases).has_plan], lo, hi


@pytest.fixture
def follow(monkeypatch):
    """Gives each scenario's distance and score, and the share of them that the lanes took."""
    general, seen = metrics.follow_plans, []

    def watched(scenarios, slowest, lo, hi, distance, score, arena):
        taken = np.mean(~np.isnan(distance))
        general(scenarios, slowest, lo, hi, distance, score, arena)
        seen.append((distance.ravel(), score.ravel(), taken))

    def followed(cases, lo, hi, lanes=True):
        monkeypatch.setattr(metrics, "PLACE", 31 if lanes else 0)
        ts.trial(cases[0], ts.Interval(lo, hi), scenarios=cases, threads=1)
        return seen.pop()

    monkeypatch.setattr(metrics, "follow_plans", watched)
    return followed


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize("m, n, goal", [(1, 4, "min"), (5, 1, "max"), (6, 7, "min"), (31, 31, "max")])
def test_as_the_general_kernel(follow, family, m, n, goal, whole):
    cases, lo, hi = awkward(family, m, n, goal, whole)
    distance, score, taken = follow(cases, lo, hi)
    wanted = follow(cases, lo, hi, lanes=False)
    assert wanted[2] == 0 and not np.isnan(wanted[0]).any()
    np.testing.assert_allclose(distance, wanted[0], rtol=1e-13)
    np.testing.assert_allclose(score, wanted[1], rtol=1e-14, atol=1e-13)
    if family in ("real", "tied", "near 2⁴⁰") and m < 31:
        assert taken > 0.8


@pytest.mark.parametrize("family", ["real", "tied", "forbidden"])
def test_as_two_linear_programs(follow, family):
    cases, lo, hi = awkward(family, 5, 6, "min", whole=family == "tied")
    assert follow(cases[:9], lo, hi)[2] > 0.5
    tried = ts.trial(cases[0], ts.Interval(lo, hi), scenarios=cases[:9])
    assert found(tried) == pytest.approx(expected(cases[:9], lo, hi), abs=1e-7)


def test_an_instance_fares_the_same_beside_any_others():
    batch = ts.generate(24, "8x9", numbers="interval", forbidden=0.1)
    solution = ts.solve(batch, "interval_vam")
    together = np.array(found(ts.trial(batch, solution, samples=5)))
    alone = [found(ts.trial(batch[k], solution[k], samples=5, first=k)) for k in range(24)]
    np.testing.assert_array_equal(together.T, alone)


def test_a_generated_trial_stays_in_lanes(follow):
    problem = ts.generate(1, "10x10", numbers="interval")[0]
    flow = ts.solve(problem, "interval_vam").flow
    assert follow(ts.scenarios(problem, 400), flow.lo, flow.hi)[2] > 0.98
