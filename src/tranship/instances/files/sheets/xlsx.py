"""Excel workbooks."""

import io
import warnings
import zipfile
from typing import Any

from tranship.instances.files.cells.parsing import Stored
from tranship.instances.files.sheets.decoding import MAX_BYTES, too_large
from tranship.instances.files.sheets.delimited_text import Row, Sheet, row_of
from tranship.model.errors import InputError, choice

MAX_CELLS = 20_000_000  # empty ones included: a small file can hold one cell far to the right of each row


def is_workbook(content: bytes, where: str) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{where}: an old xls or a locked workbook cannot be read. Save it as xlsx or CSV")
    return content.startswith(b"PK\x03\x04")


def read_sheets(content: bytes, where: str, only: str | None = None) -> list[Sheet]:
    """The visible sheets of a workbook, or the one named. A formula gives its saved value."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
                raise too_large(f"{where}, unpacked")
        typed = _values(content, where, only, formulas=True)
        worked = any(_is_formula(cell) for rows in typed.values() for row in rows for cell in row)
        saved = _values(content, where, only, formulas=False) if worked else typed
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own checks through
        raise InputError(f"{where}: not a readable xlsx workbook ({error}). Save it as xlsx or CSV") from None
    return [Sheet(f"{where}, sheet {name!r}", _rows(saved[name], typed[name]), name=name) for name in typed]


def hidden_sheets(content: bytes, where: str) -> list[Sheet]:
    """The sheets that `read_sheets` passes over, without their rows."""
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(content), read_only=True)
    names = [sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"]
    return [Sheet(f"{where}, sheet {name!r}", [], name=name, hidden=True) for name in names]


def workbook_bytes(sheets: dict[str, list[list[Any]]]) -> bytes:
    """A workbook in which text stays text and numbers keep every digit."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    for rows in sheets.values():
        for text in (cell for row in rows for cell in row if isinstance(cell, str)):
            if ILLEGAL_CHARACTERS_RE.search(text):
                raise InputError(f"a workbook cannot hold the control character in {text!r}")
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            # As text with the type of a number, since openpyxl would round a float to 16 digits.
            cells = [WriteOnlyCell(sheet, cell if isinstance(cell, str) else repr(cell)) for cell in row]
            for cell, given in zip(cells, row, strict=True):
                cell.data_type = "s" if isinstance(given, str) else "n"
            sheet.append([cell if given != "" else None for cell, given in zip(cells, row, strict=True)])
    book.save(content := io.BytesIO())
    return content.getvalue()


def _values(content: bytes, where: str, only: str | None, formulas: bool) -> dict[str, list[tuple[Any, ...]]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if only is not None:
            sheets = [book[choice(f"sheet of {where}:", only, [sheet.title for sheet in book.worksheets])]]
        found: dict[str, list[tuple[Any, ...]]] = {}
        cells = 0
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = found[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                rows.append(row)
                if (cells := cells + len(row)) > MAX_CELLS:
                    raise InputError(f"{where}: more than the limit of {MAX_CELLS:,} cells")
    return found


def _is_formula(cell: Any) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _rows(saved: list[tuple[Any, ...]], typed: list[tuple[Any, ...]]) -> list[Row]:
    rows = (
        row_of(
            number, [cell_text(typed if value is None else value) for value, typed in zip(*pair, strict=True)]
        )
        for number, pair in enumerate(zip(saved, typed, strict=True), 1)
    )
    return [row for row in rows if row]


def cell_text(cell: Any) -> str:
    """A typed cell as text, in which a number keeps every digit."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Stored(repr(cell).removesuffix(".0"))
    return "" if cell is None else str(getattr(cell, "text", cell)).strip()
