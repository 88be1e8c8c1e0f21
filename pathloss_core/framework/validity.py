"""Published ranges and physical bounds, and whether a call keeps within them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..support.wording import length, number
from . import blocks
from .formula import Inputs
from .inputs import Array, Extremes
from .units import unit_of


class ValidityWarning(UserWarning):
    """A model was evaluated outside its published range, or beyond what is physically plausible.

    The loss is still computed, by extrapolation. `model.evaluate` marks the elements concerned.
    """


@dataclass(frozen=True)
class Derived:
    """A quantity that has a published range but is no keyword.

    The parameters of `function` name the keywords that it is derived from.
    """

    name: str
    unit: str
    function: Callable[..., Array]

    def arguments(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Pick the keywords that the function takes from all of a call's values."""
        code = self.function.__code__
        return {name: values[name] for name in code.co_varnames[: code.co_argcount]}

    def __str__(self) -> str:
        return self.name


HIGHER_ANTENNA = Derived(
    "the higher of tx_height_m and rx_height_m",
    "m",
    lambda tx_height_m, rx_height_m: np.maximum(tx_height_m, rx_height_m),
)
LOWER_ANTENNA = Derived(
    "the lower of tx_height_m and rx_height_m",
    "m",
    lambda tx_height_m, rx_height_m: np.minimum(tx_height_m, rx_height_m),
)

# Keyword or derived quantity -> (least, greatest), both included. 0 and inf mean "no limit".
Ranges: TypeAlias = Mapping[Any, tuple[float, float]]

_WAVELENGTH_AT_1_MHZ_M = 299.792458
_IN_WAVELENGTHS = Derived(
    "the path's length in wavelengths",
    "",
    lambda frequency_mhz, distance_m: distance_m * (frequency_mhz / _WAVELENGTH_AT_1_MHZ_M),
)
_SLANT_IN_WAVELENGTHS = Derived(
    _IN_WAVELENGTHS.name,
    "",
    lambda frequency_mhz, distance_m, tx_height_m, rx_height_m: _IN_WAVELENGTHS.function(
        frequency_mhz, np.hypot(distance_m, tx_height_m - rx_height_m)
    ),
)


def bounds_to_check(bounds: Ranges, published: Ranges, inputs: Inputs) -> Ranges:
    """Return only the physical bounds that a call's inputs may exceed, to save checking all.

    A physical bound counts only at an end of the range for which no limit is published.
    """
    found: dict[Any, tuple[float, float]] = {}
    extremes = inputs.extremes
    for keyword, (least, greatest) in extremes.items():
        if (ends := bounds.get(keyword)) and (least < ends[0] or greatest > ends[1]):
            low, high = published.get(keyword, (0, math.inf))
            found[keyword] = (
                ends[0] if low in (0, -math.inf) else -math.inf,
                ends[1] if high == math.inf else math.inf,
            )
    # In the near field a loss has no meaning, and that of free space turns into a gain.
    if (
        "distance_m" in extremes
        and "frequency_mhz" in extremes
        and extremes["distance_m"][0] * extremes["frequency_mhz"][0] < _WAVELENGTH_AT_1_MHZ_M
        and not published.get("distance_m", (0,))[0]
    ):
        has_heights = "tx_height_m" in extremes and "rx_height_m" in extremes
        found[_SLANT_IN_WAVELENGTHS if has_heights else _IN_WAVELENGTHS] = (1, math.inf)
    return found


def describe_range(quantity: str | Derived, limits: tuple[float, float]) -> str:
    """Write a range in words, such as '30 to 3000 MHz' or 'up to 300 m'."""
    low, high = limits
    unit = quantity.unit if isinstance(quantity, Derived) else unit_of(quantity)
    if low == -math.inf:
        low = 0
    if unit == "m" and low >= 0 and 10_000 <= high < math.inf:
        return f"{length(low) if low else 'up'} to {length(high)}"
    if low == high:
        return f"{number(low)} {unit} only"
    if high == math.inf:
        return f"from {number(low)} {unit}".rstrip()
    return f"{number(low) if low else 'up'} to {number(high)} {unit}".rstrip()


def inside(ranges: Ranges, values: Mapping[str, Any]) -> Array:
    """Tell where the values lie within all the ranges."""
    holds = np.True_
    for quantity, (low, high) in ranges.items():
        if isinstance(quantity, Derived):
            value = quantity.function(**quantity.arguments(values))
        else:
            value = values[quantity]
        holds = holds & (value >= low) & (value <= high)
    return holds


def breaches(ranges: Ranges, inputs: Inputs, kind: str = "range") -> list[str]:
    """Return a phrase for each range that the inputs exceed, with the worst value."""
    found = []
    for quantity, (low, high) in ranges.items():
        if isinstance(quantity, Derived):
            least, greatest = _extremes(quantity, inputs)
        else:
            least, greatest = inputs.extremes[quantity]
        if least < low or greatest > high:
            worst = least if least < low else greatest
            limits = describe_range(quantity, (low, high))
            found.append(f"{quantity} = {worst:.7g} ({kind}: {limits})")
    return found


def _extremes(quantity: Derived, inputs: Inputs) -> Extremes:
    """Find the least and the greatest value of a derived quantity, block by block."""
    arguments = quantity.arguments(inputs.values)
    shape = inputs.shape and np.broadcast_shapes(*map(np.shape, arguments.values()))
    if not shape:
        value = quantity.function(**arguments)
        return value, value
    least, greatest = math.inf, -math.inf
    for block in blocks.split(shape):
        value = quantity.function(**blocks.part(arguments, shape, block))
        least, greatest = np.min(value, initial=least), np.max(value, initial=greatest)
    return least, greatest
