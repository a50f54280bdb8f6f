"""Plans that come as whole tables, from a user's method or a linear program: check them and price them."""

from typing import Any

import numpy as np

from tranship.kernels import batch as code
from tranship.kernels.lift.pricing import price
from tranship.kernels.machine.memory import Array
from tranship.methods.block import Block
from tranship.methods.parts.lift import at_uncertain_costs
from tranship.methods.parts.reduce import reduce
from tranship.methods.parts.tableau import Tableau
from tranship.model.arrays import Floats
from tranship.model.constraints import Constraints, amount_range
from tranship.model.result import Result
from tranship.model.stack import Stack
from tranship.model.status import Status

_SLACK = 2.0**-31  # a line may be off by this share of its amount, as an LP solver leaves it


def dense_tableau(block: Block) -> Tableau:
    """The reduced problem, with a slot for each route, then each unused supply, then each unmet demand."""
    m, n = block.stack.shape
    tableau = reduce(block, m * n + m + n)
    tableau.plans.row[:] = np.concatenate([np.arange(m).repeat(n), np.arange(m), np.full(n, m)])
    tableau.plans.column[:] = np.concatenate([np.tile(np.arange(n), m), np.full(m, n), np.arange(n)])
    return tableau


def noise_of(stack: Stack, supply: Floats, demand: Floats) -> Floats:
    """(B, 1): how far the rounding of all lines can put one of them off."""
    total = np.maximum(supply.sum(axis=1), demand.sum(axis=1))
    return total[:, None] * max(2.0**-44, stack.rounding)


def limits_of(stack: Stack, supply: Floats, demand: Floats) -> tuple[Floats, Floats]:
    """The least and most that a plan's line sums may be: rows then columns, or each node's net outflow."""
    surplus = (supply.sum(axis=1) >= demand.sum(axis=1))[:, None]
    gives, takes = map(amount_range, (supply, demand), _senses(stack, surplus, ~surplus))
    if stack.transshipment:
        return gives[0] - takes[1], gives[1] - takes[0]
    return np.hstack([gives[0], takes[0]]), np.hstack([gives[1], takes[1]])


def _senses(stack: Stack, surplus: Any, shortage: Any) -> tuple[Floats, Floats]:
    """The problem's own; or in place of a dummy, ≤ on the side that has more."""
    gives, takes = (stack.constraints or Constraints())[2:]
    return (-1.0 * surplus, -1.0 * shortage) if gives is None or takes is None else (gives, takes)


def line_sums(stack: Stack, flow: Floats) -> Floats:
    sent, received = flow.sum(axis=2), flow.sum(axis=1)
    return sent - received if stack.transshipment else np.hstack([sent, received])


def in_slots(stack: Stack, flow: Floats, supply: Floats, demand: Floats) -> Floats:
    """The plans in the slots of a dense tableau, with what they leave over on the side that has more."""
    m, noise = stack.shape[0], noise_of(stack, supply, demand)
    more, sums = (supply.sum(axis=1) - demand.sum(axis=1))[:, None], line_sums(stack, flow)
    if stack.transshipment:
        unused, unmet = supply - demand - sums, sums - supply + demand
    else:
        unused, unmet = supply - sums[:, :m], demand - sums[:, m:]
    gives, takes = _senses(stack, more > noise, more < -noise)
    left = np.hstack([np.minimum(unused, supply) * (gives < 0), np.minimum(unmet, demand) * (takes < 0)])
    return np.hstack([flow.reshape(len(flow), stack.moving.size), np.where(left > noise, left, 0.0)])


def put_plans(tableau: Tableau, flow: Floats, blame: Array) -> None:
    """Store these plans, (B, m, n), and give each pending instance its outcome."""
    block, (cost, supply, demand) = tableau.block, tableau.problems[:3]
    stack, m, outcome = block.stack, block.stack.shape[0], tableau.plans.outcome
    noise = noise_of(stack, supply, demand)
    with np.errstate(invalid="ignore", over="ignore"):
        flow = np.where(np.abs(flow) <= noise[:, None] / block.lines, 0.0, flow * stack.moving)
        (least, most), sums = limits_of(stack, supply, demand), line_sums(stack, flow)
        room = 2 * noise + _SLACK * (supply + demand if stack.transshipment else np.hstack([supply, demand]))
        missed = (sums < least - room) | (sums > most + room)
        tableau.plans.amount[:] = in_slots(stack, flow, supply, demand)
    unbalanced = failure(block, "its plan does not balance at {row}") if stack.transshipment else None
    for fault, wrong in (
        (code.NOT_A_NUMBER, ~np.isfinite(flow)),
        (code.NEGATIVE_FLOW, flow < 0),
        (code.FORBIDDEN, (flow > 0) & (cost == np.inf)),
        (unbalanced or code.WRONG_SUPPLY, missed[:, :m, None]),
        (code.WRONG_DEMAND, missed[:, None, m:]),
    ):
        mark(outcome, blame, fault, wrong)
    outcome[outcome == code.PENDING] = code.FEASIBLE


def mark(outcome: Array, blame: Array, fault: int, wrong: Any) -> None:
    """Give this fault to the pending instances that have a `wrong` cell, and blame the first."""
    if len(at := np.flatnonzero((outcome == code.PENDING) & wrong.any(axis=(1, 2)))):
        outcome[at] = fault
        blame[at, 0], blame[at, 1] = np.divmod(wrong[at].reshape(len(at), -1).argmax(axis=1), wrong.shape[2])


def priced(tableau: Tableau, blame: Array) -> Result:
    """The result of the stored plans as they are: a transshipment's opposite flows are not netted."""
    block, plans = tableau.block, tableau.plans
    plans.amount[plans.outcome >= code.INFEASIBLE] = 0.0
    price(plans, tableau.problems.cost, block.stack.bottleneck, plans.objective[:, None], 0)
    overflows = (plans.outcome < code.INFEASIBLE) & ~np.isfinite(plans.objective)
    plans.outcome[overflows], plans.objective[overflows] = code.OVERFLOW, np.nan
    tableau.block = block.aside(block.stack._replace(transshipment=False))
    return at_uncertain_costs(tableau)._replace(blame=blame)


def failure(block: Block, reason: str, status: Status = Status.METHOD_FAILED) -> int:
    """The code of an outcome with this reason, which is added to the block's unless it is a recent one."""
    outcome = (status, " ".join(reason.split())[:300])
    if outcome not in block.outcomes[-64:]:
        block.outcomes.append(outcome)
    return block.outcomes.index(outcome, max(0, len(block.outcomes) - 64))
