"""The starts that overload the cheapest rows, then move flow. `work` is as in `starts.py`."""

import math
from fractions import Fraction


def repair(name, work):
    table, cost, rows = work.table, work.cost, work.rows[:: work.step]
    waits = name != "ssm" and table.dummy == "column"
    columns = work.columns[: len(work.columns) - waits][:: work.step]
    flow = {work.cheapest([(i, j) for i in rows]): table.demand[j] for j in columns}
    donor, ending = None, False
    while True:
        excess = {i: sum(flow.get((i, j), 0) for j in columns) - table.supply[i] for i in rows}
        if max(excess.values()) <= 0:
            break
        donors = [donor] if name != "ssm" and excess.get(donor, 0) > 0 else [i for i in rows if excess[i] > 0]
        moves = []
        for i, j in ((i, j) for j in columns for i in donors if flow.get((i, j))):
            if name == "ssm":
                others = [k for k in rows if excess[k] < 0]
            else:
                others = [k for k in rows if k != i and excess[k] and (ending or (k, j) not in flow)]
            if others:
                k, _ = work.cheapest([(k, j) for k in others])
                moves.append((cost[k, j] - cost[i, j], i, k, j))
        if not moves:
            donor, ending = None, True
            continue
        merit = (lambda m: (abs(m[0]), -flow[m[1], m[3]])) if name == "ssm" else (lambda m: m[0])
        rise, donor, k, j = min(moves, key=merit)
        size = excess[donor] if ending else SIZES[name](work, excess, donor, k, rise, flow[donor, j])
        size = min(size, flow[donor, j])
        flow[donor, j] -= size
        flow[k, j] = flow.get((k, j), 0) + size
    flow |= {(i, work.columns[-1]): -excess[i] for i in rows if waits}
    return _spanning(work, {cell: x for cell, x in flow.items() if x})


def _dearer(work, i, k):
    return sum(work.cost[i, j] - work.cost[k, j] for j in work.columns) > 0


def _jhm(work, excess, donor, receiver, rise, flow):
    if work.table.dummy == "column":
        return min(excess[donor], -excess[receiver]) if excess[receiver] < 0 else excess[donor]
    return math.inf if rise == 0 and not _dearer(work, donor, receiver) else excess[donor]


def _bce(work, excess, donor, receiver, rise, flow):
    if work.table.dummy != "column" and rise and excess[receiver] < 0 and not _dearer(work, donor, receiver):
        ratio = Fraction(abs(work.table.supply[donor] - work.table.supply[receiver])) / rise
        if ratio >= 1 and ratio.denominator == 1:
            return -excess[receiver]
    return _jhm(work, excess, donor, receiver, rise, flow)


def _ssm(work, excess, donor, receiver, rise, flow):
    ours, theirs = work.table.supply[donor], work.table.supply[receiver]
    if ours == theirs:
        settles = flow >= excess[donor]
    else:
        settles = ours > theirs if sum(x > 0 for x in excess.values()) > 1 else ours < theirs
    return excess[donor] if settles else -excess[receiver]


def _spanning(work, plan):
    trees, basis = [], {}
    for i, j in [*plan, *sorted(work.cells(), key=work.cost.get)]:
        met = [tree for tree in trees if tree & {(0, i), (1, j)}]
        if not any(tree >= {(0, i), (1, j)} for tree in met):
            trees = [tree for tree in trees if tree not in met] + [{(0, i), (1, j)}.union(*met)]
            basis[i, j] = plan.get((i, j), 0)
    return basis


SIZES = {"jhm": _jhm, "bce": _bce, "ssm": _ssm}
