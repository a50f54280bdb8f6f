"""The trial's statistics on one kind of uncertain data: each method's means, and who beats whom."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tranship.analysis.reading.context import Context
from tranship.analysis.reading.metrics import TRIAL, Metric
from tranship.analysis.reading.row_states import TOLERANCE, Numbers, State
from tranship.analysis.statistics.confidence_intervals import Estimate, mean_interval, share_interval
from tranship.analysis.statistics.equivalence import MARGIN, MOST_UNLIKE
from tranship.analysis.statistics.method_summary import flags, mean_of
from tranship.analysis.statistics.paired_cells import TRIED, Cell
from tranship.analysis.statistics.shared_instances import by_unit, numbered, pooled
from tranship.model.arrays import Floats

DECIDING = TRIAL[:3]
MOST_FAILED = 0.1
"""A method is not recommended if its share without a plan exceeds the least by more than this."""
LEAST_COMMON = 1 / 3
"""Nor if it would leave the contenders less than this share of the instances in common."""
SAME_REGRET = 0.02
"""Regrets that differ by less than this share of their size decide nothing."""
SUMMARY = ["method", "instances", "no_plan", "no_plan_lo", "no_plan_hi"]
SUMMARY += [f"{name}{end}" for name in TRIED for end in ("", "_lo", "_hi")]
PAIRS = ["a", "b", "verdict", "winner", "instances", "only_a", "only_b"]
PAIRS += [f"{name}{end}" for name in DECIDING for end in ("", "_lo", "_hi")] + ["equivalent"]


class Duel(NamedTuple):
    """Method a against b."""

    instances: int  # on which both have a plan
    only_a: int  # on which a has a plan and b failed
    only_b: int
    differences: dict[str, Estimate]  # the means of a less b

    @property
    def signs(self) -> dict[str, int]:
        """−1 where a is the better, 1 where b is."""
        return {name: (own.value > 0) - (own.value < 0) for name, own in self.differences.items()}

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

    def within(self, margin: float) -> bool:
        """Whether the two are the same for practical purposes. A figure in which they never differ is."""
        close = [own.value == 0 or -margin <= own.lo <= own.hi <= margin for own in self.differences.values()]
        known = any(own.lo <= own.hi for own in self.differences.values())
        return known and all(close) and self.only_a + self.only_b <= MOST_UNLIKE * self.instances


class Trial:
    def __init__(
        self, cells: Sequence[Cell], methods: Sequence[Any], kind: Numbers, context: Context
    ) -> None:
        self.kind, self.numbers, self._context = kind, kind.name.lower(), context
        self.margin = MARGIN if context.margin is None else context.margin
        self.cells = [cell for cell in cells if kind in cell.kinds and not cell.beyond_trial]
        places = [cell.tried(kind) for cell in self.cells]
        self.instances = sum(map(len, places))
        self._units = numbered(self.cells, places)
        self._figures: dict[Any, Floats] = {}  # a row for each tried instance, NaN without a plan
        self._failed: dict[Any, Any] = {}
        self._no_plan: dict[Any, Estimate] = {}
        self._duels: dict[tuple[Any, Any], Duel] = {}
        for method in methods if self.instances else ():
            figures, failed = [], []
            for cell, own in zip(self.cells, places, strict=True):
                figures.append(np.full((len(own), len(TRIED)), np.nan))
                failed.append(np.zeros(len(own), bool))
                if sample := cell.samples.get(method):
                    found = np.isin(sample.tried, own)
                    figures[-1][own.searchsorted(sample.tried[found])] = sample.figures[found]
                    failed[-1] = sample.state[own] == State.FAILED.value
            no_plan = self._share_failed(method)
            if np.isfinite(np.vstack(figures)).any() or no_plan.value == 1:
                self._figures[method], self._failed[method] = np.vstack(figures), np.concatenate(failed)
                self._no_plan[method] = no_plan
        self.methods = list(self._figures)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row a method, over the tried instances on which it has a plan. `no_plan` is over all."""
        return self._means(self._figures)

    @cached_property
    def contenders(self) -> list[Any]:
        """The methods that can be recommended: one that plans only easy instances must not win on them."""
        own = self.summary.dropna(subset="regret").sort_values("instances", ascending=False, kind="stable")
        kept = own.index[own["no_plan"] <= own["no_plan"].min() + MOST_FAILED].tolist()
        while kept and self._planned(kept).sum() < LEAST_COMMON * self._planned(kept[:1]).sum():
            kept.pop()
        return [method for method in self.methods if method in kept]

    @cached_property
    def standings(self) -> pd.DataFrame:
        """`summary`, but the contenders' means are over the instances on which all of them have a plan."""
        return self._means(self._figures | self._common)

    @property
    def common_instances(self) -> int:
        return int(self._planned(self.contenders).sum())

    def independent(self, method: Any) -> int:
        """The instances behind a method's mean regret, counting a shared one once."""
        return int(np.isfinite(by_unit(self._figures[method][:, 0], self._units).means).sum())

    def duel(self, a: Any, b: Any) -> Duel:
        if (b, a) in self._duels:
            both, only_b, only_a, theirs = self._duels[b, a]
            turned = {name: Estimate(0.0 - x.value, 0.0 - x.hi, 0.0 - x.lo) for name, x in theirs.items()}
            return Duel(both, only_a, only_b, turned)
        if (a, b) not in self._duels:
            first, second = self._figures[a][:, :3], self._figures[b][:, :3]
            has_a, has_b = np.isfinite(first[:, 1]), np.isfinite(second[:, 1])
            apart = np.where(np.abs(first - second) <= TOLERANCE * (1 + np.abs(first)), 0.0, first - second)
            both, only_a, only_b = (
                int(x.sum()) for x in (has_a & has_b, has_a & self._failed[b], has_b & self._failed[a])
            )
            differences = dict(zip(DECIDING, map(self._difference, apart.T), strict=True))
            self._duels[a, b] = Duel(both, only_a, only_b, differences)
        return self._duels[a, b]

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """One row for each two methods, on the instances on which both have a plan."""
        return pd.DataFrame([self.pair(*two) for two in combinations(self.methods, 2)], columns=PAIRS)

    def pair(self, a: Any, b: Any) -> tuple[Any, ...]:
        """A row of `pairs`."""
        duel = self.duel(a, b)
        winner, means = (
            {-1: a, 0: None, 1: b}[duel.lead],
            (x for own in duel.differences.values() for x in own),
        )
        return a, b, duel.verdict, winner, *duel[:3], *means, duel.within(self.margin)

    def beaten_by(self, method: Any) -> list[Any]:
        duels = {other: self.duel(other, method) for other in self.methods if other != method}
        return [other for other, duel in duels.items() if duel.lead < 0 and duel.verdict == "beats"]

    @cached_property
    def fixed(self) -> list[Any]:
        """Of the contenders with crisp flows, that of least regret and those not clearly worse in it."""
        regret = self._crisp["regret"]
        alike = [
            method for method in regret.index if not self._clearly(regret.index[0], method, 0, SAME_REGRET)
        ]
        return sorted(alike, key=lambda method: method != "exact")  # so that no tie rule picks the winner

    @cached_property
    def steadier(self) -> list[Any]:
        """The contenders with crisp flows that need a tenth less replanning than the first of `fixed`."""
        return [method for method in self._crisp.index if self._clearly(method, self.fixed[0], 1, 0.1)]

    @cached_property
    def ladder(self) -> list[Any]:
        """The contenders with ranges, tightest first, that have less regret than any tighter one."""
        loose = self.standings.loc[self.contenders].drop(self._crisp.index)
        means = self.standings[list(DECIDING)].round(10)
        rungs = self.fixed[:1]
        for method in means.loc[loose.index].sort_values(["looseness", "regret", "replanned"]).index:
            if not rungs or means.loc[method].tolist()[:2] < means.loc[rungs[-1]].tolist()[:2]:
                rungs.append(method)
        return rungs[len(self.fixed[:1]) :]

    @cached_property
    def curves(self) -> dict[Any, list[Any]]:
        """The methods by name, tightest first; those that differ only in the option `looseness` share one."""
        families: dict[str, list[Any]] = {}
        for method in self.standings.sort_values("looseness", kind="stable").index:
            definition = self._context.definitions.get(method, str(method))
            name = re.sub(r"(?<=[( ])looseness=[^,)]*(, )?", "", definition).replace(", )", ")")
            families.setdefault(name.removesuffix("()"), []).append(method)
        curves: dict[Any, list[Any]] = {}
        for name, members in families.items():
            varied = len({self._context.definitions.get(method, method) for method in members}) > 1
            curves |= {name: members} if varied else {method: [method] for method in members}
        return dict(sorted(curves.items(), key=lambda curve: min(map(self.methods.index, curve[1]))))

    def family(self, method: Any) -> Any:
        return next(name for name, members in self.curves.items() if method in members)

    @cached_property
    def by_cell(self) -> dict[Any, "Trial"]:
        trials = {cell.label: Trial([cell], self.methods, self.kind, self._context) for cell in self.cells}
        return {label: trial for label, trial in trials.items() if trial.instances}

    @cached_property
    def _common(self) -> dict[Any, Floats]:
        planned = self._planned(self.contenders)[..., None]
        return {method: np.where(planned, self._figures[method], np.nan) for method in self.contenders}

    @cached_property
    def _crisp(self) -> pd.DataFrame:
        own = self.standings.loc[self.contenders]
        return own[own["looseness"] <= TOLERANCE].sort_values("regret", kind="stable")

    def _planned(self, methods: Sequence[Any]) -> Any:
        return np.logical_and.reduce([np.isfinite(self._figures[method][:, 0]) for method in methods])

    def _clearly(self, a: Any, b: Any, figure: int, margin: float) -> bool:
        """Whether a is below b by more than this share of b, and by more than the paired error, if known."""
        first, second = self._common[a][:, figure], self._common[b][:, figure]
        lead = self._difference(second - first)
        return bool(lead.value > margin * np.nanmean(second) + TOLERANCE and not lead.lo <= 0)

    def _difference(self, apart: Floats) -> Estimate:
        return mean_interval(*by_unit(apart, self._units), rare=1, signed=True)

    def _share_failed(self, method: Any) -> Estimate:
        def failures(cell: Cell) -> Floats:
            failed = flags(cell.samples[method], lambda sample: sample.state == State.FAILED.value)
            return (
                failed if len(cell.kinds) == 1 else np.where(cell.numbers == self.kind.value, failed, np.nan)
            )

        return share_interval(*pooled([cell for cell in self.cells if method in cell.samples], failures))

    def _means(self, tried: dict[Any, Floats]) -> pd.DataFrame:
        rows = []
        for method, figures in tried.items():
            columns = zip(TRIED, figures.T, strict=True)
            means = (end for name, own in columns for end in mean_of(Metric(name), by_unit(own, self._units)))
            rows.append((method, int(np.isfinite(figures[:, 1]).sum()), *self._no_plan[method], *means))
        return pd.DataFrame(rows, columns=SUMMARY).set_index("method")
