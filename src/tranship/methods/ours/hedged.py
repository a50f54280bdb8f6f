"""`hedged`, our own: an optimal plan of the reduced problem, with trained ranges round it.

It is followed in scenarios of its own, and `kernels/trial/hedge.py` moves its ranges to where they save most.
"""

from dataclasses import replace

import numpy as np

from tranship.kernels.batch import INFEASIBLE, NO_SCENARIO, Problems
from tranship.kernels.bounded.network import network_arena
from tranship.kernels.machine.simd import WIDTH
from tranship.kernels.trial.hedge import hedge
from tranship.methods.block import Job, dense
from tranship.methods.options import DEFAULTS
from tranship.methods.parts import VAM
from tranship.methods.scenario_drawing import drawn, new_draw, without_glut
from tranship.methods.table_methods import Recipe
from tranship.model.arrays import Floats
from tranship.model.solution import Record

SAMPLES = 48
_CELLS = 2**17  # of the scenarios that are held at one time
_EXACT = Recipe()


def _base(job: Job) -> Recipe:
    """An exact method whose ties do not depend on the costs' scale."""
    return Recipe(None if job.bottleneck else VAM, modi=True)


def allocate(job: Job, count: int) -> Record:
    record = _base(job).allocate(job, count)
    record.ranges, record.values = np.empty((count, 2, *job.shape)), np.empty((count, len(job.weights), 2))
    return record


def run(job: Job) -> None:
    _base(job).run(replace(job, record=replace(job.record, values=None)))
    step = max(1, _CELLS // (SAMPLES * job.shape[0] * job.shape[1]))
    for start in range(0, len(job.record.outcome), step):
        part = slice(start, start + step)
        _widen(replace(job, stack=job.stack.take(part), record=job.record.take(part)))


def _widen(job: Job) -> None:
    record, count, (m, n) = job.record, len(job.record.outcome), job.shape
    assert record.ranges is not None and record.values is not None
    # Every instance has the number 0 here, so that its plan does not depend on its place in a batch.
    scenarios, ended = drawn(job.stack, job.transshipment, new_draw("hedged", np.zeros(count)), SAMPLES)
    training = replace(job, stack=without_glut(scenarios), corners=1, options=DEFAULTS, trace=None)
    training.record = optima = _EXACT.allocate(training, count * SAMPLES)
    _EXACT.run(training)

    record.outcome[(ended > 0) & (record.outcome < INFEASIBLE)] = NO_SCENARIO
    planned = np.where(record.outcome < INFEASIBLE, 1.0, np.nan)
    scores = (optima.objective if optima.scores is None else optima.scores).reshape(count, SAMPLES, -1)
    record.values[..., 0], record.values[..., 1] = np.fmin.reduce(scores, 1), np.fmax.reduce(scores, 1)
    plan = np.zeros((count, m + 1, n + 1))
    np.add.at(plan, (np.arange(count)[:, None], record.row, record.column), record.amount)
    record.ranges[:] = plan[:, None, :m, :n]
    for figures in (record.objective, record.scores, record.values, record.ranges):
        if figures is not None:
            figures.T[...] *= planned

    problems = training.crisp()[0]
    prices = _prices(problems, optima.objective if job.bottleneck else None, count)
    arena = network_arena(m, n, 10 * m * (n + WIDTH) + 8 * WIDTH)
    budget, room = dense(_budget(job) * planned), dense(_room(job, problems.cost[::SAMPLES]))
    hedge(problems._replace(cost=prices), budget, dense(_patience(job)), room, record.ranges, arena)


def _budget(job: Job) -> Floats:
    """The total length of the ranges. By default it is twice that of the demands."""
    lo, hi = (np.maximum(job.stack.demand[end], 0).sum(axis=1) for end in (0, -1))
    return 2 * (hi - lo) if job.options.looseness is None else job.options.looseness * (lo / 2 + hi / 2)


def _patience(job: Job) -> Floats:
    """The share of scenarios that may need some replanning: it grows with the lines and with spare supply."""
    supply, demand = job.stack.supply[-1], job.stack.demand[-1]
    lines = (supply > 0).sum(axis=1) + (demand > 0).sum(axis=1)
    size = lines * np.clip(supply.sum(axis=1) / np.maximum(demand.sum(axis=1), 1e-300), 1, 4) / 12
    odds = size * size * size
    return odds / (1 + odds) * 1.3


def _room(job: Job, cost: Floats) -> Floats:
    """The most that any scenario can want to ship on each route."""
    supply, demand = np.maximum(job.stack.supply[-1], 0), np.maximum(job.stack.demand[-1], 0)
    if job.transshipment:
        return np.where(cost < np.inf, demand.sum(axis=1)[:, None, None] * (1 - np.eye(job.shape[0])), 0)
    return np.where(cost < np.inf, np.minimum(supply[:, :, None], demand[:, None]), 0)


def _prices(problems: Problems, fastest: Floats | None, count: int) -> Floats:
    """The costs to minimise, in units of their own spread. For a bottleneck, the excess over the least.

    They are rounded to single precision, which wipes out the last trace of their scale.
    """
    cost = problems.cost.reshape(count, SAMPLES, -1)
    signed = cost if problems.sign > 0 else np.where(cost < np.inf, -cost, np.inf)
    ordered = np.sort(signed[:, :4].reshape(count, -1), axis=1)
    last, each = np.maximum((ordered < np.inf).sum(axis=1) - 1, 0), np.arange(count)
    with np.errstate(invalid="ignore", over="ignore"):
        # From the first decile to the median, so that huge costs on some routes do not count.
        spread = ordered[each, last // 2] - ordered[each, last // 10]
        size = np.abs(ordered[each, last]) + np.abs(ordered[:, 0])
        for fallback in (ordered[each, last] - ordered[:, 0], size, 1.0):
            spread = np.where(spread > 2.0**-40 * np.abs(ordered[each, last // 2]), spread, fallback)
        if fastest is not None:
            signed = np.maximum(signed - np.nan_to_num(fastest).reshape(count, SAMPLES, 1), 0)
        prices = np.clip(signed / spread[:, None, None], -1e30, 1e30).astype(np.float32).astype(np.float64)
    return dense(np.where(cost < np.inf, prices, np.inf).reshape(problems.cost.shape))
