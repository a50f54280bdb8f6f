"""A results folder's totals, in memory that does not grow with the number of rows."""

from collections import defaultdict
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from tranship.analysis.reading.metrics import Metric
from tranship.analysis.reading.parquet_files import pieces, read_run, row_files
from tranship.analysis.reading.row_states import Numbers, State, by_cell_and_method, floats, judged, kinds

_READ = (
    "cell",
    "method",
    "status",
    "gap",
    "objective",
    "optimum",
    "verified",
    "pivots",
    "seconds",
    "numbers",
)
_COUNTS = ("instances", "applicable", "failed")
_MEANS = ("mean_gap", "optimal_share", "mean_pivots", "seconds")


def summarize(folder: str | PathLike[str]) -> pd.DataFrame:
    """One row for each cell and method, in the config's order.

    `instances`, `applicable` and `failed` are counts; an instance that has no plan at all is not applicable.
    `mean_gap` and `mean_pivots` are over the valid plans, `optimal_share` and `seconds` (an instance) over
    the applicable instances. Only crisp instances count in `optimal_share`: on uncertain data, a gap of 0
    speaks of the reduced problem alone.
    """
    folder = Path(folder)
    totals: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros((2, len(_COUNTS + _MEANS))))
    for path in row_files(folder):
        for rows in pieces(path, _READ):
            state, value = judged(rows, Metric("gap"))
            applicable = state >= State.FAILED
            terms = [
                np.ones(len(rows)),
                applicable,
                state == State.FAILED,
                np.where(state == State.MEASURED, value, np.nan),
                np.where(applicable & (kinds(rows) <= Numbers.CRISP), value == 0, np.nan),
                np.where(state > State.FAILED, floats(rows, "pivots"), np.nan),
                np.where(applicable, floats(rows, "seconds"), np.nan),
            ]
            for cell, method, places in by_cell_and_method(rows):
                known = [part[~np.isnan(part)] for part in (term[places] for term in terms)]
                totals[cell, method] += [[part.sum() for part in known], [len(part) for part in known]]

    run = read_run(folder)
    cells, methods = ({name: k for k, name in enumerate(run[key])} for key in ("cells", "methods"))
    keys = sorted(totals, key=lambda k: (cells.get(k[0], len(cells)), k[0], methods.get(k[1], len(methods))))
    sums, sizes = np.reshape([totals[key] for key in keys], (-1, 2, len(_COUNTS + _MEANS))).swapaxes(0, 1)
    table = pd.DataFrame(keys, columns=["cell", "method"])
    table[list(_COUNTS)] = sums[:, : len(_COUNTS)].astype(np.int64)
    table[list(_MEANS)] = (sums / np.where(sizes > 0, sizes, np.nan))[:, len(_COUNTS) :]
    return table
