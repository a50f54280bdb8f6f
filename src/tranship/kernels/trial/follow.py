"""Follow a plan in a scenario: ship as near to its ranges as can be, and then as well as can be."""

from typing import NamedTuple

import numpy as np

from tranship.kernels.basis.rounding import amount_noise
from tranship.kernels.batch import OPTIMAL, Problems
from tranship.kernels.bounded.network import (
    Network,
    broken_by,
    meet_demand,
    new_network,
    set_prices,
    set_ranges,
)
from tranship.kernels.bounded.simplex import distance_first, optimise
from tranship.kernels.machine.jit import inline, routine, solver
from tranship.kernels.machine.memory import Array, Pointer, address, at, open_arena
from tranship.kernels.machine.simd import WIDTH, bits, first_bit, load


class Shipped(NamedTuple):
    """What the flows of a solved network come to."""

    distance: float  # NaN if they break a rule
    total: float  # in prices
    slowest: float  # −inf if nothing moves


@solver
def follow_plans(
    scenarios: Problems, slowest: bool, lo: Array, hi: Array, distance: Array, score: Array, arena: Array
) -> None:
    """Follow each of B plans, with ranges `lo` and `hi` (B, m, n), in its S of the B × S scenarios.

    Writes the `distance` and the total or `slowest` route, (B, S), where the distance is NaN so far. Both
    stay so for a plan that holds NaN, and for a scenario without a feasible plan.
    """
    _, m, n = lo.shape
    samples = distance.shape[1]
    network = new_network(open_arena(arena), m, n, scenarios.transshipment)
    for b in range(len(lo)):
        if np.isnan(lo[b, 0, 0]):
            continue
        has_tree = False
        for s in range(samples):  # each starts from the tree of the one before
            if not np.isnan(distance[b, s]):
                continue
            if not has_tree:
                set_ranges(network, at(address(lo), b * m * n), at(address(hi), b * m * n))
                has_tree = True
            k = b * samples + s
            cost = at(address(scenarios.cost), k * m * n)
            supply, demand = at(address(scenarios.supply), k * m), at(address(scenarios.demand), k * n)
            wanted = meet_demand(network, supply, demand)
            noise = tolerance_of(network, wanted, scenarios.rounding)
            shipped, unit = _ship(network, cost, scenarios.sign, np.inf, wanted, noise)
            time = shipped.slowest * unit
            while slowest and time > -np.inf:
                faster, factor = _ship(network, cost, 1.0, time, wanted, noise)
                if not faster.distance <= shipped.distance * (1 + 2.0**-46) + noise:
                    break
                time = faster.slowest * factor
            value = (time if time > -np.inf else 0.0) if slowest else shipped.total * unit
            distance[b, s], score[b, s] = shipped.distance, value + 0 * shipped.distance


@inline
def tolerance_of(network: Network, wanted: float, rounding: float) -> float:
    """The amount that rounding can put a flow off by."""
    return 4 * wanted * amount_noise(network.m + network.n, rounding)


@routine
def _ship(
    network: Network, cost: Pointer, sign: float, limit: float, wanted: float, noise: float
) -> tuple[Shipped, float]:
    """Solve with the routes that cost less than `limit`. Returns also the costs' unit."""
    largest, unit = set_prices(network, cost, sign, limit)
    outcome, _ = optimise(network, distance_first(network, largest), wanted)
    arcs = network.arcs
    total = 0.0
    slowest = -np.inf
    distance = 0.0 if outcome == OPTIMAL and broken_by(network) <= noise else np.nan
    for first in range(0, network.m * network.stride, 64):
        in_use = _in_use(network, first, noise)
        while in_use:
            arc = first + first_bit(in_use)
            in_use &= in_use - 1
            flow = arcs.flow[arc]
            off = max(arcs.lo[arc] - flow, flow - arcs.hi[arc])
            distance += off if off > noise else 0.0
            if flow > noise:
                total = total + arcs.price[arc] * flow
                slowest = max(slowest, arcs.price[arc])
    return Shipped(distance, total, slowest), unit


@inline
def _in_use(network: Network, first: int, noise: float) -> int:
    """A bit for each of 64 routes from `first` on, set if it carries a flow or its range asks for one."""
    arcs = network.arcs
    found = 0
    for k in range(0, min(64, network.m * network.stride - first), WIDTH):
        found |= bits((load(arcs.flow, first + k) > noise) | (load(arcs.lo, first + k) > 0.0)) << k
    return found
