"""A comparison's tables: which columns each has, and how its figures are rounded."""

from collections.abc import Callable
from math import isnan
from typing import Any

import pandas as pd

from tranship.analysis.reading.metrics import REGRETS, Metric
from tranship.analysis.report.table_formats import Table
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.trial_standings import DECIDING, SUMMARY, Trial
from tranship.analysis.wording import MISSING, duration, listed, number, p_value, percent

Row = dict[str, Any]
Columns = dict[str, Callable[[Row], str]]


def summary(comparison: Statistics) -> Table:
    caption = (
        "Means are over valid results, so read them with the share failed. Brackets hold 95% intervals. "
        "Risk of worse is a 95% upper bound on the share of new instances that fall beyond the worst."
    )
    if comparison._uncertain and comparison.metric == "gap":
        caption += (
            " On uncertain data, a gap is measured on the crisp problem that the method reduced them to."
        )
    columns = _names("method") | _quality(comparison)
    return _table(f"Quality of each method. {caption}", _ranked(comparison), columns, 1)


def effort(comparison: Statistics) -> Table:
    columns = (
        _names("method") | _effort() | {"Chunks": _count("chunks"), "Failed": _plain("failed_share", percent)}
    )
    caption = "Mean pivots and time per instance. The 95% interval of the time comes from the chunks."
    return _table(caption, _ranked(comparison), columns, 1)


def pairs(comparison: Statistics) -> Table:
    caption = (
        "Each pair of methods. The difference is the mean of a less b where both have a value; the effect is "
        "a's wins less its losses, as a share of all. Wilcoxon's signed-rank test gives p."
    )
    if comparison.metric in REGRETS:
        caption += " Regret alone favours loose plans: the table trial_pairs has all three figures."
    return _table(caption, comparison.pairs, _names("a", "b") | _duel(comparison), 2)


def audit(comparison: Statistics) -> Table:
    columns = _names("method") | {
        "Audited": _count("audited"),
        "Encloses the range": _estimate("encloses", percent),
        "Scenarios covered": _estimate("coverage", percent),
        "Range proved": _plain("range_exact", percent),
        "Failed": _plain("failed_share", percent),
    }
    data = _ranked(comparison)
    caption = "How often a reported interval holds the true range, and the optima of sampled scenarios."
    return _table(caption, data[data["audited"] > 0], columns, 1)


def cells(comparison: Statistics) -> Table:
    data = comparison.summary_by("cell")
    ranks = {label: cell.mean_ranks.to_dict() for label, cell in comparison.cells.items()}
    places = zip(data["cell"], data["method"], strict=True)
    data.insert(2, "mean_rank", [ranks[cell].get(method, float("nan")) for cell, method in places])
    columns = _names("cell", "method") | _quality(comparison) | _effort()
    return _table("Each method in each cell, with 95% intervals.", data, columns, 2)


def cell_tests(comparison: Statistics) -> Table:
    rows = [
        (label, len(cell.mean_ranks), cell.ranked_instances, cell.kendall_w, cell.friedman_p)
        for label, cell in comparison.cells.items()
    ]
    data = pd.DataFrame(rows, columns=["cell", "methods", "instances", "kendall_w", "friedman_p"])
    columns = _names("cell") | {
        "Methods": _count("methods"),
        "Instances": _count("instances"),
        "Kendall's W": _plain("kendall_w", "{:.3f}".format),
        "p": _plain("friedman_p", p_value),
    }
    return _table("Friedman's test in each cell.", data, columns, 1)


def cell_pairs(comparison: Statistics) -> Table:
    rows = [(label, *row) for label, cell in comparison.cells.items() for row in cell.pairs.to_numpy(object)]
    data = pd.DataFrame(rows, columns=["cell", *comparison.pairs.columns])
    caption = "Each pair of methods in each cell; Holm's correction is within the cell."
    return _table(caption, data, _names("cell", "a", "b") | _duel(comparison), 3)


def left_out(comparison: Statistics) -> Table:
    columns = _names("cell", "method", "reason") | {"Instances": _count("instances")}
    return _table("Where a method does not apply, and is left out.", comparison.left_out, columns, 3)


def trial(comparison: Statistics) -> Table:
    return _trial_table("numbers", comparison._trials)


def trial_cells(comparison: Statistics) -> Table:
    trials = comparison._trials.values()
    mixed = {cell.label for cell in comparison._cells if len(cell.kinds) > 1}
    parts = {
        f"{label} ({whole.numbers})" if label in mixed else label: own
        for whole in trials
        for label, own in whole.by_cell.items()
    }
    return _trial_table("cell", parts)


def trial_pairs(comparison: Statistics) -> Table:
    caption = (
        "The means of a less b in percentage points, with paired 95% intervals, where both have a plan. One "
        "beats the other if it is no worse in all three, fails no more often, and an interval excludes 0; "
        "without such an interval it only leads. Only a and only b count where the other has no plan."
    )

    def verdict(row: Row) -> str:
        side = "a " if row["winner"] == row["a"] else "b " if row["winner"] == row["b"] else ""
        return side + row["verdict"] + {"a ": " b", "b ": " a", "": ""}[side]

    columns = _names("numbers", "a", "b") | {"Verdict": verdict}
    columns |= _deciding(DECIDING, lambda share: number(100 * share))
    columns |= {"Both": _count("instances"), "Only a": _count("only_a"), "Only b": _count("only_b")}
    return _table(caption, comparison.trial_pairs, columns, 4)


TABLES: dict[str, Callable[[Statistics], Table]] = {
    table.__name__: table
    for table in (summary, effort, pairs, audit, cells, cell_tests, cell_pairs, left_out)
} | {table.__name__: table for table in (trial, trial_pairs, trial_cells)}


def _trial_table(key: str, trials: dict[Any, Trial]) -> Table:
    caption = (
        "The trial's means, with 95% intervals. Each is over the instances on which that method has a plan, "
        "so compare two methods by their paired differences."
    )
    rows = [
        (label, *row, listed(own.beaten_by(row[0]), 2) if key == "numbers" else "")
        for label, own in trials.items()
        for row in own.summary.sort_values("regret", kind="stable").itertuples()
    ]
    data = pd.DataFrame(rows, columns=[key, *SUMMARY, "beaten_by"])
    columns = _names(key, "method") | _deciding(DECIDING)
    columns |= {"No plan": _plain("no_plan", percent), "Instances": _count("instances")}
    columns |= {
        "Worst regret": _plain("worst_regret", percent),
        "Scenarios served": _plain("serves", percent),
    }
    if data["range_error"].notna().any():
        columns["Range error"] = _plain("range_error", percent)
    if key == "numbers":
        return _table(caption, data, columns | {"Beaten by": _plain("beaten_by", str)}, 2)
    return _table(caption, data.drop(columns="beaten_by"), columns, 2)


def _deciding(names: tuple[str, ...], shown: Callable[[float], str] = percent) -> Columns:
    return {Metric(name).noun.capitalize(): _estimate(name, shown) for name in names}


def _ranked(comparison: Statistics) -> pd.DataFrame:
    data = comparison.summary.loc[comparison._by_rank]
    data.insert(0, "mean_rank", comparison.mean_ranks.reindex(data.index))
    return data.reset_index()


def _quality(comparison: Statistics) -> Columns:
    optimal = {"No gap" if comparison._uncertain else "Optimal": _estimate("optimal_share", percent)}
    return {
        "Instances": _count("instances"),
        "Rank": _plain("mean_rank", lambda rank: MISSING if isnan(rank) else f"{rank:.2f}"),
        f"Mean {comparison._metric.noun}": _estimate("mean", comparison._metric.shown),
        **(_deciding(DECIDING[1:]) if comparison.metric in REGRETS else {}),
        "Failed": _estimate("failed_share", percent),
        "Median": _estimate("median", comparison._metric.shown),
        "Worst": _plain("worst", comparison._metric.shown),
        "Risk of worse": _plain("worst_risk", percent),
        **(optimal if comparison.metric == "gap" else {}),
    }


def _effort() -> Columns:
    return {"Pivots": _estimate("pivots", number), "Time": _estimate("seconds", duration)}


def _duel(comparison: Statistics) -> Columns:
    return {
        "Difference": _estimate("difference", comparison._metric.shown),
        "Effect": _plain("effect", "{:+.3f}".format),
        **{name.capitalize(): _count(name) for name in ("wins", "ties", "losses")},
        "p": _plain("p", p_value),
        "Holm's p": _plain("p_holm", p_value),
    }


def _table(caption: str, data: pd.DataFrame, columns: Columns, names: int) -> Table:
    rows = [[shown(row) for shown in columns.values()] for row in data.to_dict("records")]
    return Table(caption, list(columns), rows, names, data)


def _names(*names: str) -> Columns:
    return {name.capitalize() if len(name) > 1 else name: _plain(name, str) for name in names}


def _plain(name: str, shown: Callable[[Any], str]) -> Callable[[Row], str]:
    return lambda row: shown(row[name])


def _count(name: str) -> Callable[[Row], str]:
    return _plain(name, "{:,}".format)


def _estimate(name: str, shown: Callable[[float], str]) -> Callable[[Row], str]:
    def text(row: Row) -> str:
        value, low, high = row[name], row[f"{name}_lo"], row[f"{name}_hi"]
        if not low < high:
            return shown(value)
        return f"{shown(value)} [{shown(low).rstrip('%')}, {shown(high).rstrip('%')}]"

    return text
