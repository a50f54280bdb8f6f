"""How a method ended on an instance."""

from enum import StrEnum


class Status(StrEnum):
    """A status equals its name: `Status.OPTIMAL == "optimal"`."""

    OPTIMAL = "optimal"
    """A valid plan whose objective is proved to be the reduced problem's optimum."""
    FEASIBLE = "feasible"
    """A valid plan with no such proof."""
    INFEASIBLE = "infeasible"
    """No plan exists."""
    UNBOUNDED = "unbounded"
    """Plans exist, but none is best: the objective improves without end."""
    METHOD_FAILED = "method_failed"
    """The method's own steps gave no valid plan."""
    NOT_APPLICABLE = "not_applicable"
    """The method is not defined for this instance."""
    ITERATION_LIMIT = "iteration_limit"
    """`max_pivots` stopped it; the plan is valid."""

    def __repr__(self) -> str:
        return repr(self.value)


WITH_PLAN = (Status.OPTIMAL, Status.FEASIBLE, Status.ITERATION_LIMIT)
