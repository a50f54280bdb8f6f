"""Does it matter which ranking function defuzzifies the data?"""

from itertools import combinations

import pandas as pd

from experiments.estimates import Estimate, about, mean, mean_of, points, share
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs, by_method, solved, with_problems

COLUMNS = "size spread skew regret replanned"
MARGIN = 0.001  # regrets this close are the same for practical purposes, as in a report
MEANS = {"levels": "yager", "density": "centroid", "ends": "middle of the support"}  # of each sampling
FAMILIES = {
    "5x5": {"size": "5x5"},
    "20x20": {"size": "20x20", "instances": 300},
    "Euclidean costs": {"costs": "euclidean"},
    "A long right tail (skew 0.8)": {"skew": 0.8},
    "Fuzzy amounts too": {"uncertain": "both"},
}

regret = mean_of("regret")


def tried(runs: Runs, families: dict[str, dict[str, object]], **changes: object) -> pd.DataFrame:
    """Under every sampling. `extra` is a ranking's regret less Yager's, on the same instance."""
    rows = pd.concat(
        runs.families(
            COLUMNS, families, trial=runs.config["trial"] | {"sampling": sampling}, **changes
        ).assign(sampling=sampling)
        for sampling in MEANS
    ).reset_index(drop=True)
    yager = rows.regret.where(rows.method == "yager").groupby([rows.run, rows.cell, rows.instance])
    return rows.assign(extra=rows.regret - yager.transform("max"))


def apart(rows: pd.DataFrame) -> float:
    """From the best ranking's mean regret to the worst's."""
    means = rows.groupby("method").regret.mean()
    return means.max() - means.min()


def extra(rows: pd.DataFrame) -> Estimate:
    return (
        Estimate(0.0) if (rows.method == "yager").all() else mean(rows.extra, instance=rows.unit, signed=True)
    )


def write(runs: Runs, page: Page) -> None:
    rows = tried(runs, {"Plain": {}})
    usual, wide = rows[rows.spread == 0.2], rows[rows.spread == 0.5]
    ((_, problems),) = with_problems(usual[usual.sampling == "levels"])
    routes = [solved(problems, "fuzzy_vam", ranking=name).flow > 0 for name in ("yager", "graded_mean")]
    changed = share((routes[0] != routes[1]).any(axis=(1, 2)))
    levels = [regret(own) for _, own in usual[usual.method == "yager"].groupby("sampling")]
    most = max(apart(own) for _, own in wide.groupby("sampling"))
    best = wide.pivot_table("regret", "sampling", "method").idxmin(axis=1)
    known = usual[usual.method.isin(["yager", "graded_mean", "centroid"])]
    pairs = [
        mean(own[a] - own[b], signed=True)
        for own in (by_method(part, "regret") for _, part in known.groupby("sampling"))
        for a, b in combinations(known.method.unique(), 2)
    ]
    page.say(
        "**Little, unless the numbers are very wide, and no ranking is best in itself.** On 10x10 problems "
        "with trapezoidal costs uncertain by up to ±20%, the graded mean in place of Yager's index changes "
        f"the routes of {changed.about} of the plans. But [the trial](../../docs/trial.md) draws what the "
        "costs turn out to be, and there Yager's index, the graded mean and the centroid are the same for "
        "practical purposes. Their mean regrets (optimality gaps) lie within "
        f"{points(max(abs(pair.value) for pair in pairs))}, while the regret itself is {min(levels).about} "
        f"to {max(levels).about}, by how the costs are drawn. At ±50%, and with the middle of the support as "
        f"a fourth ranking, they lie up to {points(most)} apart. Each way of drawing is then won by the "
        "ranking that is its own mean.",
        all(max(-pair.lo, pair.hi) < MARGIN for pair in pairs),
        best.to_dict() == MEANS,
    )
    panels = [
        Panel(f"Regret minus Yager's, spread {spread}", own, extra, "sampling", "Sampling")
        for spread, own in rows.groupby("spread")
    ]
    page.figure(
        side_by_side(*panels, same_scale=True),
        "Each ranking's regret minus that of Yager's index, in the same scenarios. The plans are "
        "`fuzzy_vam`'s, on balanced 10x10 problems with real costs, so that no optimal plans tie.",
    )
    page.doubt(
        "Does the judge favour one ranking?",
        "Every judge does, which is why all three are shown. The mean of a draw is Yager's index under "
        "`levels`, the centroid under `density`, and the middle of the support under `ends`. With fuzzy "
        "costs alone, the plan for the mean costs has the least expected cost. So to choose a ranking is to "
        "say what the membership function means. The table has the mean regrets at a spread of 0.5.",
    )
    page.table(wide, {"sampling": "Sampling"}, regret, "method")

    others = tried(runs, FAMILIES, spread=0.5, instances=600)
    triangles = [
        m | {"ranking": "(x1 + x3) / 2"} if "x4" in m["ranking"] else m for m in runs.config["methods"]
    ]
    family = {"Triangles": {"numbers": "triangle", "methods": triangles}}
    others = pd.concat([others, tried(runs, family, spread=0.5, instances=600)])
    spans = pd.Series({key: apart(own) for key, own in others.groupby(["family", "sampling"])})
    page.doubt(
        "Is it the family?",
        f"At a spread of 0.5, the best and the worst ranking are at most {points(spans.max())} apart in "
        "these variations. The table has that distance in points, and in parentheses the best ranking's "
        "regret.",
    )
    page.table(
        others,
        {"family": "Family"},
        lambda x: f"{100 * apart(x):.2f} ({about(x.groupby('method').regret.mean().min())})",
        "sampling",
    )
    both = others[others.family == "Fuzzy amounts too"]
    means = {
        name: by_method(own, "replanned").drop(columns="unit").mean()
        for name, own in both.groupby("sampling")
    }
    page.say(
        "With fuzzy amounts the rankings also ship different amounts. Their replanning, as a share of the "
        "demand, runs "
        f"{listed(f'from {own.min():.1%} to {own.max():.1%} under `{name}`' for name, own in means.items())}."
    )
