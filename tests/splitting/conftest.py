import pytest

from cpsolve.splitting.sizing import Sizing


@pytest.fixture
def parts_of_weight(monkeypatch):
    """A function that fixes the size of all parts; the whole question has the weight 1."""
    return lambda weight: monkeypatch.setattr(Sizing, "weight", property(lambda _: weight, lambda *_: None), False)
