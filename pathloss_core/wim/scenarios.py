"""The scenarios, and their published tables (D1.1.2 Table 4-5 and chapter 6)."""

import csv
import enum
import functools
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ..framework import Array
from ..support.wording import listed


class Choice(enum.StrEnum):
    """An enum that is also found by its value in any letter case."""

    @classmethod
    def _missing_(cls, value: object) -> Self:
        for member in cls:
            if member.casefold() == str(value).casefold():
                return member
        raise ValueError(
            f"{cls.__name__.lower()}={value!r} is not allowed: it must be {listed(cls, 'or')}"
        )


class Scenario(Choice):
    """A propagation scenario of WINNER II, such as C2, the urban macrocell. Text serves too."""

    A1 = "A1"
    A2 = "A2"
    B1 = "B1"
    B2 = "B2"
    B3 = "B3"
    B4 = "B4"
    B5A = "B5a"
    B5B = "B5b"
    B5C = "B5c"
    B5D = "B5d"
    B5F = "B5f"
    C1 = "C1"
    C2 = "C2"
    C3 = "C3"
    C4 = "C4"
    D1 = "D1"
    D2A = "D2a"
    D2B = "D2b"

    @property
    def is_fixed_link(self) -> bool:
        """Whether it is a feeder link (B5), neither end of which moves."""
        return self.startswith("B5")

    @property
    def is_tabulated(self) -> bool:
        """Whether it has a clustered delay line only, and no random clusters."""
        return self.is_fixed_link and self != Scenario.B5D


class Condition(Choice):
    """Whether a link is in line of sight (LOS) or not (NLOS). Text serves too."""

    LOS = "LOS"
    NLOS = "NLOS"


# The large-scale parameters, in the order of every array of five.
LARGE_SCALE = ("ds", "asd", "asa", "sf", "k")


class Statistics(NamedTuple):
    """A column of Table 4-5. Departure is at the base station."""

    log_spread_means: Array  # of the delay spread in s and both angle spreads in degrees
    log_spread_sigmas: Array
    k_mean_db: float
    k_sigma_db: float
    correlation_root: Array
    decorrelation_m: Array
    delay_scaling: float | None  # r_τ; None for uniform delays
    xpr_mean_db: float
    xpr_sigma_db: float
    clusters: int
    cluster_spreads_deg: tuple[float, float]
    cluster_shadowing_db: float


class DelayLine(NamedTuple):
    """A table of chapter 6. The powers sum to 1 without the dominant ray."""

    delays_s: Array
    powers: Array
    k_factor: float
    angles_deg: Array  # [departure or arrival, cluster]
    spreads_deg: Array
    xpr_db: float
    split: Array
    doppler_hz: Array  # [cluster, ray] at 5.25 GHz, or None


@functools.cache
def _table(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(
        encoding="utf-8", newline=""
    ) as file:
        return [_from_the_base_station(row) for row in csv.DictReader(file)]


def _from_the_base_station(row: dict[str, str]) -> dict[str, str]:
    """Exchange departure and arrival in B4 and C4, whose tables depart from the indoor mobile."""
    if row.get("departure_end") != "indoor terminal" or row["scenario"] == "A2":
        return row
    other = {"asd": "asa", "asa": "asd", "aod": "aoa", "aoa": "aod"}
    return {
        re.sub("a[so][da]", lambda found: other[found[0]], key): value for key, value in row.items()
    }


def _rows(name: str, scenario: Scenario, condition: Condition) -> list[dict[str, str]]:
    # D1.1.2 regards B5d as C2 NLOS.
    wanted = ("C2" if scenario == Scenario.B5D else scenario, condition)
    return [row for row in _table(name) if (row["scenario"], row["condition"]) == wanted]


def has_random_spreads(scenario: Scenario, condition: Condition) -> bool:
    """Whether Table 4-5 of D1.1.2 has this case. The others have a fixed delay line only."""
    return bool(_rows("scenario_parameters", scenario, condition))


@functools.cache
def statistics(scenario: Scenario, condition: Condition) -> Statistics:
    (row,) = _rows("scenario_parameters", scenario, condition)

    def numbers(keys: Iterable[str], empty: float = 0) -> Any:
        return np.array([float(row.get(key) or empty) for key in keys])

    halves = np.array([numbers(f"corr_{a}_{b}" for b in LARGE_SCALE) for a in LARGE_SCALE])
    values, vectors = np.linalg.eigh(np.eye(5) + halves + halves.T)
    return Statistics(
        log_spread_means=numbers(["ds_mu_log10_s", "asd_mu_log10_deg", "asa_mu_log10_deg"]),
        log_spread_sigmas=numbers(["ds_sigma_log10", "asd_sigma_log10", "asa_sigma_log10"]),
        k_mean_db=float(row["k_mu_db"] or 0),
        k_sigma_db=float(row["k_sigma_db"] or 0),
        correlation_root=vectors * np.sqrt(values) @ vectors.T,
        # In NLOS, K is not used, and any distance will do for it.
        decorrelation_m=numbers((f"decorr_{name}_m" for name in LARGE_SCALE), empty=1),
        delay_scaling=float(row["delay_scaling_r_tau"]) if row["delay_scaling_r_tau"] else None,
        xpr_mean_db=float(row["xpr_mu_db"]),
        xpr_sigma_db=float(row["xpr_sigma_db"]),
        clusters=int(row["clusters"]),
        cluster_spreads_deg=(float(row["cluster_asd_deg"]), float(row["cluster_asa_deg"])),
        cluster_shadowing_db=float(row["cluster_shadowing_db"]),
    )


@functools.cache
def delay_line(scenario: Scenario, condition: Condition, b5b_range: int | None = None) -> DelayLine:
    rows = _rows("cdl_b5_tables" if scenario.is_tabulated else "cdl_tables", scenario, condition)
    if scenario == Scenario.B5B:
        rows = [row for row in rows if row["range"] == str(b5b_range or 1)]

    def column(name: str) -> Array:
        return np.array([float(row[name] or 0) for row in rows])

    powers = 20 * 10 ** (column("ray_power_db") / 10)
    dominant_db = rows[0]["dominant_ray_power_db"]
    doppler_hz = None
    if scenario.is_tabulated:
        moving = np.array([[row["all_rays_move"] == "true"] for row in rows]) | (np.arange(20) == 0)
        steps_hz = np.outer(column("doppler_step_per_ray_hz"), np.arange(20))
        doppler_hz = moving * (column("ray1_doppler_hz")[:, np.newaxis] + steps_hz)
    return DelayLine(
        delays_s=1e-9 * column("delay_ns"),
        powers=powers / powers.sum(),
        k_factor=10 ** (float(dominant_db) / 10) / powers.sum() if dominant_db else 0.0,
        angles_deg=np.array([column("aod_deg"), column("aoa_deg")]),
        spreads_deg=np.array([column("cluster_asd_deg"), column("cluster_asa_deg")]),
        xpr_db=float(rows[0]["xpr_db"]),
        split=np.flatnonzero([row.get("split") == "true" for row in rows]),
        doppler_hz=doppler_hz,
    )
