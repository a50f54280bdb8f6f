"""Keep the compiled code of a user's Numba functions true to their source.

Numba freezes globals and helpers into a function. Neither it nor its cache notices when they change.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from numba.core.caching import Cache, NullCache
from numba.extending import is_jitted

from tranship.methods.plugins.fingerprint import ingredients, is_own


def renew_compiled(function: Any) -> None:
    """Compile again those Numba functions of a method that may hold old code, and keep them off the disk."""
    for thing, digest in ingredients(function):
        if not (is_jitted(thing) and is_own(thing.py_func.__code__.co_filename)):
            continue
        if getattr(thing, "_tranship_digest", None) != digest:
            thing._cache, thing._tranship_digest = NullCache(), digest
            vars(thing).pop("_tranship_loop", None)
            vars(thing).pop("_MemoMixin__uuid", None)  # by which a worker would take it for its old self
            with suppress(Exception):  # what no longer compiles fails when it is called, and gets its row
                thing.recompile()


@contextmanager
def uncached() -> Iterator[None]:
    """Pass over `cache=True` in the user's functions that are defined meanwhile. Some compile at once."""

    def enable(cache: Any) -> None:
        if is_own(cache._py_func.__code__.co_filename):
            cache.disable()
        else:
            usual(cache)

    usual, Cache.enable = Cache.enable, enable
    try:
        yield
    finally:
        Cache.enable = usual
