"""Balanced tables: the dummy, the transshipment buffer, and their undoing. A forbidden cost is None."""

import math
from fractions import Fraction
from typing import NamedTuple


class Instance(NamedTuple):
    """A crisp problem in fractions."""

    cost: list
    supply: list
    demand: list
    goal: str = "min"
    kind: str = "transportation"


class Table(NamedTuple):
    cost: list
    supply: list
    demand: list
    nodes: int = 0  # the length of a transshipment table's diagonal
    dummy: str | None = None  # `row` or `column`


def exact(numbers):
    """Numbers, nested to any depth, as the decimal fractions that they print as."""
    if hasattr(numbers, "tolist"):
        numbers = numbers.tolist()
    if isinstance(numbers, list | tuple):
        return [exact(number) for number in numbers]
    if numbers is None or math.isinf(numbers):
        return None
    fraction = Fraction(str(numbers))
    return fraction.numerator if fraction.denominator == 1 else fraction  # as exact, and much quicker


def rank(a, b, c, d, ranking="yager"):
    if a is None:
        return None
    a = Fraction(a)
    if ranking == "centroid":
        return a if a == d else (c * c + d * d + c * d - a * a - b * b - a * b) / (3 * (c + d - a - b))
    inner, divisor = {"yager": (1, 4), "graded_mean": (2, 6), "mohanapriya": (2, 4)}[ranking]
    return (a + inner * (b + c) + d) / divisor


def make_table(instance, dummy=None):
    """The balanced table to minimise. `dummy` (`row` or `column`) adds one even if it takes nothing."""
    sign = -1 if instance.goal == "max" else 1
    cost = [[None if c is None else sign * c for c in row] for row in instance.cost]
    supply, demand = list(instance.supply), list(instance.demand)
    surplus = sum(supply) - sum(demand)
    nodes = len(supply) if instance.kind == "transshipment" else 0
    buffer = sum(supply)
    for k in range(nodes):
        cost[k][k] = 0
        supply[k] += buffer
        demand[k] += buffer
    if surplus > 0 or dummy == "column":
        for row, own in zip(cost, instance.supply, strict=True):
            row.append(None if nodes and not own else 0)
        demand.append(surplus)
        dummy = "column"
    elif surplus < 0 or dummy == "row":
        cost.append([None if nodes and not own else 0 for own in instance.demand])
        supply.append(-surplus)
        dummy = "row"
    return Table(cost, supply, demand, nodes, dummy)


def undo(instance, plan):
    """A table's plan as (flow, unused supply, unmet demand)."""
    m, n = len(instance.supply), len(instance.demand)
    flow = [[plan.get((i, j), 0) for j in range(n)] for i in range(m)]
    unused, unmet = [plan.get((i, n), 0) for i in range(m)], [plan.get((m, j), 0) for j in range(n)]
    if instance.kind != "transshipment":
        return flow, unused, unmet
    flow = [[max(flow[i][j] - flow[j][i], 0) for j in range(n)] for i in range(n)]
    _cancel(flow, unused, instance.supply)
    backwards = [list(column) for column in zip(*flow, strict=True)]
    _cancel(backwards, unmet, instance.demand)
    return [list(row) for row in zip(*backwards, strict=True)], unused, unmet


def _cancel(flow, left, own):
    """Hand what a node leaves beyond its own amount back to the nearest sender with room for it."""
    for node in range(len(own)):
        while left[node] > own[node]:
            paths, queue = {node: []}, [node]
            for other in queue:
                for i in range(len(own)):
                    if flow[i][other] > 0 and i not in paths:
                        paths[i] = [(i, other), *paths[other]]
                        queue.append(i)
            sender = next(i for i in queue if left[i] < own[i])
            spare = left[node] - own[node], own[sender] - left[sender]
            amount = min(*spare, *(flow[i][j] for i, j in paths[sender]))
            for i, j in paths[sender]:
                flow[i][j] -= amount
            left[node] -= amount
            left[sender] += amount
