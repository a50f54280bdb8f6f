"""Every method by name: the built-in ones, and those that users register."""

from tranship.methods import starts
from tranship.methods.method import Method
from tranship.methods.ours import exact, hedged, nested, shootout
from tranship.methods.published import (
    fuzzy_vam,
    interval_asm,
    interval_vam,
    max_min,
    mid_width,
    row_column_minima,
)
from tranship.model.errors import choice

_METHODS: dict[str, Method] = {}


def lookup(method: str | Method) -> Method:
    """The method of this name."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and method in _METHODS:
        return _METHODS[method]
    return _METHODS[choice("method", method, _METHODS)]


def catalogue() -> list[Method]:
    """All methods, in the order of their registration."""
    return list(_METHODS.values())


def drop(name: str) -> None:
    """Forget a user's method, if there is one of this name."""
    if name in _METHODS and _METHODS[name].fingerprint != "built-in":
        del _METHODS[name]


def add(*methods: Method) -> None:
    _METHODS.update({method.name: method for method in methods})


add(*starts.METHODS, exact.METHOD, *shootout.METHODS)
add(interval_vam.METHOD, interval_asm.METHOD, fuzzy_vam.METHOD, row_column_minima.METHOD, mid_width.METHOD)
add(nested.METHOD)
RESERVED = frozenset(_METHODS)
"""The names that a user's method may not take. It may shadow any built-in one that is added below."""

add(hedged.METHOD, max_min.METHOD)
BUILT_IN = frozenset(_METHODS)
