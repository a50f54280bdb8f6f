"""Which method should I use for interval or fuzzy data?"""

import pandas as pd

import tranship as ts
from experiments.estimates import Estimate, about, mean_of, ratio_of_means
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import ROOT, Runs, by_method, solved, with_problems

FIGURES = ["regret", "replanned", "looseness"]
COLUMNS = f"size spread costs {' '.join(FIGURES)}"
MATCHED = "hedged, as loose as {}"
IVAM = "interval_vam"
FAMILIES = {
    "Plain": {},
    "Costs from 490 to 510": {"cost_range": [490, 510]},
    "Only the amounts uncertain": {"uncertain": "amounts"},
    "Proportional half-widths": {"half_widths": "proportional"},
    "Half as much supply again": {"supply_ratio": 1.5},
    "A third of the routes forbidden": {"forbidden": 0.33},
    "Transshipment": {"kind": "transshipment"},
    "Profits to maximise": {"goal": "max"},
}
PLAIN = {"size": "5x5", "spread": 0.2, "costs": "uniform", "instances": 1000}

regret, replanned, looseness = map(mean_of, FIGURES)


def with_hedged(runs: Runs, rows: pd.DataFrame, rival: str, sampling: str = "levels") -> pd.DataFrame:
    """The rows, and those of `hedged` at the rival's mean looseness in each cell, in the same scenarios."""
    parts = [rows]
    for own, problems in with_problems(rows[rows.method == rival]):
        solution = solved(problems, "hedged", looseness=own.looseness.mean())
        trial = ts.trial(problems, solution, runs.config["trial"]["samples"], runs.seed, sampling=sampling)
        parts.append(own.assign(method=MATCHED.format(rival), **{f: getattr(trial, f) for f in FIGURES}))
    return pd.concat(parts, ignore_index=True)


def relative(rows: pd.DataFrame, rival: str = IVAM, figure: str = "regret", ours: str = "") -> Estimate:
    """The mean figure of `hedged`, by default as loose as the rival, over the rival's."""
    wide = by_method(rows, figure)
    return ratio_of_means(wide[ours or MATCHED.format(rival)], wide[rival], wide.unit)


def duel(rows: pd.DataFrame, rival: str = IVAM) -> dict[str, Estimate]:
    return {
        "The rival's regret": regret(rows[rows.method == rival]),
        "`hedged`'s regret over the rival's": relative(rows, rival),
        "Its replanning over the rival's": relative(rows, rival, "replanned"),
    }


def write(runs: Runs, page: Page) -> None:
    rows = with_hedged(runs, runs.rows(COLUMNS), IVAM)
    _conclusion(rows, page)
    _the_grid(rows, page)
    _other_families(runs, page)
    _other_samplings(runs, page)
    _where_it_loses(runs, page)


def _conclusion(rows: pd.DataFrame, page: Page) -> None:
    ours, usual = MATCHED.format(IVAM), rows[rows.spread == 0.2]
    cells = rows.groupby(["method", "cell"])[FIGURES].mean()
    ratios = cells.loc[ours] / cells.loc[IVAM]
    at = dict(list(usual[usual["size"] == "10x10"].groupby("method")))
    page.say(
        "**For a total cost, use `hedged`, if the plan may give each route a range.** With ranges as wide as "
        f"`{IVAM}`'s, it has {about(1 - ratios.regret.median())} less regret and needs "
        f"{about(1 - ratios.replanned.median())} less replanning, in the median of {len(ratios)} families of "
        f"interval problems. It has less regret in {(ratios.regret < 1).sum()} of them, and less replanning "
        f"in {(ratios.replanned < 1).sum()}. At 10x10, with numbers uncertain by up to ±20%, its plans cost "
        f"{regret(at[ours]).about} more than the best plan in hindsight, and `{IVAM}`'s "
        f"{regret(at[IVAM]).about} more. If the plan must be one number for each route, solve the midpoint "
        f"problem with `exact`, at {regret(at['exact']).about} more.",
        relative(rows).hi < 1,
        (ratios[["regret", "replanned"]] < 1).all(axis=1).mean() > 0.75,
    )
    page.say(
        "`hedged` is our own method, and it is [far slower](../timing/README.md) than the others. On fuzzy "
        "data it has less regret than `nested`, but [replans "
        "more](#does-it-win-because-it-trains-on-the-trials-distribution). It "
        "[loses](#where-does-hedged-lose) with very narrow ranges, on the smallest tables with spare "
        "supply, and on one paper's own example."
    )
    page.say(
        "The judge is [the trial](../../docs/trial.md), which draws what the costs and amounts turn out to "
        "be. *Regret* is the optimality gap of the plan there. *Replanning* is what must be shipped outside "
        "the plan's ranges, and *looseness* is their total length, both as shares of the demand."
    )
    shown = pd.concat(usual[usual.method == name] for name in (ours, IVAM, "nested", "exact"))
    page.figure(
        side_by_side(
            Panel("Regret", shown, regret),
            Panel("Replanning", shown, replanned),
            Panel("Looseness", shown, looseness),
        ),
        "Regret, replanning and looseness against size. Lower is better in each. Balanced interval problems "
        "with half-widths of up to 20%, over uniform, Euclidean, clustered and tied costs.",
    )
    means = rows.groupby("method").regret.mean()
    page.doubt(
        f"Is `{IVAM}` a weak rival?",
        f"`interval_asm` has {relative(rows, ours='interval_asm').about} its regret. `fuzzy_vam` returns an "
        "optimal plan for the midpoints, as `exact` does. `row_column_minima` and `mid_width` "
        "[seldom give a plan](../interval_plans/README.md), and their figures count only the instances on "
        "which they do. The table is for 5x5 and a spread of 0.2; plain `hedged` has its default looseness.",
        means[IVAM] < 1.05 * means["interval_asm"],
        abs(means["fuzzy_vam"] / means["exact"] - 1) < 0.05,
        rows.regret[rows.method.isin(["row_column_minima", "mid_width"])].notna().mean() < 0.25,
    )
    page.table(
        usual[usual["size"] == "5x5"],
        {"method": "Method"},
        lambda x: (
            {"Has a plan": about(x.regret.notna().mean())}
            | {"Regret": regret(x), "Replanning": replanned(x), "Looseness": looseness(x).about}
        ),
    )


def _the_grid(rows: pd.DataFrame, page: Page) -> None:
    cells = pd.Series({cell: relative(own).value for cell, own in rows.groupby("cell")})
    worst = rows[rows.cell == cells.idxmax()]
    more = [
        own for _, own in rows.groupby("cell", sort=False) if relative(own, figure="replanned").value >= 1
    ]
    more = pd.concat(more or [rows[:0]])
    page.doubt(
        "Does it hold only for some sizes, spreads or costs?",
        f"The table has `hedged`'s regret over `{IVAM}`'s, at equal looseness and over the four cost "
        "families. The spread is the largest half-width, as a share of the midpoint. By cost family, the "
        f"ratio is {listed(f'{relative(own).about} ({name})' for name, own in rows.groupby('costs'))}. Its "
        f"worst single family is {worst['size'].iloc[0]} with the costs `{worst.costs.iloc[0]}` and a "
        f"spread of {worst.spread.iloc[0]}: {relative(worst)}. It replans more in {more.cell.nunique()} "
        f"families (size {listed(more['size'].unique())}; spread {listed(more.spread.unique())}). There it "
        f"replans {replanned(more[more.method == MATCHED.format(IVAM)]).about} of the demand, against "
        f"{replanned(more[more.method == IVAM]).about}.",
    )
    page.table(rows.assign(spread="Spread " + rows.spread.astype(str)), {"size": "Size"}, relative, "spread")


def _other_families(runs: Runs, page: Page) -> None:
    rows = with_hedged(runs, runs.families(COLUMNS, FAMILIES, methods=[IVAM], **PLAIN), IVAM)
    gains = pd.Series({name: 1 - relative(own).value for name, own in rows.groupby("family")})
    page.doubt(
        "Was `hedged` tuned to these instances?",
        f"Its constants were set on seed 11, and this study has seed {runs.seed}. It trains on scenarios of "
        f"its own, never the trial's. Here it meets `{IVAM}` on other kinds of 5x5 problem, with a spread of "
        f"0.2. It gains least, {about(gains.min())}, with costs from 490 to 510: their uncertainty dwarfs "
        "their differences, so the best plan changes altogether between scenarios.",
        runs.seed != 11,
        gains.idxmin() == "Costs from 490 to 510",
    )
    page.table(rows, {"family": "Family"}, duel)


def _other_samplings(runs: Runs, page: Page) -> None:
    parts = []
    for numbers, rivals in (("interval", [IVAM, "nested"]), ("trapezoid", ["nested"])):
        for sampling in ("levels", "ends") if numbers == "interval" else ("levels", "density", "ends"):
            trial = runs.config["trial"] | {"sampling": sampling}
            rows = runs.rows(f"{COLUMNS} numbers", methods=rivals, numbers=numbers, trial=trial, **PLAIN)
            parts += [with_hedged(runs, rows, r, sampling).assign(rival=r, sampling=sampling) for r in rivals]
    ratios = pd.DataFrame(
        [(part.sampling[0] == "ends", relative(part, part.rival[0]).value) for part in parts],
        columns=["ends", "ratio"],
    ).groupby("ends")["ratio"]
    low, high = (ends.map(lambda value: about(value, "×")) for ends in (ratios.min(), ratios.max()))
    more = [
        relative(p, "nested", "replanned")
        for p in parts
        if p.rival[0] == "nested" and p.numbers[0] != "interval"
    ]
    page.doubt(
        "Does it win because it trains on the trial's distribution?",
        "In part. It trains under the sampling `levels`. Under `ends`, where every number takes one of its "
        f"extremes, its regret is {low[True]} to {high[True]} the rival's. Under the others it is "
        f"{low[False]} to {high[False]}. For trapezoidal fuzzy numbers the rival is `nested`, since "
        f"`fuzzy_vam` gives no ranges. There `hedged` does not win outright: it replans {min(more).about} to "
        f"{max(more).about} as much. On intervals, `density` is the same as `levels`. Every sampling draws "
        "the numbers independently, so nothing here speaks of costs that rise and fall together.",
        ratios.mean()[True] > ratios.mean()[False],
        ratios.max().max() < 1 < min(more).value,
    )
    page.table(
        pd.concat(parts).sort_values(["numbers", "rival"], kind="stable"),
        {"numbers": "Numbers", "rival": "Rival", "sampling": "Sampling"},
        lambda x: duel(x, x.rival.iloc[0]),
    )


def _where_it_loses(runs: Runs, page: Page) -> None:
    tight = {"name": "hedged", "looseness": 0.1, "label": "tight"}
    grid = {"size": ["3x3", "5x5", "10x10"], "costs": "uniform", "instances": 500}
    rows = runs.rows(COLUMNS, methods=["exact", tight], **grid)
    cells = {cell: relative(own, "exact", ours="tight") for cell, own in rows.groupby("cell")}
    page.doubt(
        "Where does `hedged` lose?",
        "**With little looseness.** At a looseness of 0.1 it has clearly more regret than `exact`, which has "
        f"no ranges at all, in {sum(found.lo > 1 for found in cells.values())} of the {len(cells)} families "
        f"below. It still needs only {relative(rows, 'exact', 'replanned', 'tight').about} the replanning. "
        "The table has its regret over `exact`'s, on uniform costs.",
        any(found.lo > 1 for found in cells.values()),
    )
    rows["spread"] = "Spread " + rows.spread.astype(str)
    page.table(rows, {"size": "Size"}, lambda x: relative(x, "exact", ours="tight"), "spread")

    grid = PLAIN | {"size": ["3x3", "5x5", "10x10"], "supply_ratio": [1.2, 3]}
    rows = with_hedged(runs, runs.rows(f"{COLUMNS} supply_ratio", methods=[IVAM], **grid), IVAM)
    at = dict(list(rows.groupby("size")))
    page.say(
        f"**On the smallest tables with spare supply.** There `{IVAM}` has little regret to begin with. At "
        f"3x3, `hedged` has {relative(at['3x3'])} as much, at equal looseness. With three times the supply "
        "that is needed, it can also replan more.",
        relative(at["3x3"]).value > 1 > relative(at["10x10"]).hi,
        relative(at["3x3"].query("supply_ratio == 3"), figure="replanned").value > 1,
    )
    page.table(rows, {"size": "Size", "supply_ratio": "Supply over demand"}, duel)

    problem, samples = ts.read(ROOT / "configs" / "problems" / "mid_width.csv"), 2000
    theirs = ts.trial(problem, solved(problem, "mid_width"), samples, runs.seed)
    ours = ts.trial(problem, solved(problem, "hedged", looseness=theirs.looseness), samples, runs.seed)
    changes = PLAIN | {"methods": ["mid_width"], "goal": "bottleneck", "half_widths": "proportional"}
    rows = with_hedged(runs, runs.rows(COLUMNS, **changes), "mid_width")
    page.say(
        "**On the mid-width paper's example,** whose goal is a bottleneck time, `hedged` has a regret "
        f"of {about(ours.regret)} in {samples:,} scenarios, and `mid_width` {about(theirs.regret)}, at equal "
        f"looseness. They replan {about(ours.replanned)} and {about(theirs.replanned)}. That does not carry "
        "over to random 5x5 bottleneck problems. With proportional half-widths, where `mid_width` has a "
        "plan, `hedged`'s regret is "
        f"{relative(rows, 'mid_width')} that of `mid_width`, and its replanning "
        f"{relative(rows, 'mid_width', 'replanned')}.",
        ours.regret > theirs.regret and ours.replanned > theirs.replanned,
        max(relative(rows, "mid_width", figure).hi for figure in FIGURES[:2]) < 1,
    )
    rows = runs.rows(COLUMNS, methods=[IVAM, "hedged"], uncertain="costs", **PLAIN)
    page.say(
        "**Where only the costs are uncertain,** its default looseness is 0, and it gains nothing: its "
        f"regret is {relative(rows, ours='hedged').about} that of `{IVAM}`. Give it a `looseness` there.",
        rows.looseness.max() == 0,
        abs(relative(rows, ours="hedged").value - 1) < 0.05,
    )
