"""An interference budget between one interferer and one victim."""

import math
from dataclasses import dataclass
from typing import Any

_BOLTZMANN_J_PER_K = 1.380649e-23
_REFERENCE_TEMPERATURE_K = 290


@dataclass(frozen=True)
class Budget:
    """`entry_loss_db` is that of all the walls at the median location. `least_entry_loss_db`, if
    it differs, is that at the share of locations which must be protected."""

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

    def _terms_db(self) -> dict[str, float]:
        thermal_w = _BOLTZMANN_J_PER_K * _REFERENCE_TEMPERATURE_K * 1e6 * self.victim_bandwidth_mhz
        noise_dbm = 10 * math.log10(thermal_w) + 30 + self.noise_figure_db
        share = min(1, self.victim_bandwidth_mhz / self.bandwidth_mhz)
        return {
            "EIRP (dBm)": self.eirp_dbm,
            "Out of block (dB)": -self.out_of_block_db,
            "Share of band (dB)": 10 * math.log10(share),
            "Victim's gain (dBi)": self.victim_gain_dbi,
            "Off beam (dB)": -self.discrimination_db,
            "Walls (dB)": -self.entry_loss_db,
            "Less noise (dBm)": -noise_dbm,
            "Less I/N (dB)": -self.i_over_n_db,
        }

    @property
    def coupling_loss_db(self) -> float:
        """The least path loss that protects the victim."""
        return sum(self._terms_db().values())

    @property
    def protecting_loss_db(self) -> float:
        """The same, behind the weaker walls."""
        if self.least_entry_loss_db is None:
            return self.coupling_loss_db
        return self.coupling_loss_db + self.entry_loss_db - self.least_entry_loss_db

    def rows(self) -> list[dict[str, Any]]:
        """The terms, and last their sum."""
        terms_db = {**self._terms_db(), "Required loss (dB)": self.coupling_loss_db}
        return [{"Term": name, "dB": float(value)} for name, value in terms_db.items()]
