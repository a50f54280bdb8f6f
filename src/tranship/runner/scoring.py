"""The columns that say how a solution fares against the optimum."""

import numpy as np

from tranship.audit.claims.own_class import OwnClass
from tranship.audit.gaps import Optimum, weighted
from tranship.audit.verification import verify
from tranship.model.problem import stack_of
from tranship.model.solution import Solution, reasons_of, result_of
from tranship.model.status import WITH_PLAN
from tranship.runner.store.encoding import Block, Coded


class Yardstick:
    """`exact`'s solution of a batch, against which methods with the same ranking and weights are scored."""

    def __init__(self, exact: Solution) -> None:
        goals = stack_of(exact.problem).goals
        self._weights = np.array(exact.weights)
        self._negated = np.array([len(goals) > 1 and goal == "max" for goal in goals])
        self._optimum = Optimum.of(exact)
        self._class = OwnClass(exact.problem, exact.ranking, threads=1)

    def score(self, solution: Solution) -> Block:
        result = result_of(solution)
        plan, planned = result.plan, result.has(*WITH_PLAN)
        missing = None if planned.all() else np.where(planned, 0.0, np.nan)
        verified = verify(solution.problem, solution)
        gap = self._optimum.gaps_of(solution)
        block = {
            "status": Coded(plan.outcome, [status.value for status, _ in result.outcomes]),
            "reason": Coded(*reasons_of(solution)),
            "objective": plan.objective,
            "optimum": self._optimum.score,
            "gap": gap,
            "class_gap": self._class.gaps_of(solution, gap),
            "value_lo": plan.objective,
            "value_hi": plan.objective,
            "pivots": plan.pivots if missing is None else plan.pivots + missing,
            "verified": verified if missing is None else verified + missing,
        }
        low, high = result.value.ends
        if not (result.value.is_crisp and np.array_equal(low, result.scores, equal_nan=True)):
            block["value_lo"] = weighted(np.where(self._negated, -high, low), self._weights)
            block["value_hi"] = weighted(np.where(self._negated, -low, high), self._weights)
        if len(self._weights) > 1:
            block.update(scores=result.scores, scores_lo=low, scores_hi=high)
        return block
