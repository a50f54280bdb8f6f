"""The search for counterexamples."""

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.optimize import linprog

import tranship as ts
from tests.naive.linear_programs import balance
from tranship.cli.main import cli
from tranship.methods import registry


@pytest.fixture(autouse=True)
def forget_registered_methods(monkeypatch):
    monkeypatch.setattr(registry, "_METHODS", dict(registry._METHODS))


def optimum(problem):
    rows, sums, left = balance(
        problem.supply, problem.demand, False, problem.supply.sum() >= problem.demand.sum()
    )
    return linprog(np.append(problem.cost, 0 * left), A_eq=rows, b_eq=sums).fun


@pytest.mark.parametrize(("method", "most"), [("northwest", 4), ("least_cost", 4), ("vam", 12), ("asm", 12)])
def test_starts_fall_on_small_tables(method, most):
    problem = ts.refute(method)
    assert not problem.batched and problem.cost.size <= most and problem.cost.max() <= 9
    assert ts.solve(problem, method).objective >= optimum(problem) + 1 - 1e-9
    for seed in range(100, 110) if method != "northwest" else ():
        assert ts.solve(problem, method, ties="random", seed=seed).objective > optimum(problem) + 0.5


def test_the_settings_hold_after_shrinking():
    problem = ts.refute("vam", size="3x4", cost_range=(20, 60), supply_ratio=0.8, seed=3)
    assert problem.shape == (3, 4) and problem.supply.sum() < problem.demand.sum()
    assert problem.cost.min() == 20 and problem.cost.max() < 29
    assert ts.solve(problem, "vam").objective > optimum(problem) + 0.5
    assert ts.to_dict(problem) == ts.to_dict(
        ts.refute("vam", size="3x4", cost_range=(20, 60), supply_ratio=0.8, seed=3)
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"kind": "transshipment", "hubs": 1},
        {"numbers": "hexagon", "goal": "max"},
        {"numbers": "pythagorean"},
        {"numbers": "neutrosophic", "forbidden": 0.2},
        {"whole": False, "objectives": 2, "weights": [1, 3]},
        {"goal": "bottleneck", "cost_range": (-9, 9)},
    ],
)
def test_any_family(settings):
    problem, reducing = ts.refute("northwest", **settings), {"weights": settings.get("weights")}
    assert problem.numbers == settings.get("numbers", "crisp")
    assert ts.solve(problem, "northwest", **reducing).objective != ts.solve(problem, **reducing).objective
    assert ts.to_dict(ts.from_dict(ts.to_dict(problem))) == ts.to_dict(problem)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("vam+modi", {}),
        ("nested", {"forbidden": 0.4, "supply_ratio": 1.3}),
        ("nested", {"numbers": "triangle"}),
    ],
)
def test_an_optimal_method_stands(method, settings):
    assert ts.refute(method, seconds=0.3, **settings) is None


def test_interval_flows_are_held_to_their_class():
    problem = ts.refute("row_column_minima")
    solution = ts.solve(problem, "row_column_minima")
    assert problem.numbers == "interval" and ts.solve(problem, "nested").has_plan
    assert not solution.has_plan or ts.judge(problem, solution).gap > 0


def test_a_fault_on_large_tables_alone_is_found_and_shrunk():
    @ts.register(takes="batch")
    def mine(problem, rows=99):
        assert problem.shape[0] < rows
        return ts.solve(problem)

    problem = ts.refute("mine", rows=7, seconds=20)
    assert problem.shape == (7, 1) and (problem.cost == 1).all() and (problem.supply == 1).all()


def test_bad_requests_are_refused():
    for method, keywords, message in (
        ("vam", {"sprad": 0.1}, "Did you mean 'spread'"),
        ("mid_width", {"numbers": "triangle"}, "nothing to refute"),
        ("vam", {"seconds": -1}, "seconds"),
    ):
        with pytest.raises(ts.InputError, match=message):
            ts.refute(method, **keywords)


def test_the_command_prints_a_review_and_saves_the_problem(tmp_path):
    def output(*words):
        return CliRunner().invoke(cli, ["refute", *words], catch_exceptions=False).stdout

    text = output("vam", "-o", str(tmp_path / "p.csv"))
    assert all(part in text for part in ("| Supply |", "enalt", "not optimal", "An optimal plan"))
    assert ts.read(tmp_path / "p.csv").cost.tolist() == ts.refute("vam").cost.tolist()
    assert "no proof" in output("exact", "--seconds", "0.05")
    (tmp_path / "mine.py").write_text("import tranship as ts\nts.register('idle', lambda c, s, d: 0 * c)")
    assert "gives no valid plan" in output("idle", "--plugin", str(tmp_path / "mine.py"))
