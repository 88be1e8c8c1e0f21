"""A map of a layout."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .geometry import rotation_matrices
from .layout import Layout

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMED = 30


def plot_layout(layout: Layout) -> "Figure":
    """Draw a layout from above: its sites, mobiles and links.

    Parameters
    ----------
    layout : Layout
        The network.

    Returns
    -------
    matplotlib.figure.Figure
    """
    from ..analysis import plots  # matplotlib is slow to import, and few runs need it

    sites_m = np.array([site.position_m[:2] for site in layout.base_stations])
    mobiles_m = np.array([mobile.position_m[:2] for mobile in layout.mobiles])
    arrow_m = 0.07 * np.ptp(np.vstack([sites_m, mobiles_m]), axis=0).max()
    blue, red = plots.COLOURS[:2]
    with plots.new_axes(height_in=4.4) as axes:
        ends_m = np.stack(layout.positions_m())
        lines = axes.plot(ends_m[..., 0], ends_m[..., 1], color=blue, linewidth=0.7)
        (sites,) = axes.plot(*sites_m.T, "^", color=red, markersize=8)
        (mobiles,) = axes.plot(*mobiles_m.T, "o", color="black")
        arrows = [
            (site.position_m, rotation_matrices(sector.rotation_rad)[:2, 1], red)
            for site in layout.base_stations
            for sector in site.sectors
        ]
        arrows += [
            (m.position_m, np.divide(m.velocity_m_s[:2], m.speed_m_s), "black")
            for m in layout.mobiles
            if m.speed_m_s
        ]
        starts_m, directions = (np.array([arrow[i][:2] for arrow in arrows]) for i in (0, 1))
        scaling: dict[str, Any] = {
            "angles": "xy",
            "scale_units": "xy",
            "scale": 1 / arrow_m,
            "width": 0.003,
        }
        axes.quiver(
            *starts_m.T, *directions.T, color=[arrow[2] for arrow in arrows], zorder=3, **scaling
        )
        axes.update_datalim(starts_m + arrow_m * directions)
        for prefix, places_m in (("BS", sites_m), ("MS", mobiles_m)):
            for number, place_m in enumerate(places_m if len(places_m) <= _MOST_NAMED else ()):
                axes.annotate(
                    f"{prefix} {number}", place_m, xytext=(6, -11), textcoords="offset points"
                )
        axes.set(xlabel="East (m)", ylabel="North (m)")
        axes.set_aspect("equal", adjustable="datalim")
        plots.legend_below(
            axes,
            [
                (sites, "Site, with broadsides"),
                (mobiles, "Mobile, with heading"),
                (lines[0], "Link"),
            ],
        )
        return plots.figure_of(axes)
