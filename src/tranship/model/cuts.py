"""Uncertain numbers as the ends of their α-cuts, which is how scenarios are drawn from them."""

from typing import NamedTuple

import numpy as np

from tranship.model.arrays import Corners, Floats, frozen
from tranship.model.numbers.uncertain import widen


class Cuts(NamedTuple):
    ends: Floats  # (B, numbers, ends): the lower ends from level 0 up, then the upper ends back down
    levels: Floats


def cuts_of(*parts: Corners) -> Cuts:
    """The numbers of some (B, …) arrays, side by side."""
    count = 4 if max(map(len, parts)) > 2 else 2
    flat = [np.stack(widen(part, count), axis=-1) for part in parts]
    ends = np.concatenate(
        [part.reshape(len(part), np.prod(part.shape[1:-1]), count) for part in flat], axis=1
    )
    return Cuts(frozen(np.ascontiguousarray(ends)), frozen(np.linspace(0, 1, count // 2)))
