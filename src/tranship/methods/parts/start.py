"""Find an initial basic feasible solution (IBFS), or *start*."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from tranship.methods.parts.tableau import Tableau

_NO_LOG = np.empty((0, 0, 0))


@dataclass(frozen=True)
class Start:
    """A built-in start: the kernel `name` in `kernels/starts/<name>.py`."""

    name: str
    side_by_side: int = 0
    """Up to so many lines, the kernel of the same name in `kernels/lanes/` goes first."""

    def __call__(self, tableau: Tableau) -> None:
        block, log = tableau.block, _NO_LOG
        if block.trace is not None:
            log = block.trace["start"] = np.full((block.lines, 2, tableau.log_lines), np.nan)
        elif all_in_lanes(tableau, self.name, self.side_by_side):
            return
        _kernel("starts", self.name)(tableau.problems, tableau.plans, block.arena, log)
        tableau.note("started")


VAM, TOC_VAM, ASM = Start("vam", 40), Start("toc_vam", 40), Start("asm", 30)


def all_in_lanes(tableau: Tableau, name: str, most_lines: int, *arguments: Any) -> bool:
    """Let a side-by-side kernel take what it can of small tables. Returns whether that was everything."""
    block = tableau.block
    if block.stack.transshipment or not block.lanes or block.lines > most_lines:
        return False
    left = _kernel("lanes", name)(tableau.problems, tableau.plans, *arguments, block.arena)
    if left < block.instances:
        block.in_lanes.add(name)
    return not left


@cache
def _kernel(folder: str, name: str) -> Any:
    return getattr(import_module(f"tranship.kernels.{folder}.{name}"), name)
