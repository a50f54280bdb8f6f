"""A report on ten million rows: its memory, and how its time grows against that of sorting."""

import json
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

from tests.analysis.synthetic import write_folder

ROWS = int(os.environ.get("TRANSHIP_REPORT_ROWS", 10_000_000))
TABLE = f"A report on {ROWS:,} rows"
REPORT = """
import json, resource, sys, time
from tranship.analysis.report.page import write_report
write_report(sys.argv[1])
try:  # on Linux, ru_maxrss starts at the peak of the parent
    peak = 1024 * next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
except OSError:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([time.process_time(), peak]))
"""


def reported(folder, rows, cells, methods):
    """The CPU seconds and the peak bytes of a report in a process of its own."""
    names = [f"m{k}" for k in range(methods)]
    write_folder(folder, names, cells, max(rows // (cells * methods), 10), chunk=25_000, first_cell=1)
    done = subprocess.run([sys.executable, "-c", REPORT, folder], capture_output=True, text=True, check=True)
    gaps = pd.read_parquet(folder / "rows", columns=["gap"], filters=[("method", "==", "m1")]).gap
    saved = pd.read_csv(folder / "tables" / "summary.csv", index_col="method").loc["m1"]
    assert tuple(saved[["instances", "mean", "median"]]) == pytest.approx(
        (len(gaps), gaps.mean(), gaps.median())
    )
    return json.loads(done.stdout)


def sorting(rows):
    values, times = np.random.default_rng(0).random(rows), []
    for _ in range(3):
        start = time.process_time()
        np.sort(values)
        times.append(time.process_time() - start)
    return min(times)


@pytest.mark.parametrize(("cells", "methods"), [(1, 2), (1, 15), (9, 8), (50, 15)])
def test_report_at_scale(cells, methods, tmp_path, figure):
    small, _ = reported(tmp_path / "small", ROWS // 10, cells, methods)
    large, peak = reported(tmp_path / "large", ROWS, cells, methods)
    row = f"{cells} × {methods} (cells × methods)"
    figure(TABLE, row, "peak memory", peak / 2**30, "≤ 2", "GiB")
    figure(TABLE, row, "CPU time", large, unit="s")
    figure(TABLE, row, "growth from a tenth of the rows", large / small)
    figure(TABLE, row, "growth over sorting's", large / small / (sorting(ROWS) / sorting(ROWS // 10)), "≤ 1")
