"""Reduce uncertain data to crisp ones (defuzzification), and several objectives to their weighted sum."""

import numpy as np

from tranship.kernels.reduce import add_weighted, midpoints, ranks
from tranship.methods.block import Block
from tranship.methods.parts.tableau import Tableau, crisp_problems, new_tableau
from tranship.model.arrays import Floats, dense, frozen
from tranship.model.numbers.crisp import CRISP
from tranship.model.numbers.interval import INTERVAL
from tranship.model.numbers.kind import Kind
from tranship.model.numbers.rankings import RANKINGS
from tranship.model.numbers.stacked import Numbers
from tranship.model.numbers.trapezoid import TRAPEZOID


def reduce(block: Block, slots: int = 0) -> Tableau:
    """The tableau of midpoints, or of ranks if the problem has any fuzzy number."""
    stack, kind, ranking = block.stack, block.numbers, block.options.ranking
    *tables, supply, demand = [reduced(numbers, ranking, kind) for numbers in stack.arrays]
    cost = tables[0]
    if stack.several:
        cost = np.empty(cost.shape)
        for k, (table, weight) in enumerate(zip(tables, stack.signed(block.weights), strict=True)):
            add_weighted(table.reshape(-1), weight, k == 0, cost.reshape(-1))
    return new_tableau(block, crisp_problems(block, cost, supply, demand), tables, slots)


def reduced(numbers: Numbers, ranking: str, among: Kind) -> Floats:
    """`Numbers.ranked`, by a kernel for the kinds that have one."""
    if numbers.kind is CRISP and not (among.fuzzy and ranking == "mohanapriya"):
        return dense(numbers.parts[0])
    if not TRAPEZOID.can_write(among):
        return dense(numbers.ranked(ranking, among))
    out, flat = np.empty(numbers.shape), numbers.changed(lambda part: dense(part).reshape(-1))
    if among is INTERVAL:
        midpoints(flat.lo, flat.hi, out.reshape(-1))
    else:
        a, b, c, d = flat.written_as(TRAPEZOID).parts
        ranks(a, b, c, d, RANKINGS.index(ranking), out.reshape(-1))
    return frozen(out)
