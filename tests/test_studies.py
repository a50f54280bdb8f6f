"""The studies, on a few instances: their pages say what their rows hold."""

import numpy as np
import pytest
from click.testing import CliRunner

import tranship as ts
from experiments.__main__ import STUDIES, main
from experiments.estimates import mean, ratio, share

# A figure that each page must state, worked out here from the rows alone.
STATED = {
    "starts": (
        "size == '30x30' and method == 'asm' and forbidden > 0",
        lambda rows: share(rows.objective.isna()),
    ),
    "published_design": ("method == 'vam' and supply_ratio == 5", lambda rows: mean(rows.gap)),
    "interval_plans": (
        "cell == '3x3 interval' and method == 'mid_width'",
        lambda rows: share(rows.status == "feasible"),
    ),
    "interval_honesty": ("cell == '5x5 interval' and method == 'nested'", lambda rows: mean(rows.coverage)),
    "fuzzy_rankings": (
        "size == '10x10' and numbers == 'triangle' and spread == 0.5 and skew == 0 and uncertain == 'both'",
        lambda rows: mean(
            abs(
                rows.objective[rows.ranking == "centroid"].to_numpy()
                / rows.objective[rows.ranking == "yager"]
                - 1
            )
        ),
    ),
    "bottleneck": (
        "cell == '5x5 crisp goal=bottleneck' and method == 'vam+modi'",
        lambda rows: mean(rows.gap),
    ),
    "two_objectives": (
        "size == '7x7' and correlation == 0 and method != 'interval_asm'",
        lambda rows: mean(rows.gap),
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_page_comes_from_its_rows(name, tmp_path):
    arguments = [name, "--instances", "20", "--rows", str(tmp_path / "rows"), "--out", str(tmp_path)]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    where, figure = STATED[name]
    rows = ts.load_results(tmp_path / "rows" / name).query(where)
    page = (tmp_path / name / "README.md").read_text("utf-8")
    assert len(rows) and str(figure(rows)) in page and "nan" not in page.split()
    assert list((tmp_path / name).glob("*.png"))


def test_estimates_by_hand():
    assert str(share([True] * 10 + [False] * 90)) == "10% [5, 18]"  # Clopper and Pearson: 4.9% to 17.6%
    assert str(mean([1, 2, 3, np.nan], "")) == "2.0"  # too few for an interval
    assert mean([*range(30)] * 2, instance=np.arange(60) % 30) == pytest.approx(mean(range(30)))
    assert ratio([1, 4]).value == pytest.approx(2)
    assert str(mean([])) == "–"
