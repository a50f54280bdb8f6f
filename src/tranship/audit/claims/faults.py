"""Where a plan breaks a problem's rules, in words."""

from typing import Any, NamedTuple

import numpy as np

from tranship.model.arrays import Floats
from tranship.model.claims.route_names import route_name
from tranship.model.display import number_text
from tranship.model.numbers.stacked import Numbers, as_one_kind
from tranship.model.problem import Problem, stack_of

_ROUNDING = 1e-9  # of a line's own amounts
_SPILL = 2.0**-44  # of the total, since the rounding of all lines can end up on one


class Lines(NamedTuple):
    """A plan's row sums and then its column sums, or each node's net outflow, with their limits."""

    sums: Floats
    least: Floats
    most: Floats
    slack: Floats  # by which a limit may be missed
    noise: Floats  # the part of that which the problem's own arithmetic explains

    @property
    def missed(self) -> Any:
        return (self.sums < self.least - self.slack) | (self.sums > self.most + self.slack)


def lines_of(problem: Problem, flow: Floats, supply: Floats, demand: Floats, tolerance: float) -> Lines:
    """Of one plan or a batch. On the side that has more in all, an amount is only a limit."""
    given, wanted = supply.sum(axis=-1, keepdims=True), demand.sum(axis=-1, keepdims=True)
    noise = max(_SPILL, stack_of(problem).rounding) * np.maximum(given, wanted)
    must_send, must_receive = supply * (given - wanted <= noise), demand * (given - wanted >= -noise)
    sent, received = flow.sum(axis=-1), flow.sum(axis=-2)
    if problem.kind == "transshipment":
        sums, least, most, scale = sent - received, must_send - demand, supply - must_receive, supply + demand
    else:
        pairs = (sent, received), (must_send, must_receive), (supply, demand)
        sums, least, most = (np.concatenate(pair, axis=-1) for pair in pairs)
        scale = most
    return Lines(sums, least, most, np.maximum(tolerance, noise + _ROUNDING * scale), noise)


def route_faults(problem: Problem, flow: Floats, used: Floats, tolerance: float) -> list[str]:
    """Negative amounts, and amounts on forbidden routes."""
    forbidden = np.logical_or.reduce([np.isinf(cost.lo[0]) for cost in stack_of(problem).costs])
    negative = flow < -max(tolerance, _SPILL * np.abs(flow).sum())
    return [
        f"{route_name(problem, i, j)} {cause} {number_text(flow[i, j])}"
        for cause, wrong in (
            ("carries the negative amount", negative),
            ("is forbidden, but carries", forbidden & (used != 0)),
        )
        for i, j in np.argwhere(wrong)
    ]


def balance_faults(
    problem: Problem, flow: Floats, supply: Floats, demand: Floats, tolerance: float
) -> list[str]:
    """Supplies and demands that are not met."""
    sent, received, m = flow.sum(axis=1), flow.sum(axis=0), len(supply)
    wrong = np.flatnonzero(lines_of(problem, flow, supply, demand, tolerance).missed).tolist()
    if problem.kind == "transshipment":
        return [f"{problem.sources[k]} {_at_node(sent[k], received[k], supply[k], demand[k])}" for k in wrong]
    return [
        f"{problem.sources[k]} {_at_node(sent[k], 0, supply[k], None)}"
        if k < m
        else f"{problem.destinations[k - m]} {_at_node(0, received[k - m], None, demand[k - m])}"
        for k in wrong
    ]


def corner_faults(problem: Problem, flow: Numbers, tolerance: float) -> list[str]:
    """What each corner of an uncertain plan breaks, against the same corner of the amounts."""
    faults = []
    places = as_one_kind(flow, stack_of(problem).supply, stack_of(problem).demand)[0].kind.places
    for place, (plan, supply, demand) in zip(places, by_corner(problem, flow), strict=True):
        found = route_faults(problem, plan, 0 * plan, tolerance)
        found += balance_faults(problem, plan, supply[0], demand[0], tolerance)
        faults += [f"at the {place}, {fault}" for fault in found]
    return faults


def by_corner(problem: Problem, flow: Numbers) -> list[tuple[Floats, Floats, Floats]]:
    """The flows, supplies and demands at each corner, once all are written as one kind of number."""
    parts = as_one_kind(flow, stack_of(problem).supply, stack_of(problem).demand)
    return list(zip(*(part.parts for part in parts), strict=True))


def _at_node(sent: float, received: float, supply: float | None, demand: float | None) -> str:
    if demand is None or (supply and not (demand or received)):
        return f"ships {number_text(sent)} of a supply of {number_text(supply)}"
    if supply is None or (demand and not (supply or sent)):
        return f"receives {number_text(received)} of a demand of {number_text(demand)}"
    own = [f"a {word} of {number_text(x)}" for word, x in (("supply", supply), ("demand", demand)) if x]
    has = " and ".join(own) or "no supply or demand"
    return f"receives {number_text(received)} and ships {number_text(sent)}, but has {has}"
