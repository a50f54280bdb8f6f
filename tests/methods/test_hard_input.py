"""The cases of hard.json, and the whole kind of each."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tranship as ts
from tests import naive
from tests.naive.samples import Sample, awkward, generator
from tranship.methods.registry import BUILT_IN

CASES = json.loads((Path(__file__).parents[1] / "cases" / "hard.json").read_text())
OPTIMISERS = ["exact", *(f"{start}+modi" for start in naive.STARTS)]
SIZES = [(4, 5), (3, 66)]


def solved(problem, method="exact"):
    solution = ts.solve(problem, method)
    assert np.all(ts.verify(problem, solution) == solution.has_plan), method
    return solution


def true_optima(sample):
    """In exact arithmetic, on the very floats given."""
    fractions = np.frompyfunc(lambda x: None if np.isinf(x) else Fraction(x), 1, 1)
    instances = [naive.Instance(*(fractions(a).tolist() for a in one[:3]), *one[3:]) for one in sample.each()]
    return np.array([naive.run(instance, "vam+modi").objective for instance in instances], float)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_hard_case(case):
    expect, data = case["expect"], {key: case[key] for key in ("cost", "supply", "demand")}
    if "error" in expect:
        with pytest.raises(ts.InputError, match=expect["error"]):
            ts.from_dict(data)
        return
    if case["name"] == "float32_masses":
        data |= {key: np.float32(data[key]) for key in ("supply", "demand")}
    for method in OPTIMISERS:
        solution = solved(ts.Transportation(**data), method)
        assert solution.status == expect.get("status", "optimal"), method
        assert solution.objective == pytest.approx(expect.get("objective", np.nan), rel=1e-7, nan_ok=True)


@pytest.mark.parametrize(("m", "n"), SIZES)
@pytest.mark.parametrize(
    ("dtype", "scale"),
    [(np.float64, s) for s in (1e-250, 1e-9, 1, 1e9, 1e17, 1e250)]
    + [(np.float32, s) for s in (1e-20, 1, 1e5, 1e20)],
)
def test_totals_that_differ_by_rounding_are_balanced(dtype, scale, m, n):
    rng = generator(m, scale)
    cost, supply, demand = rng.random((40, m, n)), rng.random((40, m)), rng.random((40, n))
    shares = [amounts / amounts.sum(axis=1, keepdims=True) for amounts in (supply, demand)]
    problem = ts.Transportation(cost, *((share * scale).astype(dtype) for share in shares))
    expected = ts.solve(ts.Transportation(cost, *shares)).objective
    for method in ("exact", "vam+modi", "northwest"):
        solution = solved(problem, method)
        assert (
            solution.has_plan.all() and not solution.unused_supply.any() and not solution.unmet_demand.any()
        )
        if method != "northwest":
            np.testing.assert_allclose(solution.objective / scale, expected, rtol=1e-4)


@pytest.mark.parametrize("method", ["exact", "vam", "vam+modi"])
@pytest.mark.parametrize(("large", "dtype"), [(10**9, np.int64), (2**51, np.int64), (2**22, np.float32)])
def test_one_whole_unit_is_never_taken_for_rounding(method, large, dtype):
    supply, demand = np.array([large, 2], dtype), np.array([large, 1], dtype)
    solution = solved(ts.Transportation([[1, 9], [9, 1]], supply, demand), method)
    assert solution.unused_supply.sum() == 1 and solution.flow.sum(axis=0).tolist() == [large, 1]


@pytest.mark.parametrize(
    ("m", "n", "kind"), [(5, 5, "transportation"), (3, 63, "transportation"), (5, 5, "transshipment")]
)
@pytest.mark.parametrize("huge", [[1e9], [1e16], [1e30], [1e300], [1e15, 1e30, 1e300, np.inf]], ids=str)
def test_huge_costs_do_not_hide_the_optimum(huge, m, n, kind):
    sample, rng = awkward(30 if n < 9 else 4, m, n, kind=kind), generator(huge)
    sample = sample._replace(
        cost=np.where(np.isinf(sample.cost), rng.choice(huge, sample.cost.shape), sample.cost)
    )
    optima = true_optima(sample)
    for method in OPTIMISERS:
        solution = solved(sample.problem(), method)
        assert (solution.status == np.where(np.isnan(optima), "infeasible", "optimal")).all(), method
        np.testing.assert_allclose(solution.objective, optima, rtol=1e-9, err_msg=method)


@pytest.mark.parametrize("method", OPTIMISERS)
def test_the_largest_floats_beside_small_costs(method):
    sample = awkward(60, 5, 5)
    expected = ts.solve(sample.problem())
    walls = generator("walls").choice([1e30, 1e308, np.finfo(float).max], sample.cost.shape)
    solution = solved(sample._replace(cost=np.minimum(sample.cost, walls)).problem(), method)
    assert (solution.status[expected.has_plan] == "optimal").all()
    np.testing.assert_array_equal(
        solution.objective[expected.has_plan], expected.objective[expected.has_plan]
    )


@pytest.mark.parametrize("method", ["exact", "vam", "russell", "asm+modi"])
def test_a_total_beyond_the_floats_is_a_failure_of_that_instance_alone(method):
    solution = solved(ts.Transportation([[[1e308, 1e308]], [[1, 2]]], [20], [10, 10]), method)
    assert solution.status[0] == "method_failed" and "too large" in solution.reason[0]
    assert solution.objective[1] == 30


FORMS = {
    **{np.dtype(code).name: (lambda a, code=code: a.astype(code)) for code in "bBhiIqQefgO"},
    "big-endian": lambda a: a.astype(">f8"),
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[..., ::-1].copy()[..., ::-1],
    "read-only": lambda a: np.broadcast_to(a, a.shape),
    "unaligned": lambda a: np.frombuffer(b"." + a.tobytes(), offset=1).reshape(a.shape),
    "lists": np.ndarray.tolist,
    "masked, with nothing hidden": np.ma.array,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_dtype_or_layout(form):
    rng = generator("forms")
    arrays = [rng.integers(0, 120, shape).astype(float) for shape in ((9, 4, 5), (9, 4), (9, 5))]
    given = [form(array.copy()) for array in arrays]
    for method in ("exact", "asm+modi"):
        solution, expected = (
            solved(ts.Transportation(*given), method),
            ts.solve(ts.Transportation(*arrays), method),
        )
        np.testing.assert_array_equal(solution.objective, expected.objective)
        assert method == "exact" or (solution.flow == expected.flow).all()
    assert all(np.array_equal(*pair) for pair in zip(given, arrays, strict=True))


def test_data_frames_are_matched_by_their_labels():
    cost = pd.DataFrame([[4, 7], [6, 3]], index=["Pune", "Agra"], columns=["x", "y"])
    problem = ts.Transportation(cost, pd.Series({"Agra": 8, "Pune": 2}), pd.Series({"y": 6, "x": 4}))
    assert (problem.sources, problem.destinations) == (("Pune", "Agra"), ("x", "y"))
    assert solved(problem).flow.tolist() == [[2, 0], [2, 6]]
    with pytest.raises(ts.InputError, match="supply is labelled"):
        ts.Transportation(cost, pd.Series({"Agra": 8, "Goa": 2}), [4, 6])


@pytest.mark.parametrize("method", sorted(BUILT_IN))
@pytest.mark.parametrize(("goal", "kind"), [("min", "transportation"), ("bottleneck", "transshipment")])
def test_an_empty_batch(method, goal, kind):
    problem = Sample(ts.Interval(np.empty((0, 3, 3)), 1), np.empty((0, 3)), [1, 2, 3], goal, kind).problem()
    solution = ts.solve(problem, method)
    assert solution.status.shape == solution.objective.shape == ts.verify(problem, solution).shape == (0,)
    assert solution.flow.shape == (0, 3, 3) and len(solution.reason) == len(solution.value) == 0


@pytest.mark.parametrize("method", ["exact", "vam", "asm", "toc_vam+modi", "nested", "mid_width"])
@pytest.mark.parametrize("spoiled", range(3), ids=["cost", "supply", "demand"])
def test_an_array_spoiled_after_the_check_fails_its_instance_alone(method, spoiled):
    arrays = np.ones((9, 3, 3)), np.ones((9, 3)), np.ones((9, 3))
    problem = ts.Transportation(*arrays, copy=False)
    arrays[spoiled][4, 1] = np.nan
    assert np.flatnonzero(~ts.solve(problem, method).has_plan).tolist() == [4]
