"""Reading results folders."""

import shutil

import pytest

import tranship as ts
from tests.runner.helpers import config, run


def test_rows_come_in_the_configs_order_and_can_be_narrowed(tmp_path):
    table = run(config(instances=3, size=["9x9", "2x2"]), tmp_path, chunk_size=2)
    assert list(zip(table["size"], table.instance, table.method, strict=True)) == [
        (size, k, method) for size in ("9x9", "2x2") for k in range(3) for method in ("vam", "northwest")
    ]
    narrow = ts.load_results(tmp_path, ["gap"], size="2x2", instance=[0, 2], method="vam")
    assert list(narrow) == ["gap"] and narrow.gap.tolist() == table.gap[[6, 10]].tolist()
    with pytest.raises(ts.InputError, match="Did you mean 'gap'"):
        ts.load_results(tmp_path, ["gaps"])


def test_a_folder_without_rows_has_the_columns(tmp_path):
    columns = list(run(config(), tmp_path))
    shutil.rmtree(tmp_path / "rows")
    assert list(ts.load_results(tmp_path)) == columns
    with pytest.raises(ts.InputError, match="not a results folder"):
        ts.load_results(tmp_path / "absent")


def test_a_range_of_instances_is_a_batch(tmp_path):
    rows = run({"instances": 9, "methods": ["vam"], "problem": {"size": "3x4"}}, tmp_path)
    batch = ts.load_instance(tmp_path, rows.cell[0], range(2, 7))
    assert ts.solve(batch, "vam").objective.tolist() == rows.objective[2:7].tolist()
    with pytest.raises(ts.InputError, match="in a row"):
        ts.load_instance(tmp_path, rows.cell[0], range(0, 6, 2))
