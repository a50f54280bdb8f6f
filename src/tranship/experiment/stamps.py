"""What each file of rows says of itself. A folder's files alone decide what is done and what is left."""

import hashlib
import json
import re
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from tranship.experiment.schema import FORMAT
from tranship.model.errors import InputError

if TYPE_CHECKING:
    from tranship.experiment.cells import Cell
    from tranship.experiment.entries import Entry

FILE_NAME = re.compile(r"[0-9a-f]{10}-\d{11,}-[0-9a-f]{6}-(?P<checksum>[0-9a-f]{8})\.parquet")
"""The cell, the first instance, the methods, and the CRC-32 of the file's bytes."""


@dataclass(frozen=True)
class Stamp:
    """A file holds a row for each of `methods` and each instance from `start` up to `stop` of one cell."""

    cell: str
    start: int
    stop: int
    methods: dict[str, str]  # label -> the method with its options
    source: str | None  # the fingerprint of a user's method
    seed: int
    audit: dict[str, int] | None
    definition: dict[str, Any]  # of the cell
    digest: str | None  # of the problems, if they were read from files

    @classmethod
    def of(cls, cell: "Cell", entries: Sequence["Entry"], seed: int, audit: dict[str, int] | None) -> "Stamp":
        methods = {entry.label: entry.definition for entry in entries}
        bounds = cell.first, cell.first + cell.count
        return cls(
            cell.label, *bounds, methods, entries[0].source, seed, audit, cell.definition, cell.digest()
        )

    @property
    def rows(self) -> int:
        return (self.stop - self.start) * len(self.methods)

    def metadata(self) -> dict[bytes, bytes]:
        return {b"tranship": json.dumps({"format": FORMAT, **asdict(self)}).encode()}

    def file_name(self, content: bytes) -> str:
        methods = _short([sorted(self.methods), self.source], 6)
        return f"{cell_prefix(self.cell)}-{self.start:011d}-{methods}-{zlib.crc32(content):08x}.parquet"


def cell_prefix(label: str) -> str:
    """How the names of a cell's files begin."""
    return _short(label, 10)


def read_stamp(name: str, content: bytes) -> Stamp | None:
    """The stamp of the file with this name and content, or None if it is damaged."""
    match = FILE_NAME.fullmatch(name)
    if not (match and content and int(match["checksum"], 16) == zlib.crc32(content)):
        return None
    fields = json.loads(pq.read_metadata(pa.BufferReader(content)).metadata[b"tranship"])
    check_format(fields.pop("format"), name)
    return Stamp(**fields)


def check_format(number: Any, place: object) -> None:
    if number not in range(1, FORMAT + 1):
        raise InputError(
            f"{place} has format {number!r}, and this release knows 1 to {FORMAT}: upgrade tranship"
        )


def _short(value: Any, length: int) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:length]
