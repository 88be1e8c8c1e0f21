import warnings

import numpy as np

import pathloss_core as pl
from pathloss_core import wim
from pathloss_core.wim import coefficients, rays

from .timing import heading, peak_bytes, row, side_by_side


def generate(links=100, samples=1000, **options):
    """The whole call, on one site."""
    arrays = [wim.AntennaArray.ula(2, 0.03)] * links, [[wim.AntennaArray.ula(4, 0.03)]]
    rng = np.random.default_rng(0)
    layout = wim.random_layout(*arrays, links, rng=rng, scenario="C2", condition="NLOS")
    return wim.generate(layout, wim.Options(time_samples=samples, **options), rng=rng)


def plain_numpy(channel):
    """The same coefficients, with one complex exponential for each ray and sample.

    It is handed the drawn parameters, and sums each tap with a matrix product as we do.
    """
    results = []
    for link, result in zip(channel.layout.links, channel, strict=True):
        (sector, mobile), drawn = channel.layout.ends(link), result.parameters
        gains = coefficients.ray_gains(drawn, sector, mobile, channel.options)[:, :-1]
        shifts_hz = coefficients.doppler_hz(drawn, mobile, channel.options)[:-1]
        turning = np.exp(2j * np.pi * np.outer(shifts_hz, result.times_s - drawn.next_time_s))
        taps = rays.ray_taps(rays.is_split(drawn.split_clusters, len(drawn.aoa_deg))).ravel()
        sums = [gains[:, taps == tap] @ turning[taps == tap] for tap in range(taps.max() + 1)]
        results.append(np.stack(sums, axis=1).reshape(result.coefficients.shape))
    return results


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    heading("The channel generator: C2 NLOS, 4 × 2 elements")
    channel, peak = peak_bytes(generate)
    np.testing.assert_allclose(plain_numpy(channel)[-1], channel[-1].coefficients, atol=1e-10)
    ours_s, plain_s, single_s, links_s, samples_s = side_by_side(
        generate,
        lambda: plain_numpy(channel),
        lambda: generate(single_precision=True),
        lambda: generate(links=400),
        lambda: generate(samples=4000),
        rounds=5,
    )
    measured = (
        f"{ours_s:.2f} s ({single_s:.2f} s as complex64); plain NumPy {plain_s:.2f} s, "
        f"{plain_s / ours_s:.1f} × as long"
    )
    row("100 links, 1000 samples", measured, "4 × as fast", plain_s >= 4 * ours_s)
    ratio = peak / sum(link.coefficients.nbytes for link in channel)
    row("Memory", f"{ratio:.2f} × the output", "2", ratio <= 2)
    for name, seconds in (("links", links_s), ("samples", samples_s)):
        row(f"4 × the {name}", f"{seconds / ours_s:.1f} × as long", "linear", seconds < 5 * ours_s)
    (many_s,) = side_by_side(lambda: generate(links=2000, samples=100), rounds=1)
    row("2,000 mobiles on one site, 100 samples", f"{many_s:.1f} s", "works", True)
