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
    """The field of each array's first element, in both polarisations."""
    x, marks = np.arange(0.0, 361, 2), np.arange(0.0, 361, 60)
    curves = [
        Curve(f"{name}, {polarisation}", x, np.abs(field))
        for name, array in arrays.items()
        for polarisation, field in zip(
            ("vertical", "horizontal"), array.response(x, frequency_mhz)[0], strict=True
        )
    ]
    return Chart(Axis("Bearing", "°"), curves, marks, "Field of the first element", decimals=3)


def station_rows(layout: wim.Layout) -> list[dict[str, Any]]:
    """The position of each base station and mobile."""
    stations: list[Any] = [(f"BS {n}", site) for n, site in enumerate(layout.base_stations)]
    stations += [(f"MS {n}", mobile) for n, mobile in enumerate(layout.mobiles)]
    return [
        {
            "Station": name,
            **dict(zip(("East (m)", "North (m)", "Height (m)"), each.position_m, strict=True)),
        }
        for name, each in stations
    ]


def link_rows(channel: wim.Channel) -> list[dict[str, Any]]:
    """Each link's case, size, loss and spreads."""
    return [
        {
            "Site, sector, mobile": f"{link.base_station}, {link.sector}, {link.mobile}",
            "Case": f"{p.scenario} {p.condition}",
            "Size of H": "×".join(map(str, result.coefficients.shape)),
            "Distance (m)": p.distance_m,
            "Path loss (dB)": Marked(p.path_loss_db, p.path_loss_in_range),
            "Shadowing (dB)": p.shadowing_db,
            "Delay spread (ns)": 1e9 * p.delay_spread_s,
            "Departure spread (°)": p.departure_spread_deg,
            "Arrival spread (°)": p.arrival_spread_deg,
        }
        for link, result in zip(channel.layout.links, channel, strict=True)
        for p in [result.parameters]
    ]


def continuation_check(parts: Sequence[wim.Channel], whole: wim.Channel) -> Check:
    """That runs which continue one another equal one long run."""
    gaps = (
        np.abs(
            np.concatenate([part[n].coefficients for part in parts], axis=-1) - link.coefficients
        ).max()
        for n, link in enumerate(whole)
    )
    return value_check(
        "The example's continuation", max(gaps), 1e-10, "One run of twice the length", len(whole)
    )
