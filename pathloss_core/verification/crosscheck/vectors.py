"""Test cases for a model: round numbers that cover its ranges and straddle its breakpoints."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from ...analysis.variants import AnyModel, Variant
from ...framework import Array
from ...framework.declaration import unused_options
from .cases import Keywords, where_defined, without_terrain

_CASES = 200
_MOST_BREAKPOINTS = 60
_ROUND_DIGITS = (1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 7)
_TYPICAL = {"distance_m": 1000, "frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5}
# What is covered where a model publishes no limit.
_USUAL_SPANS = {
    "distance_m": (2, 100_000),
    "frequency_mhz": (100, 10_000),
    "tx_height_m": (10, 200),
    "rx_height_m": (1.5, 10),
    "time_percent": (1, 50),
    "location_percent": (5, 95),
}
# A change of slope of 1 dB a decade is larger than this on the grid of `_breakpoints`.
_KINK_DB = 0.001


def vectors_for(model: AnyModel) -> pd.DataFrame:
    """Make about 200 test cases for checking another implementation of a model.

    The cases are round numbers, and the same on every run. They cover the published ranges, both
    sides of every breakpoint on a typical link, and a few marked cases outside the ranges. Compute
    them with your own program, add its results as a column `loss_db`, and give the table to
    `crosscheck`.

    Parameters
    ----------
    model : model, variant or name
        Any model that needs no terrain. The options that you fix stay fixed. The cases go through
        the environments, scenarios and conditions that you leave open.

    Returns
    -------
    pandas.DataFrame
        The model's keywords as columns, then `in_range` and our loss as `reference_db`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> cases = pl.vectors_for("okumura_hata environment=open city_size=medium")
    >>> len(cases), list(cases.columns[:2]), list(cases.columns[-2:])
    (200, ['frequency_mhz', 'distance_m'], ['in_range', 'reference_db'])
    """
    variant = without_terrain(model)
    samplers = _distinct([_Sampler(each) for each in _open_choices(variant)])
    chosen = _at_breakpoints(samplers)
    chosen[0] += samplers[0].outside()
    # The rest is shared evenly among the scenarios.
    share = (_CASES - sum(map(len, chosen))) // len(samplers)
    streams = [each.inside(share, skip=3 * number) for number, each in enumerate(samplers)]
    for round_of_cases in itertools.zip_longest(*streams):
        for cases, case in zip(chosen, round_of_cases, strict=True):
            if case and case not in cases and sum(map(len, chosen)) < _CASES:
                cases.append(case)
    tables = [sampler.table(cases) for sampler, cases in zip(samplers, chosen, strict=True)]
    table = pd.concat(tables, ignore_index=True)
    unused = set.intersection(*(sampler.unused for sampler in samplers))
    columns = [name for name in variant.model.keywords if name in table and name not in unused]
    return table[[*columns, "in_range", "reference_db"]]


def _open_choices(variant: Variant) -> Iterator[Variant]:
    """Yield the variant in each environment, scenario and condition that it leaves open."""
    model = variant.model
    declared = {name for each in model.environments.values() for ways in each for name in ways}
    choices = {
        # The default comes first, since the cases out of range are made for the first.
        name: sorted(keyword.choices, key=lambda choice: choice != keyword.default)
        for name, keyword in model.keywords.items()
        if keyword.choices and name not in variant.options
        if name in {*declared, "environment", "scenario", "condition"}
    }
    for values in itertools.product(*choices.values()):
        with suppress(ValueError):  # not every combination exists
            yield Variant(variant, **dict(zip(choices, values, strict=True)))


def _distinct(samplers: list["_Sampler"]) -> list["_Sampler"]:
    """Leave out a condition that a scenario does not have: it repeats the one before it."""
    found: dict[tuple[object, ...], _Sampler] = {}
    for sampler in samplers:
        place = [sampler.fixed.get(name) for name in ("scenario", "environment")]
        probe_db = sampler.table([sampler.typical, *sampler.scattered(8)])["reference_db"]
        found.setdefault((*place, *probe_db), sampler)
    return list(found.values())


def _at_breakpoints(samplers: list["_Sampler"]) -> list[list[Keywords]]:
    """Return each scenario's cases beside its breakpoints.

    A model that interpolates in a table has a slight kink at every entry. Of these only the
    sharpest are taken, so that cases are left for the rest.
    """
    found = [each.breakpoints() for each in samplers]
    sharpness_db = sorted((sharpness for each in found for sharpness, _ in each), reverse=True)
    least_db = sharpness_db[_MOST_BREAKPOINTS] if len(sharpness_db) > _MOST_BREAKPOINTS else 0
    return [
        sampler.where(
            [case for db, sides in each if db > least_db for case in sides], in_range=True
        )
        for sampler, each in zip(samplers, found, strict=True)
    ]


def _round_numbers(low: float, high: float) -> Array:
    """Return the two ends, and the round numbers between them."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    numbers = [float(f"{digit}e{decade}") for decade in decades for digit in _ROUND_DIGITS]
    return np.unique([low, high, *(number for number in numbers if low < number < high)])


def _rounded(value: float, towards: np.ufunc) -> float:
    """Round down or up to two significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{towards(value / step) * step:.2g}")


class _Sampler:
    """Chooses the cases for one scenario of a model."""

    def __init__(self, variant: Variant) -> None:
        self.model = variant.model
        keywords = self.model.keywords
        defaults = {name: each.default for name, each in keywords.items()}
        self.fixed = {k: v for k, v in (defaults | variant.options).items() if v is not None}
        self.unused = set(unused_options(self.model, self.fixed, self.fixed))
        # The round values that each varied input can take.
        self.values: dict[str, Array] = {}
        for name in (name for name in keywords if name not in variant.options):
            low, high = variant.description.ranges.get(name, (0, math.inf))
            if name in _USUAL_SPANS:
                usual_low, usual_high = _USUAL_SPANS[name]
                high = high if high < math.inf else max(usual_high, 10 * low)
                low = low if low > 0 else min(usual_low, high / 2)
            if 0 < low <= high < math.inf and (name in _TYPICAL or name in self.fixed):
                self.values[name] = _round_numbers(low, high)
        self.typical = self._typical_link()

    def table(self, cases: list[Keywords]) -> pd.DataFrame:
        """Compute the cases, and sort them into curves over distance."""
        table = pd.DataFrame([self.fixed | case for case in cases])
        loss_db, in_range = self._compute(cases)
        table = table.assign(in_range=in_range, reference_db=loss_db.round(4))
        return table.sort_values(sorted(self.values, key=lambda name: name == "distance_m"))

    def breakpoints(self) -> list[tuple[float, list[Keywords]]]:
        """Find each step or kink in any input. Return its sharpness, and a case on either side."""
        found = []
        for name, values in self.values.items():
            decades = math.log10(values[-1] / values[0])
            grid = np.geomspace(values[0], values[-1], max(20, round(200 * decades)))
            loss_db, in_range = where_defined(self.model, self.fixed | self.typical | {name: grid})
            bends_db = np.diff(loss_db, 2)
            # A smooth curve bends like its neighbourhood, and a breakpoint does not.
            neighbours = np.lib.stride_tricks.sliding_window_view(np.pad(bends_db, 3, "edge"), 7)
            sharpness_db = np.abs(bends_db - np.median(neighbours, axis=1))
            sharp = (sharpness_db > _KINK_DB) & in_range[1:-1]
            runs = np.flatnonzero(np.diff([0, *sharp, 0])).reshape(-1, 2)
            for first, after_last in runs:
                sides = _rounded(grid[first], np.floor), _rounded(grid[after_last + 1], np.ceil)
                cases = [self.typical | {name: side} for side in np.clip(sides, grid[0], grid[-1])]
                found.append((round(sharpness_db[first:after_last].max(), 6), cases))
        return found

    def outside(self) -> list[Keywords]:
        """Return the typical link with one input at half its lowest or twice its highest value."""
        cases = [
            self.typical | {name: value}
            for name, values in self.values.items()
            for value in (values[0] / 2, values[-1] * 2)
        ]
        return self.where(cases, in_range=False)

    def inside(self, wanted: int, skip: int) -> list[Keywords]:
        """Return cases in range, the most telling first: corners, a curve, ends and scattered ones.

        With `skip`, each scenario starts elsewhere among the scattered cases.
        """
        corners = [{name: values[end] for name, values in self.values.items()} for end in (0, -1)]
        # The longest link between the lowest antennas lies furthest beyond any breakpoint.
        corners += self._along_distance(corners[0])[-1:]
        ends = [
            self.typical | {name: value}
            for name, values in self.values.items()
            for value in values[[0, -1]]
        ]
        curve = self.where(self._along_distance(self.typical), in_range=True)
        points = min(max(2, wanted // 2), 12, len(curve))
        curve = [curve[round(pick)] for pick in np.linspace(0, len(curve) - 1, points)]
        scattered = self.scattered(skip + 10 * wanted)[skip:]
        return self.where([*corners, *scattered[:3], *curve, *ends, *scattered], in_range=True)

    def scattered(self, count: int) -> list[Keywords]:
        """Spread cases evenly over all inputs. The sequence needs no random generator."""
        steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29])
        shares = np.outer(np.arange(1, count + 1), np.resize(steps, len(self.values))) % 1
        return [
            {
                name: values[int(share * values.size)]
                for (name, values), share in zip(self.values.items(), row, strict=True)
            }
            for row in shares
        ]

    def _typical_link(self) -> Keywords:
        """Return the link in range that is nearest to a 3.5 GHz macrocell."""
        wanted = self.fixed | _TYPICAL

        def nearest(name: str, values: Array) -> float:
            return values[np.argmin(np.abs(np.log(values / wanted[name])))]

        link = {name: nearest(name, values) for name, values in self.values.items()}
        # Some ranges tie inputs together, as that of a path beyond the horizon does.
        for cases in ([link], self._along_distance(link), self.scattered(_CASES)):
            if in_range := self.where(cases, in_range=True):
                return in_range[len(in_range) // 2]
        return link

    def _along_distance(self, link: Keywords) -> list[Keywords]:
        return [link | {"distance_m": each} for each in self.values.get("distance_m", ())]

    def _compute(self, cases: list[Keywords]) -> tuple[Array, Array]:
        columns = {name: np.array([case[name] for case in cases]) for name in self.values}
        return where_defined(self.model, self.fixed | columns)

    def where(self, cases: list[Keywords], *, in_range: bool) -> list[Keywords]:
        """Keep the distinct cases that are in range, or those that are outside it but defined."""
        if not cases:
            return []
        loss_db, valid = self._compute(cases)
        kept = itertools.compress(cases, ~np.isnan(loss_db) & (valid == in_range))
        return list({tuple(case.values()): case for case in kept}.values())
