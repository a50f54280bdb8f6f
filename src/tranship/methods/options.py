"""The options of `solve`, checked."""

from numbers import Integral, Real
from typing import Any, NamedTuple

from tranship.model.errors import InputError, choice
from tranship.model.numbers.interval import ORDERS, WIDTHS
from tranship.model.numbers.rankings import RANKINGS


class Options(NamedTuple):
    ranking: str = "yager"
    weights: Any = None
    order: str = "midpoint"
    widths: str = "max"
    improve: bool = True
    max_pivots: int | None = None
    looseness: float | None = None

    @property
    def width_rule(self) -> int:
        return WIDTHS.index(self.widths)

    @property
    def pivot_limit(self) -> int:
        return 1 << 62 if self.max_pivots is None else min(int(self.max_pivots), 1 << 62)


DEFAULTS = Options()


def checked_options(**given: Any) -> Options:
    """The options, if each has a valid value."""
    if not given:
        return DEFAULTS
    options = Options(**{choice("option", name, Options._fields): value for name, value in given.items()})
    choice("ranking", options.ranking, RANKINGS)
    choice("order", options.order, ORDERS)
    choice("widths", options.widths, WIDTHS)
    if not isinstance(options.improve, bool):
        raise InputError(f"improve must be true or false, not {options.improve!r}")
    check_count("max_pivots", options.max_pivots, 0)
    share = options.looseness
    if share is not None and (
        isinstance(share, bool) or not isinstance(share, Real) or not 0 <= share <= 1e12
    ):
        raise InputError(f"looseness must be a finite share of the total demand, 0 or more, not {share!r}")
    return options


def check_count(what: str, given: Any, least: int) -> None:
    """Refuse all but None and whole numbers from `least` on."""
    if given is not None and (
        isinstance(given, bool) or not isinstance(given, Integral) or int(given) < least
    ):
        raise InputError(f"{what} must be a whole number, {least} or more, not {given!r}")
