"""Does a published comparison of starts hold when it is repeated?"""

import pandas as pd

from experiments.estimates import about, mean, mean_of, points
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs, by_rule

PUBLISHED = {"vam": 0.0897, "toc_vam": 0.0543}  # the mean gaps of the authors' 640 instances
IN_A_CELL = 10
COLUMNS = "supply_ratio cost_range gap"

gap = mean_of("gap")


def rerun(runs: Runs, option: str, values: list[str], starts: list[str]) -> pd.DataFrame:
    return runs.families(COLUMNS, by_rule(option, values, starts), instances=runs.config["instances"] // 4)


def write(runs: Runs, page: Page) -> None:
    rows = runs.rows(COLUMNS).assign(family="zero")
    repeats = rows.pivot_table("gap", rows.instance // IN_A_CELL, "method")
    ours = {start: mean(repeats[start]) for start in PUBLISHED}
    rules = pd.concat([rows, rerun(runs, "dummy", ["high", "last"], runs.config["methods"])])
    means = rules.pivot_table("gap", "method", "family")
    page.say(
        "**Its figures hold, but the order of the methods hangs on the dummy.** Mathirajan, Reddy and Rani "
        "(doi:10.1007/s12597-021-00533-5) compared initial basic feasible solutions (IBFS), or *starts*, on "
        f"640 random tables. Their mean optimality gaps are {PUBLISHED['vam']:.2%} for Vogel's approximation "
        f"method (`vam`) and {PUBLISHED['toc_vam']:.2%} for its form on total opportunity costs (`toc_vam`). "
        f"On {len(repeats)} repeats of their design we find {ours['vam'].value:.2%} and "
        f"{ours['toc_vam'].value:.2%}. But three quarters of those tables have at least twice the supply "
        "that is needed, and a dummy destination of cost 0 takes the rest. If the dummy is left until last, "
        f"`toc_vam` loses its lead: {about(means['last']['toc_vam'])} against {about(means['last']['vam'])}. "
        "The plain least-cost rule then goes from the worst of five starts, at "
        f"{about(means.zero['least_cost'])}, to the best, at {about(means['last']['least_cost'])}.",
        *(abs(ours[start].value - PUBLISHED[start]) < 2 * repeats[start].std() for start in PUBLISHED),
        means.zero["toc_vam"] < means.zero["vam"] and means["last"]["toc_vam"] > means["last"]["vam"],
        means.zero.idxmax() == means["last"].idxmin() == "least_cost",
    )
    shown = rules.assign(ratio=rules.supply_ratio.astype(int))
    titles = {
        "zero": "Dummy at cost 0, as published",
        "high": "Dummy at the largest cost",
        "last": "Dummy last",
    }
    panels = [
        Panel(t, shown[shown.family == rule], gap, "ratio", "Supply over demand")
        for rule, t in titles.items()
    ]
    page.figure(
        side_by_side(*panels),
        "The mean optimality gap under each rule for the dummy. The scales differ. The design has 10 "
        "sources, 20 to 100 destinations, whole costs from 500 ± 10 to 500 ± 500, and demands from 75 to "
        "125. Its ratios of supply to demand hold on average, so nearly every table has a dummy.",
    )
    bands = [f"{points(2 * repeats[start].std())} for `{start}`" for start in PUBLISHED]
    page.doubt(
        "Is the agreement luck?",
        f"Our means are {listed(ours.values())}. A single experiment of 640 tables strays from them by up to "
        f"{listed(bands)} (two standard deviations), and the published figures lie within that. They are "
        "from the authors' repository, Sujan242/Transportation-Problem. `toc_vam` is ahead of `vam` in "
        f"{(repeats.toc_vam < repeats.vam).sum()} of our {len(repeats)} repeats.",
    )
    ties = rerun(runs, "ties", ["first", "last", "random"], list(PUBLISHED)).pivot_table(
        "gap", "method", "family"
    )
    moved = (ties.max(axis=1) - ties.min(axis=1)).max()
    page.doubt(
        "Is it the tie rule?",
        "No. The authors break ties otherwise than we do, but our three rules move neither mean by more than "
        f"{points(moved)}.",
        moved < 0.003,
    )
    page.doubt(
        "Is one rule for the dummy simply right?",
        "No rule is best for every start, so a comparison must name its own. The best start is "
        f"{listed(f'`{means[rule].idxmin()}` under `{rule}`' for rule in titles)}. The table has the mean "
        "gaps.",
        means.idxmin(axis=1).nunique() > 1,
    )
    page.table(rules, {"family": "`dummy`"}, gap, "method")
    page.doubt(
        "Does one range of costs carry the mean?",
        "A gap is a share of the optimum, so it hangs on the range. These are the mean gaps with the dummy "
        "at cost 0, and the published mean pools them.",
    )
    page.table(
        rows.assign(costs=rows.cost_range.str.replace("..", " to ")), {"costs": "Costs"}, gap, "method"
    )
