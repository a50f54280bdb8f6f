import json
from pathlib import Path

import numpy as np
import pytest

import tranship as ts

PAPERS = json.loads((Path(__file__).parents[2] / "cases/papers.json").read_text())


def test_the_fuzzy_papers_ranges():
    case = next(case for case in PAPERS if "value_range_at_alpha" in case)
    problem, expected = ts.from_dict(case), case["value_range_at_alpha"]
    for alpha, ends in expected.items():
        found = ts.value_range(problem, alpha=float(alpha))
        assert [found.best, found.worst] == ends
    curve = ts.cost_membership(problem, [1, 0, 0.5])
    assert curve.alpha.tolist() == [0, 0.5, 1]
    assert np.column_stack([curve.best, curve.worst]).tolist() == list(expected.values())
    assert curve.exact.all()


@pytest.mark.parametrize(("numbers", "goal", "sign"), [("triangle", "min", 1), ("trapezoid", "max", -1)])
def test_each_level_is_its_cuts_range_and_the_levels_are_nested(numbers, goal, sign):
    problems = ts.generate(10, size=(3, 4), numbers=numbers, goal=goal, seed=1)
    curve = ts.cost_membership(problems, 5)
    for k, alpha in enumerate(curve.alpha):
        cuts = (part.alpha_cut(alpha) for part in (problems.cost, problems.supply, problems.demand))
        found = ts.value_range(ts.Transportation(*cuts, goal))
        np.testing.assert_array_equal([curve.best[:, k], curve.worst[:, k]], [found.best, found.worst])
    assert not (sign * np.diff(curve.best) < -1e-9).any()
    assert not (sign * np.diff(curve.worst) > 1e-9).any()


def test_unproved_levels_are_nested_too():
    curve = ts.cost_membership(ts.generate(1, size=(14, 14), numbers="trapezoid", seed=2)[0], 6, budget=1)
    assert not curve.exact[0]
    assert (np.diff(curve.worst) <= 0).all() and (np.diff(curve.worst_bound) <= 0).all()
    assert (curve.worst <= curve.worst_bound).all()


def test_a_level_without_a_scenario_is_nan():
    curve = ts.cost_membership(ts.Transportation([[2]], ts.Triangle([1], [2], [6]), [4]), 3)
    np.testing.assert_array_equal(curve.worst, [8, 8, np.nan])
    assert curve.status.tolist() == ["feasible", "feasible", "infeasible"]


@pytest.mark.parametrize("levels", [1, 0.5, [], [0, 1.5], "many", True])
def test_wrong_levels_are_refused(levels):
    with pytest.raises(ts.InputError, match="levels"):
        ts.cost_membership(ts.Transportation([[2]], [4], [4]), levels)
