"""Which method to use and when, and who beats whom in the trial, in plain sentences."""

from collections import defaultdict
from typing import Any

from tranship.analysis.reading.metrics import Metric
from tranship.analysis.reading.row_states import Numbers, State
from tranship.analysis.report.notes import on_lanes
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.trial_standings import DECIDING, MOST_FAILED, Trial
from tranship.analysis.wording import counted, duration, listed, percent, points


def advice(analysis: Statistics) -> dict[str, list[str]]:
    """Sentences for each kind of data that the results hold."""
    found = {"crisp": _on_crisp(analysis._crisp) if analysis.metric == "gap" else []}
    for kind in analysis._uncertain:
        trial = analysis._trials.get(kind.name.lower())
        found[kind.name.lower()] = _on_uncertain(trial) if trial else [_untried(analysis, kind)]
    return {numbers: sentences for numbers, sentences in found.items() if sentences}


def verdicts(trial: Trial) -> list[str]:
    return [_duel(trial, a, b) for a, b in main_duels(trial)]


def main_duels(trial: Trial) -> list[tuple[Any, Any]]:
    """Each method with ranges against the recommended one that is most like it, any winner first."""
    duels, summary = [], trial.summary
    chosen = [*trial.fixed[:1], *trial.ladder]
    for method in summary.index[summary["looseness"] > 0] if chosen else ():
        rivals = [other for other in chosen if trial.family(other) != trial.family(method)]
        if method in chosen:
            rivals = [other for other in chosen[: chosen.index(method)][-1:] if other in rivals]
        rivals = [other for other in rivals if trial.duel(other, method).lead < 0] or rivals
        if rivals:
            distance = (summary.loc[rivals, "looseness"] - summary.at[method, "looseness"]).abs()
            duels.append((distance.idxmin(), method))
    rest = summary[(summary["looseness"] == 0) & ~summary.index.isin(trial.fixed)].dropna(subset="regret")
    if trial.fixed and len(rest):
        duels.append((trial.fixed[0], rest["regret"].idxmin()))
    return [(b, a) if trial.duel(a, b).lead > 0 else (a, b) for a, b in duels]


def _on_crisp(crisp: Statistics) -> list[str]:
    summary, sentences = crisp.summary, []
    perfect = summary[summary["optimal_share"] == 1]
    widest = perfect[perfect["instances"] == perfect["instances"].max()]
    if len(widest):
        timed = widest["seconds"].dropna()
        fastest = timed.idxmin() if len(timed) else widest.index[0]
        best = (
            "exact" if "exact" in widest.index else fastest
        )  # the yardstick cannot miss on other data either
        others = perfect.index.drop(best)
        where = "every instance" if widest["instances"].max() == crisp.instances else "all that it applies to"
        took = f", in {duration(timed[best])} per instance" if best in timed else ""
        clear = widest.at[fastest, "seconds_hi"] < widest.at[best, "seconds_lo"]
        faster = f"; {fastest} took {duration(timed[fastest])}" if clear else ""
        also = f" So did {listed(others, 4)}{faster}."
        lanes = on_lanes(crisp, [best, fastest] if clear else [best]) if took and crisp._lanes else ""
        opening = f"Use {best}: it found the optimum of {where}{took}.{also if len(others) else ''}"
        sentences.append(f"{opening} {lanes}".strip())
    if rest := [method for method in crisp.mean_ranks.index if method not in perfect.index]:
        row = summary.loc[rest[0]]
        opening = (
            "Of the methods that may miss the optimum," if len(perfect) else "None always finds the optimum;"
        )
        failed = f", and no plan on {percent(row['failed_share'])}" if row["failed"] else ""
        firsts = defaultdict(list)
        for label, cell in crisp.cells.items():
            ranks = cell.mean_ranks[cell.mean_ranks.index.isin(rest)]
            if rest[0] in ranks and ranks[rest[0]] > ranks.iloc[0]:
                firsts[ranks.index[0]].append(label)
        ahead = listed([f"{method} is ahead in {_some_cells(own)}" for method, own in firsts.items()], 2)
        sentences.append(
            f"{opening} {rest[0]} ranks best: a mean gap of {percent(row['mean'])}, the optimum on "
            f"{percent(row['optimal_share'])} of instances{failed}.{f' But {ahead}.' if ahead else ''}"
        )
    return sentences


def _on_uncertain(trial: Trial) -> list[str]:
    sentences, ladder = [], trial.ladder
    if trial.fixed:
        best, *alike = trial.fixed
        also = (
            f" {listed(alike, 3)} {'are' if alike[1:] else 'is'} not clearly worse in regret."
            if alike
            else ""
        )
        if trial.steadier:
            also = f" For less replanning, use {trial.steadier[0]} ({_figures(trial, trial.steadier[0])})."
        sentences.append(f"If each route needs one fixed amount, use {best} ({_figures(trial, best)}).{also}")
    families = list(dict.fromkeys(map(trial.family, ladder)))
    if len(ladder) == 1:
        sentences.append(f"If a route may have a range, use {_choice(trial, ladder[0])}.")
    elif len(families) == 1:
        sentences.append(
            f"If a route may have a range, use {families[0]}, as loose as you can accept: it goes from "
            f"{_figures(trial, ladder[0])}, to {_figures(trial, ladder[-1])}."
        )
    elif ladder:
        tops = {trial.family(method): method for method in ladder}
        steps = [_choice(trial, method) for method in ladder if method in tops.values()]
        sentences.append(
            f"If a route may have a range, use the loosest that you can accept of {listed(steps)}."
        )
    elif trial.fixed and (trial.summary["looseness"] > 0).any():
        sentences.append("No method that gives ranges has both less regret and a plan about as often.")
    sentences += [*_passed_over(trial), _exceptions(trial)]
    rates = trial.summary["no_plan"][lambda rate: rate > MOST_FAILED]
    if len(rates):
        failing = listed([f"{method} on {percent(rate)}" for method, rate in rates.items()], 4)
        sentences.append(f"Some methods often give no plan: {failing} of instances.")
    if not trial.fixed and not ladder:
        sentences.insert(0, "No method can be recommended: none has a regret, since every optimum is 0.")
    elif (count := trial.common_instances) < max(10, (1 - MOST_FAILED) * trial.instances):
        part = (
            f" of the {trial.instances:,}, those on which all these have a plan"
            if count < trial.instances
            else ""
        )
        sentences.append(f"This rests on only {counted(count, 'instance')}{part}.")
    return list(filter(None, sentences))


def _passed_over(trial: Trial) -> list[str]:
    """Why other methods with ranges are not recommended: they are beaten, or a tighter one does better."""
    beaten, traded, means = defaultdict(list), defaultdict(list), trial.standings
    chosen = [*trial.fixed[:1], *trial.ladder]
    for method in means.index[means["looseness"] > 0].difference(trial.ladder, sort=False):
        if trial.family(method) in map(trial.family, trial.ladder):
            continue
        if winners := [other for other in chosen if other in trial.beaten_by(method)]:
            beaten[winners[-1]].append(method)
        elif method in trial.contenders:
            for other in reversed(chosen):
                duel = trial.duel(other, method)
                if duel.signs == {"regret": -1, "replanned": 1, "looseness": -1}:
                    traded[other, duel.differences["replanned"].lo <= 0].append(method)
                    break
    wins = [
        f"{winner} beats {listed(own, 3)}: it is no worse in regret, replanning or looseness."
        for winner, own in beaten.items()
    ]
    trades = [
        f"Against {listed(own, 3)}, {other} has less regret and looseness, "
        + ("and replans about as much." if unclear else "but replans more.")
        for (other, unclear), own in traded.items()
    ]
    return wins + trades


def _exceptions(trial: Trial) -> str:
    """The cells whose own choice is none of those above."""
    chosen = {trial.family(method) for method in (*trial.fixed, *trial.ladder)}
    cells = defaultdict(list)
    for label, own in trial.by_cell.items() if len(trial.cells) > 1 else ():
        fixed = [] if chosen & set(own.fixed) else own.fixed[:1]
        for name in dict.fromkeys(map(trial.family, (*fixed, *own.ladder))):
            if name not in chosen:
                cells[name].append(label)
    others = "; ".join([f"{name} in {_some_cells(labels)}" for name, labels in cells.items()][:3])
    return f"Also consider {others}: no tighter plan has less regret there." if others else ""


def _untried(analysis: Statistics, kind: Numbers) -> str:
    samples = [sample for cell in analysis._cells if kind in cell.kinds for sample in cell.samples.values()]
    if not any(sample.counts[State.FAILED + 1 :].any() for sample in samples):
        return "No method has a plan."
    reason = next(filter(None, (sample.trial_reason for sample in samples)), "")
    remedy = f" ({reason})." if reason else ". A new run with the trial on gives them."
    return f"No method can be recommended, since these rows lack the trial's figures{remedy}"


def _duel(trial: Trial, a: Any, b: Any) -> str:
    """The conclusion, with the size of the difference in regret. The table trial_duels has all figures."""
    duel, parts = trial.duel(a, b), defaultdict(list)
    if not duel.instances:
        return f"{a} and {b} never both have a plan."
    if duel.within(trial.margin):
        return (
            f"{a} and {b} are the same for practical purposes: within {points(trial.margin, 2)} in all three."
        )
    for name, own in duel.differences.items():
        if sign := duel.signs[name]:
            size = f"{points(abs(own.value), 2)} " if name == "regret" else ""
            unsure = "perhaps " if own.lo <= 0 <= own.hi else ""
            parts[sign].append(f"{unsure}{size}{'more' if sign > 0 else 'less'} {Metric(name).noun}")
    if more := duel.only_a - duel.only_b:
        count = counted(abs(more), "more instance" if more > 0 else "fewer instance")
        parts[-1 if more > 0 else 1].append(f"a plan on {count}")
    verb = {"beats": "beats", "leads": "leads, within the error,", "tie": "ties with"}.get(duel.verdict)
    changes = ", but ".join(listed(parts[sign]) for sign in (-1, 1) if parts[sign])
    return f"{a} {verb or 'is a trade-off against'} {b}{': it has ' if changes else ''}{changes}."


def _choice(trial: Trial, method: Any) -> str:
    """A method, with any contender whose figures are the same."""
    means = trial.standings.loc[trial.contenders, list(DECIDING)].round(10)
    same = means.index[(means == means.loc[method]).all(axis=1)]
    return f"{' or '.join(map(str, same))} ({_figures(trial, method)})"


def _figures(trial: Trial, method: Any) -> str:
    row = trial.standings.loc[method]
    failed = f", no plan on {percent(row['no_plan'])}" if row["no_plan"] else ""
    regret, replanned, looseness = (percent(row[name], 2) for name in DECIDING)
    return f"regret {regret} and replanning {replanned} at looseness {looseness}{failed}"


def _some_cells(labels: list[Any]) -> str:
    return f"“{labels[0]}”" + (f" and {counted(len(labels) - 1, 'other cell')}" if labels[1:] else "")
