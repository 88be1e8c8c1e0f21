"""The network: base stations with their sectors, mobiles, and the links between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..framework import NOT_NEGATIVE, Array
from ..framework.inputs import POSITIVE, read_number
from .arrays import COUNT, AntennaArray
from .geometry import read_triple
from .scenarios import Condition, Scenario

Triple = tuple[float, float, float]
_ZERO = (0.0, 0.0, 0.0)


def _read_triples(instance: object, *triples: str) -> None:
    """Check these fields of a frozen dataclass, and store each as three floats."""
    for name in triples:
        object.__setattr__(instance, name, read_triple(name, getattr(instance, name)))


@dataclass(frozen=True)
class Sector:
    """One antenna array of a base station.

    Parameters
    ----------
    array : AntennaArray, default one isotropic element
        The antennas.
    rotation_rad : three floats, default no rotation
        The array's rotation about x (east), y (north) and z (up), in radians.
    """

    array: AntennaArray = field(default_factory=AntennaArray)
    rotation_rad: Triple = _ZERO

    def __post_init__(self) -> None:
        _read_triples(self, "rotation_rad")


@dataclass(frozen=True)
class BaseStation:
    """A site with one or more sectors.

    Parameters
    ----------
    position_m : three floats
        East, north, and the antennas' height above the ground, in m.
    sectors : list of Sector, default one with an isotropic element
        The site's antenna arrays.
    """

    position_m: Triple
    sectors: Sequence[Sector] = (Sector(),)

    def __post_init__(self) -> None:
        _read_triples(self, "position_m")
        object.__setattr__(self, "sectors", tuple(self.sectors))


@dataclass(frozen=True)
class Mobile:
    """A mobile station.

    Parameters
    ----------
    position_m : three floats
        East, north, and the antennas' height above the ground, in m.
    array : AntennaArray, default one isotropic element
        The antennas.
    rotation_rad : three floats, default no rotation
        The array's rotation about x (east), y (north) and z (up), in radians.
    velocity_m_s : three floats, default at rest
        East, north and up, in m/s. All rays are horizontal, so the last has no effect.
    """

    position_m: Triple
    array: AntennaArray = field(default_factory=AntennaArray)
    rotation_rad: Triple = _ZERO
    velocity_m_s: Triple = _ZERO

    def __post_init__(self) -> None:
        _read_triples(self, "position_m", "rotation_rad", "velocity_m_s")

    @property
    def speed_m_s(self) -> float:
        """The horizontal speed, in m/s."""
        return float(np.hypot(*self.velocity_m_s[:2]))


@dataclass(frozen=True)
class Link:
    """A downlink from a sector of a base station to a mobile.

    Parameters
    ----------
    base_station, mobile : int
        Their places in the layout's lists, counted from 0.
    sector : int, default 0
        The sector's place in the base station's list.
    scenario : Scenario or str, default "C2"
        The WINNER II scenario.
    condition : Condition, str or None, default "NLOS"
        LOS or NLOS. With None it is drawn from the scenario's LOS probability.
    side_street_m, street_width_m, walls, floors, indoor_distance_m, wall_angle_deg : optional
        The options of the path loss, with the meanings and defaults of `pathloss_core.winner2`.
    """

    base_station: int
    mobile: int
    sector: int = 0
    scenario: Scenario = Scenario.C2
    condition: Condition | None = Condition.NLOS
    side_street_m: float | None = None
    street_width_m: float | None = None
    walls: int | None = None
    floors: int | None = None
    indoor_distance_m: float | None = None
    wall_angle_deg: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "scenario", Scenario(self.scenario))
        if self.condition is not None:
            object.__setattr__(self, "condition", Condition(self.condition))


PATH_LOSS_FIELDS = (
    "side_street_m",
    "street_width_m",
    "walls",
    "floors",
    "indoor_distance_m",
    "wall_angle_deg",
)


@dataclass(frozen=True)
class Layout:
    """The network for which channels are generated.

    It is checked when it is made, and again when `dataclasses.replace` changes it.

    Parameters
    ----------
    base_stations : list of BaseStation
        The sites.
    mobiles : list of Mobile
        The mobile stations.
    links : list of Link
        The pairs of sector and mobile that get a channel.
    """

    base_stations: Sequence[BaseStation]
    mobiles: Sequence[Mobile]
    links: Sequence[Link]

    def __post_init__(self) -> None:
        for name in ("base_stations", "mobiles", "links"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not self.links:
            raise ValueError("a layout needs at least one link")
        # The sectors of a site share a mobile's scenario and condition.
        shared: dict[tuple[int, int, str], tuple[int, object]] = {}
        for number, link in enumerate(self.links):
            if fault := self._fault(link):
                raise ValueError(f"{self.link_name(number)}: {fault}")
            for name in ("scenario", "condition"):
                if (own := getattr(link, name)) is not None:
                    first, value = shared.setdefault(
                        (link.base_station, link.mobile, name), (number, own)
                    )
                    if value != own:
                        raise ValueError(
                            f"{self.link_name(number)}: its {name} is {own}, but link {first} "
                            f"joins the same site and mobile, and has {value}"
                        )

    def link_name(self, number: int) -> str:
        """Return the words by which messages name the link with this `number`."""
        link = self.links[number]
        return (
            f"link {number} (base station {link.base_station}, sector {link.sector}, mobile "
            f"{link.mobile})"
        )

    def ends(self, link: Link) -> tuple[Sector, Mobile]:
        """Return the sector and the mobile that a `link` joins."""
        return self.base_stations[link.base_station].sectors[link.sector], self.mobiles[link.mobile]

    def positions_m(self) -> tuple[Array, Array]:
        """Return the positions of the links' base stations and mobiles, each shaped [link, xyz]."""
        return (
            np.array([self.base_stations[link.base_station].position_m for link in self.links]),
            np.array([self.mobiles[link.mobile].position_m for link in self.links]),
        )

    def _fault(self, link: Link) -> str:
        def missing(index: int, among: Sequence[object]) -> bool:
            return not isinstance(index, int | np.integer) or not 0 <= index < len(among)

        if missing(link.base_station, self.base_stations):
            return f"the layout has {len(self.base_stations)} base stations, counted from 0"
        if missing(link.mobile, self.mobiles):
            return f"the layout has {len(self.mobiles)} mobiles, counted from 0"
        site, mobile = self.base_stations[link.base_station], self.mobiles[link.mobile]
        if missing(link.sector, site.sectors):
            return f"its base station has {len(site.sectors)} sectors, counted from 0"
        if site.position_m[:2] == mobile.position_m[:2]:
            return "its two ends are at the same place on the ground"
        if min(site.position_m[2], mobile.position_m[2]) <= 0:
            return "both antennas must be above the ground (z above 0)"
        if link.scenario == Scenario.D2B:
            return (
                "D2b cannot be generated: the available sources give it no path loss, parameters "
                "or tables"
            )
        if link.scenario.is_fixed_link and mobile.speed_m_s:
            return f"{link.scenario} is a fixed link, but its mobile has a velocity"
        return ""


def random_layout(
    mobile_arrays: Sequence[AntennaArray],
    site_arrays: Sequence[Sequence[AntennaArray]],
    links: int,
    *,
    rng: np.random.Generator,
    scenario: Scenario | None = None,
    condition: Condition | None = None,
    side_m: float = 500,
    base_height_m: float = 32,
    mobile_height_m: float = 1.5,
    speed_m_s: float = 10,
) -> Layout:
    """Scatter stations over a square, and pair sectors with mobiles at random.

    Parameters
    ----------
    mobile_arrays : list of AntennaArray
        One array for each mobile.
    site_arrays : list of lists of AntennaArray
        One list for each site, with an array for each sector. The sectors face evenly round it.
    links : int
        How many pairs of sector and mobile to choose.
    rng : numpy.random.Generator
        The source of the random draws.
    scenario : Scenario or str, optional
        The scenario of all links. By default each site and mobile get a mobile scenario at random.
    condition : Condition or str, optional
        LOS or NLOS for all links. By default it is drawn when the channel is generated.
    side_m : float, default 500
        The side of the square, in m.
    base_height_m, mobile_height_m : float, default 32 and 1.5
        The antenna heights, in m.
    speed_m_s : float, default 10
        The speed of every mobile, in m/s. Its direction is random.

    Returns
    -------
    Layout
    """
    sectors = [
        (site, sector) for site, arrays in enumerate(site_arrays) for sector in range(len(arrays))
    ]
    pairs = len(sectors) * len(mobile_arrays)
    if read_number("links", links, COUNT)[0] > pairs:
        raise ValueError(
            f"links={links} is not allowed: these sectors and mobiles make {pairs} pairs"
        )
    side_m = read_number("side_m", side_m, POSITIVE)[0]
    speed_m_s = read_number("speed_m_s", speed_m_s, NOT_NEGATIVE)[0]
    if scenario is not None and Scenario(scenario).is_fixed_link:
        speed_m_s = 0

    def place(height_m: float) -> Triple:
        return rng.uniform(0, side_m), rng.uniform(0, side_m), height_m

    sites = []
    for arrays in site_arrays:
        facing = rng.uniform(0, 2 * np.pi) + np.linspace(0, 2 * np.pi, len(arrays), endpoint=False)
        sites.append(
            BaseStation(
                place(base_height_m),
                [Sector(a, (0, 0, z)) for a, z in zip(arrays, facing, strict=True)],
            )
        )
    mobiles = []
    for array in mobile_arrays:
        facing, heading = rng.uniform(0, 2 * np.pi, 2)
        velocity_m_s = (speed_m_s * np.sin(heading), speed_m_s * np.cos(heading), 0)
        mobiles.append(Mobile(place(mobile_height_m), array, (0, 0, facing), velocity_m_s))

    on_offer = (
        [s for s in Scenario if not s.is_fixed_link and s != Scenario.D2B]
        if scenario is None
        else [scenario]
    )
    scenarios: dict[tuple[int, int], Scenario] = {}
    chosen = []
    for pair in sorted(rng.choice(pairs, int(links), replace=False).tolist()):
        (site, sector), mobile = sectors[pair // len(mobiles)], pair % len(mobiles)
        own = scenarios.setdefault((site, mobile), on_offer[rng.integers(len(on_offer))])
        chosen.append(Link(site, mobile, sector, own, condition))
    return Layout(sites, mobiles, chosen)
