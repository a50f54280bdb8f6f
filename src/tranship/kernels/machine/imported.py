"""What each kernel module was when it was imported. Its file may have changed since, or even before it ran.

Numba is not imported here: this module must be ready before any other of the package loads.
"""

import dis
import hashlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_CODE: dict[str, tuple[CodeType, str]] = {}  # module -> the code that it ran, and its package
_RELOADED: set[str] = set()  # with other code


class UnknownCodeError(Exception):
    """Nothing vouches for this code, so what is compiled from it must not be cached."""


class Recorder:
    """An import hook that keeps the code of a package's modules. They load just as they would without it."""

    def __init__(self, package: str) -> None:
        self._prefix = f"{package}."

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(self._prefix) else None
        if spec is None or type(spec.loader) is not SourceFileLoader:
            return None
        spec.loader = _Loader(name, spec.loader.path)
        return spec


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType | None:
        if code := super().get_code(fullname):
            package = fullname if self.is_package(fullname) else fullname.rpartition(".")[0]
            if _CODE.setdefault(fullname, (code, package))[0] != code:
                _RELOADED.add(fullname)
        return code


def home() -> Path:
    """The folder of the package of kernels."""
    return Path(sys.modules["tranship.kernels"].__path__[0])


def modules_digest(names: Iterable[str]) -> str:
    """A hash of these modules and of the kernel modules that they import. No path, date or comment counts."""
    waiting, found = list(names), set()
    while waiting:
        if (name := waiting.pop()) not in _CODE or name in _RELOADED:
            raise UnknownCodeError(name)
        if name not in found:
            found.add(name)
            waiting += [other for other in _summary(name)[1] if other in _CODE]
    return hashed([(name, _summary(name)[0]) for name in sorted(found)])


def hashed(thing: Any) -> str:
    """A hash of code, of plain values, or of sequences of them."""
    return hashlib.sha256(repr(_plain(thing)).encode()).hexdigest()


@cache
def _summary(name: str) -> tuple[str, list[str]]:
    code, package = _CODE[name]
    return hashed(code), list(_imports(code, package))


def _imports(code: CodeType, package: str) -> Iterator[str]:
    """The dotted names that a module imports at its top."""
    module, constants = "", [None, None]
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME":  # it follows two constants: the dots, and the names
            yield (module := resolve_name("." * (constants[-2] or 0) + step.argval, package))
        elif step.opname == "IMPORT_FROM":
            yield f"{module}.{step.argval}"
        elif step.opname != "EXTENDED_ARG":
            constants.append(step.argval)


def _plain(thing: Any) -> Any:
    if isinstance(thing, CodeType):
        counts = thing.co_argcount, thing.co_posonlyargcount, thing.co_kwonlyargcount, thing.co_flags
        names = thing.co_name, thing.co_names, thing.co_varnames, thing.co_freevars, thing.co_cellvars
        return counts, names, thing.co_code, thing.co_exceptiontable, _plain(thing.co_consts)
    if isinstance(thing, frozenset):
        return {"set": sorted(map(repr, thing))}
    return [_plain(part) for part in thing] if isinstance(thing, tuple | list) else thing
