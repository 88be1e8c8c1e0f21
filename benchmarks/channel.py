import time
import warnings

import numpy as np

import pathloss_core as pl
from pathloss_core import wim
from pathloss_core.wim import coefficients, rays

from .timing import cpu_side_by_side, heading, peak_bytes, row, side_by_side

# Long enough for a virtual machine to hand freed memory back to its host.
IDLE_S = 10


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


def scaling(coefficients_count):
    """The system's time is that of handing out fresh memory, which a bare array shows alone."""
    base, links, samples = cpu_side_by_side(
        generate,
        lambda: generate(links=400),
        lambda: generate(samples=4000),
    )
    for name, (user_s, system_s) in (("links", links), ("samples", samples)):
        measured = (
            f"{user_s / base[0]:.1f} × the processor time in the program; the system adds "
            f"{system_s:.2f} s, against {base[1]:.2f} s"
        )
        row(f"4 × the {name}", measured, "linear", user_s < 5 * base[0])

    def fill():
        np.ones(4 * coefficients_count, complex)

    time.sleep(IDLE_S)
    (_, cold_s), (_, warm_s) = cpu_side_by_side(fill, fill, rounds=1)
    measured = f"the system takes {cold_s:.2f} s after a pause, and {warm_s:.2f} s straight after"
    row("Filling a bare array of that size", measured, "", "")


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    heading("The channel generator: C2 NLOS, 4 × 2 elements")
    channel, peak = peak_bytes(generate)
    np.testing.assert_allclose(plain_numpy(channel)[-1], channel[-1].coefficients, atol=1e-10)
    ours_s, plain_s, single_s = side_by_side(
        generate,
        lambda: plain_numpy(channel),
        lambda: generate(single_precision=True),
        rounds=3,
    )
    measured = (
        f"{ours_s:.2f} s ({single_s:.2f} s as complex64); plain NumPy {plain_s:.2f} s, "
        f"{plain_s / ours_s:.1f} × as long"
    )
    row("100 links, 1000 samples", measured, "4 × as fast", plain_s >= 4 * ours_s)
    ratio = peak / sum(link.coefficients.nbytes for link in channel)
    row("Memory", f"{ratio:.2f} × the output", "2", ratio <= 2)
    scaling(sum(link.coefficients.size for link in channel))
    (many_s,) = side_by_side(lambda: generate(links=2000, samples=100), rounds=1)
    row("2,000 mobiles on one site, 100 samples", f"{many_s:.1f} s", "works", True)
