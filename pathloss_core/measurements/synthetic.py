"""A synthetic drive test with known parameters. Nobody measured it."""

import numpy as np
import pandas as pd

from .geodesy import wgs84

NAME = "synthetic drive test"
LOSS_AT_1_KM_DB = 134.0
EXPONENT = 3.5
SIGMA_DB = 6.0
_SUCCESSIVE_CORRELATION = 0.7
_SITE_LAT, _SITE_LON = 45.0, -30.0  # in mid-ocean, so that it is taken for no real place


def synthetic_drive(rows: int = 2000, seed: int = 0) -> pd.DataFrame:
    """Generate a synthetic drive test, for trying out scoring and calibration.

    The route loops between 100 m and 3 km from a 25 m suburban base station, at 3600 MHz. The
    loss is 134 dB at 1 km with an exponent of 3.5, plus correlated shadowing of 6 dB.

    Parameters
    ----------
    rows : int, default 2000
        The number of samples.
    seed : int, default 0
        The seed of the shadowing.

    Returns
    -------
    pandas.DataFrame
        One row for each sample, in the form that `read_measurements` gives.
    """
    from scipy.signal import lfilter

    turn = np.arange(rows) / rows
    distance_m = 100 * 30 ** np.abs(np.sin(5 * np.pi * turn))
    lon, lat, _ = wgs84().fwd(
        np.full(rows, _SITE_LON), np.full(rows, _SITE_LAT), 360 * turn, distance_m
    )
    rho = _SUCCESSIVE_CORRELATION
    noise = np.random.default_rng(seed).standard_normal(rows)
    shadowing_db = SIGMA_DB * np.sqrt(1 - rho**2) * lfilter([1], [1, -rho], noise)
    median_db = LOSS_AT_1_KM_DB + 10 * EXPONENT * np.log10(distance_m / 1000)
    data = pd.DataFrame(
        {
            "distance_m": distance_m.round(1),
            "loss_db": (median_db + shadowing_db).round(2),
            "frequency_mhz": 3600.0,
            "tx_height_m": 25.0,
            "rx_height_m": 1.5,
            "environment": "suburban",
            "site": "synthetic",
            "rx_lat": lat.round(6),
            "rx_lon": lon.round(6),
        }
    )
    data.attrs["name"] = f"the {NAME}"
    return data
