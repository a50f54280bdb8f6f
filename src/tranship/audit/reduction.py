"""The audit's own reduction of uncertain numbers to crisp ones. The methods reduce by other code."""

from tranship.model.arrays import Corners, Floats
from tranship.model.numbers.fuzzy import Trapezoid
from tranship.model.numbers.uncertain import widen
from tranship.model.problem import Problem


def reduced(problem: Problem, ranking: str, corners: Corners) -> Floats:
    """Midpoints; or ranks, if these numbers or any of the problem's are fuzzy."""
    if problem.numbers in ("triangle", "trapezoid") or len(corners) > 2:
        return Trapezoid._trusted(widen(corners, 4)).rank(ranking)
    return corners[0] if len(corners) == 1 else corners[0] / 2 + corners[1] / 2
