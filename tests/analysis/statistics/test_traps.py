"""What a comparison gets wrong when it is done naively."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tranship as ts
from tests.analysis.synthetic import long_table

approx, nan = pytest.approx, np.nan


def tally(comparison, row=0):
    return tuple(comparison.pairs.loc[row, ["wins", "ties", "losses"]])


@pytest.mark.parametrize(
    ("metric", "scale", "dtype"),
    [("gap", 1, float), ("gap", 1, np.float32), ("cost", 1e12, float), ("cost", -1e-20, float)],
)
def test_one_float_step_is_a_tie(metric, scale, dtype):
    a = (scale * np.linspace(0.1, 2, 12)).astype(dtype)
    b = np.nextafter(a, dtype(np.inf))
    assert stats.wilcoxon(a, b).pvalue < 0.001
    found = ts.compare(long_table(a=a, b=b).astype({"gap": dtype}).rename(columns={"gap": metric}), metric)
    assert tally(found) == (0, 12, 0)
    assert (found.pairs.p[0], found.friedman_p, found.mean_ranks.tolist()) == (1, 1, [1.5, 1.5])


def test_noise_about_a_gap_of_zero_is_optimal_but_a_small_gap_is_not():
    found = ts.compare(long_table(a=[0] * 9, b=[3e-16] * 9, c=[1e-9] * 9))
    assert found.summary.optimal_share.tolist() == [1, 1, 0]
    assert found.mean_ranks.tolist() == [1.5, 1.5, 3]


def test_tiny_values_of_another_metric_still_differ():
    table = long_table(a=[1e-15] * 9, b=[2e-15] * 9).rename(columns={"gap": "error"})
    assert tally(ts.compare(table, "error")) == (9, 0, 0)


def test_differences_equal_but_for_rounding_share_a_rank():
    a, b = np.random.default_rng(0).integers(0, 9, (2, 200))
    found = ts.compare(long_table(a=a * 0.1, b=b * 0.1))
    assert found.pairs.p[0] == approx(stats.wilcoxon(a, b).pvalue)


def test_where_everything_ties_p_is_one():
    found = ts.compare(long_table(a=[0.5] * 5, b=[0.5] * 5, c=[0.5] * 5))
    assert (found.friedman_p, found.kendall_w) == (1, 0)
    assert found.pairs[["p", "p_holm"]].eq(1).all(axis=None)
    assert found.groups == [["a", "b", "c"]]
    assert "tie everywhere" in str(found)


def test_one_method_and_one_instance():
    found = ts.compare(long_table(a=[0.25]))
    assert (found.mean_ranks.to_dict(), found.friedman_p, found.groups) == ({"a": 1}, 1, [])
    assert found.pairs.empty and {"a", "b", "wins", "ties", "losses", "p", "p_holm"} <= set(found.pairs)
    assert found.findings == ["a has a mean gap of 25.0%, 0% solved optimally and no failures."]


def test_two_methods():
    found = ts.compare(long_table(a=[0] * 10, b=np.arange(1, 11)))
    assert found.pairs.p[0] == found.pairs.p_holm[0] == 2 / 2**10
    assert found.friedman_p == approx(stats.chi2.sf(10, 1))


@pytest.mark.parametrize("mark", ["missing", "method_failed", "infeasible", "unverified"])
def test_a_failure_ranks_last_and_loses_by_the_widest_margin(mark):
    a, b = np.arange(20.0) * 1e6, np.arange(1, 21.0) * 2e6
    table = long_table(a=a, b=b)
    failed = (table.method == "a") & (table.instance < 6)
    if mark == "missing":
        table.loc[failed, "gap"] = nan
    elif mark == "unverified":
        table["verified"] = ~failed
    else:
        table["status"] = np.where(failed, mark, "iteration_limit")
    found = ts.compare(table)
    assert tally(found) == (14, 0, 6)
    assert found.pairs.p[0] == approx(stats.wilcoxon(np.where(np.arange(20) < 6, 1e99, a - b)).pvalue)
    assert found.mean_ranks["a"] == approx(1.3)
    assert tuple(found.summary.loc["a", ["failed", "failed_share", "mean"]]) == (6, 0.3, a[6:].mean())
    assert "failure rate of 30.0%" in found.findings[0]


def test_findings_say_whom_the_test_favours_when_the_ranks_disagree():
    differences = np.concatenate([np.full(110, -0.02), np.full(90, 0.6)])
    duel = ts.compare(long_table(a=1 + differences, b=np.ones(200))).findings[1]
    assert "For a against b, the gap is 25.9 percentage points higher" in duel
    assert "wins 55.0%" in duel and "favours b" in duel


def test_two_failures_tie_and_a_method_may_always_fail():
    found = ts.compare(long_table(a=[nan, 0.1, 0.2], b=[nan] * 3))
    assert tally(found) == (2, 1, 0)
    assert found.summary.failed_share["b"] == 1 and np.isnan(found.summary["mean"]["b"])
    assert "nan" not in str(found)


def test_an_instance_without_any_plan_is_nobodys_failure():
    table = long_table(a=[0, nan], b=[0.1, nan])
    table["status"], table["optimum"] = ["optimal", "infeasible", "feasible", "method_failed"], [5, nan] * 2
    found = ts.compare(table)
    assert tally(found) == (1, 0, 0)
    assert found.summary[["failed", "infeasible"]].to_numpy().tolist() == [[0, 1], [0, 1]]
    assert "No plan exists for 1 instance" in str(found)


def two_cells():
    one = long_table(a=[0.1] * 4, b=[0.2] * 4, c=[0] * 4).assign(cell="one", status="feasible")
    two = long_table(a=[0.3] * 6, b=[0.2] * 6, c=[nan] * 6).assign(cell="two", status="feasible")
    two.loc[two.method == "c", ["status", "reason"]] = "not_applicable", "it needs intervals"
    return pd.concat([one, two])


def test_a_method_that_does_not_apply_is_left_out_and_said_to_be():
    found = ts.compare(two_cells())
    assert found.cells["two"].mean_ranks.to_dict() == {"b": 1, "a": 2}
    assert (found.mean_ranks.to_dict(), found.ranked_instances) == ({"c": 1, "a": 2, "b": 3}, 4)
    assert [tally(found, row) for row in range(3)] == [(4, 0, 6), (0, 0, 4), (0, 0, 4)]
    assert found.summary.failed.sum() == 0
    assert found.left_out.to_numpy().tolist() == [["two", "c", 6, True, "it needs intervals"]]
    assert "c does not apply to 1 of 2 cells, and is left out there (it needs intervals)." in found.notes


def test_methods_that_share_nothing_are_not_compared():
    table = pd.concat(
        [long_table(a=[1, 1], b=[2, 2]).assign(cell=1), long_table(a=[1], c=[0]).assign(cell=2)]
    )
    found = ts.compare(table)
    assert found.pairs[["a", "b"]].to_numpy().tolist() == [["a", "b"], ["a", "c"]]
    assert found.mean_ranks.to_dict() == {"a": 1, "b": 2}
    assert "leave c without a rank" in str(found)


def test_nothing_applies():
    found = ts.compare(long_table(a=[nan], b=[nan]).assign(status="not_applicable"))
    assert found.summary.empty and found.mean_ranks.empty and found.friedman_p == 1
    assert "nothing to compare" in str(found)


def test_a_missing_row_is_no_failure():
    found = ts.compare(long_table(a=[0.1, 0.1, 0.1], b=[0.2, 0.2]))
    assert (tally(found), found.summary.failed.sum()) == ((2, 0, 0), 0)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("dropped", [[], ["status"], ["optimum"]])
def test_above_an_optimum_of_zero_the_objective_ranks(sign, dropped):
    table = long_table(a=[0, 0], b=[nan, 0.1], c=[nan, 0.2]).assign(status="feasible")
    table["objective"], table["optimum"] = sign * np.array([0, 10, 3, 11, 700, 12]), [0, sign * 10] * 3
    found = ts.compare(table.drop(columns=dropped))
    assert found.mean_ranks.tolist() == [1, 2, 3]
    assert found.summary.failed.sum() == 0
    assert found.summary["mean"].tolist() == [0, 0.1, 0.2]
    assert found.summary.optimal_share.tolist() == [1, 0, 0]
    assert found.pairs.difference[2] == approx(-0.1)
    assert "optimum of 0 leaves 1 instance" in str(found)


def test_an_optimum_of_zero_is_in_no_mean_even_where_all_reach_it():
    table = long_table(a=[0, 0, 0.3], b=[0, nan, 0.3]).assign(status="feasible", optimum=[0, 0, 10] * 2)
    found = ts.compare(table.assign(objective=[0, 0, 13, 0, 4, 13]))
    assert found.summary[["mean", "median", "zero_optimum"]].to_numpy().tolist() == [[0.3, 0.3, 2]] * 2
    assert found.summary.optimal_share.tolist() == approx([2 / 3, 1 / 3])
    assert (tally(found), found.pairs.difference[0]) == ((1, 2, 0), 0)


def test_an_unbounded_instance_is_nobodys_failure():
    table = long_table(a=[0, nan], b=[0.1, nan]).assign(optimum=[5, nan] * 2, objective=[5, -np.inf, 5.5, 7])
    for metric in ("gap", "objective"):
        found = ts.compare(table.assign(status=["optimal", "unbounded", "feasible", "feasible"]), metric)
        assert (tally(found), found.summary.failed.sum()) == ((1, 0, 0), 0)
        assert "No optimum exists for 1 instance" in str(found)


def test_a_significant_difference_may_be_too_small_to_matter():
    rng = np.random.default_rng(0)
    a = rng.exponential(0.05, 20_000)
    table = long_table(a=a, b=a + rng.uniform(0, 4e-4, len(a)), c=a + 0.01)
    found = ts.compare(table)
    assert (found.pairs.p_holm < 1e-9).all() and found.pairs.equivalent.tolist() == [True, False, False]
    assert "b is the same as a for practical purposes" in str(found) and "Wilcoxon" not in str(found)
    assert found.league.same_as.to_dict() == {"a": "", "b": "a", "c": ""}
    assert ts.compare(table, margin=0.02).pairs.equivalent.all()
    assert not ts.compare(table, margin=1e-4).pairs.equivalent.any()
    assert not ts.compare(table[table.instance < 5]).pairs.equivalent.any()  # too few to tell
    assert not ts.compare(table.assign(gap=table.gap.mask(table.index < 200))).pairs.equivalent[0]  # a fails
    costs = ts.compare(table.assign(cost=1000 * (1 + table.gap)), "cost")
    assert costs.pairs.equivalent.tolist() == [True, False, False]
    for margin in (-1, nan, "1%", True):
        with pytest.raises(ts.InputError, match="margin must be"):
            ts.compare(table, margin=margin)


def timed(chunks):
    """600 instances; each method has its chunk size and a time for each chunk."""
    frames = []
    for method, times in chunks.items():
        chunk = np.arange(600) // (600 // len(times))
        frames.append(long_table(**{method: [0] * 600}).assign(chunk=chunk, seconds=np.array(times)[chunk]))
    return pd.concat(frames)


def test_time_is_compared_by_chunk():
    a, b = [1.0, 1.2, 1.1], [2.0, 2.3, 2.5]
    table = timed({"a": a, "b": b})
    found = ts.compare(table, "seconds")
    assert (tally(found), found.pairs.p[0], found.ranked_instances) == ((3, 0, 0), 0.25, 3)
    low, high = found.summary.loc["a", ["mean_lo", "mean_hi"]]
    assert 0 <= low < stats.ttest_1samp(a, 0).confidence_interval().low < 1.4 < high < 12
    assert tuple(ts.compare(table).summary.loc["a", ["seconds_lo", "seconds_hi"]]) == (low, high)


def test_chunks_with_other_bounds_are_merged():
    found = ts.compare(timed({"a": [1, 3, 5, 7], "b": [3, 3, 3, 4, 4, 4]}), "seconds")
    assert (tally(found), found.pairs.difference[0]) == ((1, 0, 1), 0.5)


def test_instances_are_paired_by_cell_and_name_not_by_position():
    table = two_cells()
    mixed = table.assign(instance="no. " + table.instance.astype(str)).sample(frac=1, random_state=2)
    assert ts.compare(mixed).mean_ranks.to_dict() == ts.compare(table).mean_ranks.to_dict()
    assert ts.compare(mixed.convert_dtypes(dtype_backend="pyarrow")).pairs.ties.sum() == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.to_dict(), "takes a DataFrame"),
        (lambda t: t.rename(columns={"gap": "gaps"}), "no column 'gap'. Did you mean 'gaps'"),
        (lambda t: t.iloc[:0], "no rows"),
        (lambda t: pd.concat([t, t]), "'a' has instance 0 twice"),
        (lambda t: t.assign(method=["a", None]), "'method' is empty in row 1"),
        (lambda t: t.assign(gap=["x", "y"]), "'gap' must hold numbers"),
        (lambda t: t.assign(gap=[0, -np.inf]), "-inf, in row 1"),
        (lambda t: t.assign(status=["optimal", "failed"]), "unknown status 'failed' in row 1"),
    ],
)
def test_bad_tables_are_refused(change, message):
    with pytest.raises(ts.InputError, match=message):
        ts.compare(change(long_table(a=[0], b=[1])))
