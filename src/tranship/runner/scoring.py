"""The columns that say how a solution fares against the optimum."""

import numpy as np

from tranship.audit.claims.own_class import OwnClass
from tranship.audit.gaps import Optimum, weighted
from tranship.audit.verification import verify
from tranship.model.solution import Solution
from tranship.model.status import WITH_PLAN
from tranship.runner.store.encoding import Block, Coded


class Yardstick:
    """`exact`'s solution of a batch, against which methods with the same ranking and weights are scored."""

    def __init__(self, exact: Solution) -> None:
        goals = exact.problem._stack.goals
        self._weights = np.array(exact.weights)
        self._negated = np.array([len(goals) > 1 and goal == "max" for goal in goals])
        self._optimum = Optimum.of(exact)
        self._class = OwnClass(exact.problem, threads=1)

    def score(self, solution: Solution) -> Block:
        record, planned = solution._record, solution._has(*WITH_PLAN)
        missing = None if planned.all() else np.where(planned, 0.0, np.nan)
        verified = verify(solution.problem, solution)
        gap = self._optimum.gaps_of(solution)
        block = {
            "status": Coded(record.outcome, [status.value for status, _ in solution._outcomes]),
            "reason": Coded(*solution._reasons()),
            "objective": record.objective,
            "optimum": self._optimum.score,
            "gap": gap,
            "class_gap": self._class.gaps_of(solution, gap),
            "value_lo": record.objective,
            "value_hi": record.objective,
            "pivots": record.pivots if missing is None else record.pivots + missing,
            "verified": verified if missing is None else verified + missing,
        }
        low = high = record.scores
        if record.values is not None:
            low, high = record.values[:, :, 0], record.values[:, :, -1]
            block["value_lo"] = weighted(np.where(self._negated, -high, low), self._weights)
            block["value_hi"] = weighted(np.where(self._negated, -low, high), self._weights)
        if len(self._weights) > 1:
            block.update(scores=record.scores, scores_lo=low, scores_hi=high)
        return block
