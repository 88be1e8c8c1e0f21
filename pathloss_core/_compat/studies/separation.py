"""The helpers of the released separation notebooks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.naming import with_unique_labels
from ...analysis.variants import Variant
from ...authoring import span
from ...authoring.checks import Check, value_check
from ...authoring.tables import Marked
from ...models.catalogue import MODELS
from . import todays_models
from .budget import Budget
from .distances import (
    FARTHEST_M,
    OBSTRUCTED,
    OWN,
    Scenario,
    Separation,
    extent,
    in_words,
    ratio,
)
from .nominal import held_to_nominal_heights
from .pt1_models import Proposal, eleven, microcell, table5

__all__ = [
    "Budget",
    "clutter_finding",
    "held_to_nominal_heights",
    "in_words",
    "inversion_check",
    "overview",
    "points",
    "proposal_finding",
    "proposals",
    "scenarios",
    "spread_finding",
    "trial_row",
]


def proposals() -> dict[str, Proposal]:
    """The scenarios of ECC PT1(12)064 by name. A femtocell's is there with and without walls."""
    found = {}
    for each in table5():
        found[each.scenario] = each
        if each.walls:
            name = f"{each.scenario}, one building"
            found[name] = each._replace(scenario=name, one_building=True)
    return found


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
    if isinstance(loss_db, Mapping):
        required = {name: (b.coupling_loss_db, b.protecting_loss_db) for name, b in loss_db.items()}
    else:
        required = {each.scenario: (loss_db, loss_db) for each in table5()}
    found, named = [], proposals()
    for name, losses_db in required.items():
        proposal = named[name]
        variants = list(candidates(proposal) if models is None else models[name])
        if proposal.variant.label not in [each.label for each in variants]:
            variants.append(proposal.variant)
        link = {"frequency_mhz": frequency_mhz, **proposal.heights(heights_m)}
        held = map(held_to_nominal_heights, with_unique_labels(variants))
        timed = [_at_time(each, time_percent) for each in held]
        found.append(Scenario(proposal, [Separation(v, link, losses_db, percent) for v in timed]))
    return found


def _at_time(variant: Variant, time_percent: float) -> Variant:
    if "time_percent" not in variant.model.keywords or "time_percent" in variant.options:
        return variant
    return Variant(variant, variant.label, time_percent=time_percent)


def inversion_check(found: Sequence[Scenario]) -> Check:
    """Check that each model gives the required loss at its separation."""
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
    """Draw each scenario's LOS and NLOS separations, the proposed model's, and the horizon."""
    entries, styles = {}, plots.PlotStyles()
    with plots.new_axes(height_in=0.5 + 0.24 * len(found)) as axes:
        for row, scenario in enumerate(found):
            groups = [
                ("Line of sight", scenario.bounds, -0.25),
                ("Obstructed", scenario.on(OBSTRUCTED), 0.25),
                ("Proposed model", [scenario.proposed], 0),
                *((each.variant.label, [each], 0) for each in scenario.on(OWN, extrapolated=True)),
            ]
            for label, members, lift in groups:
                x_km = np.clip([each.median.value for each in members], 1, FARTHEST_M) / 1000
                (entries[label],) = axes.plot(x_km, [row + lift] * len(members), **styles[label])
            horizon_km = scenario.proposed.horizon_m / 1000
            (entries["Radio horizon"],) = axes.plot(horizon_km, row, "k|", markersize=11)
        axes.set_yticks(range(len(found)), [scenario.proposal.scenario for scenario in found])
        axes.set(xlabel="Median separation (km)", xscale="log", ylim=(len(found) - 0.5, -0.5))
        plots.log_x_axis(axes)
        plots.legend_below(axes, [(line, label) for label, line in entries.items()])
        return plots.figure_of(axes)


def clutter_finding(scenario: Scenario) -> str:
    """Return a sentence on one scenario's separations in LOS and in NLOS."""
    los = extent(scenario.bounds, marks=False)
    nlos = extent(scenario.on(OBSTRUCTED), marks=False) or "nothing, as none is in range"
    return f"{scenario.proposal.scenario}: LOS models give {los}, and NLOS models {nlos}."


def spread_finding(found: Sequence[Scenario]) -> str:
    """Return a sentence on how far the obstructed models differ."""
    factors = [scenario.factor for scenario in found if scenario.factor > 0]
    if not factors:
        return "In no scenario can two obstructed models in range be compared."
    return f"Up to the horizon, NLOS models in range differ by a factor of {span(factors, '')}."


def proposal_finding(found: Sequence[Scenario]) -> str:
    """Return a sentence on how often the proposed model is outside its range."""
    outside = [e for e in found if e.proposed.median.value >= 1 and not e.proposed.median.valid]
    return f"In {len(outside)} of the {len(found)} scenarios the proposed model is extrapolated."


def trial_row(found: Sequence[Scenario]) -> dict[str, float]:
    """Return the greatest ratios in any scenario: among NLOS models, and of LOS over NLOS."""
    longest = [[*each.on(OBSTRUCTED)[-1:], *each.bounds[-1:]] for each in found]
    ratios = {
        "Obstructed, in range": [each.factor for each in found],
        "Obstructed, extrapolated too": [ratio(e.on(OBSTRUCTED, extrapolated=True)) for e in found],
        "In sight over obstructed": [ratio(pair) for pair in longest],
    }
    return {name: max((r for r in own if r > 0), default=math.nan) for name, own in ratios.items()}
