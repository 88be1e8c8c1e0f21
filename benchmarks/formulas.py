import timeit
import warnings

import numpy as np

import pathloss_core as pl
from pathloss_core.analysis.naming import as_variant
from pathloss_core.analysis.variants import Variant

from .timing import heading, one_thread, peak_bytes, row, side_by_side

LINK = {"frequency_mhz": 3500.0, "tx_height_m": 30.0, "rx_height_m": 1.5}
FAST = ("free_space", "winner2 scenario=C2 condition=LOS", "cost231_hata", "ecc33", "sui")
HEAVIER_OPTIONS = (
    "winner2 scenario=B1",
    "m2135 scenario=RMa condition=LOS",
    "tr38901 scenario=RMa",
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

    bare_s, both_s, alone_s = side_by_side(lambda: np.log10(distance_m), ours, alone, rounds=5)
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


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    heading(
        "Closed-form models on 10⁷ distances",
        "Model",
        "Time ratio",
        "Target",
        "One thread",
        "Memory ratio",
        "Scalar call (µs)",
        "Met",
    )
    others = [name for name in pl.MODELS if name not in (*FAST, "p452", "p1546")]
    distance_m = distances_m(10**7)
    for variant in (
        *map(as_variant, (*FAST, *others, *HEAVIER_OPTIONS)),
        Variant(pl.p2108_clutter),
    ):
        measure(variant, distance_m)
