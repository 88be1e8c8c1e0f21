"""The ground between a transmitter and its receivers."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..framework import Array, Interval, require
from ..framework.inputs import ANY, read_number
from ..framework.labels import check_labels
from ..support.wording import counted, length, listed, number

FEWEST_POINTS = 4  # as the ITU-R reference code demands
MOST_POINTS = 100_000
# Distances that differ by less are the same: kilometres do not convert to metres exactly.
SLACK_M = 1e-6
# No land lies outside these heights, and the usual codes for a void do.
LOWEST_M, HIGHEST_M = -500, 9000
# Each zone's name and the Recommendations' letter for it.
ZONES = {"inland": "A2", "coastal": "A1", "sea": "B"}
# The models' keywords that describe the place, with their values where nobody gives one.
USUAL_SETTINGS = {"latitude_deg": 50.0, "delta_n": 45.0, "n0": 325.0}
SETTINGS_ALLOWED = {
    "latitude_deg": Interval(-90, 90, low_included=True, high_included=True),
    "delta_n": Interval(high=157),
    "n0": Interval(0),
}
_COLUMNS = ("distance_m", "height_m", "clutter_height_m", "zone")
CLUTTER_HEIGHTS_M = Interval(0, 1000, low_included=True)
_ZONE_NAMED = {each.casefold(): name for name, letter in ZONES.items() for each in (name, letter)}
_ZONE_NAMED |= {"coastal land": "coastal", "coast": "coastal"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Profile:
    """Points along a path, from the transmitter at distance 0. They may be unevenly spaced.

    Parameters
    ----------
    distance_m : array
        Distance of each point from the transmitter, in m. It starts at 0 and rises. A profile has
        4 to 100,000 points.
    height_m : array
        The bare ground above sea level, or the sea's surface, in m.
    clutter_height_m : float or array, default 0
        The height of what stands on the ground, in m, for all points or for each.
    zone : str or array, default "inland"
        The radio-climatic zone, for all points or for each: "inland", "coastal" or "sea", or the
        Recommendations' A2, A1 or B.
    settings : mapping, optional
        Any of `latitude_deg` (at the path's centre), `delta_n` and `n0`. A model uses them unless
        it is given its own.
    files : sequence of Path, optional
        The files that the profile was read from.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> pl.Profile(distance_m=[0, 1000, 2000, 3000], height_m=[120, 180, 150, 90])
    <profile of 4 points over 3 km>
    """

    distance_m: Array
    height_m: Array
    clutter_height_m: Array = 0.0
    zone: Array = "inland"
    settings: Mapping[str, float] = field(default_factory=dict)
    files: Sequence[Path] = ()

    def __post_init__(self) -> None:
        check_labels({name: getattr(self, name) for name in _COLUMNS})
        distance_m = _distances_m(self.distance_m)
        clutter_m = 0.0 if self.clutter_height_m is None else self.clutter_height_m
        columns = {
            "distance_m": distance_m,
            "height_m": read_number("height_m", self.height_m, ANY)[0].astype(float),
            "clutter_height_m": read_number("clutter_height_m", clutter_m, CLUTTER_HEIGHTS_M)[0]
            * 1.0,
            "zone": _zones("inland" if self.zone is None else self.zone),
        }
        for name, column in columns.items():
            if column.shape not in ((), distance_m.shape):
                raise ValueError(
                    f"{name} has {counted(column.size, 'value')} in the shape {column.shape}, "
                    f"and distance_m has {distance_m.size:,}: give one for each point"
                )
            own = np.array(np.broadcast_to(column, distance_m.shape))
            own.flags.writeable = False
            object.__setattr__(self, name, own)
        if (void := (self.height_m < LOWEST_M) | (self.height_m > HIGHEST_M)).any():
            raise ValueError(
                f"height_m={number(self.height_m[void][0])} at {number(distance_m[void][0])} m is "
                f"a void, or in another unit: ground lies between {LOWEST_M} and {HIGHEST_M} m, "
                "and the sea counts with its surface"
            )
        if unknown := self.settings.keys() - SETTINGS_ALLOWED.keys():
            raise ValueError(f"settings may hold {listed(SETTINGS_ALLOWED)}, not {listed(unknown)}")
        settings = {
            name: float(read_number(name, value, SETTINGS_ALLOWED[name])[0])
            for name, value in self.settings.items()
        }
        object.__setattr__(self, "settings", settings)

    def __repr__(self) -> str:
        return f"<profile of {counted(self.distance_m.size, 'point')} over {length(self.length_m)}>"

    @property
    def length_m(self) -> float:
        """The distance of the last point from the transmitter, in m."""
        return float(self.distance_m[-1])

    def up_to(self, distance_m: float) -> "Profile":
        """Cut the profile short.

        Parameters
        ----------
        distance_m : float
            The greatest distance from the transmitter to keep, in m.

        Returns
        -------
        Profile
            The points that lie no farther than that.
        """
        kept = self.distance_m <= read_number("distance_m", distance_m, ANY)[0] + SLACK_M
        return replace(self, **{name: getattr(self, name)[kept] for name in _COLUMNS})


def unchecked_profile(**fields: object) -> Profile:
    """Make a profile from all of its fields, which the caller has already checked.

    The checks take longer than cutting a short profile from an elevation file does.
    """
    profile = object.__new__(Profile)
    vars(profile).update(fields)
    return profile


def _check_point_count(count: int) -> None:
    if not FEWEST_POINTS <= count <= MOST_POINTS:
        raise ValueError(
            f"a profile has {FEWEST_POINTS} to {MOST_POINTS:,} points, and this one has {count:,}"
        )


def zone_named(text: object) -> str:
    """Return a zone's name, given its name or letter in any case."""
    if (name := _ZONE_NAMED.get(str(text).strip().casefold())) is None:
        choices = listed((f"{name} ({letter})" for name, letter in ZONES.items()), "or")
        message = f"zone={reprlib.repr(text)} is not allowed: it must be {choices}"
        if str(text)[:1].isdigit():
            message += ". P.452 and P.1812 number the zones differently"
        raise ValueError(message)
    return name


def _zones(given: Array) -> Array:
    typed, which = np.unique(np.asarray(given, str), return_inverse=True)
    return np.array([zone_named(each) for each in typed.tolist()])[which].reshape(np.shape(given))


def _distances_m(given: Array) -> Array:
    distance_m = read_number("distance_m", given, ANY)[0].astype(float)
    if distance_m.ndim != 1:
        raise ValueError("distance_m must be one row of numbers, with one for each point")
    _check_point_count(distance_m.size)
    steps_m = np.diff(distance_m)
    if (stalled := np.flatnonzero(steps_m <= SLACK_M)).size:
        i = stalled[0] + 1
        fault = "is repeated" if steps_m[i - 1] >= 0 else f"follows {number(distance_m[i - 1])}"
        raise ValueError(
            f"distance_m={number(distance_m[i])} {fault} at point {i + 1}: distances must rise"
        )
    require(
        distance_m[0] == 0, "distance_m", distance_m[0], "0 at the first point, the transmitter"
    )
    return distance_m
