"""Drawings of terrain: a path in section, and the map round a site."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..analysis import plots
from ..analysis.variants import Variant
from ..framework import Array, Model
from ..models.p452.atmosphere import median_radius_km
from ..models.p452.procedure import edition_wavelength_m
from ..models.profile import USUAL_SETTINGS, Profile
from ..models.smooth_earth import clearance_m, diffraction_parameter
from . import great_circle

if TYPE_CHECKING:
    from .maps import LossMap

_BLUE, _RED, _GREEN = plots.COLOURS[:3]
_GROUND, _SEA, _COAST, _FRESNEL, _ZONE = "#CDBFA3", "#9CCBE8", "#003B5C", "#CC79A7", "#E69F00"


def earth_bulge_m(profile: Profile, delta_n: float) -> Array:
    """Return the height of sea level at each point above the chord between the path's ends."""
    distance_km = profile.distance_m / 1000
    return -clearance_m(distance_km, distance_km[-1], 0, 0, median_radius_km(delta_n))


def plot_profile(model: Model[...] | Variant, **link: Any) -> Figure:
    """Draw a path on the curved Earth, with the direct ray, its Fresnel zone and the horizons.

    Parameters
    ----------
    model : Model or Variant
        `p452_terrain` or `p1812`, which finds the horizons.
    **link
        The model's keywords, each one value: `profile`, `frequency_mhz`, `tx_height_m`,
        `rx_height_m` and any others, unless the variant holds them.

    Returns
    -------
    matplotlib.figure.Figure
        The section, on an Earth of the median effective radius.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> hill = pl.Profile(distance_m=[0, 1000, 2000, 3000], height_m=[120, 180, 150, 90])
    >>> link = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 10}
    >>> pl.plot_profile(pl.p1812, profile=hill, **link).axes[0].get_xlabel()
    'Distance (km)'
    """
    variant = Variant(model)
    if "profile" not in variant.model.keywords:
        raise ValueError(f"{variant.model.name} takes no profile: use p452_terrain or p1812")
    link = variant.with_keywords(link)
    terms, profile = variant.model.terms(**link), link["profile"]
    if np.ndim(terms["loss_db"]) or link.get("distance_m") is not None:
        raise ValueError("plot_profile draws one link, with its receiver at the profile's end")
    if (delta_n := link.get("delta_n")) is None:
        delta_n = {**USUAL_SETTINGS, **profile.settings}["delta_n"]
    x, d = profile.distance_m / 1000, profile.length_m / 1000
    bulge_m = earth_bulge_m(profile, delta_n)
    ground_m = profile.height_m + bulge_m
    antennas_m = profile.height_m[[0, -1]] + (link["tx_height_m"], link["rx_height_m"])
    horizons_km = np.array([terms["tx_horizon_m"] / 1000, d - terms["rx_horizon_m"] / 1000])
    horizons_m = np.interp(horizons_km, x, ground_m)

    along = d * (1 - np.cos(np.linspace(0, np.pi, 201)[1:-1])) / 2
    ray_m = np.interp(along, (0, d), antennas_m)
    wavelength_m = edition_wavelength_m(link.get("edition", 18), link["frequency_mhz"] / 1000)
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
    return plots.figure_of(axes)


def plot_map(found: "LossMap", required_loss_db: float, circle_m: float | None) -> Figure:
    """Draw the map for `LossMap.plot`."""
    step_deg = 360 / found.bearing_deg.size
    # Few radials make wide sectors, whose arcs need more corners than their ends.
    pieces = int(np.ceil(step_deg))
    edges_deg = np.linspace(0, 360, found.bearing_deg.size * pieces + 1) - step_deg / 2
    corners = great_circle.along(found.site, edges_deg[:, np.newaxis], found.borders_m)[::-1]
    sea = np.broadcast_to(found.zone == "sea", found.loss_db.shape)

    with plots.new_axes(3.3) as axes:
        marks: dict[str, Any] = {}

        def paint(where: Array, colour: str, label: str) -> None:
            cells = np.ma.masked_equal(where.repeat(pieces, 0), False)
            axes.pcolormesh(*corners, cells, cmap=ListedColormap([colour]), rasterized=True)
            marks[label] = Patch(color=colour)

        greys = ListedColormap(np.linspace(0.97, 0.3, 64).repeat(3).reshape(-1, 3))
        height_m = found.height_m.repeat(pieces, 0)
        ground = axes.pcolormesh(*corners, height_m, cmap=greys, rasterized=True)
        if sea.any():
            paint(sea, _SEA, "Sea")
        paint(found.loss_db < required_loss_db, _ZONE, f"Loss below {required_loss_db:g} dB")
        if sea.any() and not sea.all():
            closed = np.arange(len(sea) + 1) % len(sea)  # the first radial again, after the last
            bearing_deg = found.bearing_deg[closed, np.newaxis]
            receivers = great_circle.along(found.site, bearing_deg, found.distance_m)[::-1]
            axes.contour(*receivers, sea[closed], [0.5], colors=_COAST, linewidths=0.7)
            marks["Coast"] = Line2D([], [], color=_COAST, linewidth=0.7)
        if circle_m and circle_m <= 1.5 * found.distance_m[-1]:
            circle = great_circle.along(found.site, edges_deg, circle_m)[::-1]
            (marks["The same on a smooth Earth"],) = axes.plot(*circle, "--", color=_BLUE)
        (marks["Site"],) = axes.plot(*found.site[::-1], "^", color="black", mec="white", ms=7)

        axes.set(
            xlabel="Longitude", ylabel="Latitude", aspect=1 / np.cos(np.radians(found.site[0]))
        )
        for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
            axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_degrees_label(letters)))
        axes.grid(False)
        figure = plots.figure_of(axes)
        figure.colorbar(ground, cax=axes.inset_axes((1.05, 0, 0.04, 1)), label="Ground height (m)")
        plots.legend_below(axes, [(mark, label) for label, mark in marks.items()])
    return figure


def _degrees_label(letters: str) -> Callable[[float, int], str]:
    """Return a tick formatter that writes 84.2° W. `letters` is "EW" or "NS"."""

    def label(degrees: float, _: int) -> str:
        degrees = round(great_circle.within_180(degrees), 6)
        return f"{abs(degrees):.9g}° {letters[int(degrees < 0)]}"

    return label
