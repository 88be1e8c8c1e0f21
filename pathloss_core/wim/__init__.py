"""The WINNER II MIMO channel generator, after IST-4-027756 D1.1.2 V1.2.

The names in `__all__` are public.
"""

from .arrays import AntennaArray, load_array
from .channel import Channel, LinkChannel
from .generator import generate, resample
from .layout import BaseStation, Layout, Link, Mobile, Sector, random_layout
from .layout_plot import plot_layout
from .options import Options
from .parameters import LinkParameters
from .patterns import FieldPattern, Frame
from .scenarios import Condition, Scenario
from .spreads import angle_spread_deg, delay_spread_s
from .statistics import capacity_bits, delay_profile, doppler_spectrum, draw_spreads, link_table
from .storage import load_channel, save_channel

__all__ = [
    "AntennaArray",
    "BaseStation",
    "Channel",
    "Condition",
    "FieldPattern",
    "Frame",
    "Layout",
    "Link",
    "LinkChannel",
    "LinkParameters",
    "Mobile",
    "Options",
    "Scenario",
    "Sector",
    "angle_spread_deg",
    "capacity_bits",
    "delay_profile",
    "delay_spread_s",
    "doppler_spectrum",
    "draw_spreads",
    "generate",
    "link_table",
    "load_array",
    "load_channel",
    "plot_layout",
    "random_layout",
    "resample",
    "save_channel",
]
