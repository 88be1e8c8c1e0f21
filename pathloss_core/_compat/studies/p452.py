"""The P.452 reports: the plug-in's parts, and which mechanism sets the full method's loss."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...analysis.charts import AXES, Chart, Curve, grid, sweep
from ...analysis.variants import Variant
from ...authoring.tables import Marked
from ...framework import Array
from ...models.p452 import p452
from ...models.p452_simplified import CLUTTER_CATEGORIES, horizon_distance_m, p452_simplified
from ...support.wording import length

__all__ = [
    "clutter_rows",
    "dominant_mechanism",
    "every_category",
    "horizon_distance_m",
    "mechanisms_chart",
    "plugin_parts",
    "stretches",
    "time_and_distance_rows",
    "up_to_horizon",
]

# Below this much diffraction loss, a path counts as line of sight.
NOTICEABLE_DB = 1.0


def up_to_horizon(variants: Iterable[Variant], shortest_m: float, **link: Any) -> Chart:
    """The models over the paths that the plug-in covers: from `shortest_m`, or from a tenth of
    the horizon distance if that is less, to the horizon."""
    horizon_m = horizon_distance_m(link["tx_height_m"], link["rx_height_m"])
    ends_m = (min(shortest_m, horizon_m / 10), horizon_m)
    return sweep(variants, "distance_m", ends_m, log=True, **link)


def plugin_parts(clutter_category: int) -> list[Variant]:
    """The plug-in's line-of-sight loss: alone, with clutter, with sub-path loss, and with both."""
    return [
        Variant(p452_simplified, "LOS", subpath=False),
        Variant(p452_simplified, "With clutter", subpath=False, clutter_category=clutter_category),
        Variant(p452_simplified, "With sub-path"),
        Variant(p452_simplified, "With both", clutter_category=clutter_category),
    ]


def every_category() -> list[Variant]:
    """The whole plug-in, in each of its nine clutter categories."""
    return [
        Variant(p452_simplified, f"{number}: {name}", clutter_category=number)
        for number, (name, _, _) in CLUTTER_CATEGORIES.items()
    ]


def clutter_rows(**link: Any) -> list[dict[str, Any]]:
    """Return each clutter category's height and distance, and its loss at the link's two ends."""
    rows = []
    for number, (name, height_m, distance_km) in CLUTTER_CATEGORIES.items():
        variant = Variant(p452_simplified, clutter_category=number, subpath=False)
        terms = variant.terms(distance_m=1000, **link)
        row = {
            "Category": f"{number}: {name}",
            "Height (m)": height_m,
            "Distance (m)": round(1000 * distance_km),
            "Loss at transmitter (dB)": terms["tx_clutter_db"],
            "Loss at receiver (dB)": terms["rx_clutter_db"],
            "Both (dB)": terms["tx_clutter_db"] + terms["rx_clutter_db"],
        }
        rows.append(row)
    return rows


def mechanisms_db(terms: dict[str, Array]) -> dict[str, Array]:
    """Return the loss that each mechanism would give alone, from the terms of P.452."""
    return {
        "Line of sight": terms["los_db"],
        "Diffraction": terms["los_db"] + terms["diffraction_db"],
        # The Recommendation lets no duct undercut line of sight.
        "Ducting": np.maximum(terms["ducting_db"], terms["los_db"]),
        "Troposcatter": terms["troposcatter_db"],
    }


def mechanisms_chart(edition: int, ends_m: Sequence[float], **link: Any) -> Chart:
    """The loss that each mechanism would give alone, and the combined loss."""
    x, marks = grid(ends_m[0], ends_m[1], log=True)
    full = Variant(p452, edition=edition)
    loss_db, valid = full.evaluate(distance_m=x, **link)
    losses_db = {"Combined": loss_db, **mechanisms_db(full.terms(distance_m=x, **link))}
    curves = [Curve(name, x, y, valid, str(full.evidence)) for name, y in losses_db.items()]
    limits_db = (loss_db.min() - 10, loss_db.max() + 40)
    return Chart(AXES["distance_m"], curves, marks, log_x=True, y_limits=limits_db)


def dominant_mechanism(edition: int, **link: Any) -> Array:
    """The mechanism whose own loss is nearest to the combined loss."""
    terms = Variant(p452, edition=edition).terms(**link)
    losses_db = mechanisms_db(terms)
    del losses_db["Line of sight"]  # on an obstructed path, only a duct comes near it
    gaps_db = np.abs([loss_db - terms["loss_db"] for loss_db in losses_db.values()])
    nearest = np.array([name.lower() for name in losses_db])[gaps_db.argmin(axis=0)]
    return np.where(terms["diffraction_db"] < NOTICEABLE_DB, "line of sight", nearest)


def stretches(distance_m: Array, names: Array) -> list[tuple[str, float]]:
    """Each mechanism in turn, and the distance from which it dominates."""
    starts = np.flatnonzero(np.r_[True, names[1:] != names[:-1]])
    return [(str(names[i]), distance_m[i]) for i in starts]


def time_and_distance_rows(
    edition: int, distances_m: Array, percents: Array, **link: Any
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Two tables over time and distance: plug-in minus Recommendation, and the mechanism."""
    differences, mechanisms = [], []
    headings = [length(distance_m) for distance_m in distances_m]
    for percent in percents:
        keywords = {**link, "distance_m": distances_m, "time_percent": percent}
        plugin = p452_simplified.evaluate(**keywords)
        full = Variant(p452, edition=edition).evaluate(**keywords)
        cells = map(Marked, plugin.loss_db - full.loss_db, plugin.valid & full.valid)
        names = map(str, dominant_mechanism(edition, **keywords))
        differences.append({"Time": f"{percent:g} %", **dict(zip(headings, cells, strict=True))})
        mechanisms.append({"Time": f"{percent:g} %", **dict(zip(headings, names, strict=True))})
    return differences, mechanisms
