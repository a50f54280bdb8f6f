"""Closed intervals, with ordinary arithmetic, Ma's arithmetic and the orders that papers use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tranship.model.arrays import Corners, Floats, as_floats, first, subscript
from tranship.model.containers.labels import Axis
from tranship.model.errors import InputError, choice
from tranship.model.numbers.kind import NumberKind, register
from tranship.model.numbers.stacked import Numbers
from tranship.model.numbers.uncertain import Uncertain, aligned_with, crisp_parts

ORDERS = ("midpoint", "lexicographic", "length", "containment")
WIDTHS = ("max", "min", "mixed")
_ROUNDING = 2.0**-44


class Interval(Uncertain):
    """The numbers from `lo` to `hi`. The operators `+ - * /` are ordinary interval arithmetic.

    Each component is a number or an array, and the arrays have one shape.

    Args:
        lo: the lower end.
        hi: the upper end.
        copy: False shares C-ordered float64 arrays with the caller, who must then leave them alone.

    Raises:
        InputError: for a NaN, shapes that differ, or a lower end above the upper.

    Examples:
        >>> Interval(1, 3) * Interval(2, 4)
        Interval(2, 12)
        >>> Interval(1, 3).ma_mul(Interval(2, 8))
        Interval(7, 13)
    """

    def __init__(self, lo: Any, hi: Any, *, copy: bool = True) -> None:
        super().__init__(lo, hi, copy=copy)

    @classmethod
    def from_mid(cls, mid: Any, half_width: Any) -> "Interval":
        """The interval that papers write ⟨`mid`, `half_width`⟩.

        Examples:
            >>> Interval.from_mid(41, 3)
            Interval(38, 44)
        """
        given = {"Interval mid": mid, "Interval half_width": half_width}
        parts = crisp_parts(given)
        (centre, coarse), (half, rough) = (as_floats(p.values, t) for t, p in zip(given, parts, strict=True))
        half = np.where(np.isinf(centre) & np.isinf(half), 0.0, half)  # a route that both leave out
        number = cls(centre - half, centre + half)
        number._rounding = max(coarse, rough)
        if all(len(axis.keys) in (0, size) for axis, size in zip(parts[0].axes, number.shape, strict=False)):
            number._axes = parts[0].axes
        return number

    @property
    def mid(self) -> Any:
        """The midpoint."""
        return self.lo / 2 + self.hi / 2

    @property
    def half_width(self) -> Any:
        """Half the length."""
        with np.errstate(invalid="ignore"):
            return np.where(self.lo == self.hi, 0.0, self.hi / 2 - self.lo / 2)[()]

    def contains(self, other: Any) -> Any:
        """Whether `other`, a number or an interval, lies wholly inside.

        Examples:
            >>> Interval(1, 5).contains([3, 6]).tolist()
            [True, False]
        """
        outer, inner, _ = self._with(other)
        return (outer.lo <= inner.lo) & (inner.hi <= outer.hi)

    def ma_add(self, other: Any, widths: str = "max") -> "Interval":
        """The sum by Ma, Friedman and Kandel (1999): midpoints add, and one half-width is kept.

        Args:
            other: an interval or a crisp number.
            widths: `max` keeps the larger, `min` the smaller, and `mixed` the smaller in subtractions only.

        Raises:
            InputError: for a fuzzy number, or an unknown rule.

        Examples:
            >>> Interval(2, 8).ma_add(Interval(1, 3))
            Interval(4, 10)
        """
        return self._ma(np.add, other, widths)

    def ma_sub(self, other: Any, widths: str = "max") -> "Interval":
        """The difference in Ma's arithmetic, with `other` and `widths` as for `ma_add`.

        Examples:
            >>> Interval(2, 8).ma_sub(Interval(1, 3))
            Interval(0, 6)
        """
        return self._ma(np.subtract, other, widths)

    def ma_mul(self, other: Any, widths: str = "max") -> "Interval":
        """The product in Ma's arithmetic, with `other` and `widths` as for `ma_add`.

        Examples:
            >>> Interval(2, 8).ma_mul(Interval(1, 3))
            Interval(7, 13)
        """
        return self._ma(np.multiply, other, widths)

    def ma_div(self, other: Any, widths: str = "max") -> "Interval":
        """The quotient in Ma's arithmetic, with `other` and `widths` as for `ma_add`.

        Raises:
            ZeroDivisionError: if the midpoint of `other` is 0.

        Examples:
            >>> Interval(2, 8).ma_div(Interval(1, 3))
            Interval(-0.5, 5.5)
        """
        if (zero := self._with(other)[1].mid == 0).any():
            raise ZeroDivisionError(f"the divisor{subscript(first(zero))} has the midpoint 0")
        return self._ma(np.divide, other, widths)

    def acceptability(self, other: Any) -> Any:
        """Sengupta and Pal's grade of "this is less than `other`": (m_b − m_a) / (w_a + w_b).

        It is 0 for equal midpoints, and infinite between two different crisp numbers.

        Examples:
            >>> print(Interval(1, 3).acceptability(Interval(2, 4)))
            0.5
        """
        a, b, _ = self._with(other)
        with np.errstate(divide="ignore", invalid="ignore"):
            grade = (b.mid - a.mid) / (a.half_width + b.half_width)
        return np.where(b.mid == a.mid, 0.0, grade)[()]

    def precedes(self, other: Any, order: str = "midpoint") -> Any:
        """Whether this comes strictly before `other`. Numbers that differ by rounding alone are equal.

        Args:
            other: an interval or a crisp number.
            order: `midpoint`, `lexicographic` (lower end, then upper), `length` or `containment` (a partial
                order: this lies inside `other`).

        Raises:
            InputError: for a fuzzy number, or an unknown order.

        Examples:
            >>> print(Interval(1, 9).precedes(Interval(2, 4), "lexicographic"))
            True
        """
        a, b, _ = self._with(other)
        ends = np.abs(np.broadcast_arrays(a.lo, a.hi, b.lo, b.hi))
        noise = _ROUNDING * np.where(np.isfinite(ends), ends, 0.0).max(axis=0)

        def less(x: Any, y: Any) -> Any:
            return x < y - noise

        match choice("order", order, ORDERS):
            case "midpoint":
                return less(a.mid, b.mid)
            case "length":
                return less(a.half_width, b.half_width)
            case "lexicographic":
                return less(a.lo, b.lo) | (~less(b.lo, a.lo) & less(a.hi, b.hi))
        inside = ~less(a.lo, b.lo) & ~less(b.hi, a.hi)
        return inside & (less(b.lo, a.lo) | less(a.hi, b.hi))

    def _ma(self, operation: Callable[[Any, Any], Any], other: Any, widths: str) -> "Interval":
        a, b, axes = self._with(other)
        smaller = choice("widths", widths, WIDTHS) == "min" or (
            widths == "mixed" and operation is np.subtract
        )
        half_width = (np.minimum if smaller else np.maximum)(a.half_width, b.half_width)
        result = Interval.from_mid(operation(a.mid, b.mid), half_width)
        result._axes = axes
        return result

    def _with(self, other: Any) -> tuple["Interval", "Interval", tuple[Axis, ...]]:
        mine, theirs, axes = aligned_with(self, other)
        return mine, _interval(theirs), axes


class _Intervals(NumberKind):
    name = "interval"
    components = ("lo", "hi")
    places = ("lower ends", "upper ends")
    inferred_from_length = True
    brackets = "[]"
    fuzzy = False
    cut_ends = (0, 1)
    core = 0

    def built_in_rank(self, parts: Corners, ranking: str) -> Floats:
        return parts[0] * 0.5 + parts[1] * 0.5


INTERVAL = register(_Intervals(), Interval)


def _interval(number: Any) -> Interval:
    numbers = Numbers.of(number)
    if numbers.number_kind.fuzzy:
        raise InputError("this takes intervals or crisp numbers; use alpha_cut on a fuzzy number first")
    return Interval._trusted(numbers.ends)
