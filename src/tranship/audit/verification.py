"""`verify`: check what a solution claims against its problem, by code that the methods do not share."""

from typing import Any

import numpy as np

from tranship.audit.reduction import reduced
from tranship.kernels.check.verification import (
    Amounts,
    Listed,
    check_cuts,
    check_plans,
    check_potentials,
    check_scores,
)
from tranship.model.arrays import Corners, Floats, frozen
from tranship.model.errors import InputError
from tranship.model.numbers.uncertain import corners_of
from tranship.model.problem import Problem, Stack, require_problem
from tranship.model.solution import Solution
from tranship.model.status import WITH_PLAN, Status

_BLOCK = 1 << 17  # cells reduced at a time
_SHARP = frozen(np.empty((0, 0, 0)))


def verify(problem: Problem, solution: Solution) -> Any:
    """True or False for each instance: whether the solution has a valid plan, with its scores and proof.

    The plan must keep the reduced problem's supplies and demands, be nowhere negative, use no forbidden
    route and have the stated objective. Interval flows that claim to balance must do so at both ends.
    Ranges must hold their plan. A claim of `optimal` needs its certificate: potentials for a total, a cut
    for a bottleneck.
    The reported `value` is not checked.
    """
    require_problem(problem)
    if not isinstance(solution, Solution):
        raise InputError(f"verify takes a Solution, not {type(solution).__name__}; `judge` takes a bare plan")
    ours, theirs = (
        f"{len(p)} × {p.shape} with {len(p._stack.goals)} objective(s)" for p in (problem, solution.problem)
    )
    if ours != theirs:
        raise InputError(f"the problem is {ours}, but the solution is for {theirs}")

    count, (m, n) = len(problem), problem.shape
    passed, optimal = _claims(solution, *WITH_PLAN), _claims(solution, Status.OPTIMAL)
    plans, ends = _plans(solution)
    plain = problem.numbers == "crisp" and len(problem._stack.goals) == 1
    step = max(1, (_BLOCK * 16 if plain else _BLOCK) // (m * n))
    for start in range(0, count, step):
        part = slice(start, start + step)
        block = _Block(problem, solution, part)
        listed = Listed(*(_fixed(array[part]) for array in plans))
        block.check_plan(listed, passed[part])
        if ends is not None:
            block.check_ends(listed, ends[part], passed[part])
        if solution._record.ranges is not None:
            block.check_ranges(listed, passed[part])
        if (proved := passed[part] & optimal[part]).any():
            block.check_proof(listed, proved)
        passed[part] &= proved | ~optimal[part]
    return passed if problem.batched else bool(passed[0])


class _Block:
    """Some instances, reduced afresh, and the checks on them. Each check clears `passed` where it fails."""

    def __init__(self, problem: Problem, solution: Solution, part: slice) -> None:
        self.solution, self.part, self.stack = solution, part, problem._stack.take(part)
        self.problem, self.transshipment = problem, problem.kind == "transshipment"
        self.slowest = self.stack.goals[0] == "bottleneck"
        self.tables = [self._reduced(cost) for cost in self.stack.costs]
        self.blur = _blur(self.stack)
        self.amounts = self._amounts(self._reduced(self.stack.supply), self._reduced(self.stack.demand))
        self.cost, self.sign = self.tables[0], -1.0 if self.stack.goals == ("max",) else 1.0
        if len(self.tables) > 1:
            terms = zip(self.tables, solution.weights, self.stack.goals, strict=True)
            with np.errstate(invalid="ignore"):
                total = sum(table * (-weight if goal == "max" else weight) for table, weight, goal in terms)
            self.cost = _fixed(np.where(np.isfinite(total), total, np.inf))

    def check_plan(self, plans: Listed, passed: Any) -> None:
        check_plans(self.cost, self.amounts, plans, passed)
        check_scores(
            self.cost, self.blur, plans, self.slowest, self._claimed(self.solution.objective), passed
        )
        if len(self.tables) > 1:
            for table, score in zip(self.tables, self.solution.objectives.values(), strict=True):
                check_scores(table, self.blur, plans, False, self._claimed(score), passed)

    def check_ends(self, plans: Listed, ends: Floats, passed: Any) -> None:
        middle = np.abs(ends.mean(axis=1) - plans.amount) <= 1e-12 * np.abs(ends).max(axis=1)
        passed &= (middle & (ends[:, 0] <= ends[:, 1])).all(axis=1)
        for end in (0, -1) if self.solution._balanced_ends else ():
            amounts = self._amounts(self.stack.supply[end], self.stack.demand[end])
            check_plans(self.cost, amounts, plans._replace(amount=_fixed(ends[:, end])), passed)

    def check_ranges(self, plans: Listed, passed: Any) -> None:
        """The ranges must hold the plan, and allow no negative flow and none on a forbidden route."""
        count, m, n = self.cost.shape
        lo, hi = (self._claimed(corners_of(self.solution.flow)[end]) for end in (0, -1))
        plan = np.zeros((count, m + 1, n + 1))
        np.add.at(plan, (np.arange(count)[:, None], plans.row, plans.column), plans.amount)
        held = (lo >= 0) & (lo <= plan[:, :m, :n]) & (plan[:, :m, :n] <= hi)
        passed &= (held & ((hi == 0) | (self.cost < np.inf))).all(axis=(1, 2))

    def check_proof(self, plans: Listed, passed: Any) -> None:
        solution, claimed = self.solution, self._claimed
        if not self.slowest:
            u, v = claimed(solution.u), claimed(solution.v)
            check_potentials(self.cost, self.blur, self.sign, self.amounts, plans, u, v, passed)
        elif solution.cut is None:
            passed[:] = False
        else:
            sources, reached = (claimed(mask, np.bool_) for mask in solution.cut)
            check_cuts(
                self.cost, self.blur, self.amounts, claimed(solution.objective), sources, reached, passed
            )

    def _claimed(self, figures: Any, dtype: Any = np.float64) -> Any:
        stacked = np.asarray(figures, dtype)
        return _fixed((stacked if self.solution.problem.batched else stacked[None])[self.part])

    def _reduced(self, corners: Corners) -> Floats:
        return _fixed(reduced(self.problem, self.solution.ranking, corners))

    def _amounts(self, supply: Floats, demand: Floats) -> Amounts:
        m, n = supply.shape[1], demand.shape[1]
        total = np.maximum(
            np.einsum("bi->b", self.stack.supply[-1]), np.einsum("bj->b", self.stack.demand[-1])
        )
        slack = total * ((m + n + 16) ** 2 * 2.0**-50 + 16 * self.stack.rounding)
        return Amounts(_fixed(supply), _fixed(demand), frozen(slack), self.transshipment)


def _fixed(array: Any) -> Any:
    return frozen(np.ascontiguousarray(array))


def _blur(stack: Stack) -> Floats:
    """A bound on each reduced cost's rounding error, where terms of both signs can cancel in it."""
    if len(stack.costs) == 1 and (len(stack.costs[0]) == 1 or stack.costs[0][0].min() >= 0):
        return _SHARP
    sizes = np.max([np.abs(cost[end]) for cost in stack.costs for end in (0, -1)], axis=0)
    return _fixed(np.where(np.isfinite(sizes), sizes * 2.0**-43, 0.0))


def _claims(solution: Solution, *statuses: Status) -> Any:
    """Where the status is one of these. One that the user has seen, and may have changed, counts."""
    if "status" in vars(solution):
        return np.isin(np.atleast_1d(solution.status), [status.value for status in statuses])
    return solution._has(*statuses)


def _plans(solution: Solution) -> tuple[Listed, Floats | None]:
    """The plans, and any interval flows' ends. Dense tables count once they are built, as users see those."""
    record, count, (m, n) = solution._record, len(solution), solution.problem.shape
    if (
        not count
        or record.ranges is not None
        or not {"flow", "unused_supply", "unmet_demand"} & set(vars(solution))
    ):
        return Listed(record.row, record.column, record.amount), record.ends
    row = np.concatenate([np.arange(m).repeat(n), np.arange(m), np.full(n, m)]).astype(np.int32)
    column = np.concatenate([np.tile(np.arange(n), m), np.full(m, n), np.arange(n)]).astype(np.int32)
    parts = [corners_of(part) for part in (solution.flow, solution.unused_supply, solution.unmet_demand)]
    if [part[0].size for part in parts] != [count * m * n, count * m, count * n]:
        raise InputError(f"the solution's flow, unused supply or unmet demand does not fit a {m}x{n} problem")
    lower, upper = (np.hstack([part[end].reshape(count, -1) for part in parts]) for end in (0, -1))
    cells = np.broadcast_to(row, lower.shape), np.broadcast_to(column, lower.shape)
    if record.ends is None and all(len(part) == 1 for part in parts):
        return Listed(*cells, lower), None
    return Listed(*cells, lower / 2 + upper / 2), np.stack([lower, upper], axis=1)
