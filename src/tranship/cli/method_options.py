"""A method's options as they are typed on the command line."""

import tomllib
from collections.abc import Iterable
from typing import Any

from tranship.cli.reading import named_values
from tranship.model.errors import InputError


def merged(flags: dict[str, Any], texts: Iterable[str]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The options from flags with those from each --option NAME=VALUE, and the names of the latter."""
    named: dict[str, Any] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (equals and name.isidentifier()):
            raise InputError(f"--option {text!r} must be NAME=VALUE, such as optimism=0.3")
        if name in named or name in flags:
            raise InputError(f"the option {name!r} is given twice")
        named[name] = read_weights(value) if name == "weights" else _value(value)
    return flags | named, tuple(named)


def read_weights(text: str) -> list[float] | dict[str, float]:
    named = named_values(text, "--weights") if "=" in text else None
    try:
        if named is None:
            return [float(part) for part in text.split(",")]
        return {name: float(weight) for name, weight in named.items()}
    except ValueError:
        raise InputError(f"--weights {text!r} must be such as 0.8,0.2 or time=0.8,profit=0.2") from None


def _value(text: str) -> Any:
    """As a config would read it; failing that, a number such as `.5`, or the text itself."""
    try:
        return tomllib.loads(f"value = {text.lower() if text in ('True', 'False') else text}")["value"]
    except tomllib.TOMLDecodeError:
        try:
            return float(text)
        except ValueError:
            return text
