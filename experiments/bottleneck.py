"""How much time does transshipment save?"""

import numpy as np
import pandas as pd

import tranship as ts
from experiments.estimates import about, mean_of
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs, solved, with_problems

COLUMNS = "size costs hubs objective"
STARTS = ["least_cost", "vam", "toc_vam", "russell", "asm"]

leg, journey = mean_of("leg"), mean_of("journey")


def savings(rows: pd.DataFrame) -> pd.DataFrame:
    """What transshipment takes off the slowest `leg`, and off the slowest whole `journey`."""
    parts = []
    for own, network in with_problems(rows):
        (m, n), times = map(int, own["size"].iloc[0].split("x")), np.array(network.cost)
        amounts = network.supply[:, :m], network.demand[:, m : m + n]

        def slowest(times: np.ndarray, m: int = m, n: int = n, amounts: tuple = amounts) -> np.ndarray:
            return solved(
                ts.Transportation(times[:, :m, m : m + n], *amounts, "bottleneck"), "shootout"
            ).objective

        direct = slowest(times)
        for via in range(times.shape[1]):  # Floyd and Warshall's shortest paths
            times = np.minimum(times, times[:, :, via, None] + times[:, None, via])
        parts.append(own.assign(leg=1 - own.objective / direct, journey=1 - slowest(times) / direct))
    return pd.concat(parts)


def write(runs: Runs, page: Page) -> None:
    rows = savings(runs.rows(COLUMNS))
    rows["network"] = rows.costs.str.capitalize() + " times" + np.where(rows.hubs, ", five hubs", "")
    at = dict(list(rows[(rows["size"] == "5x5") & (rows.hubs == 0)].groupby("costs")))
    page.say(
        "**It makes the slowest single route much quicker, but on a map it speeds up no journey.** The "
        "time-minimising (bottleneck) problem scores a plan by its slowest single route. On 5x5 problems, "
        f"letting goods pass through other nodes shortens that by {leg(at['uniform']).about} where times are "
        f"random, and by {leg(at['euclidean']).about} where they are distances on a map. But the goods then "
        "travel several routes in a row. If a journey takes the sum of its routes' times, the slowest "
        f"journey is shortened by {journey(at['uniform']).about} for random times, and by "
        f"{journey(at['euclidean']).about} on a map.",
        leg(at["euclidean"]).lo > 0.2,
        rows.journey[rows.costs == "euclidean"].max() < 1e-9,
    )
    page.figure(
        side_by_side(
            Panel("Slowest route shortened by", rows, leg, series="network"),
            Panel("Slowest journey shortened by", rows, journey, series="network"),
            same_scale=True,
        ),
        "The time that transshipment saves, by two measures. Each network is solved exactly, with and "
        "without transshipment. Problems are balanced, with whole times from 1 to 100. A hub has no supply "
        "or demand.",
    )
    real = savings(runs.rows(COLUMNS, size="5x5", hubs=0, costs="euclidean", whole=False))
    page.doubt(
        "Why does a map leave nothing?",
        "There no detour is quicker than the direct route. Nor is rounding at work. With real distances in "
        "place of whole ones, no journey is shortened at all, while the slowest route still is, by "
        f"{leg(real)}. Random times break that triangle inequality, and so hold true shortcuts.",
        real.journey.max() < 1e-9,
    )
    families = {
        "Plain": {},
        "Clustered nodes": {"costs": "clustered"},
        "Times from 51 to 100": {"cost_range": [51, 100]},
        "Half as much supply again": {"supply_ratio": 1.5},
    }
    others = savings(runs.families(COLUMNS, families, size="5x5", hubs=0, costs="uniform"))
    page.doubt(
        "Is it the family?",
        "The saving hangs on how far the times differ. Where none is twice another, no journey gains. The "
        "table is for 5x5, with uniform times unless the nodes are clustered.",
        others.journey[others.family == "Times from 51 to 100"].max() == 0,
    )
    page.table(
        others,
        {"family": "Family"},
        lambda x: {"Slowest route shortened by": leg(x), "Slowest journey shortened by": journey(x)},
    )
    rows = runs.rows(
        "size gap",
        methods=[*STARTS, "vam+modi"],
        size=["5x5", "30x30"],
        hubs=0,
        costs="uniform",
        kind="transportation",
    )
    means = rows.pivot_table("gap", "method", "size")
    total = means.loc["vam+modi"]
    page.doubt(
        "Is it the solver?",
        "No: both sides are proved optimal, so no tie rule plays a part. A method for total cost would not "
        "do. Without transshipment and on uniform times, the plan of least total time (`vam+modi`) has a "
        f"slowest route {about(total['5x5'])} too slow at 5x5, and {about(total['30x30'])} at 30x30. The "
        "best of five classical initial basic feasible solutions (IBFS) is "
        f"{listed(about(means[size][STARTS].min()) for size in ('5x5', '30x30'))} too slow.",
        (others.status == "optimal").all(),
    )
