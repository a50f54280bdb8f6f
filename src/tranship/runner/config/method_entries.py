"""The methods of a config, each with its options and its label."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tranship.instances.generate.settings import as_text, read_setting, spelled
from tranship.methods.composing import PARTS, composed
from tranship.methods.method import Method
from tranship.methods.plugins.fingerprint import fingerprint
from tranship.methods.registry import catalogue, lookup
from tranship.methods.starts import NAMES
from tranship.model.errors import InputError, choice
from tranship.model.weights import scaled_weights
from tranship.runner.config.cells import Cell
from tranship.runner.config.rankings import read_ranking

_GROUPS = {"starts": "", "starts+modi": "+modi"}  # every built-in start, with this after its name


@dataclass(frozen=True)
class Entry:
    """One line of `methods`. Its label is the `method` of its rows."""

    label: str
    method: Method
    options: dict[str, Any]

    @property
    def definition(self) -> str:
        """The method with its options, such as `vam+modi(max_pivots=3)`."""
        return _definition(self.method.name, self.options)

    @property
    def source(self) -> str | None:
        """The fingerprint of a user's method with its own options; None for a built-in one."""
        if own := self.method.own(self.options):  # a label does not tell 1 from "1", nor show all of an array
            return fingerprint([self.method.fingerprint, own])
        return None if self.method.built_in else self.method.fingerprint

    def misfit(self, names: tuple[str, ...] | None) -> str | None:
        """Why its own weights do not suit a problem with these objectives, if they do not."""
        try:
            scaled_weights(self.options.get("weights"), names)
        except InputError as error:
            return str(error)
        return None


def read_entries(given: Any, cells: Sequence[Cell]) -> list[Entry]:
    """Each of `methods`: a name, or a table of `name`, options, the parts of a new start, and `label`."""
    if given is None:
        raise InputError('methods is missing: list some, such as methods = ["vam", "exact"]')
    given = [given] if isinstance(given, str) and given in _GROUPS else given
    if not isinstance(given, list | tuple) or not given:
        raise InputError(f'methods must be a list of one or more, such as ["vam", "exact"], not {given!r}')
    entries: dict[str, Entry] = {}
    for entry in _entries([_as_table(item) for item in given]):
        if entries.setdefault(entry.label, entry) is not entry:
            raise InputError(f"methods lists {entry.label!r} twice: drop one, or give it another label")
        misfits = [entry.misfit(names) for cell in cells for names in cell.objective_names()]
        if all(misfits):
            raise InputError(f"method {entry.label!r}: {misfits[0]}")
    return list(entries.values())


def _as_table(item: Any) -> Mapping[str, Any]:
    item = {"name": item} if isinstance(item, str) else item
    if not isinstance(item, Mapping) or not isinstance(item.get("name"), str):
        example = '{ name = "vam+modi", max_pivots = 3, label = "short" }'
        raise InputError(f"a method is a name, or a table with a name such as {example}, not {item!r}")
    return item


def _entries(items: list[Mapping[str, Any]]) -> list[Entry]:
    """A start that one item composes is known to all, and to this config alone. A group repeats no label."""
    known, groups = {method.name: method for method in catalogue()}, []
    own: dict[str, Method] = {}
    for item in items:
        if parts := _parts(item, known):
            for method in composed(item["name"].removesuffix("+modi"), **parts):
                if own.setdefault(method.name, method).fingerprint != method.fingerprint:
                    raise InputError(f"methods composes {method.name!r} in two ways: give one another name")
    known |= own
    for item in items:
        name, rest = item["name"], {key: item[key] for key in item if key not in _parts(item, known)}
        if name in known or name not in _GROUPS:
            groups.append((False, [_entry(known.get(name) or lookup(name), rest)]))
            continue
        members = [known[start + _GROUPS[name]] for start in NAMES if start + _GROUPS[name] in known]
        for key in rest:
            choice(f"option of {name}:", key, ("name", *lookup("vam" + _GROUPS[name]).options))
        groups.append((True, [_entry(m, rest) for m in members if rest.keys() <= {"name", *m.options}]))
    listed = {entries[0].label for is_group, entries in groups if not is_group}
    return [e for is_group, entries in groups for e in entries if not (is_group and e.label in listed)]


def _parts(item: Mapping[str, Any], known: Mapping[str, Method]) -> dict[str, Any]:
    """The keys that compose a start. A user's method may have options of the same names."""
    own = known[item["name"]].own(item) if item["name"] in known else {}
    return {key: item[key] for key in PARTS if key in item and key not in own}


def _entry(method: Method, item: Mapping[str, Any]) -> Entry:
    for key in item:
        choice(f"option of {method.name}:", key, ("name", "label", *method.options, *method.own(item)))
    options = {key: item[key] for key in sorted(item) if key not in ("name", "label")}
    try:
        if "ranking" in options:
            options["ranking"] = read_ranking(options["ranking"])
        if "weights" in options:
            options["weights"] = read_setting("weights", options["weights"])
        method.checked(**options)
    except InputError as error:
        raise InputError(f"method {method.name!r}: {error}") from None
    label = item.get("label", _definition(method.name, options))
    if not isinstance(label, str) or not label.strip() or not label.isprintable():
        raise InputError(f"the label of {method.name!r} must be a line of text, not {label!r}")
    return Entry(label, method, options)


def _definition(name: str, options: Mapping[str, Any]) -> str:
    listed = ", ".join(f"{key}={as_text(spelled(key, value))}" for key, value in options.items())
    return f"{name}({listed})" if listed else name
