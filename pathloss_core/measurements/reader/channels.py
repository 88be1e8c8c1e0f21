"""Frequencies from the channel numbers of LTE (EARFCN) and NR (NR-ARFCN)."""

import re

import numpy as np
import pandas as pd

from ...framework import Array
from . import technologies
from .labels import plain_identity
from .names import Name, technology_of

# The bands of LTE have numbers below this, and those of NR above it. The number is the safer
# guide, since a phone on non-standalone NR reports the channel of its LTE anchor.
_FIRST_NR_ARFCN = 90_000
_NOT_CONVERTED = re.compile(r"(?i)band|uarfcn")


def holds_channel_numbers(name: Name) -> bool:
    """Return whether a column may hold EARFCNs or NR-ARFCNs, and not bands or 3G channels."""
    return not _NOT_CONVERTED.search(name.text)


def names_lte_or_nr(name: Name) -> bool:
    """Return whether a channel's heading, such as 'EARFCN', shows that it is of LTE or NR."""
    return bool(technology_of(name) or re.search(r"(?i)(?<![a-z])(dl)?(e|nr)\W?arfcn", name.text))


def channel_frequencies_mhz(
    name: Name, channel: pd.Categorical, technology: pd.Categorical | None, has_rsrp: bool = False
) -> Array:
    """Convert each row's channel number, as in 3GPP TS 36.101 and TS 38.104.

    Parameters
    ----------
    name : Name
        The column's heading.
    channel, technology : Categorical
        Each row's channel, and its technology if the file gives one.
    has_rsrp : bool, optional
        Whether the levels are RSRP, which only LTE and NR have.

    Returns
    -------
    array or None
        The frequencies, with NaN for rows that are not known to be of LTE or NR or that have no
        valid number. None if no row has a frequency.
    """
    on_4g_5g = has_rsrp or names_lte_or_nr(name)
    if technology is not None:
        on_4g_5g = technologies.is_lte_or_nr(technology) | (
            on_4g_5g & ~technologies.is_2g_or_3g(technology)
        )
    if not holds_channel_numbers(name) or not np.any(on_4g_5g):
        return None
    frequencies_mhz = np.array([_frequency_mhz(text) for text in channel.categories])
    frequencies_mhz = np.where(on_4g_5g, frequencies_mhz[channel.codes], np.nan)
    return None if np.isnan(frequencies_mhz).all() else frequencies_mhz


def _frequency_mhz(channel: str) -> float:
    """Return the frequency of an EARFCN or an NR-ARFCN, or NaN if the text is neither."""
    import nrarfcn  # most files have no channel numbers, and need not wait for it

    try:
        number = int(plain_identity(channel))
        if number >= _FIRST_NR_ARFCN:
            return float(nrarfcn.get_frequency(number))
        # Loggers write 0 for an unknown channel, and no carrier fits there, on a band's very edge.
        return float(nrarfcn.get_frequency_by_lte_earfcn(number)) if number else np.nan
    except ValueError:
        return np.nan
