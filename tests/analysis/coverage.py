"""How often each kind of interval misses the truth, on samples from real runs.

`python -m tests.analysis.coverage` prints the table in docs/statistics.md. A run's rows are the population,
so the truth is known. A miss is counted among the samples that get an interval.
"""

import tempfile
from collections import defaultdict

import numpy as np

import tranship as ts
from tranship.analysis.statistics import confidence_intervals as intervals

SIZES = (20, 30, 100, 200, 500, 2000)
CHUNKS = (2, 3, 5, 10, 20, 100)
CHUNK = 2000
STARTS = ["northwest", "least_cost", "vam", "russell", "asm", "vam+modi"]
UNCERTAIN = ["exact", "interval_vam", "nested", "hedged"]


def misses(population, truth, interval, size, repeats):
    """The share of intervals that miss, the share of samples that get one, and the lowest end."""
    samples = np.random.default_rng(size).integers(len(population), size=(repeats, size))
    _, low, high = np.transpose([interval(population[own]) for own in samples])
    given, noise = np.isfinite(low), 1e-12 * abs(truth)
    missed = (low > truth + noise) | (high < truth - noise)
    return missed.sum() / max(given.sum(), 1), given.mean(), low[given].min(initial=np.inf)


def mean(values, **options):
    values = values[np.isfinite(values)]
    return values, values.mean(), lambda sample: intervals.mean_interval(sample, **options)


def of_starts(wide):
    """Each kind of interval, with a population, its truth, and the function of a sample."""
    gaps = wide["gap"]
    for method in gaps.columns.drop("vam+modi"):
        yield "Mean gap", *mean(gaps[method].to_numpy(), rare=1)
    for method in ("vam", "asm"):
        own = gaps[method].to_numpy()
        yield "Share", 1.0 * (own == 0), np.mean(own == 0), intervals.share_interval
    own = gaps["least_cost"].to_numpy()
    yield "Median", own, np.median(own), lambda x: intervals.median_interval(np.sort(x), len(x))
    for a, b in (("vam", "asm"), ("vam", "russell"), ("asm", "vam+modi")):
        yield "Paired difference of gaps", *mean((gaps[a] - gaps[b]).to_numpy(), rare=1, signed=True)
    yield "Mean pivots or objective", *mean(wide["pivots", "vam+modi"].to_numpy(float), rare=1)
    yield "Mean pivots or objective", *mean(wide["objective", "vam"].to_numpy())


def of_trial(wide):
    for method in UNCERTAIN:
        for name, kind in (("regret", "Regret"), ("replanned", "Replanning"), ("looseness", "Looseness")):
            yield kind, *mean(wide[name, method].to_numpy(), rare=1)
            if method != "hedged" and name != "looseness":
                apart = wide[name, method] - wide[name, "hedged"]
                yield "Paired difference in the trial", *mean(apart.to_numpy(), rare=1, signed=True)


def of_shared(rows):
    """Cells that share their instances. Some lack a cell, so that the units differ in weight."""
    for method in ("vam", "asm"):
        table = rows[rows.method == method].pivot(index="instance", columns="cell", values="gap")
        table = table.to_numpy(copy=True)
        table[::3, 0] = np.nan
        for kind, own, interval in (
            ("Mean gap", table, lambda *units: intervals.mean_interval(*units, rare=1)),
            ("Share", np.where(np.isnan(table), np.nan, table == 0), intervals.share_interval),
        ):
            units = np.column_stack([np.nanmean(own, axis=1), np.isfinite(own).sum(axis=1)])
            yield f"{kind}, shared instances", units, np.nanmean(own), lambda x, f=interval: f(*x.T)


def of_times(wide):
    chunks = wide["seconds"].iloc[::CHUNK]
    for method in ("vam", "asm", "vam+modi"):
        yield "Mean time", chunks[method].to_numpy(), chunks[method].mean(), intervals.time_interval
        ratios = (chunks[method] / chunks["least_cost"]).to_numpy()
        yield "Ratio of times", ratios, np.exp(np.log(ratios).mean()), intervals.ratio_interval


def rows_of(instances, methods, problem, **config):
    with tempfile.TemporaryDirectory() as folder:
        config |= {"seed": 1, "instances": instances, "methods": methods, "problem": problem}
        return ts.load_results(ts.run(config, folder, jobs=1, report=False))


def by_cell(rows):
    names = ["gap", "pivots", "objective", "seconds", "regret", "replanned", "looseness"]
    for label, own in rows.groupby("cell"):
        yield label, own.pivot(index="instance", columns="method", values=names).astype(float)


def populations():
    for family in ({"costs": ["uniform", "ties", "euclidean"]}, {"supply_ratio": 1.5}):
        for label, wide in by_cell(rows_of(20_000, STARTS, {"size": ["3x3", "10x10"], **family})):
            yield from ((label, SIZES, *own) for own in of_starts(wide))
    problem = {"size": ["3x3", "6x6"], "numbers": "interval"}
    for label, wide in by_cell(rows_of(5000, UNCERTAIN, problem, trial={"instances": 5000, "samples": 20})):
        yield from ((label, SIZES, *own) for own in of_trial(wide))
    problem = {"size": "3x3", "numbers": ["crisp", "interval", "trapezoid"]}
    yield from (("3x3", SIZES, *own) for own in of_shared(rows_of(20_000, STARTS, problem, trial=False)))
    for label, wide in by_cell(rows_of(100 * CHUNK, STARTS, {"size": "10x10"}, chunk_size=CHUNK)):
        yield from ((label, CHUNKS, *own) for own in of_times(wide))


if __name__ == "__main__":
    found = defaultdict(list)
    for label, sizes, kind, *own in populations():
        found[kind].append([misses(*own, size, 1000)[0] for size in sizes])
        if max(found[kind][-1]) > 0.08:
            print(f"{kind} in {label}: {np.round(found[kind][-1], 3)}", flush=True)
    for kind, shares in found.items():
        print(f"| {kind} | {len(shares)} | {' | '.join(f'{x:.1%}' for x in np.max(shares, axis=0))} |")
