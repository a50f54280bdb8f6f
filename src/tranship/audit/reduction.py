"""The audit's own reduction of uncertain numbers to crisp ones. The methods reduce by other code."""

from tranship.model.arrays import Floats
from tranship.model.numbers.stacked import Numbers
from tranship.model.problem import Problem, stack_of


def reduced(problem: Problem, ranking: str, numbers: Numbers) -> Floats:
    """Midpoints; or ranks, if these numbers or any of the problem's are fuzzy."""
    return numbers.ranked(ranking, stack_of(problem).numbers)
