"""Users' methods that take a problem or a batch."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import tranship as ts
from tests.runner.helpers import assert_same_rows, config, run
from tranship.cli.main import cli

SMALL = ts.Transportation([[4, 7], [6, 3]], [5, 5], [4, 6])
WIDE = ts.Transportation([[4, 7], [6, 3]], ts.Interval([4, 4], [6, 6]), ts.Interval([3, 5], [5, 7]))
BEST = np.array([[4.0, 1], [0, 5]])
PLUGIN = """
import tranship as ts

@ts.register(takes="problem")
def hurwicz(problem, optimism=0.5):
    cost = optimism * problem.cost.lo + (1 - optimism) * problem.cost.hi
    return ts.solve(ts.Transportation(cost, problem.supply.mid, problem.demand.mid)).flow
"""


def solved(problem, function, takes="problem", **options):
    ts.register("mine", function, takes=takes)
    return ts.solve(problem, "mine", **options)


@pytest.mark.parametrize("takes", ["problem", "batch"])
@pytest.mark.parametrize(
    ("method", "family"),
    [
        ("vam", {"supply_ratio": 0.7, "goal": "max"}),
        ("vam", {"numbers": "triangle", "goal": "bottleneck", "supply_ratio": 1.3}),
        ("exact", {"kind": "transshipment", "hubs": 1, "supply_ratio": 1.4, "whole": False}),
        ("exact", {"numbers": "neutrosophic", "objectives": 2, "forbidden": 0.3}),
        ("exact", {"numbers": "pythagorean"}),
        ("interval_vam", {"numbers": "interval", "supply_ratio": 1.2}),
        ("nested", {"numbers": "interval", "kind": "transshipment", "supply_ratio": 0.8}),
        ("nested", {"numbers": "hexagon", "supply_ratio": 1.5, "forbidden": 0.1}),
        ("hedged", {"numbers": "interval", "supply_ratio": 1.2}),
    ],
)
def test_the_flows_of_a_built_in_method_score_as_they_do_there(method, family, takes):
    problems = ts.generate(12, "3x4", seed=3, **family)
    theirs, mine = ts.solve(problems, method), solved(problems, lambda p: ts.solve(p, method).flow, takes)
    planned = theirs.has_plan
    assert (
        planned.sum() > 3
        and (mine.has_plan == planned).all()
        and (ts.verify(problems, mine) == planned).all()
    )
    np.testing.assert_allclose(mine.objective, theirs.objective)
    np.testing.assert_allclose(mine.flow.tolist(), theirs.flow.tolist(), atol=1e-9)
    assert mine.unused_supply.shape == (12, problems.shape[0])
    assert (ts.verify(problems, mine) == planned).all()  # now from the dense tables
    if method == "nested":
        np.testing.assert_allclose(mine.value.tolist(), theirs.value.tolist())
    if method == "hedged":
        np.testing.assert_allclose(ts.trial(problems, mine).regret, ts.trial(problems, theirs).regret)


@pytest.mark.parametrize(
    ("returned", "reason"),
    [
        (None, "it returned None"),
        ("plan", "not a table of flows"),
        (np.zeros((3, 2)), "shape (3, 2), not (2, 2)"),
        ([[1, "x"], [2, 3]], "cannot be read"),
        (np.zeros((2, 2)), "supply of S1"),
        (np.full((2, 2), 1e308), "supply of S1"),
        ([[5, 0], [0, 5]], "demand of D1"),
        ([[5, 0], [-1, 6]], "negative amount on S2 → D1"),
        (BEST * [[1, np.nan], [1, 1]], "no finite number on S1 → D2"),
        (ts.Interval(BEST * 0.5, BEST * 0.9), "supply of S1"),
        ((BEST, np.inf), "value is not a finite number"),
        ((BEST, [1, 2]), "one number"),
        ((BEST, "cheap"), "cannot be read"),
    ],
)
def test_nonsense_fails_with_its_reason(returned, reason):
    solution = solved(WIDE, lambda problem: returned)
    assert solution.status == "method_failed" and reason in solution.reason
    assert np.isnan(solution.objective) and not ts.verify(WIDE, solution)


def test_plans_come_in_any_form_and_may_state_their_value():
    for plan in (BEST.tolist(), ((4, 1), (0, 5)), {"S1>D1": 4, "S1>D2": 1, "S2>D2": 5}, ts.solve(SMALL)):
        assert solved(WIDE, lambda problem, plan=plan: plan).objective == 38
        assert solved(WIDE, lambda problem, plan=plan: (plan, 41.5)).value == 41.5
    assert solved(WIDE, lambda problem: (BEST, ts.Interval(30, 50))).value == ts.Interval(30, 50)
    two = ts.Transportation({"a": SMALL.cost, "b": SMALL.cost}, [5, 5], [4, 6])
    assert solved(two, lambda problem: (BEST, {"b": 2, "a": 1})).value == {"a": 1, "b": 2}


def test_ranges_are_scored_by_the_best_plan_within_them():
    solution = solved(WIDE, lambda problem: ts.Interval([[0, 2], [0, 0]], [[9, 9], [9, 9]]))
    assert solution.objective == 3 * 4 + 2 * 7 + 1 * 6 + 4 * 3 and "ranges" in solution.reason
    assert ts.verify(WIDE, solution) and ts.judge(WIDE, solution).objective == solution.objective


def test_flows_that_cannot_be_ranked_fail_their_instance():
    pairs = ts.generate(2, "2x2", numbers="pythagorean")
    assert "cannot be mixed" in solved(pairs, lambda problem: ts.Interval(BEST, BEST)).reason[0]
    solution = solved(
        WIDE, lambda problem: ts.Interval(BEST - 9, BEST - 8 + 9 * np.eye(2)), ranking="sqrt(x1 * x2)"
    )
    assert solution.status == "method_failed" and not ts.verify(WIDE, solution)


def test_each_instance_may_have_its_own_kind_of_flows():
    answers = [BEST, ts.Interval(BEST, BEST + 2), ts.Triangle(BEST / 2, BEST, BEST * 1.5), None]
    problems, turns = WIDE[[0, 0, 0, 0]], iter(answers)
    solution = solved(problems, lambda problem: next(turns))
    assert solution.objective[:3].tolist() == [38] * 3 and solution.flow.shape == (4, 2, 2)
    assert ts.verify(problems, solution).tolist() == [True, True, True, False]


@pytest.mark.parametrize("takes", ["problem", "batch"])
def test_one_bad_instance_fails_alone(takes):
    problems = ts.generate(21, "3x3", seed=1)
    bad = problems.cost[:, 0, 0] > 80

    def picky(problem):
        if np.any(problem.cost[..., 0, 0] > 80):
            raise SystemExit("too dear")
        return ts.solve(problem).flow

    solution = solved(problems, picky, takes)
    assert 0 < bad.sum() < 21 and (solution.has_plan == ~bad).all()
    assert set(solution.reason[bad]) == {"it raised SystemExit: too dear"}
    assert len(ts.solve(problems[:0], "mine")) == 0


def test_the_data_cannot_be_spoilt():
    def vandal(problem):
        problem.notes["seen"].append(1)
        problem.cost.base.setflags(write=True)
        problem.cost.base[:] = 0
        return BEST

    problem = ts.Transportation(SMALL.cost, [5, 5], [4, 6], notes={"seen": []})
    assert solved(problem, vandal).objective == 38
    assert problem.cost.tolist() == [[4, 7], [6, 3]] and problem.notes == {"seen": []}


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"capacity": [[3, 9], [9, 9]]}, "capacity of S1 → D1"),
        ({"minimum": [[0, 0], [1, 0]]}, "minimum of S2 → D1"),
        ({"supply_sense": [">=", "<="], "demand_sense": ["<=", ">="]}, ""),
    ],
)
def test_constraints_are_checked(limits, reason):
    problem = ts.Transportation(SMALL.cost, [5, 5], [4, 6], **limits)
    fixed = solved(problem, lambda problem: BEST)
    assert reason in fixed.reason and fixed.has_plan == ts.verify(problem, fixed) == (not reason)
    assert ts.verify(problem, solved(problem, lambda problem: ts.solve(problem)))


def test_options_are_those_of_the_signature():
    seen = []

    def mine(problem, order, optimism=0.5, ranking=None):
        seen.append((order, optimism, ranking))
        return BEST

    assert solved(WIDE, mine, order=3, ranking="centroid").has_plan and seen == [(3, 0.5, "centroid")]
    with pytest.raises(ts.InputError, match="Did you mean 'optimism'"):
        ts.solve(WIDE, "mine", order=1, optimsm=0.3)
    with pytest.raises(ts.InputError, match="needs the option 'order'"):
        ts.solve(WIDE, "mine")
    assert solved(WIDE, lambda problem, **rest: (BEST, rest["anything"]), anything=7).value == 7
    for function, takes in ((lambda: 0, "batch"), (lambda p, threads=1: 0, "problem"), (mine, "problems")):
        with pytest.raises(ts.InputError):
            ts.register("mine", function, takes=takes)


def test_it_replaces_a_start_of_its_name_whole():
    ts.register("mine", lambda cost, supply, demand: BEST)
    solved(SMALL, lambda problem: BEST)
    with pytest.raises(ts.InputError, match="unknown method"):
        ts.solve(SMALL, "mine+modi")


def test_options_reach_a_run_on_any_back_end(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    methods = ["hurwicz", {"name": "hurwicz", "optimism": 1}, "exact"]
    given = config(methods, 12, top={"plugins": [tmp_path / "mine.py"]}, numbers="interval", spread=0.9)
    table = run(given, tmp_path / "one", jobs=1)
    gaps = table.groupby("method", observed=True).gap.max()
    assert table.verified.all() and gaps["hurwicz"] == 0 < gaps["hurwicz(optimism=1)"]
    run(given, tmp_path / "two", backend="loky", jobs=2, chunk_size=5)
    assert_same_rows(tmp_path / "one", tmp_path / "two")


def test_options_reach_it_from_the_command_line(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    ts.write(
        ts.Transportation(
            ts.Interval([[0, 4], [4, 0]], [[10, 4], [4, 10]]), *[ts.Interval([1, 1], [1, 1])] * 2
        ),
        tmp_path / "p.json",
    )
    words = [
        "solve",
        str(tmp_path / "p.json"),
        "--plugin",
        str(tmp_path / "mine.py"),
        "-m",
        "hurwicz",
        "-m",
        "vam",
    ]
    result = CliRunner().invoke(cli, [*words, "--json", "--option", "optimism=.9"], catch_exceptions=False)
    assert [json.loads(line)["objective"] for line in result.stdout.splitlines()] == [10, 8]
    assert "'optimism'" in str(CliRunner().invoke(cli, [*words, "--option", "optimsm=1"]).exception)


@pytest.mark.parametrize("name", ["row_minimum", "column_minimum"])
def test_programs_that_register_a_later_built_in_name_still_work(name):
    with pytest.warns(UserWarning, match="takes the place of the built-in"):
        ts.register(name, lambda cost, supply, demand: np.outer(supply, demand) / supply.sum())
    assert ts.solve(SMALL, name).flow.tolist() == [[2, 3], [2, 3]]
    assert ts.solve(SMALL, f"{name}+modi").objective == 38
