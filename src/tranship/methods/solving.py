"""`solve`: run one method on a problem or a batch."""

from dataclasses import replace
from typing import Any

import numpy as np

from tranship.kernels.lanes.simplex import MOST_LINES
from tranship.methods.block import Job
from tranship.methods.method import Method, new_record
from tranship.methods.options import check_count, checked_options
from tranship.methods.parallel import over_slices
from tranship.methods.registry import lookup
from tranship.model.problem import Problem, require_problem
from tranship.model.solution import Solution
from tranship.model.status import Status
from tranship.model.weights import scaled_weights

_BLOCK = 1 << 16  # cells reduced at a time: they stay in the cache, and memory does not grow with the batch
_CORNERS = {"crisp": 1, "interval": 2, "triangle": 4, "trapezoid": 4}


def solve(
    problem: Problem, method: str | Method = "exact", *, threads: int | None = None, **options: Any
) -> Solution:
    """Solve a problem, or each instance of a batch, by the named method.

    A method that fails on an instance, or does not apply to it, gives it a status and a reason.

    Options:
        ranking: how fuzzy data are reduced: `yager` (default), `graded_mean`, `centroid` or `mohanapriya`.
        weights: of several objectives, as a dict or a list; equal by default.
        order: picks a bottleneck's largest interval: `midpoint` (default), `lexicographic`, `length` or
            `containment`.
        widths: the rule of Ma's arithmetic: `max` (default), `min` or `mixed`.
        improve: False stops `interval_vam`, `interval_asm` or `fuzzy_vam` at its start.
        max_pivots: stop after so many pivots.
        looseness: of `hedged`: its ranges' total length, as a share of the total demand.
        threads: how many share a batch; by default, every core.

    >>> import tranship as ts
    >>> s = ts.solve(ts.Transportation([[4, 7], [6, 3]], [5, 5], [4, 6]), "vam+modi")
    >>> s.status, s.objective
    ('optimal', 38.0)
    """
    check_count("threads", threads, 1)
    chosen = lookup(method)
    return carry_out(problem, chosen, new_job(problem, chosen, options), threads)


def new_job(problem: Problem, method: Method, options: dict[str, Any]) -> Job:
    stack, checked = require_problem(problem)._stack, checked_options(method, **options)
    weights = scaled_weights(checked.weights, stack.names)
    return Job(stack, problem.kind == "transshipment", _CORNERS[problem.numbers], checked, weights)


def carry_out(problem: Problem, method: Method, job: Job, threads: int | None) -> Solution:
    count, (m, n) = len(problem), job.shape
    if objection := method.objection(problem):
        job.record, job.outcomes = new_record(count, 0), [(Status.NOT_APPLICABLE, objection)]
        job.record.objective[:] = np.nan
        job.record.scores = np.full((count, len(job.weights)), np.nan)
        if job.corners > 1:
            job.record.values = np.full((count, len(job.weights), job.corners), np.nan)
    elif count == 1:
        job.record, job.arena = method.allocate(job, 1), job.new_arena()
        method.run(job)
    else:
        job.record = method.allocate(job, count)
        as_it_is = job.corners == 1 and len(job.weights) == 1 and job.stack.costs[0][0].flags.c_contiguous
        step = count if as_it_is and method.in_place else max(1, _BLOCK // (m * n))

        def run(start: int, stop: int) -> None:
            arena = job.new_arena()
            for first in range(start, stop, step):
                part = slice(first, min(first + step, stop))
                method.run(
                    replace(job, stack=job.stack.take(part), record=job.record.take(part), arena=arena)
                )

        over_slices(run, count, threads if method.thread_safe else 1, 100 + 10 * m * n)
    return Solution(
        problem,
        method.name,
        job.options.ranking,
        job.weights,
        job.record,
        tuple(job.outcomes),
        method.interval_flows,
    )


def warm_up(problem: Problem, method: str | Method, **options: Any) -> None:
    """Compile, or load, every kernel that such a problem can need, so that no timing includes that."""
    chosen, sample = lookup(method), problem[:1]
    solve(sample, chosen, **options)
    if len(sample) and sum(sample.shape) <= MOST_LINES:  # the lanes hand on what they cannot take; here, all
        job = new_job(sample, chosen, options)
        job.lanes = False
        carry_out(sample, chosen, job, 1)
