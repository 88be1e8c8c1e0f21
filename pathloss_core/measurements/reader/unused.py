"""Telling the user of each option that had no effect."""

from ..options import ReadOptions, option
from .import_log import ImportLog

_OVERRULED = "an option gives that setting for all rows"
_NO_PATTERN = "no pattern is given, by antenna or beamwidth_deg"
_NO_VERTICAL_PATTERN = "no antenna has a vertical pattern, from a file or vertical_beamwidth_deg"
_WHY = {
    ("tx_lat", "tx_lon"): "the distances come from a column, and no position is compared with them",
    ("distance_column", "distance_unit"): "the distances come from the positions",
    ("lat_column", "lon_column"): "a position needs both a latitude and a longitude",
    ("tx_height_column", "rx_height_column", "frequency_column"): _OVERRULED,
    ("frequency_unit",): "the file states no frequency",
    ("encoding",): "a workbook has no code page",
    ("technology",): "it serves only to convert channel numbers, and to recognise RSRP",
    ("channel_column",): f"only channels of LTE and NR are converted; see {option('technology')}",
    ("delimiter",): "a workbook has no delimiter",
    ("antenna", "beamwidth_deg", "vertical_beamwidth_deg"): "every cell has a pattern of its own",
    ("azimuth_deg",): _NO_PATTERN,
    ("tilt_deg", "electrical_tilt_deg"): _NO_VERTICAL_PATTERN,
    ("front_to_back_db",): "it goes with beamwidth_deg",
}


def warn_of_unused(options: ReadOptions, log: ImportLog, why: str = "") -> None:
    """Warn of each option that had no effect. `why`, if given, replaces the usual reasons."""
    reasons = {name: reason for names, reason in _WHY.items() for name in names}
    for name in (name for name in options.given() if name not in log.used):
        reason = (
            log.why_unused.get(name) or why or reasons.get(name, "nothing in the file needs it")
        )
        log.warn(f"{option(name)} is not used: {reason}")
