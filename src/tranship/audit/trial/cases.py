"""The scenarios of a trial, with their optima. They are the same for every method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tranship.audit.gaps import Optimum
from tranship.audit.trial.progress import TrialProgress
from tranship.kernels.trial.draw import Draw
from tranship.methods.scenario_drawing import REASONS, cap_excess_supply, drawn, new_draw
from tranship.methods.solving import solve
from tranship.model.numbers.stacked import crisp
from tranship.model.problem import Problem, restacked, stack_of
from tranship.model.solution import Solution
from tranship.model.weights import scaled_weights

SAMPLES = 30
CELLS = 2**20  # of the scenarios' costs that are drawn at one time


class SolvedScenarios(NamedTuple):
    """Some scenarios of every instance, one instance after another, as a crisp batch."""

    problem: Problem
    optimum: Optimum


@dataclass(frozen=True)
class TrialScenarios:
    """The scenarios of a batch. All but the first round's are drawn again for each plan, to save memory."""

    problem: Problem
    weights: tuple[float, ...]
    reason: NDArray[np.object_]  # (B,) why an instance has no scenarios
    first: SolvedScenarios
    draws: list[tuple[Draw, int, Optimum]]  # of the other rounds, each with its number of scenarios
    progress: TrialProgress | None = None

    def rounds(self) -> Iterator[SolvedScenarios]:
        later = (
            SolvedScenarios(scenarios_of(self.problem, draw, count)[0], optimum)
            for draw, count, optimum in self.draws
        )
        for one in chain([self.first], later):
            yield one
            if self.progress:
                self.progress.advance(len(one.problem))

    def skip_rounds(self) -> None:
        """Where there is no plan to follow."""
        if self.progress:
            later = len(self.problem) * sum(count for _, count, _ in self.draws)
            self.progress.advance(len(self.first.problem) + later)


def draw_trial_scenarios(
    problem: Problem,
    numbers: Any,
    *,
    samples: int,
    seed: int,
    sampling: str,
    weights: Any = None,
    threads: int | None = None,
    progress: TrialProgress | None = None,
) -> TrialScenarios:
    """Draw and solve `samples` scenarios of each instance. `numbers` are the instances' own."""
    m, n = problem.shape
    scaled = scaled_weights(weights, stack_of(problem).names)
    step = max(1, CELLS // (m * n))
    stack = stack_of(problem)
    if objection := stack.number_kind.no_scenarios or stack.objection("the trial"):
        # One crisp scenario gives the metrics their shape.
        free = restacked(problem, stack.changed(lambda numbers: crisp(numbers.hi))._replace(constraints=None))
        cases = draw_trial_scenarios(free, numbers, samples=1, seed=seed, sampling=sampling, weights=weights)
        return replace(cases, reason=np.full(len(problem), objection, object))
    ended = np.zeros(len(problem), np.int64)
    rounds = []
    draws = []
    for start in range(0, samples, step):
        draw = trial_draw(seed, numbers, sampling, start)
        count = min(step, samples - start)
        drawn_now, faults = scenarios_of(problem, draw, count, threads)
        ended = np.maximum(ended, faults)
        optimum = Optimum.of(solved(drawn_now, weights, threads))
        if progress:
            progress.advance(len(drawn_now))
        if start:
            draws.append((draw, count, optimum))
        else:
            rounds.append(SolvedScenarios(drawn_now, optimum))
    return TrialScenarios(problem, scaled, np.array(REASONS, object)[ended], rounds[0], draws, progress)


def trial_draw(seed: int, numbers: Any, sampling: str, first: int = 0) -> Draw:
    return new_draw(f"trial {seed}", numbers, sampling, first)


def scenarios_of(problem: Problem, draw: Draw, samples: int, threads: int | None = 1) -> tuple[Problem, Any]:
    """The scenarios as a crisp batch, and for each instance an index into `REASONS`."""
    stack, ended = drawn(stack_of(problem), draw, samples, threads)
    return restacked(problem, stack), ended


def solved(scenarios: Problem, weights: Any, threads: int | None) -> Solution:
    return solve(
        restacked(scenarios, cap_excess_supply(stack_of(scenarios))), weights=weights, threads=threads
    )
