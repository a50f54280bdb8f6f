"""Following a plan, by two linear programs: the least distance, then the best goal at that distance."""

import numpy as np
from scipy.optimize import linprog


def follow(cost, supply, demand, lo, hi, goal="min", transshipment=False):
    """The distance and the score. An infinite cost forbids a route."""
    moving = 1 - np.eye(*cost.shape) * transshipment
    lo, hi = np.maximum(lo, 0) * moving, np.maximum(hi, 0) * moving
    allowed = np.isfinite(cost) & (moving > 0)
    distance = _program(allowed, supply, demand, lo, hi, transshipment).fun
    if goal == "bottleneck":
        for time in [-np.inf, *np.unique(cost[allowed])]:
            found = _program(allowed & (cost <= time), supply, demand, lo, hi, transshipment)
            if found.success and found.fun <= distance + 1e-7:
                return distance, time if time > -np.inf else 0.0
    sign, scale = -1 if goal == "max" else 1, np.abs(cost[allowed]).max(initial=0) or 1
    prices = sign * np.where(allowed, cost, 0) / scale
    return distance, sign * scale * _program(
        allowed, supply, demand, lo, hi, transshipment, prices, distance
    ).fun


def optimum(cost, supply, demand, goal="min", transshipment=False):
    return follow(
        cost, supply, demand, np.zeros(cost.shape), np.full(cost.shape, demand.sum()), goal, transshipment
    )[1]


def _program(allowed, supply, demand, lo, hi, transshipment, prices=None, distance=None):
    """The variables are each route's flow, and how far that lies outside its range."""
    m, n = allowed.shape
    size, one = m * n, np.eye(m * n)
    sent, received = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))
    if transshipment:
        lines, least, most = sent - received, -demand, supply - demand
    else:
        lines, least, most = (
            np.vstack([sent, received]),
            np.append(0 * supply, demand),
            np.append(supply, demand),
        )
    outside = np.append(np.zeros(size), np.ones(size))
    rows = [
        np.hstack([lines, 0 * lines]),
        np.hstack([-lines, 0 * lines]),
        np.hstack([-one, -one]),
        np.hstack([one, -one]),
    ]
    limits = [most, -least, -lo.ravel(), hi.ravel()]
    if prices is not None:
        rows, limits = [*rows, outside[None]], [*limits, [distance + 1e-10]]
    aim = outside if prices is None else np.append(prices.ravel(), np.zeros(size))
    bounds = [(0, None if open_ else 0) for open_ in allowed.ravel()] + [(0, None)] * size
    return linprog(aim, np.vstack(rows), np.concatenate(limits), bounds=bounds)
