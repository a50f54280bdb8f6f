"""One instance as a linear program, for what no network simplex can do. SciPy's HiGHS solves it."""

from typing import Any, NamedTuple

import numpy as np

from tranship.model.arrays import Floats
from tranship.model.stack import Stack

TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_PRICE = 1e-9  # a smaller reduced cost is a tie


class Region(NamedTuple):
    """The points x within `bounds`, (variables, 2), for which `matrix` @ x = 0."""

    matrix: Any
    bounds: Floats

    def best(self, cost: Floats) -> tuple[Floats, "Region"]:
        """A point that minimises `cost` on the first variables, and the region of all that do.

        In all of them, a variable with a reduced cost stays at its bound. So ties can be broken by further
        costs without a tolerance on this one. Raises `ArithmeticError` if HiGHS finds no optimum.
        """
        from scipy.optimize import linprog

        rows, variables = self.matrix.shape
        cost = np.pad(cost, (0, variables - len(cost)))
        found = linprog(
            cost, None, None, self.matrix, np.zeros(rows), self.bounds, "highs-ds", options=TOLERANCES
        )
        if not found.success:
            raise ArithmeticError(found.message)
        low, high = self.bounds.T
        at_low, at_high = found.lower.marginals > _PRICE, found.upper.marginals < -_PRICE
        bounds = np.column_stack([np.where(at_high, high, low), np.where(at_low, low, high)])
        return np.clip(found.x, low, high), Region(self.matrix, bounds)

    def with_variable(self, low: float, high: float) -> "Region":
        """With one more variable, which is in no row yet."""
        from scipy.sparse import coo_array, hstack

        column = coo_array((self.matrix.shape[0], 1))
        return Region(hstack([self.matrix, column]), np.vstack([self.bounds, [low, high]]))

    def with_rows(self, rows: Any, least: Floats, most: Floats) -> "Region":
        """With limits on `rows` @ x. The sum of each row is a further variable."""
        from scipy.sparse import bmat, coo_array, identity

        matrix = bmat([[self.matrix, None], [coo_array(rows), -identity(len(least))]])
        return Region(matrix, np.vstack([self.bounds, np.column_stack([least, most])]))


def incidence(stack: Stack, i: Any, j: Any) -> Any:
    """The sparse matrix that turns the flows on the routes i → j into `line_sums`."""
    from scipy.sparse import coo_array

    (m, n), network = stack.shape, stack.transshipment
    entries = np.append(np.ones(len(i)), np.full(len(i), -1.0 if network else 1.0))
    places = np.append(i, j if network else j + m), np.tile(np.arange(len(i)), 2)
    return coo_array((entries, places), shape=(m if network else m + n, len(i)))


def plans_within(lines: Any, least: Floats, most: Floats, bounds: Floats) -> Region:
    """The flows within `bounds`, (routes, 2), whose sums by the matrix `lines` keep these limits."""
    from scipy.sparse import coo_array

    return Region(coo_array((0, len(bounds))), bounds).with_rows(lines, least, most)
