"""A config's `trial`: its settings, and the instances that they put on trial."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from tranship.audit.trial.cases import CELLS, SAMPLES
from tranship.methods.scenario_drawing import SAMPLINGS
from tranship.model.checks import truth, whole_number
from tranship.model.errors import InputError, choice
from tranship.runner.config.cells import Cell, Span

_MOST_SAMPLES = 100_000
_DEFAULT_INSTANCES, _DEFAULT_ROUTES = 1000, 200_000
_LINES, _FIGURES = 6, 12  # numbers for each source or destination of a solved scenario, and for the whole


class TrialDesign(NamedTuple):
    samples: int = SAMPLES
    instances: int | None = None  # None leaves it to their size
    sampling: str = "levels"

    def reach(self, shape: tuple[int, int]) -> int:
        """An uncertain instance of this shape is on trial if its number is below this.

        It depends on no other instance, so a cell of files may grow.
        """
        return self.instances or max(1, min(_DEFAULT_INSTANCES, _DEFAULT_ROUTES // math.prod(shape)))

    def scenario_bytes(self, shape: tuple[int, int], objectives: int) -> int:
        """About the memory that one instance's scenarios take. Of their rounds, two are held at once."""
        routes = math.prod(shape)
        held = min(self.samples, 2 * max(1, CELLS // routes))
        return 8 * (held * (objectives * routes + _LINES * sum(shape)) + self.samples * _FIGURES)

    def __str__(self) -> str:
        instances = f"instances = {self.instances}, " if self.instances else ""
        return f'{{ samples = {self.samples}, {instances}sampling = "{self.sampling}" }}'


def tried(design: TrialDesign | None, cell: Cell) -> list[Span]:
    """The cell's instances that are on trial, in order."""
    if design is None:
        return []
    return [
        span._replace(stop=stop)
        for span in cell.uncertain_spans()
        if (stop := min(span.stop, design.reach(span.shape))) > span.start
    ]


def read_trial(given: Any) -> TrialDesign | None:
    """The design that `true`, `false` or a table of settings stands for."""
    if not isinstance(given, Mapping):
        try:
            if not truth("trial", given):
                return None
        except InputError:
            raise InputError(
                f"trial must be true, false or a table such as {{ samples = 100 }}, not {given!r}"
            ) from None
        given = {}
    for key in given:
        choice("key in [trial]", key, TrialDesign._fields)
    instances = given.get("instances")
    return TrialDesign(
        whole_number("trial.samples", given.get("samples", SAMPLES), low=1, high=_MOST_SAMPLES),
        None if instances is None else whole_number("trial.instances", instances, low=1),
        choice("trial.sampling", given.get("sampling", TrialDesign().sampling), SAMPLINGS),
    )
