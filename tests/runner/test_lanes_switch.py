"""Which methods ran in lanes is on record, and the lanes can be switched off."""

import json

import pytest

import tranship as ts

CONFIG = {"instances": 20, "methods": ["vam", "northwest", "exact"], "problem": {"size": ["4x4", "60x60"]}}


def in_lanes(folder):
    return list(json.loads((folder / "run.json").read_text())["lanes"].values())


def test_lanes_change_no_result_and_are_not_mixed(tmp_path):
    on = ts.run(CONFIG, tmp_path / "on", jobs=1, report=False)
    off = ts.run({**CONFIG, "lanes": False}, tmp_path / "off", jobs=1, report=False)
    assert {"exact", "vam"} <= set(in_lanes(on)[0]) and in_lanes(on)[1] == [] and in_lanes(off) == [[], []]
    columns = ["method", "status", "objective", "gap"]
    assert ts.load_results(on, columns).equals(ts.load_results(off, columns))
    with pytest.raises(ts.InputError, match="with lanes = false, but the config has true"):
        ts.run(CONFIG, off, report=False)
    with pytest.raises(ts.InputError, match="lanes must be true or false"):
        ts.run({**CONFIG, "lanes": "no"}, off)
