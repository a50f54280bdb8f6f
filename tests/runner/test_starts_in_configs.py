"""All starts at once, composed starts, and their credits, in an experiment."""

import json

import numpy as np
import pytest

import tranship as ts
from tests.runner.helpers import config
from tranship.methods import registry
from tranship.methods.starts import NAMES
from tranship.runner.config.reading import read_config


def labels(methods):
    return [entry.label for entry in read_config({**config(), "methods": methods}).entries]


def test_starts_means_all_of_them():
    assert labels("starts") == list(NAMES)
    assert sorted(labels(["exact", "starts", "vam"])) == sorted([*NAMES, "exact"])
    assert labels("starts+modi") == [f"{name}+modi" for name in NAMES]
    last = labels([{"name": "starts", "dummy": "last"}])
    assert len(last) == 26 and "vam(dummy=last)" in last


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ([{"name": "starts", "label": "all"}], "unknown option of starts"),
        ([{"name": "northwest", "ties": "last"}], "unknown option of northwest"),
        ([{"name": "vam", "score": "range"}], "is a built-in method"),
        ([{"name": "mine", "score": "rnage"}], "Did you mean 'range'"),
        ([{"name": "mine", "score": "range"}, {"name": "mine+modi", "score": "mean"}], "in two ways"),
    ],
)
def test_refusals(methods, message):
    with pytest.raises(ts.InputError, match=message):
        labels(methods)


def test_a_composed_start_travels_to_workers_and_is_run_again_when_it_changes(tmp_path):
    registry._METHODS.pop("mine", None)  # another module's shared fixture may have registered it
    ts.compose("theirs", score="total_difference")
    for score, twin, jobs in (("range", "extremum_difference", 2), ("total_difference", "tdm2", 1)):
        methods = ["mine+modi", {"name": "mine", "score": score}, "theirs", "extremum_difference", "tdm2"]
        out = ts.run(config(methods, top={"chunk_size": 15}), tmp_path / "out", jobs=jobs, report=False)
        costs = ts.load_results(out).pivot(index="instance", columns="method", values="objective")
        np.testing.assert_array_equal(costs[["mine", "theirs"]], costs[[twin, "tdm2"]])
    assert (costs.tdm2 != costs.extremum_difference).any() and "mine" not in registry._METHODS


def test_credits_are_stored(tmp_path):
    methods = ["tdm1", {"name": "zero_suffix", "ties": "random", "seed": 2, "label": "suffix"}]
    out = ts.run(config(methods), tmp_path / "out", jobs=1, report=False)
    assert json.loads((out / "run.json").read_text())["credits"] == {
        "tdm1": {"paper": "Hosseini 2017", "grade": "confirmed 37/40"},
        "suffix": {"paper": "after Sudhakar et al. 2012", "grade": "reconstructed"},
    }
