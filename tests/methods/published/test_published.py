"""The papers' examples, and the counts on public benchmark sets."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import tranship as ts

PAPERS = json.loads((Path(__file__).parents[2] / "cases" / "papers.json").read_text())
EXPECTATIONS = [
    pytest.param(case, expect, id=f"{case['name']}-{expect['method']}")
    for case in PAPERS
    for expect in case["expect"]
]


def listed(value):
    return {name: listed(part) for name, part in value.items()} if isinstance(value, dict) else value.tolist()


def routes(solution):
    nodes, flow = solution.problem.nodes, solution.flow
    return {f"{nodes[i]}>{nodes[j]}": flow[i, j].tolist() for i, j in np.argwhere(flow != 0)}


@pytest.mark.parametrize(("case", "expect"), EXPECTATIONS)
def test_a_papers_example(case, expect):
    problem = ts.from_dict(case)
    solution = ts.solve(problem, expect["method"], **expect.get("options", {}))
    assert ts.verify(problem, solution)
    for key in expect.keys() - {"method", "options"}:
        if key == "flow":
            assert solution.flow.tolist() == [[cell or [0, 0] for cell in row] for row in expect[key]]
        elif key == "routes":
            assert routes(solution) == expect[key]
        elif key == "value":
            assert listed(solution.value) == expect[key]
        else:
            assert getattr(solution, key) == pytest.approx(expect[key], rel=1e-12)


def public(name):
    if not (folder := os.environ.get("TRANSHIP_PUBLIC_CASES")):
        pytest.skip("TRANSHIP_PUBLIC_CASES is not set")
    cases = [json.loads(line) for line in Path(folder, name).read_text().splitlines()]
    return cases, [ts.from_dict(case) for case in cases], np.array([case["optimum"] for case in cases])


def objectives(problems, method):
    solutions = [ts.solve(problem, method) for problem in problems]
    assert all(map(ts.verify, problems, solutions))
    return np.array([solution.objective for solution in solutions])


def test_how_often_each_method_is_optimal_in_the_literature():
    _, problems, optima = public("literature.jsonl")
    counts = {"asm": 106, "toc_vam": 84, "russell": 59, "vam": 54, "least_cost": 19, "northwest": 6}
    counts |= {"exact": 144} | {f"{start}+modi": 144 for start in counts}
    found = {method: np.isclose(objectives(problems, method), optima, rtol=1e-9).sum() for method in counts}
    assert found == counts


@pytest.mark.parametrize(("method", "equal", "gap"), [("vam", 93, 9.27), ("toc_vam", 108, 5.74)])
def test_agreement_with_mathirajans_figures(method, equal, gap):
    cases, problems, optima = public("mathirajan.jsonl")
    found = objectives(problems, method)
    assert (found == [case["published"][method] for case in cases]).sum() == equal
    assert round(100 * np.mean(found / optima - 1), 2) == gap
    for optimiser in ("exact", f"{method}+modi"):
        np.testing.assert_array_equal(objectives(problems, optimiser), optima)
