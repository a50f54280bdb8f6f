"""The recipe of every method with a crisp plan: reduce, start, improve, lift."""

from dataclasses import dataclass

import numpy as np

from tranship.kernels.batch import FEASIBLE, OPTIMAL, UNPROVED, Plans, Problems
from tranship.kernels.improve.modi import NO_EXTRAS
from tranship.kernels.lift.ma_arithmetic import ma_flows, ma_total, start_widths
from tranship.kernels.lift.pricing import price
from tranship.methods import parts
from tranship.methods.block import Job, dense, plans_of
from tranship.methods.method import new_record
from tranship.model.arrays import Floats
from tranship.model.numbers.interval import WIDTHS
from tranship.model.numbers.uncertain import widen
from tranship.model.solution import Record


@dataclass(frozen=True)
class Recipe:
    """A start, perhaps MODI, and a lift. Without a start, it is the exact solver of the problem's goal."""

    start: parts.Part | None = None
    modi: bool = False
    ma: bool = False  # lift by Ma's arithmetic, rather than by pricing the crisp plan

    def allocate(self, job: Job, count: int, slots: int = 0) -> Record:
        record, lines, objectives = new_record(count, slots or job.slots), sum(job.shape), len(job.weights)
        if job.bottleneck:
            record.cut = None if self.start else np.zeros((count, lines), np.bool_)
        elif not self.start or (self.modi and job.options.improve):
            record.potential = np.empty((count, lines))
        if job.stack.names:
            record.scores = np.empty((count, objectives))
        if self.ma:
            record.ends = np.empty((count, 2, job.slots))
        if self.ma or job.corners > 1:
            record.values = np.empty((count, objectives, max(job.corners, 2)))
        return record

    def run(self, job: Job) -> None:
        record, (problems, tables) = job.record, job.crisp()
        plans, width, rule = plans_of(record), parts.NO_WIDTHS, WIDTHS.index(job.options.widths)
        if self.start:
            self.start(job, problems, plans)
            if self.ma:
                width = _start_widths(job, problems, plans, rule)
            if self.modi and job.options.improve:
                _improve(job, problems, plans, width, rule)
        elif record.cut is not None:
            parts.least_bottleneck(job, problems, plans, record.cut, self.modi)
        elif record.potential is not None:
            parts.least_total(job, problems, plans, record.potential)
        parts.net(job, problems, plans, width, rule)

        if job.bottleneck:
            price(plans, problems.cost, True, plans.objective[:, None], 0)
        if record.scores is not None:
            for k, table in enumerate(tables):
                price(plans, table, job.bottleneck, record.scores, k)
        if record.ends is not None:
            ma_flows(plans, width, record.ends)
        if record.values is not None:
            self._lift(job, plans, width, rule, record.values)

    def _lift(self, job: Job, plans: Plans, width: Floats, rule: int, values: Floats) -> None:
        count, _, corners = values.shape
        for k, cost in enumerate(job.stack.costs):
            ends = widen(tuple(map(dense, cost)), corners)
            if self.ma:
                ma_total(plans, width, ends[0], ends[1], rule, k, values)
                continue
            for corner, table in enumerate(ends):
                price(plans, table, job.bottleneck, values.reshape(count, -1), k * corners + corner)


def _start_widths(job: Job, problems: Problems, plans: Plans, rule: int) -> Floats:
    width = np.zeros(plans.amount.shape)
    supply, demand = ((dense(ends[0]), dense(ends[-1])) for ends in (job.stack.supply, job.stack.demand))
    start_widths(problems, plans, supply, demand, rule, width, job.arena)
    return width


def _improve(job: Job, problems: Problems, plans: Plans, width: Floats, rule: int) -> None:
    potential = job.record.potential
    if potential is None:
        potential = np.empty((len(plans.outcome), sum(job.shape)))
    parts.improve(job, problems, plans, potential, NO_EXTRAS._replace(width=width, rule=rule))
    if job.bottleneck:  # the least total of the times proves nothing about the slowest route
        plans.outcome[(plans.outcome == OPTIMAL) | (plans.outcome == UNPROVED)] = FEASIBLE
