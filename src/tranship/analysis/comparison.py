"""`compare`, and the one result that feeds the findings, the figures and the tables."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tranship.analysis.reading.context import Context
from tranship.analysis.reading.metrics import checked_metric
from tranship.analysis.reading.row_states import TOLERANCE
from tranship.analysis.report.advice import advice, verdicts
from tranship.analysis.report.findings import findings
from tranship.analysis.report.notes import notes
from tranship.analysis.report.table_formats import WRITERS
from tranship.analysis.report.tables import TABLES
from tranship.analysis.statistics.all_statistics import Statistics
from tranship.analysis.statistics.cells_from_rows import checked_table, load_table
from tranship.analysis.wording import counted
from tranship.model.errors import choice


def compare(
    table: pd.DataFrame,
    metric: str = "gap",
    better: str | None = None,
    *,
    margin: float | None = None,
    highlight: Any = None,
) -> "Comparison":
    """Compare methods, paired by instance, on one column.

    `table` needs `instance`, `method` and the metric. It may have `cell`, `status` and the other columns of
    a run's results. Each of a run's columns has its direction; in any other, lower is better, unless
    `better` is `higher`.

    Two methods are the same for practical purposes if their means surely differ by less than `margin`, in
    the metric's own units: by default 0.001 for a gap. `highlight` names methods that every figure shows.

    >>> rows = {"instance": [0, 1, 0, 1], "method": ["a", "a", "b", "b"], "gap": [0, 0.1, 0.2, 0.1]}
    >>> compare(pd.DataFrame(rows)).mean_ranks.to_dict()
    {'a': 1.25, 'b': 1.75}
    """
    measure = checked_metric(metric, better)
    table = checked_table(table, measure)
    single = str(table[metric].dtype).lower().startswith(("float32", "float["))
    tolerance = 4 * float(np.finfo(np.float32).eps) if single else TOLERANCE
    cells, methods = load_table(table, measure)
    context = Context.of(table.attrs, metric).asked(methods, margin, highlight)
    return Comparison(cells, methods, measure, tolerance, context)


class Comparison(Statistics):
    """The statistics of some methods on some cells, with their sentences and tables."""

    @cached_property
    def advice(self) -> dict[str, list[str]]:
        """Which method to use, and when, for each kind of data."""
        return advice(self)

    @cached_property
    def verdicts(self) -> dict[str, list[str]]:
        """Who beats whom in the trial, and who trades what for what."""
        return {numbers: verdicts(trial) for numbers, trial in self._trials.items()}

    @cached_property
    def findings(self) -> list[str]:
        """What the numbers say, in a few sentences."""
        return findings(self)

    @cached_property
    def notes(self) -> list[str]:
        """What was left out or treated apart, in sentences."""
        return notes(self)

    def table(self, name: str = "summary", format: str = "markdown") -> str:
        """One of the report's tables as `markdown`, `latex` or `csv`."""
        table = TABLES[choice("table", name, TABLES)](self)
        return WRITERS[choice("format", format, WRITERS)](table)

    def __repr__(self) -> str:
        sizes = {"method": len(self.methods), "instance": self.instances, "cell": len(self._cells)}
        return f"<Comparison by {self.metric}: {', '.join(counted(n, x) for x, n in sizes.items())}>"

    def __str__(self) -> str:
        lead = self.advice if self._trials and self.metric == "gap" else {}
        lines = [f"On {numbers} data: {' '.join(sentences)}" for numbers, sentences in lead.items()]
        return "\n".join([*lines, *self.findings, *self.notes])
