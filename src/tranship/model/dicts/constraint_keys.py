"""The keys `capacity`, `minimum`, `supply_sense` and `demand_sense` of a problem's dict.

Each takes effect if its value has the form of that constraint. Any other value is a note.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tranship.model.constraints import OF_LINES, OF_ROUTES, SPELLINGS, Constraints, sense_words
from tranship.model.errors import InputError
from tranship.model.numbers.notation import numbers_to
from tranship.model.numbers.stacked import crisp
from tranship.model.problem import Problem, stack_of


def constraint_keys(d: Mapping[Any, Any], problem: Problem) -> dict[str, Any]:
    """The constraints that a dict gives for a problem of these lines, each with its key in the dict."""
    found: dict[str, Any] = {}
    for key, value in d.items():
        name = str(key).strip().lower()
        if name in OF_ROUTES and is_table(value, problem):
            _check_cells(value, name)
        elif name not in OF_LINES or not _are_senses(value, problem.shape[OF_LINES.index(name)]):
            continue
        if found.setdefault(name, key) != key:
            raise InputError(f"the key {name!r} is given twice")
    return found


def form_of(name: str, problem: Problem) -> str:
    """What the value of such a key must be, in words."""
    if name in OF_ROUTES:
        return f"a table of {problem.shape[0]} rows and {problem.shape[1]} columns, with null for no limit"
    return f'a list of {problem.shape[OF_LINES.index(name)]} senses, each "<=", "=" or ">="'


def listed_constraints(problem: Problem) -> dict[str, Any]:
    """Those of a single problem, as JSON holds them."""
    given = (stack_of(problem).constraints or Constraints()).given
    return {
        key: sense_words(part[0]).tolist() if key in OF_LINES else numbers_to(crisp(part[0]))
        for key, part in given.items()
        if key in OF_LINES or (part != OF_ROUTES[key]).any()
    }


def is_table(value: Any, problem: Problem) -> bool:
    """Whether a value has an entry for each route, or names routes of the problem."""
    m, n = problem.shape
    if isinstance(value, list | tuple):
        return len(value) == m and all(
            isinstance(row, list | tuple | np.ndarray) and len(row) == n for row in value
        )
    if isinstance(value, Mapping):
        return any(
            isinstance(key, tuple)
            or (str(key) in problem.sources and isinstance(row, Mapping | list | tuple))
            for key, row in value.items()
        )
    by_routes = getattr(getattr(value, "index", None), "nlevels", 1) > 1
    return by_routes or tuple(getattr(value, "shape", ()))[-2:] == (m, n)


def _check_cells(table: Any, name: str) -> None:
    if isinstance(table, Mapping | list | tuple):
        for i, row in _items(table):
            for j, cell in _items(row) if isinstance(row, Mapping | list | tuple) else ():
                if isinstance(cell, list | tuple | bool):
                    raise InputError(
                        f"{name}[{i!r}, {j!r}] is {cell!r}, but capacities and minimums are crisp numbers"
                    )


def _items(given: Any) -> Any:
    return given.items() if isinstance(given, Mapping) else enumerate(given)


def _are_senses(value: Any, count: int) -> bool:
    if isinstance(value, str | Mapping):
        words = [value] if isinstance(value, str) else list(value.values())
    elif hasattr(value, "shape"):
        words = np.unique(np.asarray(value).astype(str)).tolist()
        return len(value.shape) > 0 and all(word.strip() in SPELLINGS for word in words)
    else:
        words = list(value) if isinstance(value, list | tuple) and len(value) == count else []
    words = [word for word in words if word is not None]
    return bool(words) and all(isinstance(word, str) and word.strip() in SPELLINGS for word in words)
