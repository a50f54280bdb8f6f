"""Means and shares with their 95% confidence intervals, as the findings print them."""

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


def share(flags: Any, instance: Any = None) -> Estimate:
    """The share of true flags. Rows with the same `instance`, from cells that share it, count as one."""
    return Estimate(*share_interval(*_units(np.asarray(flags, bool), instance)))


def mean(values: Any, unit: str = "%", instance: Any = None, signed: bool = False) -> Estimate:
    """The mean of the finite values, with the report's interval. Differences are `signed`."""
    return Estimate(*mean_interval(*_units(values, instance), rare=float(unit == "%"), signed=signed), unit)


def ratio(ratios: Any) -> Estimate:
    """The geometric mean of ratios."""
    return Estimate(*ratio_interval(ratios), "×")


def _units(values: Any, instance: Any) -> Units:
    return by_unit(np.asarray(values, float), None if instance is None else pd.factorize(instance)[0])


def of(row: Any, column: str, unit: str = "%") -> Estimate:
    """A column of a comparison's summary, with its interval."""
    return Estimate(row[column], row[f"{column}_lo"], row[f"{column}_hi"], unit)
