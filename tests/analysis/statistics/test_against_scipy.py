"""The figures of `compare` against SciPy, scikit-posthocs and plain loops."""

import itertools

import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from scipy import stats

import tranship as ts
from tests.analysis.synthetic import chunk_rows, long_table
from tranship.analysis.statistics import confidence_intervals, pairs_and_ranks, significance_tests

approx = pytest.approx


def random_gaps(count, tied, seed=0):
    rng = np.random.default_rng([count, seed])
    gaps = {name: rng.exponential(1 + k / 5, count) for k, name in enumerate("abcd")}
    return {name: np.floor(4 * gap) / 8 if tied else gap for name, gap in gaps.items()}


@pytest.mark.parametrize(
    ("count", "tied"), [(7, True), *itertools.product([14, 50, 51, 900], [False]), (40, True), (900, True)]
)
def test_tests_agree_with_scipy(count, tied):
    gaps = random_gaps(count, tied)
    found = ts.compare(long_table(**gaps))
    friedman = stats.friedmanchisquare(*gaps.values())
    assert found.friedman_p == approx(friedman.pvalue, rel=1e-9)
    assert found.kendall_w == approx(friedman.statistic / (3 * count))
    assert found.mean_ranks.to_dict() == approx(pd.DataFrame(gaps).rank(axis=1).mean().to_dict())
    assert len(found.pairs) == 6
    for pair in found.pairs.itertuples():
        d = gaps[pair.a] - gaps[pair.b]
        assert (pair.wins, pair.ties, pair.losses) == (sum(d < 0), sum(d == 0), sum(d > 0))
        assert pair.p == approx(stats.wilcoxon(d[d != 0]).pvalue, rel=1e-9)
        assert pair.difference == approx(d.mean())
        if count == 900:
            interval = stats.ttest_rel(gaps[pair.a], gaps[pair.b]).confidence_interval()
            assert (pair.difference_lo, pair.difference_hi) == approx(tuple(interval), abs=0.4 * d.std() / 20)
        ranks = stats.rankdata(abs(d[d != 0]))
        assert pair.rank_biserial == approx(-(ranks * np.sign(d[d != 0])).sum() / ranks.sum())
        assert pair.effect == approx(-np.sign(d).mean())


@pytest.mark.parametrize("tied", [False, True])
def test_holm_agrees_with_scikit_posthocs(tied):
    table = long_table(**random_gaps(300, tied))
    theirs = scikit_posthocs.posthoc_wilcoxon(table, "gap", "method", p_adjust="holm")
    pairs = ts.compare(table.sample(frac=1, random_state=1)).pairs
    assert pairs.p_holm.tolist() == approx([theirs.at[a, b] for a, b in zip(pairs.a, pairs.b, strict=True)])
    assert (pairs.p_holm > pairs.p).any()


def test_working_in_pieces_changes_nothing(monkeypatch):
    table = pd.concat([long_table(**random_gaps(500, k == 0, k)).assign(cell=k) for k in range(2)])
    whole = ts.compare(table)
    expected = whole.pairs, whole.summary, whole.mean_ranks.to_frame()
    for module in (
        "confidence_intervals",
        "pairs_and_ranks",
        "significance_tests",
        "cells_from_rows",
    ):
        monkeypatch.setattr(f"tranship.analysis.statistics.{module}.PIECE", 64)
    parts = ts.compare(table)
    for frame, other in zip((parts.pairs, parts.summary, parts.mean_ranks.to_frame()), expected, strict=True):
        pd.testing.assert_frame_equal(frame, other, rtol=1e-9, atol=0)


def test_summary_agrees_with_scipy():
    rows = chunk_rows(1, list("abcd"), 0, 400)
    summary, own = ts.compare(rows).summary.loc["c"], rows[rows.method == "c"]
    gaps = own.gap.dropna()

    def estimate(name):
        return tuple(summary[[name, f"{name}_lo", f"{name}_hi"]])

    for name, values in (("mean", gaps), ("pivots", own.pivots.dropna().astype(float))):
        assert estimate(name) == approx(
            (values.mean(), *stats.ttest_1samp(values, 0).confidence_interval()), 0.08
        )
        assert summary[name] == approx(values.mean())
    assert estimate("median") == approx((gaps.median(), *stats.quantile_test(gaps).confidence_interval()))
    for name, hits, count in (
        ("failed_share", 400 - len(gaps), 400),
        ("optimal_share", sum(gaps == 0), 400),
        ("encloses", int(own.encloses.sum()), len(gaps)),
    ):
        assert estimate(name) == approx((hits / count, *stats.binomtest(hits, count).proportion_ci()))
    assert tuple(summary[["worst", "q25", "q95"]]) == approx(tuple(gaps.quantile([1, 0.25, 0.95])))
    assert summary.worst_risk == approx(
        stats.binomtest(0, len(gaps), alternative="less").proportion_ci().high
    )


def test_median_interval_at_every_small_size():
    for count in range(1, 130):
        values = np.arange(count, dtype=float)
        expected = stats.quantile_test(values).confidence_interval()
        assert confidence_intervals.median_interval(values)[1:] == approx(tuple(expected), nan_ok=True)


def test_cells_and_factors_equal_the_filtered_table():
    rows = pd.concat([chunk_rows(cell, list("abcd"), 0, 50) for cell in range(6)])
    found = ts.compare(rows)
    for label, cell in found.cells.items():
        pd.testing.assert_frame_equal(cell.pairs, ts.compare(rows[rows.cell == label]).pairs)
    means = found.summary_by("size", "numbers").set_index(["size", "numbers", "method"])["mean"]
    assert means.to_dict() == approx(
        rows.groupby(["size", "numbers", "method"]).gap.mean().dropna().to_dict()
    )
    assert found.summary_by("size").query("method == 'd'").instances.tolist() == [100, 100]
    with pytest.raises(ts.InputError, match="Did you mean 'size'"):
        found.summary_by("sise")


def test_profile_agrees_with_its_definition():
    gaps = pd.DataFrame(random_gaps(200, False)).mask(lambda frame: frame > 2.5)
    found = ts.compare(long_table(**gaps))
    ratios = (1 + gaps).div((1 + gaps).min(axis=1), axis=0)
    expected = [(ratios <= tau).mean() for tau in pairs_and_ranks.RATIOS]
    assert (
        approx(np.array(expected)) == pairs_and_ranks.profile(found._cells, found._ranking, found._rounding).T
    )


def test_cliques_are_all_the_largest_groups():
    rng = np.random.default_rng(3)
    for _ in range(40):
        edges = {pair for pair in itertools.combinations(range(7), 2) if rng.random() < 0.55}
        subsets = (c for size in range(2, 8) for c in itertools.combinations(range(7), size))
        whole = [set(c) for c in subsets if set(itertools.combinations(c, 2)) <= edges]
        alike = [{j for j in range(7) if (min(i, j), max(i, j)) in edges} for i in range(7)]
        assert significance_tests.cliques(alike) == sorted(
            sorted(c) for c in whole if not any(c < d for d in whole)
        )
