"""A method's working, set out as a textbook does."""

import math
from collections.abc import Iterator

import numpy as np

from tranship.cli.solve.start_words import figure_name, introduction, why
from tranship.methods.working import Allocation, Cell, Pivot, Working
from tranship.model.arrays import Floats
from tranship.model.display import MOST_COLUMNS, MOST_ROWS, Cells, aligned, number_text, printable
from tranship.model.problem import stack_of

_SOLVED_FIRST = {
    "row_column_minima": "This is the upper problem; the lower one is then filled on its basic cells.",
    "separation": "This is the upper problem; the lower one is then filled on its basic cells.",
    "mid_width": "This is the midpoint problem; the half-widths are then filled on its basic cells.",
}


def working_text(working: Working) -> str:
    page = _Page(working)
    parts = [*page.opening(), *page.start(), *page.shootout(), *page.modi(), *page.netting()]
    return "\n\n".join(filter(None, parts))


class _Page:
    """Each part yields paragraphs. A table that is too wide to read is left out, and the words remain."""

    def __init__(self, working: Working) -> None:
        self.working, self.problem = working, working.solution.problem
        m, n = working.cost.shape
        self.rows = [*self.problem.sources, "Dummy"][:m]
        self.columns = [*self.problem.destinations, "Dummy"][:n]
        self.fits = m <= MOST_ROWS and n <= MOST_COLUMNS + 1

    def opening(self) -> Iterator[str]:
        working, problem = self.working, self.problem
        goals, method = stack_of(problem).goals, working.solution.method
        (m, n), closed = problem.shape, np.isinf(working.cost)
        facts = [
            _SOLVED_FIRST.get(method),
            "The costs are the weighted sum of the objectives, those to maximise negated." * (len(goals) > 1),
            "The profits are negated, so that the least total is sought." * (goals == ("max",)),
            "A buffer is added to every node's supply and demand." * (problem.kind == "transshipment"),
            "A dummy takes the difference of the totals." * (working.cost.shape != problem.shape),
            "M marks a forbidden route." * bool(closed[:m, :n].any()),
            "M closes the dummy to the nodes that have no supply of their own." * bool(closed[:, n:].any()),
            "M closes the dummy to the nodes that have no demand of their own." * bool(closed[m:].any()),
        ]
        yield "\n".join([printable(f"Working of {method}"), *filter(None, facts)])
        yield self._table(_texts(working.cost), {"Supply": working.supply}, {"Demand": working.demand})

    def start(self) -> Iterator[str]:
        working = self.working
        if working.started:
            yield "\n".join(map(printable, introduction(working)))
            yield from self._moves() if working.moves else self._picks()
            yield from self._plan("The start", working.started)

    def _moves(self) -> Iterator[str]:
        supply, flow = self.working.supply, np.zeros(self.working.cost.shape)
        for move in self.working.moves:
            if move.donor < 0:
                flow[move.receiver, move.column] = move.amount
        yield "\n".join(filter(None, ["Each column's demand goes to its cheapest row.", self._loads(flow)]))
        for number, (i, k, j, amount, rise) in enumerate((m for m in self.working.moves if m.donor >= 0), 1):
            said = (
                f"Move {number}. Row {self.rows[i]} has an excess of {_text(flow[i].sum() - supply[i])}. "
                f"Move {_text(amount)} from {self._route((i, j))} to {self._route((k, j))}, "
                f"at a rise of {_text(rise)}."
            )
            flow[i, j], flow[k, j] = _left(flow[i, j], amount), flow[k, j] + amount
            yield "\n".join(filter(None, [printable(said), self._loads(flow)]))
        if any(_left(*pair) > 0 for pair in zip(supply, flow.sum(axis=1), strict=True)):
            yield "The dummy takes the room that is left."
        if not all(self.working.started.values()):
            yield "The cheapest cells that close no cycle complete the basis, with an amount of 0."

    def _loads(self, flow: Floats) -> str:
        supply = self.working.supply
        excess = np.array([_left(*pair) for pair in zip(flow.sum(axis=1), supply, strict=True)])
        cells = [[_text(x) if x else "." for x in row] for row in flow.tolist()]
        return self._table(cells, {"Supply": supply, "Excess": excess}, {})

    def _picks(self) -> Iterator[str]:
        working, name = self.working, figure_name(self.working)
        picked_from = working.cost if working.opportunity is None else working.opportunity
        supply, demand = working.supply.copy(), working.demand.copy()
        for number, step in enumerate(working.allocations, 1):
            (i, j), last = step.cell, number == len(working.allocations)
            table = ""
            if step.figures is not None and (name or working.rule):
                sides = {"Supply": supply}, {"Demand": demand}
                for side, figures in zip(sides, step.figures, strict=True):
                    side.update({} if np.isnan(figures).all() else {name: figures})
                table = self._table(self._choices(step, picked_from), *sides)
            struck = (
                "" if last else f"; strike out {self._line(step.strikes_row, i if step.strikes_row else j)}"
            )
            shipped = f"Ship {_text(step.amount)} on {self._route(step.cell)}"
            said = f"Step {number}. {why(working, step, self._line)}{shipped}{struck}."
            yield printable(said) + ("\n" + table if table else "")
            supply[i], demand[j] = _left(supply[i], step.amount), _left(demand[j], step.amount)
            (supply if step.strikes_row else demand)[i if step.strikes_row else j] = np.nan

    def shootout(self) -> Iterator[str]:
        if self.working.shot_out is not None:
            yield from self._plan("With the slowest routes shot out, the plan", self.working.shot_out)

    def modi(self) -> Iterator[str]:
        if not self.working.pivots:
            return
        yield (
            "MODI: the potentials give u + v = c on the basic cells, whose amounts are in brackets.\n"
            "Every other cell shows its reduced cost, c - u - v. A + or - after a cell marks the cycle."
        )
        for number, pivot in enumerate(self.working.pivots, 1):
            cells = _texts(pivot.reduced)
            for (i, j), amount in pivot.basis.items():
                cells[i][j] = f"[{_text(amount)}]"
            cells = _marked(cells, {cell: "+-"[k % 2] for k, cell in enumerate(pivot.cycle)})
            table = self._table(cells, {"u": pivot.u}, {"v": pivot.v})
            lines = [f"Round {number}. The plan costs {self._total(pivot.basis)}.", table]
            yield "\n".join(filter(None, [*lines, *map(printable, self._outcome(pivot))]))

    def netting(self) -> Iterator[str]:
        if self.working.netting is None:
            return
        before, after, nodes = self.working.netting.before, self.working.netting.after, self.problem.shape[0]
        lines = ["Netting: drop the diagonal, which holds what is left of the buffer."]
        netted = {
            (i, j): max(_left(x, before.get((j, i), 0.0)), 0.0) for (i, j), x in before.items() if i != j
        }
        for (i, j), amount in sorted(before.items()):
            if i < j and (j, i) in before:
                both = _text(min(amount, before[j, i]))
                lines.append(f"{self._route((i, j))} and {self._route((j, i))} cancel: take {both} off both.")
        changes = {cell: _left(x, after.get(cell, 0.0)) for cell, x in sorted(netted.items())}
        if any(changes.values()):
            excess = (
                "unused than its own supply" if len(self.columns) > nodes else "unmet than its own demand"
            )
            taken = [f"{_text(x)} off {self._route(cell)}" for cell, x in changes.items() if x > 0]
            lines.append(
                f"No node may leave more {excess}, so hand the excess back: take {', '.join(taken)}."
            )
        yield "\n".join(map(printable, lines))
        yield from self._plan("The netted plan", after)
        if self.working.solution.method in _SOLVED_FIRST:
            yield "The lower flows, and what the upper flows add to them, are each netted in this way."

    def _outcome(self, pivot: Pivot) -> list[str]:
        if pivot.entering is None or pivot.leaving is None:
            if self.working.solution.status == "iteration_limit":
                return ["The limit on pivots stops it here."]
            if any(amount and np.isinf(self.working.cost[cell]) for cell, amount in pivot.basis.items()):
                return ["No pivot can empty the forbidden routes, so no plan exists."]
            if self.working.shot_out is not None:
                return ["No route that is fast enough has a negative reduced cost, so this plan is the last."]
            return ["No reduced cost is negative, so this table's total is the least possible."]
        cycle = ", ".join(f"{'+-'[k % 2]} {self._route(cell)}" for k, cell in enumerate(pivot.cycle))
        degenerate = " (a degenerate pivot)" * (pivot.moved == 0)
        reduced = _text(pivot.reduced[pivot.entering])
        return [
            f"{self._route(pivot.entering)} enters, at the reduced cost {reduced}.",
            f"Cycle: {cycle}.",
            f"Move {_text(pivot.moved)} round it{degenerate}; {self._route(pivot.leaving)} leaves.",
        ]

    def _choices(self, step: Allocation, picked_from: Floats) -> Cells:
        """The table from which a step picks, with a star at its pick."""
        cells = _texts(picked_from if step.table is None else step.table)
        if self.working.start == "asm" and step.table is not None and step.figures is not None:
            for i, j in np.argwhere(
                (step.table == 0) & ~np.isnan(step.figures[0][:, None] + step.figures[1])
            ):
                cells[i][j] = f"0({_text(step.figures[0][i] + step.figures[1][j] - 2)})"
        return _marked(cells, {step.cell: "*"})

    def _plan(self, title: str, basis: dict[Cell, float]) -> Iterator[str]:
        cells = [["."] * len(self.columns) for _ in self.rows]
        for (i, j), amount in basis.items():
            cells[i][j] = _text(amount)
        yield "\n".join(filter(None, [f"{title} costs {self._total(basis)}.", self._table(cells, {}, {})]))

    def _total(self, basis: dict[Cell, float]) -> str:
        costs = {cell: float(self.working.cost[cell]) for cell, amount in basis.items() if amount}
        total = _text(sum(cost * basis[cell] for cell, cost in costs.items()))
        if stack_of(self.problem).bottleneck:
            return f"{total}, and its slowest route takes {_text(max(costs.values(), default=0.0))}"
        return total

    def _table(self, cells: Cells, side: dict[str, Floats], foot: dict[str, Floats]) -> str:
        """A table with its margins. A line whose supply or demand is NaN has been struck out."""
        if not self.fits:
            return ""
        rows = np.flatnonzero(~np.isnan(side.get("Supply", np.zeros(len(self.rows)))))
        columns = np.flatnonzero(~np.isnan(foot.get("Demand", np.zeros(len(self.columns)))))
        pad = " " * any(cell.endswith(" ") for row in cells for cell in row)
        lines = [["", *(self.columns[j] + pad for j in columns), *side]]
        lines += [
            [self.rows[i], *(cells[i][j] for j in columns), *(_text(x[i]) for x in side.values())]
            for i in rows
        ]
        lines += [[name, *(_text(x[j]) + pad for j in columns)] for name, x in foot.items()]
        return "\n".join(f"  {line}" for line in aligned(lines).split("\n"))

    def _route(self, cell: Cell) -> str:
        return f"{self.rows[cell[0]]} → {self.columns[cell[1]]}"

    def _line(self, is_row: bool, k: int) -> str:
        return f"row {self.rows[k]}" if is_row else f"column {self.columns[k]}"


def _text(number: float) -> str:
    if math.isnan(number):  # a line that has no score
        return "-"
    return "M" if number == math.inf else "-M" if number == -math.inf else number_text(number)


def _texts(table: Floats) -> Cells:
    return [[_text(number) for number in row] for row in table.tolist()]


def _marked(cells: Cells, marks: dict[Cell, str]) -> Cells:
    return [[cell + marks.get((i, j), " ") for j, cell in enumerate(row)] for i, row in enumerate(cells)]


def _left(amount: float, shipped: float) -> float:
    return 0.0 if math.isclose(amount, shipped) else amount - shipped
