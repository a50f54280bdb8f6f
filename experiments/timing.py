"""Does a better start save time, and what does `hedged` cost?"""

import pandas as pd

from experiments.estimates import Estimate, about, ratio
from experiments.page import Page, listed
from experiments.panels import Panel, side_by_side
from experiments.runs import Runs

SIZES = {"5x5": 2000, "10x10": 1000, "30x30": 200, "100x100": 20}  # instances in each family
BASE = "northwest+modi"


def timed(runs: Runs, base: str, sizes: list[str], scale: float = 1, **changes: object) -> pd.DataFrame:
    """Each method's means in each family, and its `speed` beside `base`'s."""
    rows = pd.concat(
        runs.rows("size seconds pivots", jobs=1, size=size, instances=int(scale * SIZES[size]), **changes)
        for size in sizes
    )
    cells = rows.groupby(["size", "cell", "method"], sort=False)[["seconds", "pivots"]].mean().reset_index()
    theirs = cells[cells.method == base].set_index("cell")
    return cells.assign(speed=cells.cell.map(theirs.seconds) / cells.seconds)


def speed(cells: pd.DataFrame) -> Estimate:
    return ratio(cells.speed)


def verdict(found: Estimate) -> str:
    return "saves time" if found.lo > 1.05 else "costs time" if found.hi < 0.95 else "makes little difference"


def write(runs: Runs, page: Page) -> None:
    """Times differ from machine to machine, so every verdict here is chosen by the rows."""
    cells = timed(runs, BASE, list(SIZES))
    starts = cells[~cells.method.isin([BASE, "exact"])]
    at = dict(list(cells.groupby(["size", "method"])))
    best = {
        size: max(own.method.unique(), key=lambda method, size=size: speed(at[size, method]).value)
        for size, own in starts.groupby("size", sort=False)
    }
    sizes: dict[str, list[str]] = {}
    for size, method in best.items():
        sizes.setdefault(verdict(speed(at[size, method])), []).append(size)
    verdicts = (f"{words} at {listed(where)}" for words, where in sizes.items())
    speeds = (f"{speed(at[size, m]).about} as fast at {size} (`{m}`)" for size, m in best.items())
    small = {method: speed(own) for method, own in starts[starts["size"] == "5x5"].groupby("method")}
    thrifty = min(small, key=lambda method: at["5x5", method].pivots.mean())
    page.say(
        f"**A well-chosen start {listed(verdicts)}.** A *start* is an initial basic feasible solution "
        "(IBFS), which the MODI method then improves to the optimum. Beside the north-west corner rule, the "
        f"fastest of five better starts gets there {listed(speeds)}. The one that needs the fewest pivots at "
        f"5x5, `{thrifty}`, {verdict(small[thrifty])} there: it is {small[thrifty].about} as fast. At the "
        "four sizes, the network simplex `exact` is "
        f"{listed(speed(at[size, 'exact']).about for size in SIZES)} as fast."
    )
    changes = {"methods": ["exact", "interval_vam", "hedged"], "numbers": "interval", "trial": False}
    uncertain = dict(
        list(timed(runs, "hedged", ["5x5", "10x10"], 0.1, **changes).groupby(["size", "method"]))
    )
    page.say(
        f"**On interval data `hedged` takes {speed(uncertain['5x5', 'exact']).about} the time of `exact` at "
        f"5x5, and {speed(uncertain['10x10', 'exact']).about} at 10x10.** That is "
        f"{listed(about(1e3 * uncertain[s, 'hedged'].seconds.mean(), ' ms') for s in ('5x5', '10x10'))} "
        f"per instance. Beside `interval_vam` it takes {speed(uncertain['5x5', 'interval_vam']).about} and "
        f"{speed(uncertain['10x10', 'interval_vam']).about} the time. Lanes are off here too; with them, "
        "[`exact` is further ahead](../../docs/performance.md#the-trial)."
    )
    pivots = cells[cells.method == BASE].groupby("size").pivots.mean()

    def fewer(own: pd.DataFrame) -> Estimate:
        return Estimate(own.pivots.mean() / pivots[own["size"].iloc[0]])

    page.figure(
        side_by_side(
            Panel(f"Speed over {BASE}", starts, speed),
            Panel(f"Pivots, as a share of {BASE}'s", starts, fewer),
        ),
        "Speed and pivots beside the north-west corner rule. Every table is solved by itself (`lanes = "
        f"false`), on one thread. A speed is the geometric mean over {len(at['5x5', BASE])} families of "
        "costs and amounts, and its interval is over those.",
    )
    lanes = timed(runs, BASE, ["5x5", "10x10"], lanes=True)
    laned = [
        speed(own)
        for _, own in lanes[lanes.method.isin([*small]) & (lanes["size"] == "5x5")].groupby("method")
    ]
    page.doubt(
        "Is it our kernels?",
        "It can be. By default some methods solve several small tables at once, in vector lanes, which says "
        f"nothing of the methods. With lanes, the five starts are {min(laned).about} to {max(laned).about} "
        f"as fast as `{BASE}` at 5x5. Like for like they are {min(small.values()).about} to "
        f"{max(small.values()).about} as fast. Even without lanes, a time belongs to one program on one "
        f"machine. Pivots do not: `{best['100x100']}` needs {fewer(at['100x100', best['100x100']]).about} of "
        "the pivots at 100x100.",
    )
    both = pd.concat([cells.assign(lanes="off"), lanes.assign(lanes="on")])
    page.table(both[both.method != BASE], {"lanes": "Lanes", "size": "Size"}, speed, "method")
    own = at["100x100", best["100x100"]]
    page.doubt(
        "Is it the family?",
        f"At 100x100 the speed of `{best['100x100']}` runs from {about(own.speed.min(), '×')} to "
        f"{about(own.speed.max(), '×')} over the families: uniform, Euclidean, clustered or tied costs; "
        "balanced or with spare supply; fine or degenerate amounts. It is above 1 in "
        f"{(own.speed > 1).sum()} of {len(own)}. No interval here covers another machine, or a busy one.",
    )
