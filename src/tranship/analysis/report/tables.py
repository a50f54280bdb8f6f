"""A comparison's tables: which columns each has, and how its figures are rounded."""

from collections.abc import Callable
from math import isnan
from typing import Any

import pandas as pd

from tranship.analysis.reading.metrics import REGRETS, Metric
from tranship.analysis.report.advice import main_duels
from tranship.analysis.report.notes import LANES
from tranship.analysis.report.table_formats import Table
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.trial_standings import DECIDING, PAIRS, SUMMARY, Trial
from tranship.analysis.wording import MISSING, duration, listed, number, p_value, percent

Row = dict[str, Any]
Columns = dict[str, Callable[[Row], str]]


def league(comparison: Statistics) -> Table:
    """Of the crisp cells, if there are any: the gap cannot judge plans for uncertain data."""
    if comparison.metric == "gap" and comparison._crisp.methods:
        comparison = comparison._crisp
    data, quality = comparison.league.reset_index(), _quality(comparison)
    caption = "The methods by mean rank; a failure ranks last. Brackets hold 95% confidence intervals."
    columns = {"Place": _plain("place", lambda place: MISSING if pd.isna(place) else str(place))}
    columns |= _names("method")
    unwanted = ["Median", "Worst", "Chance of exceeding the worst"]
    unwanted += [] if data["failed"].any() else ["Failed"]
    unwanted += [] if data["instances"].nunique() > 1 else ["Instances"]
    columns |= {head: shown for head, shown in quality.items() if head not in unwanted}
    if data["seconds"].notna().any():
        columns |= {"Time per instance": _plain("seconds", duration), **_lanes(comparison)}
        caption += f" {LANES}" if comparison._lanes else ""
    words = {"same_as": "Practically the same as", "credit": "Credit", "grade": "Evidence for its steps"}
    if any("†" in credit for credit in data["credit"]):
        caption += " † marks a credit that was recalled, and not checked against the paper."
    words = {name: head for name, head in words.items() if (data[name] != "").any()}
    columns |= {head: _plain(name, str) for name, head in words.items()}
    return _table(caption, data, columns, 2)._replace(words=len(words))


def summary(comparison: Statistics) -> Table:
    caption = (
        "Means are over valid plans, so read them with the share failed. Brackets hold 95% confidence "
        "intervals. The chance that a new instance exceeds the worst is a 95% upper bound."
    )
    if comparison._uncertain and comparison.metric == "gap":
        caption += (
            " On uncertain data, a gap is measured on the crisp problem that the method reduced them to."
        )
    columns = _names("method") | _quality(comparison)
    return _table(f"Quality of each method. {caption}", _ranked(comparison), columns, 1)


def effort(comparison: Statistics) -> Table:
    columns = _names("method") | _effort(comparison)
    columns |= {"Chunks timed": _count("chunks"), "Failed": _plain("failed_share", percent)}
    caption = (
        "Mean pivots and time. Time is measured once a chunk of instances, so its interval counts chunks."
    )
    return _table(f"{caption} {LANES}" if comparison._lanes else caption, _ranked(comparison), columns, 1)


def pairs(comparison: Statistics) -> Table:
    caption = (
        "Each pair of methods, on the instances that they share. The effect size is a's wins minus its "
        "losses, as a share of all. Wilcoxon's signed-rank test gives p."
    )
    if comparison.metric in REGRETS:
        caption += " Regret alone favours loose plans: the table trial_pairs has all three figures."
    return _table(caption, comparison.pairs, _names("a", "b") | _duel(comparison), 2)


def audit(comparison: Statistics) -> Table:
    columns = _names("method") | {
        "Plans audited": _count("audited"),
        "Encloses the true range": _estimate("encloses", percent),
        "Scenario optima inside": _estimate("coverage", percent),
        "True range proved": _plain("range_exact", percent),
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
    if comparison._lanes:
        places = zip(data["cell"], data["method"], strict=True)
        data["lanes"] = [comparison.cells[cell]._lanes[method] for cell, method in places]
    columns = _names("cell", "method") | _quality(comparison) | _effort(comparison)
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
        "Friedman's p": _plain("friedman_p", p_value),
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


def trial_duels(comparison: Statistics) -> Table:
    """The pairs of the `verdicts`."""
    trials = comparison._trials.items()
    rows = [(numbers, *own.pair(a, b)) for numbers, own in trials for a, b in main_duels(own)]
    return _trial_pairs(pd.DataFrame(rows, columns=["numbers", *PAIRS]))


def trial_pairs(comparison: Statistics) -> Table:
    return _trial_pairs(comparison.trial_pairs)


def _trial_pairs(data: pd.DataFrame) -> Table:
    caption = (
        "The means of a minus b in percentage points, with paired 95% confidence intervals. Below 0, a is "
        "the better. If no interval excludes 0, a method only leads, and does not beat the other."
    )

    def verdict(row: Row) -> str:
        if row["equivalent"]:
            return "practically the same"
        side = "a " if row["winner"] == row["a"] else "b " if row["winner"] == row["b"] else ""
        return side + row["verdict"] + {"a ": " b", "b ": " a", "": ""}[side]

    columns = _names("numbers", "a", "b") | {"Verdict": verdict}
    columns |= _deciding(DECIDING, lambda share: number(100 * share))
    columns |= {"Both have a plan": _count("instances")}
    columns |= {f"Only {side} has one": _count(f"only_{side}") for side in "ab"}
    return _table(caption, data, columns, 4)


TABLES: dict[str, Callable[[Statistics], Table]] = {
    table.__name__: table
    for table in (league, summary, effort, pairs, audit, cells, cell_tests, cell_pairs, left_out)
} | {table.__name__: table for table in (trial, trial_duels, trial_pairs, trial_cells)}


def _trial_table(key: str, trials: dict[Any, Trial]) -> Table:
    caption = (
        "The trial's means, with 95% confidence intervals. Each is over the instances on which that method "
        "has a plan, so compare two methods by their paired differences."
    )
    rows = [
        (label, *row, listed(own.beaten_by(row[0]), 2) if key == "numbers" else "")
        for label, own in trials.items()
        for row in own.summary.sort_values("regret", kind="stable").itertuples()
    ]
    data = pd.DataFrame(rows, columns=[key, *SUMMARY, "beaten_by"])
    columns = _names(key, "method") | _deciding(DECIDING)
    columns |= {"No plan": _plain("no_plan", percent), "Instances tried": _count("instances")}
    columns |= {
        "Regret in the worst scenario": _plain("worst_regret", percent),
        "Scenarios without replanning": _plain("serves", percent),
    }
    if data["range_error"].notna().any():
        columns["Error of the cost range"] = _plain("range_error", percent)
    if key == "numbers":
        return _table(caption, data, columns | {"Beaten by": _plain("beaten_by", str)}, 2)._replace(words=1)
    return _table(caption, data.drop(columns="beaten_by"), columns, 2)


def _deciding(names: tuple[str, ...], shown: Callable[[float], str] = percent) -> Columns:
    return {Metric(name).noun.capitalize(): _estimate(name, shown) for name in names}


def _ranked(comparison: Statistics) -> pd.DataFrame:
    data = comparison.summary.loc[comparison._by_rank]
    data.insert(0, "mean_rank", comparison.mean_ranks.reindex(data.index))
    return data.assign(**{"lanes": pd.Series(comparison._lanes)} if comparison._lanes else {}).reset_index()


def _quality(comparison: Statistics) -> Columns:
    optimal = "Without a gap" if comparison._uncertain else "Solved optimally"
    return {
        "Instances": _count("instances"),
        f"Mean {comparison._metric.noun}": _estimate("mean", comparison._metric.shown),
        **(_deciding(DECIDING[1:]) if comparison.metric in REGRETS else {}),
        **({optimal: _estimate("optimal_share", percent)} if comparison.metric == "gap" else {}),
        "Failed": _estimate("failed_share", percent),
        "Mean rank": _plain("mean_rank", lambda rank: MISSING if isnan(rank) else f"{rank:.2f}"),
        "Median": _estimate("median", comparison._metric.shown),
        "Worst": _plain("worst", comparison._metric.shown),
        "Chance of exceeding the worst": _plain("worst_risk", percent),
    }


def _effort(comparison: Statistics) -> Columns:
    times = {"Time per instance": _estimate("seconds", duration), **_lanes(comparison)}
    return {"Mean pivots": _estimate("pivots", number), **times}


def _lanes(comparison: Statistics) -> Columns:
    return {"In vector lanes": _plain("lanes", str)} if comparison._lanes else {}


def _duel(comparison: Statistics) -> Columns:
    return {
        f"Mean {comparison._metric.noun}, a minus b": _estimate("difference", comparison._metric.shown),
        "Practically the same": _plain("equivalent", lambda same: "yes" if same else ""),
        "Effect size": _plain("effect", "{:+.3f}".format),
        **{head: _count(name) for head, name in (("a wins", "wins"), ("Ties", "ties"), ("b wins", "losses"))},
        "p": _plain("p", p_value),
        "Holm's p": _plain("p_holm", p_value),
    }


def _table(caption: str, data: pd.DataFrame, columns: Columns, names: int) -> Table:
    heads = list(data.columns)
    records = (dict(zip(heads, row, strict=True)) for row in data.to_numpy(object).tolist())
    rows = [[shown(row) for shown in columns.values()] for row in records]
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
        if not low < high or (value == 0 and name in ("pivots", "looseness")):  # 0 by design, not by chance
            return shown(value)
        return f"{shown(value)} [{shown(low).rstrip('%')}, {shown(high).rstrip('%')}]"

    return text
