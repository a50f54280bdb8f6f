"""Shapes and a user's own rankings in a run."""

import json
import warnings

import pytest
from click.testing import CliRunner

import tranship as ts
from tests.model.numbers.shapes import described
from tests.runner.helpers import config, files, run
from tranship.cli.solve import command as solve_command

PLUGIN = (
    "import tranship as ts\nLEAN = {}\nts.register_ranking('lean', lambda *x: x[0] + LEAN * (x[-1] - x[0]))\n"
)


def plugin(folder, lean):
    (folder / "lean.py").write_text(PLUGIN.format(lean))
    return {"plugins": [str(folder / "lean.py")]}


def test_rankings_are_a_factor_and_travel_to_workers(tmp_path):
    def upper(*x):
        return x[-1]

    rankings = ["yager", "(x3 + x4) / 2", "lean", upper]
    given = config(["vam", "exact"], 4, top=plugin(tmp_path, 0.25), numbers="hexagon", ranking=rankings)
    rows = run(given, tmp_path / "out", backend="loky", jobs=1)
    assert rows.ranking.unique().tolist() == [*rankings[:3], "upper"] and rows.verified.all()
    assert rows.regret.notna().all()
    for ranking, row in zip(
        rankings, rows[(rows.instance == 3) & (rows.method == "exact")].itertuples(), strict=True
    ):
        problem = ts.load_instance(tmp_path / "out", row.cell, 3)
        assert ts.solve(problem, ranking=ranking).objective == pytest.approx(row.objective)


def test_rows_are_made_again_when_a_rankings_code_changes(tmp_path):
    def given(lean):
        methods = ["vam", {"name": "exact", "ranking": "lean"}]
        return config(methods, 4, top=plugin(tmp_path, lean), numbers="triangle")

    out = tmp_path / "out"
    first, before = run(given(0.25), out), files(out)
    run(given(0.25), out)
    assert files(out) == before
    changed, own = run(given(0.75), out), first.method != "vam"
    assert (changed.objective[own] > first.objective[own]).all() and any((out / "superseded").iterdir())
    assert changed.objective[~own].equals(first.objective[~own])


def test_functions_without_a_name_are_told_apart(tmp_path):
    given = config(["exact"], 2, numbers="triangle", ranking=[lambda *x: x[0], lambda *x: x[2]])
    rows = run(given, tmp_path / "out")
    assert rows.ranking.str.fullmatch(r"lambda-\w{6}").all() and rows.objective.nunique() == 4


def test_a_ranking_is_tried_before_any_work_and_warns_once(tmp_path):
    with pytest.raises(ts.InputError, match="uses x4, but a triangle"):
        run(config(numbers=["hexagon", "triangle"], ranking="x4"), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run(config(instances=4, numbers="hexagon", size=["2x2", "3x3"], ranking="x3 + x4"), tmp_path / "out")
    assert sum("changes crisp values" in str(warning.message) for warning in caught) == 1


def test_every_shape_has_its_rows_and_a_report(tmp_path):
    numbers = ["pentagon", "octagon", "generalized", "intuitionistic", "neutrosophic", "pythagorean"]
    given = config(["vam", "exact", "hedged"], 3, top={"audit": True}, numbers=numbers, shoulder=0.3)
    rows = run(given, tmp_path, report=True)
    pairs = rows.numbers == "pythagorean"
    assert rows[~pairs][["regret", "best_case", "verified"]].notna().all(axis=None)
    assert rows[pairs][["regret", "best_case"]].isna().all(axis=None)
    assert rows[pairs & (rows.method == "exact")].trial_reason.str.contains("degrees only").all()
    assert ts.load_instance(tmp_path, rows.cell[rows.numbers == "octagon"].iloc[0], 0).cost.shoulder == 0.3
    assert "pythagorean" in (tmp_path / "report.html").read_text("utf-8")


def test_files_whose_kind_changes_are_not_reused(tmp_path):
    path, d = tmp_path / "one.json", described(ts.Pythagorean)
    path.write_text(json.dumps(d))
    given = config(["exact"], top=plugin(tmp_path, 0), files=[str(path)], ranking="lean")
    row = run(given, tmp_path / "out").iloc[0]
    assert row.numbers == ts.load_instance(tmp_path / "out", row.cell, 0).numbers == "pythagorean"
    path.write_text(json.dumps(d | {"numbers": "fermatean"}))
    with pytest.raises(ts.InputError, match="have changed since"):
        run(given, tmp_path / "out")


def test_the_command_line_takes_a_kind_and_a_ranking(tmp_path):
    (path := tmp_path / "pairs.csv").write_text(",A,Supply\nP,(0.4,0.7),10\nDemand,10\n")
    flags = [str(path), "--numbers", "pythagorean", "--json", "--plugin", *plugin(tmp_path, 0)["plugins"]]
    for ranking, total in (("yager", 3.35), ("x1**2 - x2**2", -3.3), ("lean", 4)):
        shown = CliRunner().invoke(solve_command, [*flags, "--ranking", ranking])
        assert json.loads(shown.stdout)["value"] == pytest.approx(total)
