"""Diffraction in edition 14: three knife edges, in the limit of an infinitely fine profile."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import where
from ..smooth_earth import clearance_m, diffraction_parameter, knife_edge_db
from .geometry import Path


def three_edges_db(path: Path, radius_km: Array, wavelength_m: Array) -> Array:
    """Return L_d for one Earth radius. The edges stay where they are on the median `path`."""

    def nu(x_km: Array, span_km: Array, first_m: Array, second_m: Array) -> Array:
        """Return ν of the ground at x, on a span between antennas of these two heights."""
        slope_factor = 1 / np.sqrt(1 + (0.001 * (first_m - second_m) / span_km) ** 2)
        edge_m = -clearance_m(x_km, span_km, first_m, second_m, radius_km)
        return diffraction_parameter(slope_factor * edge_m, x_km, span_km, wavelength_m)

    def side_edge_db(span_km: Array, height_m: Array) -> Array:
        """Return the loss of the secondary edge between an antenna and the main edge."""
        m = 250 * span_km**2 / (path.radius_km * height_m)
        y_km = span_km / 4 * (1 + np.sqrt(1 + 4 / m))
        # For m ≤ ½ the side edge merges with the main one.
        return knife_edge_db(where(m > 0.5 + 1e-12, nu(y_km, span_km, height_m, 0), 0))

    d, x = path.d_km, path.worst_km
    main_db = knife_edge_db(nu(x, d, path.tx_m, path.rx_m))
    sides_db = side_edge_db(x, path.tx_m) + side_edge_db(d - x, path.rx_m)
    return main_db + (1 - np.exp(-main_db / 6)) * (sides_db + 10 + 0.04 * d)
