"""Vogel's method on the total opportunity table, side by side."""

from tranship.kernels.basis.rounding import TIE
from tranship.kernels.lanes.allocation import by_line, lanes_kernel, least_by_line
from tranship.kernels.lanes.group import Group, Space
from tranship.kernels.lanes.vam import pick_by_penalty
from tranship.kernels.machine.jit import routine
from tranship.kernels.machine.memory import Pointer
from tranship.kernels.machine.simd import Vector


@routine
def _prepare(space: Space, group: Group, work: Pointer) -> Vector:
    """Returns the tolerance of ties."""
    least = by_line(space, work, 0)
    least_by_line(space, group, least)
    for i in range(group.rows):
        for j in range(group.columns):
            cost = space.cost[i * (space.n + 1) + j]
            work[i * (space.n + 1) + j] = (cost - least[i]) + (cost - least[space.m + 1 + j])
    return 2 * TIE * group.largest


toc_vam = lanes_kernel(_prepare, pick_by_penalty)
