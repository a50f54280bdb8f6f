"""A results folder's report: one page that holds its figures and tables, which are also saved beside it."""

import base64
import json
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from importlib import metadata, resources
from math import isnan, sqrt
from pathlib import Path
from typing import Any

import jinja2

from tranship.analysis import wording
from tranship.analysis.reading.metrics import Metric
from tranship.analysis.reading.parquet_files import read_run
from tranship.analysis.reading.row_states import TOLERANCE, State
from tranship.analysis.report.advice import advice, verdicts
from tranship.analysis.report.choice_of_figures import Exhibit, exhibits, trial_exhibits
from tranship.analysis.report.findings import findings, notes
from tranship.analysis.report.replacing_files import replace_report
from tranship.analysis.report.table_formats import SUFFIXES, WRITERS, Table
from tranship.analysis.report.tables import TABLES
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.cells_from_rows import load_folder

MOST_CELLS = 100
"""The cells that the page shows one by one. The tables to download hold them all."""
MOST_EMBEDDED = 4 * 2**20
"""The bytes beyond which a download is a link to the file beside the page."""
_TYPES = {"pdf": "application/pdf", "svg": "image/svg+xml", "png": "image/png", "csv": "text/csv"}


def write_report(folder: str | os.PathLike[str]) -> Path:
    """Write report.html, figures/ and tables/ from the rows that the folder holds now. Returns the page."""
    folder = Path(folder)
    run = read_run(folder)
    definitions = run.get("definitions", {}).get("methods")
    comparison = Statistics(*load_folder(folder, run), Metric("gap"), definitions=definitions)
    tables = {name: make(comparison) for name, make in TABLES.items()}
    tables = {name: table for name, table in tables.items() if table.rows}
    # Everything is made aside and then moved in, so that an interrupted report leaves the last one whole.
    with tempfile.TemporaryDirectory(prefix=".report-", dir=folder) as scratch:
        draft = Path(scratch)
        page = _template().render(
            name=folder.resolve().name,
            run=run,
            config=json.dumps(run["config"], indent=2, ensure_ascii=False),
            comparison=comparison,
            rows=sum(
                int(s.counts[State.ABSENT + 1 :].sum()) for c in comparison._cells for s in c.samples.values()
            ),
            advice=advice(comparison),
            verdicts={numbers: verdicts(trial) for numbers, trial in comparison._trials.items()},
            findings=findings(comparison),
            notes=notes(comparison),
            trial_figures=_figures(trial_exhibits(comparison), draft / "figures"),
            figures=_figures(exhibits(comparison), draft / "figures"),
            tables=tables,
            downloads={name: _saved(table, draft / "tables" / name) for name, table in tables.items()},
            cells=_cells(comparison, tables),
            tolerance=TOLERANCE,
            analysed_with={name: metadata.version(name) for name in ("tranship", "scipy", "matplotlib")},
        )
        (draft / "report.html").write_text(page, encoding="utf-8")
        replace_report(draft, folder)
    return folder / "report.html"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(counted=wording.counted, percent=wording.percent, p_value=wording.p_value)
    return environment.from_string((resources.files(__package__) / "page.html.jinja").read_text("utf-8"))


def _figures(chosen: Iterable[Exhibit], folder: Path) -> list[tuple[Exhibit, dict[str, str]]]:
    return [(exhibit, _links(exhibit.save(folder))) for exhibit in chosen]


def _saved(table: Table, stem: Path) -> dict[str, str]:
    stem.parent.mkdir(exist_ok=True)
    paths = [stem.with_suffix(f".{SUFFIXES[kind]}") for kind in WRITERS]
    for path, write in zip(paths, WRITERS.values(), strict=True):
        path.write_text(write(table), encoding="utf-8", newline="")
    return _links(paths)


def _links(paths: list[Path]) -> dict[str, str]:
    """An address for each file, by its suffix."""
    links = {}
    for path in paths:
        kind = path.suffix[1:]
        if path.stat().st_size > MOST_EMBEDDED:
            links[kind] = f"{path.parent.name}/{path.name}"
        else:
            content = base64.b64encode(path.read_bytes()).decode()
            links[kind] = f"data:{_TYPES.get(kind, 'text/plain')};base64,{content}"
    return links


def _cells(comparison: Statistics, tables: dict[str, Table]) -> list[dict[str, Any]]:
    """For each cell on the page: its row of the overview, and its own part of the tables of all cells."""
    if "cells" not in tables:
        return []
    parts: dict[tuple[str, str], list[list[str]]] = defaultdict(list)
    for name in ("cells", "cell_pairs", "trial_cells"):
        for label, *row in tables[name].rows if name in tables else ():
            parts[name, label].append(row)
    data = tables["cells"].data
    largest = data["mean"].max()
    overview = {
        (row.cell, row.method): {
            "mean": row.mean,
            "failed": row.failed_share,
            "shade": 0 if isnan(row.mean) or row.mean <= 0 else round(0.5 * sqrt(row.mean / largest), 3),
        }
        for row in data.itertuples()
    }
    return [
        {
            "label": label,
            "comparison": cell,
            "overview": [overview.get((label, method)) for method in comparison._by_rank],
            "methods": parts["cells", label],
            "trial": parts["trial_cells", label],
            "pairs": parts["cell_pairs", label],
        }
        for label, cell in list(comparison.cells.items())[:MOST_CELLS]
    ]
