"""Whether the rows in a folder can stand beside those that a config would add."""

import platform
from collections import defaultdict
from itertools import pairwise
from typing import Any

from tranship.instances.generate.settings import DEFAULTS, as_text, spelled
from tranship.model.errors import InputError
from tranship.runner.config.reading import Config
from tranship.runner.config.trial_design import TrialDesign, tried
from tranship.runner.store.folder import Store
from tranship.runner.store.stamps import Stamp, known_fields


def check_reusable(store: Store, config: Config) -> None:
    """Refuse, with the reason, a config whose rows would be unlike those that are there."""
    stamps = list(store.files.values())
    checks = (_changed_run, _changed_grid, _changed_files, _changed_trial)
    if reason := next(filter(None, (check(stamps, config) for check in checks)), None):
        raise InputError(
            f"{store.folder} holds rows {reason}. Choose another folder with --out, "
            "or delete those results with --fresh"
        )
    spans = defaultdict(list)
    for name, stamp in store.files.items():
        for label in stamp.methods:
            spans[stamp.cell, label, stamp.source].append((stamp.start, stamp.stop, name))
    for listed in spans.values():
        for (_, stop, one), (start, _, other) in pairwise(sorted(listed)):
            if start < stop:
                raise InputError(f"{store.rows} holds some rows twice, in {one} and {other}: remove one")


def superseded(store: Store, config: Config) -> dict[str, str]:
    """The files that a user's method or ranking made before its source changed, each with its label."""
    sources, rankings = {entry.label: entry.source for entry in config.entries}, config.rankings
    ranked = {
        name: f"the ranking {label}"
        for name, stamp in store.files.items()
        for label, code in stamp.rankings.items()
        if rankings.get(label, code) != code
    }
    return ranked | {
        name: label
        for name, stamp in store.files.items()
        for label in stamp.methods
        if stamp.source and sources.get(label, stamp.source) != stamp.source
    }


def why_superseded(label: str, manifest: dict[str, Any]) -> str:
    """A fingerprint covers bytecode, so under another Python it cannot tell whether the source changed."""
    now = platform.python_version()
    used = {maker.get("versions", {}).get("python", now) for maker in manifest.get("made_with", [])}
    if others := ", ".join(sorted(used - {now})):
        return (
            f"The fingerprint of {label} has changed, with its source or with the version of Python "
            f"(this is {now}, and the folder was also run under {others})"
        )
    return f"The source of {label} has changed"


def untried_rows(store: Store, config: Config) -> int:
    """How many rows would have the trial's figures, were they not of format 1."""
    cells = {cell.label: cell for cell in config.cells}
    return sum(
        (span.stop - span.start) * len(stamp.methods)
        for stamp in store.files.values()
        if stamp.format == 1 and stamp.cell in cells
        for span in tried(config.trial, cells[stamp.cell].part(stamp.start, stamp.stop))
    )


def _changed_run(stamps: list[Stamp], config: Config) -> str | None:
    definitions = {entry.label: entry.definition for entry in config.entries}
    own = {entry.label for entry in config.entries if entry.source}
    for stamp in stamps:
        if stamp.seed != config.seed:
            return f"of seed {stamp.seed}, but the config has seed {config.seed}"
        if stamp.audit != config.audit:
            return f"with audit = {stamp.audit or 'false'}, but the config has {config.audit or 'false'}"
        if stamp.lanes != config.lanes:
            return f"with lanes = {as_text(stamp.lanes)}, but the config has {as_text(config.lanes)}"
        for label, was in stamp.methods.items():
            if definitions.get(label, was) != was:
                return (
                    f"in which the label {label!r} means {was}, but in the config it is {definitions[label]}"
                )
            if label in own and not stamp.source:
                return f"in which {label!r} is the built-in method, but in the config it is your own"
    return None


def _changed_grid(stamps: list[Stamp], config: Config) -> str | None:
    """A grid may grow or shrink. Where it does both, a setting was changed."""
    stored = {stamp.cell: stamp.definition for stamp in stamps}
    wanted = {cell.label: cell.definition for cell in config.cells}
    dropped = [definition for label, definition in stored.items() if label not in wanted]
    added = [definition for label, definition in wanted.items() if label not in stored]
    if not (dropped and added):
        return None

    def differences(new: dict[str, Any]) -> list[str]:
        return [key for key in {**dropped[0], **new} if dropped[0].get(key) != new.get(key)]

    def shown(definition: dict[str, Any]) -> str:
        values = ((key, definition.get(key, spelled(key, DEFAULTS.get(key, "none")))) for key in keys)
        return ", ".join(f"{key} = {as_text(value)}" for key, value in values)

    nearest = min(added, key=lambda new: len(differences(new)))
    keys = differences(nearest)
    return f"with {shown(dropped[0])}, but the config now has {shown(nearest)} (list both to keep both)"


def _changed_files(stamps: list[Stamp], config: Config) -> str | None:
    cells = {cell.label: cell for cell in config.cells}
    for stamp in stamps:
        cell = cells.get(stamp.cell)
        if cell and stamp.digest and cell.part(stamp.start, stamp.stop).digest() != stamp.digest:
            return f"of the problems in {stamp.definition['files']}, which have changed since"
    return None


def _changed_trial(stamps: list[Stamp], config: Config) -> str | None:
    """The trial may change where that changes no row. Format 1 had none, and its rows go with any."""
    cells, now = {cell.label: cell for cell in config.cells}, config.trial
    for stamp in (stamp for stamp in stamps if stamp.format > 1):
        was = TrialDesign(**known_fields(stamp.trial, TrialDesign._fields)) if stamp.trial else None
        same = was is None or (now is not None and was._replace(instances=now.instances) == now)
        if same and stamp.cell in cells:
            part = cells[stamp.cell].part(stamp.start, stamp.stop)
            same = tried(was, part) == tried(now, part)
        if not same:
            made = f"with trial = {was}" if was else f"of {stamp.cell!r} that were not on trial"
            return f"{made}, but the config has trial = {now or 'false'}"
    return None
