"""Every method by name: the built-in ones, and those that users register."""

from typing import Any

from tranship.methods import interval_methods as interval
from tranship.methods.interval_methods import IntervalRecipe
from tranship.methods.method import Method
from tranship.methods.ours import hedged
from tranship.methods.parts import VAM, Start
from tranship.methods.table_methods import Recipe
from tranship.model.errors import choice
from tranship.model.problem import NUMBERS

_METHODS: dict[str, Method] = {}
_INTERVALS = ("crisp", "interval")
_TOTALS = ("min", "max")


def lookup(method: str | Method) -> Method:
    """The method of this name."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and method in _METHODS:
        return _METHODS[method]
    return _METHODS[choice("method", method, _METHODS)]


def catalogue() -> list[Method]:
    """All methods, in the order of their registration."""
    return list(_METHODS.values())


def add(name: str, recipe: Any, summary: str, paper: str, **traits: Any) -> None:
    _METHODS[name] = Method(name, summary, paper, recipe.allocate, recipe.run, **traits)


def _add_start(start: Start, summary: str, paper: str) -> None:
    add(start.name, Recipe(start), summary, paper, improves=False, start=start.name)
    add(f"{start.name}+modi", Recipe(start, modi=True), f"{start.name}, then MODI", paper, start=start.name)


_TOC_VAM, _ASM = Start("toc_vam", VAM.side_by_side), Start("asm", 30)
_add_start(Start("northwest"), "The top left cell", "Charnes and Cooper 1954")
_add_start(Start("least_cost"), "The cheapest cell", "Textbook")
_add_start(VAM, "The cheapest cell of the line with the largest penalty", "Reinfeld and Vogel 1958")
_add_start(_TOC_VAM, "vam on the total opportunity costs", "Mathirajan and Meenakshi 2004")
_add_start(Start("russell"), "The cell furthest below its lines' largest costs", "Russell 1969")
_add_start(_ASM, "The zero with the fewest other zeros in its lines", "Quddoos, Javaid and Khalid 2012")

add(
    "exact", Recipe(), "The optimum, by a network simplex or the shootout", "Ours, on Cunningham's 1976 trees"
)
for _name, _summary in (
    ("shootout", "The least bottleneck"),
    ("shootout+modi", "shootout, then the least total"),
):
    _paper = "Ours, after the idea of Agarwal and Sharma"
    add(_name, Recipe(modi=_name != "shootout"), _summary, _paper, goals=("bottleneck",), start="vam")

add(
    "interval_vam",
    Recipe(_TOC_VAM, modi=True, ma=True),
    "toc_vam+modi on midpoints, lifted by Ma's arithmetic",
    "Sudha, Ramesh, Datta and Ganesan 2021",
    extra_options=("widths", "improve"),
    numbers=_INTERVALS,
    goals=_TOTALS,
    start="toc_vam",
)
add(
    "interval_asm",
    Recipe(_ASM, modi=True, ma=True),
    "asm+modi on weighted midpoints, lifted by Ma's arithmetic",
    "Sudha, Ganesan and Silambarasan 2024",
    extra_options=("widths", "improve"),
    numbers=_INTERVALS,
    goals=_TOTALS,
    start="asm",
)
add(
    "fuzzy_vam",
    Recipe(VAM, modi=True),
    "vam+modi on ranks, priced at the fuzzy costs",
    "Mohanapriya and Jeyanthi",
    extra_options=("improve",),
    goals=_TOTALS,
    start="vam",
)
add(
    "row_column_minima",
    IntervalRecipe(interval.row_column_minima),
    "Solve the upper problem; fill the lower one on its cells",
    "Indira and Jayalakshmi 2020",
    numbers=_INTERVALS,
    goals=_TOTALS,
    interval_flows=True,
    in_place=False,
    start="vam",
)
add(
    "mid_width",
    IntervalRecipe(interval.mid_width, proves=True),
    "Solve the midpoint problem; fill the half-widths on its cells",
    "Agrawal and Sharma; Akilbasha, Pandian and Natarajan 2018",
    extra_options=("order",),
    numbers=_INTERVALS,
    interval_flows=True,
    in_place=False,
    start="vam",
)
add(
    "nested",
    IntervalRecipe(interval.nested),
    "The interval plan with the best centre, whenever there is one",
    "Ours",
    extra_options=("order",),
    numbers=_INTERVALS,
    interval_flows=True,
    in_place=False,
)
RESERVED = frozenset(_METHODS)
"""The names that a user's method may not take. It may shadow any built-in one that is added below."""

add(
    "hedged",
    hedged,
    "An optimal plan, with ranges trained to fare well in the trial",
    "Ours",
    extra_options=("looseness",),
    numbers=NUMBERS[1:],
    in_place=False,
)
BUILT_IN = frozenset(_METHODS)
