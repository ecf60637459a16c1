import pytest

from solver.engine.bounds.corridors import blocking, layout, sheet
from solver.engine.heuristics import upgrades
from solver.solving import warm_up


@pytest.fixture
def low_thresholds(monkeypatch):
    """So that small instances meet what is meant for large ones."""
    warm_up()
    monkeypatch.setattr(sheet, "_HOPS", 1)
    monkeypatch.setattr(layout, "_LEAST_STEPS_BETWEEN_DRAWINGS", 10)
    monkeypatch.setattr(layout, "_LEAST_ARCS_TO_SHARE", 0)
    monkeypatch.setattr(blocking, "_LEAST_BLOCKS_PER_SHEET", 1)
    monkeypatch.setattr(upgrades, "_LEAST_WORK", 0)
    monkeypatch.setattr(upgrades, "_LEAST_SHARE", 0)
