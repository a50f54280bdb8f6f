"""The same rows on every back end, a user's method included."""

import json
import os
import signal
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import tranship as ts
from tests.runner.helpers import (
    COMMAND,
    assert_same_rows,
    config,
    files,
    plugin,
    process,
    run,
    saved,
    wait_for,
)


@pytest.fixture
def given(tmp_path):
    families = {"numbers": ["crisp", "trapezoid"], "whole": [True, False], "forbidden": 0.1}
    given = config(["vam+modi", "exact", "mine", "mine+modi"], 40, top=plugin(tmp_path), **families)
    run(given, tmp_path / "serial", jobs=1)
    return given


@pytest.mark.parametrize(
    ("backend", "jobs", "chunk_size"), [("threading", 3, 1), ("loky", 2, 17), ("dask", 1, 33)]
)
def test_rows_do_not_depend_on_workers_or_chunks(given, backend, jobs, chunk_size, tmp_path):
    if backend == "dask":
        pytest.importorskip("distributed")
    run(given, tmp_path / "out", backend=backend, jobs=jobs, chunk_size=chunk_size)
    assert_same_rows(tmp_path / "out", tmp_path / "serial")


def test_a_users_method_scores_as_its_built_in_twin(tmp_path):
    table = run(
        config(["mine", "northwest"], top=plugin(tmp_path), supply_ratio=[0.8, 1.3]), tmp_path / "out"
    )
    assert table.objective[::2].tolist() == table.objective[1::2].tolist()
    assert table.verified.all()


def test_the_shipped_example_gives_the_same_rows_when_compiled(tmp_path):
    source = (Path(__file__).parents[2] / "configs" / "own_method.py").read_text()
    compiled = "import numba\n" + source.replace("\ndef large_supplies", "\n@numba.njit\ndef large_supplies")
    for name, text, backend in (("plain", source, "threading"), ("compiled", compiled, "loky")):
        (tmp_path / f"{name}.py").write_text(text)
        given = config(["large_supplies"], top={"plugins": [tmp_path / f"{name}.py"]})
        assert run(given, tmp_path / name, backend=backend, jobs=1).verified.all()
    assert_same_rows(tmp_path / "plain", tmp_path / "compiled")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"backend": "lokey"}, "Did you mean 'loky'"),
        ({"jobs": 0}, "jobs must be a whole number"),
        ({"backend": "loky", "scheduler": "tcp://127.0.0.1:1"}, "goes with the backend dask"),
    ],
)
def test_bad_requests_for_workers(options, message, tmp_path):
    with pytest.raises(ts.InputError, match=message):
        ts.run(config(), tmp_path, **options)


@pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")
def test_a_cluster_without_a_shared_disk_survives_a_killed_worker(tmp_path):
    pytest.importorskip("distributed")
    # A worker fails the run if it so much as opens a path under the results folder.
    (tmp_path / "blind.py").write_text(
        "import sys\n"
        "def refuse(event, arguments):\n"
        f"    if event == 'open' and str(arguments[0]).startswith({str(tmp_path / 'out')!r}):\n"
        "        raise PermissionError('no shared disk')\n"
        "sys.addaudithook(refuse)\n"
    )
    slow = f"time.sleep(0.01); open({str(tmp_path)!r} + f'/{{os.getpid()}}.pid', 'w').close()"
    given = config(["vam", "mine"], 400, top={**plugin(tmp_path, slow), "chunk_size": 20})
    dask, contact = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        stack.enter_context(process(*dask, "scheduler", *loopback, "--port", 0, "--scheduler-file", contact))
        wait_for(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        options = [
            "--no-nanny",
            "--nthreads",
            1,
            "--preload",
            tmp_path / "blind.py",
            "--local-directory",
            tmp_path,
        ]
        workers = [
            stack.enter_context(process(*dask, "worker", address, *loopback, *options)) for _ in range(2)
        ]
        arguments = ["--out", tmp_path / "out", "--no-report", "--backend", "dask", "--scheduler", address]
        client = stack.enter_context(process(*COMMAND, "run", saved(given, tmp_path / "c.toml"), *arguments))
        wait_for(lambda: client.poll() is not None or (tmp_path / f"{workers[0].pid}.pid").exists())
        workers[0].send_signal(signal.SIGKILL)
        assert len(files(tmp_path / "out")) < 40
        assert client.wait(150) == 0, client.stderr.read()
    run({**given, **plugin(tmp_path)}, tmp_path / "serial")
    assert_same_rows(tmp_path / "out", tmp_path / "serial")
