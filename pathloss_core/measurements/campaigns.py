"""The bundled campaigns: other people's measurements, as statistics in distance bins."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._wording import number
from ..bundled import REFERENCE_DATA
from ..charts import AXES, Chart, Curve, model_curve
from ..variants import GEOMETRY, Variant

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
        "One drive, three hill sites, short spans. Successive samples are correlated.",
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


@dataclass(frozen=True, eq=False)
class Campaign:
    """One transmitter's measurements. `bins` has the columns that scoring takes."""

    name: str
    site: str
    environment: str
    frequency_mhz: float
    place: str
    credit: str
    caution: str
    bins: pd.DataFrame

    @property
    def setting(self) -> str:
        """Frequency and heights in words."""
        heights = dict.fromkeys(f"{h:.4g}" for h in self.bins.tx_height_m.agg(["min", "max"]))
        return (
            f"{number(self.frequency_mhz)} MHz, transmitter {' to '.join(heights)} m, "
            f"receiver {number(self.bins.rx_height_m.iloc[0])} m"
        )

    def curve(self) -> Curve:
        """The median in each bin, with the 10-90 % band."""
        bins = self.bins
        return Curve(
            "Measured median",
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
        marks = x[np.unique(np.linspace(0, x.size - 1, 5).round().astype(int))]
        return Chart(AXES["distance_m"], [self.curve(), *models], marks, log_x=True)


@functools.cache
def campaigns() -> Mapping[str, Campaign]:
    """The bundled campaigns by name."""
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
