"""Amounts such as 1e20, typed to mean "no limit", in whose rounding all other amounts would be lost.

They are cut down to a number that still limits nothing, and the rest goes back to the dummy afterwards.
"""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from tranship.model.arrays import dense
from tranship.model.numbers.stacked import Numbers, crisp
from tranship.model.problem import Problem, has_vast_amounts, stack_of
from tranship.model.result import Result, UncertainFlows
from tranship.model.stack import Stack
from tranship.model.status import WITH_PLAN, Status

_FAR = 2.0**33  # times the other side's total
_LOST = Status.METHOD_FAILED, "rounding lost a small amount beside the vast ones; the method exact keeps it"
_MIXING: WeakKeyDictionary[Problem, bool] = WeakKeyDictionary()  # every block of a batch asks


def cap_huge_amounts(stack: Stack) -> Stack:
    """The same optima, without amounts that dwarf the other side. Whole numbers that add exactly stay."""
    amounts = np.hstack([*stack.supply.ends, *stack.demand.ends])
    inexact = (amounts % 1 != 0).any(axis=1, keepdims=True) | (amounts.sum(axis=1, keepdims=True) >= 2.0**53)

    def cut(side: Numbers, other: Numbers) -> Numbers:
        total = np.maximum(other.outer[1], 0).sum(axis=1, keepdims=True)
        vast = inexact & (total > 0) & (side.lo == side.hi) & (side.lo / _FAR > total)
        ample = crisp(np.broadcast_to(np.ceil(16 * total), side.shape)).written_as(side.number_kind)
        parts = (dense(np.where(vast, new, old)) for new, old in zip(ample.parts, side.parts, strict=True))
        return Numbers(side.number_kind, tuple(parts))

    return stack._replace(supply=cut(stack.supply, stack.demand), demand=cut(stack.demand, stack.supply))


def mixes_magnitudes(problem: Problem) -> bool:
    """Whether, even with huge amounts capped, some total would round away the digits of a small amount."""
    if not has_vast_amounts(problem):
        return False
    if problem not in _MIXING:
        stack = cap_huge_amounts(stack_of(problem))
        amounts = np.hstack([stack.supply.hi, stack.demand.hi])
        total = amounts.sum(axis=1)
        smallest = amounts.min(axis=1, initial=np.inf, where=amounts > 0)
        exact = (amounts % 1 == 0).all(axis=1) & (total < 2.0**51) & (problem.numbers == "crisp")
        _MIXING[problem] = bool((~exact & (total > 2.0**30) & (total / 2.0**24 > smallest)).any())
    return _MIXING[problem]


def without_lost_amounts(result: Result, stack: Stack, ranking: str) -> Result:
    """Fail the plans in which a line is off by over a hundredth, since vast flows rounded its amount away."""
    plan = result.plan
    m, n = stack.shape
    supply, demand = (np.maximum(stack.ranked(side, ranking), 0) for side in (stack.supply, stack.demand))
    sent, received = np.zeros((len(supply), m + 1)), np.zeros((len(demand), n + 1))
    for sums, line in ((sent, plan.row), (received, plan.column)):
        np.add.at(sums, (np.arange(len(line))[:, None], line), plan.amount)
    sent, received = sent[:, :m], received[:, :n]
    own = np.hstack([supply, demand])
    smallest = own.min(axis=1, initial=np.inf, where=own > 0, keepdims=True)
    off = np.hstack([sent - supply, received - demand])
    if stack.transshipment:
        off = off[:, :m] - off[:, m:]
        own = supply + demand + sent
    lost = result.has(*WITH_PLAN) & (np.abs(off) > np.maximum(own, smallest) / 100).any(axis=1)
    if not lost.any():
        return result

    def blanked(array: Any, blank: float = np.nan) -> Any:
        return np.where(lost, blank, array.T).T.copy() if array.dtype.kind == "f" else array

    result = result.changed(blanked)
    outcome = np.where(lost, np.int32(len(result.outcomes)), plan.outcome)
    plan = result.plan._replace(outcome=outcome, amount=blanked(plan.amount, 0.0))
    return result._replace(plan=plan, outcomes=[*result.outcomes, _LOST])


def restore_capped_amounts(result: Result, given: Stack, solved: Stack, ranking: str) -> None:
    """Add what was cut off to the unused supplies and the unmet demands."""
    plan = result.plan
    m, n = given.shape
    sides = (
        (given.supply, solved.supply, plan.row, plan.column == n),
        (given.demand, solved.demand, plan.column, plan.row == m),
    )
    for whole, part, line, in_dummy in sides:
        rest = given.ranked(whole, ranking) - solved.ranked(part, ranking)
        for b, k in np.argwhere(whole.lo != part.lo):
            for slot in np.flatnonzero(in_dummy[b] & (line[b] == k) & (plan.amount[b] > 0))[:1]:
                corners = result.flows.amounts.parts if isinstance(result.flows, UncertainFlows) else ()
                for amounts in (plan.amount, *corners):
                    amounts[b, slot] += rest[b, k]
