"""How far from the optimum are the classical starts?"""

import pandas as pd

from experiments.estimates import about, mean_of, points, share_of
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs, by_rule

RULED = ["asm", "toc_vam", "vam", "russell", "least_cost"]  # `northwest` has no use for rules
FAMILIES = {
    "Uniform costs": {},
    "Uniform costs from 101 to 200": {"cost_range": [101, 200]},
    "Euclidean costs": {"costs": "euclidean"},
    "Clustered costs": {"costs": "clustered"},
    "Five cost values": {"costs": "ties"},
    "Degenerate amounts": {"degeneracy": 0.5},
}
MEDIUM = {"size": "30x30", "instances": 3000}

gap, optimal = mean_of("gap"), share_of("optimal")


def write(runs: Runs, page: Page) -> None:
    rows = runs.rows("size gap").eval("optimal = gap == 0")
    dummies = runs.families(
        "gap", by_rule("dummy", ["zero", "high", "last"], RULED), supply_ratio=1.5, **MEDIUM
    )
    at = dict(list(rows.groupby(["method", "size"])))
    means = rows.pivot_table("gap", "size", "method")
    page.say(
        "**Far, on all but the smallest tables.** An initial basic feasible solution (IBFS), or *start*, is "
        "a plan found by a simple rule. On balanced tables with uniform costs, the best of the six classical "
        f"ones is the ASM method. It is optimal on {optimal(at['asm', '3x3']).about} of 3x3 tables, "
        f"{optimal(at['asm', '5x5']).about} of 5x5 and {optimal(at['asm', '10x10']).about} of 10x10. At "
        f"100x100 its mean optimality gap is {gap(at['asm', '100x100']).about}, and that of Vogel's "
        f"approximation method (`vam`) {gap(at['vam', '100x100']).about}. So a few small examples that a "
        "start solves do not show that it is optimal. [The league](../league/README.md) has the later "
        "starts.",
        (means.idxmin(axis=1) == "asm").all(),
        means.asm["100x100"] > 0.2,
    )
    shown = rows[rows.method != "northwest"]
    page.figure(
        side_by_side(
            Panel("Solved optimally", shown, optimal),
            Panel("Mean optimality gap", shown, gap),
            Panel("Mean gap at 30x30, unbalanced", dummies, gap, "family", "Rule for the dummy"),
        ),
        "The share solved optimally, and the mean gap. Costs are uniform from 1 to 100. The first two panels "
        "are for balanced tables; the third has half as much supply again. `northwest` is off the scale, "
        f"with a gap of {gap(at['northwest', '5x5']).about} at 5x5 and "
        f"{gap(at['northwest', '100x100']).about} at 100x100.",
    )
    means = dummies.pivot_table("gap", "method", "family")
    page.doubt(
        "On unbalanced tables, is it the dummy?",
        "For some starts it is most of the gap. A dummy of cost `zero` looks like the cheapest route. With "
        "its cells at the largest cost (`high`), the mean gap of `least_cost` falls from "
        f"{about(means.zero['least_cost'])} to {about(means.high['least_cost'])}, and that of `russell` from "
        f"{about(means.zero['russell'])} to {about(means.high['russell'])}. The other three do best with the "
        f"zero. If the dummy is left until `last`, the best start is `{means['last'].idxmin()}`. So a "
        "comparison on unbalanced tables must name its [rule](../../docs/starts.md#the-dummy-and-ties).",
        all(means.high[start] < means.zero[start] / 2 for start in ("least_cost", "russell")),
        (means.idxmin(axis=1)[RULED[:3]] == "zero").all(),
    )
    page.table(dummies, {"family": "`dummy`"}, gap, "method")
    _families(runs, page)

    ties = runs.families("gap", by_rule("ties", ["first", "last", "random"], RULED), **MEDIUM)
    means = ties.pivot_table("gap", "method", "family")
    page.doubt(
        "Is it our tie rule?",
        "No. On balanced 30x30 tables, breaking ties from the other end or at random moves no mean gap by "
        f"more than {points((means.max(axis=1) - means.min(axis=1)).max())}, and "
        "the best three keep their order.",
        all(list(means[rule].nsmallest(3).index) == RULED[:3] for rule in means),
    )


def _families(runs: Runs, page: Page) -> None:
    rows = runs.families("size gap", FAMILIES, **MEDIUM | {"size": ["5x5", "30x30"]}).eval(
        "optimal = gap == 0"
    )
    large, small = rows[rows["size"] == "30x30"], rows[(rows["size"] == "5x5") & (rows.method == "asm")]
    means, shares = large.pivot_table("gap", "family", "method"), small.groupby("family").optimal.mean()
    plain, shifted = means.asm[list(FAMILIES)[:2]]
    winners: pd.Series = means.idxmin(axis=1).value_counts()
    page.doubt(
        "Is it the family of costs?",
        "The size of the gap is. Adding 100 to every cost makes each optimum far larger, and takes ASM's "
        f"mean gap at 30x30 from {about(plain)} to {about(shifted)}. The share that it solves at 5x5 is "
        f"steadier: {about(shares.min())} to {about(shares.max())} over these families. The lowest mean gap "
        f"at 30x30 is that of {listed(f'`{start}` in {count}' for start, count in winners.items())} of them.",
        shifted < plain / 3,
        shares.max() < 2 * shares.min(),
    )
    page.table(large, {"family": "Mean gap at 30x30"}, gap, "method")
    rows = runs.rows("gap", forbidden=0.2, **MEDIUM).eval("failed = status == 'method_failed'")
    failed = rows.groupby("method").failed.mean().sort_values()
    page.say(
        "These tables allow every route. With a fifth of the routes forbidden, a start can also be forced "
        "onto one, and fail. At 30x30 that happens to "
        f"{listed(f'`{s}` in {about(v)}' for s, v in failed.items())} of the instances."
    )
