"""The options with which `score` and `calibrate` work over terrain."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..framework.quantities import parse_quantity
from ..support.wording import listed
from .output import quantity

if TYPE_CHECKING:
    from ..measurements.over_terrain import Terrain


def add_terrain_options(parser: argparse.ArgumentParser) -> None:
    """Declare `--elevation`, `--effective-height` and a flag for each keyword of `Ground`."""
    add = parser.add_argument_group("terrain").add_argument
    for flag, about in {
        "--elevation": "an elevation file or folder, which gives each row its own profile",
        "--land-cover": "a raster of land-cover classes, by default those of ESA WorldCover",
        "--water": "a mask raster in which 1 is sea, or the word nodata or none",
    }.items():
        add(flag, action="append", metavar="FILE", help=f"{about}; may be repeated")
    for name, about in {
        "clutter_height_m": "the height of the clutter on all land (default: bare ground)",
        "step_m": "the spacing of a profile's points (default: the file's cell, at least 30 m)",
        "sea_level_m": "the height of the sea's surface",
    }.items():
        add(f"--{name.replace('_', '-')}", type=quantity(name), metavar="X", help=about)
    add(
        "--land-cover-heights-m",
        type=_class_heights_m,
        metavar="CLASS=X,...",
        help="clutter heights by class, as in 10=20,50=15",
    )
    add("--height-unit", metavar="UNIT", help="the unit of an elevation file that states none")
    add("--sea-tiles", action="append", metavar="NAME", help="a square of open sea, as in N54W005")
    add("--zero-is-sea", action=argparse.BooleanOptionalAction, help="take ground at 0 m as sea")
    add(
        "--effective-height",
        action="store_true",
        help="give the models that take no profile the mast's height above each receiver's ground",
    )


def _class_heights_m(text: str) -> dict[int, float]:
    try:
        pairs = [each.split("=") for each in text.split(",")]
        return {int(name): parse_quantity("clutter_height_m", height) for name, height in pairs}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be like 10=20,50=15") from None


def terrain_of(arguments: argparse.Namespace) -> "Terrain | None":
    """Open the terrain that the arguments describe. It is None without `--elevation`."""
    from ..measurements.over_terrain import open_terrain
    from ..terrain.ground import TERRAIN_KEYWORDS

    keywords = {name: getattr(arguments, name) for name in TERRAIN_KEYWORDS}
    return open_terrain(arguments.elevation, arguments.effective_height, None, keywords)


def terrain_files(arguments: argparse.Namespace) -> list[Path]:
    """Return the terrain files that the arguments name, which no output may replace."""
    named = (arguments.elevation, arguments.water, arguments.land_cover)
    return [Path(each).expanduser() for files in named for each in files or ()]


def terrain_notes(terrain: "Terrain | None") -> list[str]:
    """Return a line that names the terrain files that were used, for the account of the reading."""
    return [f"terrain: {listed(each.name for each in terrain.ground.files)}"] if terrain else []
