"""The benchmarks' instances, made with NumPy alone, and the way that two solvers are timed side by side."""

import time
from contextlib import nullcontext
from unittest.mock import patch

import numpy as np

SIZES = (5, 10, 30, 100, 1000)


def instances(family, m, n, count=None, seed=0):
    """Stacked float64 costs, supplies and demands, balanced: about four million cells, or one image pair."""
    rng = np.random.default_rng(seed)
    count = count or (2 if family == "images" else max(4, min(50_000, 4_000_000 // (m * n))))
    supply, demand = _amounts(rng, count, m, n)
    if family == "real":
        return rng.uniform(1, 1000, (count, m, n)), supply, demand
    if family in ("euclidean", "clustered"):
        points = rng.uniform(0, 1000, (count, m + n, 2))
        if family == "clustered":
            points = rng.uniform(0, 1000, (5, 2))[rng.integers(0, 5, (count, m + n))] + points / 10
        return np.linalg.norm(points[:, :m, None] - points[:, None, m:], axis=-1), supply, demand
    if family == "images":
        pixels = np.indices((round(m**0.5),) * 2).reshape(2, -1).T
        cost = ((pixels[:, None] - pixels) ** 2).sum(axis=-1).astype(float)
        return np.tile(cost, (count, 1, 1)), *(_images(rng, count, pixels) for _ in range(2))
    cost = rng.integers(1, 6 if family == "ties" else 1001, (count, m, n)).astype(float)
    if family == "assignment":
        return cost, np.ones((count, m)), np.ones((count, n))
    return cost, supply, demand


def _amounts(rng, count, m, n):
    """Whole amounts from 1 to 100 (supplies scaled for an oblong table), evened out a unit at a time."""
    supply, demand = rng.integers(1, 101, (count, m)) * max(1, n // m), rng.integers(1, 101, (count, n))
    rows = np.arange(count)
    while (excess := supply.sum(axis=1) - demand.sum(axis=1)).any():
        for amounts, lowered in ((supply, excess > 0), (demand, excess < 0)):
            place = rng.integers(0, amounts.shape[1], count)
            cut = np.minimum(np.abs(excess), (amounts[rows, place] + 3) // 4)
            amounts[rows, place] -= np.where(lowered & (amounts[rows, place] > 1), cut, 0)
    return supply.astype(float), demand.astype(float)


def _images(rng, count, pixels):
    """A few soft blobs over a grainy ground, with a total brightness of 1."""
    side = pixels.max() + 1
    distances = ((pixels - rng.uniform(0, side, (count, 4, 1, 2))) ** 2).sum(axis=-1)
    brightness = np.exp(-distances / (side**2 / 32)).sum(axis=1) + 0.1 * rng.random((count, len(pixels)))
    return brightness / brightness.sum(axis=1, keepdims=True)


def race(*runners, rounds=5, every_core=False):
    """Each runner's best time in seconds. They take turns, so that a busy moment hits them alike.

    Building a large problem takes every core, so tranship is told that there is one, unless `every_core`.
    """
    best = [np.inf] * len(runners)
    with nullcontext() if every_core else patch("tranship.model.parallel.cores", lambda: 1):
        for _ in range(rounds):
            for k, runner in enumerate(runners):
                start = time.perf_counter()
                runner()
                best[k] = min(best[k], time.perf_counter() - start)
    return best
