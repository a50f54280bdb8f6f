"""A user's own start: registering it, running it, and surviving it."""

import pickle
import subprocess
import sys

import cloudpickle
import numba
import numpy as np
import pytest

import tranship as ts
from tests.naive.samples import awkward, awkward_ends, interval_problem
from tranship.methods import registry
from tranship.methods.plugins.registering import load_plugin
from tranship.methods.registry import lookup

BATCH = ts.Transportation([[[k, 7], [6, 3]] for k in (1, 2, 3)], [5, 5], [4, 6])


def corner(cost, supply, demand):
    """From the top left."""
    plan = np.zeros(cost.shape)
    for i in range(len(supply)):
        for j in range(len(demand)):
            plan[i, j] = min(supply[i], demand[j])
            supply[i] -= plan[i, j]
            demand[j] -= plan[i, j]
    return plan


def spread(cost, supply, demand):
    """A plan that uses every route, forbidden or not."""
    return np.outer(supply, demand) / (supply.sum() or 1)


@pytest.mark.parametrize("compiled", [False, True])
def test_it_gets_the_reduction_the_dummy_and_the_buffer(compiled):
    ts.register("mine", numba.njit(corner) if compiled else corner)
    for goal, kind in (("min", "transportation"), ("max", "transportation"), ("bottleneck", "transshipment")):
        ends = awkward_ends(60, 4, 4, goal, kind)
        problem = interval_problem(*(end._replace(cost=np.minimum(end.cost, 99)) for end in ends))
        mine, northwest = ts.solve(problem, "mine"), ts.solve(problem, "northwest")
        valid = mine.has_plan  # it can ship from a hub to the dummy, which `northwest` passes over
        assert valid.sum() > 30 and (ts.verify(problem, mine) == valid).all()
        if kind == "transportation":
            np.testing.assert_array_equal(mine.flow, northwest.flow)
            assert (mine.value == northwest.value).all() and (mine.status == "feasible").all()


@pytest.mark.parametrize("function", [corner, spread])
@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize(
    "shape",
    [(4, 5, "min", "transportation"), (9, 8, "max", "transportation"), (5, 5, "min", "transshipment")],
)
def test_modi_takes_any_valid_plan_to_the_optimum(function, unit, shape):
    ts.register("mine", function)
    problem = awkward(150, *shape).scaled(unit, unit).problem()
    best, start, solution = (ts.solve(problem, method) for method in ("exact", "mine", "mine+modi"))
    assert (solution.status == best.status).all()
    np.testing.assert_allclose(solution.objective, best.objective, atol=1e-8)
    for result in (start, solution):
        assert (ts.verify(problem, result) == result.has_plan).all()


def test_a_plan_that_is_no_basis_is_kept_as_it_is():
    ts.register(spread)
    assert ts.solve(BATCH[0], "spread").flow.tolist() == [[2, 3], [2, 3]]


def fail(error):
    raise error


@pytest.mark.parametrize("suffix", ["", "+modi"])
@pytest.mark.parametrize(
    ("slip", "reason"),
    [
        (lambda plan: 1 / 0, "raised ZeroDivisionError"),
        (lambda plan: fail(SystemExit(3)), "raised SystemExit: 3"),
        (lambda plan: None, "NoneType, not a table"),
        (lambda plan: [[1, 2], [3]], "list, not a table"),
        (lambda plan: plan * 1j, "not a table of"),
        (lambda plan: plan[:1], "shape (1, 2)"),
        (lambda plan: plan * [[1, np.nan], [1, 1]], "no finite number on S1 → D2"),
        (lambda plan: plan + np.array([[1, -1], [-1, 1]]), "negative amount on S2 → D1"),
        (lambda plan: plan * [[1], [0.5]], "supply of S2"),
        (lambda plan: plan[:, ::-1], "demand of D1"),
    ],
)
def test_a_slip_fails_its_instance_alone(slip, reason, suffix):
    ts.register("mine", lambda c, s, d: slip(corner(c, s, d)) if c[0, 0] == 2 else corner(c, s, d))
    solution = ts.solve(BATCH, "mine" + suffix)
    assert solution.status[1] == "method_failed" and reason in solution.reason[1]
    assert ts.verify(BATCH, solution).tolist() == [True, False, True]


def test_each_failure_keeps_its_own_reason():
    ts.register("mine", lambda cost, supply, demand: fail(ValueError(f"no {cost[0, 0]:.0f}")))
    solution = ts.solve(ts.Transportation(np.arange(200).reshape(-1, 1, 1), [1], [1]), "mine")
    assert solution.reason.tolist() == [f"it raised ValueError: no {k}" for k in range(200)]


def test_ctrl_c_is_not_swallowed():
    ts.register("mine", lambda cost, supply, demand: fail(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        ts.solve(BATCH, "mine")


def test_a_numba_functions_bad_index_is_an_error_and_no_crash():
    @ts.register
    @numba.njit
    def wild(cost, supply, demand):
        if cost[0, 0] == 2:
            supply[10**9] = 1
        return np.array([[4.0, 1.0], [0.0, 5.0]])

    solution = ts.solve(BATCH, "wild")
    assert solution.has_plan.tolist() == [True, False, True] and "IndexError" in solution.reason[1]


def test_a_function_that_numba_cannot_compile():
    ts.register("mine", numba.njit(lambda cost, supply, demand: cost.no_such_thing))
    assert all("Numba cannot compile it" in reason for reason in ts.solve(BATCH, "mine").reason)


def test_the_ways_to_register():
    assert ts.register(corner) is corner and ts.register("named")(corner) is corner
    ts.register(paper="Doe 2020")(spread)
    assert [lookup(name).summary for name in ("corner", "named")] == ["From the top left."] * 2
    assert lookup("spread+modi").paper == "Doe 2020"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("vam", corner), "built-in"),
        (("a+b", corner), "letters, digits"),
        ((lambda c, s, d: 0,), "letters, digits"),
        (("mine", lambda cost: 0), r"\(cost, supply, demand\)"),
        (("mine", 3), r"\(cost, supply, demand\)"),
    ],
)
def test_a_bad_registration_is_refused(arguments, message):
    with pytest.raises(ts.InputError, match=message):
        ts.register(*arguments)


def test_a_later_built_in_is_shadowed_with_a_warning(monkeypatch):
    monkeypatch.setattr(registry, "RESERVED", registry.RESERVED - {"vam"})
    with pytest.warns(UserWarning, match="'vam' takes the place of the built-in one"):
        ts.register("vam", spread)
    assert ts.solve(BATCH[0], "vam").flow.tolist() == [[2, 3], [2, 3]]


def test_a_plugins_method_travels_without_its_file(tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text(
        "from __future__ import annotations\n"
        "import dataclasses, numpy as np, tranship as ts\n"
        "@dataclasses.dataclass\n"
        "class Total:\n"
        "    value: float\n"
        "ts.register('mine', lambda c, s, d: np.outer(s, d) / Total(s.sum()).value)\n"
        "if __name__ == '__main__':\n"
        "    raise SystemExit('run as a script')\n"
    )
    load_plugin(plugin)
    plugin.unlink()
    parcel = cloudpickle.dumps(lookup("mine+modi"))
    assert b"Total" in parcel and b"outer" in parcel
    assert (ts.solve(BATCH, pickle.loads(parcel)).status == "optimal").all()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "cannot read the plugin"),
        ("x = 1\ndef f(:\n", "line 2: SyntaxError"),
        ("x = 1\n\nimport no_such_module\n", "line 3: ModuleNotFoundError"),
        ("import sys\nsys.exit()\n", "line 2: SystemExit"),
    ],
)
def test_a_broken_plugin_is_refused_with_its_line(tmp_path, source, message):
    if source:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(ts.InputError, match=message):
        load_plugin(tmp_path / "mine.py")


def test_a_plugin_with_cached_numba_helpers_beside_it_runs_in_a_new_process(tmp_path):
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools" / "sums.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef total(amounts):\n    return amounts.sum()\n"
    )
    (tmp_path / "mine.py").write_text(
        "import numpy as np, tools.sums, tranship as ts\n"
        "ts.register('mine', lambda c, s, d: np.outer(s, d) / tools.sums.total(s))\n"
    )
    for _ in range(2):  # the second time reads Numba's cache
        load_plugin(tmp_path / "mine.py")
        assert ts.solve(BATCH, "mine").reason.tolist() == [""] * 3
    script = "import pickle, sys, tranship as ts; print(ts.solve(*pickle.load(sys.stdin.buffer)).status)"
    parcel = cloudpickle.dumps((BATCH[0], lookup("mine")))
    assert subprocess.check_output([sys.executable, "-c", script], input=parcel).strip() == b"feasible"
