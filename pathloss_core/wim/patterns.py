"""Antenna field patterns over azimuth, held as Fourier series (the EADF)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..framework import ANY, Array
from ..framework.inputs import read_number
from .scenarios import Choice

_NEGLIGIBLE = 1e-14


class Frame(Choice):
    """The coordinates in which a pattern is given: each element's own, or the array's."""

    ELEMENT = "element"
    ARRAY = "array"


def _finite_complex(name: str, value: Array) -> Array:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "fiuc" or not numbers.size or not np.isfinite(numbers).all():
        raise ValueError(f"{name} must hold finite numbers")
    return numbers.astype(complex)


@dataclass(frozen=True, eq=False)
class FieldPattern:
    """The complex field of antenna elements over azimuth, in two polarisations.

    Make one with `isotropic`, `dipole` or `from_samples`. Calling it with azimuths in degrees
    gives the field. The azimuth φ is 0 along x, and runs counter-clockwise.

    Parameters
    ----------
    coefficients : array of complex, shaped [element, polarisation, 2Q + 1]
        The Fourier coefficients of exp(jqφ) for q from −Q to Q, vertical polarisation first.
    frame : Frame, default Frame.ELEMENT
        Whether φ turns with each element, or belongs to the array.
    """

    coefficients: Array
    frame: Frame = Frame.ELEMENT

    def __post_init__(self) -> None:
        series = _finite_complex("coefficients", self.coefficients)
        if series.ndim != 3 or series.shape[1] != 2 or series.shape[2] % 2 == 0:
            raise ValueError(
                f"coefficients has the shape {series.shape}, and must have (elements, 2, 2Q + 1)"
            )
        object.__setattr__(self, "coefficients", series)
        object.__setattr__(self, "frame", Frame(self.frame))

    @classmethod
    def isotropic(cls, slant_deg: float = 0) -> Self:
        """Make a pattern with unit field in every direction.

        Parameters
        ----------
        slant_deg : float, default 0
            The polarisation: 0° is vertical, and 90° is horizontal.

        Returns
        -------
        FieldPattern
        """
        slant = np.radians(read_number("slant_deg", slant_deg, ANY)[0])
        return cls(np.array([[[np.cos(slant)], [-np.sin(slant)]]]))

    @classmethod
    def dipole(cls, slant_deg: Array = 0) -> Self:
        """Make the pattern of a half-wave dipole.

        Parameters
        ----------
        slant_deg : float or list, default 0
            The angle from the vertical, in degrees. A list gives each element its own.

        Returns
        -------
        FieldPattern
        """
        slant = np.radians(read_number("slant_deg", slant_deg, ANY)[0]).reshape(-1, 1)
        cos_gamma = np.sin(slant) * np.sin(np.radians(np.arange(-180, 180)))
        sin_gamma = np.sqrt(1 - cos_gamma**2)
        along_axis = sin_gamma < 1e-7
        amplitude = (
            np.sqrt(1.64)
            * np.abs(np.cos(np.pi / 2 * cos_gamma))
            / np.where(along_axis, np.inf, sin_gamma)
        )
        return cls.from_samples(amplitude * np.cos(slant), -amplitude * np.sin(slant))

    @classmethod
    def from_samples(
        cls,
        vertical: Array,
        horizontal: Array = 0,
        *,
        azimuth_deg: Array = None,
        frame: Frame = Frame.ELEMENT,
        order: int | None = None,
    ) -> Self:
        """Fit a pattern to samples of the field, by least squares.

        Parameters
        ----------
        vertical : array shaped [azimuth] or [element, azimuth]
            The field in vertical polarisation.
        horizontal : array like `vertical`, default 0
            The field in horizontal polarisation.
        azimuth_deg : array, optional
            The samples' azimuths. By default they are equally spaced from −180° up to 180°.
        frame : Frame, default Frame.ELEMENT
            The coordinates of the azimuths.
        order : int, optional
            The highest harmonic. By default the pattern passes through every sample. A lower order
            smooths a measured pattern, and unequal spacing needs one.

        Returns
        -------
        FieldPattern
        """
        fields = (
            np.atleast_2d(_finite_complex(n, v))
            for n, v in (("vertical", vertical), ("horizontal", horizontal))
        )
        samples = np.stack(np.broadcast_arrays(*fields), axis=1)
        count = samples.shape[-1]
        even_deg = np.arange(count) * 360 / count - 180
        given_deg = (
            even_deg if azimuth_deg is None else read_number("azimuth_deg", azimuth_deg, ANY)[0]
        )
        if samples.ndim != 3 or given_deg.shape != (count,):
            raise ValueError(
                "the samples must be shaped [azimuth] or [element, azimuth], like azimuth_deg"
            )
        gaps_deg = np.diff(np.sort(given_deg % 360))
        if order is None and not np.allclose(gaps_deg, 360 / count, rtol=1e-4):
            raise ValueError(
                "azimuth_deg must cover one turn in equal steps, without repeating its start; or "
                "give an order"
            )
        if order is not None and not 0 <= order <= count // 2:
            raise ValueError(
                f"order={order} is not allowed: {count} samples bear 0 to {count // 2}"
            )

        top = count // 2 if order is None else order
        basis = np.exp(1j * np.outer(np.radians(given_deg), np.arange(-top, top + 1)))
        # For an even count the least-norm solution shares the highest term between ±Q.
        series = np.linalg.lstsq(basis, samples.reshape(-1, count).T, rcond=1e-10)[0].T.reshape(
            len(samples), 2, -1
        )
        sizes = np.abs(series).max(axis=(0, 1))
        needed = np.abs(np.flatnonzero(sizes > _NEGLIGIBLE * sizes.max()) - top).max(initial=0)
        return cls(series[..., top - needed : top + needed + 1], frame)

    def __call__(self, azimuth_deg: Array) -> Array:
        """The field, shaped [element, polarisation, azimuth]."""
        turn = np.exp(1j * np.radians(np.ravel(azimuth_deg)))
        return self.at_turns(turn[np.newaxis])

    def at_turns(self, turn: Array) -> Array:
        """Return the field for `turn` = exp(jφ), which is shaped [element, direction]."""
        turn, terms = turn[:, np.newaxis], np.moveaxis(self.coefficients, -1, 0)[..., np.newaxis]
        total = terms[-1] * np.ones_like(turn)
        for term in terms[-2::-1]:
            total *= turn
            total += term
        return total * np.conj(turn) ** (len(terms) // 2) if len(terms) > 1 else total
