"""Offer small tables to the kernels that solve eight at a time: first the narrow ones, then the wide."""

from functools import cache
from importlib import import_module
from typing import Any

from tranship.kernels.lanes.whole.group import GRAIN, PLACE
from tranship.methods.parts.tableau import Tableau


def all_in_lanes(tableau: Tableau, name: str, wide_lines: int, *arguments: Any) -> bool:
    """Let the lane kernels of this name take what they can. Returns whether that was everything.

    The one in `kernels/lanes/whole/` takes whole figures, and the one in `kernels/lanes/` any figures in a
    table of up to `wide_lines` lines.
    """
    block, (left, m, n) = tableau.block, tableau.problems.cost.shape
    if tableau.problems.transshipment or not block.lanes or tableau.plans.row.shape[1] != m + n:
        return False
    unfit = left == 1 and tableau.problems.cost.item(0) % GRAIN > 0  # this spares a single problem a call
    if m <= PLACE and n <= PLACE and (block.warming or not unfit):
        left = kernel_in("lanes.whole", name)(tableau.problems, tableau.plans, *arguments, block.arena)
    if (left or block.warming) and m + n <= wide_lines:
        left = kernel_in("lanes", name)(tableau.problems, tableau.plans, *arguments, block.arena)
    if left < block.instances:
        block.in_lanes.add(name)
    return not (left or block.warming)


@cache
def kernel_in(folder: str, name: str) -> Any:
    return getattr(import_module(f"tranship.kernels.{folder}.{name}"), name)
