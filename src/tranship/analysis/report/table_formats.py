"""Write a table as LaTeX, Markdown or CSV, with every name kept as text."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pandas as pd

LONG = 20
"""The rows beyond which a LaTeX table breaks across pages."""


class Table(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[str]]  # rounded for reading
    names: int  # how many columns on the left hold text
    data: pd.DataFrame  # in full precision
    words: int = 0  # how many columns on the right hold text

    @property
    def figures(self) -> int:
        return len(self.header) - self.names - self.words


_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # which `\\` and the rules would take for their arguments
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "–": "--",
        "µ": r"$\mu$",
        "×": r"$\times$",
        "−": "$-$",
        "→": r"$\to$",
        "≤": r"$\le$",
        "≥": r"$\ge$",
    }
)
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathrm{o} pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_LATEX |= {ord("α") + k: f"$\\{name}$" for k, name in enumerate(_GREEK.split())}


def as_latex(table: Table) -> str:
    """A booktabs table, shrunk to the line if it is wider; a long one is a longtable."""

    def escaped(text: str) -> str:
        return re.sub("-(?=-)", "-{}", _one_line(text)).translate(_LATEX)

    def line(texts: Iterable[str]) -> str:
        return " & ".join(map(escaped, texts)) + r" \\"

    def lines(row: list[str]) -> list[str]:
        """Intervals go under their estimates, which halves the width."""
        values, _, intervals = zip(*(text.partition(" [") for text in row[table.names :]), strict=True)
        under = [""] * table.names + [interval and f"[{interval}" for interval in intervals]
        return [line([*row[: table.names], *values]), *([line(under) + "[2pt]"] if any(under) else [])]

    columns = "l" * table.names + "r" * table.figures + "l" * table.words
    caption = rf"\caption{{{escaped(table.caption)}}}"
    head = [r"\toprule", line(table.header), r"\midrule"]
    body = [*(text for row in table.rows for text in lines(row)), r"\bottomrule"]
    if len(table.rows) > LONG:
        before = [
            r"% Needs \usepackage{booktabs,longtable}, and a page on its side if it is wide",
            r"\begingroup\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"\begin{{longtable}}{{{columns}}}",
            *(caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead"),
        ]
        after = [r"\end{longtable}", r"\endgroup"]
    else:
        before = [
            r"% Needs \usepackage{booktabs}; with graphicx too, it shrinks to fit the line",
            *(r"\begin{table}", r"\centering\small", caption + r"\smallskip", r"\setbox0=\hbox{%"),
            *(rf"\begin{{tabular}}{{{columns}}}", *head),
        ]
        after = [
            r"\end{tabular}}",
            r"\ifdefined\resizebox\ifdim\wd0>\linewidth",
            r"\setbox0=\hbox{\resizebox{\linewidth}{!}{\box0}}\fi\fi",
            *(r"\leavevmode\box0", r"\end{table}"),
        ]
    return "\n".join([*before, *body, *after, ""])


def as_markdown(table: Table) -> str:
    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(texts)} |"

    def escaped(text: str) -> str:
        return re.sub(r"[\\`*|<>&$~\[]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", _one_line(text))

    rule = [":--"] * table.names + ["--:"] * table.figures + [":--"] * table.words
    rows = (line(map(escaped, row)) for row in table.rows)
    return "\n".join([line(map(escaped, table.header)), line(rule), *rows, ""])


def as_csv(table: Table) -> str:
    """The unrounded figures. Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def field(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if re.match(r"\s*[-=+@]|[\t\r]", value) else value
        return "" if value is pd.NA or value != value else value

    text = io.StringIO()
    rows = [table.data.columns, *table.data.to_numpy(object).tolist()]
    csv.writer(text).writerows(map(field, row) for row in rows)
    return text.getvalue()


def _one_line(text: str) -> str:
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


WRITERS: dict[str, Callable[[Table], str]] = {"latex": as_latex, "markdown": as_markdown, "csv": as_csv}
SUFFIXES = {"latex": "tex", "markdown": "md", "csv": "csv"}
