"""Each setting does what the manual says."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import chisquare

import tranship as ts

SIZES = [(1, 1), (1, 6), (7, 2), (5, 5), (3, 40)]
UNCERTAIN = ["interval", "triangle", "trapezoid"]


def corners(number):
    return np.moveaxis(np.array(number.tolist()), -1, 0)


def test_uniform_costs_cover_their_range_evenly():
    values, counts = np.unique(ts.generate(500, (10, 10), cost_range=(-3, 16)).cost, return_counts=True)
    assert values.tolist() == list(range(-3, 17))
    assert chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("costs", ["uniform", "euclidean", "clustered", "ties"])
@pytest.mark.parametrize("whole", [True, False])
def test_costs_stay_in_range(costs, whole):
    problem = ts.generate(
        200, (6, 4), costs=costs, whole=whole, cost_range=(5, 30), objectives=2, correlation=-0.5
    )
    for table in problem.cost.values():
        assert 5 <= table.min() < table.max() <= 30
        assert (table % 1 == 0).all() == whole


def test_ties_have_five_values():
    assert np.unique(ts.generate(50, (5, 5), costs="ties").cost).tolist() == [1, 26, 51, 76, 100]


def test_distances_are_a_metric_and_clusters_are_close():
    near = {}
    for costs in ("euclidean", "clustered"):
        cost = ts.generate(
            100, (5, 5), kind="transshipment", costs=costs, whole=False, cost_range=(0, 1)
        ).cost
        assert np.array_equal(cost, cost.swapaxes(1, 2))
        assert (cost[:, :, None, :] <= cost[:, :, :, None] + cost[:, None] + 1e-12).all()
        near[costs] = (cost[cost > 0] < 0.1).mean()
    assert near["clustered"] > 4 * near["euclidean"]


@pytest.mark.parametrize("costs", ["uniform", "euclidean"])
@pytest.mark.parametrize("correlation", [-1, -0.5, 0, 0.8, 1])
def test_objectives_have_the_chosen_correlation(costs, correlation):
    goal = {"time": "min", "profit": "max"}
    problem = ts.generate(1000, (6, 6), goal=goal, correlation=correlation, costs=costs)
    assert problem.goal == goal
    found = np.corrcoef(problem.cost["time"].ravel(), problem.cost["profit"].ravel())[0, 1]
    assert found == pytest.approx(correlation, abs=0.03)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("ratio", [0.3, 1, 1.1, 10])
def test_totals_have_the_chosen_ratio(size, ratio):
    problem = ts.generate(200, size, supply_ratio=ratio, amount_range=(1, 9))
    amounts = np.hstack([problem.supply, problem.demand])
    assert (amounts >= 1).all() and (amounts % 1 == 0).all()
    assert (abs(problem.supply.sum(1) - ratio * problem.demand.sum(1)) <= 0.5 + 1e-9).all()


def test_the_design_of_the_640_instances():
    design = {"amount_range": (75, 125), "cost_range": (490, 510), "supply_ratio": 5, "totals": "random"}
    problem = ts.generate(300, (10, 40), **design)
    assert (problem.demand.min(), problem.demand.max()) == (75, 125)
    assert (problem.supply.min(), problem.supply.max()) == (0.75 * 10 * 5 * 40, 1.25 * 10 * 5 * 40)
    assert (problem.supply.sum(1) / problem.demand.sum(1)).std() > 0.1


def test_degeneracy_makes_partial_sums_meet():
    shares = []
    for degeneracy in (0, 0.1, 0.5, 1):
        problem = ts.generate(300, (8, 8), degeneracy=degeneracy)
        supplied, demanded = problem.supply.cumsum(1), problem.demand.cumsum(1)
        assert np.array_equal(supplied[:, -1], demanded[:, -1])
        shares.append((supplied[:, :-1, None] == demanded[:, None, :-1]).any(2).mean())
    assert shares[0] < 0.03 and shares[-1] == 1
    assert all(a < b for a, b in pairwise(shares))


@pytest.mark.parametrize("numbers", UNCERTAIN)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("ratio", "spread"), [(1, 0.2), (1, 1), (1.01, 1), (0.5, 0.3), (3, 0.7)])
def test_uncertain_amounts_are_whole_ordered_and_balanced(numbers, size, ratio, spread):
    problem = ts.generate(300, size, numbers=numbers, supply_ratio=ratio, spread=spread)
    cost, supply, demand = map(corners, (problem.cost, problem.supply, problem.demand))
    for ends in (cost, supply, demand):
        assert (ends % 1 == 0).all() and (ends[0] >= 0).all() and (np.diff(ends, axis=0) >= 0).all()
        assert 0.7 * spread < ((ends[-1] - ends[0]) / (ends[-1] + ends[0])).max() <= spread + 1e-12
    surplus = supply.sum(2) - demand.sum(2)
    if ratio == 1:
        assert not surplus.any()
    dummy = surplus if ratio >= 1 else -surplus
    assert (dummy >= 0).all() and (dummy[0] <= dummy[-1]).all()


@pytest.mark.parametrize("numbers", ["triangle", "trapezoid"])
@pytest.mark.parametrize("skew", [-1, 0, 0.5])
def test_skew_moves_the_core(numbers, skew):
    problem = ts.generate(500, (8, 8), numbers=numbers, skew=skew, whole=False, amount_range=(500, 900))
    for number in (problem.cost, problem.supply):
        ends = corners(number)
        place = (ends[1:-1].mean(0) - ends[0]).sum() / (ends[-1] - ends[0]).sum()
        assert place == pytest.approx(0.5 - skew / 2, abs=0.04)


@pytest.mark.parametrize("numbers", [*UNCERTAIN, "hexagon"])
@pytest.mark.parametrize("ratio", [1, 1.5])
def test_proportional_half_widths_are_the_spread_times_the_same_midpoints(numbers, ratio):
    family = {"size": (4, 6), "supply_ratio": ratio, "whole": False}
    middles = ts.generate(200, **family)
    problem = ts.generate(200, **family, numbers=numbers, spread=0.3, half_widths="proportional")
    for name in ("cost", "supply", "demand"):
        ends, middle = corners(getattr(problem, name)), getattr(middles, name)
        np.testing.assert_allclose(ends[[0, -1]], [0.7 * middle, 1.3 * middle])
        assert (np.diff(ends, axis=0) >= 0).all()
    ratios = corners(problem.supply).sum(2) / corners(problem.demand).sum(2)
    np.testing.assert_allclose(ratios / (middles.supply.sum(1) / middles.demand.sum(1)), 1)


def test_proportional_half_widths_keep_whole_costs_whole_and_instances_feasible():
    family = {"size": "6x6", "half_widths": "proportional", "forbidden": 0.6}
    problem = ts.generate(300, numbers="interval", **family)
    assert (problem.cost.lo < np.inf).mean() < 0.5
    lo, hi = (end[end < np.inf] for end in (problem.cost.lo, problem.cost.hi))
    np.testing.assert_array_equal((hi - lo) / 2, (hi + lo) // 10)
    assert ts.solve(problem, "mid_width").has_plan.all()
    assert ts.solve(ts.generate(300, numbers="trapezoid", **family), "nested").has_plan.all()
    with pytest.raises(ts.InputError, match="half_widths has no effect without numbers"):
        ts.generate(1, **family)


def test_half_widths_is_a_column_and_pairs_its_cells(tmp_path):
    problem = {"size": "3x3", "numbers": "interval", "half_widths": ["independent", "proportional"]}
    config = {"instances": 30, "methods": ["vam"], "trial": False, "problem": problem}
    rows = ts.load_results(ts.run(config, tmp_path, jobs=1, report=False))
    assert rows.half_widths.unique().tolist() == problem["half_widths"]
    assert ts.compare(rows).summary.independent.tolist() == [30]
    again = ts.load_instance(tmp_path, rows.cell.iloc[-1], 29)
    np.testing.assert_allclose(again.supply.hi, 1.5 * again.supply.lo)


def test_costs_or_amounts_alone_can_be_uncertain():
    costs, amounts = (ts.generate(3, (2, 2), numbers="interval", uncertain=u) for u in ("costs", "amounts"))
    assert [isinstance(x, ts.Interval) for x in (costs.cost, costs.supply, costs.demand)] == [
        True,
        False,
        False,
    ]
    assert [isinstance(x, ts.Interval) for x in (amounts.cost, amounts.supply)] == [False, True]


def test_the_share_of_forbidden_routes_is_met_evenly():
    forbidden = np.isinf(ts.generate(2000, (10, 10), forbidden=0.3).cost)
    assert (forbidden.sum((1, 2)) == 30).all()
    assert abs(forbidden.mean(0) - 0.3).max() < 0.05


@pytest.mark.parametrize("ratio", [0.7, 1, 2])
@pytest.mark.parametrize("numbers", UNCERTAIN)
def test_instances_stay_feasible_however_much_is_forbidden(numbers, ratio):
    lines = np.vstack([np.kron(np.eye(4), np.ones(5)), np.tile(np.eye(5), 4)])
    for problem in ts.generate(8, (4, 5), numbers=numbers, supply_ratio=ratio, forbidden=1, spread=0.9):
        supply, demand = problem.supply, problem.demand
        cases = [
            (supply.lo, demand.lo),
            (supply.hi, demand.hi),
            (supply.hi - supply.lo, demand.hi - demand.lo),
        ]
        if numbers != "interval":
            cases += [(supply.rank(ranking), demand.rank(ranking)) for ranking in ("yager", "centroid")]
        bounds = [(0, 0 if np.isinf(cost) else None) for cost in problem.cost.lo.ravel()]
        for offered, asked in cases:
            most = -linprog(-np.ones(20), lines, np.append(offered, asked), bounds=bounds).fun
            assert most == pytest.approx(min(offered.sum(), asked.sum()))
