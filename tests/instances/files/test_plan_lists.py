"""Plans typed as papers list them: variables, or routes with only spaces between their names."""

import pytest

import tranship as ts

PROBLEM = ts.Transportation(
    [[4, 7], [6, 3]], [5, 8], [4, 6], sources=["North mill", "Q"], destinations=["A", "New York"]
)


def read(tmp_path, text, problem=PROBLEM):
    (path := tmp_path / "plan.txt").write_text(text, "utf-8")
    return ts.judge(problem, ts.read_plan(path, problem))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "x11 = 4\nx12 = 1\nx22 = 5",
        "The solution is X11=4, X12=1 and X22=5.",
        "x₁₁ = 4; x₁₂ = 1,0; x₂₂ = 5",
        "x_{1,1} = 4\nx(1, 2) = 1\nx_2_2 = 5\nx23 = 3",
        "North mill A 4\nNorth mill New York 1\nQ New York 5",
        "From To Amount\nNorth mill A 4\nNorth mill New York 1\nQ New York 5",
    ],
)
def test_each_spelling_is_the_same_plan(tmp_path, text):
    verdict = read(tmp_path, f"# claimed: 38\n{text}")
    assert verdict.flow.tolist() == [[4, 1], [0, 5]] and verdict.claim_holds


def test_variables_may_be_intervals(tmp_path):
    problem = ts.Transportation([[1, 2]], ts.Interval([4], [8]), ts.Interval([1, 3], [2, 6]))
    assert read(tmp_path, "x11 = [1, 2], x12 = [3, 6]", problem).value == ts.Interval(7, 14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x11 = 4\nx112 = 1", "row 2: x112 has several readings"),
        ("x00 = 4", "outside the 2x2 table"),
        ("x14 = 4", "outside the 2x2 table"),
        ("x11 = 4, x11 = 1", "given twice"),
        ("y21 = 3, x11 = 4", "is no variable"),
        ("x11 = 4, y21 = 3", "row 1"),
        ("x11 =\nx12 = 1", "the amount is empty"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(ts.InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("rest", ["x23 = 9", "y21 = 3", "Total cost = 99"])
def test_what_does_not_follow_from_the_plan_is_named(tmp_path, rest):
    with pytest.warns(UserWarning, match="row 2"):
        read(tmp_path, f"x11 = 4, x12 = 1, x22 = 5\n{rest}")


@pytest.mark.filterwarnings("ignore")
def test_a_note_beside_a_table_leaves_it_a_table(tmp_path):
    verdict = read(tmp_path, "Degenerate if x21 = 0\n,A,New York\nNorth mill,4,1\nQ,0,5")
    assert verdict.flow.tolist() == [[4, 1], [0, 5]]
