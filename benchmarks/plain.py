"""Some formulas as a user would type them, with no check of the inputs or the range.

The arguments are the distance in m, the frequency in MHz, and the two heights in m. The benchmark
asserts that each gives the model's losses.
"""

import numpy as np
from numpy import log10

C_M_S = 299_792_458


def free_space(d, f, hb, hm):
    return 32.44 + 20 * log10(f) + 10 * log10((d / 1000) ** 2 + ((hb - hm) / 1000) ** 2)


def winner2_c2_los(d, f, hb, hm):
    return np.where(
        d < 4 * (hb - 1) * (hm - 1) * f / 300,
        39 + 20 * log10(f / 5000) + 26 * log10(d),
        13.47 - 14 * log10((hb - 1) * (hm - 1)) + 6 * log10(f / 5000) + 40 * log10(d),
    )


def cost231_hata(d, f, hb, hm):
    a = (1.1 * log10(f) - 0.7) * hm - (1.56 * log10(f) - 0.8)
    return (
        46.3 + 33.9 * log10(f) - 13.82 * log10(hb) - a + (44.9 - 6.55 * log10(hb)) * log10(d / 1e3)
    )


def ecc33(d, f, hb, hm):
    log_f, log_d = log10(f / 1000), log10(d / 1000)
    g_r = (42.57 + 13.7 * log_f) * (log10(hm) - 0.585)
    at_1_km = 92.4 + 20.41 + 27.894 * log_f + 9.56 * log_f**2 - g_r
    return at_1_km + 29.83 * log_d - log10(hb / 200) * (13.958 + 5.8 * log_d**2)


def sui(d, f, hb, hm):
    at_100_m = 20 * log10(4e8 * np.pi * f / C_M_S) + 6 * log10(f / 2000) - 10.8 * log10(hm / 2)
    return at_100_m + 10 * (4 - 0.0065 * hb + 17.1 / hb) * log10(d / 100)


PLAIN = {
    "free_space": free_space,
    "winner2 scenario=C2 condition=LOS": winner2_c2_los,
    "cost231_hata": cost231_hata,
    "ecc33": ecc33,
    "sui": sui,
}
