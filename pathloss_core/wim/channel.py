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
    """The channel of one link.

    Attributes
    ----------
    coefficients : array of complex, shaped [rx element, tx element, tap, time]
        The channel matrix H. The mobile receives.
    parameters : LinkParameters
        What was drawn for the link.
    """

    coefficients: Array
    parameters: LinkParameters

    @property
    def delays_s(self) -> Array:
        """The delay of each tap, in s."""
        return self.parameters.tap_delays_s

    @property
    def times_s(self) -> Array:
        """The time of each sample, in s. A continuation goes on from the earlier result's."""
        samples_before_next = np.arange(self.coefficients.shape[-1], 0, -1)
        return self.parameters.next_time_s - self.parameters.time_step_s * samples_before_next

    def frequency_response(self, offsets_hz: Array) -> Array:
        """Transform the taps into the channel at given frequencies.

        Parameters
        ----------
        offsets_hz : array
            The frequencies, as offsets from the carrier in Hz.

        Returns
        -------
        array of complex, shaped [rx element, tx element, frequency, time]
        """
        offsets_hz = read_number("offsets_hz", offsets_hz, ANY)[0]
        delayed = np.exp(-2j * np.pi * np.outer(offsets_hz, self.delays_s))
        return delayed.astype(self.coefficients.dtype) @ self.coefficients


@dataclass(frozen=True, eq=False)
class Channel:
    """The result of `generate`. It is indexed like a list of its links.

    Attributes
    ----------
    links : list of LinkChannel
        One for each link of the layout, in the same order.
    layout : Layout
        The network.
    options : Options
        The settings with which it was generated.
    """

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
