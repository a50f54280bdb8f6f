"""The keys `numbers` and `shoulder` of a problem's dict, which say what its lists of figures are."""

from collections.abc import Mapping
from typing import Any

from tranship.model.checks import is_number
from tranship.model.errors import InputError
from tranship.model.numbers.kind import KINDS, Kind
from tranship.model.numbers.notation import numbers_named
from tranship.model.problem import Problem, stack_of


def declared(d: Mapping[Any, Any], options: Mapping[str, Any]) -> tuple[Kind | None, dict[Any, Any]]:
    """The kind that the dict or the `options` over it name, and the dict without the keys that did so."""
    rest, said = dict(d), {}
    for key, value in d.items():
        if _is(key, "numbers") and isinstance(value, str) and numbers_named(value) in KINDS:
            said["numbers"] = numbers_named(rest.pop(key))
    if (name := options.get("numbers") or said.pop("numbers", None)) is None and "shoulder" not in options:
        return None, rest
    shoulder = {
        "shoulder": rest.pop(key)
        for key, x in d.items()
        if _is(key, "shoulder") and is_number(x) and not KINDS[name or "crisp"].evident
    }
    shoulder |= {"shoulder": options["shoulder"]} if "shoulder" in options else {}
    return KINDS[name or "crisp"].having(**shoulder), rest


def check_declared(problem: Problem, said: Kind | None) -> None:
    """Refuse a problem whose numbers came as objects of another kind than was said."""
    if said and said.name != problem.numbers and not said.can_write(stack_of(problem).numbers):
        raise InputError(f"its numbers are {problem.numbers}, but numbers says {said.name}")


def declaration(kind: Kind) -> dict[str, Any]:
    """The keys that a file of such numbers needs."""
    return {} if kind.evident else {"numbers": kind.name, **kind.options}


def _is(key: object, name: str) -> bool:
    return str(key).strip().lower() == name
