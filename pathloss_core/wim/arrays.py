"""Antenna arrays: where their elements are, and what they receive from a direction."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..framework import ANY, Array, Interval
from ..framework.inputs import POSITIVE, read_number
from ..framework.labels import check_labels
from ..models.free_space import SPEED_OF_LIGHT_M_S
from ..support.stored_files import read_stored, replacing
from .geometry import phasors, rotation_matrices
from .patterns import FieldPattern, Frame

COUNT = Interval(1, low_included=True, whole=True)
_FORMAT, _VERSION = "pathloss-core antenna array", 1


@dataclass(frozen=True, eq=False)
class AntennaArray:
    """An antenna array: the positions, rotations and field pattern of its elements.

    The default is one vertical isotropic element. `ula` and `uca` make the usual arrays.

    Parameters
    ----------
    positions_m : array shaped (elements, 3), default one element at the origin
        Each element's x, y and z in the array's own frame, in m.
    rotations_rad : array shaped (3,) or (elements, 3), default no rotation
        The rotations about x, y and z of all elements, or of each, in radians.
    pattern : FieldPattern, default isotropic
        One pattern for all elements, or one for each.
    """

    positions_m: Array = ((0.0, 0.0, 0.0),)
    rotations_rad: Array = (0.0, 0.0, 0.0)
    pattern: FieldPattern = field(default_factory=FieldPattern.isotropic)

    def __post_init__(self) -> None:
        # Two tables must name the same elements in their rows. Their columns may differ.
        given = {"positions_m": self.positions_m, "rotations_rad": self.rotations_rad}
        check_labels({k: v.iloc[:, 0] for k, v in given.items() if hasattr(v, "columns")})
        positions_m = np.array(read_number("positions_m", self.positions_m, ANY)[0], float)
        rotations_rad = np.array(read_number("rotations_rad", self.rotations_rad, ANY)[0], float)
        if positions_m.ndim != 2 or positions_m.shape[1] != 3 or not positions_m.size:
            raise ValueError(
                f"positions_m has the shape {positions_m.shape}, and must have (elements, 3)"
            )
        if rotations_rad.shape not in ((3,), positions_m.shape):
            raise ValueError(f"rotations_rad must have the shape (3,) or {positions_m.shape}")
        if len(self.pattern.coefficients) not in (1, len(positions_m)):
            raise ValueError(
                f"the pattern is for {len(self.pattern.coefficients)} elements, and the array has "
                f"{len(positions_m)}"
            )
        object.__setattr__(self, "positions_m", positions_m)
        object.__setattr__(self, "rotations_rad", rotations_rad + np.zeros_like(positions_m))

    def __len__(self) -> int:
        return len(self.positions_m)

    @classmethod
    def ula(
        cls, elements: int, spacing_m: float | None = None, pattern: FieldPattern | None = None
    ) -> Self:
        """Make a uniform linear array along the x axis, centred on the origin.

        Parameters
        ----------
        elements : int
            The number of elements.
        spacing_m : float, default 1 / elements
            The distance between neighbours, in m.
        pattern : FieldPattern, default isotropic
            The field pattern of the elements.

        Returns
        -------
        AntennaArray
        """
        count = int(read_number("elements", elements, COUNT)[0])
        step_m = (
            1 / count if spacing_m is None else read_number("spacing_m", spacing_m, POSITIVE)[0]
        )
        x_m = step_m * (np.arange(count) - (count - 1) / 2)
        return cls(np.outer(x_m, [1, 0, 0]), pattern=pattern or FieldPattern.isotropic())

    @classmethod
    def uca(cls, elements: int, radius_m: float = 1, pattern: FieldPattern | None = None) -> Self:
        """Make a uniform circular array. It starts on the x axis, and each element faces outward.

        Parameters
        ----------
        elements : int
            The number of elements.
        radius_m : float, default 1
            The radius of the circle, in m.
        pattern : FieldPattern, default isotropic
            The field pattern of the elements.

        Returns
        -------
        AntennaArray
        """
        count = int(read_number("elements", elements, COUNT)[0])
        psi = 2 * np.pi * np.arange(count) / count
        directions = np.column_stack([np.cos(psi), np.sin(psi), np.zeros(count)])
        positions_m = read_number("radius_m", radius_m, POSITIVE)[0] * directions
        return cls(positions_m, np.outer(psi, [0, 0, 1]), pattern or FieldPattern.isotropic())

    def response(
        self, bearing_deg: Array, frequency_mhz: float, rotation_rad: Array = (0, 0, 0)
    ) -> Array:
        """Compute the complex field of each element in horizontal directions.

        Parameters
        ----------
        bearing_deg : array
            Compass bearings, in degrees.
        frequency_mhz : float
            The carrier frequency, in MHz.
        rotation_rad : three floats, default no rotation
            The rotation of the whole array about x, y and z, in radians.

        Returns
        -------
        array shaped [element, polarisation, bearing]
            The vertical and horizontal field, with the phase of each element's position.
        """
        bearing = np.radians(np.ravel(bearing_deg))
        east, north, level = np.sin(bearing), np.cos(bearing), np.zeros(bearing.size)
        towards = np.array([east, north, level])
        of_array = rotation_matrices(rotation_rad)
        own_frame = self.pattern.frame == Frame.ELEMENT and self.rotations_rad.any()
        frames = (
            of_array @ rotation_matrices(self.rotations_rad) if own_frame else of_array[np.newaxis]
        )

        x, y, _ = (frames.mT @ towards).swapaxes(0, 1)
        sin_zenith = np.hypot(x, y)
        at_pole = sin_zenith < 1e-12
        turn = np.where(at_pole, 1, (x + 1j * y) / np.where(at_pole, 1, sin_zenith))
        local_v, local_h = self.pattern.at_turns(turn).swapaxes(0, 1)

        # The local basis is the global one turned about the direction, so ĥ′ alone gives the angle.
        h_x, h_y, h_z = (frames[..., :2] @ np.stack([-turn.imag, turn.real], axis=1)).swapaxes(0, 1)
        cos_turn, sin_turn = h_y * east - h_x * north, h_z
        fields = [cos_turn * local_v - sin_turn * local_h, sin_turn * local_v + cos_turn * local_h]
        wavenumber = 2e6 * np.pi * frequency_mhz / SPEED_OF_LIGHT_M_S
        return (
            np.stack(fields, axis=1)
            * phasors(wavenumber * self.positions_m @ of_array.T @ towards)[:, np.newaxis]
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the array to the JSON file at `path`, which `load_array` reads."""
        with replacing(Path(path)) as file:
            file.write(
                json.dumps({"format": _FORMAT, "version": _VERSION, **array_to_json(self)}).encode()
            )


def array_to_json(array: AntennaArray) -> dict[str, Any]:
    return {
        "positions_m": array.positions_m.tolist(),
        "rotations_rad": array.rotations_rad.tolist(),
        "pattern_frame": array.pattern.frame,
        "pattern_real": array.pattern.coefficients.real.tolist(),
        "pattern_imaginary": array.pattern.coefficients.imag.tolist(),
    }


def array_from_json(saved: dict[str, Any]) -> AntennaArray:
    series = np.array(saved["pattern_real"], float) + 1j * np.array(
        saved["pattern_imaginary"], float
    )
    return AntennaArray(
        saved["positions_m"], saved["rotations_rad"], FieldPattern(series, saved["pattern_frame"])
    )


def load_array(path: str | os.PathLike[str]) -> AntennaArray:
    """Read an antenna array that was saved with `AntennaArray.save`.

    Parameters
    ----------
    path : str or path
        The JSON file.

    Returns
    -------
    AntennaArray
    """
    return read_stored(Path(path), _FORMAT, _VERSION, array_from_json)
