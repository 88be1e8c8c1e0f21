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
from .reader.import_log import ImportLog
from .reader.selection import select
from .reader.unused import warn_of_unused
from .reading import read
from .scoring import data_warnings, environment_of, prepared

BINS_FILE = REFERENCE_DATA / "measured" / "bins.csv"
_FACTS_FILE = BINS_FILE.with_name("campaigns.csv")

# The height of the higher antenna from which a user's site counts as a rooftop, and as a hill.
_ROOFTOP_FROM_M, _HILL_FROM_M = 15, 100


@dataclass(frozen=True, eq=False)
class Campaign:
    """One set of measurements, with the facts that a report must state about it.

    `pl.campaigns` and `pl.read_campaign` make them. `pl.campaign_table` explains the facts.

    Attributes
    ----------
    name, title : str
        The identifier, and the name for display.
    rows : pandas.DataFrame
        What is scored: single samples, or distance bins for a bundled campaign.
    path : pathlib.Path
        The file of measurements.
    files : list of pathlib.Path
        Every file that was read, including a table of cells and antenna patterns.
    account, warnings : list of str
        How a user's file was read, and what looked wrong in it.
    mast_height_m : float or None
        The antenna's height above its own ground, if `rows` hold an effective height instead.
    """

    name: str
    site: str
    environment: str
    frequency_mhz: float
    place: str
    credit: str
    caution: str
    rows: pd.DataFrame
    path: Path = BINS_FILE
    account: Sequence[str] = ()
    warnings: Sequence[str] = ()
    files: Sequence[Path] = (BINS_FILE, _FACTS_FILE)
    title: str = ""
    site_kind: str = ""
    level: str = "undocumented"
    level_doubt_db: float = np.nan
    gross_bias_only: bool = False
    mast_height_m: float | None = None

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Campaign)
            and (self.name, self.environment) == (other.name, other.environment)
            and self.rows.equals(other.rows)
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<campaign {self.title}: {self.environment}, {self.setting}>"

    def varied(
        self,
        *,
        offset_db: float = 0,
        tx_height_m: float | None = None,
        between_m: tuple[float, float] = (0, np.inf),
        equal_bins: bool = False,
    ) -> "Campaign":
        """Return a copy under other assumptions, for a sensitivity case.

        Parameters
        ----------
        offset_db : float, default 0
            An error of calibration, in dB, which is added to every measured loss.
        tx_height_m : float, optional
            The transmitter height to give the models, in m, such as `mast_height_m`.
        between_m : pair of float, default (0, inf)
            Keep the rows from the first distance up to, but not including, the second, in m.
        equal_bins : bool, default False
            Give every distance bin the same weight, however many samples it holds.

        Returns
        -------
        Campaign
            Its `rows` are empty if none lies between the distances.

        Examples
        --------
        >>> import pathloss_core as pl
        >>> nottingham = pl.campaigns()["ofcom_nottingham"]
        >>> at_mast_height = nottingham.varied(tx_height_m=nottingham.mast_height_m)
        >>> pl.score(at_mast_height, pl.extended_hata).rmse_db.round(1).item()
        15.1
        """
        if not between_m[0] < between_m[1]:
            raise ValueError(f"between_m={between_m} must be two distances, the shorter first")
        rows = self.rows[self.rows["distance_m"].between(*between_m, inclusive="left")]
        levels = rows.filter(["loss_db", "p10_db", "median_db", "p90_db", "noise_floor_db"])
        rows = rows.assign(**levels + offset_db)
        if tx_height_m is not None:
            rows = rows.assign(tx_height_m=tx_height_m)
        if equal_bins and is_binned(rows):
            rows = rows.assign(samples=1)
        elif equal_bins:
            # Each sample becomes a bin of its own, with its share of the weight.
            sizes = rows.groupby(_bin_numbers(rows))["loss_db"].transform("size")
            rows = rows.assign(samples=1 / sizes, std_db=0.0, p10_db=np.nan)
        return replace(self, rows=rows.reset_index(drop=True))

    @functools.cached_property
    def bins(self) -> pd.DataFrame:
        """The count, median and percentiles of the loss in each distance bin."""
        return self.rows if is_binned(self.rows) else distance_bins(self.rows)

    @property
    def marks(self) -> Array:
        """Up to five of the bins' distances, in m, at which a table gives its values."""
        x = self.bins.distance_m.to_numpy()
        return x[np.unique(np.linspace(0, x.size - 1, 5).round().astype(int))]

    @property
    def setting(self) -> str:
        """The frequency and the antenna heights, in words."""
        frequency, tx, rx = (
            " to ".join(dict.fromkeys(f"{end:.5g}" for end in self.rows[name].agg(["min", "max"])))
            for name in ("frequency_mhz", "tx_height_m", "rx_height_m")
        )
        ends = (
            ("base station", "terminal") if "uplink" in self.rows else ("transmitter", "receiver")
        )
        return f"{frequency} MHz, {ends[0]} {tx} m, {ends[1]} {rx} m"

    def curve(self) -> Curve:
        """Return the median loss in each bin, with the 10-90 % band, as a curve for a chart."""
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
        """Return a chart of the measurements and of `variants` at each bin's own heights."""
        x = self.bins.distance_m.to_numpy()
        models = [model_curve(variant, x, **self.bins[list(GEOMETRY)]) for variant in variants]
        return Chart(AXES["distance_m"], [self.curve(), *models], self.marks, log_x=True)


def _bin_numbers(data: pd.DataFrame) -> Array:
    return np.floor(20 * np.log10(data["distance_m"].to_numpy()) + 1e-9)


def distance_bins(data: pd.DataFrame) -> pd.DataFrame:
    """Return the statistics of single samples in twenty distance bins a decade."""
    log_d = np.log10(data["distance_m"].to_numpy())
    groups = data.assign(distance_m=log_d).groupby(_bin_numbers(data))
    bins = groups[list(GEOMETRY)].mean().round(9).assign(samples=groups.size())
    bins["distance_m"] = 10 ** bins["distance_m"]
    bins[["p10_db", "median_db", "p90_db"]] = groups["loss_db"].quantile([0.1, 0.5, 0.9]).unstack()
    return bins.reset_index(drop=True)


def read_campaign(
    file: str | Path | None, *, average_m: float | None = None, **options: Any
) -> Campaign:
    """Read a file of measurements as a campaign, to be scored beside the bundled ones.

    Unlike `pl.read_measurements` it issues no warnings, but keeps them for a report to print.

    Parameters
    ----------
    file : str, path or None
        The measurements. None gives the synthetic example.
    average_m : float, optional
        Average the samples over stretches of this length, in m.
    **options
        The options of `pl.read_measurements`. The frequency, both heights and the environment
        must be given here if the file does not state them.

    Returns
    -------
    Campaign
        Its `rows` are the samples, `account` says how they were read, and `warnings` what looked
        wrong. Outdoors, its `site_kind` follows from the higher antenna: "hill" from 100 m,
        "rooftop" from 15 m, and otherwise "low mast".
    """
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
        title=data.attrs["name"],
        site_kind=_site_kind(data),
    )


from_file = read_campaign  # Its name in earlier releases.


def _site_kind(data: pd.DataFrame) -> str:
    if environment_of(data) == "indoor":
        return "indoor"
    height_m = data[["tx_height_m", "rx_height_m"]].max(axis="columns").median()
    if height_m >= _HILL_FROM_M:
        return "hill"
    return "rooftop" if height_m >= _ROOFTOP_FROM_M else "low mast"


def _example(options: ReadOptions) -> tuple[pd.DataFrame, list[str], list[str]]:
    data, log = synthetic.synthetic_drive(), ImportLog()
    log.note(
        f"Synthetic: {synthetic.LOSS_AT_1_KM_DB:g} dB at 1 km, exponent {synthetic.EXPONENT:g}, "
        f"and correlated shadowing of {synthetic.SIGMA_DB:g} dB"
    )
    names = (*LINK_SETTINGS, "noise_floor_db")
    settings = {name: value for name in names if (value := getattr(options, name))}
    data = data.assign(row=data.index + 1, stated_mhz=data["frequency_mhz"], **settings)
    data = select(data, options, log).reset_index(drop=True).drop(columns="stated_mhz")
    log.use(*names)
    warn_of_unused(options, log, "no file of measurements is given")
    return data, log.notes, log.warnings


def campaigns() -> Mapping[str, Campaign]:
    """Return the bundled campaigns: statistics of public measurements, in distance bins.

    Returns
    -------
    mapping of str to Campaign
        Each campaign under its name. Where an effective height is known, which is the antenna's
        height above the ground at the receiver, the rows hold it as `tx_height_m`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> pl.campaigns()["korea_bundang_3400"].setting
    '3400 MHz, transmitter 19 m, receiver 2 m'
    """
    return {name: replace(each, rows=each.rows.copy()) for name, each in _bundled().items()}


@functools.cache
def _bundled() -> Mapping[str, Campaign]:
    facts = pd.read_csv(_FACTS_FILE, encoding="utf-8", index_col="campaign")
    facts_of = facts.drop(columns="obtained_from").to_dict("index")
    # In a user's file, the column `censored` is a flag and not a count.
    renamed = {"mean_db": "loss_db", "censored": "censored_samples"}
    table = pd.read_csv(BINS_FILE, encoding="utf-8").rename(columns=renamed)
    found = {}
    for name, bins in table.groupby("campaign", sort=False):
        first, effective_m = bins.iloc[0], bins.pop("tx_effective_height_m")
        found[name] = Campaign(
            name=name,
            site=first.site,
            environment=first.environment,
            frequency_mhz=float(first.frequency_mhz),
            rows=bins.assign(tx_height_m=effective_m.fillna(bins.tx_height_m)).reset_index(
                drop=True
            ),
            mast_height_m=float(first.tx_height_m) if effective_m.notna().any() else None,
            **facts_of[name],
        )
    return found
