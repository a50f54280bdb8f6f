"""Write problem files that `read` reads back the same."""

import os
import secrets
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from tranship.instances.files import json_files, layout, parquet, workbook
from tranship.instances.files.settings import Options
from tranship.instances.files.text import MAX_BYTES, as_path, too_large
from tranship.instances.reading import parsed
from tranship.model.errors import InputError, choice
from tranship.model.notation import to_dict
from tranship.model.problem import Problem, require_problem


def _workbook(problem: Problem) -> bytes:
    laid = enumerate(layout.tables(problem, typed_cells=True), 1)
    return workbook.workbook_bytes(
        {f"Sheet{k}": [[line] for line in above] + rows for k, (above, rows) in laid}
    )


_TABLES: dict[str, Callable[[Problem], bytes]] = {
    ".csv": lambda problem: layout.delimited(problem, ",").encode(),
    ".tsv": lambda problem: layout.delimited(problem, "\t").encode(),
    ".md": lambda problem: layout.markdown(problem).encode(),
    ".txt": lambda problem: layout.listing(problem).encode(),
    ".xlsx": _workbook,
}
SUFFIXES = (".json", *json_files.LINES, ".parquet", *_TABLES)


def write(problem: Problem | Iterable[Problem], path: str | os.PathLike[str]) -> None:
    """Write a problem, a batch or a list of problems, in the format that the path's ending names.

    `.json` and `.jsonl` hold any of them, and `.parquet` a problem or a batch. `.csv`, `.tsv`, `.md`, `.xlsx`
    and `.txt` (the "m n" text) hold one problem. What a format cannot hold is refused. A file of that name
    is replaced only once the new one is complete.
    """
    file = as_path(path)
    suffix = choice(f"ending of {file}:", file.suffix.lower(), SUFFIXES)
    listed = isinstance(problem, Iterable) and not isinstance(problem, Problem | str | dict)
    parts = [require_problem(part) for part in (problem if listed else [problem])]
    if suffix == ".parquet":
        if len(parts) != 1:
            raise InputError(f"{file}: Parquet holds one batch, not a list of problems: write .jsonl")
        _replace(file, lambda draft: parquet.write_batch(parts[0], draft))
        return
    content = _table(parts, file) if suffix in _TABLES else _json(parts, file, listed or parts[0].batched)
    if len(content) > MAX_BYTES:
        raise too_large(str(file))
    _replace(file, lambda draft: draft.write_bytes(content))


def _json(parts: list[Problem], file: Path, many: bool) -> bytes:
    one_a_line = file.suffix.lower() in json_files.LINES
    if not (many or one_a_line):
        return json_files.spread(to_dict(parts[0])).encode()
    if one_a_line and not any(map(len, parts)):
        raise InputError(f"{file}: there are no problems to write")
    lines, size = [], 0
    for one in (one for part in parts for one in part):
        lines.append(json_files.compact(to_dict(one)).encode())
        if (size := size + len(lines[-1])) > MAX_BYTES:
            raise too_large(str(file))
    return b"".join(line + b"\n" for line in lines) if one_a_line else b"[\n" + b",\n".join(lines) + b"\n]\n"


def _table(parts: list[Problem], file: Path) -> bytes:
    if (count := sum(map(len, parts))) != 1:
        raise InputError(f"{file}: a table holds one problem, not {count:,}: write .parquet or .jsonl")
    problem = next(one for part in parts for one in part)
    content = _TABLES[file.suffix.lower()](problem)
    # A name can be any text, so only reading it back shows that the table holds it.
    try:
        wanted, found = _essence(problem), _essence(parsed(content, file, Options()))
    except InputError as error:
        raise InputError(f"{file}: this format cannot hold the problem, so write .json ({error})") from None
    if lost := [key for key in wanted if wanted[key] != found[key]]:
        raise InputError(f"{file}: this format cannot hold the problem's {lost[0]} exactly: write .json")
    return content


def _essence(problem: Problem) -> dict[str, Any]:
    d = to_dict(problem)
    names = {"sources": problem.sources, "destinations": problem.destinations, "name": problem.name}
    numbers = {key: d[key] for key in ("kind", "goal", "cost", "supply", "demand")}
    return names | numbers | {"notes": json_files.compact(problem.notes)}


def _replace(file: Path, fill: Callable[[Path], object]) -> None:
    if file.is_dir():
        raise InputError(f"{file}: it is a folder")
    target = file.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        fill(draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
