"""A method's `seconds` must not depend on its place in the config."""

import numpy as np
import pytest

import tranship as ts

PLACES = ("first", "second", "third")


@pytest.mark.parametrize(
    "size, instances", [("5x5", 100_000), ("10x10", 2000), ("10x10", 100_000), ("30x30", 5000)]
)
@pytest.mark.parametrize("method", ["vam", "vam+modi"])
def test_one_method_listed_three_times(figure, tmp_path, method, size, instances):
    methods = [{"name": method, "label": place} for place in PLACES]
    config = {"instances": instances, "methods": methods, "problem": {"size": size}}
    runs = []
    for k in range(5):
        rows = ts.load_results(ts.run(config, tmp_path / str(k), jobs=1, report=False), ["method", "seconds"])
        runs.append(rows.groupby("method").seconds.mean())
    means = np.mean(runs, axis=0)
    spread = 100 * (means.max() / means.min() - 1)
    figure(
        "Slowest over fastest of three places, five runs",
        method,
        f"{instances:,} of {size}",
        spread,
        "<= 5",
        "%",
    )
