"""The calculations of the terrain report."""

import contextlib
import io
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis.charts import AXES, Chart, Curve, grid, model_curve
from ...analysis.inversion import distance_for_loss
from ...analysis.variants import Variant
from ...framework import Array, ValidityWarning
from ...models.profile import USUAL_SETTINGS, Profile
from ...support.textfiles import write_csv
from ...support.wording import length
from ...terrain import great_circle
from ...terrain.figures import earth_bulge_m, plot_profile
from ...terrain.great_circle import Position, within_180
from ...terrain.ground import Ground, NoGround
from ...terrain.maps import LossMap, cap_area_m2, loss_map
from .p452 import mechanisms_db

__all__ = [
    "along_path",
    "as_csv",
    "by_mechanism",
    "differences",
    "ground_and_site",
    "map_figure",
    "most_open_radial",
    "place_of",
    "profile_figure",
    "reach_by_bearing",
    "separation_m",
    "varied_zones",
    "zone_areas",
]

_SAMPLE_SITE = {"tx_lat": 36.59, "tx_lon": -84.245}
_FEW_RADIALS = 72
_MOVED_M = 500
_SUMMIT_WITHIN_M = 2000


def ground_and_site(
    elevation: Sequence[str], tx_lat: float | None, tx_lon: float | None, **options: Any
) -> tuple[Ground, dict[str, Any]]:
    """The user's elevation files and site. Without files, the ground is matplotlib's sample, and
    the site its middle unless one is given. The options are those of `profile_between`."""
    site = {"tx_lat": tx_lat, "tx_lon": tx_lon}
    if None in site.values() and (elevation or tx_lat is not None or tx_lon is not None):
        raise ValueError("give the site's position as both tx_lat and tx_lon")
    if elevation:
        return Ground(elevation, **{"zero_is_sea": False, **options}), site
    if unused := [name for name, value in options.items() if value]:
        raise ValueError(f"{unused[0]} is for your own elevation files, and none is given")
    return Ground.sample(zero_is_sea=False), _SAMPLE_SITE if tx_lat is None else site


def place_of(profile: Profile | None, **given: float | None) -> dict[str, float]:
    """`delta_n`, `n0` and `latitude_deg`: as given, else the profile's, else the usual ones."""
    chosen = {name: value for name, value in given.items() if value is not None}
    return {**USUAL_SETTINGS, **(profile.settings if profile else {}), **chosen}


def most_open_radial(found: LossMap, required_loss_db: float) -> dict[str, float]:
    """`rx_lat` and `rx_lon` at the end of the radial that adds most to the zone's area."""
    shares = ((found.loss_db < required_loss_db) * found.distance_m).sum(axis=1).round(3)
    end = great_circle.along(found.site, found.bearing_deg[shares.argmax()], found.distance_m[-1])
    return {"rx_lat": float(end[0]), "rx_lon": float(within_180(end[1]))}


def separation_m(variant: Variant, required_loss_db: float, **link: Any) -> float:
    """Beyond this distance the required loss holds; infinite if it never does. No warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return distance_for_loss(variant, loss_db=required_loss_db, unreached="inf", **link)


def zone_areas(found: LossMap, required_loss_db: float, circle_m: float) -> pd.Series:
    """Compare the zone's area with the circle's, both as far as the map reaches."""
    radius_m, zone_km2 = found.distance_m[-1], found.area_km2(required_loss_db)
    circle_km2 = cap_area_m2(min(circle_m, radius_m)) / 1e6
    caps_m2 = cap_area_m2(np.minimum(found.borders_m, circle_m))
    inside_km2 = (found.loss_db < required_loss_db).mean(axis=0) @ np.diff(caps_m2) / 1e6
    outside_km2 = max(0, zone_km2 - inside_km2)
    areas = {
        "Zone (km²)": zone_km2,
        "Circle (km²)": circle_km2,
        "Zone / circle": zone_km2 / circle_km2 if circle_km2 else np.nan,
        # Nothing is known of it where the circle covers the map.
        "Zone outside the circle (km²)": outside_km2 if circle_m < radius_m else np.nan,
        "Radials at the edge (%)": 100 * np.mean(found.reach_m(required_loss_db) == radius_m),
    }
    return pd.Series(areas)


def varied_zones(
    found: LossMap,
    ground: Ground,
    cases: Mapping[str, tuple[Variant, Variant, Mapping[str, Any]]],
    required_loss_db: float,
    **link: Any,
) -> pd.DataFrame:
    """`zone_areas` on fewer radials, for each case of a model, its smooth-Earth counterpart and
    changes to the link. The first case is repeated with a coarser profile, and from nearby sites
    as far as the ground reaches.

    One of those sites is on the highest ground. A later case that takes its model out of range is
    left out.
    """
    radius_m, step_m = found.distance_m[-1], found.distance_m[0]
    radials = min(_FEW_RADIALS, found.bearing_deg.size)

    def areas(case: str, site: Position = found.site, **resized: float) -> pd.Series | None:
        position = {"tx_lat": site[0], "tx_lon": within_180(site[1])}
        model, smooth, changes = cases[case]
        own = {**link, **changes}
        required_db = own.pop("required_loss_db", required_loss_db)
        extent: Any = {"radius_m": radius_m, "radials": radials, "step_m": step_m, **resized}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)
            varied = loss_map(model, ground, **position, **extent, **own)
        if case != first and not varied.valid.any():
            return None
        return zone_areas(varied, required_db, separation_m(smooth, required_db, **own))

    first = next(iter(cases))
    rows = {case: areas(case) for case in cases}
    rows["Points twice as far apart"] = areas(first, step_m=2 * step_m)
    for quarter, name in enumerate(("north", "east", "south", "west")):
        moved = great_circle.along(found.site, 90 * quarter, _MOVED_M)
        with contextlib.suppress(NoGround):
            rows[f"Site {_MOVED_M} m to the {name}"] = areas(first, moved)
    nearby = max(1, np.count_nonzero(found.distance_m <= min(_SUMMIT_WITHIN_M, radius_m / 2)))
    radial, point = divmod(found.height_m[:, :nearby].round(3).argmax(), nearby)
    away_m = found.distance_m[point]
    summit = great_circle.along(found.site, found.bearing_deg[radial], away_m)
    name = f"Site on the highest ground nearby, {length(away_m)} away"
    with contextlib.suppress(NoGround):  # the smaller map lies within the first, but may hit a void
        rows[name] = areas(first, summit, radius_m=radius_m - away_m)
    kept = {case: row for case, row in rows.items() if row is not None}
    return pd.DataFrame(kept).T.rename_axis("Case")


def reach_by_bearing(found: LossMap, required_loss_db: float) -> pd.DataFrame:
    """Return for each radial the farthest receiver in the zone, and the share that is in it."""
    table = pd.DataFrame({"Bearing (°)": found.bearing_deg})
    table["Farthest receiver in the zone (km)"] = found.reach_m(required_loss_db) / 1000
    table["Receivers in the zone (%)"] = 100 * (found.loss_db < required_loss_db).mean(axis=1)
    return table


def along_path(variants: Sequence[Variant], profile: Profile, **link: Any) -> Chart:
    """The loss of each model at every point of the profile."""
    _, marks = grid(profile.distance_m[1], profile.length_m, log=False)
    distance_m = np.union1d(profile.distance_m[1:], marks)
    curves = [model_curve(each, distance_m, distance_m=distance_m, **link) for each in variants]
    return Chart(AXES["distance_m"], curves, marks, height_in=2.8)


def by_mechanism(variant: Variant, chart: Chart, keyword: str, **link: Any) -> Chart:
    """The variant's curve in a chart over `keyword`, and the loss by each mechanism alone."""
    total = chart[variant.label]
    terms = variant.terms(**{**link, keyword: total.x})
    alone_db = mechanisms_db(terms)
    curves = [Curve(name, total.x, y, total.valid, total.evidence) for name, y in alone_db.items()]
    # Behind a hill, ducting runs to hundreds of decibels that have no bearing on the total.
    limits = min(total.y.min(), terms["los_db"].min()) - 5, total.y.max() + 45
    return replace(chart, curves=[total, *curves], y_limits=limits)


def differences(
    variants: Sequence[Variant], distance_m: Array, loss_db: Array, **link: Any
) -> pd.DataFrame:
    """How far each model that knows no terrain lies above these losses over terrain."""
    rows = {}
    for variant in variants:
        own_db, valid = variant.evaluate(distance_m=distance_m, **link)
        gap_db = own_db - loss_db
        low_db, median_db, high_db = np.percentile(gap_db, [5, 50, 95])
        rows[variant.label] = {
            "5th percentile (dB)": low_db,
            "Median (dB)": median_db,
            "95th percentile (dB)": high_db,
            "Over 3 dB too high (%)": 100 * np.mean(gap_db > 3),
            "In its range (%)": 100 * np.mean(valid),
        }
    return pd.DataFrame(rows).T.rename_axis("Model")


def map_figure(found: LossMap, required_loss_db: float, circle_m: float) -> Figure:
    """The ground round the site, the zone that falls short, and the smooth-Earth circle."""
    return found.plot(required_loss_db, circle_m)


def profile_figure(variant: Variant, **link: Any) -> tuple[Figure, pd.DataFrame]:
    """The path in section, and the places of the antennas and horizons. The variant holds the
    profile, edition and `delta_n`."""
    profile, terms = variant.options["profile"], variant.terms(**link)
    x, d = profile.distance_m, profile.length_m
    bulge_m = earth_bulge_m(profile, variant.options["delta_n"])
    antennas_m = profile.height_m[[0, -1]] + (link["tx_height_m"], link["rx_height_m"])
    in_sight = (profile.height_m + bulge_m < np.interp(x, (0, d), antennas_m)).all()
    edge = "Least clearance" if in_sight else "Horizon"
    names = ["Transmitter", f"{edge} from transmitter", f"{edge} from receiver", "Receiver"]
    places_m = np.array([0, terms["tx_horizon_m"], d - terms["rx_horizon_m"], d, d / 2])
    places = {
        "Place": [*names, "Middle"],
        "Distance (km)": places_m / 1000,
        "Ground (m)": np.interp(places_m, x, profile.height_m),
        "Earth's bulge (m)": np.interp(places_m, x, bulge_m),
    }
    return plot_profile(variant, **link), pd.DataFrame(places)


def as_csv(table: Profile | pd.DataFrame) -> str:
    """A table as CSV text; a profile as `read_profile` reads it."""
    if isinstance(table, Profile):
        names = "distance_m", "height_m", "clutter_height_m", "zone"
        table = pd.DataFrame({name: getattr(table, name) for name in names})
    write_csv(text := io.StringIO(), table.columns, table.itertuples(index=False))
    return text.getvalue()
