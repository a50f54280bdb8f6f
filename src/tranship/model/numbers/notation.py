"""Numbers as plain lists, which is how JSON holds them: a cell is a figure, or a list of its components."""

import reprlib
from itertools import chain
from typing import Any

import numpy as np

from tranship.model.arrays import first, real, subscript
from tranship.model.errors import InputError
from tranship.model.numbers.kind import KINDS, kind_of, sized_kinds
from tranship.model.numbers.stacked import Numbers
from tranship.model.numbers.uncertain import Uncertain

_PLAIN = {int, float}


def numbers_named(word: str) -> str:
    """A kind of number by its own name, if the word is a form of it such as `Triangular` or `intervals`."""
    return next((kind for kind in KINDS if word.lower().startswith(kind[:6])), word.lower())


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
    numbers = _uniform(cells, shape)
    if numbers is None:
        read = [_corners(cell, what, at) for at, cell in zip(np.ndindex(shape), cells, strict=True)]
        numbers = Numbers.of_cells(read, shape)
    if nodes and len(shape) == 2 and shape[0] == shape[1]:
        blank = np.isnan(numbers.parts).all(axis=0) & np.eye(shape[0], dtype=bool)
        numbers = numbers.changed(lambda part: np.where(blank, 0.0, part))
    if (wrong := ~np.all([holds for holds, _ in numbers.kind.checks(numbers.parts)], axis=0)).any():
        at = first(wrong)
        cell = cells[np.ravel_multi_index(at, shape)]
        kind = kind_of(_corners(cell, what, at))
        cause = f"is out of order: {with_article(kind.name)} needs {kind.rule}"
        cause = "holds a NaN" if np.isnan(numbers.take(at).parts).any() else cause
        raise InputError(f"{what}{subscript(at)} = {cell} {cause}")
    return numbers.shown()


def with_article(name: str) -> str:
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def numbers_to(numbers: Numbers) -> Any:
    """Nested lists that JSON can hold: whole numbers as ints, and None for what is not finite."""
    table = np.stack(numbers.parts, axis=-1)
    cells = table.astype(object)
    whole = (np.abs(table) < 2.0**53) & (table == np.rint(table))
    cells[whole] = table[whole].astype(np.int64)
    missing = np.asarray(~np.isfinite(table).all(axis=-1))
    nested = [(cells[..., 0] if numbers.is_crisp else cells).tolist()]
    for *path, last in np.argwhere(missing[None]):
        holder = nested
        for k in path:
            holder = holder[k]
        holder[last] = None
    return nested[0]


def _listed(given: Any, what: str) -> list[Any]:
    listed = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(listed, list | tuple):
        raise InputError(f"{what} has the wrong shape: it must be a list, not {brief(given)}")
    return list(listed)


def _uniform(cells: list[Any], shape: tuple[int, ...]) -> Numbers | None:
    """The numbers, if all cells are plain figures of one kind: this spares a loop over them."""
    kinds = set(map(type, cells))
    if kinds == {list} and len(set(map(len, cells))) == 1 and _is_number(cells[0]):
        kinds = set(map(type, chain.from_iterable(cells)))
    if not kinds or not kinds <= _PLAIN:
        return None
    try:
        parts = np.array(cells, dtype=np.float64).reshape(len(cells), -1).T
    except OverflowError:
        return None
    return Numbers(kind_of(parts), tuple(np.ascontiguousarray(part).reshape(shape) for part in parts))


def _is_number(listed: Any) -> bool:
    return len(listed) > 1 and len(listed) in sized_kinds()


def _corners(cell: Any, what: str, index: tuple[int, ...]) -> tuple[Any, ...]:
    if cell is None and len(index) == 2:
        return (np.inf,)
    if isinstance(cell, Uncertain) and not cell.shape:
        return cell._corners
    listed = isinstance(cell, list | tuple | np.ndarray)
    if listed and not _is_number(cell):
        sizes = ", ".join(f"{with_article(k.name)} has {k.size}" for k in KINDS.values() if k.size > 1)
        raise InputError(
            f"{what}{subscript(index)} has the wrong shape: it lists {len(cell)} numbers, but {sizes}"
        )
    parts = cell if listed else [cell]
    if any(isinstance(part, bool) for part in parts):
        raise InputError(f"{what}{subscript(index)} is {cell!r}, which is not a number")
    return tuple(real(part, what, index) for part in parts)


def brief(given: object) -> str:
    text = reprlib.repr(given)
    return text if len(text) <= 40 else text[:40] + "…"
