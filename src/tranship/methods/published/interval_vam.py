"""Interval VAM: Sudha, Ramesh, Datta and Ganesan 2021, for transshipment problems with interval data.

The paper writes an interval as ⟨midpoint, half-width⟩, and computes in the arithmetic of Ma, Friedman and
Kandel: midpoints combine as usual, and the result keeps the larger half-width.

Where the paper is wrong: its [38, 44] is this method's answer, but does not bound the cost. Over the
scenarios of its example, the optimal cost runs from 21 to 67. The flows balance only at their midpoints.
"""

from tranship.methods.block import Block
from tranship.methods.method import INTERVALS, TOTALS, Method
from tranship.methods.parts.improve import modi
from tranship.methods.parts.lift import by_ma_arithmetic, carry_half_widths
from tranship.methods.parts.reduce import reduce
from tranship.methods.parts.start import TOC_VAM
from tranship.model.result import Result


def interval_vam(block: Block) -> Result:
    # 1. Compare intervals by their midpoints. A transshipment gets its buffer, and unequal totals a dummy.
    tableau = reduce(block)
    # 2. Allocate by Vogel's method on the total opportunity costs. Each amount keeps a half-width.
    TOC_VAM(tableau)
    carry_half_widths(tableau)
    # 3. Test for optimality by MODI, and improve the plan until it passes.
    if block.options.improve:
        modi(tableau)
    # 4. Add up cost × flow in Ma's arithmetic.
    return by_ma_arithmetic(tableau)


METHOD = Method(
    "interval_vam",
    "toc_vam+modi on midpoints, lifted by Ma's arithmetic",
    "Sudha, Ramesh, Datta and Ganesan 2021",
    interval_vam,
    extra_options=("widths", "improve"),
    numbers=INTERVALS,
    goals=TOTALS,
    start="toc_vam",
)
