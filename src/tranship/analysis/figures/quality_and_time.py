"""Quality against time."""

from matplotlib.axes import Axes

from tranship.analysis.figures.labels_and_axes import label_of, look_of, metric_axis, require, tick_text
from tranship.analysis.figures.style import canvas, legend_below, legend_height, log_ticks, plain, styled
from tranship.analysis.statistics.all_statistics import Statistics


@styled
def quality_against_time(comparison: Statistics, ax: Axes | None = None) -> Axes:
    """Each method's mean gap, with its interval, against its time; hollow if the mean leaves failures out."""
    require(comparison, "seconds")
    summary = comparison.summary
    labels = [label_of(comparison, method) for method in summary.index]
    ax = canvas(ax, 2.1 + legend_height(labels))
    handles = []
    for method, row in summary.iterrows():
        look = look_of(comparison, method, line=False)
        handles += ax.plot(
            row["seconds"], row["mean"], **look, mfc="white" if row["failed"] else None, markersize=5
        )
    colours = [handle.get_color() for handle in handles]
    ax.vlines(summary["seconds"], summary["mean_lo"], summary["mean_hi"], colours, linewidth=0.7)
    if (summary["seconds"].dropna() > 0).all():
        ax.set_xscale("log")
        ax.set_xlim(summary["seconds"].min() / 1.5, summary["seconds"].max() * 1.5)
        log_ticks(ax.xaxis, *ax.get_xlim(), lambda value: tick_text(value, "seconds"))
    ax.set_xlabel("Time per instance")
    metric_axis(ax, "y", comparison, summary["mean"], f"Mean {plain(comparison._metric.noun)}")
    legend_below(ax, handles, labels)
    return ax
