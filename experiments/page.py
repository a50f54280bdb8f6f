"""A study's page: its findings first, then its figures and tables, then what it was run on."""

import json
import re
import shutil
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

import tranship as ts
from tranship import plots

ROOT = Path(__file__).resolve().parents[1]


class Page:
    def __init__(self, title: str, run: Path, folder: Path) -> None:
        self.title, self.folder = title, folder
        self.manifest = json.loads((run / "run.json").read_text("utf-8"))
        self.findings: list[str] = []
        self.exhibits: list[str] = []
        self.design = ""
        self._figures: dict[str, Any] = {}
        self._data: dict[str, pd.DataFrame] = {}

    def finding(self, text: str) -> None:
        self.findings.append(_wrapped(f"- {text}", "  "))

    def table(
        self, caption: str, rows: pd.DataFrame, down: list[str], across: str | None, cell: Callable[..., Any]
    ) -> None:
        """`cell(rows)` for each group. Without a column to go `across`, it gives a dict: the whole line."""
        lines = []
        for levels, group in rows.groupby(down, sort=False, observed=True):
            parts = group.groupby(across, sort=False, observed=True) if across else ()
            figures = {level: cell(part) for level, part in parts} if across else cell(group)
            lines.append({**dict(zip(down, levels, strict=True)), **figures})
        frame = pd.DataFrame(lines, dtype=object).fillna("–")
        rule = [":--"] * len(down) + ["--:"] * (frame.shape[1] - len(down))
        text = "\n".join(f"| {' | '.join(map(str, line))} |" for line in (frame, rule, *frame.to_numpy()))
        self.exhibits.append(f"## {caption}\n\n{text}")

    def figure(self, name: str, caption: str, ax: Axes) -> None:
        self._figures[name] = ax.figure
        self.exhibits.append(
            f"## {caption}\n\n![{caption}]({name}.png)\n\n[PDF]({name}.pdf), [SVG]({name}.svg)"
        )

    def data(self, name: str, caption: str, frame: pd.DataFrame) -> None:
        self._data[name] = frame
        self.exhibits.append(f"## {caption}\n\n[{name}.csv]({name}.csv)")

    def save(self) -> Path:
        """Replace the study's files."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        for name, figure in self._figures.items():
            plots.save(figure, self.folder / name)
            pyplot.close(figure)
        for name, frame in self._data.items():
            frame.to_csv(self.folder / f"{name}.csv", index=False, float_format="%.4g")
        config, name = self.manifest["config"], self.folder.name
        origin = (
            f"{len(self.manifest['cells'])} cells of {config['instances']:,} instances, seed "
            f"{config['seed']}, from `configs/{name}.toml`; `python -m experiments {name}` makes this page "
            "again. Brackets hold 95% confidence intervals, as docs/statistics.md describes them."
        )
        parts = [f"# {self.title}", _wrapped(self.design), "\n".join(self.findings), *self.exhibits]
        path = self.folder / "README.md"
        path.write_text("\n\n".join([*parts, "## The run", _wrapped(origin)]) + "\n", "utf-8")
        return path


def against_size(rows: pd.DataFrame, series: Any, values: Any, label: str) -> Axes:
    """The mean of a share or a flag of each row, with a line for each of `series`."""
    lines = pd.DataFrame(
        {"cell": rows["size"], "size": rows["size"], "instance": rows.instance, "method": series}
    )
    ax = plots.against_factor(ts.compare(lines.assign(value=values).astype({"value": float}), "value"))
    ax.set_yscale("linear")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylabel(label)
    return ax


def checked_rows(run: Path, columns: str, **where: Any) -> pd.DataFrame:
    """These columns of a run's rows. No finding may rest on a plan that failed its verification."""
    rows = ts.load_results(
        run, ["cell", "instance", "method", "status", "verified", *columns.split()], **where
    )
    if not rows.verified.all():
        raise SystemExit(f"{run} holds plans that fail the independent check")
    return rows


def _wrapped(text: str, indent: str = "") -> str:
    """No line ends inside an estimate."""
    text = re.sub(r" \[[−\d][^]]*]", lambda interval: interval[0].replace(" ", "\0"), text)
    lines = textwrap.fill(text, 116, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\0", " ")
