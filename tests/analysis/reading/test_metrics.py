"""Each metric has its direction."""

import pandas as pd
import pytest

import tranship as ts
from tests.analysis.synthetic import long_table

approx = pytest.approx


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    goals = ["min", "max", {"time": "min", "profit": "max"}]
    config = {"instances": 20, "methods": ["northwest", "exact"], "problem": {"size": "5x5", "goal": goals}}
    return ts.load_results(ts.run(config, tmp_path_factory.mktemp("goals"), jobs=1, report=False))


@pytest.mark.parametrize("metric", ["objective", "value_lo", "value_hi"])
def test_exact_ranks_first_under_every_goal_and_figures_keep_their_sign(rows, metric):
    found = ts.compare(rows, metric)
    assert found.pairs.wins[0] == 0 and found.mean_ranks.index[0] == "exact"
    assert "goals are mixed" in str(found) and found.summary.worst.isna().all()
    for label, cell in found.cells.items():
        wide = rows[rows.cell == label].pivot(index="instance", columns="method", values=metric)
        worst = wide.min() if label.endswith("goal=max") else wide.max()
        assert cell.mean_ranks.index[0] == "exact"
        assert cell.summary["mean"].to_dict() == approx(wide.mean().to_dict())
        assert cell.summary.worst.to_dict() == approx(worst.to_dict())
        low, difference, high = cell.pairs.loc[0, ["difference_lo", "difference", "difference_hi"]]
        assert low < difference == approx((wide.northwest - wide.exact).mean()) and difference < high
    one_cell = rows.assign(instance=rows.cell + rows.instance.astype(str)).drop(columns="cell")
    assert ts.compare(one_cell, metric).pairs.wins[0] == 0


def test_one_objectives_score_follows_its_own_goal(rows):
    own = rows[rows.objectives == 2]
    for metric, place, sign in [("scores[time]", 0, 1), ("scores[profit]", 1, -1), ("scores_hi[1]", 1, -1)]:
        wide = own.assign(x=own.scores.str[place]).pivot(index="instance", columns="method", values="x")
        assert (
            ts.compare(own, metric).pairs.losses[0] == (sign * (wide.northwest - wide.exact) > 0).sum() > 10
        )
    for metric, message in [
        ("scores", "name one"),
        ("scores[proft]", "no row has"),
        ("scores[2]", "no row has"),
    ]:
        with pytest.raises(ts.InputError, match=message):
            ts.compare(own, metric)


@pytest.mark.parametrize(
    ("metric", "better", "best"),
    [(name, None, "high") for name in ("serves", "coverage", "encloses")]
    + [(name, None, "low") for name in ("regret", "worst_regret", "class_gap", "range_error", "mine")]
    + [("mine", "higher", "high"), ("serves", "lower", "low")],
)
def test_directions(metric, better, best):
    table = long_table(low=[0, 0, 0], high=[1, 1, 1]).rename(columns={"gap": metric})
    assert ts.compare(table, metric, better).mean_ranks.index[0] == best


def test_a_failure_is_last_where_more_is_better_and_an_unknown_goal_is_said():
    table = long_table(a=[None, None], b=[0.0, 0.1])
    assert ts.compare(table.rename(columns={"gap": "serves"}), "serves").mean_ranks.index[0] == "b"
    assert "taken to be better" in str(ts.compare(table.rename(columns={"gap": "objective"}), "objective"))
    with pytest.raises(ts.InputError, match="higher"):
        ts.compare(pd.DataFrame(table), better="hihger")
