"""The numbers of one table, checked cell by cell."""

import math
import re
import warnings
from dataclasses import dataclass
from typing import Any

from tranship.instances.files.cells.parsing import (
    CellReader,
    Number,
    is_amount,
    is_dash,
    is_missing,
    is_value,
)
from tranship.instances.files.sheets.delimited_text import Row
from tranship.instances.files.sheets.keywords import margin_of
from tranship.instances.files.sheets.senses import ONLY_AMOUNTS, sense_of
from tranship.instances.files.tables.finding import Block
from tranship.instances.files.tables.margins import Frame, find_frame
from tranship.model.errors import InputError
from tranship.model.numbers.kind import alike, cell_of, kind_of
from tranship.model.numbers.stacked import Numbers

Spot = tuple[Row, int]


@dataclass
class Table:
    """A table with the sources down its side, whichever way it was typed. An empty cell or a NaN is None."""

    block: Block
    frame: Frame
    sources: list[str]
    destinations: list[str]
    cost: list[list[Number | None]]
    amounts: dict[str, list[Number | None]]  # `supply` and `demand`, as far as the table has them

    def spot(self, i: int, j: int) -> Spot:
        """Where the cost from source i to destination j was typed."""
        i, j = (j, i) if self.frame.turned else (i, j)
        return self.frame.rows[i], self.frame.columns[j]

    def amount_spot(self, margin: str, k: int) -> Spot:
        frame: Any = self.frame
        return (
            (frame.rows[k], frame.side)
            if (margin == "supply") != frame.turned
            else (frame.foot, frame.columns[k])
        )

    def refuse(self, spot: Spot, cause: str) -> InputError:
        return InputError(f"{self.block.sheet.place(*spot)}: {cause}")


def read_table(block: Block, numbers: CellReader, amounts: bool) -> Table:
    """Read a block. `amounts` says that its last column and row are amounts, whatever their labels."""
    frame = find_frame(block, amounts)
    sheet, side, foot = block.sheet, frame.side, frame.foot
    sides = [margin_of(label) for label in frame.labels]
    if foot and sides[0] and sides[0] == sides[1]:
        raise InputError(f"{sheet.place(foot)}: both this row and a column are labelled as {sides[0]}")

    def read(row: Row, column: int, amount: bool = False) -> Number | None:
        if not (text := row.at(column)):
            return None
        if sense_of(text) and not amount:
            raise InputError(f"{sheet.place(row, column)}: this cell {ONLY_AMOUNTS}")
        try:
            number = numbers.read(text)
        except InputError as error:
            if is_dash(text):
                return (0.0 if amount else math.inf,)
            if is_missing(text) and not amount:  # only a diagonal may stay so
                return None
            raise InputError(f"{sheet.place(row, column)}: {error}") from None
        if amount and not is_amount(number):
            raise InputError(
                f"{sheet.place(row, column)}: {text!r} is no amount: that is finite, and 0 or more"
            )
        return number

    cost = [[read(row, column) for column in frame.columns] for row in frame.rows]
    down = None if side is None else [read(row, side, True) for row in frame.rows]
    across = None if foot is None else [read(foot, column, True) for column in frame.columns]
    names = frame.row_names, frame.column_names
    if frame.turned:
        cost, names, down, across = (
            [list(line) for line in zip(*cost, strict=True)],
            names[::-1],
            across,
            down,
        )
    margins = {margin: found for margin, found in (("supply", down), ("demand", across)) if found is not None}
    return Table(block, frame, *names, cost, margins)


def check_corner(table: Table, numbers: CellReader) -> None:
    """Refuse a total in the corner that is not the sum of the amounts."""
    foot, side = table.frame.foot, table.frame.side
    if foot is None or side is None or not (text := foot.at(side)) or is_dash(text) or text.startswith("="):
        return
    parts = [text] if is_value(text) else re.findall(r"[\[(<].*?[\])>]|\d(?:[\d.,]*\d)?", text)
    if not parts and margin_of(table.frame.labels[1]):
        return
    try:
        stated = [numbers.read(part) for part in parts or [text]]
    except InputError as error:
        raise table.refuse((foot, side), str(error)) from None
    totals = {margin: _total(amounts) for margin, amounts in table.amounts.items()}
    met = {margin for margin, total in totals.items() if any(same(total, number) for number in stated)}
    sound = all(any(same(total, number) for total in totals.values()) for number in stated)
    if sound and len(met) == 2:
        return
    sums = f"the supplies add up to {_shown(totals['supply'])} and the demands to {_shown(totals['demand'])}"
    side_label, foot_label = table.frame.labels
    if not (margin_of(foot_label) and margin_of(side_label)):
        raise table.refuse(
            (foot, side),
            f"{text!r} should be empty or the total, but {sums}. "
            "A table ends with a column of supplies and a row of demands: is one of them missing?",
        )
    if not sound:
        raise table.refuse((foot, side), f"the total in the corner is {text}, but {sums}")
    warnings.warn(f"{table.block.sheet.place(foot, side)}: the corner says {text}, but {sums}", stacklevel=2)


def as_array(rows: list[list[Number]]) -> Any:
    """The crisp array, or the uncertain numbers, with these cells."""
    return Numbers.of_cells([cell for row in rows for cell in row], (len(rows), len(rows[0]))).shown()


def is_balanced(table: Table) -> bool:
    return same(*map(_total, table.amounts.values()))


def same(a: Number, b: Number) -> bool:
    """Whether two numbers are equal but for rounding, however many corners they were typed with."""
    return all(map(math.isclose, *alike([a, b])[1]))


def _total(amounts: list[Number | None]) -> Number:
    given = [amount or (0.0,) for amount in amounts]
    numbers = Numbers.of_cells(given, [len(given)])
    return cell_of(
        numbers.kind.of_totals, map(float, numbers.kind.added(numbers.parts)[: numbers.kind.of_totals.size])
    )


def _shown(number: Number) -> str:
    return kind_of(number).spelled(f"{corner:.12g}" for corner in number)
