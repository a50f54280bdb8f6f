"""When two methods are the same for practical purposes. On enough instances, any two differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tranship.analysis.reading.metrics import Metric

MARGIN = 0.001
"""By default, gaps and other shares within 0.1 percentage points are the same."""
MOST_UNLIKE = 0.001
"""But not if more than this share of the instances sets the two apart outside the means, as by a failure."""
ALWAYS_TIED = 500
"""Two methods that tie on so many instances, and never differ, are the same under any margin."""


def margin_of(metric: Metric, given: float | None) -> float | None:
    return MARGIN if given is None and metric.unit == "share" else given


def relative_margin(metric: Metric) -> float:
    """For a metric in units of its own, the default margin as a share of the smaller mean."""
    return 0.05 if metric.unit == "seconds" else MARGIN


def equivalent(
    pairs: pd.DataFrame, metric: Metric, margin: float | None, means: pd.Series | None
) -> NDArray[np.bool_]:
    """Where the whole interval of a difference lies within the margin, or else within a share of `means`."""
    low, high, wins, ties, losses, unlike, independent = (
        pairs[name].to_numpy(np.float64)
        for name in ("difference_lo", "difference_hi", "wins", "ties", "losses", "unlike", "independent")
    )
    reach: Any = margin
    if means is not None:
        a, b = (means.loc[pairs[side]].abs().to_numpy(np.float64) for side in "ab")
        reach = relative_margin(metric) * np.minimum(a, b)
    within = (np.maximum(-low, high) <= reach) & (unlike <= MOST_UNLIKE * (wins + ties + losses))
    return within | ((wins + losses == 0) & (independent >= ALWAYS_TIED))


def same_as(pairs: pd.DataFrame, best_first: Sequence[Any]) -> dict[Any, Any]:
    """For each method that is the same as a better one, the best such. Sameness does not carry over."""
    same = pairs[pairs["equivalent"]]
    alike = set(map(frozenset, zip(same["a"], same["b"], strict=True)))
    found = {}
    for k, method in enumerate(best_first):
        if better := [other for other in best_first[:k] if frozenset((other, method)) in alike]:
            found[method] = better[0]
    return found
