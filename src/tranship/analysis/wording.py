"""Numbers and names as a reader wants to see them."""

from collections.abc import Sequence
from math import floor, isfinite, log10

MISSING = "–"


def number(value: float, digits: int = 3) -> str:
    """So many significant digits, though never fewer than the whole part has."""
    if not isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    rounded = float(f"{value:.{digits}g}")  # 9.997 gains a whole digit
    return f"{value:,.{max(0, digits - 1 - floor(log10(abs(rounded))))}f}"


def percent(value: float, digits: int = 3) -> str:
    """A share that reads 0% or 100% only if it is."""
    if not isfinite(value):
        return MISSING
    if 0.9995 <= value < 1:
        return ">99.9%"
    return "<0.01%" if 0 < value < 1e-4 else f"{number(100 * value, 3 if value > 0.99 else digits)}%"


def points(share: float, digits: int = 3) -> str:
    """A difference of two shares."""
    return f"{number(100 * share, digits)} percentage points"


def duration(seconds: float) -> str:
    if not isfinite(seconds):
        return MISSING
    unit, size = ("s", 1.0) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{number(seconds / size)} {unit}"


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 6) -> str:
    """`a, b and c`, cut short after `most`."""
    names = [str(item) for item in items]
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
