"""Judge the flows that a user's method returned, and make a result of them.

Uncertain flows are valid if their ranks or midpoints are a plan of the reduced problem, and that plan is
scored. Failing that, they are valid as ranges if they hold such a plan, and the best of those is scored.
"""

from typing import Any, NamedTuple

import numpy as np

from tranship.kernels import batch as code
from tranship.methods.parts.dense_plans import failure, in_slots, mark, noise_of, priced, put_plans
from tranship.methods.parts.lift import blame_of
from tranship.methods.parts.tableau import Tableau
from tranship.model.arrays import Floats
from tranship.model.numbers.kind import Kind, common_kind
from tranship.model.numbers.stacked import Numbers, as_one_kind, crisp
from tranship.model.result import Result, UncertainFlows
from tranship.model.stack import Stack


class Answer(NamedTuple):
    """What the function returned for some instances."""

    at: Any  # (b,) their places in the batch
    flows: Numbers  # (b, m, n)
    value: Numbers | None  # (b, objectives)


def judged(tableau: Tableau, answers: list[Answer]) -> Result:
    """The result of the answers. The instances without one have their outcome already."""
    block, outcome, blame = tableau.block, tableau.plans.outcome, blame_of(tableau.block)
    stack, moving = block.stack, block.stack.moving
    blank = crisp(np.zeros(tableau.problems.cost.shape))
    flows = _gathered(blank, [(one.at, one.flows) for one in answers])
    sharp = np.zeros(len(outcome), dtype=bool)
    for at, own, value in answers:
        sharp[at] = own.is_crisp
        if value is not None and (wrong := ~np.isfinite(value.parts).all(axis=(0, 2))).any():
            outcome[at[wrong]] = failure(block, "its value is not a finite number")
    mark(outcome, blame, code.NOT_A_NUMBER, ~np.isfinite(flows.parts).all(axis=0) & (moving > 0))
    flows = flows.changed(lambda part: np.where(np.isfinite(part) & (moving > 0), part, 0.0))
    plan = flows.lo
    if not flows.is_crisp:
        noise = noise_of(stack, *tableau.problems[1:3])[:, None] / block.lines
        flows = flows.changed(lambda part: np.where(np.abs(part) <= noise, 0.0, part))
        used = (flows.lo != 0) | (flows.hi != 0)
        mark(outcome, blame, code.FORBIDDEN, used & (tableau.problems.cost == np.inf))
        plan = np.where(sharp[:, None, None], flows.lo, flows.ranked(block.options.ranking, stack.numbers))
    put_plans(tableau, plan, blame)

    uncertain = None if flows.is_crisp else _in_slots(tableau, flows, sharp)
    result = priced(tableau, blame)
    values = [(one.at, one.value) for one in answers if one.value is not None]
    value, planned = result.value, outcome < code.INFEASIBLE
    if uncertain is not None:
        result = result._replace(flows=UncertainFlows(uncertain, balanced=False))
        value = value if stack.bottleneck else _total(stack, flows)
    if values:
        stated = np.isin(np.arange(len(outcome)), np.concatenate([at for at, _ in values]))
        value = _gathered(value if (planned & ~stated).any() else crisp(result.scores), values)
    return result._replace(value=value.changed(lambda part: np.where(planned[:, None], part, np.nan)))


def _gathered(rest: Numbers, pieces: list[tuple[Any, Numbers]]) -> Numbers:
    """A copy of `rest` with each piece in its place, all in one kind."""
    kind = common_kind(rest.kind, *{piece.kind for _, piece in pieces})
    whole = rest.written_as(kind).changed(np.array)
    for at, piece in pieces:
        for part, own in zip(whole.parts, piece.written_as(kind).parts, strict=True):
            part[at] = own
    return whole


def _in_slots(tableau: Tableau, flows: Numbers, sharp: Any) -> Numbers:
    """The flows in the tableau's slots.

    What is left over is reckoned corner by corner where that gives numbers which reduce to the crisp plan's.
    """
    stack, amount, cells = tableau.block.stack, tableau.plans.amount, flows.lo[0].size

    def ranks(numbers: Numbers) -> Floats:
        return numbers.ranked(tableau.block.options.ranking, stack.numbers)

    left = amount[:, cells:]
    (unit,) = ranks(crisp(np.ones(1)).written_as(flows.kind))  # a ranking may change crisp numbers
    over = crisp(left / np.where(sharp[:, None], 1.0, unit)).written_as(flows.kind)
    if all(map(flows.kind.can_write, (stack.supply.kind, stack.demand.kind))):
        corners = (one.parts for one in as_one_kind(flows, stack.supply, stack.demand))
        own = Numbers(flows.kind, tuple(in_slots(stack, *c)[:, cells:] for c in zip(*corners, strict=True)))
        fits = _valid(own.kind, own.parts) & (np.abs(ranks(own) - left) <= 1e-13 * own.hi)
        at = np.flatnonzero(fits.all(axis=1) & ~sharp)
        over = _gathered(over, [(at, own.take(at))])
    pairs = zip(flows.parts, over.parts, strict=True)
    return Numbers(flows.kind, tuple(np.hstack([a.reshape(len(a), cells), b]) for a, b in pairs))


def _valid(kind: Kind, parts: Any) -> Any:
    return np.logical_and.reduce([holds for holds, _ in kind.checks(parts)])


def _total(stack: Stack, flows: Numbers) -> Numbers:
    """Σ cost × flow in each objective, by ordinary arithmetic."""
    with np.errstate(over="ignore", invalid="ignore"):
        each = [Numbers.of((flows.shown() * cost.shown()).sum(axis=(1, 2))) for cost in stack.costs]
    corners = zip(*(one.parts for one in as_one_kind(*each)), strict=True)
    return Numbers(common_kind(*(one.kind for one in each)), tuple(np.stack(c, axis=1) for c in corners))
