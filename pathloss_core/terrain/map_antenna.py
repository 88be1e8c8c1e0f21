"""What the transmitter's antenna pattern takes from each receiver of a map."""

import warnings
from pathlib import Path

import numpy as np

from ..analysis.antenna_patterns import (
    FRONT_TO_BACK_DB,
    attenuation_db,
    band_warning,
    from_beamwidths,
    read_msi,
)
from ..framework import Array, Interval, ValidityWarning
from ..framework.inputs import POSITIVE
from .great_circle import RADIUS_M, one_number, within_180
from .sources import File

_ALLOWED = {
    "azimuth_deg": Interval(-360, 360, low_included=True, high_included=True),
    "tilt_deg": Interval(-90, 90, low_included=True, high_included=True),
    "beamwidth_deg": Interval(0, 360, high_included=True),
    "vertical_beamwidth_deg": Interval(0, 180, high_included=True),
    "front_to_back_db": POSITIVE,
}
_BEAM = ("beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db")
# The Earth's effective radius moves a ray's elevation by hundredths of a degree, so 4/3 will do.
_EFFECTIVE_RADIUS_M = 4 / 3 * RADIUS_M


class MapAntenna:
    """A pattern and where it points, from the antenna keywords of `loss_map`."""

    def __init__(self, antenna: File | None, **numbers: float | None) -> None:
        given = {k: one_number(k, v, _ALLOWED[k]) for k, v in numbers.items() if v is not None}
        across_deg, down_deg, back_db = map(given.get, _BEAM)
        self.files = () if antenna is None else (Path(antenna).expanduser().absolute(),)
        if self.files:
            if rivals := [name for name in _BEAM if name in given]:
                raise ValueError(f"give only one of antenna and {rivals[0]}")
            self._pattern = read_msi(*self.files)
        elif given and not (across_deg or down_deg):
            raise ValueError(f"{next(iter(given))} needs a pattern: give antenna or a beamwidth")
        else:
            self._pattern = from_beamwidths(across_deg, down_deg, back_db or FRONT_TO_BACK_DB)
        if self._pattern.is_directional and "azimuth_deg" not in given:
            raise ValueError("the antenna's pattern needs its direction: give azimuth_deg")
        if "tilt_deg" in given and not self._pattern.vertical_db.any():
            raise ValueError("tilt_deg needs a vertical pattern, such as vertical_beamwidth_deg")
        self._is_given = bool(self.files or given)
        self._azimuth_deg, self._tilt_deg = given.get("azimuth_deg", 0), given.get("tilt_deg", 0)

    def warn_of_another_band(self, frequency_mhz: float) -> None:
        """Warn if the pattern's file is not for this frequency."""
        if text := band_warning(self._pattern, frequency_mhz):
            warnings.warn(text, ValidityWarning, stacklevel=3)

    def pattern_db(
        self, bearing_deg: Array, distance_m: Array, rise_m: Array, rx_height_m: float
    ) -> Array:
        """Return the attenuation from the peak, with a row for each bearing.

        `rise_m` is the height of the ground at each receiver above the transmitting antenna. The
        ray leaves towards the receiver, or towards the horizon if the ground hides the receiver.
        """
        if not self._is_given:
            return np.zeros(rise_m.shape)
        ground_slope = rise_m / distance_m - distance_m / (2 * _EFFECTIVE_RADIUS_M)
        horizon_slope = np.maximum.accumulate(ground_slope, axis=1)
        slope = np.maximum(ground_slope + rx_height_m / distance_m, horizon_slope)
        down_deg = -np.degrees(np.arctan(slope)).ravel()
        across_deg = within_180(bearing_deg - self._azimuth_deg).repeat(distance_m.size)
        found_db = attenuation_db([self._pattern], 0, across_deg, down_deg, self._tilt_deg)
        return found_db.reshape(rise_m.shape)
