"""Interval ASM: Sudha, Ganesan and Silambarasan 2024, for several objectives with interval data.

Where the paper is wrong: it calls its plan, with time 158.5 and profit 229.5, Pareto optimal. A plan with
time 148.5 and profit 259.5 beats it in both, so no weights make it optimal.
"""

from tranship.methods.block import Block
from tranship.methods.method import INTERVALS, TOTALS, Method
from tranship.methods.parts.improve import modi
from tranship.methods.parts.lift import by_ma_arithmetic, carry_half_widths
from tranship.methods.parts.reduce import reduce
from tranship.methods.parts.start import ASM
from tranship.model.result import Result


def interval_asm(block: Block) -> Result:
    # 1. Make one objective of the weighted midpoints, with those to maximise negated.
    tableau = reduce(block)
    # 2. Reduce the rows and the columns, and allocate at the zero with the fewest other zeros in its lines.
    ASM(tableau)
    carry_half_widths(tableau)
    # 3. Test for optimality by MODI, and improve the plan until it passes.
    if block.options.improve:
        modi(tableau)
    # 4. Add up each objective in Ma's arithmetic.
    return by_ma_arithmetic(tableau)


METHOD = Method(
    "interval_asm",
    "asm+modi on weighted midpoints, lifted by Ma's arithmetic",
    "Sudha, Ganesan and Silambarasan 2024",
    interval_asm,
    extra_options=("widths", "improve"),
    numbers=INTERVALS,
    goals=TOTALS,
    start="asm",
)
