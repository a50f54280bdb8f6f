"""A config is checked before any work."""

from pathlib import Path

import pytest

import tranship as ts
from tests.runner.helpers import config
from tranship.runner.config.reading import read_config

CONFIGS = Path(__file__).parents[2] / "configs"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (config(top={"instanses": 5}), "'instanses'. Did you mean 'instances'"),
        (config(top={"size": "3x3"}), r"belongs under \[problem\]"),
        (config(audit=True), r"belongs above \[problem\]"),
        (config(numbrs="crisp"), "Did you mean 'numbers'"),
        (config(numbers=["crisp", "fuzzy"]), "unknown numbers 'fuzzy'"),
        (config(spread="0.2"), "spread must be a number"),
        (config(spread=[]), "empty list"),
        (config(size=["3x3", [3, 3]]), "lists '3x3' twice"),
        (config(size=[5, 10]), "sources x destinations"),
        (config(size="6000x6000"), "past the limit.*GiB of memory"),
        (
            config(spread=[k / 200 for k in range(101)], forbidden=[k / 200 for k in range(101)]),
            "10,201 cells.*memory",
        ),
        (config(instances=10**12), "past the limit.*memory"),
        (config(instances=10**9, top={"chunk_size": 10**9}), "chunk_size.*of memory"),
        (config(instances=0), "instances must be a whole number, 1 or more"),
        (config(seed=True), "seed must be a whole number"),
        (config(top={"audit": "yes"}), "audit must be true or false"),
        (config(top={"audit": {"sample": 5}}), "Did you mean 'samples'"),
        (config(top={"trial": "levels"}), "trial must be true, false or a table"),
        (config(top={"trial": 30}), "trial must be true, false or a table"),
        (config(top={"trial": {"sample": 5}}), r"in \[trial\] 'sample'. Did you mean 'samples'"),
        (config(top={"trial": {"samples": 0}}), "trial.samples must be a whole number, from 1"),
        (config(top={"trial": {"instances": 0}}), "trial.instances must be a whole number, 1 or more"),
        (config(top={"trial": {"instances": True}}), "trial.instances must be a whole number"),
        (config(top={"trial": {"sampling": "end"}}), "trial.sampling 'end'. Did you mean 'ends'"),
        (config(trial=False), r"belongs above \[problem\]"),
        (config(top={"plugins": ["absent.py"]}), "absent.py"),
        (config(["vma"]), "Did you mean 'vam'"),
        (config([]), "one or more"),
        (config([3]), "a method is a name"),
        (config(["vam", {"name": "asm", "label": "vam"}]), "'vam' twice"),
        (config([{"name": "interval_vam", "width": "min"}]), "Did you mean 'widths'"),
        (config([{"name": "interval_vam", "widths": "mix"}]), "interval_vam.*unknown widths"),
        (config([{"name": "vam", "weights": [1, 2]}]), "weights must hold one number"),
        (config(files=["absent/*.csv"]), "nothing matches"),
        (config(files=["a.csv"], size="3x3"), "cannot go with files"),
        ({"problem": {"size": "3x3"}}, "methods is missing"),
        ({"methods": ["vam"]}, "needs size"),
        ("absent.toml", r"absent\.toml"),
        (3, "path of a TOML file or a dict"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(given, message, tmp_path):
    with pytest.raises(ts.InputError, match=message):
        ts.run(given, tmp_path / "out")
    assert not [path for path in tmp_path.rglob("[!.]*") if path.is_file()]


def test_bad_toml_names_the_file_and_the_line(tmp_path):
    (tmp_path / "a.toml").write_text("seed = 1\nmethods = [vam]\n")
    with pytest.raises(ts.InputError, match=r"a\.toml is not valid TOML.*line 2"):
        read_config(tmp_path / "a.toml")


@pytest.mark.parametrize("depth", [100, 5000])
@pytest.mark.parametrize("parts", [("methods = ", "[", "", "]"), ("seed = ", "{a = ", "1", "}")])
def test_deep_brackets_are_refused(parts, depth, tmp_path):
    key, opening, core, closing = parts
    (tmp_path / "a.toml").write_text(key + opening * depth + core + closing * depth)
    with pytest.raises(ts.InputError, match=r"a\.toml.*nested more than"):
        read_config(tmp_path / "a.toml")


def test_other_toml_that_python_cannot_hold_is_refused(tmp_path):
    for text, message in [("seed" + ".a" * 2000 + " = 1", "nested"), ("seed = " + "9" * 5000, "not valid")]:
        (tmp_path / "a.toml").write_text(text)
        with pytest.raises(ts.InputError, match=message):
            read_config(tmp_path / "a.toml")


@pytest.mark.parametrize("wrap", [lambda x: [x], lambda x: (x,), lambda x: {"a": x}])
def test_a_deep_or_endless_dict_is_refused(wrap):
    deep, endless = 1, []
    for _ in range(5000):
        deep = wrap(deep)
    endless += [wrap(endless), endless]
    for given in (config(goal=deep), config(seed=deep), config([endless])):
        with pytest.raises(ts.InputError, match="nested more than"):
            read_config(given)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_as_windows_saves_it(encoding, tmp_path):
    (tmp_path / "a.toml").write_text('methods = ["vam"]\r\n[problem]\r\nsize = "2×3"', encoding, newline="")
    assert read_config(tmp_path / "a.toml").cells[0].label == "2x3 crisp"


def test_lists_are_factors_and_ranges_are_not():
    given = config(size=["2x3", "4x4"], cost_range=[1, 9], objectives=2, weights=[[1, 1], [1, 3]])
    assert [cell.label for cell in read_config(given).cells] == [
        f"{size} crisp cost_range=1..9 objectives=2 weights={weights}"
        for size in ("2x3", "4x4")
        for weights in ("1:1", "1:3")
    ]


def test_a_method_is_labelled_by_its_options_unless_it_has_a_label():
    methods = ["vam", {"name": "vam+modi", "max_pivots": 2}, {"name": "asm", "label": "ASM [2012]"}]
    labels = [entry.label for entry in read_config(config(methods)).entries]
    assert labels == ["vam", "vam+modi(max_pivots=2)", "ASM [2012]"]


@pytest.mark.parametrize("name", ["demo", "quick"])
def test_a_starter_config_is_found_from_anywhere(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = read_config(name)
    assert found.name == name and found.given == read_config(CONFIGS / f"{name}.toml").given


@pytest.mark.parametrize("path", sorted(CONFIGS.rglob("*.toml")), ids=lambda path: path.name)
def test_every_shipped_config_is_valid(path):
    assert read_config(path).cells
