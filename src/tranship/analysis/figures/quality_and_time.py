"""Quality against time."""

from typing import Any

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
    with_lanes,
)
from tranship.analysis.figures.style import canvas, legend_below, legend_height, log_ticks, plain, styled
from tranship.analysis.statistics.all_statistics import Statistics


@styled
def quality_against_time(comparison: Statistics, ax: Axes | None = None, *, highlight: Any = None) -> Axes:
    """Each method's mean gap, with its interval, against its time; hollow if the mean leaves failures out."""
    require(comparison, "seconds")
    summary = comparison.summary
    methods, others = picked(comparison, comparison.methods, highlight)
    shown, rest = summary.loc[methods], summary.loc[others]
    labels = [with_lanes(comparison, m, label_of(comparison, m)) for m in methods] + others_label(others)
    ax = canvas(ax, 2.1 + legend_height(labels))
    handles = []
    for method, row in shown.iterrows():
        look = look_of(comparison, method, line=False)
        handles += ax.plot(
            row["seconds"], row["mean"], **look, mfc="white" if row["failed"] else None, markersize=5
        )
    colours = [handle.get_color() for handle in handles]
    ax.vlines(shown["seconds"], shown["mean_lo"], shown["mean_hi"], colours, linewidth=0.7)
    if others:
        handles.append(draw_others(ax, rest["seconds"], rest["mean"], line=False))
    if (summary["seconds"].dropna() > 0).all():
        ax.set_xscale("log")
        ax.set_xlim(summary["seconds"].min() / 1.5, summary["seconds"].max() * 1.5)
        log_ticks(ax.xaxis, *ax.get_xlim(), lambda value: tick_text(value, "seconds"))
    ax.set_xlabel("Time per instance")
    metric_axis(ax, "y", comparison, summary["mean"], f"Mean {plain(comparison._metric.noun)}")
    embolden(legend_below(ax, handles, labels), methods, comparison._named(highlight))
    return ax
