"""One link's channel, in delay and in Doppler shift."""

from typing import NamedTuple

import numpy as np

from .... import wim
from ....analysis.charts import Axis, Chart, Curve
from ....wim.coefficients import doppler_hz
from ....wim.rays import ray_powers


def delay_profile(link: wim.LinkChannel) -> Chart:
    """The power-delay profile. Taps at the same delay are added up."""
    delays_ns, rays_db, mean_db = wim.delay_profile(link).to_numpy().T
    curves = [
        Curve("The rays' powers", delays_ns, rays_db, style="points"),
        Curve("Mean of the coefficients", delays_ns, mean_db, style="points"),
    ]
    marks = delays_ns[np.unique(np.linspace(0, delays_ns.size - 1, 7).round().astype(int))]
    return Chart(Axis("Delay", "ns"), curves, marks, "Share of the power (dB)", height_in=2.4)


class Doppler(NamedTuple):
    chart: Chart
    greatest_hz: float
    within_percent: float
    mean_hz: float
    ray_mean_hz: float
    # The window spreads each ray over two more bins on either side.
    within_two_more_bins_percent: float
    bin_hz: float
    greatest_ray_hz: float


def doppler_spectrum(channel: wim.Channel) -> Doppler:
    """Of the first link, by Welch's method, over all its taps and pairs of elements."""
    link, mobile = channel[0], channel.layout.ends(channel.layout.links[0])[1]
    greatest_hz = mobile.speed_m_s / channel.options.wavelength_m
    x, shares, shares_db = wim.doppler_spectrum(link).to_numpy().T
    curve = Curve("First link", x, np.maximum(shares_db, -60))
    axis = Axis("Doppler shift", "Hz")
    chart = Chart(axis, [curve], x[16::16], "Share of the power in a bin (dB)", height_in=2.4)
    bin_hz = x[1] - x[0]
    bins_beyond = np.round((np.abs(x) - greatest_hz) / bin_hz, 6)  # one bin lies on the limit
    rays_hz = doppler_hz(link.parameters, mobile, channel.options)
    weights = ray_powers(link.parameters.cluster_powers, link.parameters.k_factor)
    return Doppler(
        chart,
        greatest_hz,
        100 * shares[bins_beyond <= 0].sum(),
        x @ shares,
        rays_hz @ weights,
        100 * shares[bins_beyond <= 2].sum(),
        bin_hz,
        np.abs(rays_hz).max(),
    )
