"""The means of a folder's trial figures, in memory that does not grow with the number of rows."""

from pathlib import Path

import pandas as pd

from tranship.analysis.reading.parquet_files import pieces, row_files
from tranship.runner.store.schema import TRIAL_FIGURES

_KEYS = ["cell", "method"]


def trial_totals(folder: Path) -> pd.DataFrame:
    """By cell and method, if any of its plans was followed: how many `plans`, and each figure's mean."""
    parts = []
    for path in row_files(folder):
        for rows in pieces(path, [*_KEYS, *TRIAL_FIGURES]):
            if "replanned" in rows and len(followed := rows[rows["replanned"].notna()]):
                groups = followed.astype(dict.fromkeys(_KEYS, str)).groupby(_KEYS)
                parts.append(pd.concat({"sum": groups.sum(), "count": groups.count()}, axis=1))
    if not parts:
        return pd.DataFrame()
    totals = pd.concat(parts).groupby(_KEYS).sum()
    return (totals["sum"] / totals["count"]).assign(plans=totals["count", "replanned"])
