"""Made-up results, in the schema of a run."""

import json

import numpy as np
import pandas as pd

SETTINGS = ["kind", "numbers", "size", "sources"]


def long_table(**gaps):
    """One row for each instance of each method's list of gaps."""
    rows = [(k, method, gap) for method, values in gaps.items() for k, gap in enumerate(values)]
    return pd.DataFrame(rows, columns=["instance", "method", "gap"])


def chunk_rows(cell, methods, start, stop):
    """A chunk of cell number `cell`. Method 0 is exact and later ones are worse; method 2 often fails, and
    method 3 does not apply to crisp cells. Other cells are audited."""
    rng = np.random.default_rng([cell, start])
    count, side = stop - start, 5 + 5 * (cell // 3)
    numbers = ("crisp", "interval", "trapezoid")[cell % 3]
    optimum, frames = rng.uniform(500, 1500, count), []
    for k, method in enumerate(methods):
        gap = rng.exponential(0.02 * k * (1 + side / 50), count) * (rng.random(count) > 0.3)
        failed = (rng.random(count) < 0.3) & (k == 2)
        out = k == 3 and numbers == "crisp"
        blank = np.where(failed | out, np.nan, 1.0)
        audited = blank * (np.nan if numbers == "crisp" else 1.0)
        objective, width = optimum * (1 + gap) * blank, 0.1 * (1 + k % 4)
        low, high = objective * (1 - width), objective * (1 + width)
        encloses = (low <= 0.75 * optimum) & (high >= 1.25 * optimum)
        status = "not_applicable" if out else "feasible" if k else "optimal"
        columns = {
            "cell": f"numbers={numbers}, size={side}x{side}",
            **dict(zip(SETTINGS, ["transportation", numbers, f"{side}x{side}", side], strict=True)),
            "instance": np.arange(start, stop),
            "method": method,
            "status": pd.Categorical.from_codes(failed.astype(int), [status, "method_failed"]),
            "reason": "it needs uncertain data" if out else "",
            "objective": objective,
            "optimum": optimum,
            "gap": gap * blank,
            "value_lo": low,
            "value_hi": high,
            "pivots": pd.array(rng.integers(0, side, count) * blank, "Int64"),
            "verified": pd.array(blank, "boolean"),
            "chunk": start,
            "seconds": 1e-7 * side**2 / (1 + k) * rng.uniform(0.9, 1.1),
            "best_case": 0.75 * optimum * audited,
            "worst_case": 1.25 * optimum * audited,
            "range_exact": pd.array(audited, "boolean"),
            "encloses": pd.array(encloses * audited, "boolean"),
            "coverage": rng.random(count) * audited,
        }
        frames.append(pd.DataFrame(columns).astype({"status": str}))
    return pd.concat(frames, ignore_index=True)


def tried_rows(cell="5x5 interval", numbers="interval", count=40, **means):
    """Rows whose methods have about these (regret, replanned, looseness), and all a gap of 0."""
    rng, frames = np.random.default_rng(list(cell.encode())), []
    hardness = rng.uniform(0.2, 1.8, (count, 3))  # shared, so that only paired intervals are narrow
    for method, own in means.items():
        regret, replanned, looseness = (own * hardness * rng.uniform(0.98, 1.02, (count, 3))).T
        columns = {
            "regret": regret,
            "replanned": replanned,
            "looseness": looseness,
            "worst_regret": 2 * regret,
        }
        frames.append(pd.DataFrame({"instance": range(count), "method": method, **columns}))
    rows = pd.concat(frames, ignore_index=True)
    return rows.assign(cell=cell, numbers=numbers, status="optimal", gap=0.0, serves=1 - rows.replanned)


def without_plan(rows, lost):
    rows = rows.copy()
    rows.loc[
        lost, rows.columns.intersection(["gap", "regret", "worst_regret", "replanned", "looseness", "serves"])
    ] = np.nan
    rows.loc[lost, "status"] = "method_failed"
    return rows


def write_folder(folder, methods, cells=3, instances=60, chunk=20, first_cell=0):
    (folder / "rows").mkdir(parents=True)
    labels = []
    for cell in range(first_cell, first_cell + cells):
        for start in range(0, instances, chunk):
            rows = chunk_rows(cell, methods, start, min(start + chunk, instances))
            rows.to_parquet(folder / "rows" / f"{cell}-{start}.parquet", index=False)
        labels.append(rows["cell"][0])
    run = {
        "format": 1,
        "config": {"seed": 4711, "instances": instances, "methods": methods},
        "versions": {"tranship": "0.1.0", "numpy": "2.0.99"},
        "machine": {"system": "Linux"},
        "settings": SETTINGS,
        "methods": methods,
        "cells": labels,
        "planned_rows": cells * instances * len(methods),
    }
    (folder / "run.json").write_text(json.dumps(run))
    return folder
