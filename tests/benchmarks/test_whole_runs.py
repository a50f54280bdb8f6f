"""Whole runs of the five papers' methods on 10×10 interval problems, with one worker: time and memory."""

import shutil

import numpy as np
import pytest

import tranship as ts
from tests.benchmarks import peers
from tests.benchmarks.test_scale import watched
from tests.benchmarks.workloads import instances, race

METHODS = ["interval_vam", "interval_asm", "fuzzy_vam", "row_column_minima", "mid_width"]
TABLE = "Whole runs of the five papers' methods on 10×10 interval problems"
# The instances, whether they are on trial, and the most of POT's solves that one may take.
# The plain run is long enough for its solves to be timed once; the trial's are repeated, as in any short run.
RUNS = {"no trial": (170_000, False, 1.5), "every instance on trial": (5000, True, 20)}


def written(path, count, on_trial):
    trial = f"{{ instances = {count} }}" if on_trial else "false"
    problem = '[problem]\nsize = "10x10"\nnumbers = "interval"\n'
    path.write_text(f"instances = {count}\nmethods = {METHODS}\ntrial = {trial}\n{problem}")
    return path


@pytest.mark.parametrize("row", RUNS)
def test_a_whole_run_beside_pot(figure, tmp_path, row):
    count, on_trial, most = RUNS[row]
    config, out = written(tmp_path / "run.toml", count, on_trial), tmp_path / "out"
    ts.run(written(tmp_path / "warm.toml", 50, on_trial), tmp_path / "warm", 1, report=False)
    tables = instances("whole", 10, 10, 20_000)

    def run():
        shutil.rmtree(out, ignore_errors=True)
        ts.run(config, out, 1, report=False)

    # POT runs for as long as the target allows us, so that a quiet moment does not favour the shorter run.
    repeats = round(count * most / len(tables[0]))
    theirs, ours = race(lambda: [len(peers.pot(*tables)) for _ in range(repeats)], run, rounds=4)
    rows = ts.load_results(out, ["verified", "regret"], method="interval_vam")
    assert len(rows) == count and rows.verified.all() and np.all(rows.regret.notna() == on_trial)
    solve = theirs / (repeats * len(tables[0]))
    solving = ts.load_results(out, ["seconds"]).seconds.sum()
    figure(TABLE, row, "an instance, in POT's solves", ours / count / solve, f"<= {most}")
    figure(TABLE, row, "the five methods alone", solving / count / solve)

    shutil.rmtree(out)
    _, memory = watched("run", config, "--out", out, "--jobs", 1, "--no-report", "--quiet")
    figure(TABLE, row, "memory", memory, "< 300", "MiB")
