"""The two drawings of the terrain report: the path in section, and the map round the site."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...analysis import plots
from ...analysis.variants import Variant
from ...models.p452.atmosphere import median_radius_km
from ...models.p452.procedure import edition_wavelength_m
from ...models.smooth_earth import clearance_m, diffraction_parameter
from ...terrain.maps import LossMap

_BLUE, _RED, _GREEN = plots.COLOURS[:3]
_GROUND, _SEA, _FRESNEL, _ZONE = "#CDBFA3", "#9CCBE8", "#CC79A7", "#E69F00"


def profile_figure(variant: Variant, **link: Any) -> tuple[Figure, pd.DataFrame]:
    """The ground on the curved Earth, with the ray, its Fresnel zone and the horizons; and the
    places of the antennas and horizons. The variant holds the profile, edition and `delta_n`."""
    profile, terms = variant.options["profile"], variant.terms(**link)
    x, d = profile.distance_m / 1000, profile.length_m / 1000
    bulge_m = -clearance_m(x, d, 0, 0, median_radius_km(variant.options["delta_n"]))
    ground_m = profile.height_m + bulge_m
    antennas_m = profile.height_m[[0, -1]] + (link["tx_height_m"], link["rx_height_m"])
    horizons_km = np.array([terms["tx_horizon_m"] / 1000, d - terms["rx_horizon_m"] / 1000])
    horizons_m = np.interp(horizons_km, x, ground_m)

    along = d * (1 - np.cos(np.linspace(0, np.pi, 201)[1:-1])) / 2
    ray_m = np.interp(along, (0, d), antennas_m)
    wavelength_m = edition_wavelength_m(variant.options["edition"], link["frequency_mhz"] / 1000)
    fresnel_m = np.sqrt(2) / diffraction_parameter(1, along, d, wavelength_m)
    in_sight = (ground_m < np.interp(x, (0, d), antennas_m)).all()

    with plots.new_axes(2.7) as axes:
        top_m = max((ground_m + profile.clutter_height_m).max(), (ray_m + fresnel_m).max())
        floor_m = min(0, profile.height_m.min()) - 0.04 * top_m
        fill: Any = {"linewidth": 0}
        marks: dict[str, Any] = {}
        marks["Ground"] = axes.fill_between(x, floor_m, ground_m, color=_GROUND, **fill)
        if (sea := profile.zone == "sea").any():
            marks["Sea"] = axes.fill_between(x, floor_m, ground_m, sea, color=_SEA, **fill)
        if profile.clutter_height_m.any():
            tops_m = ground_m + profile.clutter_height_m
            marks["Clutter"] = axes.fill_between(x, ground_m, tops_m, color=_GREEN, **fill)
        (marks["Sea level on the curved Earth"],) = axes.plot(x, bulge_m, ":", color="#555555")
        marks["First Fresnel zone"] = axes.fill_between(
            along, ray_m - fresnel_m, ray_m + fresnel_m, color=_FRESNEL, alpha=0.4, **fill
        )
        (marks["Antennas and direct ray"],) = axes.plot(
            (0, d), antennas_m, "o-", color=_BLUE, lw=0.7
        )
        axes.vlines((0, d), ground_m[[0, -1]], antennas_m, color="black")
        if not in_sight:
            rays = np.array([(0, d), horizons_km]), np.array([antennas_m, horizons_m])
            axes.plot(*rays, color=_RED, lw=0.9)
        name = "Least clearance" if in_sight else "Horizons and their rays"
        (marks[name],) = axes.plot(horizons_km, horizons_m, "v", color=_RED)
        axes.set(xlabel="Distance (km)", ylabel="Height, with the Earth's bulge (m)")
        axes.set_ylim(bottom=floor_m)
        axes.margins(x=0.01)
        plots.legend_below(axes, [(mark, label) for label, mark in marks.items()])

    places_km = np.array([0, *horizons_km, d, d / 2])
    edge = "Least clearance" if in_sight else "Horizon"
    places = pd.DataFrame(
        {
            "Place": [
                "Transmitter",
                f"{edge} from transmitter",
                f"{edge} from receiver",
                "Receiver",
                "Middle",
            ],
            "Distance (km)": places_km,
            "Ground (m)": np.interp(places_km, x, profile.height_m),
            "Earth's bulge (m)": np.interp(places_km, x, bulge_m),
        }
    )
    return plots.figure_of(axes), places


def map_figure(found: LossMap, required_loss_db: float, circle_m: float) -> Figure:
    """The ground round the site, the zone that falls short, and the smooth-Earth circle."""
    step_deg = 360 / found.bearing_deg.size
    # Few radials make wide sectors, whose arcs need more corners than their ends.
    pieces = int(np.ceil(step_deg))
    turn = np.radians(np.linspace(0, 360, found.bearing_deg.size * pieces + 1) - step_deg / 2)
    east, north = np.sin(turn)[:, np.newaxis], np.cos(turn)[:, np.newaxis]
    corners_km = east * found.borders_m / 1000, north * found.borders_m / 1000
    short = np.ma.masked_equal(found.loss_db < required_loss_db, False)
    radius_km = found.distance_m[-1] / 1000

    with plots.new_axes(3.3) as axes:
        greys = ListedColormap(np.linspace(0.97, 0.3, 64).repeat(3).reshape(-1, 3))
        height_m = found.height_m.repeat(pieces, 0)
        ground = axes.pcolormesh(*corners_km, height_m, cmap=greys, rasterized=True)
        zone = ListedColormap([_ZONE])
        axes.pcolormesh(*corners_km, short.repeat(pieces, 0), cmap=zone, rasterized=True)
        marks: dict[str, Any] = {f"Loss below {required_loss_db:g} dB": Patch(color=_ZONE)}
        if 0 < circle_m <= 1500 * radius_km:
            circle_km = east * circle_m / 1000, north * circle_m / 1000
            (marks["The same on a smooth Earth"],) = axes.plot(*circle_km, color=_BLUE)
        (marks["Site"],) = axes.plot(0, 0, "^", color="black", mec="white", ms=7)
        axes.set(xlabel="East of the site (km)", ylabel="North of the site (km)", aspect=1)
        axes.grid(False)
        figure = plots.figure_of(axes)
        figure.colorbar(ground, cax=axes.inset_axes((1.05, 0, 0.04, 1)), label="Ground height (m)")
        plots.legend_below(axes, [(mark, label) for label, mark in marks.items()])
    return figure
