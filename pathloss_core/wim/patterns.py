"""Antenna field patterns over azimuth, held as Fourier series (the EADF)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..framework import ANY, Array
from ..framework.inputs import read_number
from .scenarios import Choice

_NEGLIGIBLE = 1e-14


class Frame(Choice):
    """The coordinates in which a pattern is given."""

    ELEMENT = "element"
    ARRAY = "array"


def _finite_complex(name: str, value: Array) -> Array:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "fiuc" or not numbers.size or not np.isfinite(numbers).all():
        raise ValueError(f"{name} must hold finite numbers")
    return numbers.astype(complex)


@dataclass(frozen=True, eq=False)
class FieldPattern:
    """The complex field of one element, or of each, in vertical and horizontal polarisation.

    `coefficients[element, polarisation, q]` are those of exp(jqφ), for q from -Q to Q. The azimuth
    φ is the mathematical one: 0 along x, and counter-clockwise.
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
        """Unit field in every direction: vertical at a slant of 0°, horizontal at 90°."""
        slant = np.radians(read_number("slant_deg", slant_deg, ANY)[0])
        return cls(np.array([[[np.cos(slant)], [-np.sin(slant)]]]))

    @classmethod
    def dipole(cls, slant_deg: Array = 0) -> Self:
        """A half-wave dipole, slanted from the vertical; a list of slants gives one each."""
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
        """Fit field samples, shaped [azimuth] or [element, azimuth], by least squares.

        By default they are equally spaced from -180° up to 180°, and the series passes through
        them all. A lower `order` smooths a measured pattern; unequal spacing needs one.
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
        """The field at exp(jφ), which is shaped [element, direction]."""
        turn, terms = turn[:, np.newaxis], np.moveaxis(self.coefficients, -1, 0)[..., np.newaxis]
        total = terms[-1] * np.ones_like(turn)
        for term in terms[-2::-1]:
            total *= turn
            total += term
        return total * np.conj(turn) ** (len(terms) // 2) if len(terms) > 1 else total
