"""Fuzzy VAM: Mohanapriya and Jeyanthi, for trapezoidal fuzzy data.

Where the paper is wrong: its total of 224.01 belongs to a plan that ships 14.25 of a supply of 14.75. Under
its own index (`ranking="mohanapriya"`) the optimum is 227.75. It calls that index Yager's, under which the
optimum is 96.6875.
"""

from tranship.methods.block import Block
from tranship.methods.method import TOTALS, Method
from tranship.methods.parts.improve import modi
from tranship.methods.parts.lift import at_uncertain_costs
from tranship.methods.parts.reduce import reduce
from tranship.methods.parts.start import VAM
from tranship.model.result import Result


def fuzzy_vam(block: Block) -> Result:
    # 1. Defuzzify every cost, supply and demand by the ranking function.
    tableau = reduce(block)
    # 2. Find an initial basic feasible solution by Vogel's approximation method.
    VAM(tableau)
    # 3. Improve it by MODI.
    if block.options.improve:
        modi(tableau)
    # 4. The paper's total is the crisp one, our `objective`. The `value` prices the plan at the fuzzy costs.
    return at_uncertain_costs(tableau)


METHOD = Method(
    "fuzzy_vam",
    "vam+modi on ranks, priced at the fuzzy costs",
    "Mohanapriya and Jeyanthi",
    fuzzy_vam,
    extra_options=("improve",),
    goals=TOTALS,
    start="vam",
)
