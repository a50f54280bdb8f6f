"""Time methods on a batch, so that neither their place in the config nor what ran before them counts."""

from collections.abc import Iterable
from time import perf_counter
from typing import Any

from tranship.methods.method import Method
from tranship.methods.solving import block_of, carry_out
from tranship.model.problem import Problem
from tranship.model.solution import Solution

_BRIEF, _MOST_ROUNDS = 0.05, 5  # in a shorter solve cold caches and other programs weigh, so the best counts


class Clock:
    """One method's times on one batch."""

    def __init__(self, problem: Problem, method: Method, options: dict[str, Any], lanes: bool) -> None:
        self._problem, self._method, self._options, self._lanes = problem, method, options, lanes
        self._times: list[float] = []
        self.in_lanes = False

    def solve(self) -> Solution:
        """On one thread."""
        start = perf_counter()
        block = block_of(self._problem, self._method, self._options)
        block.lanes = self._lanes
        solution = carry_out(self._problem, self._method, block, 1)
        self._times.append(perf_counter() - start)
        self.in_lanes = bool(block.in_lanes)
        return solution

    @property
    def seconds(self) -> float:
        """For an instance."""
        return min(self._times) / len(self._problem)

    @property
    def unsettled(self) -> bool:
        """A user's method is never repeated: it may keep count, or draw random numbers."""
        brief = sum(self._times) < _BRIEF and len(self._times) < _MOST_ROUNDS
        return brief and self._method.fingerprint == "built-in"


def settle(clocks: Iterable[Clock]) -> None:
    """Repeat the brief solves. They take turns, forwards and backwards, so a busy moment hits them alike."""
    waiting = list(dict.fromkeys(clocks))
    while waiting := [clock for clock in reversed(waiting) if clock.unsettled]:
        for clock in waiting:
            clock.solve()
