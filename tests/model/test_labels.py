"""Labels count in every container, at any depth and inside every kind of number."""

import operator
import re
from collections import deque

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import tranship as ts

COST, SUPPLY, DEMAND = np.array([[4.0, 9, 7], [8, 3, 12], [6, 11, 2]]), [10, 25, 40], [35, 30, 10]
ROWS, COLUMNS, INF = list("PQR"), list("ABC"), np.inf
FRAME, GIVES, GETS = pd.DataFrame(COST, ROWS, COLUMNS), pd.Series(SUPPLY, ROWS), pd.Series(DEMAND, COLUMNS)
KINDS = {1: lambda only: only, 2: ts.Interval, 3: ts.Triangle, 4: ts.Trapezoid}


def refusal(*parts):
    return pytest.raises(ts.InputError, match=".*".join(map(re.escape, parts)))


def cube(labelled, *dims):
    return pytest.importorskip("xarray").DataArray(labelled, dims=dims)


def mixed(rng, labelled):
    for axis, size in enumerate(labelled.shape):
        labelled = labelled.take(rng.permutation(size), axis=axis)
    return labelled


TABLES = {
    "frame": lambda rng, t: t,
    "nullable": lambda rng, t: t.astype("Int64"),
    "dict of dicts": lambda rng, t: {i: mixed(rng, row).to_dict() for i, row in t.iterrows()},
    "dict of Series": lambda rng, t: {i: mixed(rng, row) for i, row in t.iterrows()},
    "dict of routes": lambda rng, t: mixed(rng, t.stack()).to_dict(),
    "Series of routes": lambda rng, t: mixed(rng, t.stack()),
    "xarray": lambda rng, t: cube(t, "from", "to"),
}
LISTS = [lambda s: s, pd.Series.to_dict, lambda s: s.to_frame("amount")]


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("transshipment", [False, True])
def test_shuffled_labels_change_nothing(table, transshipment):
    rng = np.random.default_rng(13)

    def number(labelled, count, form):
        return KINDS[count](*(form(mixed(rng, labelled + k)) for k in range(count)))

    def check(given, labelled, count, *names):
        expected = labelled.rename(index=str)
        expected = expected.loc[names[0]] if len(names) == 1 else expected.rename(columns=str).loc[*names]
        assert np.all(given == KINDS[count](*(expected.to_numpy() + k for k in range(count))))

    for trial in range(24):
        m, n = (4, 4) if transshipment else rng.integers(2, 5, 2)
        rows, columns = (
            list(range(k)) if trial % 2 else [f"{c}{i}" for i in range(k)] for c, k in (("s", m), ("d", n))
        )
        columns = rows if transshipment else columns
        cost = pd.DataFrame(rng.integers(0, 99, (m, n)), rows, columns)
        supply, demand = (pd.Series(rng.integers(0, 99, len(side)), side) for side in (rows, columns))
        counts, form = rng.integers(1, 5, 3), LISTS[trial % 3]
        layout = rng.choice(["alone", "batch", "objectives"])
        one, two = (number(cost + k, counts[0], lambda t: table(rng, t)) for k in (0, 100))
        given = {"alone": one, "batch": [one, two], "objectives": {"time": one, "risk": two}}[layout]
        amounts = number(supply, counts[1], form), number(demand, counts[2], form)
        names = {"nodes" if transshipment else "sources": rows[::-1]} if trial % 4 > 1 else {}
        problem = (ts.Transshipment if transshipment else ts.Transportation)(given, *amounts, **names)

        down = [str(k) for k in rows] if problem.sources[0] in ("S1", "N1") else list(problem.sources)
        across = (
            [str(k) for k in columns]
            if problem.destinations[0] in ("D1", "N1")
            else list(problem.destinations)
        )
        assert not names or down == [str(k) for k in rows[::-1]]
        last = problem[-1]
        check(
            last.cost["risk"] if layout == "objectives" else last.cost,
            cost + 100 * (layout != "alone"),
            counts[0],
            down,
            across,
        )
        check(last.supply, supply, counts[1], down)
        check(last.demand, demand, counts[2], across)


BACK = GIVES[::-1]
PLAIN = pd.DataFrame(COST)
SAME = {
    "names": (COST, BACK, DEMAND, {"sources": ROWS}),
    "names reorder a frame": (FRAME[::-1], SUPPLY, GETS, {"sources": ROWS}),
    "names replace a frame's": (FRAME, BACK, GETS, {"sources": list("xyz")}),
    "amounts by the new names": (FRAME, BACK.set_axis(list("zyx")), GETS, {"sources": list("xyz")}),
    "row numbers": (COST, GIVES.set_axis([7, 5, 9]), DEMAND, {"sources": ROWS}),
    "counting, amounts reversed": (PLAIN, pd.Series(SUPPLY)[::-1], DEMAND, {}),
    "counting, table reversed": (PLAIN[::-1], pd.Series(SUPPLY), DEMAND, {}),
    "counting against names": (FRAME, pd.Series(SUPPLY), DEMAND, {}),
    "positions as keys": (COST, {2: 40, 0: 10, 1: 25}, DEMAND, {}),
    "labelled rows": (
        [FRAME.loc["P"], FRAME.loc["Q"][::-1], dict(FRAME.loc["R"][::-1])],
        SUPPLY,
        GETS[::-1],
        {},
    ),
    "dict of lists": (dict(zip(ROWS, COST.tolist(), strict=True)), BACK, DEMAND, {}),
    "one row": (FRAME, BACK.to_frame().T, GETS, {}),
    "one row for a batch": ([FRAME, FRAME[::-1]], BACK.to_frame().T, GETS, {}),
    "arrow": (pa.table(FRAME[COLUMNS[::-1]].to_dict("list")), SUPPLY, GETS, {}),
    "midpoints": (ts.Interval.from_mid(FRAME, FRAME[::-1] / 9), ts.Interval.from_mid(BACK, 0), GETS, {}),
    "arithmetic": (
        FRAME,
        GIVES + ts.Triangle(BACK, BACK, GIVES) * 2 - ts.Interval(GIVES, BACK) * 2,
        GETS,
        {},
    ),
    "cuts": (FRAME, ts.Triangle(BACK - 1, GIVES, BACK + 1).alpha_cut(1), GETS, {}),
    "slices": (ts.Interval(FRAME, FRAME)[::-1, [2, 0, 1]], GIVES, GETS, {}),
    "sums": (FRAME, ts.Interval(BACK.to_frame(), BACK.to_frame()).sum(1), GETS, {}),
    "routes left out": ({"P": {"A": 4}, "Q": {"B": 3}, "R": {"C": 2, "B": 11, "A": 6}}, BACK, GETS, {}),
    "corners as columns": (FRAME, ts.Interval(BACK.to_frame("lo"), GIVES.to_frame("hi")), GETS, {}),
    "corners as rows": (FRAME, ts.Interval(BACK.to_frame("lo").T, GIVES.to_frame("hi").T), GETS, {}),
    "corners in two forms": (
        ts.Interval(FRAME.stack(), FRAME[::-1]),
        ts.Interval(BACK.to_frame(), GIVES),
        GETS,
        {},
    ),
    "a batch of columns": (FRAME, [BACK.to_frame("dry"), GIVES.to_frame("wet")], GETS, {}),
    "a column of routes": (FRAME.stack().to_frame("cost"), BACK, GETS, {}),
    "the first table leads": ([FRAME.stack(), FRAME[::-1]], SUPPLY, DEMAND, {}),
    "another sequence": (deque([FRAME, FRAME[::-1]]), GIVES, GETS, {}),
    "named tuples": (list(FRAME[COLUMNS[::-1]].itertuples(index=False)), SUPPLY, GETS, {}),
    "other fields": (list(FRAME.itertuples(index=False)), SUPPLY, GETS.set_axis(list("xyz")), {}),
    "the same repeats": (FRAME.set_axis(list("PPR")), GIVES.set_axis(list("PPR")), GETS, {}),
}


@pytest.mark.parametrize("case", SAME.values(), ids=SAME)
def test_the_same_problem_in_other_clothes(case):
    *data, names = case
    assert np.all(ts.solve(ts.Transportation(*data, **names)).objective == pytest.approx(340))


def test_xarray_dimensions_count_by_name():
    cost, supply, demand = cube(FRAME, "from", "to"), cube(BACK, "from"), cube(GETS, "to")
    for table in (cost.T, ts.Interval(cost, cost.T), {"a": cost.T, "b": cost}, cost.expand_dims("k", 2)):
        assert np.all(ts.solve(ts.Transportation(table, supply, demand)).objective == 340)
    for amounts in ((supply, DEMAND), (SUPPLY, demand)):
        assert ts.solve(ts.Transportation(cost.T, *amounts)).objective == 340


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("corners", [2, 3, 4])
def test_xarray_on_the_left_of_a_labelled_number_warns(corners):
    kind, array = KINDS[corners], cube(GIVES, "from")
    number = kind(*[cube(GIVES[::-1], "from")] * corners)
    assert (number * array).lo.tolist() == [1600, 625, 100]
    for operation in (operator.mul, operator.add, operator.sub, operator.truediv, operator.eq):
        with pytest.warns(UserWarning, match=f"{kind.__name__} by position.*on the left"):
            operation(array, number)
    assert [x.lo for x in (array * kind(*[SUPPLY] * corners)).values] == [100, 625, 1600]  # no labels to lose
    assert not hasattr(number, "colour")


def test_instances_are_matched_by_their_labels():
    supply, demand = (pd.DataFrame({"dry": side, "wet": 2 * side}).T for side in (GIVES, GETS))
    assert ts.solve(ts.Transportation(FRAME, supply, demand[::-1])).objective.tolist() == [340, 680]


def test_a_network_as_dicts():
    routes = {("hub", "shop"): 2, ("mill", "hub"): 1, ("mill", "shop"): 9}
    assert ts.solve(ts.Transshipment(routes, {"mill": 5}, {"shop": 5})).objective == 15
    with refusal("demand", "'shap' is not in cost"):
        ts.Transshipment(routes, {"mill": 5}, {"shap": 5})


@pytest.mark.parametrize("dtype", ["float64", "Float64", "Int64"])
def test_a_blank_diagonal_is_free_in_a_transshipment_alone(dtype):
    table = pd.DataFrame([[np.nan, 2], [3, np.nan]], list("ab"), list("ab")).astype(dtype)
    for cost in (table, ts.Interval(table, table), [table]):
        assert np.all(ts.Transshipment(cost, [1, 0], [0, 1]).cost == np.array([[0, 2], [3, 0]]))
        with refusal("row 0, column 0, a → a", "NaN"):
            ts.Transportation(cost, [1, 0], [0, 1])
    with refusal("row 0, column 1", "NaN"):
        ts.Transshipment(table.to_numpy()[::-1], [1, 0], [0, 1])


MASKED = np.ma.masked_equal(COST, 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supply": GIVES.set_axis(list("PQZ"))}, ["supply", "'Z' is not in cost", "'R' is missing"]),
        ({"supply": {"P": 1, "Q": 2}}, ["supply", "'R' is missing"]),
        ({"supply": GIVES.set_axis(list("PPR"))}, ["supply has the label 'P' more than once"]),
        ({"sources": list("QPZ")}, ["'R' is not in sources"]),
        ({"cost": COST, "sources": list("rqp")}, ["'P', 'Q', 'R' are not in sources"]),
        ({"sources": set(ROWS)}, ["no order"]),
        ({"cost": FRAME.stack().iloc[[0, 1, 0]]}, ["('P', 'A') more than once"]),
        ({"cost": FRAME.to_dict()}, ["supply is labelled"]),
        ({"cost": {"P": {"B": 1}, "Q": {"A": 1}, "R": {"C": 1}}, "demand": DEMAND}, ["no one order"]),
        ({"cost": dict(zip("abc", COST, strict=True)), "supply": SUPPLY}, ["dict of plain lists"]),
        ({"cost": {("P", "A"): [1, 2]}}, ["one number for each route"]),
        ({"cost": list(MASKED)}, ["cost[1][1] is masked"]),
        ({"cost": [[list(row) for row in MASKED]]}, ["cost[0][1][1] is masked"]),
        ({"cost": {"time": [MASKED]}}, ["cost['time'][0][1, 1] is masked"]),
        ({"cost": scipy.sparse.csr_array(COST)}, ["sparse", "absent is 0", "absent is forbidden"]),
        ({"cost": scipy.sparse.dok_matrix(COST)}, ["sparse"]),
        ({"cost": [scipy.sparse.coo_matrix(COST)]}, ["cost[0] is a sparse"]),
        ({"cost": COST.astype("m8[ns]")}, ["durations"]),
        ({"cost": FRAME.astype(int).astype("M8[ns]")}, ["dates"]),
        ({"cost": FRAME.astype(str)}, ["cost[0, 0]", "not a number"]),
        ({"supply": [1.5, 2, np.timedelta64(3, "ns")]}, ["supply"]),
        ({"supply": pd.Series([1, None, 3], ROWS, "Int64")}, ["supply[1]", "Q", "NaN"]),
        ({"supply": pa.array([1, None, 3])}, ["supply[1]", "NaN"]),
        ({"supply": set(SUPPLY)}, ["supply is a set"]),
        ({"supply": iter(SUPPLY)}, ["make a list"]),
    ],
)
def test_refusals(changes, message):
    with refusal(*message):
        ts.Transportation(**{"cost": FRAME, "supply": GIVES, "demand": GETS} | changes)


def test_labels_that_the_names_pass_over_are_warned_of():
    with pytest.warns(UserWarning, match="labels of supply") as caught:
        assert ts.Transportation(COST, GIVES, DEMAND, sources=list("xyz")).supply.tolist() == SUPPLY
    assert caught[0].filename == __file__


def test_labelled_numbers_meet_by_label():
    a, b = ts.Interval(GIVES, GIVES + 1), ts.Interval(BACK, BACK + 1)
    assert (a == b).all() and a.contains(BACK).all() and not a.precedes(b).any()
    assert not a.acceptability(b).any() and not a.ma_sub(b).mid.any() and not (BACK - a).hi.any()
    assert (ts.Triangle(GIVES - 1, GIVES, GIVES + 1).membership(BACK) == 1).all()
    with refusal("Interval hi is labelled", "'A'"):
        ts.Interval(GIVES, GETS)
    with refusal("Interval lo[1][1] is masked"):
        ts.Interval(list(MASKED), 99)


def test_weights_are_matched_by_label():
    problem = ts.Transportation({"time": COST, "risk": COST}, SUPPLY, DEMAND)
    weights = pd.Series({"risk": 1, "time": 3})
    for form in (weights.to_frame(), weights.to_frame().T, pd.DataFrame([[3, 1]]), cube(weights, "goal")):
        assert ts.solve(problem, weights=form).weights == (0.75, 0.25)
    with refusal("'risk' more than once"):
        ts.solve(problem, weights=weights.iloc[[0, 1, 0]])
