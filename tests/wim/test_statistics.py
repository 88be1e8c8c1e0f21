"""Profiles, spreads and capacity of generated channels."""

import numpy as np
import pytest

from pathloss_core import wim


@pytest.fixture(scope="module")
def channel():
    link = wim.Link(0, 0, scenario="B1", condition="LOS")
    mobile = wim.Mobile((0, 100, 1.5), velocity_m_s=(0, -10, 0))
    layout = wim.Layout([wim.BaseStation((0, 0, 10))], [mobile], [link])
    return wim.generate(layout, wim.Options(time_samples=2000), rng=np.random.default_rng(3))


def test_driving_towards_the_base_station_in_los_peaks_at_the_greatest_shift(channel):
    spectrum = wim.doppler_spectrum(channel[0])
    greatest_hz = 10 / channel.options.wavelength_m
    assert spectrum.shift_hz[spectrum.share.idxmax()] == pytest.approx(greatest_hz, rel=0.04)
    assert spectrum.share[spectrum.shift_hz.abs() > 1.1 * greatest_hz].sum() < 1e-3
    with pytest.raises(ValueError, match="2000 time samples"):
        wim.doppler_spectrum(channel[0], bins=4096)


def test_the_delay_profile_has_the_links_own_delay_spread(channel):
    profile, (link,) = wim.delay_profile(channel[0]), wim.link_table(channel).itertuples()
    spread_ns = wim.delay_spread_s(profile.delay_ns, 10 ** (profile.rays_db / 10))
    assert spread_ns == pytest.approx(link.delay_spread_ns)
    assert (link.scenario, link.condition, link.distance_m) == ("B1", "LOS", 100)


def test_capacity_is_the_log_determinant():
    matrices = np.random.default_rng(1).normal(size=(5, 3, 2, 2)) @ [1, 1j]
    gram = matrices @ matrices.conj().swapaxes(-1, -2)
    expected = np.log2(np.linalg.det(np.eye(3) + 10 / 2 * gram).real)
    assert wim.capacity_bits(matrices, 10) == pytest.approx(expected)


def test_drawn_spreads_have_the_matlab_programs_median_or_are_refused():
    settings = {"links": 2000, "distance_m": 30, "rng": np.random.default_rng(1)}
    drawn = wim.draw_spreads("A1", "NLOS", **settings)
    assert drawn.delay_spread_ns.median() == pytest.approx(23.835, rel=0.06)
    with pytest.raises(ValueError, match="no random spreads for B2 LOS"):
        wim.draw_spreads("B2", "LOS", **settings)
