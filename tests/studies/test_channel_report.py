import functools

import numpy as np
import pytest
from notebook_runs import ignored_parameters, run_cells

from pathloss_core import verification, wim
from pathloss_core.studies import channel
from pathloss_core.verification import channel_statistics

_verify = verification.verify


@functools.cache
def verified():
    return _verify(models={"wim", "winner2"})


@pytest.fixture
def quick(monkeypatch):
    """The checks depend on no parameter, and fewer links show as well that one takes effect."""
    results = verified()
    monkeypatch.setattr(verification, "verify", lambda **_: results)
    monkeypatch.setattr(channel_statistics, "LINKS", 50)
    capacity = channel.capacity
    monkeypatch.setattr(channel, "capacity", lambda *a, **k: capacity(*a, **k | {"links": 10}))


def test_every_parameter_changes_the_result(quick):
    changes = {
        "scenario": "C2",
        "condition": "LOS",
        "frequency_mhz": 3500,
        "time_samples": 256,
        "speed_m_s": 3,
        "snr_db": 5,
        "seed": 2,
    }
    assert ignored_parameters("channel", changes, time_samples=128) == []


def test_the_report_says_what_was_run_and_what_cannot_be_compared(quick):
    shown = run_cells("channel", scenario="B2", condition="LOS", time_samples=128)[1]
    text = " ".join(text for _, text in shown).replace("\\", "")
    assert "run under GNU Octave, not under Matlab" in text
    assert "B2 NLOS (it has no LOS)" in text
    assert "That is expected, as their far clusters differ" in text


def test_the_share_within_the_doppler_limit_is_that_of_the_drawn_spectrum():
    array, rng = wim.AntennaArray.ula(1, 0.1), np.random.default_rng(3)
    layout = wim.random_layout([array], [[array]], 1, rng=rng, scenario="B1", condition="NLOS")
    generated = channel.generate_quietly(layout, wim.Options(time_samples=1000), rng=rng)
    doppler = channel.doppler_spectrum(generated)
    (curve,) = doppler.chart.curves
    within = np.abs(curve.x) < doppler.greatest_hz + doppler.bin_hz / 2
    assert doppler.within_percent == pytest.approx(100 * sum(10 ** (curve.y[within] / 10)), 1e-4)
    assert doppler.within_percent < doppler.within_two_more_bins_percent - 0.05
    assert doppler.greatest_ray_hz <= doppler.greatest_hz
