import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import tranship as ts
from tests.audit.naive_range import least_cost

PAPERS = json.loads((Path(__file__).parents[2] / "cases/papers.json").read_text())
ASM = next(case for case in PAPERS if case["name"] == "interval_asm")


def assignment(tables, **options):
    size = np.shape(tables)[-1]
    return ts.Transportation(dict(zip("abcd", tables, strict=False)), np.ones(size), np.ones(size), **options)


def all_scores(tables):
    """The scores of every vertex of an assignment problem."""
    size = tables.shape[-1]
    return np.array([tables[:, range(size), order].sum(axis=1) for order in permutations(range(size))])


def lower_hull(points):
    hull = []
    for x, y in sorted(set(map(tuple, points))):
        if hull and y >= hull[-1][1]:
            continue
        while len(hull) > 1:
            (a, b), (c, d) = hull[-2:]
            if (c - a) * (y - b) > (d - b) * (x - a):
                break
            hull.pop()
        hull.append((x, y))
    return np.array(hull)


def room_to_gain(vertices, score):
    """The most that a mix of the vertices gains in all, if it loses in no objective."""
    ones = np.ones((1, len(vertices)))
    return sum(score) - linprog(vertices.sum(axis=1), vertices.T, np.add(score, 1e-11), ones, [1]).fun


def test_the_asm_papers_front_and_its_dominated_plan():
    problem = ts.from_dict(ASM)
    front = ts.pareto_front(problem)
    assert (front.points.tolist(), front.names) == (ASM["pareto_front"], ("time", "profit"))
    assert ts.dominating_plan(problem, ASM["published"]["flow"]).objectives == {
        "time": 148.5,
        "profit": 259.5,
    }
    assert ts.dominating_plan(problem, ts.solve(problem, "interval_asm")) is None
    assert all(ts.dominating_plan(problem, plan) is None for plan in front.plans)


@pytest.mark.parametrize("unit", [(1, 1), (0.1, 0.7), (1e-9, 1e12)])
@pytest.mark.parametrize("top", [2, 4, 50])
def test_corners_are_those_of_the_hull_of_all_vertices(top, unit):
    tables = np.random.default_rng(top).integers(-1, top, (2, 150, 5, 5))
    fronts = ts.pareto_front(assignment(tables * np.reshape(unit, (2, 1, 1, 1))))
    for k, front in enumerate(fronts):
        np.testing.assert_allclose(front.points / unit, lower_hull(all_scores(tables[:, k])), atol=1e-9)
        np.testing.assert_allclose(
            np.einsum("kij,oij->ko", front.plans, tables[:, k]), front.points / unit, atol=1e-9
        )


@pytest.mark.parametrize(
    "settings",
    [
        {"numbers": "interval", "goal": {"profit": "max", "time": "min"}, "supply_ratio": 1.3},
        {"numbers": "trapezoid", "objectives": 2, "kind": "transshipment", "hubs": 1, "forbidden": 0.3},
    ],
    ids=str,
)
def test_no_plan_lies_beyond_an_edge(settings):
    problems = ts.generate(6, size=(3, 4), seed=1, **settings)
    for problem, front in zip(problems, ts.pareto_front(problems, "graded_mean"), strict=True):
        np.testing.assert_array_equal(front.plans, ts.pareto_front(problem, "graded_mean", threads=1).plans)
        signs = np.array([-1 if goal == "max" else 1 for goal in problem.goal.values()])
        parts = (*problem.cost.values(), problem.supply, problem.demand)
        a, b, supply, demand = (x.mid if isinstance(x, ts.Interval) else x.rank("graded_mean") for x in parts)
        assert (np.diff(front.points[:, 0]) > 0).all()
        points = front.points * signs
        for weights in [[1, 1e-7], [1e-7, 1], *np.abs(np.diff(points, axis=0))[:, ::-1]]:
            table = weights[0] * signs[0] * a + weights[1] * signs[1] * b
            least = least_cost(table, supply * (1 + 1e-12), demand, problem.kind == "transshipment")
            assert (points @ weights).min() == pytest.approx(least, rel=1e-7)


def test_a_huge_cost_that_can_be_avoided_for_free_makes_no_corner():
    tables = np.array([[[1, 1, 5], [1, 1, 5], [5, 5, 1]], [[1e30, 3, 0], [3, 3, 0], [0, 0, 3]]])
    for order in permutations(range(3)):
        assert ts.pareto_front(assignment(tables[:, :, order])).points.tolist() == [[3, 9], [11, 3]]


def test_a_bad_instance_has_no_corners_and_stops_no_other():
    tables = np.ones((2, 3, 2, 2))
    tables[0, 0, 0], tables[1, 2] = np.inf, 1e308
    fronts = ts.pareto_front(problems := assignment(tables))
    assert [front.status for front in fronts] == ["infeasible", "optimal", "method_failed"]
    assert [front.plans.shape for front in fronts] == [(0, 2, 2), (1, 2, 2), (0, 2, 2)]
    found = ts.dominating_plan(problems, ts.solve(problems))
    assert found.status.tolist() == ["invalid_plan", "efficient", "undecided"]
    assert ts.pareto_front(problems[:0]) == []


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_dominance_agrees_with_a_linear_program_over_all_vertices(objectives):
    rng = np.random.default_rng(objectives)
    tables = rng.integers(0, 6, (objectives, 80, 4, 4))
    plans = np.eye(4)[[rng.permutation(4) for _ in range(80)]]
    plans[::3] = (plans[::3] + np.eye(4)) / 2
    found = ts.dominating_plan(assignment(tables), plans)
    assert set(found.status) == {"dominated", "efficient"}
    for k, better in enumerate(found):
        vertices, score = all_scores(tables[:, k]), (tables[:, k] * plans[k]).sum(axis=(1, 2))
        assert (better is not None) == (room_to_gain(vertices, score) > 1e-6)
        if better is not None:
            new = (tables[:, k] * better.flow).sum(axis=(1, 2))
            np.testing.assert_allclose(list(better.objectives.values()), new)
            np.testing.assert_allclose([better.flow.sum(axis=0), better.flow.sum(axis=1)], 1)
            assert better.flow.min() >= 0 and (new <= score + 1e-9).all() and new.sum() < score.sum() - 1e-6
            assert room_to_gain(vertices, new) < 1e-6


def test_a_mix_of_two_corners_can_be_what_dominates():
    problem = ts.Transportation({"a": [[0], [10], [6]], "b": [[10], [0], [6]]}, [1, 1, 1], [1])
    better = ts.dominating_plan(problem, [[0], [0], [1]])
    assert (better.objectives, better.flow.ravel().tolist()) == ({"a": 5, "b": 5}, [0.5, 0.5, 0])


@pytest.mark.parametrize("ratio", [0.8, 1, 1.2])
@pytest.mark.parametrize("kind", ["transportation", "transshipment"])
def test_a_repeated_objective_changes_no_verdict(kind, ratio):
    two = ts.generate(20, size=(3, 3), objectives=2, kind=kind, supply_ratio=ratio, seed=2)
    three = type(two)(two.cost | {"again": next(iter(two.cost.values()))}, two.supply, two.demand)
    careless = type(two)(np.random.default_rng(2).random((20, *two.shape)), two.supply, two.demand)
    plans = np.where(np.arange(20)[:, None, None] % 2, ts.solve(two).flow, ts.solve(careless).flow)
    statuses = ts.dominating_plan(two, plans).status
    assert set(statuses) == {"dominated", "efficient"}
    found = ts.dominating_plan(three, plans)
    np.testing.assert_array_equal(found.status, statuses)
    assert set(ts.dominating_plan(two, found.flow).status[found.dominated]) == {"efficient"}


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        ([[1, 0]], "shape"),
        ([[1, 0], [0, 0.5]], "total of D2 is 0.5, but must be 1"),
        ([[0, 1], [1, 0]], "S1 → D2, but it is forbidden"),
        ([[1, 0], [-1, 1]], "S2 → D1.*not negative"),
        ([[np.nan, 0], [0, 1]], "S1 → D1.*finite"),
    ],
)
def test_what_is_no_plan_is_refused(flow, message):
    with pytest.raises(ts.InputError, match=message):
        ts.dominating_plan(assignment([[[1, np.inf], [2, 3]], np.ones((2, 2))]), flow)


def test_the_wrong_number_of_objectives_is_refused():
    with pytest.raises(ts.InputError, match="two objectives, not 3"):
        ts.pareto_front(assignment(np.ones((3, 2, 2))))
    with pytest.raises(ts.InputError, match="two or more"):
        ts.dominating_plan(assignment(np.ones((1, 2, 2))), np.eye(2))
    with pytest.raises(ts.InputError, match="ranking"):
        ts.pareto_front(assignment(np.ones((2, 2, 2))), "yeager")
