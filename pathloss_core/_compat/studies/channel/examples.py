"""The examples of the WIM2 manual: their arrays, stations and links."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .... import wim
from ....analysis.charts import Axis, Chart, Curve
from ....authoring.checks import Check, value_check
from ....authoring.tables import Marked
from ....framework import ValidityWarning


def generate_quietly(layout: wim.Layout, options: wim.Options, **source: Any) -> wim.Channel:
    """`wim.generate`, without a warning for a link that is out of range."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # the table of links marks it
        return wim.generate(layout, options, **source)


def pattern_chart(arrays: dict[str, wim.AntennaArray], frequency_mhz: float) -> Chart:
    """Chart the field of each array's first element, in both polarisations."""
    x, marks, curves = np.arange(0.0, 361, 2), np.arange(0.0, 361, 60), []
    for name, array in arrays.items():
        vertical, horizontal = np.abs(array.response(x, frequency_mhz)[0])
        curves.append(Curve(f"{name}, vertical", x, vertical))
        curves.append(Curve(f"{name}, horizontal", x, horizontal))
    return Chart(Axis("Bearing", "°"), curves, marks, "Field of the first element", decimals=3)


def station_rows(layout: wim.Layout) -> list[dict[str, Any]]:
    """Return the position of each base station and mobile."""
    rows = []
    for kind, stations in (("BS", layout.base_stations), ("MS", layout.mobiles)):
        for number, (east, north, height) in enumerate(each.position_m for each in stations):
            position_m = {"East (m)": east, "North (m)": north, "Height (m)": height}
            rows.append({"Station": f"{kind} {number}", **position_m})
    return rows


def link_rows(channel: wim.Channel) -> list[dict[str, Any]]:
    """Return each link's case, size, loss and spreads."""
    return [
        {
            "Site, sector, mobile": f"{link.base_station}, {link.sector}, {link.mobile}",
            "Case": f"{link.scenario} {link.condition}",
            "Size of H": "×".join(map(str, link.shape)),
            "Distance (m)": link.distance_m,
            "Path loss (dB)": Marked(link.path_loss_db, link.in_range),
            "Shadowing (dB)": link.shadowing_db,
            "Delay spread (ns)": link.delay_spread_ns,
            "Departure spread (°)": link.departure_spread_deg,
            "Arrival spread (°)": link.arrival_spread_deg,
        }
        for link in wim.link_table(channel).itertuples()
    ]


def continuation_check(parts: Sequence[wim.Channel], whole: wim.Channel) -> Check:
    """Check that runs which continue one another equal one long run."""
    gaps = []
    for number, link in enumerate(whole):
        joined = np.concatenate([part[number].coefficients for part in parts], axis=-1)
        gaps.append(np.abs(joined - link.coefficients).max())
    reference = "One run of twice the length"
    return value_check("The example's continuation", max(gaps), 1e-10, reference, len(whole))
