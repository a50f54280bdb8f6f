"""What fuzzy numbers share: α-cuts, membership and ranks."""

from typing import Any

import numpy as np

from tranship.model.arrays import as_floats
from tranship.model.errors import InputError
from tranship.model.numbers.interval import Interval
from tranship.model.numbers.stacked import Numbers
from tranship.model.numbers.uncertain import Uncertain, beside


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
        return Interval._trusted(Numbers.of(number).cut(level), self._rounding, axes)

    def membership(self, x: Any) -> Any:
        """The grade, from 0 to 1, to which `x` belongs."""
        number, x, _ = beside(self, x, "x")
        a, b, c, d = (number._corners[k] for k in self._kind.cut_ends)
        x = as_floats(x, "x")[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            grade = np.where(x < b, (x - a) / (b - a), np.where(x > c, (d - x) / (d - c), 1.0))
        return np.maximum(grade, 0.0)[()]

    def rank(self, ranking: str = "yager") -> Any:
        """The crisp stand-in by `yager`, `graded_mean`, `centroid` or `mohanapriya`."""
        return self._kind.rank(self._corners, ranking)
