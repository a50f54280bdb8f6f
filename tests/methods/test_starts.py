"""The later starts: their papers' figures, their options, `compose`, and `separation`."""

import json
import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import tranship as ts
from tests import naive
from tests.naive.samples import awkward, awkward_ends, floats, interval_problem
from tests.naive.starts import LATER_STARTS
from tranship.methods.registry import lookup
from tranship.methods.starts import NAMES

PROBLEM = ts.Transportation([[4, 7, 3], [6, 2, 8], [5, 9, 1]], [9, 8, 4], [4, 5, 6])


@pytest.mark.skipif("TRANSHIP_PUBLIC_CASES" not in os.environ, reason="TRANSHIP_PUBLIC_CASES is not set")
def test_published_costs():
    lines = Path(os.environ["TRANSHIP_PUBLIC_CASES"], "starts.jsonl").read_text("utf-8").splitlines()
    assert lines
    for case in map(json.loads, lines):
        problem = ts.Transportation(case["cost"], case["supply"], case["demand"])
        found = {start: ts.solve(problem, start).objective for start in case["published"]}
        assert found == pytest.approx(case["published"], rel=1e-12), case["name"]


@pytest.mark.parametrize("start", NAMES[1:])
def test_other_units_pick_the_same_cells(start):
    choices = [
        {},
        {"ties": "random", "seed": 5} | ({"dummy": "high"} if "dummy" in lookup(start).options else {}),
    ]
    units = [(0.1, 1), (1, 0.1), (1 / 3, 1 / 7), (1e200, 1e-200), (1e-200, 1e200), (1e300, 1e-280)]
    for sample in awkward(150, 5, 6), awkward(12, 11, 20), awkward(60, 6, 6, kind="transshipment"):
        for options in choices:
            expected = ts.solve(sample.problem(), start, **options)
            for cost, amount in units:
                solution = ts.solve(problem := sample.scaled(cost, amount).problem(), start, **options)
                assert (ts.verify(problem, solution) == solution.has_plan).all(), (cost, amount)
                if start != "bce":  # it divides an amount by a cost
                    np.testing.assert_allclose(solution.flow / amount, expected.flow, rtol=1e-9)


@pytest.mark.parametrize("start", LATER_STARTS)
def test_a_start_ends_with_a_plan_on_extreme_figures(start):
    rng = np.random.default_rng(0)
    cost = rng.choice([0, 1, -1, 5e-324, 1e-300, 1e30, 1e300, -1e300], (200, 5, 4))
    cost[:100][np.abs(cost[:100]) > 1] = 0
    supply, demand = (rng.choice([0, 1e-300, 1e-9, 0.1, 1, 7e5], (200, size)) for size in (5, 4))
    problem = ts.Transportation(cost, supply, demand)
    assert ts.verify(problem, ts.solve(problem, start)).all()


@pytest.mark.parametrize("start", LATER_STARTS)
@pytest.mark.parametrize("ratio", [0.6, 1.5])
def test_the_dummys_closed_cells_trap_no_start(start, ratio):
    problem = ts.generate(40, "3x3", kind="transshipment", hubs=2, supply_ratio=ratio, numbers="triangle")
    for dummy in ["zero", "high", "last"] if "dummy" in lookup(start).options else ["zero"]:
        assert ts.verify(problem, ts.solve(problem, start, dummy=dummy)).all()
        best = ts.solve(problem, f"{start}+modi", dummy=dummy)
        np.testing.assert_allclose(best.objective, ts.solve(problem).objective)


@pytest.mark.parametrize("start", ["least_cost", "vam", "russell", "asm", "ksam", "jhm", "zero_point"])
def test_random_ties_depend_on_the_seed_and_the_instance_alone(start):
    rng = np.random.default_rng(1)
    problem = ts.Transportation(rng.integers(1, 3, (40, 5, 5)), [3, 2, 3, 2, 3], [2, 3, 3, 3, 2])
    flow = ts.solve(problem, start, ties="random", seed=3).flow
    order = rng.integers(40, size=3000)
    assert (ts.solve(problem[order], start, ties="random", seed=3, threads=2).flow == flow[order]).all()
    assert (ts.solve(problem[7], start, ties="random", seed=3).flow == flow[7]).all()
    assert (ts.solve(problem, start, ties="random", seed=4).flow != flow).any()


@pytest.mark.parametrize("start", ["least_cost", "vam", "row_minimum", "tdm2", "thp", "ilcm", "ssm"])
def test_the_rule_of_ties_changes_nothing_where_nothing_ties(start):
    rng = np.random.default_rng(2)
    supply, demand = rng.dirichlet(np.ones(5), (2, 50))
    problem = ts.Transportation(rng.random((50, 5, 5)), supply, demand)
    differs = np.abs(ts.solve(problem, start, ties="random").flow - ts.solve(problem, start).flow) > 1e-12
    assert not differs.any()


def test_random_ties_favour_no_cell():
    problem = ts.Transportation([[1, 1, 1], [2, 2, 2]], [1, 2], [1, 1, 1])
    taken = Counter(
        ts.solve(problem, "least_cost", ties="random", seed=k).flow[0].argmax() for k in range(300)
    )
    assert len(taken) == 3 and min(taken.values()) > 70


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("northwest", {"ties": "last"}, "does not apply to northwest"),
        ("exact", {"dummy": "high"}, "does not apply to exact"),
        ("goyal+modi", {"dummy": "last"}, "does not apply to goyal"),
        ("jhm", {"dummy": "last"}, "does not apply to jhm"),
        ("vam", {"start": "zero_point"}, "does not apply to vam"),
        ("vam", {"seed": 1}, "seed is for ties='random'"),
        ("vam", {"ties": "random", "seed": -1}, "seed must be a whole number"),
        ("vam", {"dummy": "hihg"}, "Did you mean 'high'"),
        ("separation", {"start": "vam"}, "unknown start"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(method, options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.solve(PROBLEM, method, **options)


def test_compose_follows_the_rule_on_names():
    with pytest.raises(ts.InputError, match="is a built-in method"):
        ts.compose("vam")
    with pytest.raises(ts.InputError, match="Did you mean 'range'"):
        ts.compose("mine", score="rang")
    with pytest.warns(UserWarning, match="takes the place of the built-in one"):
        ts.compose("tdm1", score="range")
    problem = awkward(30, 5, 5).problem()
    np.testing.assert_array_equal(
        ts.solve(problem, "tdm1").flow, ts.solve(problem, "extremum_difference").flow
    )


@pytest.mark.parametrize("start", ["zero_suffix", "zero_point"])
@pytest.mark.parametrize("kind", ["transportation", "transshipment"])
def test_separation_is_its_twin(start, kind):
    lower, upper = awkward_ends(60, 3, 3, kind=kind)
    solution = ts.solve(problem := interval_problem(lower, upper), "separation", start=start)
    assert solution.has_plan.any() and (ts.verify(problem, solution) == solution.has_plan).all()
    for k, ends in enumerate(zip(lower.instances(), upper.instances(), strict=True)):
        twin = naive.row_column_minima(*ends, only=start)
        assert solution.status[k] == (twin if isinstance(twin, str) else "feasible"), k
        if not isinstance(twin, str):
            np.testing.assert_allclose([solution.flow.lo[k], solution.flow.hi[k]], floats(twin), atol=1e-9)


@pytest.mark.parametrize("start", ["zero_suffix", "zero_point"])
def test_separation_on_the_row_column_minima_papers_examples(start):
    values = [
        ts.solve(ts.read(f"example:row_column_minima_{k}"), "separation", start=start).value for k in (1, 2)
    ]
    assert values == [ts.Interval(102, 202), ts.Interval(119, 232)]
