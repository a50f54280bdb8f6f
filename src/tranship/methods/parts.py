"""The parts that recipes are made of: each takes crisp problems, and works on their plans in place."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from tranship.kernels.batch import FEASIBLE, OPTIMAL, UNPROVED, Plans, Problems
from tranship.kernels.improve.modi import LOG_HEAD, NO_EXTRAS, Extras, modi
from tranship.kernels.improve.shootout import shootout
from tranship.kernels.improve.simplex import simplex
from tranship.kernels.lanes.simplex import MOST_LINES
from tranship.kernels.lift.ma_arithmetic import WIDEST
from tranship.kernels.lift.netting import net_flows
from tranship.kernels.lift.pricing import price
from tranship.kernels.machine.memory import Array
from tranship.methods.block import Job

NO_WIDTHS = np.empty((0, 0))
_NO_LOG = np.empty((0, 0, 0))

Part = Callable[[Job, Problems, Plans], None]


@dataclass(frozen=True)
class Start:
    """A built-in start: the kernel `name` in `kernels/starts/<name>.py`."""

    name: str
    side_by_side: int = 0
    """Up to so many lines, the kernel of the same name in `kernels/lanes/` goes first."""

    def __call__(self, job: Job, problems: Problems, plans: Plans) -> None:
        log = _NO_LOG
        if job.trace is not None:
            log = job.trace["start"] = np.full((sum(job.shape), 2, log_lines(job)), np.nan)
        elif _all_in_lanes(job, self.name, self.side_by_side, problems, plans):
            return
        _kernel("starts", self.name)(problems, plans, job.arena, log)
        job.note("started", problems, plans)


VAM = Start("vam", 40)


def log_lines(job: Job) -> int:
    """The length of the kernels' arrays by line."""
    return sum((count + 8) // 8 * 8 for count in job.shape)


def improve(job: Job, problems: Problems, plans: Plans, potential: Array, extras: Extras = NO_EXTRAS) -> None:
    """MODI, from the bases in `plans`."""
    limit = job.options.pivot_limit
    if job.trace is not None:  # a trial run tells how long the log must be
        job.note("before_modi", problems, plans)
        trial = Plans(*(array.copy() for array in plans))
        modi(problems, trial, potential, limit, extras._replace(width=NO_WIDTHS), job.arena)
        log = np.full((trial.pivots[0] - plans.pivots[0] + 1, LOG_HEAD + log_lines(job)), np.nan)
        job.trace.update(modi=log, ceiling=extras.ceiling[0] if len(extras.ceiling) else np.inf)
        extras = extras._replace(log=log)
    modi(problems, plans, potential, limit, extras, job.arena)


def least_total(job: Job, problems: Problems, plans: Plans, potential: Array) -> None:
    """The optimum by the fastest way."""
    most_lines = MOST_LINES if job.options.max_pivots is None else 0
    if not _all_in_lanes(job, "simplex", most_lines, problems, plans, potential):
        simplex(problems, plans, potential, job.options.pivot_limit, job.arena)


def least_bottleneck(job: Job, problems: Problems, plans: Plans, cut: Array, then_modi: bool = False) -> None:
    """The shootout from Vogel's plan; then, if asked, the least Σ time × flow among plans as fast."""
    VAM(job, problems, plans)
    shootout(problems, plans, cut, job.options.pivot_limit, job.arena)
    job.note("shot_out", problems, plans)
    if not then_modi:
        return
    ceiling = np.empty((len(cut), 1))
    routes = plans._replace(amount=plans.amount * (plans.row != plans.column)) if job.transshipment else plans
    price(routes, problems.cost, True, ceiling, 0)
    plans.outcome[plans.outcome == OPTIMAL] = FEASIBLE
    improve(job, problems, plans, np.empty(cut.shape), NO_EXTRAS._replace(ceiling=ceiling.reshape(-1)))
    plans.outcome[plans.outcome == UNPROVED] = OPTIMAL  # the claim is about the time, which the cut proves


def net(job: Job, problems: Problems, plans: Plans, width: Array = NO_WIDTHS, rule: int = WIDEST) -> None:
    """From a transshipment's buffered table back to its nodes."""
    if job.transshipment:
        net_flows(problems, plans, width, rule, job.arena)


def _all_in_lanes(job: Job, name: str, most_lines: int, *arguments: Any) -> bool:
    """Let a side-by-side kernel take what it can of small tables. Returns whether that was everything."""
    if job.transshipment or not job.lanes or sum(job.shape) > most_lines:
        return False
    return not _kernel("lanes", name)(*arguments, job.arena)


@cache
def _kernel(folder: str, name: str) -> Any:
    return getattr(import_module(f"tranship.kernels.{folder}.{name}"), name)
