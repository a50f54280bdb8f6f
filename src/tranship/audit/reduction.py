"""The audit's own reduction of uncertain numbers to crisp ones. The methods reduce by other code."""

import numpy as np

from tranship.model.arrays import Floats
from tranship.model.numbers.own_rankings import OwnRanking
from tranship.model.numbers.stacked import Numbers
from tranship.model.problem import Problem, stack_of


def reduced(problem: Problem, ranking: str, numbers: Numbers) -> Floats:
    """Midpoints; or ranks, if these numbers or any of the problem's are fuzzy, or the ranking is a user's."""
    return stack_of(problem).ranked(numbers, ranking)


def least_terms(problem: Problem, ranking: str, cost: Numbers) -> Floats:
    """How far below 0 each cost may reach, at a corner or as its rank: it bounds what can cancel in a sum."""
    low = cost.outer[0]
    return np.minimum(low, reduced(problem, ranking, cost)) if isinstance(ranking, OwnRanking) else low
