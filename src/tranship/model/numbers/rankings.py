"""The ranking functions, which turn a trapezoid (a, b, c, d) into a crisp number."""

from typing import Any

import numpy as np

from tranship.model.arrays import Floats
from tranship.model.errors import choice

RANKINGS = ("yager", "graded_mean", "centroid", "mohanapriya")


def ranked(corners: tuple[Floats, ...], ranking: str) -> Any:
    a, b, c, d = corners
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
