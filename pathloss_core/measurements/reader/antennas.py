"""Each row's antenna pattern, and how much it takes off the EIRP in that row's direction."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.antenna_patterns import (
    FRONT_TO_BACK_DB,
    Pattern,
    attenuation_db,
    from_beamwidths,
    read_msi,
)
from ...framework import Array
from ...support.wording import listed
from ..options import ReadOptions, option, options_named
from .cells import CellTable
from .import_log import ImportLog
from .settings import Settings

_BEAM = ("beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db")
_FLAT = from_beamwidths(None, None, FRONT_TO_BACK_DB)


class Antennas:
    """`default` is the pattern that the options give, for every cell without one of its own."""

    def __init__(self, options: ReadOptions, cells: CellTable | None) -> None:
        self._options, self._cells = options, cells
        self._loaded: dict[Any, Pattern] = {}
        self.default = self._of(None, ImportLog())

    @property
    def files(self) -> list[Path]:
        """Those that were read."""
        return [key for key in self._loaded if isinstance(key, Path)]

    @property
    def may_need_heights(self) -> bool:
        in_table = self._cells and self._cells.roles & {"antenna", "vertical_beamwidth_deg"}
        return bool(in_table or (self.default and self.default.vertical_db.any()))

    def named_files(self) -> list[Path]:
        """Those too of cells that may never be heard."""
        names = dict.fromkeys(self._cells.texts.get("antenna", ())) if self._cells else {}
        return [*self.files, *filter(None, map(self._find, filter(None, names)))]

    def _find(self, name: str) -> Path | None:
        """A table may give a type without the file's suffix, or a folder of another machine."""
        assert self._cells is not None
        folder, written = self._cells.path.parent.absolute(), name.replace("\\", "/")
        paths = (
            folder / (stem + suffix)
            for stem in (written, written.rpartition("/")[2])
            for suffix in ("", ".msi", ".MSI", ".pln", ".PLN")
        )
        return next((path for path in paths if path.is_file()), None)

    def _file_of(self, cells: CellTable, place: int, log: ImportLog) -> Path | None:
        name = cells.texts["antenna"][place] if "antenna" in cells.texts else ""
        if not name.strip("-"):
            return None
        if not (path := self._find(name)):
            raise ValueError(
                f"{cells.path.name}, line {cells.lines[place]}: there is no antenna file "
                f"{name!r}, counted from the table's folder"
            )
        if re.search(r"[/\\]", name) and path.parent == cells.path.parent.absolute():
            log.note(f"antenna: {path.name} is taken from beside {cells.path.name}")
        return path

    def _of(self, place: int | None, log: ImportLog) -> Pattern | None:
        cells, key, own = self._cells, None, {}
        if cells and place is not None:
            key = self._file_of(cells, place, log)
            own = {k: v[place] for k, v in cells.numbers.items() if k in _BEAM and v[place] > 0}
        if not key and self._options.antenna and not own.keys() & _BEAM[:2]:
            key = Path(self._options.antenna).expanduser().absolute()
            log.use("antenna")
        if key:
            return self._loaded.get(key) or self._loaded.setdefault(key, read_msi(key))
        across, down, back = (own.get(role) or getattr(self._options, role) for role in _BEAM)
        if not (across or down):
            return None
        log.use(*(role for role in _BEAM if role not in own))
        beam = across, down, back or FRONT_TO_BACK_DB
        return self._loaded.get(beam) or self._loaded.setdefault(beam, from_beamwidths(*beam))

    def columns(
        self, settings: Settings, distance_m: Array, bearing_deg: Array, log: ImportLog
    ) -> dict[str, Array]:
        """`pattern_db` and `off_beam_deg`, as far as they are known."""
        heard: Any = [None] if settings.places is None else np.unique(settings.places).tolist()
        of_cell = [self._of(place, log) for place in heard]
        patterns = list({id(each): each or _FLAT for each in of_cell}.values())
        order = [id(each) for each in patterns]
        which = np.array([order.index(id(each or _FLAT)) for each in of_cell])
        which = which[0 if settings.places is None else np.searchsorted(heard, settings.places)]
        in_table = self._cells is not None and "azimuth_deg" in self._cells.numbers
        if None in of_cell and (any(of_cell) or in_table):
            log.warn(
                f"no antenna pattern is known for {of_cell.count(None)} of the {len(of_cell)} "
                "cells, so their losses off the beam are too high: give "
                + options_named(["antenna", "beamwidth_deg"], "or")
            )
        columns = {}
        if any(of_cell) or self._options.max_off_beam_deg:
            across_deg = self._across_deg(settings, bearing_deg, patterns)
            if across_deg is not None:
                columns["off_beam_deg"] = np.abs(across_deg)
            if any(of_cell):
                columns["pattern_db"] = _pattern_db(
                    patterns, which, across_deg, distance_m, settings, log
                )
        return columns

    def _across_deg(self, settings: Settings, bearing_deg: Array, patterns: list[Pattern]) -> Array:
        """The angle clockwise from the azimuth, or None if that is unknown and does not matter."""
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


def _pattern_db(
    patterns: list[Pattern],
    which: Array,
    across_deg: Array,
    distance_m: Array,
    settings: Settings,
    log: ImportLog,
) -> Array:
    directional = np.array([each.is_directional for each in patterns])[which]
    across_deg = np.full(len(distance_m), np.nan) if across_deg is None else across_deg
    across_deg = np.where(np.isnan(across_deg) & ~directional, 0, across_deg)
    down_deg, tilt_deg = np.zeros(len(distance_m)), 0.0
    if any(each.vertical_db.any() for each in patterns):
        why = "the antenna's vertical pattern needs both heights"
        if lacking := [r for r in ("tx_height_m", "rx_height_m") if settings.get(r) is None]:
            raise ValueError(f"{why}: give {options_named(lacking)}")
        above_m = settings.get("tx_height_m") - settings.get("rx_height_m")
        down_deg = np.degrees(np.arctan2(above_m, distance_m))
        if (tilt_deg := settings.get("tilt_deg")) is None or np.isnan(tilt_deg).any():
            log.note(f"tilt_deg: taken as 0 where it is not given; see {option('tilt_deg')}")
        tilt_deg = np.nan_to_num(0.0 if tilt_deg is None else tilt_deg)
        if np.min(tilt_deg) < 0 and np.max(tilt_deg) <= 0:
            log.warn("a negative tilt_deg points the antenna upwards: a downtilt is positive")
        if np.mean(above_m < 0) > 0.5:
            log.warn(
                "the pattern is applied to the lower antenna, looking upwards: for an uplink, give "
                f"the gateway's height as {option('tx_height_m')}"
            )
    elif settings.is_by_cell("tilt_deg"):
        log.warn(
            "the cells' tilts are not used, since no vertical pattern is known: give "
            + options_named(["antenna", "vertical_beamwidth_deg"], "or")
        )
    titles = [each.title for each in patterns if each is not _FLAT]
    shown = titles if len(titles) < 6 else [*titles[:3], f"{len(titles) - 3} others"]
    log.note(f"pattern_db: from {listed(shown)}")
    return attenuation_db(patterns, which, across_deg, down_deg, tilt_deg)
