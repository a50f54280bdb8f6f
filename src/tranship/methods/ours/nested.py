"""`nested`: the valid interval plan whose total has the best centre, whenever there is one.

Write the upper flow as the lower flow x plus an extra z ≥ 0. Then lower cost + upper cost is
(c_lo + c_hi)·x + c_hi·z, and x and z solve two transportation problems that are independent.
"""

from tranship.methods.block import Block
from tranship.methods.method import INTERVALS, Method
from tranship.methods.parts.improve import optimise
from tranship.methods.parts.interval_flows import (
    crisp_problems_of,
    lower_and_extra,
)
from tranship.model.result import Result


def nested(block: Block) -> Result:
    problems = crisp_problems_of(block)
    middle = problems.middle.cost
    lower = problems.tableau(problems.lower._replace(cost=middle))
    extra = problems.tableau(
        problems.widths._replace(cost=middle) if block.stack.bottleneck else problems.widths
    )
    optimise(lower)
    optimise(extra)
    return lower_and_extra(problems, lower, extra)


METHOD = Method(
    "nested",
    "The interval plan with the best centre, whenever there is one",
    "Ours",
    nested,
    extra_options=("order",),
    numbers=INTERVALS,
    interval_flows=True,
    in_place=False,
)
