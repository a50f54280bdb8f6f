"""Fuzzy flows and compromises as plain linear programs, which share nothing with the package."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog


def public_cases(feature):
    if "TRANSHIP_PUBLIC_CASES" not in os.environ:
        pytest.skip("TRANSHIP_PUBLIC_CASES is unset")
    lines = Path(os.environ["TRANSHIP_PUBLIC_CASES"], "field.jsonl").read_text("utf-8").splitlines()
    return [case for case in map(json.loads, lines) if case["feature"] == feature]


def balance(supply, demand, network, surplus):
    """Equations over the routes, and then what each line of the larger side leaves over, with its limit."""
    m, n = len(supply), len(demand)
    sent, received = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))
    left = supply if surplus else demand
    if network:
        return np.hstack([sent - received, np.eye(m) * (1 if surplus else -1)]), supply - demand, left
    over = np.eye(m + n)[:, :m] if surplus else np.eye(m + n)[:, m:]
    return np.hstack([np.vstack([sent, received]), over]), np.append(supply, demand), left


def best_fuzzy_rank(cost, supply, demand, weights, network, sign):
    """All corners in one program. Arrays have the corners last. None if there is no plan."""
    count, surplus = len(weights), supply[:, -1].sum() >= demand[:, -1].sum()
    rows, sums, lefts = zip(
        *(balance(supply[:, k], demand[:, k], network, surplus) for k in range(count)), strict=True
    )
    size, closed = rows[0].shape[1], np.isinf(cost[..., 0]).ravel()
    prices = [
        np.append(np.where(closed, 0, cost[..., k].ravel()) * weights[k], 0 * lefts[k]) for k in range(count)
    ]
    rising = np.kron(np.eye(count - 1, count) - np.eye(count - 1, count, 1), np.eye(size))
    bounds = [(0, top) for left in lefts for top in np.append(np.where(closed, 0, np.inf), left)]
    found = linprog(
        sign * np.concatenate(prices),
        rising,
        np.zeros(len(rising)),
        block_diag(*rows),
        np.concatenate(sums),
        bounds,
    )
    return sign * found.fun if found.success else None


def compromise(costs, supply, demand, network, capacity=np.inf):
    """The level, and each objective's best and worst, for whole costs to minimise."""
    rows, sums, left = balance(supply, demand, network, supply.sum() >= demand.sum())
    closed = np.isinf(costs).any(axis=0)
    costs = np.array([np.append(np.where(closed, 0, table), 0 * left) for table in costs])
    bounds = [(0, top) for top in np.append(np.where(closed, 0, capacity), left)]
    payoff = []
    for k in range(len(costs)):
        kept, at = [0 * costs[0]], [0]
        for row in (costs[k], *np.delete(costs, k, axis=0)):
            found = linprog(row, kept, at, rows, sums, bounds)
            if not found.success:
                return None
            kept, at = [*kept, row], [*at, round(found.fun, 6)]
        payoff.append((costs @ found.x).round(5))
    best, worst = np.min(payoff, axis=0), np.max(payoff, axis=0)
    limits, rows = np.column_stack([costs, worst - best]), np.pad(rows, ((0, 0), (0, 1)))
    return (
        -linprog(np.append(0 * costs[0], -1), limits, worst, rows, sums, [*bounds, (0, 1)]).fun,
        best,
        worst,
    )
