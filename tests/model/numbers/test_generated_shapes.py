"""Generated batches of each shape, through the methods and the audits."""

import numpy as np
import pytest

import tranship as ts
from tests.model.numbers.shapes import SHAPES, optimum

PAIRS = ["pythagorean", "fermatean"]
WITH_CUTS = ["pentagon", "hexagon", "octagon", "generalized", "intuitionistic", "neutrosophic"]


@pytest.mark.parametrize("numbers", WITH_CUTS + PAIRS)
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"forbidden": 0.4, "supply_ratio": 1.3, "goal": "max"},
        {"kind": "transshipment", "hubs": 1, "forbidden": 0.2, "whole": False},
        {"goal": "bottleneck"},
        {"objectives": 2},
    ],
    ids=str,
)
def test_a_batch_is_valid_solved_and_verified(numbers, settings):
    batch = ts.generate(20, "4x5", seed=3, numbers=numbers, **settings)
    assert ts.to_dict(batch[7]) == ts.to_dict(
        ts.generate(1, "4x5", seed=3, first=7, numbers=numbers, **settings)[0]
    )
    solution = ts.solve(batch)
    assert (
        batch.numbers == numbers and (solution.status == "optimal").all() and ts.verify(batch, solution).all()
    )
    assert not solution.unmet_demand.any() and solution.unused_supply.any() == ("supply_ratio" in settings)
    again = ts.from_dict(d := ts.to_dict(batch[7]))
    assert ts.judge(again, solution[7]).optimal
    if not settings:
        assert solution.objective[7] == pytest.approx(optimum(d, SHAPES[type(batch.cost)][2]))


@pytest.mark.parametrize(("numbers", "q", "area"), [("pythagorean", 2, np.pi / 4), ("fermatean", 3, 0.8833)])
def test_pairs_are_uniform_over_the_valid_ones(numbers, q, area):
    batch = ts.generate(200, "10x10", numbers=numbers)
    mu, nu = batch.cost.mu, batch.cost.nu
    assert isinstance(batch.supply, np.ndarray) and (mu**q + nu**q).max() <= 1 + 1e-7
    assert (np.maximum(mu, nu) < 0.5).mean() == pytest.approx(0.25 / area, abs=0.01)
    for setting in ({"spread": 0.3}, {"cost_range": (1, 9)}, {"uncertain": "amounts"}):
        with pytest.raises(ts.InputError, match=f"{next(iter(setting))} = .* does not go with {numbers}"):
            ts.generate(1, "2x2", numbers=numbers, **setting)


@pytest.mark.parametrize("numbers", WITH_CUTS)
def test_ranges_and_the_trial_use_the_cuts(numbers):
    problem = ts.generate(1, "3x3", seed=1, numbers=numbers, spread=0.5)[0]
    parts = problem.cost, problem.supply, problem.demand
    for alpha in (0, 0.7):
        found = ts.value_range(problem, alpha)
        cut = ts.value_range(ts.Transportation(*(part.alpha_cut(alpha) for part in parts)))
        assert (found.best, found.worst) == (cut.best, cut.worst)
    drawn = ts.scenarios(problem, 3000).cost
    assert ((problem.cost.lo <= drawn) & (drawn <= problem.cost.hi)).all()
    middle = np.mean([problem.cost.alpha_cut(alpha).mid for alpha in np.arange(0.005, 1, 0.01)], axis=0)
    assert drawn.mean(axis=0) == pytest.approx(middle, rel=0.02)
    hedged = ts.solve(problem, "hedged")
    assert ts.verify(problem, hedged)
    assert ts.trial(problem, hedged).replanned < ts.trial(problem, ts.solve(problem)).replanned
    assert np.isfinite(ts.trial(problem, hedged.flow).range_error)


def test_the_shoulder_moves_the_cuts():
    usual, low = (ts.generate(1, "3x3", numbers="octagon", spread=1, shoulder=k)[0] for k in (0.5, 0.1))
    assert ts.value_range(usual, 0.3, shoulder=0.1).best == ts.value_range(low, 0.3).best
    assert ts.value_range(usual, 0.3).best < ts.value_range(low, 0.3).best
    assert (ts.scenarios(usual, shoulder=0.1).cost == ts.scenarios(low).cost).all()
    solution = ts.solve(usual, shoulder=0.1)
    assert ts.verify(usual, solution) and ts.judge(usual, solution, shoulder=0.1).optimal


def test_pairs_have_no_scenarios():
    problem = ts.generate(2, "3x3", numbers="fermatean")
    trial, found, hedged = (
        ts.trial(problem, ts.solve(problem)),
        ts.value_range(problem),
        ts.solve(problem, "hedged"),
    )
    assert np.isnan([trial.regret, trial.looseness, trial.range_error, found.best, hedged.objective]).all()
    assert all("degrees only" in part.reason[0] for part in (trial, found, hedged))
    with pytest.raises(ts.InputError, match="degrees only"):
        ts.scenarios(problem)


def test_scenarios_and_ranges_raise_a_negative_amount_to_zero():
    problem = ts.Transportation([[2]], [9], [ts.Pentagon(-3, -1, 2, 3, 4)])
    found = ts.value_range(problem)
    assert (found.best, found.worst, ts.scenarios(problem, 100).demand.min()) == (0, 8, 0)


@pytest.mark.parametrize("numbers", WITH_CUTS)
def test_a_plan_and_its_total_may_be_of_the_problems_kind(numbers):
    problem = ts.generate(1, "1x3", numbers=numbers)[0]
    verdict = ts.judge(problem, [problem.demand.tolist()])
    assert verdict.feasible and not verdict.faults_at_ends and verdict.optimal
    solution = ts.solve(problem)
    assert ts.judge(problem, solution, claimed=solution.value.tolist()).claim_holds
    assert not ts.judge(problem, solution, claimed=solution.value * 2).claim_holds
