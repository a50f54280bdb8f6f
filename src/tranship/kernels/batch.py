"""The arrays that kernels take and fill, and the codes with which an instance can end."""

from typing import NamedTuple

from tranship.kernels.machine.memory import Array

PENDING = 0  # no kernel has taken the instance yet
OPTIMAL = 1
FEASIBLE = 2
PIVOT_LIMIT = 3
UNPROVED = 4  # the plan is valid, but floats cannot carry its certificate
INFEASIBLE = 5  # this code and all higher ones come without a valid plan
FORBIDDEN = 6  # a start had to ship on a forbidden route
OVERFLOW = 7
CHANGED = 8  # the arrays hold values that validation would have refused
NEGATIVE_COST = 9
UNEVEN_TOTALS = 10
NEGATIVE_LOWER = 11
LOWER_ABOVE_UPPER = 12
NO_INTERVAL_PLAN = 13
NOT_A_NUMBER = 14  # this and the next three are faults of a plan that came from outside
NEGATIVE_FLOW = 15
WRONG_SUPPLY = 16
WRONG_DEMAND = 17
NO_SCENARIO = 18
UNBOUNDED = 19


class Problems(NamedTuple):
    """Crisp instances as given: no dummy, no buffer. The arrays are read-only."""

    cost: Array  # (B, m, n)
    supply: Array  # (B, m)
    demand: Array  # (B, n)
    origin: Array  # (B,) totals whose rounding these amounts inherit; empty if just their own
    rounding: float  # the unit of the amounts' dtype, if that was coarser than float64; else 0
    sign: float  # −1 to maximise
    transshipment: bool


class Plans(NamedTuple):
    """Each instance's basis, in K ≥ m + n slots. Row m and column n are the dummy's; a spare slot holds 0."""

    outcome: Array  # (B,) int32
    objective: Array  # (B,)
    pivots: Array  # (B,) int64
    row: Array  # (B, K) int32
    column: Array  # (B, K) int32
    amount: Array  # (B, K)
