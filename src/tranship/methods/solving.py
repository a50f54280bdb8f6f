"""`solve`: run one method on a problem or a batch."""

from dataclasses import replace
from typing import Any, overload

import numpy as np

from tranship.kernels.basis.table import table_arena
from tranship.methods.block import BatchOutput, Block, OutputSlice, SolveContext, new_block
from tranship.methods.method import Method
from tranship.methods.options import check_count
from tranship.methods.parts.lift import reason_cell_of
from tranship.methods.parts.tableau import new_plans
from tranship.methods.unlimited import (
    cap_huge_amounts,
    mixes_magnitudes,
    restore_capped_amounts,
    without_lost_amounts,
)
from tranship.methods.unserved import unserved
from tranship.model.numbers.crisp import CRISP
from tranship.model.numbers.ranking_checks import vetted
from tranship.model.numbers.rankings import DEFAULT
from tranship.model.numbers.stacked import crisp
from tranship.model.parallel import over_slices
from tranship.model.problem import Problem, has_vast_amounts, stack_of
from tranship.model.protocol.method import BaseMethod, Conditions
from tranship.model.protocol.problem_class import AnyProblem, AnySolution
from tranship.model.protocol.registry import class_of, find_method, with_shoulder
from tranship.model.result import CrispFlows, NoProof, Plan, Result
from tranship.model.solution import Solution
from tranship.model.status import Status
from tranship.model.weights import scaled_weights

_BLOCK = 1 << 18  # cells reduced at a time: they stay in the cache, and memory does not grow with the batch


@overload
def solve(
    problem: Problem,
    method: str | BaseMethod = ...,
    *,
    threads: int | None = ...,
    shoulder: float | None = ...,
    **options: Any,
) -> Solution: ...
@overload
def solve(
    problem: AnyProblem,
    method: str | BaseMethod = ...,
    *,
    threads: int | None = ...,
    shoulder: float | None = ...,
    **options: Any,
) -> AnySolution: ...
def solve(
    problem: AnyProblem,
    method: str | BaseMethod = "exact",
    *,
    threads: int | None = None,
    shoulder: float | None = None,
    **options: Any,
) -> AnySolution:
    """Solve a problem, or each instance of a batch, by the named method.

    Args:
        problem: one of any class, or a batch.
        method: a name that `list_methods` gives, such as `vam` or `vam+modi`.
        threads: how many share a batch; by default, every core.
        shoulder: the height k of octagons, in place of their own.
        options: the method's, which `list_methods` gives too. Those of your own method are its function's
            parameters, or its formula's names. For transportation and transshipment they are:

            - `ranking`: how fuzzy data are reduced: `yager` (default), `graded_mean`, `centroid` or
              `mohanapriya`; a formula such as `(x1 + x4) / 2`; a registered name; or a function of the
              components' arrays.
            - `weights`: of several objectives, as a dict or a list; equal by default.
            - `max_pivots`: stop after so many pivots.
            - `dummy`: how a start treats the dummy: `zero` (default), `high` or `last`.
            - `ties`: which of equals a start takes: the `first` (default), the `last`, or one at `random`.
            - `seed`: of random ties; 0 by default.
            - `order`: picks a bottleneck's largest interval: `midpoint` (default), `lexicographic`, `length`
              or `containment`.
            - `widths`: the rule of Ma's arithmetic: `max` (default), `min` or `mixed`.
            - `improve`: False stops `interval_vam`, `interval_asm` or `fuzzy_vam` at its start.
            - `looseness`: of `hedged` and `stochastic`: the ranges' total length over the total demand.
            - `sampling`: of the scenarios that they train on: any of the trial's, or `all`.
            - `samples`, `price`: of `stochastic`: how many scenarios, and what replanning costs.
            - `whole`: True has `hedged` give whole ends.
            - `start`: of `separation`: `zero_suffix` (default) or `zero_point`.

    Returns:
        A `Solution`; for other classes of problems, an `ArraySolution`. A method that fails on an instance,
            or does not apply to it, gives it a `status` and a `reason`.

    Raises:
        InputError: for an unknown method, or an option that is unknown or out of its range.

    Examples:
        >>> import tranship as ts
        >>> s = ts.solve(ts.Transportation([[4, 7], [6, 3]], [5, 5], [4, 6]), "vam+modi")
        >>> s.status, s.objective
        ('optimal', 38.0)
    """
    check_count("threads", threads, 1)
    problem_class = class_of(problem)
    chosen = find_method(problem_class, method)
    if shoulder is not None:
        problem = problem_class.with_shoulder(problem, shoulder)
    return problem_class.solve(problem, chosen, options, threads)


def solve_tables(
    problem: Problem,
    method: Method,
    options: dict[str, Any],
    threads: int | None = None,
    conditions: Conditions | None = None,
) -> Solution:
    block = block_of(problem, method, options)
    if conditions is not None:
        # A user's method cannot be timed twice, so it also gets the kernels that it might fall back on.
        if conditions.warming and method.built_in:
            conditions = replace(conditions, warming=False)
        block.context.conditions = conditions
    return run_method(problem, method, block, threads)


def block_of(problem: Problem, method: Method, options: dict[str, Any]) -> Block:
    stack = stack_of(problem)
    checked = method.checked(**options)
    if checked.ranking != DEFAULT:
        vetted(checked.ranking, stack.number_kind, stacklevel=5)
    weights = scaled_weights(checked.weights, stack.names)
    return new_block(stack, checked, weights, SolveContext(problem, options))


def run_method(problem: Problem, method: Method, block: Block, threads: int | None) -> Solution:
    given = block.stack
    objection = method.objection(problem, block.options.ranking)
    if has_vast_amounts(problem) and not (objection or method.parameters or given.constraints):
        block.stack = cap_huge_amounts(given)
    stack = block.stack
    if objection:
        result = _not_applicable(block, objection)
    elif block.instances <= 1 or method.parameters:
        result = method.run(block)
    else:
        m, n = problem.shape
        output = BatchOutput(stack.instances)
        plain = block.number_kind is CRISP and not stack.several
        as_it_is = plain and method.in_place and stack.costs[0].lo.flags.c_contiguous
        step = stack.instances if as_it_is else max(1, _BLOCK // (m * n))

        def run(start: int, stop: int) -> None:
            arena = table_arena(m, n)
            for first in range(start, stop, step):
                part = slice(first, min(first + step, stop))
                own = replace(block, stack=stack.take(part), arena=arena, output=OutputSlice(output, part))
                output.put(method.run(own), part)

        work = 10**8 if method.slow else 100 + 10 * m * n
        over_slices(run, stack.instances, threads if method.thread_safe else 1, work)
        (result,) = output.results
    if mixes_magnitudes(problem) and not (objection or given.constraints or given.rounding):
        result = without_lost_amounts(result, stack, block.options.ranking)
    if stack is not given:
        restore_capped_amounts(result, given, stack, block.options.ranking)
    return Solution(problem, method.name, block.options.ranking, block.weights, result, unserved)


def _not_applicable(block: Block, reason: str) -> Result:
    plans = new_plans(block, 0)
    number_kind = block.stack.number_kind.of_totals
    plans.objective[:], scores = np.nan, np.full((block.stack.instances, len(block.weights)), np.nan)
    outcomes = [(Status.NOT_APPLICABLE, reason)]
    value = crisp(scores).written_as(number_kind)
    return Result(Plan(*plans), scores, value, CrispFlows(), NoProof(), reason_cell_of(block), outcomes)


def warm_up(problem: AnyProblem, method: str | BaseMethod, **options: Any) -> None:
    """Compile, or load, the kernels that the first instance needs."""
    problem_class = class_of(problem)
    sample = with_shoulder(problem[:1], options.pop("shoulder", None))
    problem_class.solve(sample, find_method(problem_class, method), options, 1, Conditions(warming=True))
