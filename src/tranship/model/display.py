"""Plans and solutions as text, as HTML and as data frames. Names from users stay text in each."""

import html
import math
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tranship.model.numbers.uncertain import Uncertain, corners_of
from tranship.model.problem import Problem

if TYPE_CHECKING:
    from tranship.model.solution import Solution

Cells = list[list[str]]

MOST_COLUMNS, MOST_ROWS = 12, 40  # of a plan shown as a table; a larger one is a list of routes
_PREVIEW = 20  # routes that a solution lists when it prints itself


def number_text(number: Any) -> str:
    """A crisp or uncertain number without its rounding noise, or a dict of them."""
    if isinstance(number, Mapping):
        return ", ".join(f"{name} {number_text(part)}" for name, part in number.items())
    if isinstance(number, Uncertain):
        corners = [float(corner) for corner in number._corners]
        noise = 1e-13 * max(map(abs, corners)) if all(map(math.isfinite, corners)) else 0.0
        inside = ", ".join(number_text(0 if abs(corner) < noise else corner) for corner in corners)
        return f"[{inside}]" if len(corners) == 2 else f"({inside})"
    if number is None or math.isnan(number):
        return "-"
    whole = abs(number) < 2**53 and number == int(number)
    return str(int(number)) if whole else f"{number:.10g}"


def share_text(share: float | None) -> str:
    """A gap in percent, which reads 0% only if there is none."""
    if share is None:
        return "-"
    return "0%" if share == 0 else f"{share:.2%}" if share >= 1e-4 else f"{100 * share:.1g}%"


def gap_text(gap: float | None, excess: float | None) -> str:
    """A gap; or above an optimum of 0, of which there is no share, the difference."""
    if gap is None and excess is not None:
        return f"none, as the optimum is 0; the plan is worse by {number_text(excess)}"
    return share_text(gap)


def reduction_text(problem: Problem) -> str:
    """The words that must follow "optimal" for uncertain data, where only a crisp stand-in was solved."""
    return {"crisp": "", "interval": " at the midpoints"}.get(problem.numbers, " at the ranks")


def printable(text: str) -> str:
    """Text in which no control character can act on a terminal."""
    if text.isprintable():
        return text
    return "".join(repr(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)


def aligned(rows: Cells, left: Sequence[int] = (0,)) -> str:
    """Rows as columns of text: the `left` ones flush left, and the others flush right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(_width(row[k]) for row in rows if k < len(row)) for k in range(max(map(len, rows)))]

    def padded(k: int, cell: str) -> str:
        gap = " " * (widths[k] - _width(cell))
        return cell + gap if k in left else gap + cell

    return "\n".join("  ".join(padded(k, cell) for k, cell in enumerate(row)).rstrip() for row in rows)


def in_use(flow: Any) -> Any:
    """Where a crisp or uncertain array is not 0."""
    return np.logical_or.reduce([corner != 0 for corner in corners_of(flow)])


def plan_cells(problem: Problem, flow: Any, most_routes: int | None = None) -> tuple[Cells, tuple[int, ...]]:
    """A plan as a table with its names, or as a list of routes if it is large; and the columns of names."""
    (m, n), used = problem.shape, in_use(flow)
    sources, destinations = problem.sources, problem.destinations
    if m <= MOST_ROWS and n <= MOST_COLUMNS:
        body = [[number_text(flow[i, j]) if used[i, j] else "." for j in range(n)] for i in range(m)]
        return [["", *destinations], *([name, *row] for name, row in zip(sources, body, strict=True))], (0,)
    routes = np.argwhere(used)
    rows = [[sources[i], destinations[j], number_text(flow[i, j])] for i, j in routes[:most_routes]]
    more = [[f"and {len(routes) - len(rows):,} more", "", ""]] if len(rows) < len(routes) else []
    return [["From", "To", "Amount"], *rows, *more], (0, 1)


def plan_text(problem: Problem, flow: Any) -> str:
    return aligned(*plan_cells(problem, flow))


def facts(solution: "Solution", most_lines: int | None = None) -> Cells:
    """What one solution scores and leaves over, as pairs of a label and a text."""
    problem, pairs = solution.problem, []
    if solution.has_plan:
        several = len(problem._stack.goals) > 1
        pairs.append([score_label(problem), number_text(solution.objective)])
        pairs += [["Objectives", number_text(solution.objectives)]] if several else []
        pairs += [["Value", number_text(solution.value)]] if problem.numbers != "crisp" else []
        for label, names, amounts in (
            ("Unused supply", problem.sources, solution.unused_supply),
            ("Unmet demand", problem.destinations, solution.unmet_demand),
        ):
            lines = np.flatnonzero(in_use(amounts))
            listed = [f"{names[k]}: {number_text(amounts[k])}" for k in lines[:most_lines]]
            pairs += [[label, ", ".join(listed + ["…"] * (len(listed) < len(lines)))]] if listed else []
    return pairs + ([["Reason", solution.reason]] if solution.reason else [])


def score_label(problem: Problem) -> str:
    """What the crisp score of a plan is called."""
    goals = problem._stack.goals
    if len(goals) > 1:
        return "Weighted sum"
    return {"min": "Cost", "max": "Total", "bottleneck": "Slowest route"}[goals[0]]


def status_text(solution: "Solution") -> str:
    """One solution's status. On uncertain data, `optimal` is said only of the reduced problem."""
    return f"{solution.status}{reduction_text(solution.problem) * (solution.status == 'optimal')}"


def headline(solution: "Solution") -> str:
    if not solution.problem.batched:
        pivots = f", {solution.pivots:,} pivot{'s' * (solution.pivots != 1)}" if solution.pivots > 0 else ""
        return f"{printable(solution.method)}: {status_text(solution)}{pivots}"
    counts: Counter[str] = Counter()
    for code, count in enumerate(np.bincount(solution._record.outcome)):
        counts[solution._outcomes[code][0]] += int(count)
    words = {"optimal": f"optimal{reduction_text(solution.problem)}"}
    tally = ", ".join(
        f"{count:,} {words.get(status, status)}" for status, count in counts.most_common() if count
    )
    return f"{printable(solution.method)} on {len(solution):,} instances" + (f": {tally}" if tally else "")


def solution_text(solution: "Solution") -> str:
    return "\n".join([headline(solution), *(aligned(*table) for table in _tables(solution))])


def solution_html(solution: "Solution") -> str:
    parts = [f"<p><strong>{html.escape(headline(solution))}</strong></p>"]
    for rows, left in _tables(solution):
        sides = ["left" if k in left else "right" for k in range(len(rows[0]))]
        lines = (
            "".join(
                f'<td style="text-align: {side}">{html.escape(printable(cell))}</td>'
                for side, cell in zip(sides, row, strict=True)
            )
            for row in rows
        )
        parts.append("<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>")
    # The classes keep a notebook from typesetting what lies between two dollar signs.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "".join(parts) + "</div>"


def solution_frame(solution: "Solution") -> Any:
    import pandas as pd

    problem = solution.problem
    if not problem.batched:
        flow = solution.flow
        cells = np.empty(problem.shape, dtype=object) if isinstance(flow, Uncertain) else flow.copy()
        for at in np.ndindex(problem.shape) if isinstance(flow, Uncertain) else ():
            cells[at] = flow[at]
        return pd.DataFrame(cells, index=list(problem.sources), columns=list(problem.destinations))
    columns = {"status": solution.status, "objective": solution.objective}
    values = solution.value if problem._stack.names else {"": solution.value}
    for name, value in values.items():
        ending = f"_{name}" if name else ""
        columns |= {f"objective{ending}": solution.objectives[name]} if name else {}
        ends = corners_of(value)
        columns |= {f"value_lo{ending}": ends[0], f"value_hi{ending}": ends[-1]}
    columns |= {"pivots": solution.pivots, "reason": solution.reason}
    return pd.DataFrame(columns).rename_axis("instance")


def _tables(solution: "Solution") -> list[tuple[Cells, tuple[int, ...]]]:
    if solution.problem.batched:
        scores = solution.objective[solution.has_plan]
        if not scores.size:
            return []
        figures = scores.min(), scores.mean(), scores.max()
        return [([["", "least", "mean", "greatest"], ["objective", *map(number_text, figures)]], (0,))]
    plan = [plan_cells(solution.problem, solution.flow, _PREVIEW)] if solution.has_plan else []
    return plan + ([(pairs, (0, 1))] if (pairs := facts(solution, _PREVIEW)) else [])


def _width(text: str) -> int:
    """The columns that a text takes in a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
