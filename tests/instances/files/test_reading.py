import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

import tranship as ts
from tranship.instances.files.sheets.decoding import MAX_BYTES, read_text
from tranship.model.dicts.problems import to_dict

ROOT = Path(__file__).parents[3]
SMALL = {"cost": [[4, 7], [6, 3]], "supply": [5, 5], "demand": [4, 6]}


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="t.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode(saved, encoding):
    assert read_text(saved("Köln;∞\r\n1;2\r\n".encode(encoding))) == "Köln;∞\n1;2\n"


@pytest.mark.parametrize(
    ("text", "page"),
    [("Köln;São João;–;£5", "cp1252"), ("Łódź;Kraków;Gdańsk", "cp1250"), ("Москва;Казань;Омск", "cp1251")],
)
def test_a_code_page_is_read_with_a_warning_unless_it_is_named(saved, text, page):
    with pytest.warns(UserWarning, match=page):
        assert read_text(saved(text.encode(page))) == text
    assert read_text(saved(text.encode(page)), page) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        ("Köln Zürich Genève\n".encode() + b"\xe9", "line 2: the text is not all UTF-8"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"PAR1\x15 cut short", "not a readable Parquet"),
        (b"only words", "no table"),
        (b'{"cost": [[1]],\n "supply": [1],}', "line 2, column 1[56]: not valid JSON"),
        (b'{"cost": [[1]], "cost": [[2]]}', "'cost' is given twice"),
        (
            (json.dumps(SMALL) + "\n\n" + json.dumps(SMALL | {"supply": [1]})).encode(),
            "line 3: shape mismatch",
        ),
        (b"2 3\n1 2 3\n4 5\n7 8\n5 5 5\n", "there are 10 numbers"),
        (b"2 3\n1 2 3\n4 x 6\n7 8\n5 5 5\n", "row 3, column 2: 'x' is not a number"),
    ],
)
def test_refusals_name_the_file(saved, content, message):
    with pytest.raises(ts.InputError, match=rf"t\.txt.*{message}"):
        ts.read(saved(content))


def test_a_missing_or_too_large_file_is_refused(tmp_path, saved):
    with pytest.raises(ts.InputError, match="no such file"):
        ts.read(tmp_path / "none.csv")
    os.truncate(large := saved(""), MAX_BYTES + 1)
    with zipfile.ZipFile(
        packed := tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.write(large, "sheet.xml")
    for path in (large, packed):
        with pytest.raises(ts.InputError, match="limit of 100 MB"):
            ts.read(path)


def test_an_object_is_one_problem_and_arrays_and_lines_are_lists(saved):
    line = json.dumps(SMALL | {"Goal": "min"})
    assert ts.read(saved(line, "t.json"), goal="max").goal == "max"
    assert [len(ts.read(saved(*file))) for file in ((f"[{line}]", "t.json"), (line, "t.jsonl"))] == [1, 1]
    assert [type(p) for p in ts.read(saved(f"{line}\n{line}\n", "t.json"))] == [ts.Transportation] * 2


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 2 3\n4 5 6\n7 8\n5 5 5\n",
        "2 3\n7 8\n5 5 5\n1 2 3\n4 5 6\n",
        "A title\n2\n3\n1 2 3 4 5 6\n7 8 5 5 5",
        "# layout: amounts-first\n2 3\n7 8 5 5\n5 1 2 3\n4 5 6\n",
    ],
)
def test_benchmark_texts_in_both_orders(saved, text):
    found = to_dict(ts.read(saved(text)))
    assert (found["cost"], found["supply"], found["demand"]) == ([[1, 2, 3], [4, 5, 6]], [7, 8], [5, 5, 5])


def test_a_square_text_needs_empty_lines_or_the_option(saved):
    with pytest.raises(ts.InputError, match="--layout"):
        ts.read(path := saved("2 2\n1 2\n3 4\n5 6\n7 8\n"))
    assert ts.read(path, layout="amounts-first").supply.tolist() == [1, 2]
    assert ts.read(path, layout="costs-first").supply.tolist() == [5, 6]
    assert ts.read(saved("2 2\n1 2\n\n3 4\n\n5 6\n7 8\n")).supply.tolist() == [1, 2]


def test_public_texts():
    if not (folder := os.environ.get("TRANSHIP_PUBLIC_CASES")):
        pytest.skip("TRANSHIP_PUBLIC_CASES is unset")
    assert ts.solve(ts.read(Path(folder, "costs-first.txt"))).objective == 1650
    assert ts.solve(ts.read(Path(folder, "amounts-first.txt"), layout="amounts-first")).objective == 903047


def test_the_examples_are_the_papers_problems():
    for paper in ts.read(ROOT / "tests" / "cases" / "papers.json"):
        example = ts.read(f"example:{paper.name}")
        assert (example.kind, example.goal, example.sources) == (paper.kind, paper.goal, paper.sources)
        np.testing.assert_equal(*([n.parts for n in x._stack.arrays] for x in (example, paper)))
    shipped = {path.name for path in (ROOT / "src" / "tranship" / "instances" / "examples").iterdir()}
    assert shipped == {path.name for path in (ROOT / "configs" / "problems").iterdir()}
