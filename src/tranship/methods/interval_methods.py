"""The three methods whose flows are intervals that balance at both ends.

Each gives two plans for an instance: the lower flows, and the extra that the upper flows add to them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tranship.kernels import batch as code
from tranship.kernels.batch import Plans, Problems
from tranship.kernels.lift.interval_plans import refill, screen
from tranship.kernels.lift.pricing import largest_interval, price
from tranship.methods import parts
from tranship.methods.block import Job, plans_of
from tranship.methods.method import new_record
from tranship.model.arrays import Floats
from tranship.model.numbers.interval import ORDERS
from tranship.model.solution import Record


class Ends(NamedTuple):
    """The crisp problems within an interval problem."""

    lower: Problems
    middle: Problems
    upper: Problems
    widths: Problems  # upper less lower amounts, at the upper costs


Finder = Callable[[Job, Ends, Plans, Plans], None]


def row_column_minima(job: Job, ends: Ends, lower: Plans, extra: Plans) -> None:
    """Solve the upper problem, and fill the lower one on the same cells."""
    parts.VAM(job, ends.upper, lower)
    parts.improve(job, ends.upper, lower, _potentials(job))
    _refill(job, ends.upper, ends.lower, False, lower, extra)
    _without_proof(lower)


def mid_width(job: Job, ends: Ends, lower: Plans, extra: Plans) -> None:
    """Solve the midpoint problem, and fill the half-widths on the same cells."""
    if job.record.cut is not None:
        parts.least_bottleneck(job, ends.middle, lower, job.record.cut, then_modi=True)
    elif job.record.potential is not None:
        parts.VAM(job, ends.middle, lower)
        parts.improve(job, ends.middle, lower, job.record.potential)
    widths = ends.widths
    _refill(
        job, ends.middle, job.problems(widths.cost, widths.supply / 2, widths.demand / 2), True, lower, extra
    )


def nested(job: Job, ends: Ends, lower: Plans, extra: Plans) -> None:
    """Solve for the lower flows at the midpoint costs, and for the extra flows at the upper costs."""
    middle = ends.middle.cost
    if job.bottleneck:
        for problems, plans in ((ends.lower, lower), (ends.widths, extra)):
            parts.least_bottleneck(
                job, problems._replace(cost=middle), plans, _potentials(job).astype(np.bool_)
            )
    else:
        parts.least_total(job, ends.lower._replace(cost=middle), lower, _potentials(job))
        parts.least_total(job, ends.widths, extra, _potentials(job))
    np.maximum(lower.outcome, extra.outcome, out=lower.outcome)  # the codes rise from best to worst
    np.add(lower.pivots, extra.pivots, out=lower.pivots)
    _without_proof(lower)


@dataclass(frozen=True)
class IntervalRecipe:
    find: Finder
    proves: bool = False  # whether its midpoint plan comes with the reduced problem's certificate

    def allocate(self, job: Job, count: int) -> Record:
        record, lines = new_record(count, 2 * job.slots), sum(job.shape)
        record.ends, record.values = np.empty((count, 2, 2 * job.slots)), np.empty((count, 1, 2))
        record.blame = np.zeros((count, 2), np.int32)
        if job.stack.names:
            record.scores = record.objective[:, None]
        if self.proves and job.bottleneck:
            record.cut = np.zeros((count, lines), np.bool_)
        elif self.proves:
            record.potential = np.empty((count, lines))
        return record

    def run(self, job: Job) -> None:
        record, ends = job.record, _ends(job)
        lower, extra = (plans_of(new_record(len(record.outcome), job.slots)) for _ in range(2))
        self.find(job, ends, lower, extra)
        extra.outcome[:] = lower.outcome
        parts.net(job, ends.lower, lower)
        parts.net(job, ends.widths, extra)
        assert record.blame is not None
        screen(ends.lower, ends.upper, record.outcome, record.blame)
        np.copyto(record.outcome, lower.outcome, where=record.outcome == code.PENDING)
        record.pivots[:] = np.where(record.outcome == lower.outcome, lower.pivots, 0)
        _join(job, ends, lower, extra)


def _ends(job: Job) -> Ends:
    cost, supply, demand = job.stack.costs[0], job.stack.supply, job.stack.demand
    origin = np.maximum(supply[-1].sum(axis=1), demand[-1].sum(axis=1))  # one tolerance for all four
    middle = job.crisp()[0]
    return Ends(
        job.problems(cost[0], supply[0], demand[0], origin),
        job.problems(middle.cost, middle.supply, middle.demand, origin),
        job.problems(cost[-1], supply[-1], demand[-1], origin),
        job.problems(cost[-1], supply[-1] - supply[0], demand[-1] - demand[0], origin),
    )


def _potentials(job: Job) -> Floats:
    return np.zeros((len(job.record.outcome), sum(job.shape)))


def _refill(job: Job, solved: Problems, second: Problems, around: bool, lower: Plans, extra: Plans) -> None:
    assert job.record.blame is not None
    refill(solved, second, around, lower, extra.amount, job.record.blame, job.arena)
    extra.row[:], extra.column[:] = lower.row, lower.column


def _without_proof(plans: Plans) -> None:
    """What was proved of a part says nothing about the reduced problem."""
    outcome = plans.outcome
    outcome[(outcome == code.OPTIMAL) | (outcome == code.UNPROVED)] = code.FEASIBLE
    outcome[outcome == code.INFEASIBLE] = code.NO_INTERVAL_PLAN


def _join(job: Job, ends: Ends, lower: Plans, extra: Plans) -> None:
    """List the lower plan's cells, then the extra's, and price them."""
    record, slots = job.record, job.slots
    assert record.ends is not None and record.values is not None
    np.concatenate([lower.row, extra.row], axis=1, out=record.row)
    np.concatenate([lower.column, extra.column], axis=1, out=record.column)
    np.concatenate([lower.amount, extra.amount / 2], axis=1, out=record.amount)
    upper = np.concatenate([lower.amount, extra.amount], axis=1)
    record.ends[:, 0, :slots], record.ends[:, 0, slots:], record.ends[:, 1] = lower.amount, 0.0, upper

    plans, values = plans_of(record), record.values[:, 0]
    price(plans, ends.middle.cost, job.bottleneck, record.objective[:, None], 0)
    if job.bottleneck:
        largest_interval(plans, ends.lower.cost, ends.upper.cost, ORDERS.index(job.options.order), values)
    else:
        price(lower._replace(outcome=record.outcome), ends.lower.cost, False, values, 0)
        price(plans._replace(amount=upper), ends.upper.cost, False, values, 1)
