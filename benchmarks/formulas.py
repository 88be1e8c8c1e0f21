import timeit
import warnings

import numpy as np

import pathloss_core as pl
from pathloss_core.analysis.naming import as_variant
from pathloss_core.analysis.variants import Variant

from .plain import PLAIN
from .timing import heading, one_thread, peak_bytes, row, side_by_side

LINK = {"frequency_mhz": 3500.0, "tx_height_m": 30.0, "rx_height_m": 1.5}
FAST = tuple(PLAIN)
HEAVIER_OPTIONS = (
    "winner2 scenario=B1",
    "m2135 scenario=RMa condition=LOS",
    "tr38901 scenario=RMa",
    "p1411_below_rooftop location_percent=90",
)
SCALAR_CALLS = 200


def distances_m(count):
    """In random order, from 10 m to 30 km: no branch of a model can be skipped or predicted."""
    return 10 ** np.random.default_rng(0).uniform(1, np.log10(30_000), count)


def measure(variant, distance_m):
    keywords = {k: v for k, v in {**LINK, **variant.options}.items() if k in variant.model.keywords}

    def ours():
        return variant.model(distance_m=distance_m, **keywords)

    def alone():
        with one_thread():
            ours()

    bare_s, both_s, alone_s = side_by_side(lambda: np.log10(distance_m), ours, alone, rounds=3)
    scalar_s = min(
        timeit.repeat(
            lambda: variant.model(distance_m=1000.0, **keywords), number=SCALAR_CALLS, repeat=20
        )
    )
    result, peak = peak_bytes(ours)
    ratio, scalar_us, memory = both_s / bare_s, 1e6 * scalar_s / SCALAR_CALLS, peak / result.nbytes
    limit = 1.5 if str(variant) in FAST else 3
    met = ratio <= limit and memory <= 1.5 and scalar_us < 50
    row(
        f"`{variant}`",
        f"{ratio:.2f}",
        f"{limit:g}",
        f"{alone_s / bare_s:.2f}",
        f"{memory:.2f}",
        f"{scalar_us:.0f}",
        met,
    )


def against_plain_numpy(text, distance_m):
    variant, link = as_variant(text), (distance_m, *LINK.values())

    def ours():
        return variant(distance_m=distance_m, **LINK)

    def alone():
        with one_thread():
            ours()

    plain_db, peak = peak_bytes(lambda: PLAIN[text](*link))
    np.testing.assert_allclose(ours(), plain_db, rtol=0, atol=1e-9)
    plain_s, ours_s, alone_s = side_by_side(lambda: PLAIN[text](*link), ours, alone, rounds=5)
    row(
        f"`{text}`",
        f"{1e3 * plain_s:.0f}",
        f"{1e3 * ours_s:.0f}",
        f"{plain_s / ours_s:.1f}",
        f"{plain_s / alone_s:.1f}",
        f"{peak / plain_db.nbytes:.1f}",
    )


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    distance_m = distances_m(10**7)
    heading(
        "Against the same formula as one plain NumPy expression, on 10⁷ distances",
        "Model",
        "Plain (ms)",
        "Ours (ms)",
        "Times as fast",
        "On one thread",
        "Plain's memory ratio",
    )
    for text in PLAIN:
        against_plain_numpy(text, distance_m)
    heading(
        "Closed-form models on 10⁷ distances",
        "Model",
        "Time over `np.log10`",
        "Target",
        "One thread",
        "Memory ratio",
        "Scalar call (µs)",
        "Met",
    )
    others = [name for name in pl.MODELS if name not in (*FAST, "p452", "p1546")]
    for variant in (
        *map(as_variant, (*FAST, *others, *HEAVIER_OPTIONS)),
        Variant(pl.p2108_clutter),
    ):
        measure(variant, distance_m)
