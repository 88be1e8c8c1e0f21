"""The usual reasons why two programs differ. None of them knows any particular model."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...analysis.variants import GEOMETRY
from ...framework import HIGHER_ANTENNA, LOWER_ANTENNA, Array, Model
from ...models.catalogue import MODELS
from ...models.free_space import free_space
from ...support.wording import fixed, listed
from ..coverage import every_choice
from ..tables import choices_in_words
from .cases import Keywords, Program, evaluate

QUANTITIES = {
    "distance_m": "distance",
    "frequency_mhz": "frequency",
    "tx_height_m": "transmitter height",
    "rx_height_m": "receiver height",
}
_HEIGHTS = ("tx_height_m", "rx_height_m")
# The size of each unit that a program may have been written for, in the keyword's own unit.
_UNITS = {
    "distance_m": {"m": 1, "km": 1e3, "feet": 0.3048, "miles": 1609.344},
    "frequency_mhz": {"MHz": 1, "GHz": 1e3, "kHz": 1e-3, "Hz": 1e-6},
    "tx_height_m": {"m": 1, "feet": 0.3048},
    "rx_height_m": {"m": 1, "feet": 0.3048},
}


class Imitation(NamedTuple):
    """A program that differs from ours in one known way. `does` continues "Your program ..."."""

    cause: str
    does: str
    program: Program


class Fit(NamedTuple):
    """A difference in dB that was fitted to the rows, with so many free parameters."""

    cause: str
    does: str
    difference_db: Array
    parameters: int


def _loss_db(model: Model[...], changes: Keywords, keywords: Keywords) -> Array:
    """Compute a model with some keywords changed, and without those that it does not have."""
    known = {name: value for name, value in (keywords | changes).items() if name in model.keywords}
    return evaluate(model, known)[0]


def other_options(model: Model[...]) -> Iterator[Imitation]:
    """Yield the model with other choices: one changed choice first, then two."""
    choices = {name: each.choices for name, each in model.keywords.items() if each.choices}
    for count in (1, 2):
        for names in itertools.combinations(choices, count):
            for values in itertools.product(*(choices[name] for name in names)):
                changes = dict(zip(names, values, strict=True))
                does = f"computes the option {listed(f'{k}={v}' for k, v in changes.items())}"
                yield Imitation("option", does, partial(_loss_db, model, changes))


def other_models(model: Model[...]) -> Iterator[Imitation]:
    """Yield every other model of the catalogue: with the table's own choices, then with each."""
    for other in (each for each in MODELS.values() if each is not model):
        does = f"computes another model, {other.title} ({other.name})"
        yield Imitation("option", does, partial(_loss_db, other, {}))
        for options in (each.options for each in every_choice(other) if each.options):
            described = f"{does}, for {choices_in_words(other, options) or 'its defaults'}"
            yield Imitation("option", described, partial(_loss_db, other, options))


def misread_inputs(model: Model[...]) -> Iterator[Imitation]:
    """Yield programs that take an input differently, or that limit an input or the loss."""
    yield from _unit_slips(model)
    if set(_HEIGHTS) <= model.keywords.keys():
        does = "swaps the two antenna heights"
        yield Imitation("heights_swapped", does, partial(_heights_swapped, model))
        does = "uses the slant distance where we use the distance along the ground"
        yield Imitation("slant_distance", does, partial(_slant_distance, model))
        does = "uses the distance along the ground where we use the slant distance"
        yield Imitation("slant_distance", does, partial(_ground_distance, model))
    for count in (1, 2, 3):
        for names in itertools.combinations(QUANTITIES, count):
            does = f"holds the {listed(QUANTITIES[name] for name in names)} to the published range"
            yield Imitation("clamped", does, partial(_clamped, model, names))
    does = "holds the inputs to their published ranges"
    yield Imitation("clamped", does, partial(_clamped, model, model.keywords))
    for inputs in (GEOMETRY, ("frequency_mhz", "distance_m")):  # the slant or the ground distance
        does = "never gives less than the free-space loss"
        yield Imitation("free_space_floor", does, partial(_floored, model, inputs))


def _unit_slips(model: Model[...]) -> Iterator[Imitation]:
    def slips(*names: str) -> Iterator[tuple[str, dict[str, float]]]:
        what = "antenna heights" if len(names) > 1 else QUANTITIES[names[0]]
        (own, _), *others = _UNITS[names[0]].items()
        for unit, size in others:
            yield f"reads the {what} in {own} as if in {unit}", dict.fromkeys(names, size)
            yield f"reads the {what} in {unit} as if in {own}", dict.fromkeys(names, 1 / size)

    single = [slip for name in QUANTITIES for slip in slips(name)] + list(slips(*_HEIGHTS))
    # Heights in km are tried only where they serve nothing but the slant distance. Elsewhere a
    # mast 1000 times too high would match any program that lacks a breakpoint.
    if not any(model.keywords[name].required for name in _HEIGHTS if name in model.keywords):
        single.append(("reads the antenna heights in m as if in km", dict.fromkeys(_HEIGHTS, 1e3)))
    for name in (name for name in model.keywords if name.endswith("_percent")):
        single.append((f"reads {name} as a fraction of 1", {name: 100}))
        single.append((f"reads a fraction of 1 as {name}", {name: 0.01}))
    pairs = itertools.product(slips("frequency_mhz"), slips("distance_m"))
    double = [(f"{one[0]}, and {other[0]}", one[1] | other[1]) for one, other in pairs]
    for does, factors in single + double:
        if factors.keys() <= model.keywords.keys():
            yield Imitation("unit", does, partial(_scaled, model, factors))


def _scaled(model: Model[...], factors: dict[str, float], keywords: Keywords) -> Array:
    return _loss_db(model, {name: keywords[name] * k for name, k in factors.items()}, keywords)


def _heights_swapped(model: Model[...], keywords: Keywords) -> Array:
    swapped = {"tx_height_m": keywords["rx_height_m"], "rx_height_m": keywords["tx_height_m"]}
    return _loss_db(model, swapped, keywords)


def _slant_distance(model: Model[...], keywords: Keywords) -> Array:
    rise_m = keywords["tx_height_m"] - keywords["rx_height_m"]
    return _loss_db(model, {"distance_m": np.hypot(keywords["distance_m"], rise_m)}, keywords)


def _ground_distance(model: Model[...], keywords: Keywords) -> Array:
    """Compute a shorter link, whose slant distance is this link's distance along the ground."""
    if not model.keywords["tx_height_m"].required:  # the heights serve only the slant distance
        return evaluate(model, {k: v for k, v in keywords.items() if k not in _HEIGHTS})[0]
    distance_m, rx_height_m = keywords["distance_m"], keywords["rx_height_m"]
    # A steep link becomes that short only with a lower mast.
    rise_m = np.minimum(keywords["tx_height_m"] - rx_height_m, 0.999 * distance_m)
    link = {"distance_m": np.sqrt(distance_m**2 - rise_m**2), "tx_height_m": rx_height_m + rise_m}
    return _loss_db(model, link, keywords)


def _clamped(model: Model[...], names: Iterable[str], keywords: Keywords) -> Array:
    choices = {name: value for name, value in keywords.items() if model.keywords[name].choices}
    ranges = dict(model.describe(**choices).ranges)
    if HIGHER_ANTENNA in ranges and LOWER_ANTENNA in ranges:
        tx_is_higher = (keywords["tx_height_m"] >= keywords["rx_height_m"])[:, np.newaxis]
        higher, lower = ranges[HIGHER_ANTENNA], ranges[LOWER_ANTENNA]
        ranges["tx_height_m"] = np.where(tx_is_higher, higher, lower).T  # type: ignore[assignment]
        ranges["rx_height_m"] = np.where(tx_is_higher, lower, higher).T  # type: ignore[assignment]
    limited = [name for name in names if name in ranges and name in keywords]
    return _loss_db(model, {n: np.clip(keywords[n], *ranges[n]) for n in limited}, keywords)


def _floored(model: Model[...], inputs: Iterable[str], keywords: Keywords) -> Array:
    floor_db = _loss_db(free_space, {}, {name: keywords[name] for name in inputs})
    return np.maximum(_loss_db(model, {}, keywords), floor_db)


def fitted_terms(cases: pd.DataFrame, difference_db: Array) -> Iterator[Fit]:
    """Yield a constant, and multiples of the logarithm of each input and of its square."""
    offset_db = (difference_db.min() + difference_db.max()) / 2
    does = f"adds a constant {fixed(offset_db, 2, sign=True)} dB, like a gain or a margin"
    yield Fit("offset", does, np.full(len(cases), offset_db), 1)
    for name in (name for name in QUANTITIES if name in cases):
        values = cases[name].to_numpy(float)
        if np.isnan(values).any() or np.unique(values).size < 3:
            continue
        own_unit, larger_unit, *_ = _UNITS[name]
        log = np.log10(values)
        terms = {f"{QUANTITIES[name]} in {own_unit}": log}
        if name not in _HEIGHTS:
            terms[f"{QUANTITIES[name]} in {larger_unit}"] = log - 3
        for argument, logarithm in terms.items():
            yield _multiple_of(logarithm, f"log({argument})", difference_db, 1)
            yield _multiple_of(logarithm**2, f"[log({argument})]²", difference_db, 1)
        # The input may also be divided by a constant, such as a breakpoint or Hata's 28 MHz.
        for power in (1, 2) if np.unique(values).size > 3 else ():
            highest, following = np.polyfit(log, difference_db, power)[:2]
            origin = -following / (power * highest) if highest else np.inf
            if log.min() - 2 < origin < log.max() + 2:  # within two decades of the inputs
                term = f"log({QUANTITIES[name]} / {float(f'{10**origin:.3g}'):g} {own_unit})"
                term = term if power == 1 else f"[{term}]²"
                yield _multiple_of((log - origin) ** power, term, difference_db, 2)


def _multiple_of(term: Array, words: str, difference_db: Array, parameters: int) -> Fit:
    factor = term @ difference_db / (term @ term)
    does = f"adds {factor:+.3g} × {words} dB, as a different coefficient would"
    return Fit("coefficient", does, factor * term, parameters)
