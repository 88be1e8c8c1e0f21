"""The channel report, on fewer links: that shows as well what a parameter or an edit does."""

import functools

import pytest
from notebook_runs import ignored_parameters, run_cells

from pathloss_core import verification

FEW_LINKS = {"links_per_case = 2000": "links_per_case = 50", "4, 200, 20": "4, 10, 20"}
_verified = functools.cache(lambda verify=verification.verify: verify(models={"wim", "winner2"}))


@pytest.fixture(autouse=True)
def checks_made_once(monkeypatch):
    monkeypatch.setattr(verification, "verify", lambda **_: _verified())


def text_of(edits, **parameters):
    shown = run_cells("channel", {**FEW_LINKS, **edits}, time_samples=128, **parameters)[1]
    return " ".join(text for _, text in shown).replace("\\", "")


def test_every_parameter_changes_the_result():
    changes = {
        "scenario": "C2",
        "condition": "LOS",
        "frequency_mhz": 3500,
        "time_samples": 256,
        "speed_m_s": 3,
        "snr_db": 5,
        "seed": 2,
    }
    assert ignored_parameters("channel", changes, edits=FEW_LINKS, time_samples=128) == []


def test_the_verdict_follows_the_threshold_in_the_notebook():
    claim = "the generator can stand in for the Matlab program"
    assert claim in text_of({"close_percent = 10": "close_percent = 90"})
    assert claim not in text_of({"close_percent = 10": "close_percent = 1"})


def test_capacity_is_not_said_to_depend_on_the_spacing_where_it_does_not():
    assert "Closely spaced elements lose" not in text_of({}, snr_db=-30, scenario="A1")


def test_a_scenario_without_los_says_so():
    assert "B2 NLOS (it has no LOS)" in text_of({}, scenario="B2", condition="LOS")
