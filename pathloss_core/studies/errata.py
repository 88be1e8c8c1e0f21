"""Misprints in the source documents. An effect is the loss as printed minus the right one."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..analysis.variants import Variant
from ..models import hata_terms
from ..models.catalogue import MODELS
from ..models.cost231_hata import cost231_basic_db
from ..models.free_space import exact_free_space_db
from ..support.wording import span

Row = dict[str, Any]


def _row(place: str, printed: str, right: str, effect_db: Any = None) -> Row:
    effects: Iterable[float] = np.ravel(effect_db)
    effect = "none on the loss" if effect_db is None else span(effects, sign=True)
    effect = "under 0.05 dB" if effect == "0.0 dB" else effect
    return {"Place": place, "Printed": printed, "Should be": right, "Effect": effect}


class _Link:
    """Evaluates any model on one link, with some keywords changed."""

    def __init__(self, **link: Any) -> None:
        self.link = link

    def __call__(self, name: str, **changes: Any) -> Any:
        return MODELS[name].evaluate(**{**self.link, **changes}).loss_db

    def change(self, name: str, printed: dict[str, Any], **options: Any) -> Any:
        return self(name, **{**options, **printed}) - self(name, **options)


def ecc_pt1(
    frequency_mhz: float, distance_m: float, tx_height_m: float, rx_height_m: float
) -> list[Row]:
    loss = _Link(
        frequency_mhz=frequency_mhz,
        distance_m=distance_m,
        tx_height_m=tx_height_m,
        rx_height_m=rx_height_m,
    )
    in_metres, in_mhz = {"distance_m": 1e3 * distance_m}, {"frequency_mhz": 1e3 * frequency_mhz}
    in_hz = {"frequency_mhz": 1e9 * frequency_mhz}

    def f1402_excess_db(d_m: float) -> float:
        total_db = loss("f1402", distance_m=d_m, tx_height_m=10, rx_height_m=2)
        return total_db - exact_free_space_db(frequency_mhz, d_m)

    # 3.2 [log(11.75 h)]² against 3.2 log[(11.75 h)²], which is 6.4 log(11.75 h).
    squared_log_db = hata_terms.large_city_uhf_gain_db(rx_height_m) + 4.97
    ericsson_db = squared_log_db - 6.4 * np.log10(11.75 * rx_height_m)
    # So far out that the mistaken frequency does not also move the link across the breakpoint.
    b1_far: dict[str, Any] = {"scenario": "B1", "condition": "LOS", "distance_m": 1e20}
    return [
        _row(
            "SUI height term, terrains A and B",
            "h/2000",
            "h/2",
            loss.change("sui", {"as_printed": True}, terrain="B"),
        ),
        _row(
            "SUI height term, terrain C",
            "h/2000",
            "h/2",
            loss.change("sui", {"as_printed": True}, terrain="C"),
        ),
        _row("ECC-33 distance", "m", "km", loss.change("ecc33", in_metres)),
        _row("ECC-33 frequency", "MHz", "GHz", loss.change("ecc33", in_mhz)),
        _row(
            "ECC-33, both together",
            "m and MHz",
            "km and GHz",
            loss.change("ecc33", in_metres | in_mhz),
        ),
        _row(
            "F.1402 distance (10 m and 2 m antennas)",
            "km",
            "m, if the unconfirmed formula is right",
            f1402_excess_db(distance_m / 1e3) - f1402_excess_db(distance_m),
        ),
        _row(
            "WINNER II frequency, B1 LOS beyond the breakpoint",
            "Hz",
            "GHz; Hz only in the breakpoint",
            loss.change("winner2", in_hz, **b1_far),
        ),
        _row("WINNER II frequency, C2 NLOS", "Hz", "GHz", loss.change("winner2", in_hz)),
        _row(
            "Ericsson terminal term",
            "a square of unclear reach, read as that of the argument",
            "the square of the logarithm",
            ericsson_db,
        ),
        _row(
            "Ericsson environments",
            "rural loses more than urban",
            "as published; the effect is rural minus urban",
            loss.change("ericsson9999", {"environment": "rural"}),
        ),
        _row("ECC-33 terms G", "antenna heights", "height gains in dB"),
        _row("ECC-33 base station", "20-100 m in the text, 20-200 m in Table 4", "unresolved"),
        _row("EPM-73 ranges", "the text and Table 4 differ", "unresolved; the text is followed"),
        _row(
            "WINNER II in Table 4", "25 m and 5 km only", "the text also has 10 m, 32 m and 10 km"
        ),
        _row("Sakagami in Table 4", "among the models up to 3 GHz", "its range is 800-8000 MHz"),
        _row("P.1546 in Table 4", "the ranges of Extended Hata", "it reaches 1000 km and 3000 m"),
        _row("SUI terminal height", "2-5 m", "2-10 m in other implementations"),
    ]


def ieee_contribution() -> list[Row]:
    """At the contribution's own example: 50 m and 2 m, 1500-2000 MHz, 1 km."""
    frequency_mhz, name = np.array([1500.0, 2000.0]), "cost231_hata_802_16m"
    loss = _Link(frequency_mhz=frequency_mhz, distance_m=1000, tx_height_m=50, rx_height_m=2)
    large_city_db = loss.change(name, {"environment": "urban_large_city"})
    uncorrected_db = cost231_basic_db(frequency_mhz, 1000, 50)

    def against_usual_db(environment: str) -> Any:
        return loss(name, environment=environment) - loss("cost231_hata", environment=environment)

    return [
        _row(
            "Erceg height term, terrains A and B",
            "h/2000",
            "h/2",
            loss.change("sui", {"as_printed": True}, terrain="B"),
        ),
        _row(
            "Erceg height term, terrain C",
            "h/2000",
            "h/2",
            loss.change("sui", {"as_printed": True}, terrain="C"),
        ),
        _row(
            "R, urban, in the legend",
            "+3 dB",
            "-3 dB, as in equations (2) and (3)",
            -2 * large_city_db,
        ),
        _row(
            "R, rural quasi-open, in the legend",
            "0 dB",
            "the rural equation",
            uncorrected_db - loss(name, environment="rural_quasi_open"),
        ),
        _row(
            "R, rural open, in the legend",
            "0 dB",
            "the rural equation",
            uncorrected_db - loss(name, environment="rural_open"),
        ),
        _row(
            "Rural terminal gain",
            "0",
            "Hata's gain in the usual form (a convention)",
            against_usual_db("rural_open"),
        ),
        _row(
            "Suburban",
            "the same as a small city",
            "Hata's correction in the usual form (a convention)",
            against_usual_db("suburban"),
        ),
        _row(
            "Erceg shadowing, terrain B",
            "a loss of 8.2-10.6 dB",
            "a deviation about a zero mean; the effect is that of adding it",
            Variant(MODELS["sui"]).sigma(**loss.link),
        ),
        _row(
            "ECC-33 distance",
            "no unit, after a section in m",
            "km",
            loss.change("ecc33", {"distance_m": 1e6}),
        ),
        _row(
            "The example's ranges",
            "10 km, 1500 MHz, 2 m",
            "Erceg ends at 8 km and starts at 1900 MHz; ECC-33 starts at 5 m",
        ),
    ]


def plugin_note() -> list[Row]:
    """At 5 km: WINNER at 5000 MHz with the default heights, and gases at 3500 MHz."""
    loss = _Link(frequency_mhz=5000, distance_m=5000, tx_height_m=25, rx_height_m=1.5)
    plotted = {"breakpoint_m": 1000}
    return [
        _row(
            "Breakpoint in the C1 plots (25 m)",
            "1000 m",
            "that of the note's own formula",
            loss.change("winner1", plotted, scenario="C1", condition="LOS"),
        ),
        _row(
            "Breakpoint in the D1 plots (32 m)",
            "1000 m",
            "that of the note's own formula",
            loss.change("winner1", plotted, scenario="D1", condition="LOS", tx_height_m=32),
        ),
        _row(
            "The name WINNER, C2 NLOS",
            "phase I",
            "SEAMCAT's Handbook and ECC PT1(12)064 mean phase II",
            loss("winner1") - loss("winner2"),
        ),
        _row(
            "Water vapour",
            "3 g/m³",
            "7.5 g/m³ over land in P.452",
            loss.change(
                "spherical_diffraction",
                {"water_vapour_g_m3": 3},
                water_vapour_g_m3=7.5,
                frequency_mhz=3500,
            ),
        ),
        _row("Models listed in §3", "C2 LOS and NLOS; D1", "C2 NLOS; D1 LOS and NLOS"),
        _row("The symbol Ah", "clutter loss and loss at the horizon", "two symbols"),
    ]
