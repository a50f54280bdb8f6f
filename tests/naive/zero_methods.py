"""The picks of the starts that keep a reduced table. `work` is a start under way, as in `starts.py`."""

from fractions import Fraction
from itertools import pairwise


def _zeros(work, table):
    """Reduce the rows, then the columns, and list the zeros."""
    for _, cells in sorted(work.lines().items()):
        if least := min(map(table.get, cells)):
            for cell in cells:
                table[cell] -= least
    return [cell for cell in work.cells() if table[cell] == 0]


def asm(work, table):
    zeros, lines = _zeros(work, table), work.lines()

    def merit(cell):
        both = [table[other] for other in lines[0, cell[0]] + lines[1, cell[1]]]
        return both.count(0), -sum(both)

    return min(zeros, key=merit)


def zero_suffix(work, table):
    rows, columns = work.live(0), work.live(1)

    def merit(cell):
        y, x = rows.index(cell[0]), columns.index(cell[1])
        near = [(y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)]
        entries = [
            table[rows[a], columns[b]] for a, b in near if 0 <= a < len(rows) and 0 <= b < len(columns)
        ]
        return Fraction(sum(entries)) / max(sum(map(bool, entries)), 1), work.amount(cell)

    return max(_zeros(work, table), key=merit)


def zero_point(work, table):
    _zeros(work, table)
    cells, lines = work.cells(), work.lines()
    while True:
        zeros = {line: [cell for cell in own if table[cell] == 0] for line, own in lines.items()}
        reach = {(a, k): sum(work.left[1 - a][cell[1 - a]] for cell in own) for (a, k), own in zeros.items()}
        if all(work.left[axis][k] <= reach[axis, k] for axis, k in lines):
            break
        marked = _marks(work, zeros)
        open_cells = [table[i, j] for i, j in cells if (0, i) in marked and (1, j) not in marked]
        if not open_cells:
            break
        for i, j in cells:
            table[i, j] += min(open_cells) * (((1, j) in marked) - ((0, i) in marked))
    if single := [line for line in lines if len(zeros[line]) == 1]:
        return zeros[max(single, key=lambda line: max(map(table.get, lines[line])))][0]
    return next(cell for cell in cells if table[cell] == 0)


def _marks(work, zeros):
    """The lines that unsent supply can reach, once no more can be sent over the zeros."""
    flow, left = {}, {(axis, k): work.left[axis][k] for axis, k in zeros}
    while True:
        paths = {line: [line] for line in zeros if line[0] == 0 and left[line]}
        for line in (queue := list(paths)):
            for cell in zeros[line]:
                other = (1 - line[0], cell[1 - line[0]])
                if other not in paths and (line[0] == 0 or flow.get(cell)):
                    paths[other] = [*paths[line], other]
                    queue.append(other)
        path = next((path for line, path in paths.items() if line[0] == 1 and left[line]), None)
        if path is None:
            return paths
        steps = [(min(pair)[1], max(pair)[1]) for pair in pairwise(path)]
        amount = min(left[path[0]], left[path[-1]], *map(flow.get, steps[1::2]))
        for k, cell in enumerate(steps):
            flow[cell] = flow.get(cell, 0) + (-amount if k % 2 else amount)
        left[path[0]] -= amount
        left[path[-1]] -= amount
