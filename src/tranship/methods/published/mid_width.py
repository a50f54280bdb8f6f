"""The mid-width method: Agrawal and Sharma, for the least time of an interval transshipment.

For a total it is the original of Akilbasha, Pandian and Natarajan 2018. The paper allows any exact method for
the midpoints, and the shootout here is ours.

Where the paper is wrong: its plan ships both ways between O2 and D2, though its own netting step leaves only
O2 → D2, with [100, 150]. Its time of [10, 14] is right. A half-width can exceed its midpoint, and on most
random tables one does.
"""

from tranship.methods.block import Block
from tranship.methods.method import INTERVALS, Method
from tranship.methods.parts.improve import least_bottleneck, least_total_as_fast, modi
from tranship.methods.parts.interval_flows import (
    crisp_problems_of,
    fill_same_cells,
)
from tranship.methods.parts.start import VAM
from tranship.model.result import Result


def mid_width(block: Block) -> Result:
    # 1. Split the problem into a mid-value problem and a half-width problem.
    problems = crisp_problems_of(block)
    # 2. Solve the mid-value problem.
    middle = problems.tableau(problems.middle)
    if block.stack.bottleneck:
        least_bottleneck(middle)
        least_total_as_fast(middle)
    else:
        VAM(middle)
        modi(middle)
    # 3. Fill the half-widths into the same cells. The flows are mid-value ± half-width, with opposite ones
    #    netted, and a bottleneck is the largest time in use by the option `order`.
    return fill_same_cells(problems, middle, problems.half_widths, around=True)


METHOD = Method(
    "mid_width",
    "Solve the midpoint problem; fill the half-widths on its cells",
    "Agrawal and Sharma; Akilbasha, Pandian and Natarajan 2018",
    mid_width,
    extra_options=("order",),
    numbers=INTERVALS,
    interval_flows=True,
    in_place=False,
    start="vam",
)
