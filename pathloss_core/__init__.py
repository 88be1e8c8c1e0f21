"""Radio propagation models for spectrum engineering, each with its source, range and evidence.

The names in `__all__` are public. Importing the package loads NumPy and nothing heavier.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._compat.moved import MOVED as _MOVED
from .analysis.clutter import with_clutter
from .analysis.inversion import distance_for_loss
from .analysis.mixture import mixed_by_los_probability
from .analysis.naming import as_variant
from .analysis.own_models import define_model
from .analysis.sampling import draw_los, draw_loss
from .analysis.variants import Variant
from .framework import Evidence, Model, PercentWarning, UnusedOptionWarning, ValidityWarning
from .models.catalogue import MODELS
from .models.cost231_hata import cost231_hata
from .models.cost231_hata_802_16m import cost231_hata_802_16m
from .models.ecc33 import ecc33
from .models.epm73 import epm73
from .models.ericsson9999 import ericsson9999
from .models.extended_hata import extended_hata
from .models.extended_hata_srd import extended_hata_srd
from .models.f1402 import f1402
from .models.free_space import free_space
from .models.ieee80211_c import ieee80211_c
from .models.m2135 import m2135
from .models.okumura_hata import okumura_hata
from .models.p452 import p452
from .models.p452_simplified import p452_simplified
from .models.p452_terrain import p452_terrain
from .models.p1411.rooftops import p1411_below_rooftop, p1411_over_rooftop
from .models.p1411.street_level import p1411_street_level
from .models.p1546 import p1546
from .models.p1812 import p1812
from .models.p2108_clutter import p2108_clutter
from .models.p2109_building_entry import p2109_building_entry
from .models.profile import Profile
from .models.sakagami import sakagami
from .models.spherical_diffraction import spherical_diffraction
from .models.sui import sui
from .models.sui_802_16j import sui_802_16j
from .models.tr38901 import tr38901
from .models.winner1 import winner1
from .models.winner2 import winner2

if TYPE_CHECKING:
    from . import wim
    from .analysis.calibrated import CalibratedModel, load_model
    from .analysis.environments import in_environment
    from .analysis.plots import plot_losses
    from .analysis.separation import link_budget, separation_table
    from .analysis.tidy import loss_table, sensitivity
    from .explorer.app import Explorer
    from .measurements.calibration import calibrate
    from .measurements.campaigns import Campaign, campaigns, read_campaign
    from .measurements.options import MeasurementWarning
    from .measurements.pooling import campaign_table, pool_scores, score_campaigns
    from .measurements.reading import read_measurements
    from .measurements.row_errors import residuals
    from .measurements.scoring import score
    from .measurements.synthetic import synthetic_drive
    from .terrain.elevation import profile_between
    from .terrain.figures import plot_profile
    from .terrain.ground import Ground, GroundWarning, NoGround
    from .terrain.maps import loss_map
    from .terrain.profile_files import read_profile
    from .verification.crosscheck.comparison import CrossCheck, crosscheck
    from .verification.crosscheck.vectors import vectors_for
else:
    # These need more than NumPy, so each is imported when it is first used.
    _LAZY = {
        "CalibratedModel": "analysis.calibrated",
        "Campaign": "measurements.campaigns",
        "CrossCheck": "verification.crosscheck.comparison",
        "Explorer": "explorer.app",
        "Ground": "terrain.ground",
        "GroundWarning": "terrain.ground",
        "MeasurementWarning": "measurements.options",
        "NoGround": "terrain.ground",
        "calibrate": "measurements.calibration",
        "campaign_table": "measurements.pooling",
        "campaigns": "measurements.campaigns",
        "crosscheck": "verification.crosscheck.comparison",
        "in_environment": "analysis.environments",
        "link_budget": "analysis.separation",
        "load_model": "analysis.calibrated",
        "loss_map": "terrain.maps",
        "loss_table": "analysis.tidy",
        "plot_losses": "analysis.plots",
        "plot_profile": "terrain.figures",
        "pool_scores": "measurements.pooling",
        "profile_between": "terrain.elevation",
        "read_campaign": "measurements.campaigns",
        "read_measurements": "measurements.reading",
        "read_profile": "terrain.profile_files",
        "residuals": "measurements.row_errors",
        "score": "measurements.scoring",
        "score_campaigns": "measurements.pooling",
        "sensitivity": "analysis.tidy",
        "separation_table": "analysis.separation",
        "synthetic_drive": "measurements.synthetic",
        "vectors_for": "verification.crosscheck.vectors",
    }

    def __getattr__(name: str) -> object:
        if name == "wim" or name in _MOVED:
            return import_module(f".{name}", __name__)
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__ = "0.2.0"

__all__ = [
    "MODELS",
    "CalibratedModel",
    "Campaign",
    "CrossCheck",
    "Evidence",
    "Explorer",
    "Ground",
    "GroundWarning",
    "MeasurementWarning",
    "Model",
    "NoGround",
    "PercentWarning",
    "Profile",
    "UnusedOptionWarning",
    "ValidityWarning",
    "Variant",
    "as_variant",
    "calibrate",
    "campaign_table",
    "campaigns",
    "cost231_hata",
    "cost231_hata_802_16m",
    "crosscheck",
    "define_model",
    "distance_for_loss",
    "draw_los",
    "draw_loss",
    "ecc33",
    "epm73",
    "ericsson9999",
    "extended_hata",
    "extended_hata_srd",
    "f1402",
    "free_space",
    "ieee80211_c",
    "in_environment",
    "link_budget",
    "load_model",
    "loss_map",
    "loss_table",
    "m2135",
    "mixed_by_los_probability",
    "okumura_hata",
    "p452",
    "p452_simplified",
    "p452_terrain",
    "p1411_below_rooftop",
    "p1411_over_rooftop",
    "p1411_street_level",
    "p1546",
    "p1812",
    "p2108_clutter",
    "p2109_building_entry",
    "plot_losses",
    "plot_profile",
    "pool_scores",
    "profile_between",
    "read_campaign",
    "read_measurements",
    "read_profile",
    "residuals",
    "sakagami",
    "score",
    "score_campaigns",
    "sensitivity",
    "separation_table",
    "spherical_diffraction",
    "sui",
    "sui_802_16j",
    "synthetic_drive",
    "tr38901",
    "vectors_for",
    "wim",
    "winner1",
    "winner2",
    "with_clutter",
]
