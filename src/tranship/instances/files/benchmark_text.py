"""The text files of benchmark sets: "m n", and then the costs and the amounts in one of two orders."""

import math
import re
from typing import Any

import numpy as np

from tranship.instances.files.cells.parsing import CellReader, is_dash, is_missing, is_value
from tranship.instances.files.sheets.delimited_text import Row, Sheet
from tranship.instances.files.sheets.keywords import setting_of
from tranship.instances.files.sheets.ledger import Ledger, meant_setting
from tranship.model.errors import InputError, choice

LAYOUTS = ("costs-first", "amounts-first")
_HEAD = re.compile(
    r"(?:[^\S\n]*(?:[^\s\d\[(<+-][^\n]*)?\n)*?[^\S\n]*([1-9]\d{0,8})\s+([1-9]\d{0,8})[^\S\n]*(?:#.*)?\n"
)

Line = tuple[int, list[str]]  # its number, and its entries


def is_listing(text: str) -> bool:
    """Whether a text starts, after any title, with the line "m n"."""
    return bool(_HEAD.match(text[:20_000]))


def read_listing(
    text: str, where: str, layout: str | None, decimal: str | None, kind: str | None
) -> dict[str, Any]:
    """The problem in such a text, in the notation of `from_dict`."""
    if not (head := _HEAD.match(text)):
        raise InputError(f'{where}: a file with a layout starts with the line "m n"')
    m, n = int(head[1]), int(head[2])
    settings = dict(
        filter(None, (setting_of([line.strip()], " ") for line in re.findall(r"(?m)^\s*[#a-zA-Z].*", text)))
    )
    rest = enumerate(text[head.end() :].split("\n"), text.count("\n", 0, head.end()) + 1)
    lines = [(number, line.partition("#")[0].split()) for number, line in rest]
    lines = [(number, entries) for number, entries in lines if entries and _is_entry(entries[0])]
    ledger = _ledger(text, where, head.start(1), lines)
    entries = [entry for _, line in lines for entry in line]
    if len(entries) != m * n + m + n:
        short = next((number for number, line in lines if len(line) not in (m, n, m + n, m * n)), None)
        raise InputError(
            f'{where}: after "{m} {n}" there must be {m * n} costs, {m} supplies and {n} demands, '
            f"but there are {len(entries)} numbers in all" + (f"; look at row {short}" if short else "")
        )
    layout = layout or settings.get("layout") or _layout(lines, m, n)
    numbers = CellReader(entries, where, " ", decimal)
    if layout is None and (layout := _balanced_layout(entries, numbers, m, n)):
        ledger.remark(
            where,
            f"read as {layout}, since only then do the supplies and the demands have equal totals. "
            f"To be sure, say --layout or put '# layout: {layout}' at the top of the file",
        )
    if layout is None:
        raise InputError(
            f"{where}: the lines leave open whether the costs or the amounts come first. "
            "Say --layout costs-first or --layout amounts-first (layout= in Python), "
            "or put a line such as '# layout: amounts-first' at the top of the file"
        )
    first = m * n if choice(f"layout of {where}:", layout, LAYOUTS) == "costs-first" else 0
    nodes = (kind or settings.get("kind")) == "transshipment"
    diagonal = range(0 if first else m + n, len(entries), n + 1)[: m if nodes else 0]
    values = _values(lines, numbers, where, range(first, first + m + n), diagonal)
    ledger.close()
    cost = np.delete(values, slice(first, first + m + n)).reshape(m, n)
    notes = settings.get("notes", {})
    heading = {key: settings[key] for key in ("name", "kind", "goal") if key in settings}
    return {**notes, **heading, "cost": cost, "supply": values[first:][:m], "demand": values[first + m :][:n]}


def _is_entry(text: str) -> bool:
    return is_value(text) or is_missing(text)


def _ledger(text: str, where: str, head: int, lines: list[Line]) -> Ledger:
    """The account of the lines of words. Those above "m n" are its title."""
    read, top = {number for number, _ in lines}, text.count("\n", 0, head) + 1
    typed = enumerate(map(str.strip, text.split("\n")), 1)
    rows = [Row(number, [line]) for number, line in typed if line and number not in read]
    ledger = Ledger([sheet := Sheet(where, rows, " ")])
    for row in rows:
        heading = row.number <= top or row.cells[0].partition("#")[0].strip().isdecimal()
        if setting_of(row.cells, " ") or (heading and not meant_setting(row)):
            ledger.use(sheet, row)
    return ledger


def _balanced_layout(entries: list[str], numbers: CellReader, m: int, n: int) -> str | None:
    """The order in which the supplies and the demands have equal totals, if there is only one."""
    fits = []
    for layout, part in zip(LAYOUTS, (entries[m * n :], entries[: m + n]), strict=True):
        try:
            amounts = [numbers.read(entry)[0] for entry in part]
        except InputError:
            continue
        if 0 <= min(amounts) <= max(amounts) < math.inf and math.isclose(sum(amounts[:m]), sum(amounts[m:])):
            fits.append(layout)
    return fits[0] if len(fits) == 1 else None


def _layout(lines: list[Line], m: int, n: int) -> str | None:
    """The order that the lengths of the lines show, or those of the paragraphs, if only one fits."""
    paragraphs: list[int] = []
    for k, (number, entries) in enumerate(lines):
        paragraphs.append(len(entries) + (paragraphs.pop() if k and number == lines[k - 1][0] + 1 else 0))
    each = [len(entries) for _, entries in lines]
    for lengths, costs in ((each, ([n] * m, [m * n])), (paragraphs, ([m * n],))):
        parts = [(c, a) for c in costs for a in ([m, n], [m + n], [1] * (m + n))]
        fits = [any(lengths == c + a for c, a in parts), any(lengths == a + c for c, a in parts)]
        if sum(fits) == 1:
            return LAYOUTS[fits.index(True)]
    return None


def _values(lines: list[Line], numbers: CellReader, where: str, amounts: range, diagonal: range) -> Any:
    values: list[float] = []
    for number, entries in lines:
        for column, entry in enumerate(entries, 1):
            if len(values) in diagonal and is_missing(entry):
                values.append(0.0)
                continue
            try:
                value = np.inf if len(entry) < 4 and is_dash(entry) else numbers.read(entry)[0]
                if entry[0] in "[(<⟨〈":
                    raise InputError(f"{entry!r} is not crisp, as all numbers in this format are")
                if len(values) in amounts and not 0 <= value < np.inf:
                    raise InputError(f"{entry!r} is no amount: that is finite, and 0 or more")
            except InputError as error:
                raise InputError(f"{where}, row {number}, column {column}: {error}") from None
            values.append(value)
    return np.array(values)
