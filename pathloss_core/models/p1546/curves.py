"""The land curves, by the equations of P.1546-1 Annex 8. Field strength is in dB(µV/m)."""

import functools
from typing import NamedTuple

import numpy as np

from ...framework import Array

NOMINAL_MHZ = np.array([100.0, 600.0, 2000.0])
NOMINAL_PERCENT = np.array([1.0, 10.0, 50.0])
NOMINAL_HEIGHTS_M = np.array([10, 20, 37.5, 75, 150, 300, 600, 1200])
NOMINAL_KM = np.r_[1:21, 25:101:5, 110:201:10, 225:1001:25].astype(float)


class _Curve(NamedTuple):
    """The coefficients for one nominal frequency and percentage of time. `a[0]` is a₀."""

    a: tuple[float, ...]  # of E₁
    b: tuple[float, ...]  # of E_ref
    c: tuple[float, ...]  # of E_off
    d: tuple[float, ...]  # of the blend between E₁ and E_ref + E_off


# By frequency in MHz and percentage of time
_COEFFICIENTS: dict[tuple[float, float], _Curve] = {
    (100, 50): _Curve(
        a=(0.0814, 0.761, -30.444, 90.226),
        b=(33.6238, 10.8917, 2.3311, 0.4427, 1.256e-07, 1.775, 49.39, 103.01),
        c=(5.4419, 3.7364, 1.9457, 1.845, 415.91, 0.1128, 2.3538),
        d=(10, -1),
    ),
    (100, 10): _Curve(
        a=(0.0814, 0.761, -30.444, 90.226),
        b=(40.4554, 12.8206, 2.2048, 0.4761, 7.788e-07, 1.68, 41.78, 94.3),
        c=(5.4877, 2.4673, 1.7566, 1.9104, 510.08, 0.1622, 2.1963),
        d=(5.5, 1),
    ),
    (100, 1): _Curve(
        a=(0.0776, 0.726, -29.028, 90.226),
        b=(45.577, 14.6752, 2.2333, 0.5439, 1.05e-06, 1.65, 38.02, 91.77),
        c=(4.7697, 2.7487, 1.6797, 1.8793, 343.24, 0.2642, 1.9549),
        d=(3, 2),
    ),
    (600, 50): _Curve(
        a=(0.0946, 0.8849, -35.399, 92.778),
        b=(51.6386, 10.9877, 2.2113, 0.5384, 4.323e-06, 1.52, 49.52, 97.28),
        c=(6.4701, 2.982, 1.7604, 1.7508, 198.33, 0.1432, 2.269),
        d=(5, 1.2),
    ),
    (600, 10): _Curve(
        a=(0.0913, 0.8539, -34.16, 92.778),
        b=(35.3453, 15.7595, 2.2252, 0.5285, 1.704e-07, 1.76, 49.06, 98.93),
        c=(5.8636, 3.0122, 1.7335, 1.7452, 216.91, 0.169, 2.1985),
        d=(5, 1.2),
    ),
    (600, 1): _Curve(
        a=(0.087, 0.8141, -32.567, 92.778),
        b=(36.8836, 13.8843, 2.3469, 0.5246, 5.169e-07, 1.69, 46.5, 101.59),
        c=(4.7453, 2.9581, 1.9286, 1.7378, 247.68, 0.1842, 2.0873),
        d=(8, 0),
    ),
    (2000, 50): _Curve(
        a=(0.0946, 0.8849, -35.399, 94.493),
        b=(30.0051, 15.4202, 2.2978, 0.4971, 1.677e-07, 1.762, 55.21, 101.89),
        c=(6.9657, 3.6532, 1.7658, 1.6268, 114.39, 0.1309, 2.3286),
        d=(8, 0),
    ),
    (2000, 10): _Curve(
        a=(0.0941, 0.8805, -35.222, 94.493),
        b=(25.0641, 22.1011, 2.3183, 0.5636, 3.126e-08, 1.86, 54.39, 101.39),
        c=(6.5809, 3.547, 1.775, 1.7321, 219.54, 0.1704, 2.1977),
        d=(8, 0),
    ),
    (2000, 1): _Curve(
        a=(0.0918, 0.8584, -34.337, 94.493),
        b=(31.3878, 15.6683, 2.3941, 0.5633, 1.439e-07, 1.77, 49.18, 100.39),
        c=(6.0398, 2.5951, 1.9153, 1.6542, 186.67, 0.1019, 2.3954),
        d=(8, 0),
    ),
}


def _soft_minimum(x: Array, y: Array, width_db: Array) -> Array:
    """Return the lesser of two fields, rounded off where they are within about `width_db`."""
    return np.minimum(x, y) - width_db * np.log10(1 + 10 ** (-np.abs(x - y) / width_db))


def annex8_field(nominal_mhz: float, nominal_percent: float, d_km: Array, height_m: Array) -> Array:
    """Return E_b, the field strength for 1 kW e.r.p., from 1 km and a height of 10 m up."""
    a, b, c, d = _COEFFICIENTS[nominal_mhz, nominal_percent]
    k, log_d = np.log2(height_m / 9.375), np.log10(d_km)
    e_1 = (a[0] * k**2 + a[1] * k + a[2]) * log_d + 0.1995 * k**2 + 1.8671 * k + a[3]
    e_ref = (
        b[0] * (np.exp(-b[4] * 10 ** (log_d ** b[5])) - 1)
        + b[1] * np.exp(-(((log_d - b[2]) / b[3]) ** 2))
        - b[6] * log_d
        + b[7]
    )
    e_off = c[0] / 2 * k * (1 - np.tanh(c[1] * (log_d - c[2] - c[3] ** k / c[4])))
    e_off += c[5] * k ** c[6]
    e_u = _soft_minimum(e_1, e_ref + e_off, d[0] + d[1] * np.sqrt(k))
    return _soft_minimum(e_u, 106.9 - 20 * log_d, 8)


@functools.cache
def tabulated_field() -> Array:
    """Return the curves at the nominal points, indexed [frequency, time, distance, height]."""
    d_km = NOMINAL_KM[:, np.newaxis]
    return np.array(
        [
            [annex8_field(mhz, percent, d_km, NOMINAL_HEIGHTS_M) for percent in NOMINAL_PERCENT]
            for mhz in NOMINAL_MHZ
        ]
    )
