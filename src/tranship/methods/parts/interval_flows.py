"""Interval flows that balance at both ends: a plan of lower flows, and the extra that the upper add."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from tranship.kernels import batch as code
from tranship.kernels.batch import Plans, Problems
from tranship.kernels.lift.interval_plans import larger_totals, refill, screen
from tranship.kernels.lift.joining import join_in_place, join_steps, workspace_for
from tranship.kernels.lift.pricing import largest_interval
from tranship.kernels.machine.memory import Array
from tranship.methods.block import Block
from tranship.methods.parts.lift import net, reason_cell_of
from tranship.methods.parts.reduce import reduced
from tranship.methods.parts.tableau import Tableau, crisp_problems, new_plans, new_tableau
from tranship.model.arrays import dense
from tranship.model.numbers.interval import INTERVAL, ORDERS
from tranship.model.numbers.stacked import Numbers
from tranship.model.result import Plan, Proof, Result, UncertainFlows


class CrispProblems:
    """The crisp problems within an interval problem. Those that take work are made when they are wanted."""

    def __init__(self, block: Block) -> None:
        self.block = block
        cost, supply, demand = block.stack.arrays
        origin = np.empty(block.instances)  # one tolerance for all
        larger_totals(dense(supply.hi), dense(demand.hi), origin)
        self.lower = crisp_problems(block, cost.lo, supply.lo, demand.lo, origin)
        self.upper = crisp_problems(block, cost.hi, supply.hi, demand.hi, origin)

    @cached_property
    def middle(self) -> Problems:
        block = self.block
        cost, supply, demand = (reduced(part, block.options.ranking, INTERVAL) for part in block.stack.arrays)
        return crisp_problems(block, cost, supply, demand, self.upper.origin)

    @property
    def widths(self) -> Problems:
        """Upper less lower amounts, at the upper costs."""
        lower, upper = self.lower, self.upper
        return upper._replace(
            supply=dense(upper.supply - lower.supply), demand=dense(upper.demand - lower.demand)
        )

    @property
    def half_widths(self) -> Problems:
        supply, demand = self.upper.supply - self.lower.supply, self.upper.demand - self.lower.demand
        supply *= 0.5  # in place, which spares two arrays over halving `widths`
        demand *= 0.5
        return crisp_problems(self.block, self.upper.cost, supply, demand)

    def tableau(self, problems: Problems) -> Tableau:
        """One whose plans become the block's own, by `fill_same_cells`."""
        return replace(new_tableau(self.block, problems), block=self.block.scratch())


def fill_same_cells(problems: CrispProblems, solved: Tableau, second: Problems, *, around: bool) -> Result:
    """Fill a `second` problem into a solved tableau's basic cells, and make intervals of the two plans.

    The second holds the lower flows; or the half-widths `around` the first. Where that gives no interval of
    amounts that are 0 or more, the method has failed.
    """
    block = problems.block
    plans = solved.plans
    reason_cell = reason_cell_of(problems.block)
    extra = plans._replace(amount=np.empty_like(plans.amount))
    refill(solved.problems, second, around, plans, extra.amount, reason_cell, block.arena)
    # Filling `around` nets the flows too, but for those that a dummy takes.
    if block.stack.transshipment and (not around or _any_dummy(plans, block.stack.shape[0])):
        extra = Plans(*(array.copy() for array in extra))  # netting changes each plan's cells
        _net_both(problems, solved, extra)
        np.maximum(plans.row, extra.row, out=plans.row)  # it may have filled a spare slot in just one
        np.maximum(plans.column, extra.column, out=plans.column)
    _screen(problems, plans, reason_cell)
    joined = _JoinedResult(problems, plans)
    join_in_place(plans, extra.amount, joined.costs, joined.flows, joined.totals, workspace_for(plans))
    return joined.result(solved.proof, reason_cell)


def lower_and_extra(problems: CrispProblems, lower: Tableau, extra: Tableau) -> Result:
    """The intervals from one plan's flows to the sum of both plans'."""
    np.maximum(lower.plans.outcome, extra.plans.outcome, out=lower.plans.outcome)  # codes rise to the worst
    np.add(lower.plans.pivots, extra.plans.pivots, out=lower.plans.pivots)
    drop_optimality_claim(lower)
    if problems.block.stack.transshipment:
        _net_both(problems, lower, extra.plans)
    reason_cell = reason_cell_of(problems.block)
    plans = new_plans(problems.block, 2 * lower.plans.amount.shape[1])
    plans.outcome[:] = lower.plans.outcome
    plans.pivots[:] = lower.plans.pivots
    _screen(problems, plans, reason_cell)
    joined = _JoinedResult(problems, plans)
    steps = lower.plans, extra.plans
    ranks, *ends = joined.costs
    join_steps(
        steps, (1.0, 0.5), ranks, tuple(ends), plans, joined.flows, joined.totals, workspace_for(plans)
    )
    return joined.result(lower.proof, reason_cell)


def drop_optimality_claim(tableau: Tableau) -> None:
    """What was proved of one end says nothing about the problem of midpoints."""
    tableau.drop_proof()
    tableau.plans.outcome[tableau.plans.outcome == code.INFEASIBLE] = code.NO_INTERVAL_PLAN


def _any_dummy(plans: Plans, nodes: int) -> bool:
    return bool(max(plans.row.max(initial=0), plans.column.max(initial=0)) >= nodes)


def _net_both(problems: CrispProblems, lower: Tableau, extra: Plans) -> None:
    extra.outcome[:] = lower.plans.outcome
    net(replace(lower, problems=problems.lower))
    net(replace(lower, problems=problems.widths, plans=extra))


def _screen(problems: CrispProblems, plans: Plans, reason_cell: Array) -> None:
    """Fail the instances that interval flows do not apply to."""
    fault = np.empty_like(plans.outcome)
    screen(problems.lower, problems.upper, fault, reason_cell)
    failed = (fault != code.PENDING) & (fault != plans.outcome)
    plans.outcome[failed] = fault[failed]
    plans.pivots[failed] = 0


class _JoinedResult:
    """The flows and the value of a block's interval plans, for a joining kernel to write."""

    def __init__(self, problems: CrispProblems, plans: Plans) -> None:
        self._block = block = problems.block
        self._plans = plans
        slots = plans.amount.shape[1]
        self.flows = block.allocate("lower flows", slots), block.allocate("upper flows", slots)
        self.costs = problems.middle.cost, problems.lower.cost, problems.upper.cost
        self._value = np.empty((block.instances, 2))
        self.totals = self._value[:0] if block.stack.bottleneck else self._value

    def result(self, proof: Proof, reason_cell: Array) -> Result:
        block, plans, value = self._block, self._plans, self._value
        if block.stack.bottleneck:
            largest_interval(plans, *self.costs, ORDERS.index(block.options.order), value)
        flows = UncertainFlows(Numbers(INTERVAL, self.flows), balanced=True)
        ends = Numbers(INTERVAL, (value[:, :1], value[:, 1:]))
        return Result(Plan(*plans), plans.objective[:, None], ends, flows, proof, reason_cell, block.outcomes)
