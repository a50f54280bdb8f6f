"""`nested`: the plan that balances at every corner and whose total has the best rank, whenever there is one.

Write the upper flow of an interval as the lower flow x plus an extra z ≥ 0. Then lower cost + upper cost is
(c_lo + c_hi)·x + c_hi·z, and x and z solve two transportation problems that are independent.

So it is with any number of corners. What a step from one corner to the next adds to the flow is also shipped
at all later corners, so under a ranking with weights w it costs Σ w_k c_k over those.
"""

import numpy as np

from tranship.kernels.reduce import add_weighted
from tranship.methods.block import Block
from tranship.methods.method import Method
from tranship.methods.parts.fuzzy_flows import from_steps, steps_of
from tranship.methods.parts.improve import optimise
from tranship.methods.parts.interval_flows import (
    CrispProblems,
    lower_and_extra,
)
from tranship.methods.parts.lift import net
from tranship.methods.parts.tableau import Tableau, crisp_problems, new_tableau
from tranship.model.arrays import dense
from tranship.model.numbers.kind import FORMS
from tranship.model.numbers.own_rankings import OwnRanking
from tranship.model.result import Result


def nested(block: Block) -> Result:
    own = isinstance(block.options.ranking, OwnRanking) and block.number_kind.size > 1
    return _by_corners(block) if block.number_kind.fuzzy or own else _by_ends(block)


def _by_corners(block: Block) -> Result:
    stack = block.stack
    weights = block.number_kind.weights(block.options.ranking)
    assert weights is not None
    cost, supply, demand = (numbers.written_as(block.number_kind) for numbers in stack.arrays)
    origin = np.maximum(np.einsum("bi->b", supply.hi), np.einsum("bj->b", demand.hi))  # one tolerance for all
    table = np.empty(cost.shape)
    steps: list[Tableau] = []
    times = dense(stack.ranked(stack.costs[0], block.options.ranking)) if stack.bottleneck else None
    each = zip(weights, cost.parts, steps_of(supply), steps_of(demand), strict=True)
    for weight, corner, given, wanted in reversed(list(each)):
        add_weighted(dense(corner).reshape(-1), weight, not steps, table.reshape(-1))
        problems = crisp_problems(block, table if times is None else times, given, wanted, origin)
        steps.insert(0, new_tableau(block.scratch(), problems))
        optimise(steps[0])
        net(steps[0])
    return from_steps(block, [step.plans for step in steps], weights, table if times is None else times)


def _by_ends(block: Block) -> Result:
    problems = CrispProblems(block)
    middle = problems.middle.cost
    widths = problems.widths._replace(cost=middle) if block.stack.bottleneck else problems.widths
    lower = new_tableau(block.scratch(), problems.lower._replace(cost=middle))
    extra = new_tableau(block.scratch(), widths)
    optimise(lower)
    optimise(extra)
    return lower_and_extra(problems, lower, extra)


METHOD = Method(
    "nested",
    "The best plan that balances at every corner, whenever there is one",
    "Ours",
    nested,
    extra_options=("ranking", "order"),
    numbers=tuple(kind.name for kind in FORMS if kind.ordered),
    interval_flows=True,
    in_place=False,
)
