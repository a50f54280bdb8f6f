"""Triangular and trapezoidal fuzzy numbers, their α-cuts and their rankings."""

from typing import Any

import numpy as np

from tranship.model.arrays import as_floats
from tranship.model.errors import InputError, choice
from tranship.model.numbers.interval import Interval
from tranship.model.numbers.uncertain import Uncertain, beside, widen

RANKINGS = ("yager", "graded_mean", "centroid", "mohanapriya")


class Fuzzy(Uncertain):
    """A fuzzy number with straight sides.

    Sums, differences and crisp multiples are exact. A product or quotient of two fuzzy numbers is the usual
    approximation: exact at α = 0 and α = 1, and straight between them.
    """

    @property
    def a(self) -> Any:
        return self._corners[0][()]

    @property
    def b(self) -> Any:
        return self._corners[1][()]

    @property
    def c(self) -> Any:
        return self._corners[2][()]

    def alpha_cut(self, alpha: Any) -> Interval:
        """The interval of the values whose membership is at least `alpha`; at 0, the support."""
        number, level, axes = beside(self, alpha, "alpha")
        level = as_floats(level, "alpha")[0]
        if not ((level >= 0) & (level <= 1)).all():
            raise InputError(f"alpha must lie between 0 and 1, not {alpha!r}")
        a, b, c, d = widen(number._corners, 4)
        with np.errstate(invalid="ignore"):
            lo = np.where(a == b, a, np.clip((1 - level) * a + level * b, a, b))
            hi = np.where(c == d, d, np.clip((1 - level) * d + level * c, c, d))
        return Interval._trusted((lo, hi), self._rounding, axes)

    def membership(self, x: Any) -> Any:
        """The grade, from 0 to 1, to which `x` belongs."""
        number, x, _ = beside(self, x, "x")
        a, b, c, d = widen(number._corners, 4)
        x = as_floats(x, "x")[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            grade = np.where(x < b, (x - a) / (b - a), np.where(x > c, (d - x) / (d - c), 1.0))
        return np.maximum(grade, 0.0)[()]

    def rank(self, ranking: str = "yager") -> Any:
        """The crisp stand-in by `yager`, `graded_mean`, `centroid` or `mohanapriya`."""
        a, b, c, d = widen(self._corners, 4)
        match choice("ranking", ranking, RANKINGS):
            case "yager":
                return (a / 4 + d / 4) + (b / 4 + c / 4)
            case "graded_mean":
                return ((a / 8 + d / 8) + (b / 4 + c / 4)) / 0.75
            case "mohanapriya":
                return (a / 4 + d / 4) + (b / 2 + c / 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            # Measured from a, in units of the support: the textbook formula cancels on narrow numbers.
            span = d - a
            left, right = (b - a) / span, (c - a) / span
            share = (1 + right + right**2 - left**2) / (3 * (1 + right - left))
            return np.where(a == d, a, a + span * share)[()]


class Triangle(Fuzzy):
    """The fuzzy number that rises from `a` to its peak at `b` and falls to `c`."""

    _NAMES = ("a", "b", "c")

    def __init__(self, a: Any, b: Any, c: Any, *, copy: bool = True) -> None:
        super().__init__(a, b, c, copy=copy)


class Trapezoid(Fuzzy):
    """The fuzzy number that rises from `a` to `b`, is fully possible up to `c` and falls to `d`.

    >>> Trapezoid(1, 2, 4, 9).alpha_cut(0.5)
    Interval(1.5, 6.5)
    """

    _NAMES = ("a", "b", "c", "d")

    def __init__(self, a: Any, b: Any, c: Any, d: Any, *, copy: bool = True) -> None:
        super().__init__(a, b, c, d, copy=copy)

    @property
    def d(self) -> Any:
        return self._corners[3][()]
