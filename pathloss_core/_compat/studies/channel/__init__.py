"""The channel report: the manual's examples, and what the generated channels look like."""

from .differences import DIFFERENCES as DIFFERENCES
from .differences import difference_rows
from .examples import continuation_check, generate_quietly, link_rows, pattern_chart, station_rows
from .many_links import Spreads as Spreads
from .many_links import capacity, median_differences, spread_distributions
from .one_link import Doppler as Doppler
from .one_link import delay_profile, doppler_spectrum

__all__ = [
    "capacity",
    "continuation_check",
    "delay_profile",
    "difference_rows",
    "doppler_spectrum",
    "generate_quietly",
    "link_rows",
    "median_differences",
    "pattern_chart",
    "spread_distributions",
    "station_rows",
]
