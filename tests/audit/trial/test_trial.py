"""`scenarios` and `trial` as users call them."""

import numpy as np
import pytest
from scipy import stats

import tranship as ts
from tests.naive import following
from tranship.audit.trial import cases as drawing

PROBLEM = ts.generate(1, "3x4", numbers="interval", seed=1)[0]
PLAN = ts.solve(PROBLEM, "interval_vam")
NAMES = ("regret", "worst_regret", "replanned", "serves", "looseness")


def figures(t):
    return np.array([getattr(t, name) for name in NAMES])


@pytest.mark.parametrize("corners", [(1, 2, 4, 11), (1, 3, 3, 11), (1, 1, 11, 11), (1, 1, 1, 11)])
def test_each_sampling_has_its_distribution(corners):
    number, (a, b, c, d) = ts.Trapezoid(*corners), corners
    problem = ts.Transportation([[number]], [1], [1])
    drawn = {
        how: ts.scenarios(problem, 40_000, sampling=how).cost.ravel() for how in ("levels", "density", "ends")
    }
    rng = np.random.default_rng(0)
    level = rng.random(40_000)
    assert (
        stats.ks_2samp(drawn["levels"], rng.uniform(a + level * (b - a), d - level * (d - c))).pvalue > 1e-3
    )
    assert drawn["levels"].mean() == pytest.approx(number.rank("yager"), abs=0.04)
    density = stats.trapezoid((b - a) / (d - a), (c - a) / (d - a), a, d - a)
    assert stats.kstest(drawn["density"], density.cdf).pvalue > 1e-3
    assert set(drawn["ends"]) == {a, d} and (drawn["ends"] == a).mean() == pytest.approx(0.5, abs=0.01)


def test_a_short_draw_is_rejected_whole():
    cases = ts.scenarios(ts.Transportation([[1]], ts.Interval([0], [1]), ts.Interval([0], [1])), 20_000)
    assert (cases.supply >= cases.demand).all()
    assert stats.kstest(cases.supply.ravel(), stats.beta(2, 1).cdf).pvalue > 1e-3
    assert stats.kstest(cases.demand.ravel(), stats.beta(1, 2).cdf).pvalue > 1e-3


def test_every_scenario_lies_in_the_ranges_and_has_a_plan():
    batch = ts.generate(10, "4x5", numbers="interval", spread=0.5, forbidden=0.5)
    for problem, cases in zip(batch, ts.scenarios(batch, 50), strict=True):
        assert all(
            getattr(problem, part).contains(getattr(cases, part)).all()
            for part in ("cost", "supply", "demand")
        )
        exact = ts.solve(cases)
        assert exact.has_plan.all() and not exact.unmet_demand.any()


def test_scenarios_depend_on_the_seed_and_the_instances_number_alone(monkeypatch):
    batch = ts.generate(9, "3x3", numbers="triangle", forbidden=0.2)
    solution = ts.solve(batch, "vam+modi")
    whole = figures(ts.trial(batch, solution, seed=4, threads=2))
    assert (figures(ts.trial(batch[5], solution[5], seed=4, first=5)) == whole[:, 5]).all()
    assert (
        figures(ts.trial(batch[5], solution[5], scenarios=ts.scenarios(batch[5], seed=4, first=5)))
        == whole[:, 5]
    ).all()
    assert (figures(ts.trial(batch, solution, scenarios=ts.scenarios(batch, seed=4))) == whole).all()
    assert (figures(ts.trial(batch, solution, seed=5)) != whole).any()
    assert (ts.scenarios(batch[0], 50).cost[:7] == ts.scenarios(batch[0], 7).cost).all()
    monkeypatch.setattr(drawing, "CELLS", 63)  # several rounds
    assert figures(ts.trial(batch, solution, seed=4)) == pytest.approx(whole)


def test_a_seed_keeps_its_scenarios():
    case = ts.scenarios(
        ts.Transportation([[ts.Triangle(1, 2, 5)]], [9], ts.Interval([2], [4])), 2, seed=7, first=3
    )[1]
    assert (case.cost.item(), case.demand.item()) == (2.0776009913118565, 3.7282544461935014)


def test_the_published_yardstick():
    """Means of 5x5 problems, against figures that linear programs gave on a smaller sample."""
    batch = ts.generate(300, "5x5", numbers="interval")
    wanted = {"exact": (1.9, 4.8, 0), "nested": (3.3, 0.57, 15), "interval_vam": (0.69, 0.15, 38)}
    for method, percentages in wanted.items():
        t = ts.trial(batch, ts.solve(batch, method))
        assert [100 * x.mean() for x in (t.regret, t.replanned, t.looseness)] == pytest.approx(
            percentages, rel=0.4
        )


def test_several_objectives_count_by_their_weights():
    problem = ts.generate(1, "3x3", numbers="interval", goal={"time": "min", "profit": "max"})[0]
    solution = ts.solve(problem, "interval_asm", weights=[3, 1])
    regrets = []
    for case in ts.scenarios(problem, 5):
        data = 0.75 * case.cost["time"] - 0.25 * case.cost["profit"], case.supply, case.demand
        scores = ts.solve(case, weights=[3, 1]).objectives
        excess = following.follow(*data, solution.flow.lo, solution.flow.hi)[1] - following.optimum(*data)
        regrets.append(excess / (0.75 * scores["time"] + 0.25 * scores["profit"]))
    t = ts.trial(problem, solution, samples=5)
    assert t.regret == pytest.approx(np.mean(regrets), abs=1e-8) and np.isnan(t.range_error)
    assert ts.trial(problem, solution.flow, samples=5, weights=[3, 1]).regret == t.regret


def test_any_form_of_a_plan():
    exact = ts.solve(PROBLEM)
    routes = {f"S{i + 1}>D{j + 1}": exact.flow[i, j] for i, j in np.argwhere(exact.flow)}
    for plan in (exact.flow, exact.flow.tolist(), routes, {"flow": exact.flow.tolist()}):
        assert (figures(ts.trial(PROBLEM, plan)) == figures(ts.trial(PROBLEM, exact))).all()
    fuzzy = ts.Triangle(PLAN.flow.lo, PLAN.flow.mid, PLAN.flow.hi)
    assert (figures(ts.trial(PROBLEM, fuzzy)) == figures(ts.trial(PROBLEM, PLAN))).all()


def test_scenarios_are_matched_by_their_names():
    cost, names = np.array([[1.0, 4.0], [3.0, 1.0]]), {"destinations": ["A", "B"]}
    problem = ts.Transportation(cost, [5, 2], [3, 4], sources=["P", "Q"], **names)
    turned = ts.Transportation(cost[::-1], [2, 5], [3, 4], sources=["Q", "P"], **names)
    assert ts.trial(problem, ts.solve(problem), scenarios=turned).serves == 1
    assert ts.trial(problem, ts.solve(turned), scenarios=problem).serves == 1


def test_range_error():
    problem = ts.read("configs/problems/interval_vam.csv")
    assert ts.trial(problem, ts.solve(problem, "interval_vam")).range_error == pytest.approx((17 + 23) / 46)
    profit = ts.Transportation(ts.Interval([[2]], [[6]]), [1], [1], "max")
    assert ts.trial(profit, [[1]]).range_error == 0


def test_null_figures_have_a_reason():
    short = ts.Transportation([[1]], ts.Interval([[1], [1]], [[2], [5]]), [3])
    t = ts.trial(short, ts.solve(short))
    assert np.isnan(figures(t)[:, 0]).all() and "falls short" in t.reason[0]
    assert np.isfinite(figures(t)[:, 1]).all() and not t.reason[1]
    cut_off = ts.Transportation([[1], [np.inf]], [1, 9], ts.Interval([2], [3]))
    assert "allowed routes" in ts.trial(cut_off, [[1], [0]]).reason
    free = ts.trial(ts.Transportation([[0]], [5], ts.Interval([2], [3])), [[2]])
    assert np.isnan(free.regret) and free.replanned > 0 and "optimum is 0" in free.reason
    assert len(ts.trial(short[:0], ts.solve(short[:0]))) == 0


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: ts.trial(PROBLEM, [[1, 2], [3, 4]]), "shape mismatch"),
        (lambda: ts.trial(PROBLEM, ts.solve(ts.generate(1, "2x2"))), "shape mismatch"),
        (lambda: ts.trial(PROBLEM, PLAN, samples=0), "samples must be"),
        (lambda: ts.trial(PROBLEM, PLAN, seed=-1), "seed must be"),
        (lambda: ts.trial(PROBLEM, PLAN, sampling="level"), "Did you mean 'levels'"),
        (lambda: ts.trial(ts.generate(1, "3x4")[0], PLAN), "crisp data"),
        (lambda: ts.scenarios(ts.generate(1, "3x4")), "crisp data"),
        (lambda: ts.scenarios(ts.Transportation([[1]], ts.Interval([1], [2]), [3])), "falls short"),
        (lambda: ts.trial(PROBLEM, PLAN, scenarios=PROBLEM), "scenarios are crisp"),
        (lambda: ts.trial(PROBLEM, PLAN, scenarios=ts.generate(2, "4x3")), "shape mismatch"),
        (lambda: ts.trial(PROBLEM, PLAN, scenarios=ts.generate(2, "3x4", goal="max")), "goal"),
        (lambda: ts.trial(PROBLEM, PLAN, samples=5, scenarios=ts.generate(2, "3x4")), "leave them out"),
        (
            lambda: ts.trial(
                PROBLEM, PLAN, scenarios=[ts.generate(2, "3x4"), ts.generate(1, "3x4", supply_ratio=0.5)]
            ),
            "scenario 2 .* falls short",
        ),
        (lambda: ts.trial(ts.generate(2, "3x4", numbers="interval"), PLAN.flow), "a list of as many plans"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ts.InputError, match=words):
        call()
