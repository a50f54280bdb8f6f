"""The lane kernels give what the general ones give, at every width, and a block says when they ran."""

from dataclasses import replace

import numpy as np
import pytest

import tranship as ts
from tests import naive
from tests.naive.samples import Sample, awkward, awkward_ends, generator, interval_problem
from tranship.methods.parts import lanes, start
from tranship.methods.registry import lookup
from tranship.methods.solving import block_of, carry_out, warm_up
from tranship.model.solution import result_of

SHAPES = [(1, 3), (4, 1), (5, 5), (7, 12), (31, 31), (32, 4)]


def solved(problem, method, options=None, **switches):
    block = replace(block_of(problem, lookup(method), options or {}), **switches)
    return carry_out(problem, lookup(method), block, 1), block.in_lanes


def assert_same_bits(solution, expected):
    found, wanted = [], []
    result_of(solution).changed(found.append)
    result_of(expected).changed(wanted.append)
    for one, other in zip(found, wanted, strict=True):
        np.testing.assert_array_equal(one, other)


def at_the_limits(m, n):
    """Figures on both sides of what 32-bit lanes hold, and on both sides of ASM's own limit."""
    sample, rng = awkward(64, m, n), generator("limits", m, n)
    edge = rng.choice([0, 0, 1_000, 15_000, 32_767.875, 32_768], (64, 1, 1))
    signs = np.where(rng.random(sample.cost.shape) < rng.choice([0, 0.5], (64, 1, 1)), -1, 1)
    cost = np.where(sample.cost < np.inf, signs * (edge - np.abs(sample.cost) / 8), np.inf)
    return Sample(cost, *(np.abs(rng.choice([0, 32_768], (64, 1)) - side / 8) for side in sample[1:3]))


@pytest.mark.parametrize("method", ["exact", "vam", "northwest+modi", "mid_width"])
def test_a_block_tells_whether_lanes_ran(method):
    small, large = (ts.generate(20, (size, size), numbers="interval") for size in (4, 70))
    assert solved(small, method)[1]
    assert not solved(small, method, lanes=False)[1]
    assert not solved(large, method)[1]


@pytest.mark.parametrize(("m", "n"), SHAPES)
@pytest.mark.parametrize("method", ["vam", "toc_vam", "asm", "vam+modi", "northwest+modi"])
def test_starts_and_modi_are_the_same_without_lanes(method, m, n):
    ones = Sample(awkward(24, m, n).cost, np.ones((24, m)), np.ones((24, n)))  # these call for Bland's rule
    for sample in (awkward(60, m, n), awkward(30, m, n, "max"), at_the_limits(m, n), ones):
        problem = sample.problem()
        assert_same_bits(solved(problem, method)[0], solved(problem, method, lanes=False)[0])


@pytest.mark.parametrize("widths", ["max", "min", "mixed"])
def test_half_widths_are_the_same_without_lanes(widths):
    problem, options = interval_problem(*awkward_ends(100, 6, 7)), {"widths": widths}
    solution, in_lanes = solved(problem, "interval_vam", options)
    assert in_lanes == {"toc_vam", "modi"}
    assert_same_bits(solution, solved(problem, "interval_vam", options, lanes=False)[0])


@pytest.mark.parametrize(("m", "n"), SHAPES)
def test_exact_picks_the_same_plan_at_either_width(monkeypatch, m, n):
    for sample in (awkward(60, m, n), at_the_limits(m, n)):
        problem, allowed = sample.problem(), np.isfinite(sample.cost).all(axis=(1, 2))
        narrow = ts.solve(problem)
        with monkeypatch.context() as patch:
            patch.setattr(lanes, "PLACE", 0)
            wide = ts.solve(problem)
        ships = sample.supply.any(axis=1) | sample.demand.any(axis=1)  # else any cells are a basis
        assert_same_bits(narrow[allowed & ships], wide[allowed & ships])
        np.testing.assert_array_equal(narrow.pivots[allowed], wide.pivots[allowed])
        assert (narrow.status == wide.status).all() and (ts.verify(problem, narrow) == narrow.has_plan).all()
        np.testing.assert_array_equal(narrow.objective, wide.objective)


@pytest.mark.parametrize("method", ["exact", "vam+modi", "asm+modi"])
@pytest.mark.parametrize(("offset", "unit"), [(2.0**40, 1), (1, 2.0**-30), (32_500, 1), (0, 2.0**-30)])
def test_no_digit_is_lost(method, offset, unit):
    """The offset is the same for every plan, so the optimum is that of the small differences."""
    rng = generator("digits")
    small, supply = rng.integers(0, 10, (12, 5, 5)).astype(float), rng.integers(1, 9, (12, 5)).astype(float)
    flow = ts.solve(ts.Transportation(offset + unit * small, supply, supply[:, ::-1]), method).flow
    optima = [float(naive.optimum(*one)) for one in Sample(small, supply, supply[:, ::-1]).each()]
    np.testing.assert_allclose((flow * small).sum(axis=(1, 2)), optima, rtol=1e-12)


@pytest.mark.parametrize(("own", "whole"), [(True, True), (True, False), (False, True)])
def test_warming_up_calls_the_kernels_of_every_width_for_a_users_method_alone(monkeypatch, own, whole):
    called, kernel_in = [], lanes.kernel_in
    for module in (lanes, start):
        monkeypatch.setattr(module, "kernel_in", lambda *name: called.append(name) or kernel_in(*name))
    method = replace(lookup("vam+modi"), fingerprint="a user's") if own else "vam+modi"
    warm_up(ts.generate(3, (4, 4), whole=whole), method)
    assert called == [
        ("lanes.whole", "vam"),
        *[("lanes", "vam"), ("starts", "vam")] * own,
        ("lanes.whole", "modi"),
    ]
