"""Runs on problem files."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import tranship as ts
from tests.runner.helpers import config, files, run, saved
from tranship.runner.store.loading import load_instance


@pytest.fixture
def mixed():
    families = [
        {"size": "3x3"},
        {"size": "2x4", "numbers": "interval"},
        {"size": "2x2", "kind": "transshipment"},
    ]
    problems = [ts.generate(1, first=k, **families[k % 3])[0] for k in range(9)]
    problems.append(ts.Transportation([[np.inf, 1], [np.inf, 2]], [1, 1], [1, 1]))
    for k, problem in enumerate(problems):
        problem.name = f"problem {k}"
    return problems


def test_mixed_problems_keep_their_order_and_names(mixed, tmp_path):
    ts.write(mixed, tmp_path / "set.jsonl")
    table = run(saved(config(["exact"], files=["set.jsonl"]), tmp_path / "c.toml"), tmp_path / "out")
    assert table.name.tolist() == [problem.name for problem in mixed]
    np.testing.assert_array_equal(table.objective, [ts.solve(problem).objective for problem in mixed])
    assert table["size"].tolist()[:3] == ["3x3", "2x4", "2x2"]
    assert set(table.cell) == set(table.file) == {"set.jsonl"} and table.status[9] == "infeasible"
    assert load_instance(tmp_path / "out", "set.jsonl", 4).name == "problem 4"


def test_single_problems_of_a_pattern_are_one_cell(mixed, tmp_path):
    for k in range(3):
        ts.write(mixed[k], tmp_path / f"{k}.json")
    ts.write(mixed[:2], tmp_path / "many.json")
    table = run(
        saved(config(["vam"], files=["*.json"], goal="bottleneck"), tmp_path / "c.toml"), tmp_path / "out"
    )
    assert table.groupby("cell").file.agg(list).to_dict() == {
        "*.json goal=bottleneck": ["0.json", "1.json", "2.json"],
        "many.json goal=bottleneck": ["many.json"] * 2,
    }


def test_options_of_reading_are_passed_on(tmp_path):
    (tmp_path / "p.txt").write_text("2 2\n3 4\n5 2\n1 9\n8 2\n")
    given = config(["exact"], files=str(tmp_path / "p.txt"), layout="amounts-first")
    row = run(given, tmp_path / "out").iloc[0]
    assert row.objective == 3 * 1 + 2 * 8 + 2 * 2
    assert load_instance(tmp_path / "out", row.cell, 0).supply.tolist() == [3, 4]


def test_a_file_may_grow_but_not_change(mixed, tmp_path):
    path, out = tmp_path / "set.jsonl", tmp_path / "out"
    given = config(["vam"], files=[str(path)])
    ts.write(mixed[:4], path)
    run(given, out)
    before = files(out)
    ts.write(mixed, path)
    assert run(given, out).instance.tolist() == list(range(10))
    assert before.items() < files(out).items()
    ts.write([mixed[3], *mixed[1:]], path)
    with pytest.raises(ts.InputError, match=r"set\.jsonl, which have changed"):
        run(given, out)
    with pytest.raises(ts.InputError, match="have changed"):
        load_instance(out, path.as_posix(), 0)


@pytest.mark.skipif("TRANSHIP_PUBLIC_CASES" not in os.environ, reason="TRANSHIP_PUBLIC_CASES is unset")
@pytest.mark.parametrize("name", ["literature.jsonl", "mathirajan.jsonl"])
def test_the_public_sets(name, tmp_path):
    path = Path(os.environ["TRANSHIP_PUBLIC_CASES"], name)
    solved = {"asm": 106, "toc_vam": 84, "russell": 59, "vam": 54, "least_cost": 19, "northwest": 6}
    table = run(config([*solved, "exact"], files=[str(path)]), tmp_path)
    optima = [json.loads(line)["optimum"] for line in path.read_text().splitlines()]
    np.testing.assert_allclose(table[table.method == "exact"].objective, optima, rtol=1e-12)
    assert table.verified.all()
    gaps = table.groupby("method").gap
    if name == "literature.jsonl":
        assert gaps.agg(lambda gap: (gap == 0).sum()).to_dict() == {**solved, "exact": 144}
    else:
        assert gaps.mean()[["vam", "toc_vam"]].round(4).tolist() == [0.0927, 0.0574]
