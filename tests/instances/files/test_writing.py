import csv
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import tranship as ts

CASES = Path(__file__).parents[2] / "cases"
ENDINGS = ["csv", "tsv", "md", "xlsx", "json", "parquet"]
NAMES = [
    *("=1+1", "+x", "-y", "@z", "007", "12", "1,5", "M", "-", "inf", "[1, 2]", "Supply", "demand", "# 1"),
    *("goal: max", "a,b", "a;b", 'say "x"', "a|b", "*a*", "a\\b", "$5", "'s-Hertogenbosch", "'=x"),
    *("Köln", "東京", "<b>", "(old", "new)"),
]


def assert_same(p, q):
    for part in ("kind", "goal", "sources", "destinations", "name", "notes", "batched", "numbers"):
        assert getattr(p, part) == getattr(q, part), part
    np.testing.assert_equal(*([numbers.parts for numbers in x._stack.arrays] for x in (p, q)))


def random_problem(rng):
    m, n = rng.integers(1, 5, 2)
    nodes = rng.random() < 0.3
    n = m if nodes else n

    def numbers(*shape):
        count = rng.integers(1, 5)
        corners = np.sort(rng.random((count, *shape)) * 10.0 ** rng.integers(-8, 18), axis=0)
        corners = corners.round(rng.choice([0, 3, 30]))
        corners[:, rng.random(shape) < 0.2] = np.inf if len(shape) == 2 else 0
        corners[(slice(None), *[0] * len(shape))] = np.arange(count)
        return corners[0] if count == 1 else (ts.Interval, ts.Triangle, ts.Trapezoid)[count - 2](*corners)

    def names(count):
        return rng.choice(NAMES, count, replace=False).tolist() if rng.random() < 0.8 else None

    cost = {name: numbers(m, n) for name in names(rng.integers(1, 3)) or []} if rng.random() < 0.3 else None
    parts = cost or numbers(m, n), numbers(m), numbers(n)
    about = {"name": (names(1) or [None])[0], "notes": {"by": names(2)} if rng.random() < 0.5 else {}}
    if nodes:
        return ts.Transshipment(*parts, nodes=names(m), **about)
    return ts.Transportation(
        *parts, rng.choice(["min", "max"]).item(), sources=names(m), destinations=names(n), **about
    )


@pytest.mark.parametrize("ending", ENDINGS)
def test_what_is_written_reads_back_the_same(tmp_path, ending):
    rng = np.random.default_rng(3)
    for p in [
        *ts.read(CASES / "papers.json"),
        *(random_problem(rng) for _ in range(40 if ending == "xlsx" else 150)),
    ]:
        ts.write(p, tmp_path / f"p.{ending}")
        assert_same(p, ts.read(tmp_path / f"p.{ending}"))


@pytest.mark.parametrize(("m", "n"), [(1, 1), (2, 1), (1, 2), (2, 2), (3, 3), (2, 4)])
def test_benchmark_texts_read_back(tmp_path, m, n):
    cost = np.arange(m * n).reshape(m, n) / 8 - 1
    cost[-1, -1] = np.inf
    ts.write(p := ts.Transportation(cost, np.arange(m) + 1, np.arange(n) + 2, "max"), tmp_path / "p.txt")
    assert_same(p, ts.read(tmp_path / "p.txt"))


def test_batches_and_lists(tmp_path):
    batch = ts.generate(50, size=(3, 4), numbers="interval", seed=1)
    for part in (batch, batch[:1], batch[:0]):
        ts.write(part, tmp_path / "b.parquet")
        assert_same(part, ts.read(tmp_path / "b.parquet"))
    for name in ("b.json", "b.jsonl"):
        ts.write([batch[:2], batch[2]], tmp_path / name)
        for p, q in zip(batch[:3], ts.read(tmp_path / name), strict=True):
            assert_same(p, q)


def test_a_parquet_batch_of_format_1_stays_readable():
    p = ts.read(CASES / "batch-format-1.parquet")
    assert (p.goal, p.sources, p.name) == ({"time": "min", "profit": "max"}, ("a",), "pinned")
    assert p.cost["time"].tolist() == [[[[1, 2], [3, 4]]], [[[5, 6], [7, 8]]]]
    assert (p.supply.tolist(), p.demand.tolist()) == ([[3], [3]], [[1, 2], [1, 2]])


def test_names_never_become_formulas(tmp_path):
    p = ts.Transportation([[1, 2]], [3], [1, 2], sources=["=1+1"], destinations=["@a", "-b"], name="x,=2")
    ts.write(p, tmp_path / "p.csv")
    ts.write(p, tmp_path / "p.xlsx")
    cells = [cell for row in csv.reader((tmp_path / "p.csv").read_text().splitlines()) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(tuple("=+-@")) for cell in cells)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "p.xlsx").active for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


@pytest.mark.parametrize(
    ("name", "count", "message"),
    [("p.csv", 2, "holds one problem"), ("p.csv", 1, "sources"), ("p.txt", 1, "without names"),
     ("p.parquet", 2, "one batch"), ("p.xls", 1, "Did you mean '.xlsx'")],
)  # fmt: skip
def test_what_a_format_cannot_hold_is_refused_and_the_old_file_kept(tmp_path, name, count, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(ts.InputError, match=message):
        ts.write([ts.Transportation([[1]], [1], [1], sources=["two\nlines"])] * count, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
