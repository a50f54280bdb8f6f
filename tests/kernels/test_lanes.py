"""The lane kernels: a block says when they ran, and can do without them."""

import pytest

import tranship as ts
from tranship.methods.registry import lookup
from tranship.methods.solving import block_of, carry_out


def solved(problem, method, lanes=True, **options):
    block = block_of(problem, lookup(method), options)
    block.lanes = lanes
    return carry_out(problem, lookup(method), block, 1), block.in_lanes


@pytest.mark.parametrize("method", ["exact", "vam", "mid_width"])
def test_a_block_tells_whether_lanes_ran(method):
    small, large = (ts.generate(20, (size, size), numbers="interval") for size in (4, 70))
    assert solved(small, method)[1]
    assert not solved(small, method, lanes=False)[1]
    assert not solved(large, method)[1]
