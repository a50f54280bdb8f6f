import numpy as np
import pytest
from scipy.stats import kstest

import tranship as ts
from tranship.audit.ranges import sampling
from tranship.audit.ranges.data_ends import scenarios_of
from tranship.audit.ranges.enclosure import audit_instances, judge_values


def audited(problem, ranking="yager", keys=None, **options):
    keys = np.arange(len(problem), dtype=np.uint64) if keys is None else keys
    return audit_instances(problem, ts.solve(problem, ranking=ranking), keys, **options)


def verdict(audit, lo, hi):
    return [part.item() for part in judge_values(audit, np.array([lo], float), np.array([hi], float))]


def drawn(problem, count, key=1):
    return sampling.sample(scenarios_of(problem, 0), np.array([key], dtype=np.uint64), 0, count)


def test_encloses_and_coverage():
    audit = audited(ts.Transportation(ts.Interval([[10]], [[20]]), [1], [1]), samples=4000)
    assert (audit.best_case, audit.worst_case, audit.range_exact) == (10, 20, 1)
    assert verdict(audit, 10 + 1e-13, 20 - 1e-13) == [1, 1]
    assert verdict(audit, 12, 15) == pytest.approx([0, 0.3], abs=0.03)
    assert verdict(audit, 10, 19.99999) == [0, 1]
    assert np.isnan(verdict(audit, np.nan, np.nan)).all()


def test_the_goal_max_has_its_best_case_on_top():
    audit = audited(ts.Transportation(ts.Interval([[10]], [[20]]), [1], [1], "max"))
    assert (audit.best_case, audit.worst_case) == (20, 10)
    assert [verdict(audit, lo, 20)[0] for lo in (10, 11)] == [1, 0]


def test_an_unproved_worst_case_settles_encloses_only_outside_its_bounds():
    audit = audited(ts.generate(1, size=(20, 20), numbers="interval", seed=1), budget=100, samples=5)
    (worst,), (bound,) = audit.worst_case, audit.worst_bound
    assert audit.range_exact == 0
    found = [verdict(audit, 0, hi)[0] for hi in (worst - 1, (worst + bound) / 2, bound)]
    np.testing.assert_array_equal(found, [0, np.nan, 1])


def test_a_method_short_of_supply_is_not_judged():
    audit = audited(ts.Transportation([[2]], ts.Interval([1], [5]), [4]))
    assert (audit.best_case, audit.worst_case) == (8, 8)
    assert np.isnan(verdict(audit, 0, 99)).all()


def test_coverage_counts_feasible_scenarios_only():
    audit = audited(ts.Transportation([[1, np.inf], [3, 4]], ts.Interval([1, 1], [4, 4]), [2, 2]))
    assert 0 < np.isnan(audit.optima).mean() < 1
    np.testing.assert_array_equal(
        [audit.best_case, audit.worst_case, audit.range_exact], [[10], [np.nan], [0]]
    )
    np.testing.assert_array_equal([verdict(audit, 0, 99), verdict(audit, 0, 9)], [[np.nan, 1], [0, 0]])


@pytest.mark.parametrize(
    ("problem", "ranking"),
    [
        (ts.Transportation([[1]], [1], [1]), "yager"),
        (ts.Transportation([[1]], ts.Interval([1], [2]), [3]), "yager"),
        (ts.Transportation(ts.Triangle([[1]], [[2]], [[3]]), [1], [1]), "mohanapriya"),
        (ts.Transportation({"a": ts.Interval([[1]], [[2]]), "b": [[1]]}, [1], [1]), "yager"),
    ],
)
def test_all_is_null_where_there_is_no_range(problem, ranking):
    audit = audited(problem, ranking)
    assert np.isnan([audit.best_case, audit.worst_case, audit.range_exact]).all()
    assert np.isnan(verdict(audit, 0, 99)).all()


def test_an_instances_scenarios_depend_on_its_key_alone(monkeypatch):
    problems, keys = ts.generate(9, size=(3, 4), numbers="trapezoid", seed=2), np.arange(9, dtype=np.uint64)
    whole = audited(problems, samples=20).optima
    assert (audited(problems, keys=keys + 9, samples=20).optima != whole).all()
    monkeypatch.setattr(sampling, "_CELLS", 50)
    np.testing.assert_array_equal(audited(problems[4:7], keys=keys[4:7], samples=13).optima, whole[4:7, :13])


def test_a_keys_scenarios_never_change():
    scenario = drawn(
        ts.Transportation(ts.Interval([[0]], [[1]]), ts.Interval([1], [2]), ts.Interval([1], [2])), 2
    )
    found = np.column_stack([scenario.cost[:, 0], scenario.supply, scenario.demand])
    pinned = [[0.4321614, 1.62588399, 1.15289076], [0.59337056, 1.93408722, 1.38101111]]
    np.testing.assert_allclose(found, pinned, atol=1e-8)


@pytest.mark.parametrize("slack", [1e-6, 0.9])
def test_scenarios_are_uniform_where_few_have_enough_supply(slack):
    # Twelve steps in [0, 1] that sum to less than 1 are uniform on a simplex.
    demand = ts.Interval.from_mid(np.full(6, 2.5 - slack / 6), 0.5)
    scenarios = drawn(ts.Transportation(np.ones((6, 6)), ts.Interval(np.ones(6), 2), demand), 3000)
    surplus = scenarios.supply.sum(axis=1) - scenarios.demand.sum(axis=1)
    for step in (surplus, 2 - scenarios.supply[:, 0], scenarios.demand[:, 5] - demand.lo[5]):
        assert kstest(step / slack, "beta", (1, 12)).pvalue > 1e-3


@pytest.mark.parametrize("demand", [[4, 1], [7, 3]])
def test_scenarios_match_plain_rejection(demand):
    lo, hi = np.array([1, 2, *demand]), np.array([8, 4, demand[0] + 3, demand[1] + 1])
    problem = ts.Transportation(np.ones((2, 2)), ts.Interval(lo[:2], hi[:2]), ts.Interval(lo[2:], hi[2:]))
    plain = np.random.default_rng(3).uniform(lo, hi, (200_000, 4))
    plain = plain[plain @ [1, 1, -1, -1] >= 0][:3000]
    scenarios = drawn(problem, 3000)
    for ours, theirs in zip(np.hstack([scenarios.supply, scenarios.demand]).T, plain.T, strict=True):
        assert kstest(ours, theirs).pvalue > 1e-3
