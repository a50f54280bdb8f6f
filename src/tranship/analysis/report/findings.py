"""Put a comparison into words, leading with the size of each difference."""

from collections import Counter
from math import isnan
from typing import Any

import numpy as np

from tranship.analysis.reading.metrics import REGRETS
from tranship.analysis.reading.row_states import State
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.confidence_intervals import ALPHA
from tranship.analysis.wording import counted, duration, listed, number, p_value, percent

# Generated cells that differ only in these settings are built from the same random numbers.
_PAIRED = ("numbers", "uncertain", "spread", "skew", "kind", "hubs", "goal", "objectives", "correlation")


def findings(comparison: Statistics) -> list[str]:
    summary = comparison.summary
    if summary.empty:
        return ["There is nothing to compare: no method has a result on an instance that it applies to."]
    if summary["mean"].isna().all() and summary["unmeasured"].any() and comparison.metric != "gap":
        return [f"There is nothing to compare: no plan has a {comparison._metric.noun}."]
    perfect = summary.index[summary["optimal_share"] == 1].tolist()
    rest = [method for method in comparison.mean_ranks.index if method not in perfect]
    sentences = []
    if perfect and comparison._uncertain:
        sentences.append(
            f"{listed(perfect)} {'have' if perfect[1:] else 'has'} no gap. On uncertain data that speaks "
            "only of the crisp problem that a method reduced the data to, not of how good its plan is."
        )
    elif perfect:
        some = (summary.loc[perfect, "instances"] < comparison.instances).any()
        scope = f" wherever {'they' if len(perfect) > 1 else 'it'} took part" if some else ""
        sentences.append(f"{listed(perfect)} solved every instance optimally{scope}.")
    if rest:
        sentences += _order(comparison, rest, bool(perfect))
    if comparison.metric in REGRETS:
        sentences.append(
            "Regret alone favours loose plans: one method beats another only if its looseness and replanning "
            "are no worse too."
        )
    sentences += [_failures(comparison), _speed(comparison), _audit(comparison)]
    return list(filter(None, sentences))


def notes(comparison: Statistics) -> list[str]:
    sentences = []
    for method, rows in comparison.left_out.groupby("method", sort=False):
        whole, part = rows[rows["whole_cell"]], rows[~rows["whole_cell"]]
        where = [f"{len(whole):,} of {counted(len(comparison._cells), 'cell')}"] if len(whole) else []
        where += [counted(part["instances"].sum(), "single instance")] if len(part) else []
        reason = next((f" ({text})" for text in rows["reason"] if text), "")
        sentences.append(f"{method} does not apply to {listed(where)}, and is left out there{reason}.")
    summary, ranked = comparison.summary, comparison.ranked_instances
    if any(cell.chunked for cell in comparison._cells):
        sentences.append(
            f"Time is measured once a chunk, so ranks and tests count {counted(ranked, 'chunk')}."
        )
    elif 0 < ranked < comparison.instances:
        sentences.append(
            f"Ranks use the {ranked:,} of {comparison.instances:,} instances that all ranked methods share. "
            "A pair is compared on all that the two share, and a method's own figures cover all that it has."
        )
    if unranked := comparison._by_rank[len(comparison.mean_ranks) :]:
        sentences.append(f"Too few shared instances leave {listed(unranked)} without a rank.")
    if infeasible := _instances(comparison, State.INFEASIBLE):
        sentences.append(f"No plan exists for {counted(infeasible, 'instance')}, left out of all figures.")
    if unscaled := _instances(comparison, State.UNSCALED):
        sentences.append(
            f"On {counted(unscaled, 'instance')} a plan lies above an optimum of 0 and has no gap: "
            "it is ranked by its objective, counts as not optimal, and is in no mean."
        )
    if unmeasured := _instances(comparison, State.UNMEASURED):
        sentences.append(
            f"On {counted(unmeasured, 'instance')} a plan has no {comparison._metric.noun}, and is left out."
        )
    for trial in comparison._trials.values():
        planned = {
            m for c in trial.cells for m in c.samples if c.counts(m, trial.kind)[State.FAILED + 1 :].any()
        }
        if untried := [m for m in comparison.methods if m in planned and m not in trial.methods]:
            sentences.append(
                f"On {trial.numbers} data the rows of {listed(untried)} lack the trial's figures."
            )
    if len(comparison._directions) > 1:
        sentences.append(
            "The goals are mixed. Each instance is ranked by its own, a pair's difference is negative where "
            "the first method is better, and there is no worst value: read the means cell by cell."
        )
    elif comparison._directions == {True}:
        sentences.append(f"A higher {comparison._metric.noun} is better.")
    settings = comparison._settings
    if comparison._metric.follows_goal and comparison._directions == {False} and "goal" not in settings:
        sentences.append(
            f"A lower {comparison._metric.noun} is taken to be better: no `goal` says otherwise."
        )
    drawn = settings[settings["cost_range"].notna()] if "cost_range" in settings else settings[:0]
    varied = [(name, settings) for name in ("ranking", "weights")] + [(name, drawn) for name in _PAIRED]
    shared = [name for name, cells in varied if name in cells and cells[name].nunique() > 1]
    if shared and not summary.empty:
        sentences.append(
            f"Cells that differ only in {' or '.join(shared)} share their random numbers, which makes the "
            "pooled intervals and p-values too small; those of each cell hold."
        )
    return sentences


def _order(comparison: Statistics, methods: list[Any], others: bool) -> list[str]:
    """The best of these methods, its lead over the next, and the last."""
    ranks = comparison.mean_ranks[methods]
    if len(methods) == 1:
        return [f"{methods[0]} has {_quality(comparison, methods[0])}."]
    leaders = ranks.index[ranks == ranks.iloc[0]].tolist()
    best, opening = leaders[0], "Of the others, " if others else ""
    verb = "ranks best, with" if len(leaders) == 1 else f"share the best mean rank; {best} has"
    rival = methods[len(leaders)] if len(leaders) < len(methods) else methods[1]
    sentences = [
        f"{opening}{listed(leaders)} {verb} {_quality(comparison, best)}.",
        _duel(comparison, best, rival),
    ]
    if methods[-1] not in (*leaders, rival):
        sentences.append(f"{methods[-1]} ranks last, with {_quality(comparison, methods[-1])}.")
    if len(comparison._cells) > 1:
        firsts: Counter[Any] = Counter()
        for cell in comparison.cells.values():
            own = {m: rank for m, rank in cell.mean_ranks.items() if m in methods}
            firsts.update(m for m, rank in own.items() if rank == min(own.values()))
        (first, count), *rest = firsts.most_common()
        runners = listed([f"{method} in {times:,}" for method, times in rest], 3)
        sentences.append(
            f"{'Among these, ' if others else ''}{first} is first or joint first in {count:,} of "
            f"{len(comparison._cells):,} cells{'; ' if rest else ''}{runners}."
        )
    return sentences


def _quality(comparison: Statistics, method: Any) -> str:
    row, shown = comparison.summary.loc[method], comparison._metric.shown
    failures = f"a failure rate of {percent(row['failed_share'])}" if row["failed"] else "no failures"
    if isnan(row["mean"]):
        return failures
    interval = (
        "" if isnan(row["mean_lo"]) else f" (95% CI {shown(row['mean_lo'])} to {shown(row['mean_hi'])})"
    )
    if not isnan(row["optimal_share"]):
        solved = "without a gap" if comparison._uncertain else "solved optimally"
        interval += f", {percent(row['optimal_share'])} {solved}"
    if not isnan(row.get("looseness", np.nan)):
        interval += f" at looseness {percent(row['looseness'])}, replanning {percent(row['replanned'])}"
    return f"a mean {comparison._metric.noun} of {shown(row['mean'])}{interval} and {failures}"


def _duel(comparison: Statistics, best: Any, rival: Any) -> str:
    pairs = comparison.pairs
    pair = pairs[pairs["a"].isin([best, rival]) & pairs["b"].isin([best, rival])].iloc[0]
    wins, losses = (pair["wins"], pair["losses"])[:: 1 if pair["a"] == best else -1]
    if not wins + losses:
        return f"{best} and {rival} tie everywhere."
    count, size = wins + pair["ties"] + losses, ""
    if not isnan(pair["difference"]):
        lower = (pair["difference"] <= 0) == (pair["a"] == best)
        share = comparison._metric.unit == "share"
        amount = abs(pair["difference"])
        by = f"{number(100 * amount)} percentage points" if share else comparison._metric.shown(amount)
        words = ("worse", "better") if len(comparison._directions) > 1 else ("higher", "lower")
        size = f"the {comparison._metric.noun} is {by} {words[int(lower)]} on average"
        size += " where both succeed; " if comparison.summary.loc[[best, rival], "failed"].any() else "; "
    favoured = pair["a"] if pair["rank_biserial"] > 0 else pair["b"]
    verdict = f"Wilcoxon's test favours {favoured}" if pair["p_holm"] < ALPHA else "not significant"
    p = p_value(pair["p_holm"])
    return (
        f"For {best} against {rival}, {size}it wins {percent(wins / count)} of the time and loses "
        f"{percent(losses / count)} ({verdict}, Holm's p {p.replace('<', '< ') if '<' in p else '= ' + p})."
    )


def _failures(comparison: Statistics) -> str:
    shares = comparison.summary["failed_share"].sort_values(ascending=False, kind="stable")
    failing = [f"{method} ({percent(share)} of its instances)" for method, share in shares.items() if share]
    return f"Failures come from {listed(failing, 4)}." if failing else ""


def _speed(comparison: Statistics) -> str:
    """Only methods that ran on the same cells can be set side by side."""
    summary = comparison.summary
    seconds = summary.loc[summary["instances"] == summary["instances"].max(), "seconds"].dropna()
    if len(seconds) < 2 or comparison.metric == "seconds" or seconds.min() == seconds.max():
        return ""
    among = "Of the methods that apply most widely, " if len(seconds) < len(summary) else ""
    return (
        f"{among}{seconds.idxmin()} took the least time, {duration(seconds.min())} an instance, "
        f"and {seconds.idxmax()} the most, {duration(seconds.max())}."
    )


def _audit(comparison: Statistics) -> str:
    shares = comparison.summary["encloses"].dropna()
    if shares.empty:
        return ""
    most, least = (
        f"{percent(share)} for {listed(shares.index[shares == share], 3)}"
        for share in (shares.max(), shares.min())
    )
    span = f"runs from {least} to {most}" if shares.nunique() > 1 else f"is {most}"
    return f"The share of reported intervals that hold the whole true range {span}."


def _instances(comparison: Statistics, state: State) -> int:
    """The instances on which some method is in this state."""
    total = 0
    for cell in comparison._cells:
        masks = [sample.state == state.value for sample in cell.samples.values() if sample.counts[state]]
        total += int(np.count_nonzero(np.logical_or.reduce(masks)))
    return total
