import json
from pathlib import Path

import numpy as np
import pytest

import tranship as ts
from tests.audit import naive_range
from tranship.audit.ranges.data_ends import scenarios_of
from tranship.audit.ranges.sampling import sampled_optima

PAPERS = json.loads((Path(__file__).parents[2] / "cases/papers.json").read_text())
I = ts.Interval  # noqa: E741
INF = np.inf


def ends(number):
    return (number.lo, number.hi) if isinstance(number, I) else (number, number)


def awkward(rng, goal, network=False, negative=False, forbidden=0.0, size=3):
    """A small instance with ties, zeros, crisp amounts and decimals."""
    m, n = (size + 1, size + 1) if network else rng.integers(1, size + 1, 2)
    top = rng.choice([2, 5, 50])
    lo = rng.integers(-top * negative, top, (m, n)) + np.where(rng.random((m, n)) < forbidden, INF, 0)
    unit = rng.choice([1, 0.1, 1 / 3])

    def amounts(count, most):
        least, kept = rng.integers(0, most, count), rng.random(count) > 0.4 * network
        width = rng.integers(0, 6, count) * (rng.random(count) < 0.8)
        return I(least * kept * unit, (least + width) * kept * unit)

    kind = ts.Transshipment if network else ts.Transportation
    return kind(I(lo, lo + rng.integers(0, 3, (m, n))), amounts(m, rng.choice([5, 12])), amounts(n, 5), goal)


def assert_attained(problem, found):
    """Each scenario lies within the intervals, has enough supply, and costs what is reported."""
    for scenario, cost in ((found.best_scenario, found.best), (found.worst_scenario, found.worst)):
        for part in ("cost", "supply", "demand"):
            lo, hi = ends(getattr(problem, part))
            assert ((lo <= getattr(scenario, part)) & (getattr(scenario, part) <= hi)).all()
        assert (scenario.supply.sum(-1) >= scenario.demand.sum(-1) * (1 - 1e-14)).all()
        solution = ts.solve(scenario)
        assert np.all((solution.status == "infeasible") == np.isinf(cost))
        np.testing.assert_allclose(solution.objective, np.where(np.isinf(cost), np.nan, cost), 1e-12, 1e-12)


@pytest.mark.parametrize("case", [c for c in PAPERS if "value_range" in c], ids=lambda c: c["name"])
def test_the_papers_ranges(case):
    problem = ts.from_dict(case)
    found = ts.value_range(problem)
    assert ([found.best, found.worst], found.exact, found.status) == (case["value_range"], True, "feasible")
    assert found.worst_bound == found.worst
    assert_attained(problem, found)


def test_shipping_less_can_cost_more():
    cost, supply, demand = (
        [[15, 90, 88], [75, 80, 8]],
        I([60, 75], [120, 150]),
        I([45, 30, 60], [90, 60, 120]),
    )
    found = ts.value_range(ts.Transportation(cost, supply, demand))
    assert (found.best, found.worst, found.exact) == (3555, 8430, True)
    assert ts.solve(ts.Transportation(cost, supply.hi, demand.hi)).objective == 7410
    assert repr(found) == "<ValueRange best 3555, worst 8430, exact>"


@pytest.mark.parametrize(
    ("goal", "options"),
    [
        ("min", {}),
        ("min", {"negative": True}),
        ("min", {"negative": True, "forbidden": 0.25}),
        ("max", {"forbidden": 0.15}),
        ("bottleneck", {"forbidden": 0.15, "size": 2}),
        ("min", {"network": True, "forbidden": 0.4}),
        ("bottleneck", {"network": True, "forbidden": 0.4, "size": 2}),
    ],
    ids=str,
)
def test_agrees_with_enumeration_by_linprog(goal, options):
    rng, sign, seen = np.random.default_rng(4), -1 if goal == "max" else 1, set()
    for _ in range(30):
        problem = awkward(rng, goal, **options)
        data = map(ends, (problem.cost, problem.supply, problem.demand))
        best, worst = naive_range.value_range(*data, goal, problem.kind == "transshipment")
        found = ts.value_range(problem)
        seen.add(found.status)
        np.testing.assert_allclose([found.best, found.worst], [best, worst], atol=1e-8)
        if np.isnan(best):
            assert (found.status, found.best_scenario, found.worst_scenario) == ("infeasible", None, None)
            continue
        assert found.exact
        assert found.status == ("partly_infeasible" if np.isinf(worst) else "feasible")
        assert_attained(problem, found)
        searched = ts.value_range(problem, exhaustive=False, budget=20)
        assert sign * searched.worst - 1e-8 <= sign * worst <= sign * searched.worst_bound + 1e-8
    assert "feasible" in seen
    assert "partly_infeasible" in seen or "forbidden" not in options


@pytest.mark.parametrize(
    "settings",
    [
        {"spread": 0.2},
        {"spread": 0.9, "costs": "ties"},
        {"spread": 0.5, "whole": False, "goal": "max", "supply_ratio": 1.1},
        {"spread": 0.5, "forbidden": 0.3},
        {"spread": 0.5, "forbidden": 0.3, "goal": "bottleneck"},
    ],
    ids=str,
)
def test_the_worst_case_is_the_worst_vertex_at_5x6(settings):
    problems = ts.generate(8, size=(5, 6), numbers="interval", seed=3, **settings)
    sign = -1 if problems.goal == "max" else 1
    for problem, found in zip(problems, ts.value_range(problems), strict=True):
        supply, demand = zip(*naive_range.vertices(ends(problem.supply), ends(problem.demand)), strict=True)
        each = ts.solve(ts.Transportation(ends(problem.cost)[sign > 0], supply, demand, problem.goal))
        assert found.exact
        assert sign * found.worst == pytest.approx(np.nan_to_num(sign * each.objective, nan=INF).max(), 1e-12)


@pytest.mark.parametrize("settings", [{}, {"kind": "transshipment", "hubs": 2}, {"goal": "max"}], ids=str)
def test_no_sampled_scenario_falls_outside_an_exact_range(settings):
    problems = ts.generate(60, size=(4, 5), numbers="interval", spread=0.4, seed=5, **settings)
    found = ts.value_range(problems)
    optima = sampled_optima(scenarios_of(problems, 0), np.arange(60, dtype=np.uint64), 200, None)
    lo, hi = np.sort([found.best, found.worst], axis=0)[:, :, None]
    assert found.exact.all()
    assert ((lo <= optima) & (optima <= hi)).all()
    assert_attained(problems, found)


@pytest.mark.parametrize("goal", ["min", "max"])
@pytest.mark.parametrize("cost", ["random", "equal", "decimal ties"])
def test_twenty_nodes_are_exact_whatever_the_budget(cost, goal):
    rng = np.random.default_rng(6)
    tables = {"random": rng.random((10, 10)), "equal": np.ones((10, 10))}
    table = tables.get(cost, rng.integers(1, 4, (10, 10)) * 0.1)
    problem = ts.Transportation(table, I(0, rng.random(10) + 9), I(rng.random(10) / 99, 9), goal)
    found = ts.value_range(problem, budget=1)
    assert found.exact
    assert found.worst == pytest.approx(ts.value_range(problem, exhaustive=False, budget=20_000).worst)


@pytest.mark.parametrize(
    ("spread", "goal", "loose"), [(0.1, "min", 1.05), (0.6, "min", 3), (0.2, "max", 1.2)]
)
def test_the_search_finds_the_worst_case_and_the_bound_holds_it(spread, goal, loose):
    problems = ts.generate(25, size=(8, 9), numbers="interval", spread=spread, goal=goal, seed=7)
    exact, searched = ts.value_range(problems), ts.value_range(problems, exhaustive=False, budget=3000)
    np.testing.assert_allclose(searched.worst, exact.worst, rtol=1e-12)
    ratio = (searched.worst_bound / exact.worst) ** (-1 if goal == "max" else 1)
    assert ratio.min() >= 1
    assert np.median(ratio) < loose
    assert not searched.exact.any()
    assert_attained(problems, searched)


def test_a_large_table_gets_an_attained_worst_case_and_a_bound():
    problem = ts.generate(1, size=(30, 30), numbers="interval", seed=8)[0]
    hasty, found = (ts.value_range(problem, budget=budget) for budget in (1, 20_000))
    assert (found.exact, found.status) == (False, "feasible")
    assert "budget" in found.reason
    assert hasty.worst <= found.worst < found.worst_bound < 1.3 * found.worst
    assert_attained(problem, found)


def test_forbidden_routes_on_a_large_table():
    problem = ts.generate(1, size=(30, 30), numbers="interval", seed=9)[0]
    closed = np.where(np.random.default_rng(9).random((30, 30)) < 0.1, INF, 0)
    found = ts.value_range(
        ts.Transportation(problem.cost + closed, problem.supply, problem.demand), budget=999
    )
    assert found.status == "feasible"
    assert found.worst <= found.worst_bound < INF
    closed[:15, 15:] = INF
    split = ts.Transportation(problem.cost + closed, I(np.full(30, 9), 11), I(np.full(30, 9), 11))
    found = ts.value_range(split)
    assert found.status == "partly_infeasible"
    assert_attained(split, found)


def test_feasibility_that_the_budget_cannot_settle_is_undecided():
    closed = np.where(np.random.default_rng(10).random((60, 60)) < 0.6, INF, 1)
    problem = ts.Transportation(closed, I(np.full(60, 4), 16), I(np.full(60, 4), 16))
    found = ts.value_range(problem, budget=100)
    assert (found.status, found.exact, found.worst_bound) == ("undecided", False, INF)


@pytest.mark.parametrize("huge", [1e6, 1e30, 1e300])
def test_a_huge_cost_hides_nothing(huge):
    problems = ts.generate(30, size=(4, 4), numbers="interval", spread=0.3, seed=11)
    closed = np.random.default_rng(11).random((30, 4, 4)) < 0.2
    forbidden, dear = (
        ts.value_range(
            ts.Transportation(np.where(closed, c, problems.cost.hi), problems.supply, problems.demand)
        )
        for c in (INF, huge)
    )
    served = forbidden.status == "feasible"
    assert 5 < served.sum() < 30
    assert dear.exact.all()
    np.testing.assert_array_equal(dear.worst[served], forbidden.worst[served])
    assert (dear.worst[~served] >= huge).all()


def test_costs_too_far_apart_are_not_called_exact():
    cost = 500.0 ** np.array([[0, 2, 5], [3, 0, 4], [6, 1, 0]])
    found = ts.value_range(ts.Transportation(cost, I([5, 5, 5], [6, 6, 6]), I([5, 5, 5], [5, 5, 5 + 1e-13])))
    assert not found.exact
    assert "digits" in found.reason
    assert found.worst < found.worst_bound


def test_an_unlimited_supply_costs_no_digits():
    cost, demand = [[1, 7], [4, 2.5]], I([0.1, 0.2], [0.7, 0.9])
    ranges = [
        ts.value_range(ts.Transportation(cost, I([0.3, 0.1], [0.4, top]), demand)) for top in (9, 1e200)
    ]
    assert [r.worst for r in ranges] == pytest.approx([0.3 + 1.6 + 2.25] * 2)
    assert ranges[1].exact


def test_a_small_worst_scenario_in_a_large_box_has_enough_supply():
    rng = np.random.default_rng(13)
    lo = 10 ** rng.uniform(-3, 0, (2, 300, 3))
    hi = lo + rng.random((2, 300, 3)) * [1e6, 1, 1]
    cost = rng.random((300, 3, 3)) * [-1, 1, 1]
    problems = ts.Transportation(cost, I(lo[0], hi[0]), I(lo[1], hi[1]))
    assert_attained(problems, ts.value_range(problems))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_totals_that_differ_by_rounding_are_one_scenario(dtype):
    supply, demand = (
        I(*np.array([[0.1, 0], [0.3, 0.6]], dtype)),
        I(*np.array([[0.1, 0.8], [0.5, 0.9]], dtype)),
    )
    found = ts.value_range(ts.Transportation([[4, 7], [6, 3]], supply, demand))
    assert found.exact
    assert [found.best, found.worst] == pytest.approx([3.6, 3.6])


def test_a_bad_instance_gets_a_reason_and_stops_no_other():
    cost = np.tile([[1.0, 2], [3, 4]], (6, 1, 1))
    cost[2, :, 0], cost[3, 0, 1], cost[4] = INF, INF, 1e308
    demand = np.array([[2, 2], [9, 9], [2, 2], [2, 2], [2, 2], [0, 0]])
    found = ts.value_range(ts.Transportation(cost, I([1, 1], [3, 3]), demand))
    statuses = ["feasible", "infeasible", "infeasible", "partly_infeasible", "not_applicable", "feasible"]
    assert found.status.tolist() == statuses
    np.testing.assert_array_equal(found.worst, [12, np.nan, np.nan, INF, np.nan, 0])
    for k, word in enumerate(["upper supplies", "forbidden", "some scenarios", "too large"], 1):
        assert word in found.reason[k] and word in repr(found[k])


@pytest.mark.parametrize("options", [{}, {"exhaustive": False, "budget": 30}], ids=str)
def test_a_batch_equals_a_loop_on_any_threads(options):
    problems = ts.generate(12, size=(9, 9), numbers="interval", costs="ties", forbidden=0.2, seed=12)
    whole = ts.value_range(problems, threads=2, **options)
    for found, problem in zip(whole, problems, strict=True):
        alone = ts.value_range(problem, threads=1, **options)
        assert (alone.best, alone.worst, alone.worst_bound) == (found.best, found.worst, found.worst_bound)
        np.testing.assert_array_equal(alone.worst_scenario.demand, found.worst_scenario.demand)
    assert ts.value_range(problems[:0], **options).worst.shape == (0,)


def test_scenarios_keep_names_and_goal():
    problem = ts.Transportation({"profit": I([[1]], [[2]])}, [3], I([1], [2]), "max", sources=["Pune"])
    found = ts.value_range(problem)
    assert (found.best, found.worst) == (4, 1)
    assert (found.worst_scenario.sources, found.worst_scenario.goal) == (("Pune",), {"profit": "max"})


def test_what_has_no_range_is_refused_by_name():
    problem = ts.Transportation([[-1]], [1], [1], "bottleneck")
    assert "times of 0 or more" in ts.value_range(problem).reason
    for key, wrong in [
        ("alpha", 2),
        ("alpha", np.nan),
        ("budget", 0),
        ("threads", 1.5),
        ("exhaustive", "no"),
    ]:
        with pytest.raises(ts.InputError, match=key):
            ts.value_range(problem, **{key: wrong})
    with pytest.raises(ts.InputError, match="several objectives"):
        ts.value_range(ts.Transportation({"a": [[1]], "b": [[2]]}, [1], [1]))
    with pytest.raises(ts.InputError, match="one by one"):
        ts.value_range([problem])
