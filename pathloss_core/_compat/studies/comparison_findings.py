"""The sentences of the comparison report, worded from its numbers."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...analysis.charts import Chart, Curve
from ...analysis.environments import overrules
from ...analysis.variants import Variant
from ...authoring.declarations import quantity_in_words
from ...authoring.wording import fixed, number, span
from ...framework import HIGHER_ANTENNA, LOWER_ANTENNA, Evidence
from ...framework.units import in_words, stem_of, unit_of
from ...framework.validity import inside
from ...models.free_space import free_space
from ...support.wording import counted, length, listed

if TYPE_CHECKING:
    from ...measurements.campaigns import Campaign
    from ...measurements.scoring import Scores

# Less than this below free space is a rounded constant, or the gain of a ground reflection.
_BELOW_FREE_SPACE_DB = 3
_HEIGHTS = ("tx_height_m", "rx_height_m", HIGHER_ANTENNA, LOWER_ANTENNA)


def _is_obstructed(variant: Variant) -> bool:
    return variant.description.includes_clutter and variant.options.get("condition") != "LOS"


def _ends(curves: Sequence[Curve], at: int) -> tuple[Curve, Curve]:
    ordered = sorted(curves, key=lambda curve: round(curve.y[at], 8))
    return ordered[0], ordered[-1]


def _losses(curves: Sequence[Curve], at: int) -> str:
    low, high = (f"{fixed(c.y[at])} dB ({c.label})" for c in _ends(curves, at))
    return f"is {low}" if len(curves) == 1 else f"runs from {low} to {high}"


def spread(chart: Chart, variants: Sequence[Variant], setting: str) -> list[str]:
    """How far apart the models are. Obstructed paths are not set against clear ones."""
    obstructed = [c for c, v in zip(chart.curves, variants, strict=True) if _is_obstructed(v)]
    clear = [c for c, v in zip(chart.curves, variants, strict=True) if not _is_obstructed(v)]
    alike = max(obstructed, clear, key=len)
    if len(alike) == 1:
        alike = list(chart.curves)
    x = chart.curves[0].x
    at = int(np.searchsorted(x, chart.marks[len(chart.marks) // 2]))
    whole = f"between {length(x[0])} and {length(x[-1])}"
    if len(alike) == 1:
        (only,) = alike
        return [
            f"{setting}, {only.label} gives {span(only.y)} {whole}.",
            f"At {length(x[at])} it gives {fixed(only.y[at])} dB.",
        ]

    kind = " of obstructed paths" if alike is obstructed else " of clear paths" * (alike is clear)
    gaps_db = np.ptp([curve.y for curve in alike], axis=0)
    first = (
        f"{setting}, the {len(alike)} models{kind} differ by {span(gaps_db)} {whole}. "
        f"At {length(x[at])} the loss {_losses(alike, at)}."
    )
    if others := clear if alike is obstructed else obstructed if alike is clear else []:
        where = "Without clutter or in line of sight" if others is clear else "On obstructed paths"
        first += f" {where} it {_losses(others, at)}."
    elif obstructed and clear:
        first += " This sets an obstructed path against a clear one."
    if gaps_db.max() < 0.05:
        return [first, "The curves coincide at this setting."]
    lowest = [_ends(alike, index)[0].label for index in range(x.size)]
    if len(set(lowest)) == 1:
        order = f"{lowest[0]} gives the least loss, and so the most interference, at every distance"
        if len(rest := [curve.y for curve in alike if curve.label != lowest[0]]) > 1:
            order += f". The other {len(rest)} differ by {span(np.ptp(rest, axis=0))}"
    else:
        changed = -1 if lowest[-1] != lowest[0] else [a == lowest[0] for a in lowest].index(False)
        order = (
            f"the least loss, and so the most interference, is that of {lowest[0]} at "
            f"{length(x[0])} but of {lowest[changed]} at {length(x[changed])}"
        )
    caution = "Another frequency or other heights may change the order."
    return [first, f"Among the models{kind}, {order}. {caution}"]


def validity(chart: Chart, variants: Sequence[Variant], link: Mapping[str, Any]) -> str:
    curves = chart.curves
    never: list[str] = []
    partly: list[str] = []
    below: list[str] = []
    for curve, variant in zip(curves, variants, strict=True):
        own = {name: variant.options.get(name, value) for name, value in link.items()}
        if not np.all(curve.valid):
            causes = _out_of_range(variant, {**own, "distance_m": curve.x})
            (partly if np.any(curve.valid) else never).append(curve.label + causes)
        gain_db = np.max(free_space.evaluate(distance_m=curve.x, **own).loss_db - curve.y)
        if gain_db > _BELOW_FREE_SPACE_DB:
            below.append(f"{curve.label} (by up to {fixed(gain_db)} dB)")
    groups = {
        "Outside the range of validity throughout": never,
        "Outside the range of validity at some distances": partly,
        "Below free space": below,
        "Not to be relied on, as no source was available to confirm the constants": [
            c.label for c in curves if c.evidence == Evidence.UNCONFIRMED
        ],
        "The author's own, and not checked here": [
            c.label for c in curves if c.evidence == Evidence.USER_DEFINED
        ],
    }
    all_valid = [] if never or partly else ["No model is used outside its range of validity."]
    return " ".join([*all_valid, *_named(groups)])


def _out_of_range(variant: Variant, link: Mapping[str, Any]) -> str:
    """The quantities that leave their range, in brackets."""
    values = variant.model.read_inputs(**{**link, **variant.options}).values
    causes = [
        "height of the " * (quantity in _HEIGHTS) + quantity_in_words(quantity).rstrip(",")
        for quantity, limits in variant.description.ranges.items()
        if not np.all(inside({quantity: limits}, values))
    ]
    return f" ({', '.join(causes)})" if causes else ""


def _named(groups: Mapping[str, Sequence[str]]) -> list[str]:
    return [f"{words}: {listed(dict.fromkeys(names))}." for words, names in groups.items() if names]


def departures(
    variants: Sequence[Variant], environment: str | None, link: Mapping[str, Any]
) -> list[str]:
    """Where a model does not follow the settings, or an option does nothing."""
    groups: dict[str, list[str]] = {}
    if environment:
        # A fit or a user's formula that declares no environment makes no claim either way.
        silent = (Evidence.CALIBRATED, Evidence.USER_DEFINED)
        declaring = [v for v in variants if v.model.environments or v.evidence not in silent]
        cell = environment if environment in ("microcell", "indoor") else f"{environment} macrocell"
        groups = {
            f"Not meant for {cell} links": [
                v.label for v in declaring if environment not in v.model.environments
            ],
            f"Set by its own options, which overrule the {environment} environment": [
                v.label for v in variants if overrules(v, environment)
            ],
            "Declared for no environment": [v.label for v in variants if v not in declaring],
        }
    found = _named(groups)
    for variant in variants:
        own = [
            f"{quantity_in_words(name)} {number(variant.options[name])} {unit_of(name)}"
            for name in link
            if name in variant.options
        ]
        if own:
            found.append(f"{variant.label} keeps its own setting throughout: {listed(own)}.")
        if idle := _idle_options(variant, link):
            found.append(f"In {variant.label}, {listed(idle)} changes nothing on these links.")
    return list(dict.fromkeys(found))


def _idle_options(variant: Variant, link: Mapping[str, Any]) -> list[str]:
    idle, loss_db = [], variant.evaluate(**link).loss_db
    declared = [way for ways in variant.model.environments.values() for way in ways]
    for name, value in variant.options.items():
        keyword = variant.model.keywords[name]
        usual = [keyword.default, *(way[name] for way in declared if name in way)]
        if keyword.required or keyword.kind or any(np.array_equal(value, u) for u in usual):
            continue
        others = {key: each for key, each in variant.options.items() if key != name}
        try:
            without_db = variant.model.evaluate(**{**link, **others}).loss_db
        except ValueError:
            continue
        if np.array_equal(without_db, loss_db):
            shown = number(value) if isinstance(value, float) else value
            idle.append(stem_of(name) if isinstance(value, bool) else in_words(name, shown))
    return idle


def measured_errors(
    measured: "Campaign", scores: "Scores", variants: Sequence[Variant], environment: str | None
) -> str:
    table = scores.table
    if measured.gross_bias_only:
        text = (
            f"On {measured.title}, the bias is {span(table.bias_db, sign=True)}. These paths can "
            "show a gross bias, and cannot rank models."
        )
    else:
        best = table.iloc[0]
        text = (
            f"On {measured.title}, {best.label} ({best.evidence}) "
            f"{'errs least, with' if len(table) > 1 else 'has'} an RMSE of {fixed(best.rmse_db)} dB"
        )
        if len(table) > 1:
            text += f"; {table.label.iloc[1]} follows with {fixed(table.rmse_db.iloc[1])} dB"
        text += ". "
        if best.in_range_percent < 100:
            outside = fixed(100 - best.in_range_percent, 0)
            text += f"{best.label} is out of range for {outside} % of the samples. "
        if "ties_with_best" in table and (tied := int(table.ties_with_best.sum())) > 1:
            text += f"The data cannot separate the leading {tied}. "
        if best.evidence == Evidence.CALIBRATED:
            text += "A model that was fitted to these same samples has an advantage. "
        sites = measured.rows["site"].nunique() if "site" in measured.rows else 1
        text += (
            f"This is one campaign at {'one site' if sites < 2 else counted(sites, 'site')}, and "
            "does not say which model is best elsewhere."
        )
    if missing := [each.label for each in variants if each.label not in set(table.label)]:
        text += f" Undefined for these links, and so not scored: {listed(missing)}."
    if not measured.account:  # a bundled campaign, whose limits are known
        text += f" {measured.caution}"
    if environment and environment != measured.environment:
        text += f" The measurements are {measured.environment}, but the models are {environment}."
    return text
