import pytest

from tranship.methods import registry


@pytest.fixture(autouse=True)
def forget_registered_methods(monkeypatch):
    monkeypatch.setattr(registry, "_METHODS", dict(registry._METHODS))
