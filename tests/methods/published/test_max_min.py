"""The max-min compromise, against linear programs."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import tranship as ts
from tests.naive.linear_programs import compromise, public_cases
from tranship.cli.main import cli

CROSSED = ts.Transportation({"time": [[1, 2], [2, 1]], "toll": [[3, 0], [0, 3]]}, [1, 1], [1, 1])


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize(
    "family",
    [
        {},
        {"cost_range": (1, 2), "supply_ratio": 1.4},
        {"cost_range": (-3, 3), "supply_ratio": 0.7, "forbidden": 0.3},
        {"kind": "transshipment", "cost_range": (0, 5), "supply_ratio": 1.2},
        {"correlation": 0.99, "cost_range": (1, 9)},
        {"capacity": 35.0},
    ],
)
def test_the_level_is_the_linear_programs(objectives, family):
    family = dict(family)
    capacity, network = family.pop("capacity", np.inf), "kind" in family
    goal = {f"z{k}": "max" if k == 1 and not network else "min" for k in range(objectives)}
    problems = ts.generate(8 if objectives == 2 else 3, "3x3", seed=objectives, goal=goal, **family)
    if capacity < np.inf:
        problems = ts.Transportation(
            problems.cost, problems.supply, problems.demand, goal, capacity=np.full((3, 3), capacity)
        )
    solutions, signs = ts.solve(problems, "max_min"), np.array([1 - 2 * (g == "max") for g in goal.values()])
    assert (ts.verify(problems, solutions) == solutions.has_plan).all() and solutions.has_plan.any()
    for problem, solution in zip(problems, solutions, strict=True):
        costs = np.array([sign * table for sign, table in zip(signs, problem.cost.values(), strict=True)])
        found = compromise(costs, problem.supply, problem.demand, network, capacity)
        if found is None:
            assert solution.status == "infeasible" and np.isnan(solution.level)
            continue
        level, best, worst = found
        assert solution.level == pytest.approx(level, abs=1e-7)
        assert (signs * list(solution.objectives.values()) <= worst - level * (worst - best) + 1e-5).all()
        assert ts.dominating_plan(problem, solution) is None


def test_published_compromises():
    cases = public_cases("compromise")
    for case in cases:
        solution = ts.solve(ts.Transportation(case["cost"], case["supply"], case["demand"]), "max_min")
        assert solution.level == pytest.approx(case["level"])
        assert list(solution.objectives.values()) == pytest.approx(case["correct"])
    assert cases


@pytest.mark.parametrize("objectives", [1, 2, 3])
def test_units_and_blocks_change_nothing(objectives):
    problems = ts.generate(4, "4x4", numbers="triangle", objectives=objectives, seed=5)
    level = ts.solve(problems, "max_min").level
    costs = problems.cost.items() if objectives > 1 else [("cost", problems.cost)]
    scaled = {name: cost * 1e6 ** (k - 1) for k, (name, cost) in enumerate(costs)}
    other = ts.Transportation(scaled, problems.supply * 1e-7, problems.demand * 1e-7)
    assert [ts.solve(one, "max_min").level for one in other] == pytest.approx(level)
    assert (level == 1).all() == (objectives == 1) and ts.solve(problems[:0], "max_min").level.shape == (0,)


def test_the_level_is_shown(tmp_path):
    solution = ts.solve(CROSSED, "max_min")
    assert solution.flow.tolist() == [[0.5, 0.5], [0.5, 0.5]] and ts.solve(CROSSED).level is None
    assert "Level" in repr(solution) and solution.to_frame().attrs["level"] == 0.5
    assert ts.solve(CROSSED[[0, 0]], "max_min").to_frame().level.tolist() == [0.5, 0.5]
    ts.write(CROSSED, tmp_path / "p.json")
    result = CliRunner().invoke(cli, ["solve", str(tmp_path / "p.json"), "-m", "max_min", "--json"])
    assert json.loads(result.stdout)["level"] == 0.5


@pytest.mark.parametrize("objectives", [2, 3])
def test_an_objective_without_a_best_is_unbounded(objectives):
    costs = {f"z{k}": [[1.0 - 2 * k]] for k in range(objectives)}
    problem = ts.Transportation(costs, [1], [1], supply_sense=[">="], demand_sense=[">="])
    assert ts.solve(problem, "max_min").status == "unbounded"
    assert objectives == 3 or ts.pareto_front(problem).status == "unbounded"
