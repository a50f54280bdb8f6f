"""`ts.run` ends, with its rows, from whatever kind of script or process calls it."""

import subprocess
import sys

import pytest

from tests.runner.helpers import config, rows

START = f"""
import multiprocessing, os, tranship as ts
def run(out="out", **options):
    ts.run({config()!r}, out, 2, report=False, chunk_size=15, **options)
"""
SCRIPTS = {
    "dask without a guard": "print('once'); run(backend='dask')",
    "dask that logs a lost connection as it closes": """
import distributed, logging
def close(cluster, close=distributed.LocalCluster.close):
    distributed.LocalCluster.close = close
    close(cluster)
    logging.getLogger("distributed.batched").info("Batched Comm Closed")
distributed.LocalCluster.close = close
run(backend="dask")
assert logging.getLogger("distributed.batched").isEnabledFor(logging.INFO)
""",
    "a child": """
if __name__ == "__main__":
    (child := multiprocessing.get_context("spawn").Process(target=run)).start()
    child.join()
""",
    "a forked child after a run": """
run("first")
(child := multiprocessing.get_context("fork").Process(target=run)).start()
child.join()
""",
    "a pool": """
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(run)
""",
    "temporary folders outside ASCII": """
os.mkdir("données")
os.environ["JOBLIB_TEMP_FOLDER"] = os.environ["TMPDIR"] = os.path.abspath("données")
run()
""",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script(name, tmp_path):
    if "dask" in name:
        pytest.importorskip("distributed")
    if "fork" in name and sys.platform != "linux":
        pytest.skip("only Linux forks safely")
    (tmp_path / "script.py").write_text(START + SCRIPTS[name], encoding="utf-8")
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=150)
    assert (done.returncode, done.stderr) == (0, "") and done.stdout.count("once") <= 1
    assert len(rows(tmp_path / "out")) == 60
