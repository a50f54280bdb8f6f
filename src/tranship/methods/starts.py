"""The classical starts, each alone and with MODI after it."""

from collections.abc import Callable
from dataclasses import dataclass

from tranship.methods.block import Block
from tranship.methods.method import Method
from tranship.methods.parts.improve import modi
from tranship.methods.parts.lift import at_uncertain_costs
from tranship.methods.parts.reduce import reduce
from tranship.methods.parts.start import ASM, TOC_VAM, VAM, Start
from tranship.methods.parts.tableau import Tableau
from tranship.model.result import Result


@dataclass(frozen=True)
class FromStart:
    start: Callable[[Tableau], None]
    then_modi: bool

    def __call__(self, block: Block) -> Result:
        tableau = reduce(block)
        self.start(tableau)
        if self.then_modi:
            modi(tableau)
        return at_uncertain_costs(tableau)


def _both(start: Start, summary: str, paper: str) -> list[Method]:
    name = start.name
    return [
        Method(name, summary, paper, FromStart(start, False), improves=False, start=name),
        Method(f"{name}+modi", f"{name}, then MODI", paper, FromStart(start, True), start=name),
    ]


METHODS = [
    *_both(Start("northwest"), "The top left cell", "Charnes and Cooper 1954"),
    *_both(Start("least_cost"), "The cheapest cell", "Textbook"),
    *_both(VAM, "The cheapest cell of the line with the largest penalty", "Reinfeld and Vogel 1958"),
    *_both(TOC_VAM, "vam on the total opportunity costs", "Mathirajan and Meenakshi 2004"),
    *_both(Start("russell"), "The cell furthest below its lines' largest costs", "Russell 1969"),
    *_both(ASM, "The zero with the fewest other zeros in its lines", "Quddoos, Javaid and Khalid 2012"),
]
