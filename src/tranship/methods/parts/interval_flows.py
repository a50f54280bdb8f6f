"""Interval flows that balance at both ends: a plan of lower flows, and the extra that the upper add."""

from typing import NamedTuple

import numpy as np

from tranship.kernels import batch as code
from tranship.kernels.batch import Problems
from tranship.kernels.lift.interval_plans import refill, screen
from tranship.kernels.lift.joining import join_steps, space_for
from tranship.kernels.lift.pricing import largest_interval, price
from tranship.kernels.machine.memory import Array
from tranship.methods.block import Block
from tranship.methods.parts.lift import net
from tranship.methods.parts.reduce import reduced
from tranship.methods.parts.tableau import Tableau, crisp_problems, new_plans, new_tableau
from tranship.model.numbers.interval import INTERVAL, ORDERS
from tranship.model.numbers.stacked import Numbers
from tranship.model.result import Plan, Result, UncertainFlows


class CrispProblems(NamedTuple):
    """The crisp problems within an interval problem."""

    block: Block
    lower: Problems
    middle: Problems
    upper: Problems
    widths: Problems  # upper less lower amounts, at the upper costs

    @property
    def half_widths(self) -> Problems:
        return crisp_problems(self.block, self.widths.cost, self.widths.supply / 2, self.widths.demand / 2)

    def tableau(self, problems: Problems) -> Tableau:
        return new_tableau(self.block.aside(), problems)


def crisp_problems_of(block: Block) -> CrispProblems:
    cost, supply, demand = arrays = block.stack.arrays
    origin = np.maximum(supply.hi.sum(axis=1), demand.hi.sum(axis=1))  # one tolerance for all four
    middle = [reduced(numbers, block.options.ranking, INTERVAL) for numbers in arrays]
    return CrispProblems(
        block,
        crisp_problems(block, cost.lo, supply.lo, demand.lo, origin),
        crisp_problems(block, middle[0], middle[1], middle[2], origin),
        crisp_problems(block, cost.hi, supply.hi, demand.hi, origin),
        crisp_problems(block, cost.hi, supply.hi - supply.lo, demand.hi - demand.lo, origin),
    )


def fill_same_cells(problems: CrispProblems, solved: Tableau, second: Problems, *, around: bool) -> Result:
    """Fill a `second` problem into a solved tableau's basic cells, and make intervals of the two plans.

    The second holds the lower flows; or the half-widths `around` the first. Where that gives no interval of
    amounts that are 0 or more, the method has failed.
    """
    extra, blame = problems.tableau(problems.widths), np.zeros((len(second.supply), 2), np.int32)
    refill(solved.problems, second, around, solved.plans, extra.plans.amount, blame, problems.block.arena)
    extra.plans.row[:], extra.plans.column[:] = solved.plans.row, solved.plans.column
    return _joined(problems, solved, extra, blame)


def lower_and_extra(problems: CrispProblems, lower: Tableau, extra: Tableau) -> Result:
    """The intervals from one plan's flows to the sum of both plans'."""
    np.maximum(lower.plans.outcome, extra.plans.outcome, out=lower.plans.outcome)  # codes rise to the worst
    np.add(lower.plans.pivots, extra.plans.pivots, out=lower.plans.pivots)
    only_a_part(lower)
    return _joined(problems, lower, extra, np.zeros((len(lower.plans.outcome), 2), np.int32))


def only_a_part(tableau: Tableau) -> None:
    """What was proved of one end says nothing about the problem of midpoints."""
    tableau.drop_proof()
    tableau.plans.outcome[tableau.plans.outcome == code.INFEASIBLE] = code.NO_INTERVAL_PLAN


def _joined(problems: CrispProblems, first: Tableau, second: Tableau, blame: Array) -> Result:
    """List the lower plan's cells, then the extra's, and price them."""
    block, lower, extra = problems.block, first.plans, second.plans
    first.problems, extra.outcome[:] = problems.lower, lower.outcome
    net(first)
    net(second)
    slots = lower.amount.shape[1]
    plans = new_plans(block, 2 * slots)
    screen(problems.lower, problems.upper, plans.outcome, blame)
    np.copyto(plans.outcome, lower.outcome, where=plans.outcome == code.PENDING)
    plans.pivots[:] = np.where(plans.outcome == lower.outcome, lower.pivots, 0)
    lo, hi = block.room("lower flows", 2 * slots), block.room("upper flows", 2 * slots)
    scores, value, costs = (
        plans.objective[:, None],
        np.empty((len(lo), 2)),
        (problems.lower.cost, problems.upper.cost),
    )
    join_steps(
        (lower, extra), (1.0, 0.5), problems.middle.cost, costs, plans, (lo, hi), value, space_for(plans)
    )
    if block.stack.bottleneck:
        price(plans, problems.middle.cost, True, scores, 0)
        largest_interval(plans, *costs, ORDERS.index(block.options.order), value)
    flows, ends = UncertainFlows(Numbers(INTERVAL, (lo, hi)), balanced=True), (value[:, :1], value[:, 1:])
    return Result(Plan(*plans), scores, Numbers(INTERVAL, ends), flows, first.proof, blame, block.outcomes)
