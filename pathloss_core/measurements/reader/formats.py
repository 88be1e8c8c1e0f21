"""Naming the radio formats that the reader does not take, and what to do with them."""

import re
from pathlib import Path

from ...tables.formats import first_bytes, format_error


def refuse_radio_formats(path: Path) -> None:
    """Raise a ValueError with advice if the file is a Nemo, TEMS or ITU-R data bank file."""
    start, suffix = first_bytes(path), path.suffix.casefold()
    if re.match(rb"#(PRODUCT|FF),", start) or suffix == ".nmf":
        advice = "export positions, cells and levels as CSV from Nemo"
        raise format_error("a Nemo (.nmf) log", advice)
    if suffix == ".trp":
        raise format_error("a TEMS (.trp) log", "export it as text from TEMS")
    if re.search(rb"(?i)\{begin\s*of\s*(profile|meteorology|measurements)\}", start):
        raise format_error(
            "one path of the ITU-R Study Group 3 data bank",
            "to compute its loss, give it to `pathloss loss p1812` as --profile. To score it, copy "
            "its results into a table with the columns distance_km, loss_db, frequency_mhz, "
            "tx_height_m and rx_height_m",
        )
