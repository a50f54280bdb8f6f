"""A results folder's totals for the terminal, in memory that does not grow with the number of rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tranship.analysis.reading.context import Context, facts_of
from tranship.analysis.reading.metrics import TRIAL, Metric
from tranship.analysis.reading.parquet_files import pieces, read_run, row_files
from tranship.analysis.reading.row_states import Numbers, State, by_cell_and_method, floats, judged, kinds
from tranship.analysis.wording import counted, duration, listed, number, percent

MOST_LINES = 12
"""The methods that a table shows, besides those that the config highlights."""
_READ = ("cell", "instance", "method", "status", "gap", "objective", "optimum", "verified", "pivots")
_COUNTS = ("instances", "applicable", "failed")
_MEANS = ("mean_gap", "optimal_share", "mean_pivots", "seconds")
_FIGURES = (*_COUNTS, *_MEANS, *TRIAL[:3])
_TRIAL = (
    "Each plan meets random scenarios of the data, and less is better:\n"
    "regret is its optimality gap there, replanning the share of the demand shipped outside its ranges,\n"
    "and looseness the total width of those ranges."
)
_HEADS = {
    "instances": ("applicable", "{:,}".format),
    "failed": ("failed", "{:,}".format),
    "mean gap": ("mean_gap", percent),
    "solved optimally": ("optimal_share", percent),
    "regret": ("regret", percent),
    "replanning": ("replanned", percent),
    "looseness": ("looseness", percent),
    "mean pivots": ("mean_pivots", number),
    "time per instance": ("seconds", duration),
}


def summarize(folder: str | PathLike[str]) -> pd.DataFrame:
    """One row for each cell and method, in the config's order.

    `instances`, `applicable` and `failed` are counts; an instance that has no optimum is not applicable.
    `mean_gap` and `mean_pivots` are over the valid plans, `optimal_share` and `seconds` (an instance) over
    the applicable instances. Only crisp instances count in `optimal_share`: on uncertain data, a gap of 0
    speaks of the reduced problem alone.
    """
    return _means(_totals(Path(folder)), ["cell", "method"])[["cell", "method", *_COUNTS, *_MEANS]]


def terminal_tables(folder: Path) -> Iterator[tuple[str, list[str]]]:
    """For each kind of data, a title and the lines of a table: the best methods, over all its cells."""
    context = Context.of(facts_of(read_run(folder)))
    for kind, totals in _totals(folder).groupby("kind"):
        table = _means(totals, ["method"]).query("applicable > 0")
        tried = table["regret"].notna().any()
        cells = counted(totals["cell"].nunique(), "cell")
        title = f"{Numbers(kind).name.capitalize()} data, {cells}. "
        if tried:
            title += _TRIAL
        elif kind == Numbers.CRISP:
            title += "The optimality gap is how much worse a plan is than the optimum."
        else:
            title += "These gaps are those of the crisp problem of midpoints or ranks."
        ran = totals.loc[totals["sum applicable"] > 0, ["cell", "method"]].to_numpy()
        in_lanes = {method for cell, method in ran if method in (context.lanes or {}).get(cell, ())}
        if len(table):
            yield title, _lines(table, tried, context.highlight, in_lanes)


def _lines(table: pd.DataFrame, tried: bool, named: Sequence[Any], in_lanes: set[Any]) -> list[str]:
    table = table.assign(often=table["failed"] > 0.1 * table["applicable"])  # its means flatter it
    table = table.sort_values(["often", "regret" if tried else "mean_gap"], kind="stable")
    kept = (np.arange(len(table)) < MOST_LINES) | table["method"].isin(named) | (len(table) <= MOST_LINES + 2)
    shown, hidden = table[kept], table[~kept]
    columns = {"method": shown["method"].tolist()}
    for head, (name, text) in _HEADS.items():
        idle = name in ("failed", "mean_pivots") and not shown[name].fillna(0).any()
        if shown[name].notna().any() and not idle and not (tried and name in _MEANS):
            columns[head] = shown[name].map(text).tolist()
    notes = []
    if len(hidden):
        notes.append(f"… and {len(hidden):,} more methods. The report has all, and each cell.")
        shares = (hidden["failed"] / hidden["applicable"]).set_axis(hidden["method"])
        if failing := [f"{name} ({percent(x)} of instances)" for name, x in shares.items() if x]:
            notes.append(f"Some of those gave no valid plan: {listed(failing, 3)}.")
    if not tried and in_lanes.intersection(columns["method"]):
        times = zip(columns["method"], columns["time per instance"], strict=True)
        columns["time per instance"] = [text + (" *" if m in in_lanes else "  ") for m, text in times]
        notes.append(
            "* Ran in vector lanes, several instances at once. "
            "To time all alike, set lanes = false in the config."
        )
    widths = [max(map(len, [head, *texts])) for head, texts in columns.items()]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in [columns, *zip(*columns.values(), strict=True)]
    ] + notes


def _totals(folder: Path) -> pd.DataFrame:
    """The sum and the count of each figure, by cell, method and kind of data."""
    totals: dict[tuple[str, str, int], np.ndarray] = defaultdict(lambda: np.zeros((2, len(_FIGURES))))
    for path in row_files(folder):
        for rows in pieces(path, [*_READ, "seconds", "numbers", "goal", *TRIAL[:3]]):
            state, value = judged(rows, Metric("gap"))
            instance, kind = rows["instance"].to_numpy(), kinds(rows)  # a file holds one cell
            applicable = (state >= State.FAILED) & ~np.isin(instance, instance[state == State.NO_OPTIMUM])
            scaled = ~np.isin(instance, instance[state == State.UNSCALED])
            terms = [
                np.ones(len(rows)),
                applicable,
                state == State.FAILED,
                np.where(scaled & (state == State.MEASURED), value, np.nan),
                np.where(applicable & (kind <= Numbers.CRISP), value == 0, np.nan),
                np.where(state > State.FAILED, floats(rows, "pivots"), np.nan),
                np.where(applicable, floats(rows, "seconds"), np.nan),
                *(floats(rows, name) for name in TRIAL[:3]),
            ]
            present = np.unique(kind).tolist()
            for cell, method, places in by_cell_and_method(rows):
                for one in present:
                    own = places[kind[places] == one] if present[1:] else places
                    known = [part[~np.isnan(part)] for part in (term[own] for term in terms)]
                    totals[cell, method, one] += [[x.sum() for x in known], [len(x) for x in known]]

    run = read_run(folder)
    cells, methods = ({name: k for k, name in enumerate(run[key])} for key in ("cells", "methods"))
    keys = sorted(totals, key=lambda k: (cells.get(k[0], len(cells)), k[0], methods.get(k[1], len(methods))))
    heads = [f"{part} {name}" for part in ("sum", "count") for name in _FIGURES]
    figures = pd.DataFrame(np.reshape([totals[key] for key in keys], (-1, len(heads))), columns=heads)
    return pd.DataFrame(keys, columns=["cell", "method", "kind"]).join(figures)


def _means(totals: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    sums = totals.groupby(keys, sort=False).sum(numeric_only=True)
    counts = {name: sums[f"sum {name}"].astype(np.int64) for name in _COUNTS}
    means = {name: sums[f"sum {name}"] / sums[f"count {name}"] for name in _FIGURES[len(_COUNTS) :]}
    return pd.DataFrame(counts | means).reset_index()
