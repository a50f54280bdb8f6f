"""`nested` solves one problem for each corner. It should cost little more than that."""

import pytest

import tranship as ts
from tests.benchmarks.workloads import race

CORNERS = {"interval": 2, "triangle": 3, "trapezoid": 4, "pentagon": 5, "hexagon": 6, "octagon": 8}


@pytest.mark.parametrize("numbers", CORNERS)
def test_nested_beside_exact(figure, numbers):
    problems = ts.generate(20_000, "10x10", numbers=numbers, seed=1)
    assert ts.solve(problems, "nested").has_plan.all()
    exact, nested = race(
        *(lambda name=name: ts.solve(problems, name, threads=1) for name in ("exact", "nested"))
    )
    figure("Time of nested over exact", numbers, "10x10", nested / exact, f"<= {1.5 * CORNERS[numbers]:g}")
