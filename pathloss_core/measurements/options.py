"""What a user can tell the reader. The command line's flags are made from these fields."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from ..analysis.variants import ALL_ENVIRONMENTS
from ..framework.inputs import ANY, POSITIVE, Interval, Keyword, read_number
from ..framework.quantities import parse_quantity
from ..support.wording import listed, suggestion

_NOT_NEGATIVE = Interval(0, low_included=True)
_RIGHT_ANGLE = Interval(-90, 90, low_included=True, high_included=True)
_LONGITUDE = Interval(-180, 360, low_included=True, high_included=True)
_BEARING = Interval(-360, 360, low_included=True, high_included=True)
_HALF_TURN = Interval(0, 180, high_included=True)
_FULL_TURN = Interval(0, 360, high_included=True)


class MeasurementWarning(UserWarning):
    """Rows were dropped, or the measurements are not credible as they stand."""


def _number(about: str, allowed: Interval = ANY) -> Any:
    return field(default=None, metadata={"about": about, "allowed": allowed})


def _text(about: str, *choices: str) -> Any:
    return field(default=None, metadata={"about": about, "choices": choices})


def _file(about: str) -> Any:
    return field(default=None, metadata={"about": about, "choices": (), "file": True})


@dataclass
class ReadOptions:
    """The options of `read_measurements`, checked. Each field's metadata describes it.

    A setting given here takes precedence over a column, and a column over the preamble. What a
    table of cells says of a cell's mast and antenna takes precedence over all three.
    """

    frequency_mhz: float | None = _number("carrier frequency", POSITIVE)
    tx_height_m: float | None = _number("height of the transmitter", POSITIVE)
    rx_height_m: float | None = _number("height of the receiver", POSITIVE)
    environment: str | None = _text("chooses the models' variants", *ALL_ENVIRONMENTS)
    noise_floor_db: float | None = _number("losses from here up are only lower bounds", POSITIVE)
    tx_lat: float | None = _number("the transmitter's latitude", _RIGHT_ANGLE)
    tx_lon: float | None = _number("the transmitter's longitude", _LONGITUDE)
    eirp_dbm: float | None = _number("EIRP, for a level or a field strength")
    rs_eirp_dbm: float | None = _number("EIRP of one reference-signal element, for RSRP")
    rx_gain_db: float | None = _number("net gain of the receiving antenna, cables and amplifiers")
    distance_column: str | None = _text("name or number of the column of distances")
    distance_unit: str | None = _text("unit of the distances", "m", "km", "ft", "mi")
    loss_column: str | None = _text("name or number of the column of path loss")
    gain_column: str | None = _text("the same for path gain")
    level_column: str | None = _text("the same for received level in dBm")
    field_column: str | None = _text("the same for field strength in dBuV/m")
    frequency_unit: str | None = _text("unit of the file's frequencies", "Hz", "kHz", "MHz", "GHz")
    decimal: str | None = _text("the decimal mark", ".", ",")
    encoding: str | None = _text("code page, if not Unicode or Windows-1252")
    sheet: str | None = _text("read only this sheet of a workbook")
    site: str | None = _text("keep only this site; several with commas")
    cell: str | None = _text("keep only this cell; several with commas")
    min_distance_m: float | None = _number("keep rows from this distance", _NOT_NEGATIVE)
    max_distance_m: float | None = _number("keep rows up to this distance", POSITIVE)
    rows: str | None = _text("keep these data rows, counted from 1: 1-500 or 1-500,800-")

    band_mhz: str | None = _text("keep rows between two frequencies: 3400-3800")
    distance_from: str | None = _text("what gives the distance", "column", "position")
    lat_column: str | None = _text("name or number of the column of the receiver's latitude")
    lon_column: str | None = _text("the same for its longitude")
    cell_column: str | None = _text("the same for the cell's identity")
    node_column: str | None = _text("the same for the cell's node (eNB or gNB)")
    site_column: str | None = _text("the same for the site")
    frequency_column: str | None = _text("the same for the frequency")
    tx_height_column: str | None = _text("the same for the transmitter's height")
    rx_height_column: str | None = _text("the same for the receiver's height")
    cells: str | None = _file("the operator's table of cells, with their masts and antennas")
    antenna: str | None = _file("the transmitter's pattern, as an MSI (Planet) file")
    azimuth_deg: float | None = _number("the antenna's bearing, clockwise from north", _BEARING)
    tilt_deg: float | None = _number("the antenna's downtilt", _RIGHT_ANGLE)
    beamwidth_deg: float | None = _number(
        "horizontal half-power beamwidth, in place of a file", _FULL_TURN
    )
    vertical_beamwidth_deg: float | None = _number("the same in the vertical", _HALF_TURN)
    front_to_back_db: float | None = _number("goes with the beamwidths (default: 25)", POSITIVE)
    max_off_beam_deg: float | None = _number(
        "keep rows within this angle of the azimuth", _HALF_TURN
    )
    max_pattern_db: float | None = _number(
        "keep rows from which the pattern takes at most this", _NOT_NEGATIVE
    )
    delimiter: str | None = _text("between the columns: comma, semicolon, tab, bar or space")
    technology: str | None = _text("radio technology of all rows", "LTE", "NR")
    channel_column: str | None = _text("name or number of the column of EARFCNs or NR-ARFCNs")
    electrical_tilt_deg: float | None = _number(
        "the electrical downtilt; tilt_deg is then the mechanical one", _RIGHT_ANGLE
    )

    def __post_init__(self) -> None:
        for name in ("rows", "band_mhz"):
            if isinstance(ends := getattr(self, name), tuple | list) and len(ends) == 2:
                setattr(self, name, "-".join("" if end is None else str(end) for end in ends))
        for each in fields(self):
            if (value := getattr(self, each.name)) is not None:
                setattr(self, each.name, _checked(each.name, value, each.metadata))
        for rivals in (
            ("loss_column", "gain_column", "level_column", "field_column"),
            ("antenna", "beamwidth_deg"),
            ("antenna", "vertical_beamwidth_deg"),
        ):
            if len(given := [name for name in rivals if getattr(self, name)]) > 1:
                raise ValueError(f"give only one of {listed(given)}")
        if self.band_mhz:
            band_ends_mhz(self.band_mhz)

    @classmethod
    def of(cls, **options: Any) -> "ReadOptions":
        """Make the options from keywords, and suggest the right name for an unknown one."""
        for name in options:
            if name not in ALL_OPTIONS:
                raise ValueError(f"the reader has no option {name}.{suggestion(name, ALL_OPTIONS)}")
        return cls(**options)

    def given(self) -> list[str]:
        """Return the names of the options that have a value."""
        return [name for name in ALL_OPTIONS if getattr(self, name) not in (None, "")]


ALL_OPTIONS = {each.name: each.metadata for each in fields(ReadOptions)}
# The options up to `rows`. Users' copies of the first measurements notebook look up a parameter for
# each name in here, so it must not grow.
OPTIONS = dict(list(ALL_OPTIONS.items())[: list(ALL_OPTIONS).index("rows") + 1])


def _checked(name: str, value: Any, declared: Any) -> Any:
    """Return an option's value as a float, a valid choice or text, as its field declares."""
    if "allowed" in declared:
        number, _ = read_number(name, value, declared["allowed"])
        if number.ndim:
            raise ValueError(f"{name} must be a single number")
        return float(number)
    if declared["choices"]:
        return Keyword(name, False, None, declared["choices"], ANY).read_choice(value)
    return ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def band_ends_mhz(band: str) -> tuple[float, float]:
    """Read a band of frequencies from text.

    Parameters
    ----------
    band : str
        Two frequencies, the lower first, such as '3400-3800' or '3.4-3.8GHz'. The default unit
        is MHz.

    Returns
    -------
    low_mhz, high_mhz : float
        The ends of the band in MHz.
    """
    found = re.fullmatch(
        r"(?i)\s*([\d.,]+)\s*(.?hz)?\s*(?:[-–:]|to)\s*([\d.,]+)\s*(.?hz)?\s*", band
    )
    if found:
        low_mhz = parse_quantity("band_mhz", found[1] + (found[2] or found[4] or ""))
        high_mhz = parse_quantity("band_mhz", found[3] + (found[4] or ""))
        if low_mhz <= high_mhz:
            return low_mhz, high_mhz
    raise ValueError(f"band_mhz={band} is not allowed: it must be like 3400-3800, the lower first")


def option(name: str) -> str:
    """Spell an option for a message, for Python and the command: 'tx_lat (--tx-lat)'."""
    return f"{name} (--{name.replace('_', '-')})"


def options_named(names: Iterable[str], last: str = "and") -> str:
    """List several options for a message, joined by `last`, as `option` spells them."""
    return listed(map(option, names), last)
