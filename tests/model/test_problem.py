"""Building problems, and each refusal with its place."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest

import tranship as ts

COST, SUPPLY, DEMAND = [[4, 7, 1], [6, 3, 2]], [5, 5], [4, 4, 2]
NAN, INF = float("nan"), float("inf")
TWO = {"time": COST, "profit": COST}


def problem(**changes):
    return ts.Transportation(**{"cost": COST, "supply": SUPPLY, "demand": DEMAND} | changes)


def refusal(*parts):
    return pytest.raises(ts.InputError, match=".*".join(map(re.escape, parts)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": [[4, 7, 1], [6, 3, NAN]]}, ["cost[1, 2]", "row 1, column 2", "NaN"]),
        ({"cost": [COST, [[4, NAN, 1], [6, 3, 2]]]}, ["instance 1, row 0, column 1", "NaN"]),
        ({"cost": [[4, -INF, 1], [6, 3, 2]]}, ["cost[0, 1]", "+inf"]),
        ({"cost": ts.Interval(COST, [[4, 7, 1], [INF, 3, 2]])}, ["cost[1, 0]", "infinite at every end"]),
        ({"cost": [[4, 7, 1], [6, "3", 2]]}, ["cost[1, 1]", "not a number"]),
        ({"cost": [[4, 7, 1], [6, 3, 10**400]]}, ["cost[1, 2]", "too large"]),
        ({"cost": np.array(COST) * 1j}, ["cost[0, 0]", "not a number"]),
        ({"cost": np.ma.masked_equal(COST, 3)}, ["cost[1, 1]", "masked"]),
        ({"cost": [[4, 7, 1], [6, 3]]}, ["cost[1] has shape (2,)"]),
        ({"cost": [4, 7, 1]}, ["cost has the wrong shape"]),
        ({"cost": None}, ["cost"]),
        ({"cost": np.empty((0, 3)), "supply": []}, ["needs a source"]),
        ({"cost": {"time": COST, "risk": [[1, 2, NAN], [1, 2, 3]]}}, ["cost['risk'][0, 2]"]),
        ({"cost": {"time": COST, "risk": [[1, 2]]}}, ["shape mismatch", "cost['risk']"]),
        ({"cost": {}}, ["one or more objectives"]),
        ({"supply": [5, -1]}, ["supply[1]", "negative supply"]),
        ({"supply": [SUPPLY, [NAN, 1]]}, ["supply[1, 0]", "instance 1", "NaN"]),
        ({"supply": ts.Interval([-1, 0], [5, 5])}, ["supply[0]", "negative"]),
        ({"supply": [5, None]}, ["supply[1]", "not a number"]),
        ({"supply": [5, 5, 5]}, ["shape mismatch", "supply has 3", "2 rows"]),
        ({"supply": 5}, ["supply has the wrong shape"]),
        ({"demand": [4, 4, INF]}, ["demand[2]", "finite"]),
        ({"supply": [SUPPLY] * 2, "demand": [DEMAND] * 3}, ["supply has 2, demand has 3"]),
        ({"goal": "mni"}, ["goal 'mni'", "'min'"]),
        ({"cost": TWO, "goal": {"time": "min"}}, ["goal names", "'profit'"]),
        ({"cost": TWO, "goal": "bottleneck"}, ["one of several"]),
        ({"sources": ["a"]}, ["sources has 1 names"]),
        ({"destinations": "xyz"}, ["destinations must be a list"]),
    ],
)
def test_a_bad_problem_is_refused_with_its_place(changes, message):
    with refusal(*message):
        problem(**changes)


def test_what_a_transshipment_refuses():
    with refusal("cost[1, 0]", "negative costs"):
        ts.Transshipment([[0, 1], [-1, 0]], [1, 0], [0, 1])
    with refusal("'max'", "cycle"):
        ts.Transshipment([[0, 1], [1, 0]], [1, 0], [0, 1], "max")
    with refusal("square"):
        ts.Transshipment(COST, SUPPLY, DEMAND)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "vam+mdoi"}, ["Did you mean 'vam+modi'"]),
        ({"method": None}, ["unknown method"]),
        ({"rankin": "yager"}, ["Did you mean 'ranking'"]),
        ({"ranking": "jager"}, ["Did you mean 'yager'"]),
        ({"order": "mid"}, ["unknown order"]),
        ({"widths": 1}, ["unknown widths"]),
        ({"improve": "no"}, ["true or false"]),
        ({"improve": False}, ["exact cannot stop at a start"]),
        ({"max_pivots": -1}, ["max_pivots", "0 or more"]),
        ({"max_pivots": 1.5}, ["max_pivots", "whole"]),
        ({"threads": 0}, ["threads", "1 or more"]),
        ({"weights": [1]}, ["each of the 2 objectives"]),
        ({"weights": np.array(1.0)}, ["each of the 2 objectives"]),
        ({"weights": {1, 2}}, ["each of the 2 objectives"]),
        ({"weights": [1, -1]}, ["0 or more"]),
        ({"weights": [0, 0]}, ["not all 0"]),
        ({"weights": [1, NAN]}, ["finite"]),
        ({"weights": [1e308, 1e308]}, ["finite"]),
        ({"weights": {"time": 1}}, ["no entry", "'profit'"]),
        ({"weights": {"time": 1, "proft": 1}}, ["Did you mean 'profit'"]),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with refusal(*message):
        ts.solve(problem(cost=TWO), **options)


def test_only_a_problem_is_solved():
    with refusal("not list", "one by one"):
        ts.solve([problem()])


def test_weights_are_scaled_and_matched_by_name():
    for weights in ([3, 1], {"profit": 1, "time": 3}, pd.Series({"profit": 1, "time": 3}), np.array([3, 1])):
        assert ts.solve(problem(cost=TWO), weights=weights).weights == (0.75, 0.25)


def test_the_simplest_kind_that_holds_all_the_data():
    interval, triangle = ts.Interval(1, [5, 5]), ts.Triangle(0, 1, DEMAND)
    mixes = [{}, {"supply": interval}, {"demand": triangle}, {"supply": interval, "demand": triangle}]
    assert [problem(**mix).numbers for mix in mixes] == ["crisp", "interval", "triangle", "trapezoid"]


def test_a_table_typed_cell_by_cell():
    typed = problem(cost=[[ts.Interval(3, 5), 7, None], [6, 3, 2]])
    assert typed.cost.tolist() == [[[3, 5], [7, 7], [INF, INF]], [[6, 6], [3, 3], [2, 2]]]


def test_either_infinity_forbids_a_route_when_maximising():
    for wall in (INF, -INF):
        assert ts.solve(ts.Transportation([[wall, 1], [2, 9]], [1, 1], [1, 1], "max")).objective == 3


def test_batches_index_like_arrays():
    batch = problem(supply=[[5, 5], [1, 2], [9, 9]])
    solution = ts.solve(batch)
    assert (len(batch), batch.shape, batch.cost.shape) == (3, (2, 3), (3, 2, 3))
    assert not batch[-1].batched and batch[-1].supply.tolist() == [9, 9]
    assert batch[[True, False, True]].supply.tolist() == batch[::2].supply.tolist() == [[5, 5], [9, 9]]
    assert [one.objective for one in solution] == [ts.solve(one).objective for one in batch]
    assert solution[1].status == "optimal" and (solution.status == ts.Status.OPTIMAL).all()
    with pytest.raises(IndexError, match="no instance 3"):
        batch[3]


def test_problems_are_read_only_and_leave_the_callers_arrays_writable():
    cost = np.array(COST, float)
    assert not problem(cost=cost).cost.flags.writeable and cost.flags.writeable


def test_problems_and_solutions_survive_pickling():
    solution = ts.solve(problem(cost=ts.Interval(COST, 9)), "nested")
    copy = pickle.loads(pickle.dumps(solution))
    assert ts.verify(copy.problem, copy) and ts.solve(copy.problem, "nested").value == solution.value


@pytest.mark.parametrize(
    "form", [lambda a: a, pd.DataFrame, lambda a: ts.Interval(a, a), lambda a: np.broadcast_to(a, (4, 2, 3))]
)
def test_a_problem_keeps_its_own_data(form):
    cost, supply = np.array(COST, float), np.array(SUPPLY, float)
    built = problem(cost=form(cost), supply=ts.Interval(supply, supply, copy=False))
    cost += 1
    supply += 1
    assert np.all(built.cost == np.array(COST)) and np.all(built.supply == SUPPLY)


def test_what_is_shared_on_request_or_is_ours_already_is_not_copied():
    cost = np.tile(np.array(COST, float), (1000, 1, 1))
    assert np.shares_memory(problem(cost=cost, copy=False).cost, cost)
    assert np.shares_memory(problem(cost=ts.Triangle(cost, 9, 9, copy=False), copy=False).cost.a, cost)
    number, built = ts.Interval(cost, 9), problem(cost=cost)
    assert np.shares_memory(problem(cost=number).cost.lo, number.lo)
    assert np.shares_memory(problem(cost=built.cost).cost, built.cost)
    assert problem(cost=np.broadcast_to(cost[0], cost.shape)).cost.strides[0] == 0


def test_a_large_copy_is_checked_whole_and_lasts_as_long_as_any_view_of_it():
    cost, views = np.zeros((20_000, 2, 3)), []
    for k in range(6):
        cost[:] = k
        views.append(problem(cost=cost)[-1].cost[1:] if k % 2 else problem(cost=cost).cost.copy())
    assert [set(view.flat) for view in views] == [{k} for k in range(6)]
    cost[-1, 1, 2] = NAN
    with refusal("instance 19999, row 1, column 2", "NaN"):
        problem(cost=cost)
