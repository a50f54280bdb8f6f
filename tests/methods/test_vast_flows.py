"""A vast flow on one route excuses no error on another line: in the solver, `verify` and `judge`."""

from fractions import Fraction

import numpy as np
import pytest

import tranship as ts
from tests.naive.exact_flows import line_ranges, optimum

INF = np.inf
KINDS = [(False, "min"), (False, "max"), (False, "bottleneck"), (True, "min"), (True, "bottleneck")]


def mixed_magnitudes(rng, nodes, goal, most=3):
    """Small eighths, with some capacities and amounts that are vast."""
    m, n = rng.integers(1, most + 1, 2)
    m, n = (m + 1, m + 1) if nodes else (m, n)
    unit = rng.choice([1, 0.125])

    def figures(shape, share):
        vast = rng.choice([1e10, 1e12, 1e15, 1e20, 3e20, 1e40, 1e200], 2)
        return np.where(rng.random(shape) < share, rng.choice(vast, shape), rng.integers(0, 9, shape) * unit)

    cost = np.where(rng.random((m, n)) < 0.15, INF, rng.integers(0 if nodes else -3, 9, (m, n)))
    capacity = np.where(rng.random((m, n)) < 0.15, INF, figures((m, n), 0.5))
    if nodes:
        np.fill_diagonal(capacity, INF)
    senses = {
        key: rng.choice(["<=", "=", ">="], count, p=[0.3, 0.2, 0.5])
        for key, count in (("supply_sense", m), ("demand_sense", n))
    }
    share = rng.choice([0, 0.3])
    supply, demand = figures(m, share), figures(n, share)
    if nodes:
        gives = rng.random(m) < 0.5
        supply, demand = supply * gives, demand * ~gives
    kind = ts.Transshipment if nodes else ts.Transportation
    if rng.random() < 0.25:
        return kind(cost, supply, demand, goal)
    usable = np.isfinite(cost) & ~(np.eye(m, n, dtype=bool) & nodes)
    minimum = np.minimum(rng.integers(1, 3, (m, n)) * unit, capacity) * (usable & (rng.random((m, n)) < 0.08))
    return kind(
        cost,
        supply,
        demand,
        goal,
        capacity=capacity,
        minimum=minimum,
        **(senses if rng.random() < 0.85 else {}),
    )


def keeps_each_line(problem, flow):
    """Each within the rounding of what it carries itself."""
    flow = np.vectorize(Fraction, otypes=[object])(flow)
    sent, received = flow.sum(axis=1), flow.sum(axis=0)
    if problem.kind == "transportation":
        sent, received = np.append(sent, 0 * received), np.append(0 * sent, received)
    return all(
        least - (out + back) / 10**13 <= out - back <= most + (out + back) / 10**13
        for (least, most), out, back in zip(line_ranges(problem), sent, received, strict=True)
    )


def agrees(problem):
    solution, (status, best) = ts.solve(problem), optimum(problem)
    if solution.status != "optimal":
        return solution.status == status
    if not (keeps_each_line(problem, solution.flow) and ts.verify(problem, solution)):
        return False
    if not ts.judge(problem, solution.flow).optimal:
        return False
    if status == "infeasible":  # only by less than a vast line's own rounding
        return max(*problem.supply, *problem.demand) >= 1e20
    if problem.goal == "bottleneck":
        return solution.objective == best or max(*problem.supply, *problem.demand) >= 1e20
    size = np.abs(np.where(solution.flow > 0, problem.cost, 0) * solution.flow).sum()
    return abs(solution.objective - best) <= 1e-12 * size


@pytest.mark.parametrize(("nodes", "goal"), KINDS)
def test_mixed_magnitudes_agree_with_exact_fractions(nodes, goal):
    rng = np.random.default_rng(5)
    for _ in range(50):
        problem = mixed_magnitudes(rng, nodes, goal)
        assert agrees(problem), ts.to_dict(problem)


def capped(vast, small):
    senses = {"supply_sense": [">=", "="], "demand_sense": [">=", "="]}
    return ts.Transportation(
        [[1, 1], [1, INF]], [0, 3], [0, 4], "max", capacity=[[vast, 4], [small, INF]], **senses
    )


@pytest.mark.parametrize("vast", [1e9, 1e15, 1e20, 1e100])
def test_a_vast_capacity_hides_no_shortage(vast):
    senses = {"supply_sense": [">=", "="], "demand_sense": [">=", "="]}
    problem = ts.Transportation(
        [[1, 1], [1, INF]], [0, 3], [0, 4], "max", capacity=[[vast, 1], [2.5, INF]], **senses
    )
    assert ts.solve(problem).status == "infeasible"
    assert "S2" in ts.solve(capped(vast, 2.5)).reason
    assert ts.solve(capped(vast, 3.5)).flow.tolist() == [[vast, 4], [3, 0]]


@pytest.mark.parametrize("vast", [1e15, 1e20, 1e100])
def test_a_vast_flow_excuses_no_other_line(vast):
    problem = capped(vast, 3.5)
    other = ts.Transportation(
        problem.cost,
        [0, 2.5],
        [0, 4],
        "max",
        capacity=problem.capacity,
        supply_sense=problem.supply_sense,
        demand_sense=problem.demand_sense,
    )
    assert not ts.verify(problem, ts.solve(other))
    assert ts.judge(problem, [[vast, 4], [2.5, 0]]).faults == ("S2 ships 2.5 of a supply of 3",)
    assert "above its capacity" in ts.judge(capped(vast, 2.5), [[vast, 4], [3, 0]]).faults[0]


def test_nor_does_a_vast_amount_without_constraints():
    cost = [[1, 9], [9, 1]]
    problem, other = (ts.Transportation(cost, [1e15, x], [1e15, x]) for x in (3, 2))
    assert ts.verify(problem, ts.solve(problem)) and not ts.verify(problem, ts.solve(other))
    assert not ts.judge(problem, [[1e15, 0], [0, 2]]).feasible
    network, other = (ts.Transshipment(np.ones((3, 3)), [1e15, 0, 0], [0, 0, x]) for x in (3, 2))
    assert ts.verify(network, ts.solve(network)) and not ts.verify(network, ts.solve(other))


@pytest.mark.parametrize("kind", [ts.Transportation, ts.Transshipment])
@pytest.mark.parametrize("method", ["vam", "vam+modi", "mid_width"])
def test_a_method_that_loses_a_small_amount_has_failed(kind, method):
    supply, demand = (
        np.array([[1e15, 0.3, 0, 0], [8, 0.3, 0, 0]]),
        np.array([[0, 0, 1e15, 0.3], [0, 0, 8, 0.3]]),
    )
    cost = [[0, 5, 2, 1], [5, 0, 1, 7], [9, 9, 0, 9], [9, 9, 9, 0]]
    problem = kind(cost, ts.Interval(supply, supply), ts.Interval(demand, demand))
    lost, kept = ts.solve(problem, method)
    assert lost.status == "method_failed" and "small amount" in lost.reason and np.isnan(lost.objective)
    assert kept.has_plan and ts.verify(problem, ts.solve(problem)).all()


@pytest.mark.parametrize("vast", [1e9, 1e20, 1e300])
def test_a_vast_capacity_hides_no_slow_route(vast):
    problem = ts.Transportation(
        [[7], [-1], [2]], [5, 8, 1], [3], "bottleneck", supply_sense=">=", demand_sense=">=", capacity=vast
    )
    solution = ts.solve(problem)
    assert (solution.status, solution.objective) == ("optimal", 7) and ts.verify(problem, solution)


def test_vast_amounts_bear_their_own_rounding():
    third = 1e15 / 3
    problem = ts.Transportation(
        np.ones((3, 2)), [third + 0.07, 2 * third, 0.3], [1e15, 0.3], supply_sense="=", demand_sense="="
    )
    solution = ts.solve(problem)
    assert solution.status == "optimal" and keeps_each_line(problem, solution.flow)


@pytest.mark.parametrize(("goal", "best"), [("min", 3), ("bottleneck", 4)])
def test_small_amounts_are_shipped_beside_vast_ones(goal, best):
    batch = ts.Transportation(
        [[0, INF], [INF, 4]], [[1e40, 0.75], [5, 0.75]], [[3e20, 0.75], [5, 0.75]], goal
    )
    solution = ts.solve(batch)
    assert solution.objective.tolist() == [best] * 2 and ts.verify(batch, solution).all()
    assert solution.unused_supply.tolist() == [[1e40, 0], [0, 0]]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("kind", [ts.Transportation, ts.Transshipment])
def test_totals_that_agree_but_for_rounding_have_a_plan(kind, dtype):
    rng = np.random.default_rng(6)
    supply, demand = rng.lognormal(25, 5, (2, 1000, 5))
    supply[::2, 0] = demand[::2, 0] = 1e18 / 7  # at a node, these cancel
    demand *= (supply.sum(axis=1) / demand.sum(axis=1))[:, None]
    for senses in ({}, {"supply_sense": "="}):
        batch = kind(rng.random((1000, 5, 5)), supply.astype(dtype), demand.astype(dtype), **senses)
        assert ts.verify(batch, ts.solve(batch)).all()
