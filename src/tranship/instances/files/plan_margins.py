"""Account for the cells of a plan file that are not its amounts: totals, a dummy's line, costs and notes."""

import re
import warnings
from typing import Any

import numpy as np

from tranship.instances.files.cells import Numbers, is_dash, is_figure
from tranship.instances.files.grid import Row, Sheet
from tranship.instances.files.plan_layouts import NOTHING, Entry, is_aside
from tranship.instances.files.words import name_of
from tranship.model.errors import InputError
from tranship.model.problem import Problem
from tranship.model.route_names import find_name

_MOST_NAMED = 5


def account_for_the_rest(
    sheet: Sheet, entries: list[Entry], flow: list[list[Any]], problem: Problem, numbers: Numbers
) -> None:
    """Warn of every cell that is not an amount, a name, a title or a figure that follows from the plan."""
    taken: dict[int, set[int]] = {}
    for _, _, row, column in entries:
        taken.setdefault(row.number, set()).add(column)
    above = [row for row in sheet.rows if row.number < min(taken)]
    header = above[-1] if above else None
    left = [
        (row, c)
        for row in sheet.rows
        if not (row.number < min(taken) and _is_heading(row, row is header, problem))
        for c, cell in enumerate(row.cells)
        if c not in taken.get(row.number, ()) and not _is_label(row, c, taken.get(row.number), problem)
    ]
    if not left:
        return
    implied = _Implied(entries, flow, problem)
    left = [(row, c) for row, c in left if not implied.explains(row, c, numbers)]
    if left:
        named = [
            f"{sheet.place(row, c).removeprefix(f'{sheet.where}, ')} ({row.cells[c]!r})" for row, c in left
        ]
        more = f"; and {len(left) - _MOST_NAMED:,} more" if len(left) > _MOST_NAMED else ""
        totals = any(re.search(r"total|cost|\bz\b", row.filled[0], re.IGNORECASE) for row, _ in left)
        hint = ". To have a total checked, write it as '# claimed: …'" if totals else ""
        warnings.warn(
            f"{sheet.where}: passed over what is no amount of the plan and does not follow from it: "
            f"{'; '.join(named[:_MOST_NAMED])}{more}{hint}",
            stacklevel=4,
        )


def _is_heading(row: Row, last: bool, problem: Problem) -> bool:
    """Whether a row above the amounts is a title, or the heads of their columns."""
    if re.search(r"(→|>).*\d|[=:]\s*[-\[(<$]?\d", " ".join(row.filled)):
        return False
    heads = last and all(find_name(x, problem.destinations) is not None for x in filter(is_figure, row.cells))
    return heads or not any(map(is_figure, row.cells))


def _is_label(row: Row, column: int, amounts: set[int] | None, problem: Problem) -> bool:
    """Whether a cell is empty, or names a line or a route."""
    cell = row.cells[column]
    if cell in NOTHING or is_dash(cell):
        return True
    if amounts and column < min(amounts) and (len(amounts) > 1 or len(row.filled) == 2):
        return column == row.cells.index(row.filled[0])
    if not (amounts or any(is_aside(part) for x in row.filled for part in re.split("→|>", x))):
        return False
    if is_figure(cell) and not (amounts and len(amounts) == 1):
        return False
    known = any(
        find_name(name_of(cell), side) is not None for side in (problem.sources, problem.destinations)
    )
    return known or (len(row.filled) > 1 and any(map(is_aside, re.split("→|>", cell))))


class _Implied:
    """The figures that a plan and its problem lead one to expect beside the amounts, at their centres."""

    def __init__(self, entries: list[Entry], flow: list[list[Any]], problem: Problem) -> None:
        stack = problem._stack
        self._flow = np.array([[np.mean(cell or 0.0) for cell in row] for row in flow])
        self._costs = [np.mean([corner[0] for corner in cost], axis=0) for cost in stack.costs]
        supply, demand = (
            np.mean([corner[0] for corner in side], axis=0) for side in (stack.supply, stack.demand)
        )
        sent, received = self._flow.sum(axis=1), self._flow.sum(axis=0)
        self._by_source = np.array([sent, supply, supply - sent])
        self._by_destination = np.array([received, demand, demand - received])
        self._problem = problem
        self._rows: dict[int, list[tuple[int, int]]] = {}
        self._columns: dict[int, set[int]] = {}
        for i, j, row, column in entries:
            self._rows.setdefault(row.number, []).append((i, j))
            self._columns.setdefault(column, set()).add(j)

    def explains(self, row: Row, column: int, numbers: Numbers) -> bool:
        try:
            figure = np.mean(numbers.read(row.cells[column])) if is_figure(row.cells[column]) else np.nan
        except InputError:
            return False
        return bool(figure == 0 or np.isclose(self._expected(row, column), figure, rtol=1e-9, atol=0).any())

    def _expected(self, row: Row, column: int) -> list[float]:
        if routes := self._rows.get(row.number):
            i, j = routes[0]
            costs = [float(cost[i, j]) for cost in self._costs] if len(routes) == 1 else []
            return [*self._by_source[:, i], *costs, *(cost * float(self._flow[i, j]) for cost in costs)]
        expected = [*self._by_source.sum(axis=1), *self._by_destination.sum(axis=1)]
        if len(destinations := self._columns.get(column, set())) == 1 and len(self._columns) > 1:
            expected = list(self._by_destination[:, min(destinations)])
        for name in (part.strip(" -:") for cell in row.filled[:2] for part in re.split("→|>", cell)):
            for side, figures in (
                (self._problem.sources, self._by_source),
                (self._problem.destinations, self._by_destination),
            ):
                expected += [] if (k := find_name(name, side)) is None else list(figures[:, k])
        return expected
