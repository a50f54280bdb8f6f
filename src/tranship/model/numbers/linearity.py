"""Find out, by trying it, whether a ranking function is a weighted sum of a number's corners."""

from collections.abc import Callable
from functools import cache

import numpy as np

from tranship.model.arrays import Corners, Floats

_ROUNDING = 1e-11


def weights_in(rank: Callable[[Corners], Floats], size: int) -> tuple[float, ...] | None:
    """The w ≥ 0 with rank = Σ w × corner on rising corners of 0 or more; None if there are none."""
    trials = _trials(size)
    ranks = rank(tuple(trials))
    if not np.isfinite(ranks).all():
        return None
    weights = ranks[:size] - np.append(ranks[1:size], 0.0)
    noise = _ROUNDING * np.abs(weights).sum()
    if weights.min() < -noise or (np.abs(weights @ trials - ranks) > noise * trials[-1]).any():
        return None
    return tuple(np.where(weights > noise, weights, 0.0).tolist())


@cache
def _trials(size: int) -> Floats:
    """First the steps (1, …, 1) to (0, …, 0, 1), which give the weights; then numbers of many sizes."""
    random = np.random.default_rng(0)
    rises = 10 ** random.uniform(-3, 0, (size, 600)) * (random.random((size, 600)) < 0.8)
    return np.hstack([np.tri(size), rises.cumsum(axis=0) * np.logspace(-6, 15, 600)])
