"""Describe one method's results in some cells: the row of a summary table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tranship.analysis.reading.metrics import REGRETS, TRIAL
from tranship.analysis.reading.parquet_files import PIECE
from tranship.analysis.reading.row_states import State
from tranship.analysis.statistics import confidence_intervals
from tranship.analysis.statistics.confidence_intervals import Moments, share_interval
from tranship.analysis.statistics.paired_cells import AVERAGED, TRIED, Cell
from tranship.model.arrays import Floats

QUANTILES = {"q05": 0.05, "q25": 0.25, "q75": 0.75, "q95": 0.95}


def describe(cells: Sequence[Cell], method: Any, metric: str) -> dict[str, float]:
    samples = [cell.samples[method] for cell in cells if method in cell.samples]
    counts = sum((sample.counts for sample in samples), np.zeros(len(State), np.int64))
    applied, failed = int(counts[State.FAILED :].sum()), int(counts[State.FAILED])
    tested = [cell.tested for cell in cells if method in cell.tested.samples]
    ordered = _measured(tested, method)
    averages = {name: Moments.pooled(sample.averages[name] for sample in samples) for name in AVERAGED}
    chunks = np.hstack([np.zeros((2, 0)), *(sample.chunks() for sample in samples)])
    seconds = confidence_intervals.chunked_interval(*chunks)
    optimal = share_interval(int(ordered.searchsorted(0, "right")), applied if metric == "gap" else 0)
    directions = {way for cell in tested for way in cell.directions}
    beside: dict[str, float] = {}  # regret is never shown alone
    if metric in REGRETS:
        figures = np.vstack([np.zeros((0, len(TRIED))), *(sample.figures for sample in samples)])
        for k in (1, 2):
            beside |= confidence_intervals.mean_interval(figures[:, k]).columns(TRIAL[k])
    return {
        "instances": applied,
        **(seconds if metric == "seconds" else confidence_intervals.mean_interval(ordered)).columns("mean"),
        **beside,
        **share_interval(failed, applied).columns("failed_share"),
        **confidence_intervals.median_interval(ordered).columns("median"),
        "worst": np.nan
        if len(directions) > 1
        else confidence_intervals.quantile(ordered, int(True not in directions)),
        "worst_risk": confidence_intervals.risk_beyond_worst(len(ordered)),
        **optimal.columns("optimal_share"),
        **averages["pivots"].estimate().columns("pivots"),
        **seconds.columns("seconds"),
        **_share(averages["encloses"]).columns("encloses"),
        **averages["coverage"].estimate().columns("coverage"),
        "range_exact": _share(averages["range_exact"]).value,
        **{name: confidence_intervals.quantile(ordered, share) for name, share in QUANTILES.items()},
        "failed": failed,
        "not_applicable": int(counts[State.NOT_APPLICABLE]),
        "infeasible": int(counts[State.INFEASIBLE]),
        "unmeasured": int(counts[State.UNMEASURED] + counts[State.UNSCALED]),
        "chunks": chunks.shape[1],
        "audited": averages["encloses"].count,
    }


def _measured(cells: Sequence[Cell], method: Any) -> Floats:
    """The metric of every valid plan that has one, in its own sign, sorted."""
    samples = [cell.samples[method] for cell in cells]
    values, filled = np.empty(sum(sample.counts[State.MEASURED] for sample in samples)), 0
    for cell, sample in zip(cells, samples, strict=True):
        for start in range(0, len(sample.state), PIECE):
            part = slice(start, start + PIECE)
            piece = np.where(cell.higher[part], -sample.value[part], sample.value[part])
            piece = piece[sample.state[part] == State.MEASURED.value]
            values[filled : filled + len(piece)] = piece
            filled += len(piece)
    values.sort()
    return values


def _share(flags: Moments) -> confidence_intervals.Estimate:
    return share_interval(round(flags.mean * flags.count), flags.count)
