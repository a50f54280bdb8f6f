"""A block of instances on its way through a recipe, and its reduction to crisp tables."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tranship.kernels.basis.table import table_arena
from tranship.kernels.batch import Plans, Problems
from tranship.kernels.machine.memory import Array
from tranship.kernels.reduce import add_weighted, midpoints, ranks
from tranship.methods.options import Options
from tranship.methods.outcomes import OUTCOMES
from tranship.model.arrays import Corners, Floats, frozen
from tranship.model.numbers.fuzzy import RANKINGS
from tranship.model.numbers.uncertain import widen
from tranship.model.problem import Stack
from tranship.model.solution import Outcome, Record

NOTHING = frozen(np.empty(0))


@dataclass
class Job:
    stack: Stack
    transshipment: bool
    corners: int  # of the problem's kind of number: 1 if crisp, 2 for intervals, 4 if fuzzy
    options: Options
    weights: tuple[float, ...]
    record: Record = None  # type: ignore[assignment]  # where the results go, once there is room for them
    arena: Array = field(default_factory=lambda: NOTHING)
    outcomes: list[Outcome] = field(default_factory=lambda: list(OUTCOMES))  # a user's method adds its own
    lanes: bool = True  # whether small tables may be solved side by side
    trace: dict[str, Any] | None = None  # the kernels' logs of a single instance, if its steps are wanted

    @property
    def shape(self) -> tuple[int, ...]:
        return self.stack.costs[0][0].shape[1:]

    @property
    def slots(self) -> int:
        """A basis with a dummy, and for a transshipment room for what netting adds."""
        m, n = self.shape
        return m + n + m * self.transshipment

    @property
    def bottleneck(self) -> bool:
        return self.stack.goals[0] == "bottleneck"

    def new_arena(self) -> Array:
        return table_arena(*self.shape)

    def note(self, stage: str, problems: Problems, plans: Plans) -> None:
        """Keep the plans as they stand, if the steps are wanted."""
        if self.trace is not None:
            self.trace.update({"problems": problems, stage: Plans(*(array.copy() for array in plans))})

    def reduced(self, corners: Corners) -> Floats:
        """Midpoints or ranks. Crisp numbers are ranked too, if the problem has any fuzzy one."""
        ranking = self.options.ranking
        if len(corners) == 1 and (self.corners < 4 or ranking != "mohanapriya"):
            return dense(corners[0])
        out = np.empty(corners[0].shape)
        flat = tuple(dense(corner).reshape(-1) for corner in corners)
        if self.corners == 2:
            midpoints(flat[0], flat[1], out.reshape(-1))
        else:
            a, b, c, d = widen(flat, 4)
            ranks(a, b, c, d, RANKINGS.index(ranking), out.reshape(-1))
        return frozen(out)

    def crisp(self) -> tuple[Problems, list[Floats]]:
        """The reduced problems, and each objective's own reduced table."""
        tables = [self.reduced(cost) for cost in self.stack.costs]
        cost = tables[0]
        if len(tables) > 1:
            cost = np.empty(cost.shape)
            for k, (table, weight, goal) in enumerate(
                zip(tables, self.weights, self.stack.goals, strict=True)
            ):
                add_weighted(
                    table.reshape(-1), -weight if goal == "max" else weight, k == 0, cost.reshape(-1)
                )
        return self.problems(cost, self.reduced(self.stack.supply), self.reduced(self.stack.demand)), tables

    def problems(self, cost: Floats, supply: Floats, demand: Floats, origin: Floats = NOTHING) -> Problems:
        """Crisp arrays as the kernels take them."""
        sign = -1.0 if self.stack.goals == ("max",) else 1.0
        arrays = dense(cost), dense(supply), dense(demand), dense(origin)
        return Problems(*arrays, self.stack.rounding, sign, self.transshipment)


def plans_of(record: Record) -> Plans:
    return Plans(record.outcome, record.objective, record.pivots, record.row, record.column, record.amount)


def dense(array: Floats) -> Floats:
    """C-ordered and read-only: the one kind of array that the kernels are compiled for."""
    flags = array.flags
    return array if flags.c_contiguous and not flags.writeable else frozen(np.ascontiguousarray(array))
