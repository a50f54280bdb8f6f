"""A rerun makes what is missing, and never mixes unlike rows."""

import json
import shutil
from dataclasses import replace

import pytest

import tranship as ts
from tests.runner.helpers import assert_same_rows, config, files, plugin, run
from tranship.methods import registry


@pytest.fixture
def out(tmp_path):
    run(config(), tmp_path / "out", chunk_size=7)
    return tmp_path / "out"


def test_a_finished_run_is_left_alone(out):
    before, manifest = files(out), (out / "run.json").read_text()
    run(config(), out)
    assert files(out) == before and (out / "run.json").read_text() == manifest


def test_a_grown_config_adds_just_its_new_rows(out, tmp_path):
    before = files(out)
    run(config(["asm", "vam"], 20), out, chunk_size=9)
    grown = config(["northwest", "asm", "vam"], 45, size=["3x3", "4x5"], spread=[0.1, 0.2])
    assert len(run(grown, out)) == json.loads((out / "run.json").read_text())["planned_rows"] == 3 * 45 * 4
    run(grown, tmp_path / "unbroken")
    assert_same_rows(out, tmp_path / "unbroken")
    assert before.items() < files(out).items()


def test_a_shrunk_config_deletes_nothing(out, caplog):
    assert len(run(config(["vam"], 10), out)) == 60
    assert "also keeps 50 rows" in caplog.text


@pytest.mark.parametrize(
    ("changed", "reason"),
    [
        (config(seed=4), "seed 3, but the config has seed 4"),
        (config(spread=0.3), "spread = 0.2, but the config now has spread = 0.3"),
        (config(size="5x5"), "size = 4x5"),
        (config(top={"audit": True}), "audit = false"),
        (config([{"name": "asm", "label": "vam"}]), "'vam' means vam, but in the config it is asm"),
    ],
)
def test_unlike_rows_are_refused_until_asked_for(out, changed, reason, tmp_path):
    before = files(out), (out / "run.json").read_text()
    with pytest.raises(ts.InputError, match=reason):
        run(changed, out)
    assert (files(out), (out / "run.json").read_text()) == before
    run(changed, out, fresh=True)
    run(changed, tmp_path / "new")
    assert_same_rows(out, tmp_path / "new")


def test_damaged_files_are_noticed_and_made_again(out, tmp_path):
    shutil.copytree(out, tmp_path / "sound")
    emptied, cut, flipped, lost = sorted((out / "rows").iterdir())[:4]
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-9])
    content = bytearray(flipped.read_bytes())
    content[200] ^= 1
    flipped.write_bytes(content)
    lost.unlink()
    with pytest.raises(ts.InputError, match="is damaged"):
        ts.load_results(out)
    (out / "run.json").write_text("{")
    with pytest.raises(ts.InputError, match="seed 3"):
        run(config(seed=4), out)
    run(config(), out)
    assert_same_rows(out, tmp_path / "sound")


def test_rows_copied_in_twice_are_refused(out, tmp_path):
    run(config(), tmp_path / "other")
    shutil.copytree(tmp_path / "other" / "rows", out / "rows", dirs_exist_ok=True)
    with pytest.raises(ts.InputError, match="some rows twice"):
        run(config(), out)


@pytest.mark.parametrize("name", ["run.json", "rows/mine.parquet"])
def test_other_files_are_never_overwritten(name, tmp_path):
    (tmp_path / "rows").mkdir()
    (tmp_path / name).write_text('{"mine": 1}')
    with pytest.raises(ts.InputError, match="move it away"):
        run(config(), tmp_path, fresh=True)
    assert (tmp_path / name).read_text() == '{"mine": 1}'


def test_only_a_changed_method_runs_again(tmp_path):
    out, methods = tmp_path / "out", ["mine", "vam"]
    run(config(methods, top=plugin(tmp_path)), out)
    before = files(out)
    run(config(methods, top=plugin(tmp_path)), out)
    assert files(out) == before
    table = run(config(methods, top=plugin(tmp_path, "raise ValueError('edited')")), out)
    assert len(table) == 60 and table[table.method == "mine"].reason.str.contains("edited").all()
    kept = before.items() & files(out).items()
    moved = {path.name: path.read_bytes() for path in (out / "superseded").iterdir()}
    assert kept and dict(kept) | moved == before


def test_a_built_ins_rows_never_pass_for_those_of_a_method_that_shadows_it(out, monkeypatch):
    shadow = replace(registry.lookup("vam"), fingerprint="the user's")
    monkeypatch.setitem(registry._METHODS, "vam", shadow)
    with pytest.raises(ts.InputError, match="'vam' is the built-in method, but in the config it is your own"):
        run(config(), out)
