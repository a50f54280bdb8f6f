"""Plans that balance at every corner, measured against the best of their class, which `nested` finds.

Such a plan has less freedom than a crisp one, so `exact` is the wrong measure for it. Its score is the
centre or rank of its value, or for a bottleneck its slowest route.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np

from tranship.audit.claims.faults import by_corner, lines_of
from tranship.audit.gaps import ROUNDING, Optimum
from tranship.audit.reduction import reduced
from tranship.methods.registry import lookup
from tranship.methods.solving import solve
from tranship.model.arrays import Floats
from tranship.model.numbers.rankings import DEFAULT
from tranship.model.numbers.stacked import Numbers, as_one_kind
from tranship.model.problem import Problem, stack_of
from tranship.model.result import UncertainFlows
from tranship.model.solution import Solution, result_of
from tranship.model.status import WITH_PLAN

YARDSTICK = "nested"
_FEW = 16  # if less than one instance in so many has such a plan, only those are solved


class BestNestedPlans:
    """The best such plans of a batch. They are found once, when first needed."""

    def __init__(self, problem: Problem, ranking: str = DEFAULT, threads: int | None = None) -> None:
        self._problem = problem
        self._ranking = ranking
        self._threads = threads

    @property
    def objection(self) -> str:
        """Why no instance has a known best."""
        crisp = "the data are crisp" * (self._problem.numbers == "crisp")
        return crisp or lookup(YARDSTICK).objection(self._problem, self._ranking)

    @property
    def applies(self) -> bool:
        return not self.objection

    @cached_property
    def best(self) -> Solution:
        return solve(self._problem, YARDSTICK, ranking=self._ranking, threads=self._threads)

    @cached_property
    def optimum(self) -> Optimum:
        """NaN where `nested` has no plan. It takes no negative costs, so no terms cancel."""
        score = self._scores(self.best)
        return Optimum(score, score, score, -1.0 if stack_of(self._problem).goals == ("max",) else 1.0, ())

    def gaps(self, score: Any) -> tuple[Floats, Any]:
        """The gaps of balanced plans with these scores, and where `nested` is a measure for them.

        It is none for a plan that beats it, by leaving less unused at one corner than at the one before.
        """
        gap = self.optimum.gaps(score)
        return gap, (gap == 0) | (self.optimum.excess(score) > 0)

    def gaps_of(self, solution: Solution, otherwise: Floats) -> Floats:
        """Each plan's gap in its class if it balances at every corner, and `otherwise` for any other."""
        flows = result_of(solution).flows
        if (
            not isinstance(flows, UncertainFlows)
            or not flows.amounts.number_kind.ordered
            or not has_uncertain_amounts(self._problem)
            or not self.applies
        ):
            return otherwise
        score = self._scores(solution) if flows.balanced else self._scores_if_balanced(solution, flows)
        at = np.flatnonzero(~np.isnan(score))
        if not len(at):
            return otherwise
        if _FEW * len(at) >= len(score):
            gap, measured = self.gaps(score)
            return np.where(measured, gap, otherwise)
        gap, measured = BestNestedPlans(self._problem[at], self._ranking, self._threads).gaps(score[at])
        found = otherwise.copy()
        found[at[measured]] = gap[measured]
        return found

    def _scores(self, solution: Solution) -> Floats:
        """Of a method that prices its plans by ordinary arithmetic."""
        result = result_of(solution)
        if stack_of(self._problem).bottleneck:
            return result.plan.objective
        return np.where(
            result.has(*WITH_PLAN), reduced(self._problem, solution.ranking, result.value)[:, 0], np.nan
        )

    def _scores_if_balanced(self, solution: Solution, flows: UncertainFlows) -> Floats:
        """Of a method whose flows balance at every corner only by chance; NaN where they do not."""
        record = result_of(solution).plan
        m, n = self._problem.shape
        score = np.full(len(solution), np.nan)
        lower = np.where((record.row < m) & (record.column < n), flows.amounts.lo, 0.0)
        stack = stack_of(self._problem)
        with np.errstate(invalid="ignore", over="ignore"):
            # Two cheap tests spare most instances their dense tables.
            totals = partial(np.einsum, "bk->b")  # on short rows, faster than `sum`
            due = np.minimum(totals(stack.supply.lo), totals(stack.demand.lo))
            size = np.maximum(totals(stack.supply.hi), totals(stack.demand.hi))
            likely = result_of(solution).has(*WITH_PLAN) & (lower >= -ROUNDING * size[:, None]).all(axis=1)
            if self._problem.kind != "transshipment":
                likely &= np.abs(totals(lower) - due) <= 1e-5 * size
        if not len(at := np.flatnonzero(likely)):
            return score
        part = solution[at]
        flow = Numbers.of(part.flow)
        cost = stack_of(part.problem).costs[0]
        missed = [lines_of(part.problem, *corner, 0.0).missed for corner in by_corner(part.problem, flow)]
        if stack.bottleneck:
            found = record.objective[at]
        else:
            flow, cost = as_one_kind(flow, cost.written_as(stack.number_kind))
            corners = zip(flow.parts, cost.parts, strict=True)
            total = Numbers(
                flow.number_kind, tuple((np.where(x > 0, c, 0) * x).sum(axis=(1, 2)) for x, c in corners)
            )
            found = reduced(self._problem, self._ranking, total)
        score[at] = np.where(np.any(missed, axis=(0, 2)), np.nan, found)
        return score


def has_uncertain_amounts(problem: Problem) -> bool:
    """If not, a plan that balances at every corner is a crisp plan."""
    return any((side.lo != side.hi).any() for side in (stack_of(problem).supply, stack_of(problem).demand))
