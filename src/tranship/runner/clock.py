"""Time methods on a batch, so that neither their place in the config nor what ran before them counts."""

from collections.abc import Iterable
from time import perf_counter
from typing import Any

from tranship.kernels.machine.cache import KernelCache
from tranship.methods.method import Method
from tranship.methods.solving import block_of, carry_out
from tranship.model.problem import Problem
from tranship.model.solution import Solution

_BRIEF, _MOST_ROUNDS = 0.02, 5  # in a shorter solve cold caches and other programs weigh, so the best counts


class Clock:
    """One method's times on one batch."""

    def __init__(self, problem: Problem, method: Method, options: dict[str, Any], lanes: bool) -> None:
        self._problem, self._method, self._options, self._lanes = problem, method, options, lanes
        self._times: list[float] = []
        self._repeatable = method.fingerprint == "built-in"  # a user's may keep count, or draw at random
        self.in_lanes = False

    def solve(self) -> Solution:
        """On one thread. A solve that had to wait for a kernel to be compiled or loaded is made again."""
        kernels, start = KernelCache.arrivals, perf_counter()
        block = block_of(self._problem, self._method, self._options)
        block.lanes = self._lanes
        solution = carry_out(self._problem, self._method, block, 1)
        seconds = perf_counter() - start
        if self._repeatable and KernelCache.arrivals != kernels:
            return self.solve()
        self._times.append(seconds)
        self.in_lanes = bool(block.in_lanes)
        return solution

    @property
    def seconds(self) -> float:
        """For an instance."""
        return min(self._times) / len(self._problem)

    @property
    def unsettled(self) -> bool:
        return self._repeatable and min(self._times) < _BRIEF and len(self._times) < _MOST_ROUNDS


def settle(clocks: Iterable[Clock]) -> None:
    """Repeat the brief solves. They take turns, forwards and backwards, so a busy moment hits them alike."""
    waiting = list(dict.fromkeys(clocks))
    while waiting := [clock for clock in reversed(waiting) if clock.unsettled]:
        for clock in waiting:
            clock.solve()
