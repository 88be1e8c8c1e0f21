import warnings

import numpy as np

import pathloss_core as pl

from .formulas import LINK, distances_m
from .timing import heading, peak_bytes, row, side_by_side


def scaling(model):
    small, large = distances_m(10**6), distances_m(10**7)
    bare_s, small_s, large_s = side_by_side(
        lambda: np.log10(small),
        lambda: model(distance_m=small, **LINK),
        lambda: model(distance_m=large, **LINK),
        rounds=3,
    )
    measured = (
        f"{small_s:.2f} s, {small_s / bare_s:.0f} × `np.log10`; 10⁷ take {large_s / small_s:.1f} × "
        "as long"
    )
    row(f"`{model.name}`, 10⁶ distances", measured, "linear", large_s < 12 * small_s)
    for name, distance_m in (("10⁶", small), ("10⁷", large)):
        result, peak = peak_bytes(
            lambda distance_m=distance_m: model(distance_m=distance_m, **LINK)
        )
        row(
            f"`{model.name}`, memory on {name}",
            f"{peak / result.nbytes:.2f} × the output",
            "1.5",
            peak <= 1.5 * result.nbytes,
        )


def against_pycraf():
    from astropy import units as u
    from astropy.utils import data

    data.conf.allow_internet = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pycraf import conversions, pathprof

    many_m = distances_m(10**7)
    with_unit = many_m * u.m
    ours_s, theirs_s = side_by_side(
        lambda: pl.free_space(distance_m=many_m, **LINK),
        lambda: conversions.free_space_loss(with_unit, 3.5 * u.GHz),
    )
    row(
        "`free_space`, 10⁷ distances",
        f"{1e3 * ours_s:.0f} ms; pycraf {1e3 * theirs_s:.0f} ms",
        "faster",
        ours_s < theirs_s,
    )

    # A generic profile is flat and needs no terrain files. Making it is not timed.
    profile = pathprof.height_path_data_generic(99.9 * u.km, 100 * u.m, 6 * u.deg, 50 * u.deg)
    distance_m = 100.0 * np.arange(1, len(profile["distances"]) + 1)
    link = (3.5 * u.GHz, 288.15 * u.K, 1013 * u.hPa, 30 * u.m, 1.5 * u.m, 10 * u.percent)
    ours_s, theirs_s = side_by_side(
        lambda: pl.p452(distance_m=distance_m, time_percent=10, **LINK),
        lambda: pathprof.atten_path_fast(*link, profile, polarization=1),
        rounds=31,
    )
    measured = (
        f"{1e3 * ours_s:.1f} ms; `atten_path_fast` {1e3 * theirs_s:.0f} ms, "
        f"{theirs_s / ours_s:.0f} × as long"
    )
    row(f"`p452`, {distance_m.size} distances", measured, "5 × as fast", theirs_s >= 5 * ours_s)


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    heading("P.452, P.1546 and pycraf")
    scaling(pl.p452)
    scaling(pl.p1546)
    against_pycraf()
