"""Errata of the source documents. An effect is the loss as printed minus that of the package."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...authoring.wording import span
from ...framework import Array
from ...models import hata_terms
from ...models.catalogue import MODELS
from ...models.cost231_hata import cost231_basic_db
from ...models.free_space import exact_free_space_db

__all__ = ["ecc_pt1", "ieee_contribution", "plugin_note"]

Row = dict[str, Any]
# The lowest and the highest value of each keyword that is varied.
Varied = Mapping[str, Sequence[float]]

_STEPS = 9
_NO_EFFECT = "none on the loss"


class _Link(NamedTuple):
    frequency_mhz: Array
    distance_m: Array
    tx_height_m: Array
    rx_height_m: Array

    def loss_db(self, model: str, **options: Any) -> Array:
        return MODELS[model].evaluate(**{**self._asdict(), **options}).loss_db

    def change_db(self, model: str, printed: dict[str, Any], **options: Any) -> Array:
        return self.loss_db(model, **{**options, **printed}) - self.loss_db(model, **options)

    def varied(self, ends: Varied) -> "_Link":
        axes = np.meshgrid(*(np.geomspace(low, high, _STEPS) for low, high in ends.values()))
        return self._replace(**dict(zip(ends, axes, strict=True)))


class _Erratum(NamedTuple):
    place: str
    kind: str
    printed: str
    right: str
    effect_db: Callable[[_Link], Array] | None = None


def _rows(errata: Sequence[_Erratum], link: _Link, varied: Varied | None) -> list[Row]:
    rows = []
    for place, kind, printed, right, effect_db in errata:
        row = {"Place": place, "Kind": kind, "Printed": printed, "Should be": right}
        effects = np.ravel(effect_db(link)) if effect_db else None
        row["Effect"] = _in_words(effects)
        if varied and effect_db and effects is not None:
            row["Range"] = _in_words(np.append(effects, effect_db(link.varied(varied))))
        rows.append(row)
    return rows


def _in_words(effects_db: Array | None) -> str:
    if effects_db is None:
        return _NO_EFFECT
    text = span([effects_db.min(), effects_db.max()], sign=True)
    return "under 0.05 dB" if text == "0.0 dB" else text


def _height_term(model: str) -> list[_Erratum]:
    """Two documents have this misprint, under two names for the model."""

    def effect(terrain: str) -> Callable[[_Link], Array]:
        return lambda link: link.change_db("sui", {"as_printed": True}, terrain=terrain)

    return [
        _Erratum(f"{model} height term, {place}", "Misprint", "h/2000", "h/2", effect(terrain))
        for place, terrain in (("terrains A and B", "B"), ("terrain C", "C"))
    ]


def _in_smaller_unit(model: str, **factors: float) -> Callable[[_Link], Array]:
    return lambda link: link.change_db(
        model, {name: factor * getattr(link, name) for name, factor in factors.items()}
    )


def _f1402_in_km_db(link: _Link) -> Array:
    def excess_db(distance_m: Array) -> Array:
        total_db = link.loss_db("f1402", distance_m=distance_m, tx_height_m=10, rx_height_m=2)
        return total_db - exact_free_space_db(link.frequency_mhz, distance_m)

    return excess_db(link.distance_m / 1e3) - excess_db(link.distance_m)


def _b1_in_hz_db(link: _Link) -> Array:
    # So far out that the mistaken frequency does not also move the link across the breakpoint.
    far: dict[str, Any] = {"scenario": "B1", "condition": "LOS", "distance_m": 1e20}
    return link.change_db("winner2", {"frequency_mhz": 1e9 * link.frequency_mhz}, **far)


def _ericsson_square_db(link: _Link) -> Array:
    """3.2 [log(11.75 h)]² against 3.2 log[(11.75 h)²], which is 6.4 log(11.75 h)."""
    squared_log_db = hata_terms.large_city_uhf_gain_db(link.rx_height_m) + 4.97
    return squared_log_db - 6.4 * np.log10(11.75 * link.rx_height_m)


_SLIP, _INFERRED = "Unit slip", "Unit slip, inferred"
_ECC_PT1 = (
    *_height_term("SUI"),
    _Erratum("ECC-33 distance", _INFERRED, "m", "km", _in_smaller_unit("ecc33", distance_m=1e3)),
    _Erratum(
        "ECC-33 frequency", _INFERRED, "MHz", "GHz", _in_smaller_unit("ecc33", frequency_mhz=1e3)
    ),
    _Erratum(
        "ECC-33, both together",
        _INFERRED,
        "m and MHz",
        "km and GHz",
        _in_smaller_unit("ecc33", distance_m=1e3, frequency_mhz=1e3),
    ),
    _Erratum(
        "F.1402 distance, with antennas of 10 m and 2 m",
        "Unit slip, unconfirmed",
        "km",
        "m, if our formula is right",
        _f1402_in_km_db,
    ),
    _Erratum(
        "WINNER II frequency, B1 LOS beyond the breakpoint",
        _SLIP,
        "Hz",
        "GHz, and Hz only in the breakpoint",
        _b1_in_hz_db,
    ),
    _Erratum(
        "WINNER II frequency, C2 NLOS",
        _INFERRED,
        "Hz",
        "GHz",
        _in_smaller_unit("winner2", frequency_mhz=1e9),
    ),
    _Erratum(
        "Ericsson terminal term",
        "Unclear in our copy",
        "a square, perhaps of the argument",
        "the square of the logarithm",
        _ericsson_square_db,
    ),
    _Erratum(
        "Ericsson rural, against urban",
        "Trap",
        "constants with a steeper rural slope",
        "no error: Signal-Server has them too",
        lambda link: link.change_db("ericsson9999", {"environment": "rural"}),
    ),
    _Erratum("ECC-33 terms G", "Wording", "antenna heights", "height gains in dB"),
    _Erratum(
        "ECC-33 base station",
        "Contradiction",
        "20 to 100 m in the text, 20 to 200 m in its Table 4",
        "unresolved",
    ),
    _Erratum(
        "EPM-73 ranges",
        "Contradiction",
        "up to 1000 km in the text and 400 km in its Table 4; other limits differ too",
        "unresolved; we follow the text",
    ),
    _Erratum(
        "WINNER II in its Table 4",
        "Contradiction",
        "25 m and 5 km only",
        "also 10 m, 32 m and 10 km, as in the text",
    ),
    _Erratum(
        "Sakagami in its Table 4",
        "Contradiction",
        "among the models up to 3 GHz",
        "800 to 8000 MHz, as in its own row",
    ),
    _Erratum(
        "P.1546 in its Table 4",
        "Range",
        "the ranges of Extended Hata",
        "up to 1000 km and 3000 m",
    ),
    _Erratum("SUI terminal height", "Range", "2 to 5 m", "unresolved; LLAMAComm has 2 to 10 m"),
)


def ecc_pt1(
    frequency_mhz: float,
    distance_m: float,
    tx_height_m: float,
    rx_height_m: float,
    *,
    varied: Varied | None = None,
) -> list[Row]:
    """Errata of ECC PT1(12)064, with their effect on this link and its range over `varied`."""
    return _rows(_ECC_PT1, _Link(frequency_mhz, distance_m, tx_height_m, rx_height_m), varied)


_COST231 = "cost231_hata_802_16m"
_LEGEND_URBAN_R_DB = 3
_EXAMPLE_SHADOW_LOSS_DB = 9


def _legend(place: str, environment: str, r_db: float, right: str) -> _Erratum:
    """Equation (1) with the legend's R, against the contribution's equation for that place."""

    def effect_db(link: _Link) -> Array:
        if environment.startswith("urban"):
            without_r_db = link.loss_db(_COST231, environment="urban_small_city")
        else:  # the contribution gives rural terminals no height gain
            without_r_db = cost231_basic_db(link.frequency_mhz, link.distance_m, link.tx_height_m)
        return without_r_db - r_db - link.loss_db(_COST231, environment=environment)

    return _Erratum(
        f"COST-231 R, {place}", "Contradiction", f"{r_db} dB in the legend", right, effect_db
    )


def _against_usual(environment: str) -> Callable[[_Link], Array]:
    return lambda link: (
        link.loss_db(_COST231, environment=environment)
        - link.loss_db("cost231_hata", environment=environment)
    )


_IEEE_CONTRIBUTION = (
    *_height_term("Erceg"),
    _legend("large city", "urban_large_city", _LEGEND_URBAN_R_DB, "−3 dB, as in its equation (3)"),
    _legend("rural quasi-open", "rural_quasi_open", 0, "its rural equation"),
    _legend("rural open", "rural_open", 0, "its rural equation"),
    _legend("small city", "urban_small_city", _LEGEND_URBAN_R_DB, "0 dB, as in its equation (4)"),
    _Erratum(
        "Rural terminal gain",
        "Convention",
        "0 dB",
        "no error, but others apply Hata's gain",
        _against_usual("rural_open"),
    ),
    _Erratum(
        "Suburban loss",
        "Convention",
        "that of a small city",
        "no error, but others apply Hata's suburban correction",
        _against_usual("suburban"),
    ),
    _Erratum(
        "Erceg shadowing in the example",
        "Trap",
        f"“shadow loss = {_EXAMPLE_SHADOW_LOSS_DB} dB”",
        "a deviation, not to be added to a median",
        lambda _: _EXAMPLE_SHADOW_LOSS_DB,
    ),
    _Erratum(
        "ECC-33 distance, if read in metres",
        "Unit missing",
        "no unit, after a section in m",
        "km",
        _in_smaller_unit("ecc33", distance_m=1e3),
    ),
    _Erratum(
        "The example's ranges",
        "Range",
        "up to 10 km, from 1500 MHz, a 2 m terminal",
        "ECC PT1(12)064 limits Erceg to 8 km and from 1900 MHz, and ECC-33 to terminals from 5 m",
    ),
)


def ieee_contribution(*, varied: Varied | None = None) -> list[Row]:
    """Errata of the 802.16m contribution, at its own example: 1500-2000 MHz, 1 km, 50 m, 2 m."""
    return _rows(_IEEE_CONTRIBUTION, _Link(np.array([1500.0, 2000.0]), 1000, 50, 2), varied)


def _breakpoint(scenario: str, masts_m: Sequence[float]) -> _Erratum:
    """At the heights of the measurements, which the note gives, and beyond both breakpoints."""

    def effect_db(link: _Link) -> Array:
        far = (link._replace(distance_m=5000, tx_height_m=mast_m) for mast_m in masts_m)
        plotted = {"breakpoint_m": 1000}
        return np.array(
            [f.change_db("winner1", plotted, scenario=scenario, condition="LOS") for f in far]
        )

    masts = " to ".join(f"{mast_m:g}" for mast_m in masts_m)
    place = f"Breakpoint of the {scenario} plots, at its masts of {masts} m"
    return _Erratum(
        place, "Test setting", "1000 m", "no error; a study needs its formula", effect_db
    )


_PLUGIN_NOTE = (
    _breakpoint("C1", [11.7]),
    _breakpoint("D1", [19, 25]),
    _Erratum(
        "WINNER C2 NLOS, against phase II",
        "Trap",
        "phase I",
        "no error, but SEAMCAT's Handbook and ECC PT1(12)064 have phase II",
        lambda link: link.loss_db("winner1") - link.loss_db("winner2"),
    ),
    _Erratum(
        "Water vapour",
        "Convention",
        "3 g/m³",
        "no error, but P.452 has 7.5 g/m³ over land",
        lambda link: link.change_db(
            "spherical_diffraction", {"water_vapour_g_m3": 3}, water_vapour_g_m3=7.5
        ),
    ),
    _Erratum(
        "Models listed in its §3",
        "Contradiction",
        "C2 LOS and NLOS",
        "C2 NLOS alone, as in its Table 1",
    ),
    _Erratum("The symbol Ah", "Wording", "for clutter and for the horizon", "two symbols"),
)


def plugin_note(*, varied: Varied | None = None) -> list[Row]:
    """Errata of the plug-in note, at its 5000 MHz. Assumed: 5 km, 25 m and a 1.5 m terminal."""
    return _rows(_PLUGIN_NOTE, _Link(5000, 5000, 25, 1.5), varied)
