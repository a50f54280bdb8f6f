"""What a method gives for a problem: statuses, scores and plans, single or stacked."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tranship.model import display
from tranship.model.arrays import Floats
from tranship.model.numbers.interval import Interval
from tranship.model.numbers.uncertain import from_corners
from tranship.model.problem import Problem, batch_index
from tranship.model.status import WITH_PLAN, Status

Outcome = tuple[Status, str]
"""A status with its reason, in which `{route}`, `{row}` and `{column}` stand for the place to blame."""


@dataclass
class Record:
    """A solution's arrays, always with a batch axis: what the rest of the package reads.

    A plan is a list of K cells. Row m and column n are the dummy's; a cell may be listed twice or hold 0.
    """

    outcome: NDArray[np.int32]  # (B,) indices into Solution._outcomes
    objective: Floats  # (B,)
    pivots: NDArray[np.int64]  # (B,)
    row: NDArray[np.int32]  # (B, K)
    column: NDArray[np.int32]  # (B, K)
    amount: Floats  # (B, K); midpoints, for interval flows
    ends: Floats | None = None  # (B, 2, K) lower and upper amounts
    potential: Floats | None = None  # (B, m + n) u then v
    cut: NDArray[np.bool_] | None = None  # (B, m + n) a bottleneck's certificate
    scores: Floats | None = None  # (B, objectives), if they have names
    values: Floats | None = None  # (B, objectives, corners), unless the value is the score
    blame: NDArray[np.int32] | None = None  # (B, 2) the cell that a reason speaks of
    ranges: Floats | None = None  # (B, 2, m, n) lower and upper flows that hold the plan

    def take(self, index: Any) -> "Record":
        """The instances at a slice (as views) or an index array."""
        arrays = (getattr(self, part.name) for part in fields(self))
        return Record(*(None if array is None else array[index] for array in arrays))  # type: ignore[arg-type]


@dataclass(eq=False, repr=False)
class Solution:
    """The result of `solve`. For a batch, each attribute has a leading axis, and `s[k]` is one instance.

    Figures are NaN where there is no valid plan. Dense plans are built when first asked for.
    """

    problem: Problem
    method: str
    ranking: str
    weights: tuple[float, ...]
    """One for each objective, summing to 1."""
    _record: Record
    _outcomes: tuple[Outcome, ...]
    _balanced_ends: bool = field(default=False)  # interval flows claim to meet the amounts at both ends

    @cached_property
    def status(self) -> Any:
        """A `Status`, or an array of their names."""
        if not self.problem.batched:
            return self._outcomes[self._record.outcome[0]][0]
        return np.array([status.value for status, _ in self._outcomes])[self._record.outcome]

    @cached_property
    def reason(self) -> Any:
        """Why the method ended as it did, in words; empty if all went well."""
        codes, texts = self._reasons()
        return self._shown(np.array(texts, dtype=object)[codes])

    @property
    def has_plan(self) -> Any:
        """Whether the status promises a valid plan."""
        return self._shown(self._has(*WITH_PLAN))

    @cached_property
    def objective(self) -> Any:
        """The plan's crisp score on the reduced problem; with several objectives, their weighted sum."""
        return self._shown(self._record.objective)

    @cached_property
    def objectives(self) -> dict[str, Any]:
        """The crisp score of each objective by name; a lone unnamed one is `cost`."""
        names, scores = self.problem._stack.names, self._record.scores
        if names is None or scores is None:
            return {"cost": self.objective}
        return {name: self._shown(scores[:, k]) for k, name in enumerate(names)}

    @cached_property
    def value(self) -> Any:
        """What the method reports: a number, Interval or Trapezoid; a dict of them for named objectives."""
        names, values = self.problem._stack.names, self._record.values
        if values is None:
            return self.objectives if names else self.objective
        each = [from_corners(tuple(map(self._shown, value))) for value in values.transpose(1, 2, 0)]
        return dict(zip(names, each, strict=True)) if names else each[0]

    @cached_property
    def pivots(self) -> Any:
        return self._shown(self._record.pivots)

    @cached_property
    def flow(self) -> Any:
        """The plan, without dummy or buffer; an Interval for methods with interval flows."""
        m, n = self.problem.shape
        row, column, ranges = self._record.row, self._record.column, self._record.ranges
        if ranges is not None:
            return Interval._trusted((self._shown(ranges[:, 0]), self._shown(ranges[:, 1])))
        return self._dense((row < m) & (column < n), row.astype(np.int64) * n + column, (m, n))

    @cached_property
    def unused_supply(self) -> Any:
        m, n = self.problem.shape
        return self._dense(self._record.column == n, self._record.row, (m,))

    @cached_property
    def unmet_demand(self) -> Any:
        m, n = self.problem.shape
        return self._dense(self._record.row == m, self._record.column, (n,))

    @cached_property
    def u(self) -> Any:
        """The sources' potentials, which with `v` prove an optimal total; NaN where there are none."""
        return self._shown(self._potentials()[:, : self.problem.shape[0]])

    @cached_property
    def v(self) -> Any:
        """The destinations' potentials."""
        return self._shown(self._potentials()[:, self.problem.shape[0] :])

    @cached_property
    def cut(self) -> tuple[Any, Any] | None:
        """A least bottleneck's proof: masks of some sources, and of all that they reach by faster routes."""
        cut, m = self._record.cut, self.problem.shape[0]
        return None if cut is None else (self._shown(cut[:, :m]), self._shown(cut[:, m:]))

    def to_frame(self) -> Any:
        """A DataFrame: the plan with its names, or for a batch one row of results an instance."""
        return display.solution_frame(self)

    def __repr__(self) -> str:
        return display.solution_text(self)

    def _repr_html_(self) -> str:
        return display.solution_html(self)

    def __len__(self) -> int:
        return len(self._record.outcome)

    def __getitem__(self, index: Any) -> "Solution":
        chosen, _ = batch_index(index, len(self))
        return replace(self, problem=self.problem[index], _record=self._record.take(chosen))

    def __iter__(self) -> Iterator["Solution"]:
        return (self[k] for k in range(len(self)))

    def _has(self, *statuses: Status) -> NDArray[np.bool_]:
        """For each instance, whether its status is one of these."""
        return np.array([status in statuses for status, _ in self._outcomes])[self._record.outcome]

    def _reasons(self) -> tuple[NDArray[np.integer], list[str]]:
        """Each instance's reason as an index into a list of texts, which may repeat."""
        outcome, blame = self._record.outcome, self._record.blame
        texts = [text for _, text in self._outcomes]
        if blame is None:
            return outcome, texts
        rows, columns = (*self.problem.sources, "the dummy"), (*self.problem.destinations, "the dummy")
        shape = (len(texts), len(rows), len(columns))
        keys, codes = np.unique(np.ravel_multi_index((outcome, *blame.T), shape), return_inverse=True)
        found = zip(*np.unravel_index(keys, shape), strict=True)
        return codes, [_filled_in(texts[k], rows[i], columns[j]) for k, i, j in found]

    def _shown(self, array: NDArray[Any]) -> Any:
        if self.problem.batched:
            return array
        return array.item() if array.ndim == 1 else array[0]

    def _potentials(self) -> Floats:
        known = self._record.potential
        return np.full((len(self), sum(self.problem.shape)), np.nan) if known is None else known

    def _dense(self, listed: NDArray[np.bool_], place: NDArray[np.integer], shape: tuple[int, ...]) -> Any:
        """Add up the listed cells' amounts at their places in a flattened array of `shape`."""
        record, size, valid = self._record, int(np.prod(shape)), self._has(*WITH_PLAN)
        listed = listed & valid[:, None]
        places = (np.arange(len(self))[:, None] * size + place)[listed]
        tables = []
        for amount in [record.amount] if record.ends is None else record.ends.swapaxes(0, 1):
            table = np.bincount(places, amount[listed], len(self) * size).astype(np.float64, copy=False)
            table = table.reshape(len(self), *shape)
            table[~valid] = np.nan
            tables.append(self._shown(table))
        return tables[0] if record.ends is None else Interval._trusted(tuple(tables))


def _filled_in(reason: str, row: str, column: str) -> str:
    return reason.replace("{route}", f"{row} → {column}").replace("{row}", row).replace("{column}", column)
