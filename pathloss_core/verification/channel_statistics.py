"""The generator against tables: the Matlab program's spread quantiles, and the CDL summary."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..framework import Array
from ..support.numerals import parse_number
from ..wim import Condition, Options, Scenario
from ..wim.clusters import Kind
from ..wim.ensemble import draw_ensemble
from .comparisons import Comparison
from .tables import read_table

LINKS = 2000
QUANTILES = (10, 50, 90)
SPREADS = (("ds", "ns"), ("asd", "deg"), ("asa", "deg"))
_STANDARD_ERRORS = 4
# The program does not centre the first cluster on the direct ray, as D1.1.2 does.
_LOS_ANGLE_ALLOWANCE = 0.05
# The program's far clusters have no geometry, and its B2 has a flat profile.
NOT_COMPARABLE = (Scenario.B2, Scenario.C3)
REMARK = (
    "the spreads of B2 and C3 are not compared, as the Matlab program departs from D1.1.2 there"
)


def columns_for(kind: Kind, exchanged: tuple[str, ...] = ("B4", "C4")) -> list[tuple[str, str]]:
    """Return the table's columns for our three spreads. Some rows have the two ends exchanged."""
    ds, asd, asa = SPREADS
    return [ds, asa, asd] if kind.scenario in exchanged else [ds, asd, asa]


def row_kind(row: dict[str, str]) -> Kind:
    b5b_range = round(parse_number(row["range"])) if row.get("range") else None
    return Kind(Scenario(row["scenario"]), Condition(row["condition"]), b5b_range)


def _quantile(values: Array, percent: float) -> tuple[float, float]:
    """A quantile and its standard error, from the spacing of the samples round it."""
    reach = 2 * np.sqrt(percent * (100 - percent) / len(values))
    low, middle, high = np.percentile(values, [percent - reach, percent, percent + reach])
    return middle, (high - low) / 4


def compare_statistics(path: Path) -> Iterator[Comparison]:
    """Compare the spreads as ratios to the Matlab program's, and K and XPR in dB."""
    for line, row in read_table(path, "scenario", "condition")[1].items():
        kind, rng = row_kind(row), np.random.default_rng(line)
        drawn = draw_ensemble(kind, LINKS, parse_number(row["distance_m"]), Options(), rng)
        is_los, case = (
            kind.condition == Condition.LOS,
            f"line {line}, {kind.scenario} {kind.condition}",
        )
        for percent in QUANTILES:
            for values, (name, unit) in zip(drawn.spreads, columns_for(kind), strict=True):
                if kind.scenario not in NOT_COMPARABLE:
                    ours, error = _quantile(values, percent)
                    theirs = parse_number(row[f"{name}_q{percent}_{unit}"])
                    both = np.hypot(error / ours, parse_number(row[f"{name}_q{percent}_rel_se"]))
                    allowed = _STANDARD_ERRORS * both + _LOS_ANGLE_ALLOWANCE * (
                        is_los and unit == "deg"
                    )
                    yield Comparison(
                        f"{case}: {name}_q{percent} as a ratio", ours / theirs, 1, allowed
                    )
            levels_db = {
                "xpr": drawn.xpr_db,
                **({"k": 10 * np.log10(drawn.k_factor)} if is_los else {}),
            }
            for name, values in levels_db.items():
                ours, error = _quantile(values, percent)
                allowed = _STANDARD_ERRORS * error * np.sqrt(1 + LINKS / parse_number(row["links"]))
                column = f"{name}_q{percent}_db"
                yield Comparison(f"{case}: {column}", ours, parse_number(row[column]), allowed)


def compare_delay_lines(path: Path) -> Iterator[Comparison]:
    """Compare the clustered delay lines, each within one unit of the table's last digit."""
    options = Options(fixed_pdp=True, fixed_angles=True, delay_step_s=0)
    for line, row in read_table(path, "scenario", "condition")[1].items():
        kind = row_kind(row)
        drawn = draw_ensemble(kind, 1, 100, options, np.random.default_rng(0))
        computed = {
            f"computed_{name}_{unit}": (value, 0.001)
            for value, (name, unit) in zip(
                drawn.spreads[:, 0], columns_for(kind, ("B4",)), strict=True
            )
        }
        computed["xpr_db"] = drawn.xpr_db[0], 0.001
        if drawn.k_factor[0] or row["k_link_from_ray_powers_db"]:
            computed["k_link_from_ray_powers_db"] = 10 * np.log10(drawn.k_factor[0]), 0.01
        if row["k_stated_refers_to"] == "whole link":  # stated to one decimal
            computed["k_stated_db"] = round(10 * np.log10(drawn.k_factor[0]), 1), 0.001
        for column, (value, tolerance) in computed.items():
            yield Comparison(f"line {line}: {column}", value, parse_number(row[column]), tolerance)
