"""A results folder while a run holds it.

Workers write drafts beside `rows/`, and only the holder of the lock moves them in. So `rows/` never shows
half a file, and a worker that outlives its run can add nothing.
"""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from tranship.model.errors import InputError
from tranship.runner.store.schema import SCHEMA
from tranship.runner.store.stamps import FILE_NAME, Stamp, read_stamp
from tranship.runner.store.widening import COLUMNS_FILE, all_columns, columns_file


class Draft(NamedTuple):
    """A finished file that is not yet among the rows."""

    stamp: Stamp
    name: str
    content: bytes | Path


def write_draft(draft: Draft, drafts: Path) -> Draft:
    """The draft, on disk."""
    if isinstance(draft.content, Path):
        return draft
    path = drafts / f"{uuid.uuid4().hex}.draft"
    path.write_bytes(draft.content)
    return draft._replace(content=path)


class Store:
    """`files` maps the name of each sound file of rows to its stamp, once `scan` has run."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.rows, self.drafts = folder, folder / "rows", folder.absolute() / ".drafts"
        self.files: dict[str, Stamp] = {}
        self._schemas: dict[frozenset[str], pa.Schema] = {}  # of the files that were found, by their columns

    def scan(self) -> list[str]:
        """Read every file's stamp. Returns the names of the damaged files."""
        damaged = []
        for path in self._row_files():
            if stamp := read_stamp(path.name, content := path.read_bytes()):
                self.files[path.name] = stamp
                schema = pq.read_schema(pa.BufferReader(content))
                self._schemas[frozenset(schema.names)] = schema
            else:
                damaged.append(path.name)
        return damaged

    def list_columns(self, adding: bool) -> None:
        """Write the file of all columns, if the files differ in theirs, or will once rows are added."""
        path, kinds = self.rows / COLUMNS_FILE, set(self._schemas)
        if adding:
            kinds.add(frozenset(SCHEMA.names))
        if len(kinds) > 1 or path.exists():
            content = columns_file(all_columns(self._schemas.values()))
            if not path.exists() or path.read_bytes() != content:
                self.put(path, content)

    def put(self, path: Path, content: bytes) -> None:
        """Write a file of the folder so that a crash leaves the old one or the new, whole."""
        with (self.drafts / path.name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(self.drafts / path.name, path)

    def add(self, draft: Draft) -> None:
        written = write_draft(draft, self.drafts).content
        os.replace(written, self.rows / draft.name)
        self.files[draft.name] = draft.stamp

    def set_aside(self, name: str, reason: str) -> None:
        """Move a file of rows into the subfolder named `reason`."""
        (self.folder / reason).mkdir(exist_ok=True)
        os.replace(self.rows / name, self.folder / reason / name)
        self.files.pop(name, None)

    def clear(self) -> None:
        for path in self._row_files():
            path.unlink()
            (self.folder / "report.html").unlink(missing_ok=True)  # it shows rows that are gone
        (self.rows / COLUMNS_FILE).unlink(missing_ok=True)

    def _row_files(self) -> list[Path]:
        """Like pandas, pass over names that start with a dot or an underscore."""
        paths = sorted(path for path in self.rows.iterdir() if path.name[0] not in "._")
        paths = [path for path in paths if path.name != COLUMNS_FILE]
        for path in paths:
            if not FILE_NAME.fullmatch(path.name):
                raise InputError(f"{path} is not a file of a run, and would be read as rows: move it away")
        return paths


@contextmanager
def held(folder: Path) -> Iterator[Store]:
    """The folder's store, locked against other runs. The system frees the lock however the process ends."""
    store, lock = Store(folder), FileLock(folder / ".lock", timeout=0)
    try:
        store.rows.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder} is in use by another run: wait for it, or choose another folder"
        ) from None
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"cannot keep results in {folder}: {error.strerror}") from None
    try:
        shutil.rmtree(store.drafts, ignore_errors=True)
        store.drafts.mkdir(exist_ok=True)
        yield store
    finally:
        shutil.rmtree(store.drafts, ignore_errors=True)
        lock.release()
