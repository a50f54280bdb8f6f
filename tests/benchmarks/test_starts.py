"""The later starts: the grammar's speed beside POT, and how each start's time grows."""

import numpy as np
import pytest

import tranship as ts
from tests.benchmarks import peers
from tests.benchmarks.workloads import instances, race
from tranship.methods.registry import lookup
from tranship.methods.starts import NAMES

LATER = NAMES[6:]
GRAMMAR = LATER[: LATER.index("shimshak") + 1]


@pytest.mark.parametrize("size", [10, 100])
@pytest.mark.parametrize("costs", ["whole", "real"])
def test_the_grammar_beside_pot(figure, costs, size):
    data = instances(costs, size, size, 1_000_000 // size**2)
    runners = [lambda s=start: ts.solve(ts.Transportation(*data), s, threads=1) for start in GRAMMAR]
    assert all(ts.verify(ts.Transportation(*data), run()).all() for run in runners)
    theirs, *ours = race(lambda: peers.pot(*data), *runners)
    for start, seconds in zip(GRAMMAR, ours, strict=True):
        figure("Speed of the grammar over POT", start, f"{size}x{size}, {costs}", theirs / seconds, ">= 3")


@pytest.mark.parametrize("family", ["whole", "euclidean", "ties"])
@pytest.mark.parametrize("start", LATER)
def test_growth(figure, start, family):
    problems = [ts.Transportation(*instances(family, n, n, count)) for n, count in ((10, 2000), (100, 10))]
    runners = [lambda p=p: ts.solve(p, start, threads=1) for p in problems]
    assert all(ts.verify(p, run()).all() for p, run in zip(problems, runners, strict=True))
    small, large = (seconds / len(p) for seconds, p in zip(race(*runners, rounds=3), problems, strict=True))
    target = "<= 4" if lookup(start).grade == "reconstructed" else "<= 3"
    figure("Exponent of a start's time, 10x10 to 100x100", start, family, np.log10(large / small), target, "")
