"""Which of a model's options to show, and how to label them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..analysis.variants import GEOMETRY, Variant
from ..framework import Model
from ..framework.inputs import Keyword
from ..framework.units import stem_of
from ..models.catalogue import published_parts
from ..models.p452_simplified import CLUTTER_CATEGORIES

# From a room to beyond the horizon, so that every branch of a formula is met.
_LINKS = [
    dict(zip(GEOMETRY, link, strict=True))
    for link in (
        (3500, np.geomspace(3, 3e3, 12), 10, 2),
        (900, np.geomspace(1e3, 3e5, 12), 30, 2),
        (28_000, np.geomspace(1e3, 3e5, 12), 60, 25),
    )
]
_TRIED_NUMBERS = (2, 40, 0.5, 300)

_NAMES = {
    "admittance_k": "Surface admittance K",
    "as_printed": "With the misprint h/2000",
    "condition": "Path",
    "delta_n": "Refractivity lapse rate ΔN",
    "gas_3_db_per_km": "Gases at 3 g/m³",
    "gas_7p5_db_per_km": "Gases at 7.5 g/m³",
    "location_percent": "Share of locations",
    "n0": "Sea-level refractivity N₀",
    "optional_nlos": "Optional formula",
    "subpath": "Sub-path diffraction",
    "time_percent": "Share of time",
    "wall_option": "Kind of wall",
}
_CHOICES: dict[str, dict[Any, str]] = {
    "scenario": {
        "A1": "indoor office",
        "A2": "indoor to outdoor",
        "B1": "urban microcell",
        "B2": "bad urban microcell",
        "B3": "large indoor hall",
        "B4": "outdoor to indoor, microcell",
        "B5a": "feeder, roof to roof",
        "B5b": "feeder, street to street",
        "B5c": "feeder, below roof to street",
        "B5d": "feeder, above roof to street",
        "B5f": "feeder, obstructed, at roof level",
        "C1": "suburban macrocell",
        "C2": "urban macrocell",
        "C3": "bad urban macrocell",
        "C4": "outdoor to indoor, macrocell",
        "D1": "rural macrocell",
        "D2a": "base station to train",
        "UMa": "urban macrocell",
        "UMi": "urban microcell",
        "SMa": "suburban macrocell",
        "RMa": "rural macrocell",
        "InH": "indoor office",
        "InH_mixed": "mixed office",
        "InH_open": "open office",
    },
    "condition": {"LOS": "line of sight", "NLOS": "no line of sight"},
    "wall_option": {
        "CR_light": "corridor to room",
        "CR_heavy": "corridor to room",
        "RR_light": "room to room",
        "RR_heavy": "room to room",
    },
    "terrain": {"A": "hilly, many trees", "B": "between A and C", "C": "flat, few trees"},
    "clutter_category": {number: row[0] for number, row in CLUTTER_CATEGORIES.items()},
}


def label_of(keyword: Keyword) -> str:
    """Return the label of an option's control, with its unit."""
    words = stem_of(keyword.name).replace("tx_", "transmitter_").replace("rx_", "receiver_")
    name = _NAMES.get(keyword.name) or words.replace("_", " ").capitalize()
    return f"{name} ({keyword.unit})" if keyword.unit else name


def choice_in_words(model: Model[...], name: str, choice: Any) -> str:
    """Return one choice of an option with its meaning, such as 'C2: urban macrocell'."""
    if choice is None or isinstance(choice, bool):
        return {None: "none", True: "yes", False: "no"}[choice]
    # A user's own scenario C1 need not be WINNER's.
    meaning = _CHOICES.get(name, {}).get(choice) if published_parts(model) else None
    return str(choice).replace("_", " ") + (f": {meaning}" if meaning else "")


def options_that_apply(variant: Variant, names: Iterable[str]) -> set[str]:
    """Return those of the named options that change the variant's loss.

    They are found by trying other values, so that a user's own model needs to declare nothing.
    """
    results = [(link, _result(variant, link)) for link in _LINKS]
    defined = [(link, result) for link, result in results if result is not None]
    if not defined:
        return set(names)

    def applies(keyword: Keyword) -> bool:
        tried = keyword.choices or [x for x in _TRIED_NUMBERS if keyword.allowed.holds(x)]
        if keyword.allowed.whole and not keyword.choices:
            tried = [x for x in tried if x == int(x)]
        return not tried or any(
            _result(variant, link, **{keyword.name: value}) != before
            for link, before in defined
            for value in tried
        )

    return {name for name in names if applies(variant.model.keywords[name])}


def _result(variant: Variant, link: dict[str, Any], **changed: Any) -> list[float] | None:
    try:
        loss_db = variant.model.evaluate(**{**link, **variant.options, **changed}).loss_db
    except (ValueError, TypeError):  # undefined here, or an option is still missing
        return None
    return np.ravel(loss_db).tolist()
