"""The lane kernels take their share, and give to the last bit what the general ones give."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import tranship as ts
from tests import naive
from tests.naive.samples import Sample, awkward, awkward_ends, generator, interval_problem
from tranship.methods.parts import lanes, start
from tranship.methods.registry import lookup
from tranship.methods.solving import block_of, run_method, warm_up
from tranship.model.solution import result_of

TABLES = [
    (1, 3, "min", "transportation"),
    (4, 1, "min", "transportation"),
    (5, 5, "min", "transportation"),
    (7, 12, "max", "transportation"),
    (31, 31, "min", "transportation"),
    (6, 6, "min", "transshipment"),
    (31, 31, "min", "transshipment"),
]
TALL_TABLES = [(m, n, "min", "transportation") for m, n in ((32, 30), (40, 5), (60, 2))]


@pytest.fixture
def taken(monkeypatch):
    """How many instances each lane kernel has taken."""
    counts, kernel_in = Counter(), lanes.kernel_in

    def counting(folder, name):
        def kernel(*arguments):
            count = kernel_in(folder, name)(*arguments)
            counts[name] += count
            return count

        return kernel

    monkeypatch.setattr(lanes, "kernel_in", counting)
    return counts


def solved(problem, method, options=None, lanes=True):
    block = block_of(problem, lookup(method), options or {})
    block.context.conditions.lanes = lanes
    return run_method(problem, lookup(method), block, 1), block.context.conditions.in_lanes


def assert_same_without_lanes(problem, method, options=None):
    found, wanted = [], []
    result_of(solved(problem, method, options)[0]).changed(found.append)
    result_of(solved(problem, method, options, lanes=False)[0]).changed(wanted.append)
    for one, other in zip(found, wanted, strict=True):
        np.testing.assert_array_equal(one, other)


def families(m, n, goal, kind):
    """Ties, degeneracy, imbalance and forbidden routes, with numbers that 32 bits hold, or nearly, or not."""
    sample = awkward(24 if m > 20 else 80, m, n, goal, kind)
    cost, supply, demand = sample[:3]
    rng = generator("families", m, n)
    noise = rng.random(cost.shape)
    yield sample
    yield sample.scaled(0.01, 0.1)
    yield sample.scaled(np.pi, 1 / 7)
    yield sample._replace(cost=np.sqrt(abs(cost)))  # ties, on no grid
    yield sample._replace(cost=np.sqrt(abs(cost)) * (1 + np.floor(2 * noise) * 2.0**-40))
    yield sample._replace(cost=cost + noise)
    yield sample._replace(cost=cost + noise * 2.0 ** rng.integers(-24, -6, (len(cost), 1, 1)))
    yield sample._replace(cost=cost + np.floor(8 * noise) * 2.0**-30)
    yield sample._replace(cost=cost + 2.0**40)
    yield sample._replace(cost=np.where(cost < np.inf, 100 * noise, 1e7))
    yield Sample(noise, supply * rng.random(supply.shape), demand * rng.random(demand.shape), goal, kind)
    yield sample._replace(supply=np.ones_like(supply), demand=np.ones_like(demand))


@pytest.mark.parametrize("method", ["exact", "vam", "northwest+modi", "mid_width"])
def test_a_block_tells_whether_lanes_ran(method):
    small, large = (ts.generate(20, (size, size), numbers="interval") for size in (4, 32))
    assert solved(small, method)[1]
    assert not solved(small, method, lanes=False)[1]
    assert not solved(large, method)[1]


@pytest.mark.parametrize("table", TABLES, ids=str)
@pytest.mark.parametrize("method", ["vam", "toc_vam", "asm", "vam+modi", "northwest+modi"])
def test_starts_and_modi_are_the_same_without_lanes(taken, method, table):
    instances = 0
    for sample in families(*table):
        assert_same_without_lanes(sample.problem(), method)
        instances += len(sample.cost)
    assert taken[method.split("+")[-1]] > instances * (0.1 if method == "asm" else 0.5)


@pytest.mark.parametrize("kind", ["transportation", "transshipment"])
def test_modi_under_a_ceiling_is_the_same_without_lanes(taken, kind):
    for sample in families(7, 7, "bottleneck", kind):
        assert_same_without_lanes(sample.problem(), "shootout+modi")
    assert taken["modi"] > 400


def test_blands_rule_is_the_same_without_lanes(taken):
    amounts = np.zeros((16, 20))
    amounts[:, 0] = 1  # one unit, with one way to go: no pivot moves anything
    cost = generator("bland").uniform(1, 1000, (16, 20, 20))
    for problem in (ts.Transportation(costs, amounts, amounts) for costs in (cost, cost.round())):
        assert_same_without_lanes(problem, "northwest+modi")
    assert taken["modi"] == 32 and ts.solve(problem, "northwest+modi").pivots.max() > 50


@pytest.mark.parametrize("kind", ["transportation", "transshipment"])
@pytest.mark.parametrize("widths", ["max", "min", "mixed"])
def test_half_widths_are_the_same_without_lanes(taken, widths, kind):
    for unit in (1, np.pi):
        ends = (end.scaled(unit, unit) for end in awkward_ends(100, 7, 7, kind=kind))
        assert_same_without_lanes(interval_problem(*ends), "interval_vam", {"widths": widths})
    assert taken["toc_vam"] > 150 and taken["modi"] > 150


@pytest.mark.parametrize("size", [5, 10])
@pytest.mark.parametrize(
    "values",
    [np.pi * np.arange(1, 6), np.sqrt([2, 7, 13, 29, 41]), np.sqrt([0, 2, 13, 101, 1009])],
    ids=["unit", "roots", "wide"],
)
@pytest.mark.parametrize("spare", [0, 1])
def test_the_lanes_take_tied_costs_off_the_decimal_grid(taken, values, size, spare):
    rng = generator("tied", size)
    supply = rng.integers(1, 9, (200, size))
    problem = ts.Transportation(rng.choice(values, (200, size, size)), supply + spare, supply[:, ::-1])
    for method in ("asm", "vam", "toc_vam"):
        assert_same_without_lanes(problem, method)
        assert taken[method] >= 190, taken


@pytest.mark.parametrize("in_lanes", [True, False])
def test_asm_sees_the_ties_of_cents_beside_thousands(in_lanes):
    """In whole cents nothing is rounded."""
    rng = generator("cents")
    cents = rng.choice([1, 2, 3, 10_010, 10_020, 100_030], (30_000, 5, 5))
    amounts = rng.integers(1, 6, (2, 30_000, 5))
    found = solved(ts.Transportation(cents / 100, *amounts), "asm", lanes=in_lanes)[0]
    np.testing.assert_array_equal(found.flow, ts.solve(ts.Transportation(cents, *amounts), "asm").flow)


def test_a_near_tie_that_reducing_a_column_would_close_is_the_same_without_lanes():
    assert_same_without_lanes(ts.Transportation([[1, 2], [2, 2 + 2.0**-44]], [5, 2], [3, 4]), "asm")


@pytest.mark.parametrize("table", TABLES + TALL_TABLES, ids=str)
def test_exact_finds_the_same_optimum_without_lanes(taken, table):
    instances = 0
    for sample in families(*table):
        problem = sample.problem()
        solution, expected = ts.solve(problem), solved(problem, "exact", lanes=False)[0]
        assert (solution.status == expected.status).all()
        assert (ts.verify(problem, solution) == solution.has_plan).all()
        np.testing.assert_allclose(solution.objective, expected.objective, rtol=1e-13, atol=1e-11)
        instances += len(problem)
    assert taken["simplex"] > 0.6 * instances


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize(
    ("method", "kernels"),
    [("exact", ["simplex"]), ("interval_vam", ["toc_vam", "modi"]), ("interval_asm", ["asm", "modi"])],
)
def test_the_lanes_take_nearly_all_generated_instances(taken, method, kernels, whole):
    ts.solve(ts.generate(200, (10, 10), numbers="interval", whole=whole), method)
    assert all(taken[name] >= 195 for name in kernels), taken


@pytest.mark.parametrize("method", ["exact", "vam+modi", "asm+modi"])
@pytest.mark.parametrize(("offset", "unit"), [(2.0**40, 1), (1, 2.0**-30), (32_500, 1), (0, 2.0**-30)])
def test_no_digit_is_lost(taken, method, offset, unit):
    """The offset is the same for every plan, so the optimum is that of the small differences."""
    rng = generator("digits")
    small, supply = rng.integers(0, 10, (12, 5, 5)).astype(float), rng.integers(1, 9, (12, 5)).astype(float)
    flow = ts.solve(ts.Transportation(offset + unit * small, supply, supply[:, ::-1]), method).flow
    optima = [float(naive.optimum(*one)) for one in Sample(small, supply, supply[:, ::-1]).each()]
    np.testing.assert_allclose((flow * small).sum(axis=(1, 2)), optima, rtol=1e-12)
    assert taken["simplex" if method == "exact" else "modi"] == 12


@pytest.mark.parametrize("own", [True, False])
def test_warming_up_calls_the_general_kernels_for_a_users_method_alone(monkeypatch, own):
    called, kernel_in = [], lanes.kernel_in
    for module in (lanes, start):
        monkeypatch.setattr(module, "kernel_in", lambda *name: called.append(name) or kernel_in(*name))
    method = replace(lookup("vam+modi"), fingerprint="a user's") if own else "vam+modi"
    warm_up(ts.generate(3, (4, 4)), method)
    assert called == [("lanes", "vam"), *[("starts", "vam")] * own, ("lanes", "modi")]
