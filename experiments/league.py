"""Which of the starts is best, and does the order on papers' small examples hold at scale?"""

import os
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import kendalltau

import tranship as ts
from experiments.estimates import about, mean
from experiments.page import Page, listed
from experiments.panels import ladder
from experiments.runs import Runs, by_method, solved, under
from tranship.methods.registry import lookup
from tranship.methods.starts import NAMES

SIZES = {"4x4": 2000, "10x10": 1000, "30x30": 400, "100x100": 150}  # instances in each cost family
PAPERS, LARGE = "Papers' tables", "100x100"
COLUMNS = "size costs gap"
LEADERS = ["zero_point", "asm", "tdm2"]
TIES = ("last", "random")


def named(start: str) -> str:
    """A reconstructed start is marked wherever it is named."""
    return start + "*" * (lookup(start).grade == "reconstructed")


def quoted(starts: pd.Index) -> str:
    return listed(map(named, starts), "`{}`")


def ranked(rows: pd.DataFrame) -> pd.DataFrame:
    """With each start's `place` on each table. Starts that tie share their places."""
    return rows.assign(place=rows.gap.round(12).groupby([rows.run, rows.unit]).rank())


def with_option(runs: Runs, option: str, value: str, **changes: object) -> pd.DataFrame:
    """The rows of every start under this option. One that refuses it runs as it is."""
    methods = [under(option, value, s) if option in lookup(s).options else s for s in NAMES]
    return ranked(runs.rows(COLUMNS, methods=methods, **changes)).assign(rule=value)


def literature(runs: Runs) -> pd.DataFrame | None:
    """The gaps on the tables that were collected from papers, under each tie rule, if they are at hand."""
    if not (folder := os.environ.get("TRANSHIP_PUBLIC_CASES")):
        return None
    shapes, parts = defaultdict(list), []
    for problem in ts.read(Path(folder, "literature.jsonl"))[: runs.most]:
        shapes[problem.shape].append(problem)
    for place, same in enumerate(shapes.values()):
        batch = ts.Transportation(
            *([getattr(p, part) for p in same] for part in ("cost", "supply", "demand"))
        )
        optimum, unit = solved(batch, "exact").objective, (place << 24) + np.arange(len(same))
        for start in NAMES:
            for rule in ("first", *TIES):
                options = {"ties": rule} if "ties" in lookup(start).options else {}
                gaps = (solved(batch, start, **options).objective / optimum - 1).round(12)
                parts.append(pd.DataFrame({"unit": unit, "gap": gaps, "method": start, "rule": rule}))
    rows = pd.concat(parts, ignore_index=True)
    runs.made += len(rows)
    return ranked(rows.assign(size=PAPERS, cell=PAPERS, run=rows.rule))


def order(rows: pd.DataFrame, by: str = "place") -> pd.Series:
    """The starts' means, best first."""
    return rows.groupby("method")[by].mean().round(12).sort_values(kind="stable")


def agreement(one: pd.Series, other: pd.Series) -> float:
    """The share of pairs of starts that two orders put the same way round, from Kendall's τ."""
    return (1 + kendalltau(one, other[one.index]).statistic) / 2


def write(runs: Runs, page: Page) -> None:
    parts = [ranked(runs.rows(COLUMNS, size=size, instances=count)) for size, count in SIZES.items()]
    papers = literature(runs)
    rows = pd.concat(parts if papers is None else [papers[papers.rule == "first"], *parts], ignore_index=True)
    sizes = dict(list(rows.groupby("size", sort=False)))
    small = "4x4" if papers is None else PAPERS
    _conclusion(sizes, small, page)
    _chance(sizes, small, runs.seed, page)
    _ties(runs, sizes, papers, page)
    _families(runs, sizes[LARGE], page)

    page.parts.append("## The league")
    page.say("Mean ranks on balanced tables. [Starts](../../docs/starts.md) credits each start to its paper.")
    page.table(
        pd.concat(rows[rows.method == s].assign(method=quoted([s])) for s in order(sizes[LARGE]).index),
        {"method": "Start"},
        lambda x: (
            {
                s: mean(own.place, "", ceiling=len(NAMES))
                for s, own in x.groupby("size", sort=False)
                if s != "30x30"
            }
            | {f"Median gap at {LARGE}": about(x.gap[x["size"] == LARGE].median())}
        ),
    )


def _conclusion(sizes: dict[str, pd.DataFrame], small: str, page: Page) -> None:
    first, last = order(sizes[small]), order(sizes[LARGE])
    was, now = (own.rank(method="min").astype(int) for own in (first, last))
    fall, gaps = (now - was).idxmax(), sizes[LARGE].groupby("method").gap.median()
    where = f"{sizes[small].unit.nunique()} tables from published papers" if small == PAPERS else "4x4 tables"
    wide = by_method(sizes[LARGE], "place")
    page.say(
        f"**Of {len(last)} ways to find an initial basic feasible solution (IBFS), or *start*, `zero_point*` "
        f"ranks first and `asm` second, on small tables and on large ones.** At {LARGE}, `tdm2` draws level "
        "with `asm`. The median optimality gaps of these three are then "
        f"{listed(map(about, gaps[LEADERS]))}, against {about(gaps['vam'])} for Vogel's approximation method "
        "(`vam`). But `zero_point*` is our reconstruction, and hardly a simple rule: it solves maximum flows "
        "as it goes.",
        all(list(order(own).index[:2]) == LEADERS[:2] for size, own in sizes.items() if size != LARGE),
        last.index[0] == LEADERS[0] and {*last.index[:3]} == {*LEADERS},
        (apart := mean(wide.asm - wide.tdm2, "", signed=True)).lo < 0 < apart.hi,
    )
    page.say(
        f"**Below those two, small examples give the order only roughly.** {where} put "
        f"{about(agreement(first, last))} of all pairs of starts the same way round as {LARGE} does; a coin "
        f"would get 50%. {quoted([fall])} falls from place {was[fall]} to {now[fall]}. Small tables also "
        f"flatter every start: the median gap of all is {about(sizes[small].gap.median())} there, and "
        f"{about(sizes[LARGE].gap.median())} at {LARGE}. Tie rules change little of the order.",
        0.6 < agreement(first, last) < 0.9,
        (gaps >= sizes[small].groupby("method").gap.median()).all(),
    )
    if small != PAPERS:
        page.say("The literature's own tables are left out of this run: `TRANSHIP_PUBLIC_CASES` was not set.")
    after = [f"`{s}` is {lookup(s).paper}" for s in NAMES if named(s) != s]
    source = " The papers' tables are the collection of Sujan242/MSVM-Transportation-Problem."
    places = pd.DataFrame({size: order(sizes[size]) for size in (small, "10x10", LARGE)}).loc[last.index]
    page.figure(
        ladder(places.rename(index=named)),
        f"The mean rank of each start, in the order at {LARGE}. Generated tables are balanced, with uniform, "
        f"Euclidean, clustered and tied costs from 1 to 100 in equal parts.{source * (small == PAPERS)} A "
        f"star marks a [reconstructed](../../docs/starts.md#reconstructed-starts) start: {listed(after)}. "
        "Their results, good or poor, are not those authors'.",
    )
    means = {size: order(sizes[size], "gap") for size in (small, LARGE)}
    page.doubt(
        "Is it the choice of ranks as the yardstick?",
        "We rank on each table, since a mean gap is carried by a few tables with huge gaps: `vam`'s largest "
        f"on the small ones is {about(sizes[small].gap[sizes[small].method == 'vam'].max())}. By mean gap "
        f"the best two are {quoted(means[small].index[:2])} on the small tables, and "
        f"{quoted(means[LARGE].index[:2])} at {LARGE}. The two orders then agree on "
        f"{about(agreement(*means.values()))} of the pairs.",
    )


def _chance(sizes: dict[str, pd.DataFrame], small: str, seed: int, page: Page) -> None:
    random, large = np.random.default_rng(seed), order(sizes[LARGE])
    wide = {size: by_method(sizes[size], "place").drop(columns="unit") for size in (small, LARGE)}

    def resampled(size: str, count: int) -> pd.DataFrame:
        places = wide[size].to_numpy()
        return pd.DataFrame(
            places[random.integers(len(places), size=(300, count))].mean(1), columns=wide[size].columns
        )

    count = min(len(wide[small]), 144)
    same = {
        size: np.quantile(
            [agreement(own, large) for _, own in resampled(size, count).iterrows()], [0.025, 0.975]
        )
        for size in wide
    }
    page.doubt(
        "Are there just too few small tables?",
        f"No. Resampled sets of {count} small tables agree with the order at {LARGE} on "
        f"{' to '.join(map(about, same[small]))} of the pairs, and sets of {count} large ones on "
        f"{' to '.join(map(about, same[LARGE]))} (the middle 95% of 300 sets).",
        same[small][1] < same[LARGE][0],
    )


def _ties(runs: Runs, sizes: dict[str, pd.DataFrame], papers: pd.DataFrame | None, page: Page) -> None:
    tried = [] if papers is None else [papers[papers.rule != "first"]]
    for size in ("4x4", "30x30"):
        tried += [with_option(runs, "ties", rule, size=size, instances=SIZES[size]) for rule in TIES]
    lines = []
    for (size, rule), own in pd.concat(tried).groupby(["size", "rule"], sort=False):
        was, now = (part.set_index(["unit", "method"]).gap.sort_index() for part in (sizes[size], own))
        places = order(own).rank(method="min") - order(sizes[size]).rank(method="min")
        same = agreement(order(sizes[size]), order(own))
        changed = (abs(now - was) > 1e-9).mean()
        lines.append((size, rule, changed, same, int(places.abs().max()), quoted(order(own).index[:3])))
    found = pd.DataFrame(lines, columns=["size", "rule", "changed", "same", "move", "best"])
    page.doubt(
        "How much of it is tie rules?",
        "Many single results, and little of the order. Another [tie "
        f"rule](../../docs/starts.md#the-dummy-and-ties) changes {about(found.changed.min())} to "
        f"{about(found.changed.max())} of single costs, but leaves at least {about(found.same.min())} of the "
        f"pairs in order. Starts with close means do change places, by up to {found.move.max()}. Generated "
        "rows and columns come in a random order, so only the papers' tables could favour a rule much.",
        found.same.min() > 0.9,
        found.changed.max() > 0.2,
    )
    page.table(
        found,
        {"size": "Tables", "rule": "Ties"},
        lambda x: {
            "Costs that change": about(x.changed.item()),
            "Pairs still in order": about(x.same.item()),
            "Most places moved": x.move.item(),
            "The best three": x.best.item(),
        },
    )


def _families(runs: Runs, large: pd.DataFrame, page: Page) -> None:
    size = {"size": "30x30", "instances": 200}
    others = {"30x30, degenerate amounts": {"degeneracy": 0.5}, "10x90": {"size": "10x90"}}
    parts = [
        large.assign(family=f"{LARGE}, " + large.costs + " costs"),
        ranked(runs.families(COLUMNS, others, **size)),
    ]
    for rule in ("zero", "high", "last"):
        own = with_option(runs, "dummy", rule, supply_ratio=1.5, **size)
        parts.append(own.assign(family=f"30x30, 50% spare supply, `dummy` {rule}"))
    rows, overall = pd.concat(parts), order(large)
    orders = {family: order(own) for family, own in rows.groupby("family", sort=False)}
    winners = pd.Series([own.index[0] for own in orders.values()]).value_counts()
    page.doubt(
        "Is it the cost family, the shape or the dummy?",
        f"They matter more than ties do. In the {len(orders)} families below, the first place goes to "
        f"{listed(f'{quoted([start])} in {count}' for start, count in winners.items())}. Starts with a "
        "dummy rule of their own keep it.",
        np.mean([agreement(own, overall) for own in orders.values()]) < 0.9,
    )
    page.table(
        rows,
        {"family": "Family"},
        lambda x: {
            "The best three by rank, and their mean gaps": ", ".join(
                f"{quoted([start])} {about(x.gap[x.method == start].mean())}" for start in order(x).index[:3]
            ),
            "`vam`'s mean gap": about(x.gap[x.method == "vam"].mean()),
            "Pairs in the figure's order": about(agreement(order(x), overall)),
        },
    )
