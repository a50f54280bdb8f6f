"""Configs, rows and real processes for the tests of runs."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pandas as pd

import tranship as ts

COMMAND = [sys.executable, "-m", "tranship"]
NORTHWEST = """
import os, time
import numpy as np
import tranship as ts

@ts.register
def mine(cost, supply, demand):
    {extra}
    plan = np.zeros(cost.shape)
    for i in range(len(supply)):
        for j in range(len(demand)):
            plan[i, j] = min(supply[i], demand[j])
            supply[i] -= plan[i, j]
            demand[j] -= plan[i, j]
    return plan
"""


def config(methods=("vam", "northwest"), instances=30, seed=3, top=None, **problem):
    problem = problem if "files" in problem else {"size": "4x5", **problem}
    counted = {} if "files" in problem else {"instances": instances}
    return {"seed": seed, **counted, "methods": list(methods), **(top or {}), "problem": problem}


def saved(given, path):
    """A config of plain values as a TOML file."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in given.items() if key != "problem"]
    lines += ["[problem]", *(f"{key} = {json.dumps(value)}" for key, value in given["problem"].items())]
    path.write_text("\n".join(lines))
    return path


def plugin(folder, extra="pass"):
    """The top-level keys for a file that registers `mine`, the northwest corner rule."""
    (folder / "mine.py").write_text(NORTHWEST.format(extra=extra))
    return {"plugins": [str(folder / "mine.py")]}


def run(given, out, **options):
    return ts.load_results(ts.run(given, out, **{"backend": "threading", "report": False, **options}))


def rows(out):
    """What must not depend on how a run went, read without the package."""
    table = pd.read_parquet(out / "rows").drop(columns=["chunk", "seconds"])
    return table.sort_values(["cell", "instance", "method"], ignore_index=True)


def assert_same_rows(out, other):
    pd.testing.assert_frame_equal(rows(out), rows(other), check_exact=True)


def files(out):
    return {path.name: path.read_bytes() for path in (out / "rows").glob("*")}


def tranship(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=200, **options
    )


@contextmanager
def process(*command):
    """A process in a group of its own, which ends with the block."""
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    ) as started:
        try:
            yield started
        finally:
            with suppress(ProcessLookupError):
                os.killpg(started.pid, signal.SIGKILL)


def wait_for(condition, seconds=150):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return found
