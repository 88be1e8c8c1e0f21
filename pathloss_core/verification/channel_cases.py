"""The generator against single links that the Matlab program computed, ray by ray."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import wim
from ..framework import Array
from ..support.stored_files import parse_json
from ..support.textfiles import read_text
from ..wim.geometry import bearing_deg, wrapped_deg
from ..wim.rays import strongest_two
from .comparisons import Comparison

TOLERANCE = 1e-10


def _complex(pairs: Any) -> Array:
    return np.array(pairs, float) @ [1, 1j]


def _array(station: dict[str, Any]) -> wim.AntennaArray:
    elements = station["elements"]
    series = _complex([[each["pattern_v"], each["pattern_h"]] for each in elements])
    return wim.AntennaArray(
        [each["position_m"] for each in elements],
        [each["rotation_xyz_rad"] for each in elements],
        wim.FieldPattern(series, station["pattern_frame"]),
    )


def compare_case(path: Path) -> Iterator[Comparison]:
    case = parse_json(read_text(path))
    base, mobile, expected = case["bs"], case["ms"], case["expected"]
    layout = wim.Layout(
        [wim.BaseStation(base["position_m"], [wim.Sector(_array(base), base["rotation_xyz_rad"])])],
        [
            wim.Mobile(
                mobile["position_m"],
                _array(mobile),
                mobile["rotation_xyz_rad"],
                mobile["velocity_m_s"],
            )
        ],
        [wim.Link(0, 0, scenario=case["scenario"], condition=case["condition"])],
    )
    options = wim.Options(
        frequency_mhz=case["frequency_hz"] / 1e6,
        time_samples=case["time_samples"],
        sample_density=case["sample_density"],
        direct_ray_vv_only=True,
    )
    given = _parameters(case, np.subtract(mobile["position_m"], base["position_m"]))
    (split,) = wim.generate(layout, options, initial=[given])
    (whole,) = wim.generate(
        layout, options, initial=[replace(given, split_clusters=np.empty(0, int))]
    )
    final = split.parameters

    yield Comparison("h", split.coefficients, _complex(expected["h"]), TOLERANCE)
    yield Comparison("h_unsplit", whole.coefficients, _complex(expected["h_unsplit"]), TOLERANCE)
    for name, computed in {
        "los_aod_deg": given.los_aod_deg,
        "los_aoa_deg": given.los_aoa_deg,
        "time_step_s": final.time_step_s,
        "split_clusters_1based": given.split_clusters + 1,
        "tap_delays_ns": 1e9 * split.delays_s,
        "tap_powers_scattered": replace(given, k_factor=0).tap_powers,
    }.items():
        yield Comparison(name, computed, expected[name], TOLERANCE)
    for name, phases_deg in (
        ("final_phase_vv_deg", final.phases_deg[0]),
        ("final_los_phase_deg", final.los_phases_deg[0]),
    ):
        if expected[name] is not None:
            # In turns, because the files give degrees to eight decimals only.
            gap = wrapped_deg(phases_deg - np.array(expected[name])) / 360
            yield Comparison(f"{name}, in turns,", gap, np.zeros_like(gap), TOLERANCE)


def _parameters(case: dict[str, Any], offset_m: Array) -> wim.LinkParameters:
    def column(name: str) -> Array:
        return np.array([cluster[name] for cluster in case["clusters"]], float)

    return wim.LinkParameters(
        scenario=wim.Scenario(case["scenario"]),
        condition=wim.Condition(case["condition"]),
        k_factor=0 if case["k_factor_db"] is None else 10 ** (case["k_factor_db"] / 10),
        cluster_delays_s=1e-9 * column("delay_ns"),
        cluster_powers=column("power"),
        split_clusters=strongest_two(column("power")),
        aod_deg=column("aod_deg"),
        aoa_deg=column("aoa_deg"),
        xpr_db=column("xpr_db"),
        phases_deg=np.array([column(f"phase_{pair}_deg") for pair in ("vv", "vh", "hv", "hh")]),
        los_aod_deg=float(bearing_deg(offset_m)),
        los_aoa_deg=float(bearing_deg(-offset_m)),
        los_phases_deg=np.array([case["los_phase_deg"] or 0, 0], float),
    )
