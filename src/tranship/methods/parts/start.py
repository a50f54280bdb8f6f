"""Find an initial basic feasible solution (IBFS), or *start*."""

from dataclasses import dataclass

import numpy as np

from tranship.methods.parts.lanes import all_in_lanes, kernel_in
from tranship.methods.parts.tableau import Tableau

_NO_LOG = np.empty((0, 0, 0))


@dataclass(frozen=True)
class Start:
    """A built-in start: the kernel `name` in `kernels/starts/<name>.py`."""

    name: str
    side_by_side: int = 0
    """If not 0, the lane kernels of the same name go first: the wide one up to so many lines."""

    def __call__(self, tableau: Tableau) -> None:
        block, log = tableau.block, _NO_LOG
        if block.trace is not None:
            log = block.trace["start"] = np.full((block.lines, 2, tableau.log_lines), np.nan)
        elif self.side_by_side and all_in_lanes(tableau, self.name, self.side_by_side):
            return
        kernel_in("starts", self.name)(tableau.problems, tableau.plans, block.arena, log)
        tableau.note("started")


VAM, TOC_VAM, ASM = Start("vam", 40), Start("toc_vam", 40), Start("asm", 30)
