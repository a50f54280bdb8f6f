import contextlib
import itertools
import random
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import tranship as ts
from tranship.model.dicts.problems import to_dict

TABLES = Path(__file__).parents[2] / "cases" / "tables"
CLEAN = ",A,B,C,Supply\nP,8,6,10,35\nQ,9,12,13,50\nDemand,45,20,20,\n"
NUMBERS = {"cost": [[8, 6, 10], [9, 12, 13]], "supply": [35, 50], "demand": [45, 20, 20]}
NAMES = {"sources": ["P", "Q"], "destinations": ["A", "B", "C"]}
HEAD = {"kind": "transportation", "goal": "min"}


@pytest.fixture
def read(tmp_path):
    def read(text, name="t.csv", **options):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return to_dict(ts.read(tmp_path / name, **options))

    return read


@pytest.mark.parametrize(
    ("name", "kind", "numbers", "optimum"),
    [
        ("crisp.csv", "transportation", "crisp", 1020),
        ("interval.csv", "transportation", "interval", 148.5),
        ("typed-by-hand.csv", "transportation", "interval", 148.5),
        ("transshipment.tsv", "transshipment", "interval", 41),
        ("fuzzy-european.csv", "transportation", "trapezoid", 47.25),
    ],
)
def test_samples(name, kind, numbers, optimum):
    p = ts.read(TABLES / name)
    assert (p.kind, p.numbers, ts.solve(p).objective) == (kind, numbers, optimum)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t").replace("\n", "\r"),
        CLEAN.replace(",", " , ").replace("\n", "\r\n\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Costs, in euro, 2024\nYear,2024\n\n" + CLEAN + "\nSource: a survey\nTotal cost,1020\n",
        "".join(",," + line.replace(",", ",,") + ",,\n" for line in CLEAN.splitlines()),
        CLEAN.replace("Supply", "CAPACITY (tons)").replace("Demand", "Requirement b_j"),
        CLEAN.replace("Supply", "Tarjonta").replace("Demand", "Kysyntä"),
        CLEAN.replace("20,\n", "20,85\n"),
        CLEAN.replace("20,\n", "20,85/85\n"),
        CLEAN.replace("20,\n", "20,Total: 85\n"),
        CLEAN.replace("35\n", "35,closes in May\n# a remark\n"),
        CLEAN.replace(",8,", ",$8.00,").replace(",6,", ",6 €,").replace(",10,", ",1e1,"),
        CLEAN[1:],
        CLEAN.replace("Supply", "2024 output"),
        CLEAN.replace("Supply\n", "Supply\n,EUR,EUR,EUR,t\nFigures of May\n"),
        ",Markets,,,Supply\n,A,B,C,\n" + CLEAN.partition("\n")[2],
        ",,A,B,C,Supply\n0,P,8,6,10,35\n1,Q,9,12,13,50\n2,Demand,45,20,20,\n",
        ",P,Q,Demand\nA,8,9,45\nB,6,12,20\nC,10,13,20\nSupply,35,50,\n",
        ",Supply,A,B,C\nDemand,,45,20,20\nP,35,8,6,10\nQ,50,9,12,13\n",
        "Supply,C,B,A,\n35,10,6,8,P\n50,13,12,9,Q\n,20,20,45,Demand\n",
        "A B C Supply\nP 8 6 10 35\nQ 9 12 13 50\nDemand 45 20 20\n",
        "# Costs\n\nSome words, and 2 more.\n\n| | A | B | C | **Supply** |\n|---|--:|:-:|-|--|\n"
        "| **P** | 8 | $6$ | 10 | 35 |\n| Q | 9 | 12 | 13 | 50 |\n| *Demand* | 45 | 20 | 20 | |\n",
    ],
)
def test_an_ordinary_form_reads_as_the_clean_one(read, text):
    assert read(text) == HEAD | NAMES | NUMBERS


@pytest.mark.parametrize("end", ["", ",", ",85"])
def test_no_names_at_all(read, end):
    assert read(f"8,6,10,35\n9,12,13,50\n45,20,20{end}\n") == HEAD | NUMBERS


@pytest.mark.parametrize(
    ("rows", "columns"),
    [("12", "123"), ("LM", "MNO"), (["Supplier A", "Plant 2"], ["Demand 1", "Demand 2", "(3)"])],
)
def test_names_that_look_like_something_else(read, rows, columns):
    text = f"From/To,{','.join(columns)},Supply\n{rows[0]},8,6,10,35\n{rows[1]},9,12,13,50\nDemand,45,20,20\n"
    assert read(text) == HEAD | NUMBERS | {"sources": list(rows), "destinations": list(columns)}


@pytest.mark.parametrize(
    ("delimiter", "cell", "number"),
    [
        *(
            (",", cell, [1, 2])
            for cell in ("[1,2]", '"[1, 2]"', "[ 1 , 2 ]", "<1.5, 0.5>", "⟨1.5,0.5⟩", "[1;2]")
        ),
        *((";", cell, [1.5, 2]) for cell in ("[1,5; 2]", "[1.5, 2]", '"[1,5;2]"')),
        *((d, cell, None) for d in ",;" for cell in ("-", "–", "M", "inf", "∞", "[M, M]")),
        (";", "[1,5]", [1, 5]),
        (",", "(1, 2, 3, 4)", [1, 2, 3, 4]),
        ("\t", "(1,2,4)", [1, 2, 4]),
        (",", "[−3, −1]", [-3, -1]),
        (";", "−1.234,5", -1234.5),
        (";", "1\u202f234", 1234),
        (";", "1,125", 1.125),
        (",", "1.125", 1.125),
        (",", '"1,234.5"', 1234.5),
        ("\t", "0,125", 0.125),
    ],
)
def test_cells(read, delimiter, cell, number):
    assert read(CLEAN.replace(",", delimiter).replace("12", cell))["cost"][1][1] == number


def test_three_digits_after_a_mark_are_settled_by_other_cells_or_by_an_option(read):
    text = CLEAN.replace(",", ";").replace("12", "1.200")
    with pytest.raises(ts.InputError, match=r"row 3, column 3.*--decimal"):
        read(text)
    assert read(text, decimal=".")["cost"][1][1] == 1.2
    assert read(text.replace("13", "2,5"))["cost"][1] == [9, 1200, 2.5]
    with pytest.warns(UserWarning, match="grouping thousands"):
        assert read(CLEAN.replace("12", '"1,200"'))["cost"][1][1] == 1200


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12", "", "row 3, column 3: the cost is empty"),
        ("12", "[9,3]", r"row 3, column 3: '\[9,3\]' is out of order"),
        ("12", "1O", "row 3, column 3: '1O' is not a number"),
        ("12", "[1,M]", "row 3, column 3: .* partly infinite"),
        ("12", "-inf", "row 3, column 3: .* only under the goal max"),
        ("12", "1e999", "row 3, column 3: .* too large"),
        ("12,", "", "row 3, column 5: the supply is missing"),
        ("12", "12,5", "row 3, column 6: .* too long"),
        ("50", "-50", "row 3, column 5: '-50' is no amount"),
        ("20,20,", "20", "row 4, column 4: the demand is missing"),
        ("20,\n", "20,99\n", "row 4, column 5: the total in the corner is 99, but the supplies add up to 85"),
        ("Q,9,12,13,50", "Q,,,,", "row 3, column 2"),
        ("Demand,45,20,20,\n", "", "row 3, column 5: .* is one of them missing"),
        ("20,\n", "20,\nDummy,0,0,0,5\n", "row 5: this row of numbers stands outside"),
    ],
)
def test_what_is_wrong_is_named_with_file_row_and_column(read, old, new, message):
    with pytest.raises(ts.InputError, match=r"t\.csv, " + message):
        read(CLEAN.replace(old, new))


def test_a_corner_that_is_only_one_of_the_totals_is_pointed_out(read):
    with pytest.warns(UserWarning, match="supplies add up to 86 and the demands to 85"):
        read(CLEAN.replace("35", "36").replace("20,\n", "20,85\n"))


@pytest.mark.parametrize("named", [True, False])
def test_no_spoilt_lost_or_extra_cell_goes_unnoticed(read, named):
    rows = [line.split(",")[not named :] for line in CLEAN.splitlines()[not named :]]
    places = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell.isdecimal()]
    for (i, j), cells in itertools.product(places, ([], [""], ["x"], ["7", "7"])):
        spoilt = [*rows[:i], rows[i][:j] + cells + rows[i][j + 1 :], *rows[i + 1 :]]
        with pytest.raises(ts.InputError, match=r"t\.csv, row \d"):
            print(spoilt, read("\n".join(map(",".join, spoilt))))


def test_a_garbled_file_is_read_or_refused_but_never_crashes(read):
    rng = random.Random(1)
    samples = [path.read_text(encoding="utf-8") for path in sorted(TABLES.iterdir())]
    bits = [*',;\t\n"[]()<>|#- M1.', "", "Supply", "Demand", "\n\n", "goal: x\n", "\n2 2\n"]
    count = 0
    for _ in range(1500):
        text = "\n".join(rng.choices(samples, k=rng.choice([1, 1, 2])))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(bits) + text[at + rng.choice([0, 1, 1, 5, 40]) :]
        with contextlib.suppress(ts.InputError), warnings.catch_warnings(action="ignore"):
            count += bool(read(text))
    assert 100 < count < 1400


def test_nodes_are_matched_by_name(read):
    found = read(",b,A,Supply\nA,3,,5\nB,-,4,\nDemand,5,,\n")
    assert (found["nodes"], found["cost"], found["demand"]) == (["A", "B"], [[0, 3], [4, 0]], [0, 5])


def test_a_hub_in_the_rows_and_the_columns_makes_a_transshipment_table(read):
    found = read(",Hub,Shop,Supply\nPlant,1,9,5\nHub,-,2,-\nDemand,-,5,\n")
    assert found["nodes"] == ["Plant", "Hub", "Shop"]
    assert found["cost"] == [[0, 1, 9], [None, 0, 2], [None, None, 0]]


def test_the_kind_is_found_without_names_and_asked_for_where_it_is_open(read):
    assert read("0,2,5\n3,0,0\n0,5\n")["kind"] == "transshipment"
    assert read(",1,2,Supply\n1,4,2,5\n2,3,1,5\nDemand,5,5\n")["kind"] == "transportation"
    text = ",A,B,Supply\nA,4,2,5\nB,3,1,5\nDemand,5,5\n"
    with pytest.raises(ts.InputError, match="--kind"):
        read(text)
    assert read(text, kind="transportation") == read("# kind: transportation\n" + text)


def test_several_tables_are_several_objectives(read):
    text = f"Table 1: time\n{CLEAN}\nTable 2: profit (max)\n,C,B,A\nQ,6,5,4\nP,3,2,1\n"
    found = read(text)
    assert found["goal"] == {"time": "min", "profit": "max"}
    assert found["cost"] == {"time": NUMBERS["cost"], "profit": [[1, 2, 3], [4, 5, 6]]}
    assert read(text, goal="min")["goal"] == {"time": "min", "profit": "min"}
    with pytest.raises(ts.InputError, match="another supply in row 8, column 5"):
        read(CLEAN + "\n" + CLEAN.replace("50", "51"))
    with pytest.raises(ts.InputError, match="is 2x2, not 2x3"):
        read(CLEAN + "\nToll\n,A,B\nP,1,2\nQ,3,4\n")


def test_the_goal_comes_from_the_file_unless_it_is_given(read):
    assert read("Goal,Maximize\n" + CLEAN)["goal"] == read(CLEAN + "# goal: max")["goal"] == "max"
    assert read("# goal: max\n" + CLEAN, goal="bottleneck")["goal"] == "bottleneck"


def test_sheets_are_objectives_and_formulas_need_their_saved_values(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Made in", 2024])
    for title, first in (("Time", 1.125), ("Profit (max)", "2,5")):
        sheet = book.create_sheet(title)
        for row in ([], [None, None, "A", "Supply"], [None, "P", first, 5], [None, "Demand", 5, "=SUM(D3)"]):
            sheet.append(row)
    book.save(path := tmp_path / "t.xlsx")
    p = ts.read(path)
    assert p.goal == {"Time": "min", "Profit": "max"}
    np.testing.assert_equal(p.cost, {"Time": [[1.125]], "Profit": [[2.5]]})
    assert ts.read(path, sheet="Time").goal == "min"
    sheet["D3"] = "=2+3"
    book.save(path)
    with pytest.raises(ts.InputError, match=r"sheet 'Profit \(max\)', row 3, column 4: '=2\+3'"):
        ts.read(path)
