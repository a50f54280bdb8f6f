"""Time a method on a batch, so that neither its place in the config nor what ran before it counts."""

from time import perf_counter
from typing import Any, NamedTuple

from tranship.methods.method import Method
from tranship.methods.solving import block_of, carry_out
from tranship.model.problem import Problem
from tranship.model.solution import Solution

_BRIEF, _MOST_ROUNDS = 0.05, 3  # in a shorter solve cold caches weigh, so the best of a few counts


class Timed(NamedTuple):
    solution: Solution
    seconds: float  # for an instance
    in_lanes: bool


def timed(problem: Problem, method: Method, options: dict[str, Any], lanes: bool, repeat: bool) -> Timed:
    """Solve on one thread. A user's method is never repeated: it may keep count, or draw random numbers."""
    repeat &= method.fingerprint == "built-in"
    times: list[float] = []
    while True:
        start = perf_counter()
        block = block_of(problem, method, options)
        block.lanes = lanes
        solution = carry_out(problem, method, block, 1)
        times.append(perf_counter() - start)
        if not repeat or sum(times) > _BRIEF or len(times) == _MOST_ROUNDS:
            return Timed(solution, min(times) / len(problem), bool(block.in_lanes))
        del solution  # the next round gets its memory
