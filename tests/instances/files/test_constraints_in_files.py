"""Capacities, minimums and senses in every format."""

import json
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import tranship as ts
from tests.constrained import random_problem

pytestmark = pytest.mark.filterwarnings("error")

KEYS = ("capacity", "minimum", "supply_sense", "demand_sense")
SMALL = {"cost": [[4, 7], [6, 3]], "supply": [5, 5], "demand": [4, 6]}
TABLE = ",A,B,Supply\nP,4,7,5\nQ,6,3,5\nDemand,4,6,\n"
ROUTES = "From,To,Cost\nP,A,4\nP,B,7\nQ,A,6\nQ,B,3\n\n"
INF = np.inf


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="problem.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return ts.read(tmp_path / name)

    return from_text


def constraints(problem):
    return [np.asarray(getattr(problem, key)).tolist() for key in KEYS]


@pytest.mark.parametrize("suffix", ["json", "parquet", "csv", "tsv", "md", "xlsx"])
def test_what_is_written_reads_back(tmp_path, suffix):
    rng, path = np.random.default_rng(0), tmp_path / f"problem.{suffix}"
    problems = [random_problem(rng, nodes=k % 2 == 1, unit=0.5) for k in range(6 if suffix == "xlsx" else 30)]
    costs = {"Capacity": [[1, 2], [3, 4]], "time": ts.Interval([[1, 2], [3, 4]], 5)}
    amounts = ts.Triangle([1, 2], 3, 4), ts.Interval([1, 2], 3)
    problems.append(ts.Transportation(costs, *amounts, capacity=2, supply_sense="<=", demand_sense=">="))
    problems.append(ts.Transportation(**SMALL, supply_sense="=", minimum=1, notes={"capacity": [[1, 1]] * 2}))
    for problem in problems:
        for layout in ("table", "routes")[: 1 + (suffix not in ("json", "parquet"))]:
            ts.write(problem, path, layout=layout)
            again = ts.read(path)
            assert (constraints(again), again.notes) == (constraints(problem), problem.notes)


def test_only_a_batch_with_constraints_is_of_format_2(tmp_path):
    for given, number in (({}, 1), ({"capacity": 3}, 2)):
        ts.write(ts.Transportation(**SMALL, **given), path := tmp_path / "batch.parquet")
        assert json.loads(pq.read_schema(path).metadata[b"tranship"])["format"] == number


def test_a_batch_with_constraints_stays_readable():
    batch = ts.read(Path(__file__).parents[2] / "cases" / "batch-format-2-constraints.parquet")
    assert constraints(batch[1]) == [[[2, INF], [INF, 5]], [[0, 1], [0, 0]], ["<=", ">="], ["=", "="]]
    assert ts.solve(batch).objective.tolist() == [40, 42]


@pytest.mark.parametrize(
    ("key", "value"), [("capacity", 40), ("minimum", [[1, 2, 3]]), ("supply_sense", ["<=", "about"])]
)
def test_a_key_of_another_form_stays_a_note(key, value):
    with pytest.warns(UserWarning, match=f"kept as a note, and has no effect: the key '{key}' takes"):
        problem = ts.from_dict(SMALL | {key: value})
    assert (getattr(problem, key), problem.notes) == (None, {key: value})
    assert ts.from_dict(ts.to_dict(problem)).notes == {key: value}


def test_keys_may_name_routes_and_lines():
    given = {"capacity": {"S2": {"D1": 3}}, "minimum": [[None, 1], [0, 0]], "demand_sense": {"D2": "≥"}}
    expected = [[[INF, INF], [3, INF]], [[0, 1], [0, 0]], ["=", "="], ["=", ">="]]
    assert constraints(ts.from_dict(SMALL | given)) == expected
    with pytest.raises(ts.InputError, match=r"capacity\[1, 0\] is \[1, 2\], but .* are crisp"):
        ts.from_dict(SMALL | {"capacity": [[1, 2], [[1, 2], 3]]})


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,Supply\nP,4,7,<= 5\nQ,6,3,= 5\nDemand,≥4,=< 6,\n",
        ";A;B;Supply\nP;4;7;≤ 5,0\nQ;6;3;5\nDemand;>=4;<=6;\n",
        "A B Supply\nP 4 7 <= 5\nQ 6 3 = 5\nDemand >= 4 <= 6\n",
        "        A     B     Supply\nP       4     7     <= 5\nQ       6     3     = 5\nDemand  >= 4  <= 6\n",
        "4,7,<=5\n6,3,5\n>=4,<=6\n",
        ",P,Q,Demand\nA,4,6,>= 4\nB,7,3,<= 6\nSupply,<= 5,5,\n",
        ",A,B,Supply\nP,4,7,<= [4,6]\nQ,6,3,5\nDemand,>= [3,5],<= [5,7],\n",
        "||A|B|Supply|\n|-|-|-|-|\n|P|4|7|$\\le 5$|\n|Q|6|3|5|\n|Demand|$\\geq 4$|≤ 6||\n",
        ROUTES + "Node,Supply,Demand\nP,<= 5,\nQ,5,\nA,,>= 4\nB,,≤6\n",
        ROUTES + "Node,Sense,Supply,Demand\nP,<=,5,\nQ,=,5,\nA,>=,,4\nB,<=,,6\n",
    ],
)
def test_senses_as_people_type_them(read, text):
    problem = read(text)
    assert constraints(problem) == [None, None, ["<=", "="], [">=", "<="]]
    assert ts.solve(problem).objective == 27


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{TABLE}\n{title}\n,A,B\nP,3,M\nQ,-,5\n"
            for title in ("Capacity", "Table 2: Route capacities (t)")
        ),
        *(f"{TABLE}\n{title}\n,B,A\nQ,5,\nP,inf,3\n" for title in ("Upper bounds", "Max flow", "Kapazität")),
        *(
            f"{TABLE}\n{title}\n,A,B\nP,3,-\nQ,-,5\n"
            for title in ("Max tonnes per route", "Maximum number of units", "At most", "Maximum allowed")
        ),
        f"{TABLE}\nCapacitated restrictions\n,A,B\nP,3,-\nQ,-,5\n",
        f"{TABLE}\nCapacity,A,B\nP,3,-\nQ,-,5\n",
        f"# Capacity\n,A,B\nP,3,-\nQ,-,5\n\n# Cost\n{TABLE}",
        "From,To,Cost,Capacity\nP,A,4,3\nP,B,7,\nQ,A,6,-\nQ,B,3,5\n\nNode,Supply,Demand\nP,5,\nQ,5,\nA,,4\nB,,6",
        "From,To,Capacity,Cost,Supply,Demand\nP,A,3,4,5,4\nP,B,,7,5,6\nQ,A,M,6,5,4\nQ,B,5,3,5,6\n",
    ],
)
def test_capacities_as_people_type_them(read, text):
    problem = read(text)
    assert (problem.goal, problem.capacity.tolist()) == ("min", [[3, INF], [INF, 5]])


@pytest.mark.parametrize("top", ["Capacity\n,A,B", "# Route capacities\n,A,B", "Capacity,A,B"])
@pytest.mark.parametrize(
    ("body", "capacity"),
    [
        ("P,,\nQ,1,6", [[INF, INF], [1, 6]]),
        ("Q,,6\nP,,4", [[INF, 4], [INF, 6]]),
        ("P,3\nQ", [[3, INF], [INF, INF]]),
    ],
)
def test_whole_lines_of_a_table_of_limits_may_be_empty(read, top, body, capacity):
    for text in (f"{TABLE}\n{top}\n{body}\n", f"{top}\n{body}\n\nCost\n{TABLE}"):
        assert read(text).capacity.tolist() == capacity
    with pytest.raises(ts.InputError):
        read(f"{TABLE}\n# objective: Capacity\n{top}\n{body}\n")


@pytest.mark.parametrize("heads", ["Min,Max", "min_qty,max_qty", "Min Qty (t),Max Qty (t)"])
def test_columns_of_least_and_most_beside_the_costs_are_limits(read, heads):
    problem = read(f"From,To,Cost,{heads}\nP,A,4,1,3\nP,B,7,,9\n\nNode,Supply,Demand\nP,5,\nA,,2\nB,,3")
    assert (problem.goal, *constraints(problem)[:2]) == ("min", [[3, 9]], [[1, 0]])


@pytest.mark.parametrize(("key", "value"), [("capacity", 4), ("ranking", "x1"), ("weights", "3")])
def test_what_a_file_cannot_set_is_named(read, key, value):
    with pytest.warns(UserWarning, match=f"row 1: '# {key}: {value}' is a comment, and has no effect"):
        read(f"# {key}: {value}\n{TABLE}")
    with pytest.warns(UserWarning, match=f"'{key}' is kept as a note, and has no effect"):
        ts.from_dict(SMALL | {key: value})


def test_a_title_that_may_be_of_limits_gets_a_word(read):
    for title in ("Max pallets", "Minimum number of trips"):
        with pytest.warns(UserWarning, match=f"row 8: the table '{title}' was read as an objective"):
            assert read(f"{TABLE}\n{title}\n,A,B\nP,3,4\nQ,2,5\n").capacity is None
    assert "Minimum time" in read(f"{TABLE}\nMinimum time\n,A,B\nP,3,4\nQ,2,5\n").goal


@pytest.mark.parametrize("text", [TABLE, ROUTES + "Node,Supply,Demand\nP,5,\nQ,5,\nA,,4\nB,,6"])
def test_a_sense_in_a_label_gets_a_word(read, text):
    for label in ("Supply (>=)", "Supply ≤", "Supply (at least)", "Min supply"):
        with pytest.warns(UserWarning, match="column .: the label .* sets no sense"):
            assert read(text.replace("Supply", label)).supply_sense is None
    assert read(text.replace("Supply", "Max supply").replace("Demand", "Min demand")).shape == (2, 2)


def test_minimums_follow_capacities_and_an_objective_is_never_one(read):
    second = ",A,B\nP,3,4\nQ,2,5\n"
    problem = read(f"{TABLE}\n# Capacity\n{second}\n# Lower bounds\n,A,B\nP,1,-\nQ,0,2\n")
    assert constraints(problem)[:2] == [[[3, 4], [2, 5]], [[1, 0], [0, 2]]]
    problem = read(f"{TABLE}\n# objective: Capacity\n{second}")
    assert problem.capacity is None and "Capacity" in problem.goal


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("P,4", "P,<= 4"), "row 2, column 2: this cell has a sense"),
        (TABLE + '\nCapacity\n,A,B\nP,3,"[1,2]"\nQ,2,5\n', "row 8, column 3: .* is uncertain"),
        (TABLE + "\nCapacity\n,A,B\nP,3,-1\nQ,2,5\n", "row 8, column 3: '-1' is no capacity"),
        (TABLE + "\nCapacity\n,A,B\nP,3,#N/A\nQ,2,5\n", "row 8, column 3: '#N/A' is not a number"),
        ("From,To,Cost,Cap,Supply,Demand\nP,A,4,#N/A,5,5\nQ,A,4,3,1,5\n", "row 2, column 4: '#N/A' is not"),
        (TABLE + "\nCapacity\n,A,B\nP,3,1\nQ,2,5\n" * 2, "a second table"),
        (TABLE.replace("7,5", "7,<=5") + "\n" + TABLE.replace("7,5", "7,>=5"), "but <= in another table"),
        (ROUTES + "Node,Sense,Supply,Demand\nP,<=,5,\nQ,less,5,\nA,,,4\nB,,,6\n", "'less' is no sense"),
    ],
)
def test_bad_cells_are_refused_by_their_place(read, text, message):
    with pytest.raises(ts.InputError, match=message):
        read(text)


def test_frames_hold_them_and_a_bare_text_does_not(tmp_path):
    problem = ts.Transportation(**SMALL, capacity=[[3, None], [2, 5]], supply_sense=["<=", ">="])
    assert constraints(ts.read(ts.to_frames(problem))) == constraints(problem)
    with pytest.raises(ts.InputError, match="holds no capacities and mixed constraints"):
        ts.write(problem, tmp_path / "problem.txt")
