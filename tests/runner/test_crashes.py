"""Real processes are interrupted, killed and starved, and nothing is lost."""

import os
import signal
import time

import pytest

from tests.runner.helpers import (
    COMMAND,
    assert_same_rows,
    config,
    files,
    plugin,
    process,
    rows,
    run,
    saved,
    tranship,
    wait_for,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")


class Stalling:
    """An experiment whose method stalls at its tenth call in a process, for as long as a flag file exists."""

    def __init__(self, folder):
        self.folder, self.out, self.flag = folder, folder / "out", folder / "stall"
        self.flag.touch()
        stall = (
            "os.environ['CALLS'] = os.environ.get('CALLS', '') + '.'\n"
            f"    while len(os.environ['CALLS']) >= 10 and os.path.exists({str(self.flag)!r}):\n"
            f"        open({str(folder)!r} + f'/{{os.getpid()}}.pid', 'w').close(); time.sleep(0.05)"
        )
        self.config = config(["vam", "mine"], 60, top={**plugin(folder, stall), "chunk_size": 4})
        self.arguments = ["run", saved(self.config, folder / "c.toml"), "--out", self.out, "--no-report"]

    def stalled_worker(self):
        wait_for(lambda: (self.out / "rows").exists() and files(self.out) and list(self.folder.glob("*.pid")))
        return int(next(self.folder.glob("*.pid")).stem)

    def assert_resumes(self):
        self.flag.unlink(missing_ok=True)
        before = files(self.out)
        run(self.config, self.out)
        run(self.config, self.folder / "unbroken")
        assert_same_rows(self.out, self.folder / "unbroken")
        assert before.items() <= files(self.out).items()


@pytest.fixture
def stalling(tmp_path, monkeypatch):
    monkeypatch.setenv("CALLS", "")
    return Stalling(tmp_path)


@pytest.mark.parametrize(("backend", "jobs"), [("loky", 2), ("threading", 1), ("dask", 1)])
def test_ctrl_c_is_answered_at_once(stalling, backend, jobs):
    if backend == "dask":
        pytest.importorskip("distributed")
    with process(*COMMAND, *stalling.arguments, "--backend", backend, "--jobs", jobs) as started:
        stalling.stalled_worker()
        os.killpg(started.pid, signal.SIGINT)
        sent = time.monotonic()
        assert started.wait(30) == 1
        assert time.monotonic() - sent < 2
        said = started.communicate(timeout=30)[1]
    assert "Interrupted" in said and "Traceback" not in said and "Warning" not in said
    assert 0 < len(rows(stalling.out)) < 120
    stalling.assert_resumes()


def test_a_folder_in_use_is_refused_and_kill_9_frees_it(stalling):
    with process(*COMMAND, *stalling.arguments, "--jobs", 2) as started:
        stalling.stalled_worker()
        second = tranship(*stalling.arguments, "--fresh")
        assert second.returncode == 2 and "in use by another run" in second.stderr
        assert 0 < len(rows(stalling.out)) < 120
        started.kill()
        started.communicate(timeout=30)  # the pipe closes only when the workers have ended too
    stalling.assert_resumes()


def test_dasks_workers_end_with_a_killed_run(stalling):
    pytest.importorskip("distributed")
    with process(*COMMAND, *stalling.arguments, "--backend", "dask", "--jobs", 1) as started:
        stalling.stalled_worker()
        started.kill()
        assert "Rows to make" in started.communicate(timeout=30)[1]  # the worker holds this pipe too


def test_a_killed_worker_is_replaced(stalling):
    with process(*COMMAND, *stalling.arguments, "--jobs", 2) as started:
        os.kill(stalling.stalled_worker(), signal.SIGKILL)
        stalling.flag.unlink()
        assert started.wait(150) == 0
    assert len(rows(stalling.out)) == 120
    stalling.assert_resumes()


def test_a_method_that_always_kills_its_worker_is_named_and_the_others_finish(tmp_path):
    given = saved(config(["mine", "vam"], top=plugin(tmp_path, "os._exit(9)")), tmp_path / "c.toml")
    done = tranship("run", given, "--out", tmp_path / "out", "--jobs", 1)
    assert (
        done.returncode == 1 and "times in a row on mine," in done.stderr and "Traceback" not in done.stderr
    )
    assert rows(tmp_path / "out").method.tolist() == ["vam"] * 30


def test_a_failed_write_leaves_no_half_file(tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    out, given = tmp_path / "out", config(instances=20_000)
    run(config(), out)
    done = tranship("run", saved(given, tmp_path / "c.toml"), "--out", out, "--jobs", 2, preexec_fn=limit)
    assert done.returncode == 1 and "File too large. Finished chunks are safe" in done.stderr
    assert "Traceback" not in done.stderr and len(rows(out)) == 60
    run(given, out)
    run(given, tmp_path / "unbroken")
    assert_same_rows(out, tmp_path / "unbroken")


def test_workers_that_start_together_on_an_empty_cache(tmp_path):
    given = config(["exact"], top={"chunk_size": 5}, size="40x40")
    arguments = [saved(given, tmp_path / "c.toml"), "--out", tmp_path / "out", "--jobs", 2, "--no-report"]
    done = tranship("run", *arguments, env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")})
    assert done.returncode == 0, done.stderr
    assert list((tmp_path / "cache").rglob("*.nbc"))
    run(given, tmp_path / "warm")
    assert_same_rows(tmp_path / "out", tmp_path / "warm")


def test_workers_that_cannot_write_a_cache(tmp_path):
    (tmp_path / "file").touch()  # nobody can make a folder under it, root included
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    given = saved(config(["exact"], top={"chunk_size": 15}, size="40x40"), tmp_path / "c.toml")
    done = tranship(
        "run", given, "--out", tmp_path / "out", "--jobs", 2, "--no-report", env={**os.environ, **cache}
    )
    assert done.returncode == 0, done.stderr
    assert rows(tmp_path / "out").verified.tolist() == [True] * 30
