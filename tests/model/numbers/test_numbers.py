"""Intervals and fuzzy numbers: arithmetic, orders and rankings."""

import operator

import numpy as np
import pytest

import tranship as ts
from tests import naive
from tests.naive.samples import generator

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]


def drawn(kind, seed, away_from_zero=False):
    rng, count = generator(seed), {ts.Interval: 2, ts.Triangle: 3, ts.Trapezoid: 4}[kind]
    corners = rng.integers(1 if away_from_zero else -9, 10, (count, 200)) * 1.0
    return kind(*np.sort(corners * rng.choice([-1, 1], 200), axis=0))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_interval_arithmetic_gives_the_range_of_the_operation(operation):
    a, b = drawn(ts.Interval, 1), drawn(ts.Interval, 2, away_from_zero=True)
    results = operation(np.linspace(a.lo, a.hi, 5)[:, None], np.linspace(b.lo, b.hi, 5)).reshape(25, -1)
    assert (operation(a, b) == ts.Interval(results.min(axis=0), results.max(axis=0))).all()


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("kind", [ts.Interval, ts.Triangle, ts.Trapezoid])
def test_a_crisp_operand_may_stand_on_either_side(operation, kind):
    number, crisp = drawn(kind, 3, away_from_zero=True), np.linspace(-3, 4, 200)
    for result, corners in (
        (operation(number, crisp), operation(np.transpose(number.tolist()), crisp)),
        (operation(crisp, number), operation(crisp, np.transpose(number.tolist()))),
    ):
        assert type(result) is kind and result.tolist() == np.sort(corners, axis=0).T.tolist()


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("kind", [ts.Triangle, ts.Trapezoid])
def test_fuzzy_arithmetic_is_that_of_the_alpha_cuts(operation, kind):
    a, b = drawn(kind, 4), drawn(ts.Triangle, 5, away_from_zero=True)
    for alpha in (0, 0.25, 1) if operation in OPERATIONS[:2] else (0, 1):
        assert (operation(a, b).alpha_cut(alpha) == operation(a.alpha_cut(alpha), b.alpha_cut(alpha))).all()


def test_mixed_kinds_sums_and_signs():
    assert (ts.Triangle(1, 2, 4) + ts.Interval(0, 1)).tolist() == [1, 2, 3, 5]
    assert (-ts.Trapezoid(1, 2, 3, 5)).tolist() == [-5, -3, -2, -1]
    assert ts.Interval([1, 2], [3, 9]).sum().tolist() == [3, 12]
    assert (ts.Interval(np.inf, np.inf) * 0).tolist() == [0, 0]
    assert ts.Interval(1, 5).contains(ts.Interval([1, 0], [2, 2])).tolist() == [True, False]


def test_a_divisor_must_not_hold_zero():
    with pytest.raises(ZeroDivisionError, match=r"divisor\[1\]"):
        1 / ts.Interval([1, -1], [2, 2])
    with pytest.raises(ZeroDivisionError, match="midpoint 0"):
        ts.Interval(1, 2).ma_div(ts.Interval(-1, 1))


@pytest.mark.parametrize(
    ("name", "mid", "half_widths"),
    [("add", 12, (3, 1, 3)), ("sub", 4, (3, 1, 1)), ("mul", 32, (3, 1, 3)), ("div", 2, (3, 1, 3))],
)
def test_mas_arithmetic(name, mid, half_widths):
    operation = getattr(ts.Interval(7, 9), f"ma_{name}")
    for rule, half_width in zip(("max", "min", "mixed"), half_widths, strict=True):
        assert operation(ts.Interval(1, 7), rule) == ts.Interval.from_mid(mid, half_width)


def test_the_acceptability_index():
    a, b = ts.Interval([1, 1, 2, 2], [3, 3, 2, 2]), ts.Interval([2, 0, 2, 1], [8, 4, 2, 1])
    assert a.acceptability(b).tolist() == [0.75, 0, 0, -np.inf]


@pytest.mark.parametrize(
    ("order", "precedes"),
    [
        ("midpoint", lambda a, b: sum(a) < sum(b)),
        ("lexicographic", lambda a, b: a < b),
        ("length", lambda a, b: a[1] - a[0] < b[1] - b[0]),
        ("containment", lambda a, b: a != b and b[0] <= a[0] and a[1] <= b[1]),
    ],
)
@pytest.mark.parametrize("unit", [1, 0.1, 1e-12])
def test_the_orders_in_any_unit(order, precedes, unit):
    a, b = drawn(ts.Interval, 6), drawn(ts.Interval, 7)
    assert (a * unit).precedes(b * unit, order).tolist() == list(map(precedes, a.tolist(), b.tolist()))


@pytest.mark.parametrize("ranking", ["yager", "graded_mean", "centroid", "mohanapriya"])
@pytest.mark.parametrize("shift", [0, 1e9])
def test_rankings(ranking, shift):
    for number in (drawn(ts.Trapezoid, 8) + shift, drawn(ts.Triangle, 9) + shift, ts.Triangle([2], 2, 2)):
        expected = [float(naive.rank(*c[:2], *c[-2:], ranking)) for c in naive.exact(number.tolist())]
        np.testing.assert_allclose(number.rank(ranking), expected, rtol=1e-15, atol=1e-14)


def test_alpha_cuts_and_membership():
    number = ts.Trapezoid(1, 3, 4, 8)
    assert number.alpha_cut([0, 0.5, 1]).tolist() == [[1, 8], [2, 6], [3, 4]]
    assert number.membership([0, 1, 2, 3.5, 7, 9]).tolist() == [0, 0, 0.5, 1, 0.25, 0]
    assert ts.Triangle(2, 2, 2).membership([1, 2, 3]).tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ts.Interval([[1, 5]], [[2, 4]]), r"Interval\[0, 1\].*lo > hi"),
        (lambda: ts.Interval([1, np.nan], [2, 4]), r"Interval\[1\].*NaN"),
        (lambda: ts.Interval([1, 2], [1, 2, 3]), r"one shape.*lo \(2,\), hi \(3,\)"),
        (lambda: ts.Interval("a", 2), "Interval lo.*not a number"),
        (lambda: ts.Triangle([1, 3], [2, 2], 5), r"Triangle\[1\].*a > b"),
        (lambda: ts.Trapezoid(1, 4, 3, 5), "b > c"),
        (lambda: ts.Triangle(1, 2, 3).alpha_cut(1.5), "between 0 and 1"),
        (lambda: ts.Triangle(1, 2, 3).rank("centriod"), "Did you mean 'centroid'"),
        (lambda: ts.Interval(1, 2).precedes(3, "size"), "unknown order"),
        (lambda: ts.Interval(1, 2).ma_add(ts.Triangle(1, 2, 3)), "alpha_cut"),
    ],
)
def test_bad_numbers_are_refused_with_their_place(build, message):
    with pytest.raises(ts.InputError, match=message):
        build()


def test_a_value_on_triangles_prints_three_corners_and_has_four():
    problem = ts.Transportation([[ts.Triangle(1, 2, 4)]], [3], [3])
    value = ts.solve(problem).value
    assert (str(value), repr(value)) == ("(3, 6, 12)", "Triangle(3, 6, 12)") and "(3, 6, 12)" in repr(
        ts.solve(problem)
    )
    assert isinstance(value, ts.Trapezoid) and (value.a, value.b, value.c, value.d) == (3, 6, 6, 12)
    assert value == ts.Triangle(3, 6, 12) and value.tolist() == [3, 6, 6, 12]
