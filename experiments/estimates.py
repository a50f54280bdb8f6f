"""Means and shares with their 95% confidence intervals, as the studies print them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tranship.analysis.statistics.confidence_intervals import mean_interval, ratio_interval, share_interval
from tranship.analysis.statistics.shared_instances import Units, by_unit


class Estimate(NamedTuple):
    value: float = np.nan
    lo: float = np.nan
    hi: float = np.nan
    unit: str = "%"

    def __str__(self) -> str:
        """Rounded to the first digit that the interval leaves in doubt, or the one after."""
        value, lo, hi = np.array(self[:3]) * (100 if self.unit == "%" else 1) + 0.0
        if np.isnan(value):
            return "–"
        digits = int(np.clip(np.ceil(-np.log10((hi - lo) / 2)), 0, 4)) if hi - lo > 1e-9 else 1
        interval = "" if np.isnan(lo) else f" [{lo:z,.{digits}f}, {hi:z,.{digits}f}]"
        return f"{value:z,.{digits}f}{self.unit}{interval}".replace("-", "−")

    @property
    def about(self) -> str:
        """The value alone, for a conclusion."""
        return about(self.value, self.unit)


def about(value: float, unit: str = "%") -> str:
    """To two digits, or to three where those would make a share whole."""
    if not np.isfinite(value):
        return "–"
    value *= 100 if unit == "%" else 1
    digits = int(np.clip(1 - np.floor(np.log10(abs(value))), 0, 4)) if abs(value) > 1e-9 else 0
    return f"{value:z,.{digits + (99.5 <= value < 99.95)}f}{unit}".replace("-", "−")


def points(difference: float) -> str:
    """A difference between two shares."""
    return about(100 * difference, " percentage points")


def share(flags: Any, instance: Any = None) -> Estimate:
    """The share of true flags. Rows with the same `instance`, from cells that share it, count as one."""
    return Estimate(*share_interval(*_units(np.asarray(flags, bool), instance)))


def mean(
    values: Any, unit: str = "%", instance: Any = None, signed: bool = False, **bounds: float
) -> Estimate:
    """The mean of the finite values, with the report's interval. Differences are `signed`."""
    found = mean_interval(*_units(values, instance), rare=float(unit == "%"), signed=signed, **bounds)
    return Estimate(*found, unit)


def ratio(ratios: Any) -> Estimate:
    """The geometric mean of ratios."""
    return Estimate(*ratio_interval(ratios), "×")


def ratio_of_means(above: Any, below: Any, instance: Any = None) -> Estimate:
    """Of paired values, where both are known. The interval is the delta method's."""
    above, below = np.asarray(above, float), np.asarray(below, float)
    known = np.isfinite(above + below)
    if not below[known].any():
        return Estimate(unit="×")
    level = below[known].mean()
    value = above[known].mean() / level
    rest = mean((above - value * below) / level, "", instance, signed=True)
    return Estimate(value, np.maximum(value + rest.lo, 0), value + rest.hi, "×")


def _units(values: Any, instance: Any) -> Units:
    return by_unit(np.asarray(values, float), None if instance is None else pd.factorize(instance)[0])


def mean_of(column: str, **bounds: float) -> Callable[[pd.DataFrame], Estimate]:
    """The mean of this column of a study's rows, as a function of them."""
    return lambda rows: mean(rows[column], instance=rows.unit, **bounds)


def share_of(column: str) -> Callable[[pd.DataFrame], Estimate]:
    return lambda rows: share(rows[column], rows.unit)
