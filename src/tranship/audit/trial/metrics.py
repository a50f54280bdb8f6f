"""Follow plans in the scenarios of a trial, and sum up how they fare."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tranship.audit.gaps import is_zero, weighted
from tranship.audit.trial.cases import SolvedScenarios, TrialScenarios
from tranship.kernels.basis.table import table_arena
from tranship.kernels.batch import Problems
from tranship.kernels.bounded.network import network_arena
from tranship.kernels.lanes.group import PLACE
from tranship.kernels.trial.follow import follow_plans
from tranship.methods.parts.lanes import kernel_in
from tranship.model.arrays import Floats, dense
from tranship.model.numbers.stacked import Numbers
from tranship.model.parallel import over_slices
from tranship.model.problem import Problem, stack_of
from tranship.model.solution import Solution

_NO_PLAN = "the method gave no plan"
_TOO_LARGE = "a scenario's data are too large or too far apart for floats"
_ALL_ZERO = "the optimum is 0 in every scenario, so there is no regret to measure against it"


class TrialMetrics(NamedTuple):
    """Each is (B,), and NaN is null."""

    regret: Floats
    worst_regret: Floats
    replanned: Floats
    serves: Floats
    looseness: Floats
    reason: NDArray[np.object_]  # why some are null


def follow(cases: TrialScenarios, solution: Solution, *, threads: int | None = None) -> TrialMetrics:
    """The metrics of a solution of the cases' problem."""
    return follow_each(cases, [solution], threads=threads)[0]


def follow_each(
    cases: TrialScenarios, solutions: Iterable[Solution], *, threads: int | None = None
) -> list[TrialMetrics]:
    """The metrics of several solutions. Ranges that some of them share on an instance are followed once."""
    done: list[tuple[Floats, Floats, TrialMetrics]] = []
    for solution in solutions:
        lo, hi = (end.reshape(len(solution), *cases.problem.shape) for end in Numbers.of(solution.flow).ends)
        shared = [((lo == low) & (hi == high)).all(axis=(1, 2)) for low, high, _ in done]
        known = np.any(shared, axis=0)
        own_lo = np.where(known[:, None, None], np.nan, lo) if known.any() else lo
        metrics = follow_ranges(cases, own_lo, hi, threads)
        for same, (_, _, earlier) in zip(shared, done, strict=True):
            for metric, found in zip(metrics, earlier, strict=True):
                metric[same] = found[same]
        done.append((lo, hi, metrics))
    return [metrics for _, _, metrics in done]


def follow_ranges(cases: TrialScenarios, lo: Floats, hi: Floats, threads: int | None) -> TrialMetrics:
    """The metrics of plans with these ranges, (B, m, n), which are NaN where there is no plan."""
    problem = cases.problem
    count = len(lo)
    moving = stack_of(problem).moving
    planned = ~np.isnan(lo[:, 0, 0])
    if not planned.any():
        cases.skip_rounds()
        return TrialMetrics._make((*np.full((5, count), np.nan), np.full(count, _NO_PLAN, object)))
    followed = np.where(planned & (cases.reason == ""), 1.0, np.nan)[:, None, None] * moving
    lo, hi = (dense(np.maximum(end, 0) * followed) for end in (lo, hi))

    shares = [_shares(one, cases.weights, lo, hi, threads) for one in cases.rounds()]
    regret, counted, replanned = (np.hstack(parts) for parts in zip(*shares, strict=True))
    failed = np.isnan(replanned).any(axis=1) | (np.isnan(regret) & counted).any(axis=1)
    measured = np.where(counted.any(axis=1), 1.0, np.nan)
    metrics = (
        np.where(counted, regret, 0).sum(axis=1) / np.maximum(counted.sum(axis=1), 1) * measured,
        np.where(counted, regret, 0).max(axis=1) * measured,
        replanned.mean(axis=1),
        (replanned == 0).mean(axis=1),
        _share((hi - lo).reshape(count, moving.size).sum(axis=1), _middle_demand(problem)),
    )
    reason = np.where(failed, _TOO_LARGE, np.where(counted.any(axis=1), "", _ALL_ZERO)).astype(object)
    reason = np.where(planned, np.where(cases.reason == "", reason, cases.reason), _NO_PLAN)
    return TrialMetrics._make((*(np.where(failed, np.nan, metric) for metric in metrics), reason))


def range_error(value_lo: Floats, value_hi: Floats, best: Floats, worst: Floats) -> Floats:
    """How far a reported value's ends lie from the value range's, as a share of its length (or NaN)."""
    low, high = np.minimum(best, worst), np.maximum(best, worst)  # for the goal `max`, best is the larger
    with np.errstate(divide="ignore", invalid="ignore"):
        error = (np.abs(value_lo - low) + np.abs(value_hi - high)) / (high - low)
        return np.where(is_zero(high - low, np.abs(low) + np.abs(high)), np.nan, error)


def _shares(
    scenarios: SolvedScenarios, weights: tuple[float, ...], lo: Floats, hi: Floats, threads: int | None
) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """For each instance and scenario: the regret, whether it counts, and the share replanned."""
    problem = scenarios.problem
    optimum = scenarios.optimum
    count, m, n = lo.shape
    stack = stack_of(problem)
    samples = len(problem) // max(count, 1) or 1
    cost, supply, demand = _total_cost(problem, weights), stack.supply.lo, stack.demand.lo
    distance, score = np.full((2, count, samples), np.nan)
    offered = _for_lanes(problem, lo, samples)

    def run(start: int, stop: int) -> None:
        own = slice(start, stop)
        rows = slice(start * samples, stop * samples)
        arrays = dense(cost[rows]), supply[rows], demand[rows], dense(np.empty(0))
        crisp = Problems(*arrays, stack.rounding, optimum.sign, problem.kind == "transshipment")
        plans = lo[own], hi[own], distance[own], score[own]
        if offered[rows].any():
            kernel_in("lanes", "follow")(crisp, offered[rows], *plans, table_arena(m, n))
        follow_plans(crisp, stack.bottleneck, *plans, network_arena(m, n))

    over_slices(run, count, threads, 30 * samples * m * n)
    regret = np.maximum(optimum.gaps(score.reshape(-1)), 0).reshape(score.shape)
    counted = ~is_zero(optimum.divisor, optimum.size).reshape(score.shape)
    return regret, counted, _share(distance, demand.sum(axis=1).reshape(score.shape))


def _for_lanes(scenarios: Problem, lo: Floats, samples: int) -> NDArray[np.bool_]:
    """The scenarios to offer to the lanes. Where only costs vary, the last one's tree is a better start."""
    stack = stack_of(scenarios)
    if stack.transshipment or stack.bottleneck or max(stack.shape) > PLACE:
        return np.zeros(len(scenarios), bool)
    varied = np.zeros(len(lo), bool)
    for amounts in (stack.supply.lo, stack.demand.lo):
        varied |= (amounts[::samples] != amounts[samples - 1 :: samples]).any(axis=1)
    return np.repeat(varied & ~np.isnan(lo[:, 0, 0]), samples)


def _total_cost(problem: Problem, weights: tuple[float, ...]) -> Floats:
    """The one table, or the weighted sum to minimise. A route that any objective forbids is forbidden."""
    stack = stack_of(problem)
    if len(weights) == 1:
        return stack.costs[0].lo
    with np.errstate(invalid="ignore"):
        total = weighted(np.stack([cost.lo for cost in stack.costs], axis=-1), stack.signed(weights))
    return np.where(np.isfinite(total), total, np.inf)


def _middle_demand(problem: Problem) -> Floats:
    demand = stack_of(problem).demand
    return (np.maximum(demand.lo, 0) / 2 + np.maximum(demand.hi, 0) / 2).sum(axis=1)


def _share(amount: Floats, demand: Floats) -> Floats:
    """A share of the total demand. Where that is 0, nothing counts as 0 and anything else as all."""
    return np.divide(amount, demand, out=np.sign(amount), where=demand > 0)
