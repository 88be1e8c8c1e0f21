"""An interference budget between one interferer and one victim."""

from dataclasses import asdict, dataclass
from typing import Any

from ...analysis.separation import link_budget


@dataclass(frozen=True)
class Budget:
    """The inputs of `link_budget` for one link.

    `entry_loss_db` is that of all the walls at the median location. `least_entry_loss_db`, if it
    differs, is that for the share of locations which must be protected.
    """

    eirp_dbm: float
    bandwidth_mhz: float
    out_of_block_db: float
    victim_bandwidth_mhz: float
    victim_gain_dbi: float
    noise_figure_db: float
    i_over_n_db: float
    discrimination_db: float
    entry_loss_db: float
    least_entry_loss_db: float | None = None

    def _terms(self, entry_loss_db: float | None = None) -> Any:
        inputs = asdict(self)
        del inputs["least_entry_loss_db"]
        if entry_loss_db is not None:
            inputs["entry_loss_db"] = entry_loss_db
        return link_budget(**inputs).iloc[0]

    @property
    def coupling_loss_db(self) -> float:
        """The least path loss that protects the victim."""
        return float(self._terms().required_loss_db)

    @property
    def protecting_loss_db(self) -> float:
        """The least path loss that protects the victim behind the weaker walls."""
        return float(self._terms(self.least_entry_loss_db).required_loss_db)

    def rows(self) -> list[dict[str, Any]]:
        """Return the terms, and last their sum."""
        terms = self._terms()
        terms_db = {
            "EIRP (dBm)": self.eirp_dbm,
            "Out of block (dB)": -self.out_of_block_db,
            "Share of band (dB)": terms.bandwidth_share_db,
            "Victim's gain (dBi)": self.victim_gain_dbi,
            "Off beam (dB)": -self.discrimination_db,
            "Walls (dB)": -self.entry_loss_db,
            "Less noise (dBm)": -terms.noise_dbm,
            "Less I/N (dB)": -self.i_over_n_db,
            "Required loss (dB)": terms.required_loss_db,
        }
        return [{"Term": name, "dB": float(value)} for name, value in terms_db.items()]
