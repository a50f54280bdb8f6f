"""`nested` on any number of corners, against the program that couples them."""

import numpy as np
import pytest

import tranship as ts
from tests.naive.linear_programs import best_fuzzy_rank, public_cases
from tests.runner.helpers import config, run

SUPPLY, DEMAND = [[1, 2, 3], [1, 2, 3]], [[1, 2, 3], [1, 2, 3]]
COST = [[[1, 2, 3], [4, 5, 6]], [[4, 5, 6], [1, 2, 3]]]


def triangles(cost=COST, supply=SUPPLY, demand=DEMAND):
    return ts.from_dict({"cost": cost, "supply": supply, "demand": demand})


@pytest.mark.filterwarnings("ignore:the ranking")
@pytest.mark.parametrize(
    "family",
    [
        {},
        {"supply_ratio": 1.5, "goal": "max"},
        {"kind": "transshipment", "supply_ratio": 0.6},
        {"forbidden": 0.3},
    ],
)
@pytest.mark.parametrize(
    ("numbers", "ranking", "weights"),
    [
        ("interval", "(x1 + 3*x2) / 4", [1 / 4, 3 / 4]),
        ("triangle", "yager", [1 / 4, 1 / 2, 1 / 4]),
        ("trapezoid", "graded_mean", [1 / 6, 2 / 6, 2 / 6, 1 / 6]),
        ("trapezoid", "mohanapriya", [1 / 4, 1 / 2, 1 / 2, 1 / 4]),
        ("pentagon", "yager", [1 / 8, 1 / 4, 1 / 4, 1 / 4, 1 / 8]),
        ("hexagon", "x3 + x4", [0, 0, 1, 1, 0, 0]),
        ("octagon", "yager", [1 / 8] * 8),
    ],
)
def test_the_total_has_the_best_rank(numbers, ranking, weights, family):
    problems = ts.generate(12, "3x3", numbers=numbers, spread=0.6, seed=2, **family)
    solutions = ts.solve(problems, "nested", ranking=ranking)
    assert solutions.has_plan.any() and (ts.verify(problems, solutions) == solutions.has_plan).all()
    assert (np.diff(solutions.flow.tolist())[solutions.has_plan] >= 0).all()
    assert (ts.verify(problems, solutions) == solutions.has_plan).all()  # now from the dense tables
    applied = solutions[solutions.status != "not_applicable"]
    for solution in applied[:4]:
        data = [
            np.array(x.tolist())
            for x in (solution.problem.cost, solution.problem.supply, solution.problem.demand)
        ]
        best = best_fuzzy_rank(*data, weights, "kind" in family, -1 if "goal" in family else 1)
        if best is None:
            assert solution.status == "method_failed"
            continue
        total = (data[0].clip(max=1e9) * solution.flow.tolist()).sum(axis=(0, 1))
        assert total @ weights == pytest.approx(best)
        assert np.array(solution.value.tolist())[[0, -1]] == pytest.approx(total[[0, -1]])


def test_published_fuzzy_totals():
    cases = public_cases("fuzzy_flows")
    for case in cases:
        value = ts.solve(triangles(case["cost"], case["supply"], case["demand"]), "nested").value.tolist()
        assert list(dict.fromkeys(value)) == case["correct"]
    assert cases


@pytest.mark.parametrize(
    ("problem", "ranking", "status", "reason"),
    [
        (triangles([[[1, 2, 3, 5], 5], [5, 2]]), "centroid", "not_applicable", "sum of corners"),
        (triangles(), "sqrt(x1 * x3)", "not_applicable", "sum of corners"),
        (triangles([[[-1, 2, 3], 5], [5, 2]]), "yager", "not_applicable", "S1 → D1"),
        (triangles(supply=[[-1, 2, 3], [3, 3, 3]]), "yager", "not_applicable", "negative corner"),
        (
            triangles(supply=[[2, 2, 4], [1, 2, 3]]),
            "yager",
            "not_applicable",
            "surplus and others a shortage",
        ),
        (
            triangles([[1, None], [1, 1]], [[1, 3, 3], [3, 3, 3]], [[3, 3, 3], [1, 3, 3]]),
            "yager",
            "method_failed",
            "step",
        ),
    ],
)
def test_where_there_is_no_plan(problem, ranking, status, reason):
    solution = ts.solve(problem, "nested", ranking=ranking)
    assert solution.status == status and reason in solution.reason and np.isnan(solution.value.lo)


def test_a_bottleneck_is_no_faster_than_the_crisp_one():
    problems = ts.generate(20, "4x4", numbers="trapezoid", goal="bottleneck")
    solutions = ts.solve(problems, "nested")
    assert (
        ts.verify(problems, solutions).all() and (solutions.objective >= ts.solve(problems).objective).all()
    )


def test_verify_looks_at_every_corner():
    solution = ts.solve(triangles(), "nested")
    solution.flow.a[0, 0], solution.flow.c[0, 0] = 0.5, 3.5  # the rank stays
    assert not ts.verify(triangles(), solution)


def test_fuzzy_plans_are_measured_in_their_class(tmp_path):
    crossed = ts.judge(triangles(), [[0, [1, 2, 3]], [[1, 2, 3], 0]])
    assert (crossed.yardstick, crossed.optimum, crossed.excess) == ("nested", 9, 12)
    ts.register(
        "copied", lambda problem, ranking: ts.solve(problem, "nested", ranking=ranking).flow, takes="batch"
    )
    given = config(["nested", "copied"], 20, numbers="triangle", spread=0.9, ranking=["yager", "graded_mean"])
    table = run(given, tmp_path, jobs=1)
    assert table.verified.all() and (table.class_gap == 0).all() and (table.gap > 0).any()
