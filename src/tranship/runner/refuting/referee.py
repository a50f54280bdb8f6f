"""Which instances refute a method, and how much time is left to ask."""

from time import perf_counter
from typing import Any

import numpy as np

from tranship.audit.claims.own_class import OwnClass, has_uncertain_amounts
from tranship.audit.gaps import Optimum
from tranship.audit.verification import verify
from tranship.methods.method import Method
from tranship.methods.solving import solve
from tranship.model.problem import Problem
from tranship.model.result import UncertainFlows
from tranship.model.solution import result_of
from tranship.model.status import Status

_LONGEST = 0.5  # seconds that one batch should take, and the most that it is charged: it may be compiling
_FEWEST, _CELLS = 16, 2**19  # instances and cells in a batch


class Referee:
    def __init__(self, method: Method, options: dict[str, Any], seconds: float) -> None:
        self.method, self.options, self.seconds = method, options, seconds
        self.reducing = {name: options[name] for name in ("ranking", "weights") if name in options}
        self.tried, self._each = 0, 0.0
        self.also: list[dict[str, Any]] = []  # further options, under each of which the method must fail too

    def most(self, shape: tuple[int, int]) -> int:
        """How many instances to ask about at one time."""
        return max(_FEWEST, int(min(_CELLS / (shape[0] * shape[1]), _LONGEST / max(self._each, 1e-9))))

    def first_refuting(self, problems: Problem) -> Problem | None:
        """The first instance that refutes the method, in this batch and also alone."""
        start = perf_counter()
        hits = np.flatnonzero(self._refuting(problems))
        for options in self.also:
            hits = hits[self._refuting(problems[hits], options)] if len(hits) else hits
        found = next((problems[k] for k in hits[:_FEWEST] if self._refuting(problems[k : k + 1])[0]), None)
        self.tried, taken = self.tried + len(problems), perf_counter() - start
        self.seconds -= min(taken, _LONGEST)
        self._each = min(taken / len(problems), 0.1 if self._each == 0 else 10 * self._each)
        return found

    def _refuting(self, problems: Problem, also: dict[str, Any] | None = None) -> Any:
        """Where a plan exists, and the method applies but gives none that is valid, or one with a gap."""
        best = solve(problems, **self.reducing)
        solution = solve(problems, self.method, **self.options, **(also or {}))
        result, own_class = result_of(solution), OwnClass(problems, best.ranking)
        fair = best.has_plan & ~result.has(Status.NOT_APPLICABLE)
        gap = Optimum.of(best).gaps_of(solution)
        if isinstance(result.flows, UncertainFlows) and result.flows.balanced and own_class.applies:
            fair &= own_class.best.has_plan
            gap = np.zeros(len(gap)) if has_uncertain_amounts(problems) else gap  # no measure for such plans
        return fair & (~verify(problems, solution) | (own_class.gaps_of(solution, gap) != 0))
