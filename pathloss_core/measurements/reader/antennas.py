"""Each row's antenna pattern, and how much it takes off the EIRP in that row's direction."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.antenna_patterns import (
    FRONT_TO_BACK_DB,
    Pattern,
    attenuation_db,
    band_warning,
    from_beamwidths,
    read_msi,
)
from ...framework import Array
from ...support.wording import listed, number
from ..options import ReadOptions, option, options_named
from .cells import CellTable
from .import_log import DOUBT, ImportLog, quoted
from .settings import Settings

_BEAMWIDTHS = {"beamwidth_deg", "vertical_beamwidth_deg"}
_BEAM = ("beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db")
_SAME_TILT_DEG = 1
_FLAT = from_beamwidths(None, None, FRONT_TO_BACK_DB)  # for a cell without a pattern


class Antennas:
    """The patterns that the options and the table of cells name, each loaded once.

    `default` is the pattern that the options give, for every cell without one of its own.
    """

    def __init__(self, options: ReadOptions, cells: CellTable | None) -> None:
        self._options, self._cells = options, cells
        self._loaded: dict[Any, Pattern] = {}
        self._not_found: dict[str, None] = {}  # the table's antennas without a file, in order
        self.default = self._pattern_of(None, ImportLog())

    @property
    def files(self) -> list[Path]:
        """The pattern files that have been read."""
        return [key for key in self._loaded if isinstance(key, Path)]

    @property
    def may_need_heights(self) -> bool:
        """Whether some antenna may have a vertical pattern, which needs both heights."""
        in_table = self._cells and self._cells.roles & {"antenna", "vertical_beamwidth_deg"}
        return bool(in_table or (self.default and self.default.vertical_db.any()))

    def named_files(self) -> list[Path]:
        """Return every pattern file that is named, also for cells that are not in the log."""
        names = dict.fromkeys(self._cells.texts.get("antenna", ())) if self._cells else {}
        return [*self.files, *filter(None, map(self._find, filter(None, names)))]

    def _find(self, name: str) -> Path | None:
        """Find a pattern file, whose name may lack the suffix or have another machine's folder."""
        assert self._cells is not None
        folder, written = self._cells.path.parent.absolute(), name.replace("\\", "/")
        paths = (
            folder / (stem + suffix)
            for stem in (written, written.rpartition("/")[2])
            for suffix in ("", ".msi", ".MSI", ".pln", ".PLN")
        )
        return next((path for path in paths if path.is_file()), None)

    def _file_of(self, cells: CellTable, entry: int, log: ImportLog) -> Path | None:
        """Return the pattern file that an entry of the table names, or None if it has none."""
        name = cells.texts["antenna"][entry] if "antenna" in cells.texts else ""
        if not name.strip("-"):
            return None
        if not (path := self._find(name)):
            # Operators' tables often hold the antenna's product name here.
            has_own = any(cells.numbers[role][entry] > 0 for role in cells.roles & _BEAMWIDTHS)
            if not (has_own or self.default):
                raise ValueError(
                    f"{cells.path.name}, line {cells.lines[entry]}: there is no antenna file "
                    f"{name!r}. Put it beside the table, or give "
                    + options_named(["beamwidth_deg", "antenna"], "or")
                )
            self._not_found[name] = None
            return None
        if re.search(r"[/\\]", name) and path.parent == cells.path.parent.absolute():
            log.note(f"antenna: {path.name} is taken from beside {cells.path.name}")
        return path

    def _pattern_of(self, entry: int | None, log: ImportLog) -> Pattern | None:
        """Return the pattern of one entry of the table of cells, or for None that of the options.

        The cell's own file comes first, then its own beamwidths, and then the options.
        """
        cells, path, own_beam = self._cells, None, {}
        if cells and entry is not None:
            path = self._file_of(cells, entry, log)
            values = {role: cells.numbers[role][entry] for role in cells.roles.intersection(_BEAM)}
            own_beam = {role: value for role, value in values.items() if value > 0}
        if not path and self._options.antenna and not own_beam.keys() & _BEAMWIDTHS:
            path = Path(self._options.antenna).expanduser().absolute()
            log.use("antenna")
        if path:
            return self._loaded.get(path) or self._loaded.setdefault(path, read_msi(path))
        horizontal_deg, vertical_deg, front_to_back_db = (
            own_beam.get(role) or getattr(self._options, role) for role in _BEAM
        )
        if not (horizontal_deg or vertical_deg):
            return None
        log.use(*(role for role in _BEAM if role not in own_beam))
        beam = horizontal_deg, vertical_deg, front_to_back_db or FRONT_TO_BACK_DB
        return self._loaded.get(beam) or self._loaded.setdefault(beam, from_beamwidths(*beam))

    def columns(
        self, settings: Settings, distance_m: Array, bearing_deg: Array
    ) -> dict[str, Array]:
        """Return the new columns for the rows, by name.

        They are `pattern_db` and `off_beam_deg`, as far as they can be computed, and a mask for
        each doubt about a pattern's band.
        """
        log, entries = settings.log, settings.entries
        logged: Any = [None] if entries is None else np.unique(entries).tolist()
        of_cell = [self._pattern_of(entry, log) for entry in logged]
        if self._not_found:
            names = quoted(self._not_found, 8)
            in_its_place = self.default.title if self._options.antenna and self.default else ""
            log.warn(
                f"there is no antenna file for {names}, so {in_its_place or 'the beamwidth'} is "
                "used: to use a pattern, put its MSI file under that name beside the table"
            )
        # Many cells share a pattern. `which` is each row's index into the distinct ones.
        patterns = list({id(each): each or _FLAT for each in of_cell}.values())
        which, _ = pd.factorize(np.array([id(each) for each in of_cell]))
        which = which[0 if entries is None else np.searchsorted(logged, entries)]
        in_table = self._cells is not None and "azimuth_deg" in self._cells.numbers
        if None in of_cell and (any(of_cell) or in_table):
            log.warn(
                f"no antenna pattern is known for {of_cell.count(None)} of the {len(of_cell)} "
                "cells, so their losses off the beam are too high: give "
                + options_named(["antenna", "beamwidth_deg"], "or")
            )
        self._warn_of_overlooked_tilts(patterns, settings)
        columns = _band_doubts(patterns, which, settings)
        if not (any(of_cell) or self._options.max_off_beam_deg):
            return columns
        across_deg = self._across_deg(settings, bearing_deg, patterns)
        if across_deg is not None:
            columns["off_beam_deg"] = np.abs(across_deg)
        if any(of_cell):
            columns["pattern_db"] = _pattern_db(patterns, which, across_deg, distance_m, settings)
        return columns

    def _warn_of_overlooked_tilts(self, patterns: list[Pattern], settings: Settings) -> None:
        """Warn if beams are left untilted, while the table has columns that may hold the tilts."""
        needs_tilt = any(each.vertical_db.any() and not each.built_in_tilt_deg for each in patterns)
        if not (needs_tilt and self._cells and self._cells.unread):
            return
        if settings.get("tilt_deg") is None and settings.get("electrical_tilt_deg") is None:
            settings.log.warn(
                f"no tilt is known, so 0° is used: if {self._cells.path.name} has the tilts, head "
                f"them tilt_deg and electrical_tilt_deg; otherwise give {option('tilt_deg')}"
            )

    def _across_deg(self, settings: Settings, bearing_deg: Array, patterns: list[Pattern]) -> Array:
        """Return the angle clockwise from the azimuth, or None if it is unknown and not needed."""
        matters = self._options.max_off_beam_deg or any(each.is_directional for each in patterns)
        if matters and bearing_deg is None:
            raise ValueError(
                "the direction from the antenna needs the positions of both ends: give "
                + options_named(["tx_lat", "tx_lon", "lat_column", "lon_column"])
            )
        if matters:
            settings.need("azimuth_deg", "the antenna's pattern needs its direction")
        if bearing_deg is None or settings.get("azimuth_deg") is None:
            return None
        return (bearing_deg - settings.get("azimuth_deg") + 180) % 360 - 180


def _band_doubts(patterns: list[Pattern], which: Array, settings: Settings) -> dict[str, Array]:
    """Mark the rows whose pattern file is for another band than their frequency."""
    if not any(each.band_mhz for each in patterns) or settings.get("frequency_mhz") is None:
        return {}
    doubts = {}
    which, frequency_mhz = np.broadcast_arrays(which, settings.get("frequency_mhz"))
    for index, pattern in enumerate(patterns):
        its_rows = which == index
        if warning := band_warning(pattern, frequency_mhz[its_rows]):
            outside = its_rows & pattern.is_for_another_band(frequency_mhz)
            doubts[f"{DOUBT}corrected for another band. {warning}"] = outside
    return doubts


def _tilts_deg(patterns: list[Pattern], which: Array, settings: Settings) -> tuple[Array, Array]:
    """Return the tilt, 0 where it is unknown, and the electrical tilt, NaN where it is unknown."""
    log = settings.log
    tilt_deg, electrical_deg = (
        np.nan if (value := settings.get(role)) is None else value
        for role in ("tilt_deg", "electrical_tilt_deg")
    )
    if np.isnan(tilt_deg).any():
        log.note(f"tilt_deg: taken as 0 where it is not given; see {option('tilt_deg')}")
    tilt_deg = np.nan_to_num(tilt_deg)
    total_deg = tilt_deg + np.nan_to_num(electrical_deg)
    if np.min(total_deg) < 0 and np.max(total_deg) <= 0:
        log.warn("a negative tilt_deg points the antenna upwards: a downtilt is positive")
    if np.isnan(electrical_deg).all():
        return tilt_deg, electrical_deg
    log.note("tilt_deg is taken as the mechanical tilt, in addition to the electrical one")
    for index, pattern in enumerate(patterns):
        if pattern.tilts_mechanically and pattern.vertical_db.any():
            differs = np.abs(electrical_deg - pattern.built_in_tilt_deg) > _SAME_TILT_DEG
            if np.any(differs & (which == index)):
                log.warn(
                    f"{pattern.title} has an electrical tilt of {number(pattern.built_in_tilt_deg)}"
                    "°, and is shifted to electrical_tilt_deg: a file for that tilt is more exact"
                )
    return tilt_deg, electrical_deg


def _pattern_db(
    patterns: list[Pattern], which: Array, across_deg: Array, distance_m: Array, settings: Settings
) -> Array:
    """Return the attenuation towards each row, or NaN where its direction is needed and unknown."""
    log = settings.log
    directional = np.array([each.is_directional for each in patterns])[which]
    across_deg = np.full(len(distance_m), np.nan) if across_deg is None else across_deg
    across_deg = np.where(np.isnan(across_deg) & ~directional, 0, across_deg)
    down_deg, tilts_deg = np.zeros(len(distance_m)), (0.0, np.nan)
    if any(each.vertical_db.any() for each in patterns):
        why = "the antenna's vertical pattern needs both heights"
        if lacking := [r for r in ("tx_height_m", "rx_height_m") if settings.get(r) is None]:
            raise ValueError(f"{why}: give {options_named(lacking)}")
        above_m = settings.get("tx_height_m") - settings.get("rx_height_m")
        down_deg = np.degrees(np.arctan2(above_m, distance_m))
        tilts_deg = _tilts_deg(patterns, which, settings)
        if np.mean(above_m < 0) > 0.5:
            log.warn(
                "the pattern is applied to the lower antenna, looking upwards: for an uplink, give "
                f"the gateway's height as {option('tx_height_m')}"
            )
    elif settings.is_by_cell("tilt_deg") or settings.is_by_cell("electrical_tilt_deg"):
        log.warn(
            "the cells' tilts are not used, since no vertical pattern is known: give "
            + options_named(["antenna", "vertical_beamwidth_deg"], "or")
        )
    titles = [each.title for each in patterns if each is not _FLAT]
    shown = titles if len(titles) < 6 else [*titles[:3], f"{len(titles) - 3} others"]
    log.note(f"pattern_db: from {listed(shown)}")
    return attenuation_db(patterns, which, across_deg, down_deg, *tilts_deg)
