"""Each link's condition, path loss and shadowing deviation, all from `winner2`."""

import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..analysis.variants import Variant
from ..framework import ANY, Array, Model, ValidityWarning
from ..framework.inputs import read_number
from ..models.winner2 import winner2
from ..models.winner2.scenarios import applicable_condition
from ..support.wording import counted
from .layout import PATH_LOSS_FIELDS, Layout
from .options import Options
from .scenarios import Condition, Scenario

_B5B_RANGE_LIMITS_DB = (85, 110)


class Propagation(NamedTuple):
    """The condition, path loss and shadowing deviation of the links, one element for each."""

    conditions: list[Condition]
    distance_m: Array
    loss_db: Array
    in_range: Array
    sigma_db: Array

    def b5b_range(self, number: int) -> int:
        low_db, high_db = _B5B_RANGE_LIMITS_DB
        return 1 + int(self.loss_db[number] >= low_db) + int(self.loss_db[number] > high_db)


def propagation(layout: Layout, options: Options, rng: np.random.Generator) -> Propagation:
    base_m, mobile_m = layout.positions_m()
    distance_m = np.hypot(*(mobile_m - base_m)[:, :2].T)
    asked = _conditions(layout, options, distance_m, rng)
    alike = defaultdict(list)
    for number, link in enumerate(layout.links):
        given = tuple(name for name in PATH_LOSS_FIELDS if getattr(link, name) is not None)
        alike[link.scenario, asked[number], given].append(number)

    loss_db, sigma_db, in_range = (
        np.empty(len(asked)),
        np.empty(len(asked)),
        np.empty(len(asked), bool),
    )
    for (scenario, condition, given), numbers in alike.items():
        law = Variant(
            winner2, scenario=scenario, condition=applicable_condition(scenario, condition)
        )
        if scenario == Scenario.A1 and condition == Condition.NLOS:
            law = Variant(law, wall_option=options.wall_option)

        def fill(some: list[int], law: Variant = law, given: tuple[str, ...] = given) -> None:
            link = {"frequency_mhz": options.frequency_mhz, "distance_m": distance_m[some]}
            link |= {"tx_height_m": base_m[some, 2], "rx_height_m": mobile_m[some, 2]}
            extras = {name: [getattr(layout.links[n], name) for n in some] for name in given}
            sigma_db[some] = law.sigma(**link, **extras)
            loss_db[some], in_range[some] = _loss(law, options.path_loss_model, link, extras)

        try:
            fill(numbers)
        except ValueError:
            for number in numbers:  # once more, singly, to name the link
                try:
                    fill([number])
                except ValueError as error:
                    raise ValueError(f"{layout.link_name(number)}: {error}") from None
            raise

    # In C4 the condition that was asked for is that of the outdoor path alone.
    conditions = [
        Condition.NLOS
        if link.scenario == Scenario.C4
        else Condition(applicable_condition(link.scenario, condition))
        for link, condition in zip(layout.links, asked, strict=True)
    ]
    return Propagation(conditions, distance_m, loss_db, in_range, sigma_db)


def _loss(
    law: Variant, other: Any, link: dict[str, Any], extras: dict[str, Any]
) -> tuple[Array, Array]:
    if other is None:
        return law.evaluate(**link, **extras)
    if isinstance(other, Model | Variant):
        return other.evaluate(**link)
    return read_number("the result of path_loss_model", other(**link), ANY)[0], True


def _conditions(
    layout: Layout, options: Options, distance_m: Array, rng: np.random.Generator
) -> list[Condition]:
    """The sectors of a site share one condition towards a mobile, whether stated or drawn."""
    by_pair = {
        (link.base_station, link.mobile): link.condition
        for link in layout.links
        if link.condition is not None and options.use_link_conditions
    }
    for link, length_m in zip(layout.links, distance_m, strict=True):
        if (pair := (link.base_station, link.mobile)) not in by_pair:
            chance = winner2.los_probability(distance_m=length_m, scenario=link.scenario.value)
            by_pair[pair] = Condition.LOS if rng.random() < chance else Condition.NLOS
    return [by_pair[link.base_station, link.mobile] for link in layout.links]


def warn_if_extrapolated(layout: Layout, options: Options, found: Propagation) -> None:
    if not found.in_range.all():
        first = int(np.argmin(found.in_range))
        warnings.warn(
            "the path loss is extrapolated on "
            f"{counted(np.count_nonzero(~found.in_range), 'link')}, first "
            f"on {layout.link_name(first)}: {layout.links[first].scenario} at "
            f"distance_m = {found.distance_m[first]:.0f} and frequency_mhz = "
            f"{options.frequency_mhz:g}; "
            "see each link's path_loss_in_range",
            ValidityWarning,
            stacklevel=3,
        )
