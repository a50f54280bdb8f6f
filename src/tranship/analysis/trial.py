"""The trial's statistics on one kind of uncertain data: each method's means, and who beats whom."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tranship.analysis.intervals import Estimate, mean_interval, share_interval
from tranship.analysis.metrics import TRIAL
from tranship.analysis.rows import TOLERANCE, Numbers, State
from tranship.analysis.samples import TRIED, Cell
from tranship.model.arrays import Floats

DECIDING = TRIAL[:3]
LEAST_PLANNED = 0.9
"""A method is recommended only if it has figures on this share of the instances that the widest one has."""
SUMMARY = ["method", "instances", "no_plan", "no_plan_lo", "no_plan_hi"]
SUMMARY += [f"{name}{end}" for name in TRIED for end in ("", "_lo", "_hi")]
PAIRS = ["a", "b", "verdict", "winner", "instances", "only_a", "only_b"]
PAIRS += [f"{name}{end}" for name in DECIDING for end in ("", "_lo", "_hi")]


class Duel(NamedTuple):
    """Method a against b."""

    instances: int  # on which both have a plan
    only_a: int  # on which a has a plan and b failed
    only_b: int
    differences: dict[str, Estimate]  # the means of a less b

    @property
    def signs(self) -> dict[str, int]:
        """−1 where a is the better, 1 where b is."""
        return {name: int(np.sign(np.nan_to_num(own.value))) for name, own in self.differences.items()}

    @property
    def lead(self) -> int:
        """−1 if a is no worse in all three and better in one, and fails no more often; 1 if b is; else 0."""
        signs = set(self.signs.values()) - {0}
        lead = signs.pop() if len(signs) == 1 else 0
        return 0 if lead * (self.only_a - self.only_b) > 0 else lead

    @property
    def verdict(self) -> str:
        if not self.instances:
            return "no shared plan"
        if self.lead:
            sure = any(own.lo > 0 or own.hi < 0 for own in self.differences.values())
            return "beats" if sure else "leads"
        return "trade-off" if any(self.signs.values()) else "tie"


class Trial:
    def __init__(
        self, cells: Sequence[Cell], methods: Sequence[Any], kind: Numbers, definitions: Mapping[Any, str]
    ) -> None:
        self.kind, self.numbers, self._definitions = kind, kind.name.lower(), definitions
        self.cells = [cell for cell in cells if kind in cell.kinds]
        places = [cell.tried(kind) for cell in self.cells]
        self.instances = sum(map(len, places))
        self._figures: dict[Any, Floats] = {}  # a row for each tried instance, NaN without a plan
        self._failed: dict[Any, Any] = {}
        self._no_plan: dict[Any, Estimate] = {}
        self._duels: dict[tuple[Any, Any], Duel] = {}
        for method in methods if self.instances else ():
            figures, failed, counts = [], [], np.zeros(len(State), np.int64)
            for cell, own in zip(self.cells, places, strict=True):
                figures.append(np.full((len(own), len(TRIED)), np.nan))
                failed.append(np.zeros(len(own), bool))
                if sample := cell.samples.get(method):
                    found = np.isin(sample.tried, own)
                    figures[-1][own.searchsorted(sample.tried[found])] = sample.figures[found]
                    failed[-1] = sample.state[own] == State.FAILED.value
                    counts += cell.counts(method, kind)
            no_plan = share_interval(int(counts[State.FAILED]), int(counts[State.FAILED :].sum()))
            if np.isfinite(np.vstack(figures)).any() or no_plan.value == 1:
                self._figures[method], self._failed[method] = np.vstack(figures), np.concatenate(failed)
                self._no_plan[method] = no_plan
        self.methods = list(self._figures)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row a method, over the tried instances on which it has a plan. `no_plan` is over all."""
        rows = []
        for method, figures in self._figures.items():
            means = np.ravel([_share(mean_interval(column)) for column in figures.T])
            rows.append((method, int(np.isfinite(figures[:, 1]).sum()), *self._no_plan[method], *means))
        return pd.DataFrame(rows, columns=SUMMARY).set_index("method")

    def duel(self, a: Any, b: Any) -> Duel:
        if (a, b) not in self._duels:
            first, second = self._figures[a][:, :3], self._figures[b][:, :3]
            has_a, has_b = np.isfinite(first[:, 1]), np.isfinite(second[:, 1])
            apart = np.where(np.abs(first - second) <= TOLERANCE * (1 + np.abs(first)), 0.0, first - second)
            both, only_a, only_b = (
                int(x.sum()) for x in (has_a & has_b, has_a & self._failed[b], has_b & self._failed[a])
            )
            differences = dict(zip(DECIDING, map(mean_interval, apart.T), strict=True))
            self._duels[a, b] = Duel(both, only_a, only_b, differences)
        return self._duels[a, b]

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """One row for each two methods, on the instances on which both have a plan."""
        rows = []
        for a, b in combinations(self.methods, 2):
            duel = self.duel(a, b)
            winner = {-1: a, 0: None, 1: b}[duel.lead]
            rows.append((a, b, duel.verdict, winner, *duel[:3], *np.ravel(list(duel.differences.values()))))
        return pd.DataFrame(rows, columns=PAIRS)

    def beaten_by(self, method: Any) -> list[Any]:
        duels = {other: self.duel(other, method) for other in self.methods if other != method}
        return [other for other, duel in duels.items() if duel.lead < 0 and duel.verdict == "beats"]

    @cached_property
    def fixed(self) -> list[Any]:
        """Of the dependable methods with crisp flows, that of least regret and those within its error."""
        crisp = self._dependable[self._dependable["looseness"] <= TOLERANCE].index.tolist()
        if not crisp:
            return []
        best = self._dependable.loc[crisp, "regret"].idxmin()
        behind = {method: self.duel(method, best).differences["regret"] for method in crisp if method != best}
        alike = [best, *(method for method, own in behind.items() if own.value <= 0 or own.lo <= 0)]
        return sorted(alike, key=lambda method: method != "exact")  # so that no tie rule picks the winner

    @cached_property
    def ladder(self) -> list[Any]:
        """The dependable methods with ranges, tightest first, that have less regret than any tighter one."""
        loose = self._dependable[self._dependable["looseness"] > TOLERANCE]
        rungs = self.fixed[:1]
        for method in loose.sort_values(["looseness", "regret", "replanned"], kind="stable").index:
            last = self.duel(method, rungs[-1]).signs if rungs else {"regret": -1}
            if (last["regret"] or last.get("replanned", 0)) < 0:
                rungs.append(method)
        return rungs[len(self.fixed[:1]) :]

    @cached_property
    def curves(self) -> dict[Any, list[Any]]:
        """The methods by name, tightest first; those that differ only in the option `looseness` share one."""
        families: dict[str, list[Any]] = {}
        for method in self.summary.sort_values("looseness", kind="stable").index:
            definition = self._definitions.get(method, str(method))
            name = re.sub(r"(?<=[( ])looseness=[^,)]*(, )?", "", definition).replace(", )", ")")
            families.setdefault(name.removesuffix("()"), []).append(method)
        curves: dict[Any, list[Any]] = {}
        for name, members in families.items():
            varied = len({self._definitions.get(method, method) for method in members}) > 1
            curves |= {name: members} if varied else {method: [method] for method in members}
        return dict(sorted(curves.items(), key=lambda curve: min(map(self.methods.index, curve[1]))))

    def family(self, method: Any) -> Any:
        return next(name for name, members in self.curves.items() if method in members)

    @cached_property
    def by_cell(self) -> dict[Any, "Trial"]:
        trials = {
            cell.label: Trial([cell], self.methods, self.kind, self._definitions) for cell in self.cells
        }
        return {label: trial for label, trial in trials.items() if trial.instances}

    @cached_property
    def _dependable(self) -> pd.DataFrame:
        """A method that plans only the easy instances must not win on them."""
        summary = self.summary.dropna(subset="regret")
        return summary[summary["instances"] >= LEAST_PLANNED * summary["instances"].max()]


def _share(estimate: Estimate) -> Estimate:
    return estimate._replace(lo=0.0) if estimate.lo < 0 <= estimate.value else estimate
