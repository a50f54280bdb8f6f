import base64
import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tranship as ts
from tests.analysis.synthetic import chunk_rows, tried_rows, write_folder
from tranship.analysis.comparison import Comparison
from tranship.analysis.reading.metrics import Metric
from tranship.analysis.reading.parquet_files import read_run
from tranship.analysis.report.choice_of_figures import factors
from tranship.analysis.report.page import write_report
from tranship.analysis.report.terminal_totals import summarize
from tranship.analysis.statistics.cells_from_rows import load_folder

METHODS = ["<b>", "a_b & 5%", "$x", "=1+1", "<script>方"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def tranship(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "tranship", *map(str, arguments)], capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write_folder(tmp_path_factory.mktemp("report") / "run", METHODS, cells=2, first_cell=2)
    assert write_report(folder) == folder / "report.html"
    return folder


def test_the_page_holds_its_files_and_needs_no_network(folder):
    page = Page(folder / "report.html")
    addresses = [own[key] for _, own in page.tags for key in ("href", "src") if key in own]
    assert all(address.startswith(("data:", "#")) for address in addresses)
    downloads = {own["download"]: own["href"] for _, own in page.tags if "download" in own}
    files = {path.name: path for kind in ("figures", "tables") for path in (folder / kind).iterdir()}
    assert downloads.keys() == files.keys()
    assert {"critical_difference.pdf", "time_by_size.png", "interval_against_range.svg", "pairs.tex"} < set(
        files
    )
    assert all(base64.b64decode(downloads[name].split(",")[1]) == files[name].read_bytes() for name in files)


def test_the_page_says_what_compare_says_with_names_as_text(folder):
    page, comparison = Page(folder / "report.html"), ts.compare(pd.read_parquet(folder / "rows"))
    assert set(comparison.findings + comparison.notes + METHODS) <= set(page.texts)
    assert "script" not in {tag for tag, _ in page.tags}
    assert "seed 4711" in page.text and "2.0.99" in page.text and "is unfinished" not in page.text
    saved = pd.read_csv(folder / "tables" / "pairs.csv")
    pd.testing.assert_frame_equal(saved.iloc[:, 2:], comparison.pairs.iloc[:, 2:])


def test_summarize_agrees_with_pandas(folder):
    rows, found = pd.read_parquet(folder / "rows"), summarize(folder)
    assert found.method.tolist() == METHODS * 2
    for row in found.itertuples():
        own = rows[(rows.cell == row.cell) & (rows.method == row.method)]
        applied = own[own.status != "not_applicable"]
        counts = len(own), len(applied), sum(own.status == "method_failed")
        means = (
            own.gap.mean(),
            (applied.gap == 0).mean() if "crisp" in row.cell else np.nan,
            own.pivots.astype(float).mean(),
            applied.seconds.mean(),
        )
        assert row[3:] == pytest.approx(counts + means, nan_ok=True)


def test_an_unfinished_run_down_to_no_rows(tmp_path):
    folder = write_folder(tmp_path / "run", ["a"], cells=1)
    (folder / "rows" / "0-20.parquet").unlink()
    assert "it has 40 of 60 rows" in Page(write_report(folder)).text
    (folder / "figures" / "mine.pdf").touch()
    for path in (folder / "rows").iterdir():
        path.unlink()
    assert "nothing to compare" in Page(write_report(folder)).text
    assert [path.name for path in (folder / "figures").iterdir()] == ["mine.pdf"]
    assert summarize(folder).empty


def test_a_setting_that_varies_within_a_cell_is_no_factor(tmp_path):
    folder = write_folder(tmp_path / "run", ["a"], cells=4)
    assert factors(Comparison(*load_folder(folder, read_run(folder)), Metric("gap"))) == ["size", "numbers"]
    path = folder / "rows" / "0-40.parquet"
    pd.read_parquet(path).assign(file="a.csv", size="9x9", sources=9).to_parquet(path)
    assert factors(Comparison(*load_folder(folder, read_run(folder)), Metric("gap"))) == ["numbers"]


def test_rows_held_twice_are_refused(tmp_path):
    folder = write_folder(tmp_path / "run", ["a"], cells=1)
    (folder / "rows" / "copy.parquet").write_bytes((folder / "rows" / "0-20.parquet").read_bytes())
    with pytest.raises(ts.InputError, match="instance 20 twice"):
        write_report(folder)


def test_the_command_on_a_real_run(tmp_path):
    config = {"instances": 40, "methods": ["exact", "vam+modi", "northwest"], "problem": {"size": "4x5"}}
    folder = ts.run(config, tmp_path / "run", jobs=1, report=False)
    assert tranship("report", folder).returncode == 0
    page = (folder / "report.html").read_bytes()
    assert b"exact and vam+modi solved every instance optimally." in page
    assert np.array_equal(ts.compare(ts.load_results(folder)).pairs.loc[0, ["ties", "p"]], [40, 1])
    assert "Mean objective" in tranship("report", folder, "--metric", "objective").stdout

    path = next((folder / "rows").iterdir())
    path.write_bytes(path.read_bytes()[:-9])
    failures = [(tranship("report", folder), path.name), (tranship("report", tmp_path), "no run.json")]
    (folder / "run.json").write_text(json.dumps({"format": 99}))
    for done, message in [*failures, (tranship("report", folder), "99")]:
        assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr
    assert (folder / "report.html").read_bytes() == page


def test_a_table_that_cannot_be_replaced_leaves_the_old_report_and_a_message(tmp_path, monkeypatch):
    def files():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def replace(source, target, original=os.replace):
        if Path(target).name == "summary.csv":  # as Windows does while a spreadsheet has it open
            raise PermissionError(13, "Access is denied")
        original(source, target)

    monkeypatch.setattr(f"{write_report.__module__}.exhibits", lambda _: ())
    folder = write_folder(tmp_path / "run", ["a", "b"], cells=1)
    write_report(folder)
    monkeypatch.setattr(os, "replace", replace)
    write_report(folder)  # an open table that has not changed is in nobody's way
    chunk_rows(1, ["a", "b"], 0, 20).to_parquet(folder / "rows" / "more.parquet")
    before = files()
    with pytest.raises(PermissionError, match=r"summary\.csv cannot be replaced .* close it"):
        write_report(folder)
    assert files() == before


def test_files_of_two_formats_report_together_and_the_trial_leads(tmp_path):
    folder = write_folder(tmp_path / "run", ["a", "b"], cells=2)
    for name, capacity in (("plain", 0.0), ("tight", 0.5)):
        rows = tried_rows(name, a=(0.02, 0.05, 0), b=(0.01, 0.01, 0.3))
        rows.assign(capacity=capacity).to_parquet(folder / "rows" / f"{name}.parquet")
    run = read_run(folder)
    run["settings"].append("capacity")
    run["trial"] = {"samples": 17, "instances": 40, "sampling": "ends"}
    run["defaults"] = {"capacity": 0.0}
    (folder / "run.json").write_text(json.dumps(run))
    assert [cell.settings["capacity"] for cell in load_folder(folder, run)[0]] == [0, 0, 0, 0.5]
    text = Page(write_report(folder)).text
    order = [
        "may have a range, use b",
        "is a trade-off against",
        "League table, on crisp data",
        "Use a: it found the optimum",
        "17 for each",
    ]
    assert sorted(order, key=text.index) == order
    assert (folder / "figures" / "regret_against_looseness_interval.pdf").exists()
    assert pd.read_csv(folder / "tables" / "trial.csv").instances.tolist() == [80, 80]
