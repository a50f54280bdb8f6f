import io
import shutil
import subprocess
from html import escape

import pandas as pd
import pytest
from markdown_it import MarkdownIt

import tranship as ts
from tests.analysis.synthetic import chunk_rows
from tranship.analysis.report.tables import TABLES

NAMES = ["<b>", "a_b & 5%", "$x", "=1+1", "[1]|*a*", r"\oops{#~^", "α--β", "-2", "_a_"]


@pytest.fixture(scope="module")
def comparison():
    return ts.compare(pd.concat([chunk_rows(k, NAMES, 0, 30).assign(cell=f"@{k}_$") for k in range(2)]))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_latex_table_compiles(comparison, tmp_path):
    body = "\n\\clearpage\n".join(comparison.table(name, "latex") for name in TABLES)
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable,graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert r"a\_b \& 5\%" in body and r"\begin{longtable}" in body


def test_markdown_renders_names_as_text(comparison):
    page = MarkdownIt().enable("table").render(comparison.table("summary"))
    assert all(f">{escape(name)}</td>" in page for name in NAMES)


def test_csv_keeps_figures_and_disarms_formulas(comparison):
    read = pd.read_csv(io.StringIO(comparison.table("cell_pairs", "csv")))
    assert set(read.a) | set(read.b) == {f"'{name}" if name[0] in "=-" else name for name in NAMES}
    assert set(read.cell) == {"'@0_$", "'@1_$"}
    expected = pd.concat(cell.pairs for cell in comparison.cells.values())
    assert read.difference.tolist() == pytest.approx(expected.difference.tolist(), rel=1e-12)
    assert read.difference.min() < 0


def test_no_mean_is_shown_without_its_failure_rate(comparison):
    for name in ("summary", "effort", "audit", "cells"):
        lines = comparison.table(name).splitlines()
        header, row = lines[0].split(" | "), next(line for line in lines if r"\$x" in line).split(" | ")
        column = next(k for k, text in enumerate(header) if text.startswith("Failed"))
        assert float(row[column].split("%")[0]) > 10
