"""Read problem files: JSON, tables as papers print them, benchmark texts and Parquet batches."""

import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tranship.instances.files import grid, json_files, listing, parquet, workbook
from tranship.instances.files.assembly import assemble
from tranship.instances.files.settings import Options
from tranship.instances.files.text import decoded, located, read_bytes
from tranship.model.errors import InputError, choice
from tranship.model.notation import HELD, KINDS, built, changed, with_doubts
from tranship.model.problem import Problem


def read(
    path: str | os.PathLike[str],
    goal: str | Mapping[str, str] | None = None,
    *,
    kind: str | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    numbers: str | None = None,
) -> Any:
    """The problem in a file; a list of them for a JSON array or JSON Lines.

    The format is found from the content: JSON, JSON Lines, CSV, TSV, Markdown, xlsx, an "m n" text, or a
    Parquet batch from `write`. `goal` replaces the file's own. The other options settle what a file
    leaves open:

    - `kind`: `transportation` or `transshipment`.
    - `layout`: `costs-first` or `amounts-first`, for an "m n" text.
    - `sheet`: the one sheet of a workbook to read.
    - `decimal`: `.` or `,`, the decimal mark.
    - `encoding`: a code page such as `cp1250`.
    - `numbers`: `crisp`, `interval`, `triangle` or `trapezoid`, the kind of number in brackets.
    """
    for what, given, known in (
        ("kind", kind, KINDS),
        ("layout", layout, listing.LAYOUTS),
        ("decimal", decimal, ".,"),
        ("numbers", numbers, HELD),
    ):
        if given is not None:
            choice(what, given, known)
    options = Options(goal, kind, layout, sheet, decimal, encoding, numbers)
    file = located(path)
    if parquet.is_batch(file):
        return _as_declared(parquet.read_batch(file, options.changes), str(file), options)
    return parsed(read_bytes(file), file, options)


def parsed(content: bytes, file: Path, options: Options) -> Any:
    """What `read` gives for a file with this content."""
    where, suffix = str(file), file.suffix.lower()
    if workbook.is_workbook(content, where):
        return _from_sheets(_workbook(content, where, options), where, options)
    text = decoded(content, where, options.encoding)
    if not text.strip():
        raise InputError(f"{where}: the file is empty")
    if suffix in (".json", *json_files.LINES) or re.match(r'\s*(\[\s*)?\{\s*"', text):
        entries, many = json_files.entries(text, where, suffix in json_files.LINES)
        problems = _from_entries(entries, options)
        return problems if many else problems[0]
    if suffix not in (".tsv", ".md") and listing.is_listing(text):
        entry = listing.read_listing(text, where, options.layout, options.decimal, options.kind)
        return _built(changed(entry, options.changes), where)
    return _from_sheets([grid.split(text, where)], where, options)


def _workbook(content: bytes, where: str, options: Options) -> list[grid.Sheet]:
    sheets = workbook.read_sheets(content, where, options.sheet)
    return sheets if options.sheet else sheets + workbook.hidden_sheets(content, where)


def _from_sheets(sheets: list[grid.Sheet], where: str, options: Options) -> Problem:
    return _built(assemble(sheets, where, options), where)


def _from_entries(entries: list[tuple[str, Any]], options: Options) -> list[Problem]:
    """The problems of a JSON file. A doubt about a key is raised once, at its first place."""
    problems, places = [], dict[str, str]()
    for place, entry in entries:
        try:
            problem, doubts = with_doubts(changed(entry, options.changes))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        problems.append(_as_declared(problem, place, options))
        for doubt in doubts:
            places.setdefault(doubt, place)
    for doubt, place in places.items():
        warnings.warn(f"{place}: {doubt}", stacklevel=4)
    return problems


def _as_declared(problem: Problem, place: str, options: Options) -> Problem:
    if options.numbers and problem.numbers not in HELD[options.numbers]:
        raise InputError(f"{place}: its numbers are {problem.numbers}, but numbers says {options.numbers}")
    return problem


def _built(entry: dict[str, Any], place: str) -> Problem:
    try:
        return built(entry, entry["cost"], entry["supply"], entry["demand"])
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
