"""Problems as plain dicts and lists: the notation of the JSON files."""

import reprlib
import warnings
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from tranship.model.arrays import Corners, Floats, first, real, subscript
from tranship.model.dicts.keys import check_keys, known_key, missing_key
from tranship.model.errors import InputError, choice
from tranship.model.numbers.uncertain import Uncertain, common_count, from_corners, widen
from tranship.model.problem import NUMBERS, Problem, Transportation, Transshipment, require_problem

KINDS = ("transportation", "transshipment")
HELD = {  # the kinds of cell that a file may hold, by the kind of number that it declares
    "crisp": ("crisp",),
    "interval": ("crisp", "interval"),
    "triangle": ("crisp", "triangle"),
    "trapezoid": NUMBERS,
}
_PLAIN = {int, float}


def from_dict(d: Mapping[str, Any]) -> Problem:
    """The problem that a dict describes, in the notation of the JSON files.

    The keys are `cost`, `supply` and `demand`, and optionally `kind`, `goal`, `name`, and the names in
    `sources` and `destinations`, or `nodes`. Other keys are kept in the problem's `notes`, with a warning
    if one looks meant for the problem, as `gaol` does. In any place, `[lo, hi]` is an interval, three numbers
    a triangle and four a trapezoid. A cost of None forbids a route.

    >>> from_dict({"cost": [[4, [6, 8]], [None, 3]], "supply": [5, 5], "demand": [4, 6]})
    <Transportation 2x2, interval, goal min>
    """
    problem, doubts = with_doubts(d)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return problem


def with_doubts(d: Any) -> tuple[Problem, list[str]]:
    """The problem that a dict describes, and what there is to say about its keys."""
    given, _ = _split(d)
    for key in ("cost", "supply", "demand"):
        if key not in given:
            raise missing_key(key, d)
    try:
        nodes = _word(given.get("kind", KINDS["nodes" in given])) == "transshipment"
        cost = _part(given["cost"], "cost", 2, nodes)
        problem = built(
            d, cost, _part(given["supply"], "supply", 1), _part(given["demand"], "demand", 1), copy=True
        )
    except RecursionError:
        raise InputError("the problem's lists or dicts are nested too deeply") from None
    return problem, check_keys(d, problem)


def numbers_named(word: str) -> str:
    """A kind of number by its own name, if the word is a form of it such as `Triangular` or `intervals`."""
    return next((kind for kind in NUMBERS if word.lower().startswith(kind[:6])), word.lower())


def _part(given: Any, what: str, axes: int, nodes: bool = False) -> Any:
    """Costs or amounts as the constructors take them. What has labels keeps them, and is aligned there."""
    if hasattr(given, "reindex"):
        listed = getattr(given, "dtype", None) == np.dtype(object) and hasattr(given, "iloc")
        return given.map(lambda cell: _cell(cell, what)) if listed else given
    if not isinstance(given, Mapping):
        return numbers_from(given, what, axes, nodes)
    parts = {}
    for key, part in given.items():
        table = isinstance(part, list | tuple) and any(isinstance(row, list | tuple) for row in part)
        whole = table or isinstance(part, Mapping) or (what == "cost" and isinstance(key, str))
        place = f"{what}[{key!r}]"
        parts[key] = _part(part, place, axes, nodes) if whole else _cell(part, place)
    return parts


def _cell(given: Any, what: str) -> Any:
    return numbers_from([given], what, 1)[0] if isinstance(given, list | tuple) else given


def built(d: Mapping[str, Any], cost: Any, supply: Any, demand: Any, copy: bool = False) -> Problem:
    """The problem with these arrays, and with all else as the dict says."""
    given, notes = _split(d)
    kind = choice("kind", _word(given.get("kind", KINDS["nodes" in given])), KINDS)
    goal, name = _word(given.get("goal", "min")), str(given["name"]) if "name" in given else None
    for key in ("sources", "destinations") if kind == "transshipment" else ("nodes",):
        if key in given:
            right = "'nodes'" if kind == "transshipment" else "'sources' and 'destinations'"
            raise InputError(f"a {kind} problem takes its names from {right}, not from {key!r}")
    if kind == "transshipment":
        return Transshipment(
            cost, supply, demand, goal, nodes=given.get("nodes"), name=name, notes=notes, copy=copy
        )
    names: dict[str, Any] = {key: given.get(key) for key in ("sources", "destinations")}
    return Transportation(cost, supply, demand, goal, **names, name=name, notes=notes, copy=copy)


def changed(d: Any, changes: Mapping[str, Any]) -> Any:
    """A problem's dict with some keys set anew, in whatever letter case it had them."""
    if not (changes and isinstance(d, Mapping)):
        return d
    return {key: entry for key, entry in d.items() if known_key(key) not in changes} | dict(changes)


def to_dict(problem: Problem) -> dict[str, Any]:
    """One problem in the notation that `from_dict` reads."""
    if require_problem(problem).batched:
        raise InputError(f"a dict holds one problem, not a batch of {len(problem)}: take them one by one")
    stack = problem._stack
    tables = [numbers_to(tuple(corner[0] for corner in cost)) for cost in stack.costs]
    return {
        **heading(problem),
        "cost": dict(zip(stack.names, tables, strict=True)) if stack.names else tables[0],
        "supply": numbers_to(tuple(corner[0] for corner in stack.supply)),
        "demand": numbers_to(tuple(corner[0] for corner in stack.demand)),
    }


def heading(problem: Problem) -> dict[str, Any]:
    """All of a problem but its numbers: its name, kind, goal, the names of its lines, and its notes."""
    if clash := [key for key in problem.notes if known_key(key)]:
        raise InputError(f"the note {clash[0]!r} cannot be written, as problem files use that key: rename it")
    names = {"sources": problem._rows, "destinations": problem._columns}
    if problem.kind == "transshipment":
        names = {"nodes": problem._rows}
    return {
        **({} if problem.name is None else {"name": problem.name}),
        "kind": problem.kind,
        "goal": problem.goal,
        **{key: list(listed) for key, listed in names.items() if listed is not None},
        **problem.notes,
    }


def numbers_from(given: Any, what: str, axes: int, nodes: bool = False) -> Any:
    """The crisp array or uncertain numbers in a list (`axes` 1) or a list of rows (`axes` 2).

    In a table between `nodes`, a NaN on the diagonal is 0.
    """
    if isinstance(given, Uncertain | np.ndarray) and given.ndim == axes:
        return given
    rows = [_listed(given, what)]
    if axes == 2:
        rows = [_listed(row, f"{what}[{i}]") for i, row in enumerate(rows[0])]
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"shape mismatch: {what}[{i}] has {len(row)} entries, but {what}[0] has {len(rows[0])}"
            )
    cells = list(chain.from_iterable(rows))
    shape = (len(rows), len(rows[0]) if rows else 0) if axes == 2 else (len(cells),)
    table = _uniform(cells)
    if table is None:
        read = [_corners(cell, what, at) for at, cell in zip(np.ndindex(shape), cells, strict=True)]
        count = common_count({1} | set(map(len, read)))
        table = np.array([widen(cell, count) for cell in read], dtype=np.float64).reshape(-1, count)
    if nodes and len(shape) == 2 and shape[0] == shape[1]:
        diagonal = table[:: shape[0] + 1]
        diagonal[np.isnan(diagonal).all(axis=1)] = 0.0
    wrong = np.asarray(~(table[:, :-1] <= table[:, 1:]).all(axis=1))
    if wrong.any():
        (k,) = first(wrong)
        cause = "is out of order: an interval needs lo <= hi, and a fuzzy number a <= b <= c <= d"
        cause = "holds a NaN" if np.isnan(table[k]).any() else cause
        raise InputError(f"{what}{subscript(first(wrong.reshape(shape)))} = {cells[k]} {cause}")
    return from_corners(tuple(np.ascontiguousarray(corner).reshape(shape) for corner in table.T))


def numbers_to(corners: Corners) -> Any:
    """Nested lists that JSON can hold: whole numbers as ints, and None for what is not finite."""
    table = np.stack(corners, axis=-1)
    cells = table.astype(object)
    whole = (np.abs(table) < 2.0**53) & (table == np.rint(table))
    cells[whole] = table[whole].astype(np.int64)
    missing = np.asarray(~np.isfinite(table).all(axis=-1))
    nested = [(cells if len(corners) > 1 else cells[..., 0]).tolist()]
    for *path, last in np.argwhere(missing[None]):
        holder = nested
        for k in path:
            holder = holder[k]
        holder[last] = None
    return nested[0]


def _word(given: Any) -> Any:
    """A kind or a goal, or a dict of goals, in lower case."""
    if isinstance(given, Mapping):
        return {name: _word(goal) for name, goal in given.items()}
    return given.strip().lower() if isinstance(given, str) else given


def _split(d: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The entries that describe the problem, and the notes."""
    if not isinstance(d, Mapping):
        raise InputError(f"a problem is an object with cost, supply and demand, not {_brief(d)}")
    given: dict[str, Any] = {}
    notes: dict[str, Any] = {}
    for key, entry in d.items():
        if (known := known_key(key)) is None:
            notes[key] = entry
        elif known in given:
            raise InputError(f"the key {known!r} is given twice")
        elif entry is not None:
            given[known] = entry
    return given, notes


def _listed(given: Any, what: str) -> list[Any]:
    listed = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(listed, list | tuple):
        raise InputError(f"{what} has the wrong shape: it must be a list, not {_brief(given)}")
    return list(listed)


def _uniform(cells: list[Any]) -> Floats | None:
    """The (cells, corners) array if all cells are plain numbers of one kind: this spares a loop over them."""
    kinds = set(map(type, cells))
    if kinds == {list} and set(map(len, cells)) in ({2}, {3}, {4}):
        kinds = set(map(type, chain.from_iterable(cells)))
    try:
        return (
            np.array(cells, dtype=np.float64).reshape(len(cells), -1) if kinds and kinds <= _PLAIN else None
        )
    except OverflowError:
        return None


def _corners(cell: Any, what: str, index: tuple[int, ...]) -> tuple[Any, ...]:
    if cell is None and len(index) == 2:
        return (np.inf,)
    if isinstance(cell, Uncertain) and not cell.shape:
        return cell._corners
    listed = isinstance(cell, list | tuple | np.ndarray)
    if listed and not 2 <= len(cell) <= 4:
        raise InputError(
            f"{what}{subscript(index)} has the wrong shape: it lists {len(cell)} numbers, "
            "but an interval has 2, a triangle 3 and a trapezoid 4"
        )
    parts = cell if listed else [cell]
    if any(isinstance(part, bool) for part in parts):
        raise InputError(f"{what}{subscript(index)} is {cell!r}, which is not a number")
    return tuple(real(part, what, index) for part in parts)


def _brief(given: object) -> str:
    text = reprlib.repr(given)
    return text if len(text) <= 40 else text[:40] + "…"
