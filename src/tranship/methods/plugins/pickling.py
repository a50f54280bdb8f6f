"""Pickle users' methods so that a worker runs the code that their fingerprints name.

A pickle holds only the name of what can be imported, and a worker's file may differ from the module that the
run imported. So the worker checks what it finds, and otherwise takes a copy that was sent along.
"""

import functools
import io
import pickle
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
from numba.extending import is_jitted

from tranship.methods.plugins.fingerprint import fingerprint, ingredients, is_own
from tranship.methods.plugins.user_method import OwnMethod
from tranship.methods.plugins.user_numba import renew_compiled, uncached
from tranship.methods.plugins.user_start import OwnStart
from tranship.model.errors import InputError
from tranship.model.numbers.own_rankings import OwnRanking

_MEMOISED = type(functools.cache(len))
_LOCK = threading.RLock()  # cloudpickle's list of modules to copy is global, and so is `uncached`
_BY_NAME: dict[str, bool] = {}  # by fingerprint: whether this process's modules have that code


class _Parcel(NamedTuple):
    """A pickled function. Unpickling the parcel gives the function."""

    named: bytes
    modules: Sequence[str] = ()  # the user's, which `named` refers to
    copied: bytes = b""  # with those modules in it; empty if they hold something that cannot be pickled
    fingerprint: str = ""
    code: frozenset[str] = frozenset()  # a hash of each function that it uses

    def __reduce__(self) -> Any:
        return _unpacked, tuple(self)


class Packer:
    """Pickles things that hold methods, each method once. `leaving`: whether they go to another process."""

    def __init__(self, leaving: bool) -> None:
        self._leaving = leaving
        self._parcels: dict[int, _Parcel] = {}

    def packed(self, thing: Any) -> bytes:
        with _LOCK:
            return _dumps(thing, self)

    def parcel(self, function: Any) -> _Parcel:
        if id(function) not in self._parcels:
            self._parcels[id(function)] = _parcel(function, _own_modules(function) if self._leaving else [])
        return self._parcels[id(function)]


class _Pickler(cloudpickle.Pickler):
    packer: Packer | None
    copying: bool

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, OwnStart) and self.packer:
            return OwnStart, (self.packer.parcel(thing.function), thing.as_basis)
        if isinstance(thing, OwnMethod) and self.packer:
            return OwnMethod, (self.packer.parcel(thing.function), thing.batch, thing.parameters)
        if isinstance(thing, OwnRanking) and thing.fingerprint and self.packer:
            return thing.recipe(self.packer.parcel(thing.function))
        if isinstance(thing, _MEMOISED) and _is_copied(thing.__module__):  # it would go by name all the same
            return _memoised, (thing.__wrapped__, thing.cache_parameters())
        if self.copying and is_jitted(thing) and is_own(thing.py_func.__code__.co_filename):
            states = thing._reduce_states()  # Numba would pickle these itself, with the modules by name
            return _jitted, (type(thing), states | {"uuid": f"copy of {states['uuid']}"})
        return super().reducer_override(thing)


def _dumps(thing: Any, packer: Packer | None = None, copying: bool = False) -> bytes:
    pickler = _Pickler(file := io.BytesIO())
    pickler.packer, pickler.copying = packer, copying
    pickler.dump(thing)
    return file.getvalue()


def _is_copied(module: str) -> bool:
    return (
        module == "__main__"
        or module not in sys.modules
        or module in cloudpickle.list_registry_pickle_by_value()
    )


def _memoised(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _jitted(kind: Any, states: dict[str, Any]) -> Any:
    return kind._rebuild(**states)


def _parcel(function: Any, modules: list[str]) -> _Parcel:
    named, copied = _dumps(function), b""
    if not modules:
        return _Parcel(named)
    with ExitStack() as stack, suppress(Exception):  # pickling runs the user's code
        for name in modules:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        copied = _dumps(function, copying=True)
    return _Parcel(named, modules, copied, fingerprint(function), _code(function))


def _own_modules(function: Any) -> list[str]:
    names = {
        thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
        for thing, _ in ingredients(function)
        if isinstance(thing, ModuleType | FunctionType | type)
    }
    files = {
        name: getattr(sys.modules[name], "__file__", None) or "" for name in names if not _is_copied(name)
    }
    return sorted(name for name, file in files.items() if file.endswith(".py") and is_own(file))


def _code(function: Any) -> frozenset[str]:
    return frozenset(digest for thing, digest in ingredients(function) if isinstance(thing, CodeType))


def _unpacked(*fields: Any) -> Any:
    parcel = _Parcel(*fields)
    if not parcel.modules:
        return pickle.loads(parcel.named)
    with _LOCK, uncached():
        if parcel.fingerprint not in _BY_NAME:  # asked once: a method may change its own data as it runs
            _BY_NAME[parcel.fingerprint] = _goes_by_name(parcel)
        return pickle.loads(parcel.named if _BY_NAME[parcel.fingerprint] else parcel.copied)


def _goes_by_name(parcel: _Parcel) -> bool:
    """Whether this process's modules are as the run's are. If they are not, the copy must serve."""
    with suppress(Exception, SystemExit):  # a file may be gone, or half edited
        if fingerprint(function := pickle.loads(parcel.named)) == parcel.fingerprint:
            renew_compiled(function)
            return True
    if parcel.copied and _code(pickle.loads(parcel.copied)) <= parcel.code:
        return False
    raise InputError(
        f"a worker lacks your modules ({', '.join(parcel.modules)}) or finds them changed, and they hold "
        "something that cannot be sent. Start Python again if you edited them, or use the backend threading"
    )
