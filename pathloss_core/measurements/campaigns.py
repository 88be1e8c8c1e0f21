"""Campaigns: the bundled ones, which are statistics in distance bins, and users' files."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.charts import AXES, Chart, Curve, model_curve
from ..analysis.variants import GEOMETRY, Variant
from ..framework import Array
from ..support.bundled import REFERENCE_DATA
from . import synthetic
from .errors import LINK_SETTINGS, is_binned, require_columns
from .options import ReadOptions
from .reader.ledger import Ledger
from .reader.selection import select
from .reader.unused import warn_of_unused
from .reading import read
from .scoring import data_warnings, environment_of, prepared

BINS_FILE = REFERENCE_DATA / "measured" / "bins.csv"

_NTIA = "NTIA/ITS, published with its ISART 2024 tutorial"
_PARK = "published with Park, Tettey and Jo, arXiv:1904.02383"
# Site -> place, credit and caution.
_SITES = {
    "martin_acres": (
        "Martin Acres, Boulder",
        _NTIA,
        "Single-family homes. The high site is on a mesa and spans little distance.",
    ),
    "salt_lake": (
        "Salt Lake City",
        _NTIA,
        "One drive under three hilltop transmitters, so one site. Short spans; successive samples "
        "are correlated.",
    ),
    "bundang": ("Bundang, Korea", _PARK, "Heights are from the authors' notebooks."),
    "mokdong": (
        "Mokdong, Korea",
        _PARK,
        "Heights are from the authors' notebooks. May be truncated near 155 dB.",
    ),
    "colorado_plains": (
        "Colorado plains",
        "ITS Phase 2, set R1: McQuate et al., ERL 65-ITS 58, 1968",
        "Out of band, 32 paths, terrain dominates, weak paths dropped. Shows gross bias only.",
    ),
}


_TITLES = {
    "ntia_martin_acres_low": "Martin Acres, low mast",
    "ntia_martin_acres_high": "Martin Acres, mesa",
    "ntia_slc_browning": "Salt Lake City, Browning",
    "ntia_slc_ensign": "Salt Lake City, Ensign",
    "ntia_slc_citycreek": "Salt Lake City, City Creek",
    "korea_bundang_3400": "Bundang, 3400 MHz",
    "korea_mokdong_3400": "Mokdong, 3400 MHz",
    "korea_bundang_5300": "Bundang, 5300 MHz",
    "korea_mokdong_5300": "Mokdong, 5300 MHz",
    "its_colorado_plains_4595": "Colorado plains",
}


@dataclass(frozen=True, eq=False)
class Campaign:
    """One set of measurements. `rows` are scored: single samples, or for a bundled one its bins."""

    name: str
    site: str
    environment: str
    frequency_mhz: float
    place: str
    credit: str
    caution: str
    rows: pd.DataFrame
    # Of a user's file: where it is, how it was read, and what looked wrong.
    path: Path = BINS_FILE
    account: Sequence[str] = ()
    warnings: Sequence[str] = ()
    # All that were read: the measurements, a table of cells and antenna patterns.
    files: Sequence[Path] = (BINS_FILE,)

    def __eq__(self, other: object) -> bool:
        same_name = isinstance(other, Campaign) and self.name == other.name
        return same_name and self.rows.equals(other.rows)  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<campaign {self.title}: {self.environment}, {self.setting}>"

    @property
    def title(self) -> str:
        """Its name in a report."""
        return _TITLES[self.name] if self.path == BINS_FILE else self.name

    @functools.cached_property
    def bins(self) -> pd.DataFrame:
        return self.rows if is_binned(self.rows) else distance_bins(self.rows)

    @property
    def gross_bias_only(self) -> bool:
        """The bundled rural set has too few paths for a deviation to mean anything."""
        return self.site == "colorado_plains"

    @property
    def marks(self) -> Array:
        """A few of the bins' distances, for a table."""
        x = self.bins.distance_m.to_numpy()
        return x[np.unique(np.linspace(0, x.size - 1, 5).round().astype(int))]

    @property
    def setting(self) -> str:
        """Frequency and heights in words."""
        frequency, tx, rx = (
            " to ".join(dict.fromkeys(f"{end:.5g}" for end in self.rows[name].agg(["min", "max"])))
            for name in ("frequency_mhz", "tx_height_m", "rx_height_m")
        )
        ends = (
            ("base station", "terminal") if "uplink" in self.rows else ("transmitter", "receiver")
        )
        return f"{frequency} MHz, {ends[0]} {tx} m, {ends[1]} {rx} m"

    def curve(self) -> Curve:
        """The median in each bin, with the 10-90 % band."""
        bins = self.bins
        return Curve(
            "Synthetic median" if self.site == "synthetic" else "Measured median",
            bins.distance_m.to_numpy(),
            bins.median_db.to_numpy(),
            band=(bins.p10_db.to_numpy(), bins.p90_db.to_numpy()),
            band_names=("10 %", "90 %"),
            style="points",
        )

    def chart(self, variants: Iterable[Variant]) -> Chart:
        """The measurements, and the models at each bin's own frequency and heights."""
        x = self.bins.distance_m.to_numpy()
        models = [model_curve(variant, x, **self.bins[list(GEOMETRY)]) for variant in variants]
        return Chart(AXES["distance_m"], [self.curve(), *models], self.marks, log_x=True)


def distance_bins(data: pd.DataFrame) -> pd.DataFrame:
    """Statistics of single samples in twenty bins a decade, as the bundled campaigns have them."""
    log_d = np.log10(data["distance_m"].to_numpy())
    groups = data.assign(distance_m=log_d).groupby(np.floor(20 * log_d + 1e-9))
    bins = groups[list(GEOMETRY)].mean().round(9).assign(samples=groups.size())
    bins["distance_m"] = 10 ** bins["distance_m"]
    bins[["p10_db", "median_db", "p90_db"]] = groups["loss_db"].quantile([0.1, 0.5, 0.9]).unstack()
    return bins.reset_index(drop=True)


def from_file(file: str | None, *, average_m: float | None = None, **options: Any) -> Campaign:
    """A user's file, read with the reader's options. Without a file, the synthetic example."""
    chosen = ReadOptions.of(**options)
    needed = (*LINK_SETTINGS, "environment")
    data, account, warnings = read(Path(file), chosen, needed=needed) if file else _example(chosen)
    files = [Path(each) for each in data.attrs.get("files", ())]
    require_columns(data, needed, f"scoring {data.attrs['name']}")
    data = prepared(data, average_m=average_m)
    if average_m is not None:
        account.append(f"averaged over {average_m:g} m to {len(data):,} local means")
    warnings += data_warnings(data)
    sites = list(data["site"].unique()) if "site" in data else []
    site = str(sites[0]) if len(sites) == 1 and sites[0] else data.attrs["name"]
    return Campaign(
        name=data.attrs["name"],
        site=site.casefold().replace(" ", "_"),
        environment=environment_of(data),
        frequency_mhz=float(data["frequency_mhz"].median()),
        place=site,
        credit="supplied by this report's author" if file else "generated",
        caution=" ".join(f"Warning: {each}." for each in warnings),
        rows=data,
        path=Path(file or ""),
        account=[*account, *(f"Warning: {each}" for each in warnings)],
        warnings=warnings,
        files=files,
    )


def _example(options: ReadOptions) -> tuple[pd.DataFrame, list[str], list[str]]:
    data, ledger = synthetic.synthetic_drive(), Ledger()
    ledger.note(
        f"Synthetic: {synthetic.LOSS_AT_1_KM_DB:g} dB at 1 km, exponent {synthetic.EXPONENT:g}, "
        f"and correlated shadowing of {synthetic.SIGMA_DB:g} dB"
    )
    names = (*LINK_SETTINGS, "noise_floor_db")
    settings = {name: value for name in names if (value := getattr(options, name))}
    data = data.assign(row=data.index + 1, stated_mhz=data["frequency_mhz"], **settings)
    data = select(data, options, ledger).reset_index(drop=True).drop(columns="stated_mhz")
    ledger.use(*names)
    warn_of_unused(options, ledger, "no file of measurements is given")
    return data, ledger.notes, ledger.warnings


def campaigns() -> Mapping[str, Campaign]:
    """The bundled campaigns by name: statistics of public measurements, in distance bins."""
    return {name: replace(each, rows=each.rows.copy()) for name, each in _bundled().items()}


@functools.cache
def _bundled() -> Mapping[str, Campaign]:
    table = pd.read_csv(BINS_FILE, encoding="utf-8").rename(columns={"mean_db": "loss_db"})
    # On a hill site, the height that matters is the antenna's above the ground at the receiver.
    table["tx_height_m"] = table.pop("tx_effective_height_m").fillna(table.tx_height_m)
    found = {}
    for name, bins in table.groupby("campaign", sort=False):
        first = bins.iloc[0]
        found[name] = Campaign(
            name,
            first.site,
            first.environment,
            float(first.frequency_mhz),
            *_SITES[first.site],
            bins.reset_index(drop=True),
        )
    return found
