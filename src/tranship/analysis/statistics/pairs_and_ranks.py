"""Compare methods instance by instance: in pairs, by ranks, and against the best."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from tranship.analysis.reading.parquet_files import PIECE
from tranship.analysis.reading.row_states import State
from tranship.analysis.statistics.confidence_intervals import Moments
from tranship.analysis.statistics.paired_cells import Cell, Sample
from tranship.analysis.statistics.significance_tests import friedman_test, signed_keys, signed_rank_test
from tranship.model.arrays import Floats

LEAST_SHARED = 0.1
"""Ranks rest on at least this share of the instances that the most widely applicable method has."""
RATIOS = 1 + np.concatenate([[0], np.logspace(-6, 6, 721)])
"""Where a performance profile is evaluated."""


class Rounding(NamedTuple):
    """Values a and b tie if |a − b| ≤ tolerance × (floor + the smaller size)."""

    tolerance: float
    floor: float  # 1 for a gap, which inherits the rounding of the ratio 1 + gap

    def differences(self, a: Floats, b: Floats) -> Floats:
        """a − b: 0 for a tie, also of two failures; infinite if one failed; NaN if one takes no part."""
        with np.errstate(invalid="ignore"):
            difference = a - b
            noise = self.tolerance * (self.floor + np.minimum(np.abs(a), np.abs(b)))
            return np.where((np.abs(difference) <= noise) | (a == b), 0.0, difference)


class Ranking(NamedTuple):
    methods: list[Any]
    instances: int
    mean_ranks: Floats
    statistic: float
    p: float


def compare_pair(cells: Sequence[Cell], a: Any, b: Any, rounding: Rounding) -> dict[str, Any] | None:
    """A row of the table of pairs; None if the two share no instance."""
    shared = list(_pieces(cells, [a, b]))
    keys = np.empty(sum(part.stop - part.start for _, part in shared), np.uint64)
    moments, count, wins, untied = Moments(), 0, 0, 0
    for (first, second), part in shared:
        difference = rounding.differences(first.value[part], second.value[part])
        if first.counts[State.UNSCALED] or second.counts[State.UNSCALED]:
            unscaled = _unscaled([first, second], part) & np.isfinite(difference)
            moments.add(difference[~unscaled])
            # Objectives are not in the gap's units: take their difference as a share of the larger.
            difference[unscaled] /= np.maximum(first.value[part], second.value[part])[unscaled]
        else:
            moments.add(difference)
        count += int(np.count_nonzero(~np.isnan(difference)))
        difference = difference[np.abs(difference) > 0]
        wins += int(np.count_nonzero(difference < 0))
        keys[untied : untied + len(difference)] = signed_keys(difference)
        untied += len(difference)
    if not count:
        return None
    p, rank_biserial = signed_rank_test(keys[:untied], *rounding)
    return {
        "a": a,
        "b": b,
        **moments.estimate().columns("difference"),
        "effect": (2 * wins - untied) / count,
        "rank_biserial": rank_biserial,
        "wins": wins,
        "ties": count - untied,
        "losses": untied - wins,
        "p": p,
    }


def rank(cells: Sequence[Cell], methods: Sequence[Any], rounding: Rounding) -> Ranking:
    """Mean ranks and Friedman's test, on the instances that all ranked methods have."""
    methods = _rankable(cells, methods)
    sums, squares, count = np.zeros(len(methods)), 0.0, 0
    for samples, part in _pieces(cells, methods):
        values, _ = _complete(samples, part)
        ranks = np.zeros(values.shape)  # centred: half of the losses less the wins, so as the pairs have it
        for i, j in combinations(range(len(methods)), 2):
            outcome = np.sign(rounding.differences(values[i], values[j])) / 2
            ranks[i] += outcome
            ranks[j] -= outcome
        sums += ranks.sum(axis=1)
        squares += float(np.square(ranks).sum())
        count += values.shape[1]
    return Ranking(
        methods, count, sums / max(count, 1) + (len(methods) + 1) / 2, *friedman_test(sums, squares)
    )


def profile(cells: Sequence[Cell], ranking: Ranking, rounding: Rounding) -> Floats:
    """For each ranked method, the share of instances on which it is within each of `RATIOS` of the best."""
    counts = np.zeros((len(ranking.methods), len(RATIOS)))
    for samples, part in _pieces(cells, ranking.methods):
        values, complete = _complete(samples, part)
        best = values.min(axis=0)
        scale = np.abs(best + np.where(_unscaled(samples, part)[complete], 0.0, rounding.floor))
        for k, value in enumerate(values):
            excess = np.where(np.isinf(value), np.inf, rounding.differences(value, best))
            with np.errstate(divide="ignore", invalid="ignore"):
                ratios = 1 + np.where(excess == 0, 0.0, excess / scale)
            counts[k] += np.sort(ratios).searchsorted(RATIOS, "right")
    return counts / max(ranking.instances, 1)


def _rankable(cells: Sequence[Cell], methods: Sequence[Any]) -> list[Any]:
    """The methods, less those that apply so seldom that they would leave too few instances to rank on."""
    reach = {method: _shared(cells, [method]) for method in methods}
    kept = [method for method in methods if reach[method]]
    while kept and _shared(cells, kept) < LEAST_SHARED * max(reach.values()):
        kept.remove(min(reversed(kept), key=reach.__getitem__))
    return kept


def _shared(cells: Sequence[Cell], methods: Sequence[Any]) -> int:
    return sum(int(_present(samples, part).sum()) for samples, part in _pieces(cells, methods))


def _pieces(cells: Sequence[Cell], methods: Sequence[Any]) -> Iterator[tuple[list[Sample], slice]]:
    """The methods' samples in each cell that has them all, with one slice of its instances after another."""
    step = PIECE // max(len(methods), 4)
    for cell in (cell.tested for cell in cells):
        if methods and all(method in cell.samples for method in methods):
            samples = [cell.samples[method] for method in methods]
            for start in range(0, cell.size, step):
                yield samples, slice(start, min(start + step, cell.size))


def _present(samples: Sequence[Sample], part: slice) -> Any:
    return ~np.logical_or.reduce([np.isnan(sample.value[part]) for sample in samples])


def _complete(samples: Sequence[Sample], part: slice) -> tuple[Floats, Any]:
    """The values of the instances in which all take part, one row a method, and their mask."""
    present = _present(samples, part)
    return np.stack([sample.value[part][present] for sample in samples]), present


def _unscaled(samples: Sequence[Sample], part: slice) -> Any:
    return np.logical_or.reduce([sample.state[part] == State.UNSCALED.value for sample in samples])
