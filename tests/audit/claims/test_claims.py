from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import tranship as ts
from tranship.instances.files.plans.reading import read_plan

SMALL = ts.Transportation([[4, 7], [6, 3]], [5, 5], [4, 6], sources=["A", "B"], destinations=["X", "Y"])


def published(name, **options):
    problem = ts.read(f"example:{name}")
    return ts.judge(problem, read_plan(f"example:{name}_plan", problem), **options)


def test_the_fuzzy_papers_plan_ships_too_little():
    verdict = published("fuzzy_vam", ranking="mohanapriya")
    assert verdict.faults == ("O1 ships 14.25 of a supply of 14.75", "D2 receives 15.75 of a demand of 16.25")
    assert (verdict.objective, verdict.claimed, verdict.optimum) == (224, 224.01, 227.75)
    assert (verdict.feasible, verdict.claim_holds, verdict.gap, verdict.dominated) == (
        False,
        False,
        None,
        None,
    )


def test_the_asm_papers_plan_is_dominated():
    verdict = published("interval_asm")
    assert verdict.feasible and verdict.claim_holds and verdict.dominated
    assert verdict.objectives == {"time": 158.5, "profit": 229.5}
    assert verdict.better.objectives == {"time": 148.5, "profit": 259.5}
    assert verdict.gap == pytest.approx(27.5 / 225)


def test_an_efficient_plan_for_other_weights_is_not_dominated():
    problem = ts.read("example:interval_asm")
    verdict = ts.judge(problem, ts.solve(problem, weights=[0.8, 0.2]))
    assert verdict.dominated is False and not verdict.optimal


def test_mas_flows_hold_at_their_midpoints_only():
    problem = ts.read("example:interval_vam")
    verdict = ts.judge(problem, ts.solve(problem, "interval_vam"), claimed=[38, 44])
    assert verdict.optimal and verdict.claim_holds
    assert "at the lower ends, S1 ships 2 of a supply of 4" in verdict.faults_at_ends
    problem = ts.read("example:row_column_minima_1")
    verdict = ts.judge(problem, ts.solve(problem, "nested"), claimed=[102, 202])
    assert verdict.value == ts.Interval(102, 202) and verdict.claim_holds and not verdict.faults_at_ends


def test_a_bottleneck_is_scored_by_its_slowest_route_and_a_buffer_is_dropped():
    problem = ts.read("example:mid_width")
    verdict = ts.judge(problem, ts.solve(problem).flow + 125 * np.eye(6))
    assert verdict.optimal and verdict.value == ts.Interval(10, 14)


def test_forms_of_a_plan():
    frame = pd.DataFrame({"Y": [5, 1], "X": [0, 4]}, index=["B", "A"])
    for plan in ([[4, 1], [None, 5]], frame, {"A>X": 4, ("A", "Y"): 1, "b → y": 5}):
        assert ts.judge(SMALL, plan).flow.tolist() == [[4, 1], [0, 5]]


@pytest.mark.parametrize(
    ("claimed", "holds"), [(38, True), (37.9, False), ([30, 46], True), ([30, 47], False)]
)
def test_claimed_totals(claimed, holds):
    assert ts.judge(SMALL, [[4, 1], [0, 5]], claimed=claimed).claim_holds is holds


def test_negative_amounts_forbidden_routes_and_tolerance():
    assert ts.judge(SMALL, [[5, 0], [-1, 6]]).faults == ("B → X carries the negative amount -1",)
    closed = ts.Transportation([[4, np.inf], [6, 3]], [5, 5], [4, 6])
    assert ts.judge(closed, [[4, 1], [0, 5]]).faults == ("S1 → D2 is forbidden, but carries 1",)
    assert [ts.judge(SMALL, [[4, 0.999], [0, 5]], tolerance=t).feasible for t in (0, 0.01)] == [False, True]


@pytest.mark.parametrize("kind", ["min", "max", "transshipment"])
def test_verdicts_agree_with_a_linear_program(kind):
    """The plan is feasible if the program stays so with the flows fixed."""
    rng, seen, nodes = np.random.default_rng(5), set(), kind == "transshipment"
    for _ in range(60):
        cost, (supply, demand) = rng.integers(1, 9, (3, 3)), rng.integers(0, 4, (2, 3))
        problem = (
            ts.Transshipment(cost, supply, demand) if nodes else ts.Transportation(cost, supply, demand, kind)
        )
        plan = np.nan_to_num(ts.solve(problem, "northwest").flow)
        plan[tuple(rng.integers(0, 3, 2))] += rng.choice([0, 1, -1])
        plan *= 1 - nodes * np.eye(3)
        out, into = np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))
        rows = np.block([[out, np.eye(3), np.zeros((3, 3))], [into, np.zeros((3, 3)), np.eye(3)]])
        rows, amounts = (rows[:3] - rows[3:], supply - demand) if nodes else (rows, np.r_[supply, demand])
        surplus, sign = supply.sum() - demand.sum(), -1 if kind == "max" else 1
        slack = [(0, x * (surplus > 0)) for x in supply] + [(0, x * (surplus < 0)) for x in demand]
        prices = np.r_[sign * cost.ravel(), np.zeros(6)]
        best, fixed = (
            linprog(prices, A_eq=rows, b_eq=amounts, bounds=flows + slack)
            for flows in ([(0, None)] * 9, [(x, x) for x in plan.ravel()])
        )
        verdict = ts.judge(problem, plan)
        assert verdict.feasible == (fixed.success and plan.min() >= 0)
        if verdict.feasible and best.fun:
            assert verdict.gap == pytest.approx((fixed.fun - best.fun) / abs(best.fun))
        assert repr(verdict).startswith("The plan is feasible" if verdict.feasible else "The plan is not")
        seen.add((verdict.feasible, verdict.optimal))
    assert len(seen) == 3


@pytest.mark.parametrize(
    ("plan", "message"),
    [([[1, 2]], "shape mismatch"), ({"A>Z": 1}, "no destination 'Z'"), ([[1, np.nan], [1, 1]], "A → Y")],
)
def test_a_plan_that_does_not_fit_is_bad_input(plan, message):
    with pytest.raises(ts.InputError, match=message):
        ts.judge(SMALL, plan)


TWO = ts.Transportation({"time": [[176]], "toll": [[175]]}, [1], [1])


@pytest.mark.parametrize("form", [list, tuple, np.array, pd.Series])
def test_a_list_claims_one_total_for_each_objective(form):
    found = [ts.judge(TWO, [[1]], claimed=form(x)).claim_holds for x in ([100, 251], [176, 175], [175, 176])]
    assert found == [False, True, False]
    with pytest.raises(ts.InputError, match="3 totals are claimed, but the problem has 2 objectives"):
        ts.judge(TWO, [[1]], claimed=form([175, 175.5, 176]))


def test_totals_by_name_and_the_weighted_sum():
    assert ts.judge(TWO, [[1]], claimed=pd.Series({"toll": 175, "time": 176})).claim_holds
    assert ts.judge(TWO, [[1]], claimed=175.5).claim_holds
    assert ts.judge(TWO, [[1]], claimed=[[170, 182], 175]).claim_holds


@pytest.mark.parametrize(
    ("claimed", "holds"),
    [
        (100, True),
        ("100", True),
        ("100.00", False),
        (Decimal("100.0"), False),
        ("100.40", True),
        (np.float32(100.4), True),
    ],
)
def test_written_zeros_are_digits(claimed, holds):
    assert ts.judge(ts.Transportation([[100.4]], [1], [1]), [[1]], claimed=claimed).claim_holds is holds


@pytest.mark.parametrize(
    ("amount", "flow", "places"),
    [
        (ts.Trapezoid(1, 2, 3, 4), (1, 2.5, 2.5, 4), {"second corners", "third corners"}),
        (ts.Trapezoid(1, 2, 3, 4), (1, 2.5, 4), {"second corners", "third corners"}),
        (ts.Triangle(1, 2, 4), (1, 3, 4), {"peaks"}),
        (ts.Interval(1, 4), (1, 1, 3, 4), {"third corners"}),
        (ts.Trapezoid(1, 2, 3, 4), (1, 2, 3, 4), set()),
    ],
)
def test_every_corner_is_checked(amount, flow, places):
    faults = ts.judge(ts.Transportation([[1]], [amount], [amount]), [[flow]]).faults_at_ends
    assert {fault.removeprefix("at the ").partition(",")[0] for fault in faults} == places


def test_labels_count_in_every_form_of_plan():
    xr = pytest.importorskip("xarray")
    frame = pd.DataFrame({"Y": [5, 1], "X": [0, 4]}, index=["B", "A"])
    routes = pd.DataFrame({"To": ["Y", "Y", "X"], "From": ["B", "A", "A"], "Amount": [5, 1, 4]})
    turned = ts.Transportation([[3, 6], [7, 4]], [5, 5], [6, 4], sources=["B", "A"], destinations=["Y", "X"])
    for plan in (
        frame.T,
        frame.rename(index=str.lower),
        frame.stack(),
        frame.to_dict("index"),
        [frame.loc["A"], frame.loc["B"]],
        ts.Interval(frame, frame.iloc[::-1]),
        xr.DataArray(frame),
        routes,
        routes.to_dict("records"),
        [("B", "Y", 5), ("A", "Y", 1), ("A", "X", 4)],
        ts.solve(turned),
        {"Flow": frame.to_numpy(), "sources": ["B", "A"], "destinations": ["Y", "X"]},
    ):
        flow = ts.judge(SMALL, plan).flow
        assert getattr(flow, "lo", flow).tolist() == [[4, 1], [0, 5]]


def test_default_names_and_numbers_are_labels_too():
    bare = ts.Transportation(SMALL.cost, [5, 5], [4, 6])
    numbered = ts.Transportation([[3, 6], [7, 4]], [5, 5], [6, 4], sources=[1, 0], destinations=[1, 0])
    plan = pd.DataFrame([[4, 1], [0, 5]])
    assert ts.judge(numbered, plan).optimal and ts.judge(bare, plan.iloc[::-1]).optimal
    assert ts.judge(bare, plan.set_axis(["S1", "S2"]).iloc[::-1]).optimal
    with pytest.raises(ts.InputError, match="'C' is not in the problem"):
        ts.judge(SMALL, plan.set_axis(["A", "C"]))


def test_a_key_that_is_not_used_is_named():
    with pytest.warns(UserWarning, match="'claimd' was passed over. Did you mean 'claimed'"):
        assert ts.judge(SMALL, {"flow": [[4, 1], [0, 5]], "claimd": 1}).claim_holds is None
    with pytest.raises(ts.InputError, match="both 'flow' and 'routes'"):
        ts.judge(SMALL, {"flow": [[4, 1], [0, 5]], "routes": {"A>X": 1}})
