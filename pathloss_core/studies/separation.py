"""From interference budgets to the separation that each model asks for, in words and a figure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis import plots
from ..analysis.mixture import mixed_by_los_probability
from ..analysis.naming import told_apart
from ..analysis.nominal import held_to_nominal_heights
from ..analysis.variants import Variant
from ..authoring import span
from ..authoring.checks import Check, value_check
from ..authoring.tables import Marked
from ..models.catalogue import MODELS
from . import todays_models
from .budget import Budget
from .distances import (
    FARTHEST_M,
    IN_SIGHT,
    OBSTRUCTED,
    Counted,
    Scenario,
    Separation,
    extent,
    in_words,
    ratio,
)
from .pt1_models import Proposal, eleven, microcell, table5

__all__ = [
    "Budget",
    "clutter_finding",
    "in_words",
    "inversion_check",
    "mixed_by_los_probability",
    "overview",
    "points",
    "proposals",
    "scenarios",
    "spread_finding",
    "trial_row",
]


def proposals() -> dict[str, Proposal]:
    """The scenarios of ECC PT1(12)064 by name. A femtocell's is there with and without walls."""
    found = []
    for each in table5():
        found += [each, *[each._replace(one_building=True)] * bool(each.walls)]
    return {each.scenario: each for each in found}


def candidates(proposal: Proposal) -> list[Variant]:
    """The document's own models for this kind of link, and for a macrocell the later ones."""
    if proposal.ends[0] != "macrocell":
        return microcell() if proposal.ends[0] == "microcell" else microcell()[:2]
    environment = proposal.environment
    meant_for_it = [each for each in eleven(environment) if environment in each.model.environments]
    return [*meant_for_it, Variant(MODELS["p452"]), *todays_models.macrocell(environment)]


def scenarios(
    loss_db: float | Mapping[str, Budget],
    frequency_mhz: float,
    heights_m: dict[str, float],
    percent: float,
    time_percent: float,
    models: Mapping[str, Iterable[Variant]] | None = None,
) -> list[Scenario]:
    """Each scenario's separations, from its budget or from one required loss for all.

    `models` has the variants for each scenario. The proposed one is added if it is missing.
    """
    found = []
    named = proposals()
    for name in loss_db if isinstance(loss_db, Mapping) else (each.scenario for each in table5()):
        proposal = named[name]
        if isinstance(loss_db, Mapping):
            losses_db = loss_db[name].coupling_loss_db, loss_db[name].protecting_loss_db
        else:
            losses_db = loss_db, loss_db
        variants = list(candidates(proposal) if models is None else models[name])
        if proposal.variant.label not in [each.label for each in variants]:
            variants.append(proposal.variant)
        link = {"frequency_mhz": frequency_mhz, **proposal.heights(heights_m)}
        separations = [
            Separation(
                _at_time(held_to_nominal_heights(each), time_percent), link, losses_db, percent
            )
            for each in told_apart(variants)
        ]
        found.append(Scenario(proposal, separations))
    return found


def _at_time(variant: Variant, time_percent: float) -> Variant:
    if "time_percent" not in variant.model.keywords or "time_percent" in variant.options:
        return variant
    return Variant(variant, variant.label, time_percent=time_percent)


def inversion_check(found: Sequence[Scenario]) -> Check:
    """That each model, at its separation, does give the required loss."""
    shortfalls_db = [each.shortfall_db for scenario in found for each in scenario.separations]
    name = "Loss at each median separation, short of the required loss"
    return value_check(name, max(shortfalls_db), 0.001, "the model itself", len(shortfalls_db))


def points(found: Sequence[Scenario]) -> list[dict[str, Any]]:
    """Every separation, unrounded."""
    return [
        {
            "Scenario": scenario.proposal.scenario,
            "Model": each.variant.label,
            "Path": each.path,
            "Median (m)": _finite(each.median),
            "With the margin (m)": _finite(each.with_margin),
            "Horizon (m)": each.horizon_m,
        }
        for scenario in found
        for each in scenario.separations
    ]


def _finite(distance: Marked | None) -> Marked | None:
    return distance if distance and math.isfinite(distance.value) else None


def overview(found: Sequence[Scenario]) -> Figure:
    """For each scenario: the line-of-sight and obstructed ranges, the proposal and the horizon."""
    bar: Any = {
        "linewidth": 5,
        "solid_capstyle": "butt",
        "marker": "|",
        "markersize": 7,
        "mew": 1.5,
    }
    styles: dict[str, dict[str, Any]] = {
        "Line of sight": {**bar, "color": plots.COLOURS[4]},
        "Obstructed": {**bar, "color": plots.COLOURS[0]},
        "Proposed model": {"marker": "D", "color": "black", "mfc": "white", "ls": "none"},
        "Radio horizon": {"marker": "|", "color": "black", "markersize": 11, "ls": "none"},
    }
    with plots.new_axes(height_in=0.5 + 0.24 * len(found)) as axes:
        for row, scenario in enumerate(found):
            distances_m = (
                [each.median.value for each in scenario.bounds],
                [each.median.value for each in scenario.on(OBSTRUCTED)],
                [scenario.proposed.median.value],
                [scenario.proposed.horizon_m],
            )
            for own_m, style, lift in zip(
                distances_m, styles.values(), (-0.16, 0.16, 0, 0), strict=True
            ):
                ends_km = np.clip([*own_m[:1], *own_m[-1:]], 1, FARTHEST_M) / 1000
                axes.plot(ends_km, np.full(ends_km.size, row + lift), **style)
        axes.set_yticks(range(len(found)), [scenario.proposal.scenario for scenario in found])
        axes.set(xlabel="Median separation (km)", xscale="log", ylim=(len(found) - 0.5, -0.5))
        plots.log_x_axis(axes)
        plots.legend_below(axes, [(Line2D([], [], **s), label) for label, s in styles.items()])
        return plots.figure_of(axes)


def clutter_finding(scenario: Scenario) -> str:
    """One scenario's obstructed range, beside its range in line of sight."""
    name, obstructed = scenario.proposal.scenario, scenario.on(OBSTRUCTED)
    text = f"{name}: line of sight needs {extent(scenario.bounds, marks=False)}"
    if not obstructed:
        return f"{text}, and no obstructed model applies within its range."
    return f"{text}, and an obstructed path {extent(obstructed, marks=False)}."


def spread_finding(found: Sequence[Scenario]) -> str:
    """How much the choice among like models matters."""
    with_factor = [scenario for scenario in found if scenario.factor > 0]
    if not with_factor:
        return "In no scenario are two obstructed models in range, so they cannot be compared."
    widest = max(with_factor, key=lambda scenario: round(scenario.factor, 6))
    least, *_, greatest = widest.on(OBSTRUCTED)
    return (
        f"Among obstructed models, the choice changes the median separation by a factor of "
        f"{span((each.factor for each in with_factor), '')}. The widest case is "
        f"{widest.proposal.scenario.lower()}: {in_words(least.median)} by {least.variant.label}, "
        f"{in_words(greatest.median)} by {greatest.variant.label}."
    )


def trial_row(found: Sequence[Scenario], counted: Counted = "usual") -> dict[str, Any]:
    """The greatest ratio of like separations in any scenario, and of unlike ones.

    `counted` may widen the models to "all", or narrow them to the "dependable" ones.
    """
    among = {each.proposal.scenario: ratio(each.on(OBSTRUCTED, counted)) for each in found}
    among = {name: factor for name, factor in among.items() if factor > 0}
    across = [
        ratio([*each.on(OBSTRUCTED, counted)[-1:], *each.on(IN_SIGHT, counted)[-1:]])
        for each in found
    ]
    return {
        "Among obstructed models": max(among.values(), default=math.nan),
        "Widest in": max(among, key=lambda name: round(among[name], 6), default=None),
        "In sight over obstructed": max((each for each in across if each > 0), default=math.nan),
    }
