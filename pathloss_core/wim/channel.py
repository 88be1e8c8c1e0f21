"""What the generator returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..framework import ANY, Array
from ..framework.inputs import read_number
from .layout import Layout
from .options import Options
from .parameters import LinkParameters


@dataclass(frozen=True, eq=False)
class LinkChannel:
    coefficients: Array
    """H[rx element, tx element, tap, time]. The mobile receives."""
    parameters: LinkParameters

    @property
    def delays_s(self) -> Array:
        """Of each tap."""
        return self.parameters.tap_delays_s

    @property
    def times_s(self) -> Array:
        """Of each sample. In a continuation they go on from the earlier result's."""
        samples_before_next = np.arange(self.coefficients.shape[-1], 0, -1)
        return self.parameters.next_time_s - self.parameters.time_step_s * samples_before_next

    def frequency_response(self, offsets_hz: Array) -> Array:
        """H[rx element, tx element, frequency, time] at these offsets from the carrier."""
        offsets_hz = read_number("offsets_hz", offsets_hz, ANY)[0]
        delayed = np.exp(-2j * np.pi * np.outer(offsets_hz, self.delays_s))
        return delayed.astype(self.coefficients.dtype) @ self.coefficients


@dataclass(frozen=True, eq=False)
class Channel:
    """One `LinkChannel` for each link of the layout, in its order. It is indexed like a list."""

    links: Sequence[LinkChannel]
    layout: Layout
    options: Options

    def __len__(self) -> int:
        return len(self.links)

    def __getitem__(self, number: int) -> LinkChannel:
        return self.links[number]

    def __iter__(self) -> Iterator[LinkChannel]:
        return iter(self.links)

    def __repr__(self) -> str:
        return f"<channel of {len(self)} links at {self.options.frequency_mhz:g} MHz>"
