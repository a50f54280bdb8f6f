"""Vogel's method on the total opportunity table, on whole instances."""

from tranship.kernels.lanes.whole.allocation import Progress, Work, lanes_kernel
from tranship.kernels.lanes.whole.group import NEVER, PLACE, Group, Space
from tranship.kernels.lanes.whole.vam import pick_by_penalty, watch_all
from tranship.kernels.machine.jit import inline, routine
from tranship.kernels.machine.memory import at
from tranship.kernels.machine.simd import Vector, minimum, narrowed


@routine
def _prepare(space: Space, group: Group, work: Work) -> Vector:
    base, stride, least = space.m + 1, space.n + 1, work.figure
    for j in range(group.columns):
        least[base + j] = narrowed(NEVER)
    for i in range(group.rows):
        row, low = at(space.cost, i * stride), narrowed(NEVER)
        for j in range(group.columns):
            low = minimum(row[j] + space.gone[base + j], low)
            least[base + j] = minimum(row[j] + space.gone[i], least[base + j])
        least[i] = low & ~PLACE
    for i in range(group.rows):
        for j in range(group.columns):
            cost = space.cost[i * stride + j]
            work.table[i * stride + j] = (cost - least[i]) + (cost - (least[base + j] & ~PLACE))
    return watch_all(space, group, work)


@inline
def _pick(space: Space, group: Group, work: Work, progress: Progress) -> tuple[Vector, Vector]:
    return pick_by_penalty(space, group, work, progress, work.table)


toc_vam = lanes_kernel(_prepare, _pick)
