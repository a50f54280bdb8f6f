"""The shootout, for a bottleneck: move flow off the slowest routes until that is impossible."""

from functools import partial

from tranship.methods.block import Block
from tranship.methods.method import Method
from tranship.methods.ours.exact import exact
from tranship.methods.parts.improve import least_bottleneck, least_total_as_fast
from tranship.methods.parts.lift import at_uncertain_costs
from tranship.methods.parts.reduce import reduce
from tranship.model.result import Result


def shootout_then_modi(block: Block) -> Result:
    tableau = reduce(block)
    least_bottleneck(tableau)
    least_total_as_fast(tableau)
    return at_uncertain_costs(tableau)


_method = partial(
    Method, paper="Ours, after the idea of Agarwal and Sharma", goals=("bottleneck",), start="vam"
)
METHODS = [
    _method("shootout", "The least bottleneck", run=exact),
    _method("shootout+modi", "shootout, then the least total", run=shootout_then_modi),
]
