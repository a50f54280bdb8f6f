"""The shapes, each with random valid cells and its default rank, written out afresh."""

import numpy as np
from scipy.optimize import linprog

import tranship as ts


def rising(count):
    return lambda rng: sorted(rng.integers(1, 60, count).tolist())


def pair(q):
    def draw(rng):
        while ((cell := rng.random(2).round(2)) ** q).sum() > 1:
            pass
        return cell.tolist()

    return draw


def degrees(rng):
    return rng.random(3).round(2).tolist()


def picked(count, order):
    return lambda rng: np.take(rising(count)(rng), order).tolist()


def score(t, i, f):
    return (2 + t - i - f) / 3


# class: (the value of `numbers`, a random cell, its default rank)
SHAPES = {
    ts.Pentagon: ("pentagon", rising(5), lambda a, b, c, d, e: (a + 2 * b + 2 * c + 2 * d + e) / 8),
    ts.Hexagon: ("hexagon", rising(6), lambda *x: (sum(x) + x[1] + x[4]) / 8),
    ts.Octagon: ("octagon", rising(8), lambda *x: sum(x) / 8),
    ts.Generalized: (
        "generalized",
        lambda rng: [*rising(4)(rng), int(rng.integers(1, 11)) / 10],
        lambda *x: x[4] * sum(x[:4]) / 4,
    ),
    ts.IntuitionisticPair: ("intuitionistic", pair(1), lambda m, n: (1 + m - n) / 2),
    ts.IntuitionisticTriangle: (
        "intuitionistic",
        picked(5, [1, 2, 3, 0, 2, 4]),
        lambda *x: (sum(x) + 2 * x[1]) / 8,
    ),
    ts.IntuitionisticTrapezoid: (
        "intuitionistic",
        picked(8, [1, 3, 4, 5, 0, 2, 6, 7]),
        lambda *x: sum(x) / 8,
    ),
    ts.Pythagorean: ("pythagorean", pair(2), lambda m, n: (1 + m**2 - n**2) / 2),
    ts.Fermatean: ("fermatean", pair(3), lambda m, n: (1 + m**3 - n**3) / 2),
    ts.NeutrosophicTriple: ("neutrosophic", degrees, score),
    ts.NeutrosophicTrapezoid: (
        "neutrosophic",
        lambda rng: rising(4)(rng) + degrees(rng),
        lambda *x: score(*x[4:]) * sum(x[:4]) / 4,
    ),
}
SCORED = [ts.IntuitionisticPair, ts.Pythagorean, ts.Fermatean, ts.NeutrosophicTriple]
WITH_CORNERS = [shape for shape in SHAPES if shape not in SCORED]


def described(shape, seed=0, m=3, n=4):
    """A problem's dict, with a forbidden route and a plain cost among the others."""
    (name, cell, _), rng = SHAPES[shape], np.random.default_rng(seed)
    cost = [[cell(rng) for _ in range(n)] for _ in range(m)]
    cost[0][1], cost[1][0] = None, 0.75
    supply, demand = ([cell(rng) for _ in range(count)] for count in (m, n))
    return {"numbers": name, "cost": cost, "supply": supply, "demand": demand}


def optimum(d, rank):
    """By `linprog`, on the ranks: the smaller side's amounts are shipped in full."""

    def crisp(cell):
        return np.inf if cell is None else rank(*cell) if isinstance(cell, list) else cell

    cost = np.array([[crisp(cell) for cell in row] for row in d["cost"]])
    supply, demand = (np.array([crisp(cell) for cell in d[side]]) for side in ("supply", "demand"))
    m, n = cost.shape
    lines = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    bounds = [(0, 0 if np.isinf(c) else None) for c in cost.ravel()]
    shipped = [min(supply.sum(), demand.sum())]
    prices = np.nan_to_num(cost.ravel(), posinf=0)
    return linprog(prices, lines, [*supply, *demand], np.ones((1, m * n)), shipped, bounds).fun
