"""Ten million 10×10 instances by four methods: memory, a second worker, and the cost of all but solving.

TRANSHIP_BENCH_INSTANCES lowers the ten million, for a quick look.
"""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import psutil
from ot.lp.emd_wrap import emd_c

import tranship as ts
from tranship.analysis.report.terminal_totals import summarize
from tranship.runner import scoring, worker
from tranship.runner.clock import Clock
from tranship.runner.config.cells import GeneratedCell

INSTANCES = int(os.environ.get("TRANSHIP_BENCH_INSTANCES", 10_000_000))
METHODS = ["northwest", "least_cost", "vam", "exact"]
TABLE = "Runs of 10×10 instances by four methods"


def watched(*arguments):
    """The seconds that a command takes, and the most MiB that any one of its processes holds."""
    start, peak = time.perf_counter(), 0
    command = psutil.Popen(
        [sys.executable, "-m", "tranship", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    while command.poll() is None:
        with suppress(psutil.Error, OSError):
            peak = max(peak, *map(peak_bytes, [command, *command.children(recursive=True)]))
        time.sleep(0.1)
    assert command.returncode == 0
    return time.perf_counter() - start, peak / 2**20


def peak_bytes(process):
    if sys.platform != "linux":
        return process.memory_info().rss
    with open(f"/proc/{process.pid}/status") as status:  # the kernel's own record misses no spike
        return next((int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM")), 0)


def test_memory_and_a_second_worker(figure, tmp_path):
    def run(instances, jobs):
        config, out = tmp_path / "scale.toml", tmp_path / "out"
        config.write_text(f'instances = {instances}\nmethods = {METHODS}\n[problem]\nsize = "10x10"\n')
        shutil.rmtree(out, ignore_errors=True)
        seconds, memory = watched("run", config, "--out", out, "--jobs", jobs, "--no-report", "--quiet")
        totals = summarize(out)
        assert (totals.instances == instances).all() and not totals.failed.any()
        return seconds, memory, totals.mean_gap

    run(1000, 1)  # fills the Numba cache
    _, small, _ = run(INSTANCES // 10, 2)
    alone, memory_alone, gaps = run(INSTANCES, 1)
    together, large, same_gaps = run(INSTANCES, 2)
    np.testing.assert_allclose(gaps, same_gaps)
    _, reporting = watched("report", tmp_path / "out")
    shutil.rmtree(tmp_path / "out")

    few, many = f"{INSTANCES // 10:,}", f"{INSTANCES:,}"
    figure(TABLE, f"{few}, two workers", "largest process", small, "< 1024", "MiB")
    for row, seconds, memory in (("one worker", alone, memory_alone), ("two workers", together, large)):
        figure(TABLE, f"{many}, {row}", "largest process", memory, "< 1024", "MiB")
        figure(TABLE, f"{many}, {row}", "time", seconds, unit="s")
    figure(TABLE, f"{many}, report", "largest process", reporting, "< 1024", "MiB")
    figure(TABLE, f"memory at {many} over {few}", "ratio", large / small, "about 1")
    figure(TABLE, "two workers over one", "ratio", alone / together, ">= 1.7")


def test_all_but_solving_against_pot(figure, tmp_path, monkeypatch):
    """A real run on one thread, less its time in `solve`: generating, verifying, scoring and writing."""
    count, spent = min(INSTANCES, 500_000), {}
    config = {"instances": count, "methods": METHODS, "problem": {"size": "10x10"}}
    ts.run({**config, "instances": 100}, tmp_path / "warm", 1, report=False)

    def clocked(owner, name, step, finish=lambda result: result):
        function, spent[step] = getattr(owner, name), 0.0

        def timed(*arguments, **options):
            start = time.perf_counter()
            result = finish(function(*arguments, **options))
            spent[step] += time.perf_counter() - start
            return result

        monkeypatch.setattr(owner, name, timed)

    clocked(Clock, "solve", "solving")
    clocked(GeneratedCell, "batches", "generating", list)
    clocked(scoring, "verify", "verifying")
    clocked(worker, "encoded", "encoding")
    start = time.perf_counter()
    ts.run(config, tmp_path / "out", 1, report=False)
    spent["all but solving"] = time.perf_counter() - start - spent.pop("solving")

    problems = ts.generate(count, "10x10")
    arrays = [np.array(array) for array in (problems.supply, problems.demand, problems.cost)]
    start = time.perf_counter()
    optima = [
        emd_c(supply, demand, cost, 100_000, 1)[1] for supply, demand, cost in zip(*arrays, strict=True)
    ]
    peer = time.perf_counter() - start
    np.testing.assert_allclose(ts.load_results(tmp_path / "out", ["optimum"], method="exact").optimum, optima)
    for step, seconds in spent.items():
        figure(
            TABLE, f"{step} over POT's solving", "ratio", seconds / peer, "<= 0.5" if "all" in step else ""
        )
