"""Does a method's cost interval say what the optimal cost can be?"""

import numpy as np
import pandas as pd

import tranship as ts
from experiments.estimates import about, mean, mean_of
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs, solved, with_problems

COLUMNS = "size value_lo value_hi best_case worst_case range_exact encloses coverage"
SHOWN = ["interval_vam", "interval_asm", "nested", "exact"]
FAMILIES = {
    "Plain": {},
    "Spread 0.05": {"spread": 0.05},
    "Spread 0.5": {"spread": 0.5},
    "Only the costs uncertain": {"uncertain": "costs"},
    "Proportional half-widths": {"half_widths": "proportional"},
    "Euclidean costs": {"costs": "euclidean"},
    "Half as much supply again": {"supply_ratio": 1.5},
    "Costs and amounts from 1 to 10, spread 0.5": {
        "cost_range": [1, 10],
        "amount_range": [1, 10],
        "spread": 0.5,
    },
}

coverage, width = mean_of("coverage", ceiling=1), mean_of("width")


def with_widths(rows: pd.DataFrame) -> pd.DataFrame:
    true = rows.worst_case - rows.best_case
    return rows.assign(width=(rows.value_hi - rows.value_lo) / true.where(true > 0))


def write(runs: Runs, page: Page) -> None:
    rows = with_widths(runs.rows(COLUMNS))
    at = dict(list(rows[rows["size"] == "5x5"].groupby("method")))
    encloses = rows.groupby("method").encloses.mean()
    page.say(
        "**No, and those of `interval_vam` and `interval_asm` are far too narrow.** On 5x5 problems with "
        f"numbers uncertain by up to ±20%, `interval_vam`'s interval has {width(at['interval_vam']).about} "
        "of the width of the [true range](../../docs/value-range.md) of the optimal cost. It holds the "
        f"optimum of {coverage(at['interval_vam']).about} of random scenarios. `nested`'s holds "
        f"{coverage(at['nested']).about}, and the optimal plan for the midpoints, priced at the interval "
        f"costs (`exact`), {coverage(at['exact']).about}. No method's interval holds the whole range in more "
        f"than {about(encloses.max())} of its plans. For a bound, use `tranship range`.",
        all(width(at[method]).hi < 0.05 for method in SHOWN[:2]),
        encloses.max() < 0.1,
        abs(coverage(at["interval_vam"]).value - coverage(at["interval_asm"]).value) < 0.002,
    )
    shown, ranges = rows[rows.method.isin(SHOWN)], rows.range_exact[rows.method == "exact"]
    page.figure(
        side_by_side(
            Panel("Width, as a share of the true range", shown, width),
            Panel("Scenarios whose optimum it holds", shown, coverage),
            same_scale=True,
        ),
        "The width and the coverage of each method's cost interval. The two published methods coincide. "
        "Problems are balanced, with uniform costs, and each has 100 scenarios. The true range is proved for "
        f"{ranges.sum():,} of the {len(ranges):,}.",
    )
    rules = [method for method in at if method.startswith("interval_vam")]
    page.doubt(
        "Is it our reading of the paper's arithmetic?",
        "No. The arithmetic of Ma, Friedman and Kandel keeps one operand's half-width, so a total is never "
        "wider than its widest cost or flow. The default, `max`, is the most generous of the [three "
        "readings](../../docs/methods.md#interval_vam). `row_column_minima` and `mid_width` use ordinary "
        "interval sums and do far better, on the [few problems](../interval_plans/README.md) where they give "
        "a plan. The table is for 5x5.",
        max(rules, key=lambda method: width(at[method]).value) == "interval_vam",
        all(coverage(at[method]).value > 0.9 for method in ("row_column_minima", "mid_width")),
    )
    page.table(
        rows[rows["size"] == "5x5"],
        {"method": "Method"},
        lambda x: {
            "Has a plan": about(x.value_lo.notna().mean()),
            "Width": width(x),
            "Coverage": coverage(x),
        },
    )
    others = runs.families(COLUMNS, FAMILIES, size="5x5", methods=["interval_vam", "nested", "exact"])
    means = others[others.method == "interval_vam"].groupby("family").coverage.mean()
    page.doubt(
        "Is it the family?",
        f"`interval_vam`'s coverage at 5x5 runs from {about(means.min())} to {about(means.max())} over these "
        "families. It is highest with one-digit numbers, where a single "
        "half-width is a larger part of the total.",
        means.idxmax() == list(FAMILIES)[-1],
    )
    page.table(others, {"family": "Coverage"}, coverage, "method")

    ((_, problems),) = with_problems(at["exact"])
    optima = np.array(
        [ts.solve(one).objective for one in ts.scenarios(problems, 100, runs.seed, sampling="ends")]
    )
    held = {}
    for method in ("interval_vam", "nested", "exact"):
        value = solved(problems, method).value
        held[method] = mean(((value.lo[:, None] <= optima) & (optima <= value.hi[:, None])).mean(axis=1))
    page.doubt(
        "Is it how the scenarios are drawn?",
        "Uniform draws gather near the middle of the range, which flatters every interval. With each number "
        f"at one of its ends, the coverage at 5x5 is {listed(f'{v} for `{m}`' for m, v in held.items())}. "
        "The width does not depend on any draw.",
        all(found.value < coverage(at[method]).value for method, found in held.items()),
    )
