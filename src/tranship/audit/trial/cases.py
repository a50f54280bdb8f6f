"""The scenarios of a trial, with their optima. They are the same for every method."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tranship.audit.gaps import Optimum
from tranship.audit.scenarios import kernel_array
from tranship.kernels.batch import Problems
from tranship.kernels.bounded.network import network_arena
from tranship.kernels.trial.draw import ATTEMPTS, Draw, draw_amounts, draw_costs
from tranship.methods.parallel import over_slices
from tranship.methods.solving import solve
from tranship.model.cuts import cuts_of
from tranship.model.problem import Problem, Stack
from tranship.model.solution import Solution
from tranship.model.weights import scaled_weights

SAMPLINGS = ("levels", "density", "ends")
SAMPLES = 30
CELLS = 2**20  # of the scenarios' costs that are drawn at one time

_NONE = f"no scenario was found in {ATTEMPTS:,} draws"
REASONS = (
    "",
    f"{_NONE}: total supply falls short of total demand",
    f"{_NONE}: the allowed routes cannot meet the demand",
)


class Round(NamedTuple):
    """Some scenarios of every instance, one instance after another, as a crisp batch."""

    problem: Problem
    optimum: Optimum


@dataclass(frozen=True)
class Cases:
    """The scenarios of a batch. All but the first round's are drawn again for each plan, to save memory."""

    problem: Problem
    weights: tuple[float, ...]
    reason: NDArray[np.object_]  # (B,) why an instance has no scenarios
    first: Round
    draws: list[tuple[Draw, int, Optimum]]  # of the other rounds, each with its number of scenarios

    def rounds(self) -> Iterator[Round]:
        yield self.first
        for draw, samples, optimum in self.draws:
            yield Round(drawn(self.problem, draw, samples)[0], optimum)


def draw_cases(
    problem: Problem,
    numbers: Any,
    *,
    samples: int,
    seed: int,
    sampling: str,
    weights: Any = None,
    threads: int | None = None,
) -> Cases:
    """Draw and solve `samples` scenarios of each instance. `numbers` are the instances' own."""
    m, n = problem.shape
    scaled, step = scaled_weights(weights, problem._stack.names), max(1, CELLS // (m * n))
    ended, rounds, draws = np.zeros(len(problem), np.int64), [], []
    for start in range(0, samples, step):
        draw, count = new_draw(seed, numbers, sampling, start), min(step, samples - start)
        crisp, faults = drawn(problem, draw, count, threads)
        ended, optimum = np.maximum(ended, faults), Optimum.of(solved(crisp, weights, threads))
        if start:
            draws.append((draw, count, optimum))
        else:
            rounds.append(Round(crisp, optimum))
    return Cases(problem, scaled, np.array(REASONS, object)[ended], rounds[0], draws)


def new_draw(seed: int, numbers: Any, sampling: str, first: int = 0) -> Draw:
    key = int.from_bytes(hashlib.sha256(f"trial {seed}".encode()).digest()[:8], "little")
    return Draw(np.uint64(key), kernel_array(np.asarray(numbers, np.int64)), first, SAMPLINGS.index(sampling))


def drawn(
    problem: Problem, draw: Draw, samples: int, threads: int | None = 1
) -> tuple[Problem, NDArray[Any]]:
    """The scenarios as a crisp batch, and for each instance an index into `REASONS`."""
    stack, count, (m, n) = problem._stack, len(problem), problem.shape
    costs = [np.empty((count, samples, m * n)) for _ in stack.costs]
    supply, demand = np.empty((count * samples, m)), np.empty((count * samples, n))
    ended = np.empty(count, np.int64)

    def fill(start: int, stop: int) -> None:
        part, own = stack.take(slice(start, stop)), draw._replace(numbers=draw.numbers[start:stop])
        for k, (cost, out) in enumerate(zip(part.costs, costs, strict=True)):
            draw_costs(own, k, *cuts_of(cost), out[start:stop])
        closed = kernel_array(np.max([cost[0] for cost in part.costs], axis=0))
        rows, transshipment = slice(start * samples, stop * samples), problem.kind == "transshipment"
        amounts = Problems(
            closed, supply[rows], demand[rows], np.empty(0), stack.rounding, 1.0, transshipment
        )
        draw_amounts(own, *cuts_of(part.supply, part.demand), amounts, ended[start:stop], network_arena(m, n))

    over_slices(fill, count, threads, 5 * samples * m * n)
    tables = tuple((kernel_array(cost.reshape(-1, m, n)),) for cost in costs)
    crisp = stack._replace(costs=tables, supply=(kernel_array(supply),), demand=(kernel_array(demand),))
    return restacked(problem, crisp), ended


def solved(scenarios: Problem, weights: Any, threads: int | None) -> Solution:
    """`exact`'s solution. A supply far beyond all demand is cut down first, as it would only cost digits."""
    stack = scenarios._stack
    supply = kernel_array(np.minimum(stack.supply[0], 4 * stack.demand[0].sum(axis=1, keepdims=True)))
    return solve(restacked(scenarios, stack._replace(supply=(supply,))), weights=weights, threads=threads)


def restacked(problem: Problem, stack: Stack) -> Problem:
    """A batch of the same kind and names, with other data."""
    crisp = problem[:0]
    crisp._stack, crisp.notes = stack, {}
    return crisp
