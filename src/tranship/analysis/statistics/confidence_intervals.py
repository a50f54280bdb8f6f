"""Estimates with 95% confidence intervals."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from tranship.analysis.reading.parquet_files import PIECE
from tranship.model.arrays import Floats

ALPHA = 0.05
"""The level of the tests; intervals have confidence 1 − ALPHA."""
_Z = float(special.ndtri(1 - ALPHA / 2))


class Estimate(NamedTuple):
    value: float = nan
    lo: float = nan
    hi: float = nan

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_lo": self.lo, f"{name}_hi": self.hi}


@dataclass
class Moments:
    """The count, mean and sum of squared deviations of numbers that come a piece at a time."""

    count: int = 0
    mean: float = 0.0
    squares: float = 0.0

    def add(self, values: Floats) -> None:
        """Take in those of the values that are finite."""
        for start in range(0, len(values), PIECE):
            piece = values[start : start + PIECE]
            piece = piece[np.isfinite(piece)]
            if len(piece):
                mean = float(piece.mean())
                self._merge(Moments(len(piece), mean, float(np.square(piece - mean).sum())))

    @classmethod
    def pooled(cls, parts: Iterable["Moments"]) -> "Moments":
        whole = cls()
        for part in parts:
            whole._merge(part)
        return whole

    def estimate(self) -> Estimate:
        """The mean with Student's interval."""
        if self.count < 2:
            return Estimate(self.mean if self.count else nan)
        return _student(self.mean, sqrt(self.squares / (self.count - 1) / self.count), self.count)

    def _merge(self, other: "Moments") -> None:
        if other.count:
            step, weight = other.mean - self.mean, other.count / (self.count + other.count)
            self.squares += other.squares + self.count * weight * step * step
            self.mean += weight * step
            self.count += other.count


def mean_interval(values: Floats) -> Estimate:
    """The mean of the finite values, with Student's interval."""
    moments = Moments()
    moments.add(np.asarray(values, dtype=np.float64))
    return moments.estimate()


def share_interval(hits: int, count: int) -> Estimate:
    """A share with Wilson's interval."""
    if not count:
        return Estimate()
    centre = (hits + _Z**2 / 2) / (count + _Z**2)
    reach = _Z * sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    return Estimate(hits / count, centre - reach if hits else 0.0, centre + reach if hits < count else 1.0)


def quantile(ordered: Floats, share: float) -> float:
    """A quantile of sorted values, by linear interpolation."""
    if not len(ordered):
        return nan
    below, part = divmod(share * (len(ordered) - 1), 1)
    low, high = ordered[int(below)], ordered[min(int(below) + 1, len(ordered) - 1)]
    return float(low + part * (high - low))


def median_interval(ordered: Floats) -> Estimate:
    """The median of sorted values, between two order statistics; five values or fewer bound nothing."""
    count = len(ordered)
    skipped = int(count / 2 - _Z * sqrt(count) / 2) + 1
    while skipped >= 0 and special.betainc(max(count - skipped, 0), skipped + 1, 0.5) > ALPHA / 2:
        skipped -= 1  # until a fair coin shows this many heads or fewer seldom enough
    if count <= 5 or skipped < 0:
        return Estimate(quantile(ordered, 0.5))
    return Estimate(quantile(ordered, 0.5), float(ordered[skipped]), float(ordered[~skipped]))


def risk_beyond_worst(count: int) -> float:
    """An upper confidence bound on the share of all instances that are worse than the worst of `count`."""
    return float(-np.expm1(np.log(ALPHA) / count)) if count else nan


def chunked_interval(sizes: Floats, totals: Floats) -> Estimate:
    """The mean time of an instance, which was measured once a chunk: the chunks are the sample."""
    count = len(sizes)
    if count < 2:
        return Estimate(float(totals[0] / sizes[0]) if count else nan)
    mean = float(totals.sum() / sizes.sum())
    error = sqrt(np.square(totals - mean * sizes).sum() * count / (count - 1)) / sizes.sum()
    estimate = _student(mean, float(error), count)
    return estimate._replace(lo=max(estimate.lo, 0.0))


def _student(mean: float, error: float, count: int) -> Estimate:
    reach = float(special.stdtrit(count - 1, 1 - ALPHA / 2)) * error
    return Estimate(mean, mean - reach, mean + reach)
