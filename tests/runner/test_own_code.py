"""Rows are made by the code that their fingerprint names, whatever has become of its files."""

import importlib
import platform
import sys

import pytest

import tranship as ts
from tests.runner.helpers import config, run
from tranship.methods import registry

# Every method here raises a number, so that the rows' reason tells which code made them.
HELPER = "import functools\n@functools.cache\ndef number():\n    return 1\n"
METHOD = "import own_helper\ndef mine(cost, supply, demand):\n    raise ValueError(own_helper.number())\n"
JITTED = "import numba\n@numba.njit(cache=True)\ndef number():\n    return 1\n"
CALLER = """
import numba, own_helper
@numba.njit({})
def outer():
    return own_helper.number()
def mine(cost, supply, demand):
    raise ValueError(outer())
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_METHODS", dict(registry._METHODS))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    forget()


def forget():
    for name in ("own_helper", "own_method"):
        sys.modules.pop(name, None)


def imported(folder, helper, method):
    forget()
    (folder / "own_helper.py").write_text(helper)
    (folder / "own_method.py").write_text(method)
    importlib.invalidate_caches()
    return importlib.import_module("own_method")


def raised(folder, top=None, **options):
    (reason,) = set(run(config(["mine"], 2, top=top), folder / "out", jobs=1, **options).reason)
    return int(reason.removeprefix("it raised ValueError: "))


@pytest.mark.parametrize(
    ("helper", "method", "edit"),
    [
        (HELPER, METHOD, "return 2"),
        (HELPER + "#", METHOD + "x = 0", "return ("),
        (JITTED, CALLER.format(""), "return 2"),
    ],
    ids=["edited", "half edited", "compiled"],
)
def test_a_module_edited_after_import(folder, helper, method, edit):
    ts.register(imported(folder, helper, method).mine)
    (folder / "own_helper.py").write_text(helper.replace("return 1", edit))
    assert raised(folder, backend="loky") == 1


def test_a_module_that_cannot_be_sent_runs_until_it_is_edited(folder):
    helper = "import threading\nLOCK = threading.Lock()\ndef number():\n    with LOCK:\n        return 1\n"
    ts.register(imported(folder, helper, METHOD).mine)
    assert raised(folder, backend="loky") == 1
    ts.register(imported(folder, helper.replace("1", "2"), METHOD).mine)
    (folder / "own_helper.py").write_text(helper.replace("1", "3"))
    with pytest.raises(ts.InputError, match=r"own_helper, own_method\) or finds them changed"):
        raised(folder, backend="loky")


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_a_cached_function_whose_helper_has_changed(folder, backend):
    method = CALLER.format("'i8()', cache=True")
    assert imported(folder, JITTED, method).outer() == 1
    (folder / "own_helper.py").write_text(JITTED.replace("return 1", "return 22"))
    forget()
    ts.register(importlib.import_module("own_method").mine)
    assert raised(folder, backend=backend) == 22


@pytest.mark.parametrize("options", ["cache=True", "'i8()', cache=True"])
def test_a_plugin_with_cached_functions_loaded_again(folder, options):
    (folder / "plug.py").write_text(CALLER.format(options) + "import tranship\ntranship.register(mine)")
    for number in (1, 1, 22):
        (folder / "own_helper.py").write_text(JITTED.replace("return 1", f"return {number}"))
        assert raised(folder, {"plugins": [folder / "plug.py"]}, fresh=True) == number


def test_a_run_says_when_another_python_may_be_why_it_makes_rows_again(folder, monkeypatch, caplog):
    monkeypatch.setattr(platform, "python_version", lambda: "3.98.0")
    for number in (1, 22):
        ts.register(imported(folder, HELPER.replace("1", str(number)), METHOD).mine)
        assert raised(folder) == number
    assert "The source of mine has changed" in caplog.text and "Python" not in caplog.text
    monkeypatch.setattr(platform, "python_version", lambda: "3.99.0")
    ts.register(imported(folder, HELPER, METHOD).mine)
    assert raised(folder) == 1
    assert "version of Python (this is 3.99.0, and the folder was also run under 3.98.0)" in caplog.text


def test_a_plugin_may_memoise(folder):
    source = HELPER + METHOD.replace("import own_helper", "").replace("own_helper.", "")
    (folder / "plug.py").write_text(source + "import tranship\ntranship.register(mine)")
    assert raised(folder, {"plugins": [folder / "plug.py"]}) == 1


def test_a_global_that_numba_has_frozen(folder):
    helper = JITTED.replace("return 1", "return NUMBER") + "NUMBER = 1"
    module = imported(folder, helper, CALLER.format(""))
    ts.register(module.mine)
    assert raised(folder) == 1
    module.own_helper.NUMBER = 2
    assert raised(folder) == 2
    module.own_helper.NUMBER = 3
    assert raised(folder, backend="loky") == 3
