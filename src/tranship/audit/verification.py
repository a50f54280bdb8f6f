"""`verify`: check what a solution claims against its problem, by code that the methods do not share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tranship.audit.constrained_checks import ConstrainedPlans
from tranship.audit.gaps import amount_scale, shared_scale, smallest_positive
from tranship.audit.reduction import as_solved, reduced
from tranship.kernels.check.verification import (
    Amounts,
    ListedPlans,
    check_cuts,
    check_plans,
    check_potentials,
    check_scores,
)
from tranship.model.arrays import Floats, frozen
from tranship.model.errors import InputError
from tranship.model.numbers.stacked import Numbers, as_one_kind
from tranship.model.problem import Problem, stack_of
from tranship.model.protocol.problem_class import AnyProblem, AnySolution
from tranship.model.protocol.registry import class_of
from tranship.model.result import AnyFlows, CrispFlows, Ranges, UncertainFlows
from tranship.model.solution import Solution, crisp_plan, result_of
from tranship.model.stack import Stack
from tranship.model.status import WITH_PLAN, Status

_BLOCK = 1 << 17  # cells reduced at a time
_NO_COST_ERROR = frozen(np.empty((0, 0, 0)))


def verify(problem: AnyProblem, solution: AnySolution) -> bool | NDArray[np.bool_]:
    """Check that a solution has a valid plan, with its scores and proof, by code that no method shares.

    The plan must keep the reduced problem's supplies and demands, be nowhere negative, use no forbidden
    route, keep any capacities, minimums and senses, and have the stated objective. Uncertain flows that claim
    to balance must do so at every corner, and ranges must hold their plan. A table's claim of `optimal` needs
    its certificate: potentials for a total, a cut for a bottleneck. The reported `value` is not checked.

    Args:
        problem: one of any class, or a batch.
        solution: what `solve` gave for it. `judge` takes a bare plan.

    Returns:
        True or False, or an array of them for a batch. Without a plan it is False.

    Raises:
        InputError: for anything but a solution, or one for a problem of another shape.

    Examples:
        >>> import tranship as ts
        >>> problem = ts.Transportation([[4, 7], [6, 3]], [5, 5], [4, 6])
        >>> solution = ts.solve(problem)
        >>> ts.verify(problem, solution)
        True
        >>> solution.flow[0, 0] += 1
        >>> ts.verify(problem, solution)
        False
    """
    return class_of(problem).verify(problem, solution)


def verify_tables(problem: Problem, solution: Solution) -> Any:
    if not isinstance(solution, Solution):
        raise InputError(f"verify takes a Solution, not {type(solution).__name__}; `judge` takes a bare plan")
    ours, theirs = (
        f"{len(p)} × {p.shape} with {len(stack_of(p).goals)} objective(s)"
        for p in (problem, solution.problem)
    )
    if ours != theirs:
        raise InputError(f"the problem is {ours}, but the solution is for {theirs}")

    count = len(problem)
    m, n = problem.shape
    problem = as_solved(problem, solution)
    passed = _claims(solution, *WITH_PLAN)
    optimal = _claims(solution, Status.OPTIMAL)
    plans, flows = _plans(solution)
    if 0 < 4 * np.count_nonzero(passed) < count:  # the few with a plan are worth picking out
        planned = np.flatnonzero(passed)
        passed[planned] = verify_tables(problem[planned], solution[planned])
        return passed
    plain = problem.numbers == "crisp" and len(stack_of(problem).goals) == 1
    plain &= stack_of(problem).constraints is None
    step = max(1, (_BLOCK * 16 if plain else _BLOCK) // (m * n))
    for start in range(0, count, step):
        part = slice(start, start + step)
        verifier = _Verifier(problem, solution, part)
        listed = ListedPlans(*(_read_only(array[part]) for array in plans))
        verifier.check_plan(listed, passed[part])
        if isinstance(flows, UncertainFlows):
            holding = None if flows.holding is None else flows.holding[part]
            verifier.check_ends(
                listed, UncertainFlows(flows.amounts.take(part), flows.balanced, holding), passed[part]
            )
        elif isinstance(flows, Ranges):
            verifier.check_ranges(listed, passed[part])
        if (proved := passed[part] & optimal[part]).any():
            verifier.check_proof(listed, proved)
        passed[part] &= proved | ~optimal[part]
    return passed if problem.batched else bool(passed[0])


class _Verifier:
    """Some instances, reduced afresh, and the checks on them. Each check clears `passed` where it fails."""

    def __init__(self, problem: Problem, solution: Solution, part: slice) -> None:
        self.solution = solution
        self.part = part
        self.stack = stack_of(problem).take(part)
        self.problem = problem
        self.transshipment = problem.kind == "transshipment"
        self.slowest = self.stack.bottleneck
        self.tables = [self._reduced(cost) for cost in self.stack.costs]
        self.cost_error = _cost_error_bound(self.stack)
        sides = self.stack.supply, self.stack.demand
        self.amounts = self._amounts(*(np.maximum(self._reduced(side), 0) for side in sides))
        self.cost = self.tables[0]
        self.sign = -1.0 if self.stack.goals == ("max",) else 1.0
        if len(self.tables) > 1:
            terms = zip(self.tables, solution.weights, self.stack.goals, strict=True)
            with np.errstate(invalid="ignore"):
                total = sum(table * (-weight if goal == "max" else weight) for table, weight, goal in terms)
            self.cost = _read_only(np.where(np.isfinite(total), total, np.inf))

    def check_plan(self, plans: ListedPlans, passed: Any) -> None:
        self._check_flows(self.amounts, plans, passed)
        check_scores(
            self.cost, self.cost_error, plans, self.slowest, self._claimed(self.solution.objective), passed
        )
        if len(self.tables) > 1:
            for table, score in zip(self.tables, self.solution.objectives.values(), strict=True):
                check_scores(table, self.cost_error, plans, False, self._claimed(score), passed)

    def check_ends(self, plans: ListedPlans, flows: UncertainFlows, passed: Any) -> None:
        lo, hi = flows.amounts.ends
        middle = np.abs(self._reduced(flows.amounts) - plans.amount) <= 1e-12 * np.maximum(abs(lo), abs(hi))
        if flows.holding is not None:
            middle |= flows.holding[:, None] & (
                flows.balanced | ((lo <= plans.amount) & (plans.amount <= hi))
            )
        for holds, _ in flows.amounts.number_kind.checks(flows.amounts.parts):
            middle &= holds
        if not middle.all():
            passed &= middle.all(axis=1)
        if not flows.balanced:
            return
        corners = (part.corners for part in as_one_kind(flows.amounts, self.stack.supply, self.stack.demand))
        for amount, supply, demand in zip(*corners, strict=True):
            self._check_flows(
                self._amounts(supply, demand), plans._replace(amount=_read_only(amount)), passed
            )

    def check_ranges(self, plans: ListedPlans, passed: Any) -> None:
        """The ranges must hold the plan, and allow no negative flow and none on a forbidden route."""
        count, m, n = self.cost.shape
        lo, hi = map(self._claimed, Numbers.of(self.solution.flow).ends)
        plan = np.zeros((count, m + 1, n + 1))
        np.add.at(plan, (np.arange(count)[:, None], plans.row, plans.column), plans.amount)
        held = (lo >= 0) & (lo <= plan[:, :m, :n]) & (plan[:, :m, :n] <= hi)
        passed &= (held & ((hi == 0) | (self.cost < np.inf))).all(axis=(1, 2))

    def check_proof(self, plans: ListedPlans, passed: Any) -> None:
        if self.stack.constraints is not None:
            passed &= self._is_proved_within_limits(plans)
            return
        claiming = passed.copy()
        self._check_plain_proof(plans, passed)
        if (claiming & ~passed).any() and self.amounts.supply.sum(axis=1).max() > 2.0**30:
            passed |= claiming & self._is_proved_within_limits(plans)  # which sums vast amounts exactly

    def _check_plain_proof(self, plans: ListedPlans, passed: Any) -> None:
        solution, claimed = self.solution, self._claimed
        if not self.slowest:
            u, v = claimed(solution.u), claimed(solution.v)
            check_potentials(self.cost, self.cost_error, self.sign, self.amounts, plans, u, v, passed)
        elif solution.cut is None:
            passed[:] = False
        else:
            sources, reached = (claimed(mask, np.bool_) for mask in solution.cut)
            check_cuts(
                self.cost,
                self.cost_error,
                self.amounts,
                claimed(solution.objective),
                sources,
                reached,
                passed,
            )

    def _check_flows(self, amounts: Amounts, plans: ListedPlans, passed: Any) -> None:
        if self.stack.constraints is None:
            check_plans(self.cost, amounts, plans, passed)
        else:
            passed &= ConstrainedPlans(
                self.stack, self.cost, amounts.supply, amounts.demand, plans
            ).are_valid()

    def _is_proved_within_limits(self, plans: ListedPlans) -> Any:
        solution = self.solution
        claimed = self._claimed
        cost_error = self.cost_error if len(self.cost_error) else 0.0
        dense = ConstrainedPlans(self.stack, self.cost, self.amounts.supply, self.amounts.demand, plans)
        if not self.slowest:
            return dense.are_cheapest(self.sign, claimed(solution.u), claimed(solution.v), cost_error)
        if solution.cut is None:
            return False
        sources, destinations = (claimed(mask, np.bool_) for mask in solution.cut)
        return dense.are_fastest(claimed(solution.objective), sources, destinations, cost_error)

    def _claimed(self, values: Any, dtype: Any = np.float64) -> Any:
        stacked = np.asarray(values, dtype)
        return _read_only((stacked if self.solution.problem.batched else stacked[None])[self.part])

    def _reduced(self, numbers: Numbers) -> Floats:
        return _read_only(reduced(self.problem, self.solution.ranking, numbers))

    def _amounts(self, supply: Floats, demand: Floats) -> Amounts:
        m, n = supply.shape[1], demand.shape[1]
        totals = [np.einsum("bi->b", side) for side in (supply, demand)]
        for k, side in enumerate((self.stack.supply, self.stack.demand)):
            if not side.is_crisp:
                totals[k] = np.maximum(
                    totals[k], np.einsum("bi->b", np.maximum(side.outer[1], -side.outer[0]))
                )
        total = amount_scale(totals[0], totals[1])
        buffer = totals[0]
        share = (m + n + 16) ** 2 * 2.0**-50
        coarse = 16 * self.stack.rounding * total
        if buffer.max() > 2.0**20:
            smallest = smallest_positive(supply, demand)
            vast = np.minimum(totals[0], totals[1]) > 2.0**30
            total = np.where(vast, shared_scale(total, total, smallest, 0.0), total)
            buffer = np.minimum(buffer, 2.0**20 * np.clip(smallest, 1, 2.0**1000))
        slack = frozen(total * share + coarse)
        return Amounts(
            _read_only(supply), _read_only(demand), slack, share, _read_only(buffer), self.transshipment
        )


def _read_only(array: Any) -> Any:
    return frozen(np.ascontiguousarray(array))


def _cost_error_bound(stack: Stack) -> Floats:
    """A bound on each reduced cost's rounding error, where terms of both signs can cancel in it."""
    if len(stack.costs) == 1 and (stack.costs[0].is_crisp or stack.costs[0].outer[0].min() >= 0):
        return _NO_COST_ERROR
    sizes = np.max([np.abs(end) for cost in stack.costs for end in cost.outer], axis=0)
    return _read_only(np.where(np.isfinite(sizes), sizes * 2.0**-43, 0.0))


def _claims(solution: Solution, *statuses: Status) -> Any:
    """Where the status is one of these. One that the user has seen, and may have changed, counts."""
    if "status" in vars(solution):
        return np.isin(np.atleast_1d(solution.status), [status.value for status in statuses])
    return result_of(solution).has(*statuses)


def _plans(solution: Solution) -> tuple[ListedPlans, AnyFlows]:
    """The plans with their flows. Dense tables count once they are built, as users see those."""
    plan, flows = result_of(solution).plan, result_of(solution).flows
    count = len(solution)
    m, n = solution.problem.shape
    if (
        not count
        or isinstance(flows, Ranges)
        or not {"flow", "unused_supply", "unmet_demand"} & set(vars(solution))
    ):
        return ListedPlans(plan.row, plan.column, plan.amount), flows
    row = np.concatenate([np.arange(m).repeat(n), np.arange(m), np.full(n, m)]).astype(np.int32)
    column = np.concatenate([np.tile(np.arange(n), m), np.full(m, n), np.arange(n)]).astype(np.int32)
    tables = as_one_kind(*map(Numbers.of, (solution.flow, solution.unused_supply, solution.unmet_demand)))
    if [table.lo.size for table in tables] != [count * m * n, count * m, count * n]:
        raise InputError(f"the solution's flow, unused supply or unmet demand does not fit a {m}x{n} problem")
    corners = zip(*(table.parts for table in tables), strict=True)
    amounts = Numbers(
        tables[0].number_kind, tuple(np.hstack([part.reshape(count, -1) for part in c]) for c in corners)
    )
    cells = np.broadcast_to(row, amounts.shape), np.broadcast_to(column, amounts.shape)
    balanced = isinstance(flows, UncertainFlows) and flows.balanced
    if amounts.is_crisp and not balanced:
        return ListedPlans(*cells, amounts.lo), CrispFlows()
    plan_amounts = reduced(solution.problem, solution.ranking, amounts)
    holding = flows.holding if isinstance(flows, UncertainFlows) else None
    if holding is not None:
        held = crisp_plan(solution)
        own = np.hstack([x.reshape(count, -1) for x in (held.flow, held.unused_supply, held.unmet_demand)])
        plan_amounts = np.where(holding[:, None], own, plan_amounts)
    return ListedPlans(*cells, plan_amounts), UncertainFlows(amounts, balanced, holding)
