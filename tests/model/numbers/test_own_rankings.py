"""A user's own ranking: formulas, functions and registered names."""

import pickle
import warnings

import numpy as np
import pytest

import tranship as ts
from tests.model.numbers.shapes import SHAPES, described, optimum
from tranship.model.numbers.formula import Formula

HEXAGONS = described(ts.Hexagon)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x1 - x2 - x3", -10),
        ("x3 / x2 / x1", 1.5),
        ("-x1**2", -4),
        ("x1**x2**2 + x1**-1", 512.5),
        ("max(x1, x3, x2) * min(x1, .5e1) − abs(-x2) + sqrt(x3)", 18),
        ("2 * (x1 + +x2)", 10),
    ],
)
def test_a_formula_follows_the_usual_rules(text, value):
    assert Formula(text)(2.0, 3.0, 9.0) == value


@pytest.mark.parametrize(
    ("ranking", "message"),
    [
        ("__import__('os').getcwd()", "character 1: '__import__' cannot stand here"),
        ("x1.real + 1", "character 3"),
        ("x1 +", "character 5: it ends too early"),
        ("(x1 + x2", r"'\)' is missing"),
        ("2x1", "character 2.*product with"),
        ("x1^2", "write a power with"),
        ("x0 + 1", "'x0' cannot stand here"),
        ("min(x1)", "two numbers or more"),
        ("x1 + " * 300 + "x1", "too long"),
        ("(" * 40 + "x1" + ")" * 40, "nested too deeply"),
        ("-" * 900 + "x1", "nested too deeply"),
        ("x1 + 9**9**9", "character 7: the power .* is too large"),
        ("x1 + sqrt(-1)", "character 6: this gives NaN"),
        ("x7", "uses x7, but a hexagon has only x1 to x6"),
        ("sqrt(x1 - x2)", r"cost\[0, 0\]: .* gives NaN"),
        ("x1 - x6", r"supply\[0\] = .* an amount cannot be negative"),
        ("mohanapriya", "not defined for a hexagon"),
        ("centriod", "Did you mean 'centroid'"),
        (lambda a, b, c: a, "failed with TypeError.*6 read-only NumPy arrays"),
        (lambda *x: 1.0, "must return an array"),
        (lambda *x: x[0] * x[1].min(), "by its own components alone"),
    ],
    ids=lambda part: part[:20] if isinstance(part, str) else "function",
)
@pytest.mark.filterwarnings("ignore:the ranking")
def test_a_bad_ranking_is_refused_with_its_place(ranking, message):
    with pytest.raises(ts.InputError, match=message):
        ts.solve(ts.from_dict(HEXAGONS), ranking=ranking)


def test_a_fault_deep_in_a_batch_names_its_instance():
    low = np.full((3000, 10, 10), 2.0)
    low[2500, 3, 4] = 0.5
    problem = ts.Transportation(ts.Interval(low, low + 1), np.ones(10), np.ones(10))
    with pytest.raises(ts.InputError, match=r"cost\[3, 4\] of instance 2500"):
        ts.solve(problem, ranking="x1 + 0 * sqrt(x1 - 1)")


def test_a_formula_a_name_and_a_function_agree_and_leave_plain_numbers_alone():
    problem, function = ts.from_dict(HEXAGONS), lambda *x: x[2] + x[3]
    ts.register_ranking("middle", function)
    for ranking in ("x3 + x4", "middle", function):
        with pytest.warns(UserWarning, match="changes crisp values.*10 into 20"):
            solution = ts.solve(problem, "vam+modi", ranking=ranking)
        assert solution.objective == pytest.approx(optimum(HEXAGONS, function))
    ts.register_ranking("middle", "x1")
    with warnings.catch_warnings(action="ignore"):
        assert ts.judge(problem, solution, ranking="x3 + x4").optimal
        assert not ts.judge(problem, solution, ranking="middle").feasible
    assert ts.verify(problem, solution)
    assert ts.verify(problem, pickle.loads(pickle.dumps(ts.solve(problem, ranking="x2"))))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.filterwarnings("error")
def test_a_sound_ranking_gets_no_warning(shape):
    problem = ts.from_dict(described(shape))
    own = ts.solve(problem, ranking=SHAPES[shape][2])
    assert own.objective == pytest.approx(ts.solve(problem).objective) and ts.verify(problem, own)


@pytest.mark.parametrize(
    ("shape", "formula", "slip"),
    [(ts.Pentagon, "x5 - x1 + x3", r"x1 \(a1\) rises"), (ts.Fermatean, "min(x1, x2)", r"x2 \(nu\) falls")],
)
def test_a_ranking_that_is_not_monotone_is_named(shape, formula, slip):
    with pytest.warns(UserWarning, match=f"not monotone.*{slip}"):
        ts.solve(ts.from_dict(described(shape)), ranking=formula)


def test_a_triangle_has_three_components_unless_it_stands_among_trapezoids():
    d = {"cost": [[[1, 2, 7]]], "supply": [1], "demand": [1]}
    assert ts.solve(ts.from_dict(d), ranking="x3").objective == 7
    assert ts.solve(ts.from_dict(d | {"supply": [[1, 2, 3, 4]]}), ranking="x3").objective == 2
    assert ts.solve(ts.from_dict(d)).value.rank("x3") == 7


def test_intervals_take_a_ranking_but_methods_on_midpoints_do_not():
    problem = ts.from_dict({"cost": [[[1, 5]]], "supply": [[2, 4]], "demand": [9]})
    assert "optimal at the ranks" in repr(solution := ts.solve(problem, ranking="x2"))
    assert solution.objective == 20
    assert ts.solve(problem, "interval_vam", ranking="x2").status == "not_applicable"


def test_negative_scores_serve_as_costs():
    d = described(ts.Fermatean) | {"supply": [3, 4, 5], "demand": [2, 2, 4, 4]}
    problem = ts.from_dict(d)
    solution = ts.solve(problem, ranking="x1**3 - x2**3")
    assert solution.objective == pytest.approx(optimum(d, lambda m, n: m**3 - n**3))
    assert ts.verify(problem, solution)
    assert ts.judge(problem, solution, ranking="x1**3 - x2**3").value == pytest.approx(solution.value)


def test_a_front_lies_between_the_optima_under_the_ranking():
    tables = {"time": HEXAGONS["cost"], "toll": described(ts.Hexagon, 1)["cost"]}
    problem = ts.from_dict(HEXAGONS | {"cost": tables})
    front = ts.pareto_front(problem, "x5")
    for k, table in enumerate(tables.values()):
        assert front.points[:, k].min() == pytest.approx(optimum(HEXAGONS | {"cost": table}, lambda *x: x[4]))
    assert ts.dominating_plan(problem, ts.solve(problem, ranking="x5")) is None


@pytest.mark.parametrize("name", ["yager", "x1", "two words"])
def test_a_name_that_means_something_else_is_refused(name):
    with pytest.raises(ts.InputError, match=name):
        ts.register_ranking(name, "x1")
