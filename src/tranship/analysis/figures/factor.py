"""A measure against the size or another factor of the grid."""

import re
from math import prod
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tranship.analysis.figures.labels_and_axes import (
    draw_others,
    embolden,
    label_of,
    look_of,
    metric_axis,
    others_label,
    picked,
    require,
    tick_text,
    unit_ticks,
    with_lanes,
)
from tranship.analysis.figures.style import canvas, legend_below, legend_height, log_ticks, plain, styled
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.model.errors import choice

MEASURES = {  # the summary's column, its unit and the label
    "gap": ("mean", "", ""),
    "success": ("failed_share", "share", "Valid plan found"),
    "optimal": ("optimal_share", "share", "Solved optimally"),
    "time": ("seconds", "seconds", "Time per instance"),
    "pivots": ("pivots", "", "Mean pivots"),
}


@styled
def against_factor(
    comparison: Statistics,
    factor: str = "size",
    measure: str = "gap",
    ax: Axes | None = None,
    *,
    highlight: Any = None,
) -> Axes:
    """The mean `gap` (or metric), `success`, `optimal`, `time` or `pivots` at each level, with intervals.

    The marker of a mean that leaves failures out is hollow.
    """
    column, unit, title = MEASURES[choice("measure", measure, MEASURES)]
    require(comparison, column)
    if measure == "gap":
        unit, title = comparison._metric.unit, f"Mean {plain(comparison._metric.noun)}"
    elif measure == "optimal" and comparison._uncertain:
        title = "No gap on the reduced problem"
    table = comparison.summary_by(factor)
    levels = _in_order(table[factor].drop_duplicates().tolist())
    place = pd.Index(levels, dtype=object).astype(str).get_indexer(table[factor].astype(object).astype(str))
    values = table[[column, f"{column}_lo", f"{column}_hi"]].to_numpy(np.float64, copy=True)
    values = 1 - values if measure == "success" else values
    if unit == "seconds":  # the interval of a few timings would run off the axis
        values[table["chunks"].to_numpy() < 30, 1:] = np.nan
    names = ["none" if pd.isna(level) else plain(level, 20) for level in levels]
    if len(set(names)) < len(names):  # formulas may differ only in their middles
        names = [plain(level, 60) for level in levels]
    every = 1 + (len(names) - 1) // 16
    upright = max(map(len, names)) * len(names[::every]) > 44
    below = 0.055 * max(map(len, names)) if upright else 0.0
    methods, others = picked(comparison, comparison.methods, highlight)
    labels = [label_of(comparison, method) for method in methods]
    if unit == "seconds":
        labels = [with_lanes(comparison, *two) for two in zip(methods, labels, strict=True)]
    labels += others_label(others)
    ax = canvas(ax, 2.1 + below + legend_height(labels))

    handles, bars, colours = [], [], []
    for k, method in enumerate(methods):
        own = np.flatnonzero(table["method"] == method)
        shift = 0.3 * ((k + 0.5) / len(methods) - 0.5)  # so that equal results do not hide one another
        x, y = np.arange(len(levels)) + shift, np.full(len(levels), np.nan)
        y[place[own]] = values[own, 0]
        look = look_of(comparison, method)
        handles += ax.plot(x, y, **look)
        bars += [(x[place[row]], *values[row, 1:]) for row in own]
        colours += [look["color"]] * len(own)
        hollow = place[own[table["failed"].to_numpy()[own] > 0]]
        if len(hollow) and measure in ("gap", "pivots"):
            ax.plot(
                x[hollow],
                y[hollow],
                **look_of(comparison, method, line=False),
                markerfacecolor="white",
                mew=0.7,
            )
    if others:
        rest, row = np.full((len(others), len(levels)), np.nan), pd.Index(others).get_indexer(table["method"])
        rest[row[row >= 0], place[row >= 0]] = values[row >= 0, 0]
        handles.append(draw_others(ax, range(len(levels)), rest))
    x, low, high = np.transpose(bars)
    ax.vlines(x, low, high, colours, linewidth=0.7)
    ax.set(xlim=(-0.35, len(levels) - 0.65), xlabel=plain(factor), ylabel=title)
    if unit == "seconds" and (timed := values[values[:, 0] > 0, 0]).size:
        ax.set_yscale("log")
        ax.set_ylim(timed.min() / 1.5, timed.max() * 1.5)
        log_ticks(ax.yaxis, *ax.get_ylim(), lambda value: tick_text(value, unit))
    elif measure == "gap":
        metric_axis(ax, "y", comparison, values[:, 0], title)
    else:
        unit_ticks(ax.yaxis, unit)
    ax.set_xticks(range(0, len(names), every), names[::every], rotation=90 if upright else 0)
    embolden(legend_below(ax, handles, labels, 0.35 + below), methods, comparison._named(highlight))
    return ax


def _in_order(levels: list[Any]) -> list[Any]:
    """Numbers, and sizes such as 10x10, ascending; other levels as they came."""
    if all(isinstance(level, Real) for level in levels):
        return sorted(levels, key=lambda level: (level != level, level))
    if all(re.fullmatch(r"\d+(x\d+)*", str(level)) for level in levels):
        return sorted(levels, key=lambda level: prod(map(int, str(level).split("x"))))
    return levels
