"""What a user can tell the reader. The command line's flags are made from these fields."""

from dataclasses import dataclass, field, fields
from typing import Any

from ..analysis.variants import ALL_ENVIRONMENTS
from ..framework.inputs import ANY, POSITIVE, Interval, Keyword, read_number
from ..support.wording import listed, suggestion


class MeasurementWarning(UserWarning):
    """Rows were dropped, or the measurements are not credible as they stand."""


def _number(about: str, allowed: Interval = ANY) -> Any:
    return field(default=None, metadata={"about": about, "allowed": allowed})


def _text(about: str, *choices: str) -> Any:
    return field(default=None, metadata={"about": about, "choices": choices})


@dataclass
class ReadOptions:
    """A setting given here takes precedence over a column, and a column over the preamble."""

    frequency_mhz: float | None = _number("carrier frequency", POSITIVE)
    tx_height_m: float | None = _number("height of the transmitter", POSITIVE)
    rx_height_m: float | None = _number("height of the receiver", POSITIVE)
    environment: str | None = _text("chooses the models' variants", *ALL_ENVIRONMENTS)
    noise_floor_db: float | None = _number("losses from here up are only lower bounds", POSITIVE)
    tx_lat: float | None = _number("the transmitter's latitude", Interval(-90, 90, True, True))
    tx_lon: float | None = _number("the transmitter's longitude", Interval(-180, 360, True, True))
    eirp_dbm: float | None = _number("EIRP, for a level or a field strength")
    rs_eirp_dbm: float | None = _number("EIRP of one reference-signal element, for RSRP")
    rx_gain_db: float | None = _number("net gain of the receiving antenna, cables and amplifiers")
    distance_column: str | None = _text("name or number of the column of distances")
    distance_unit: str | None = _text("unit of the distances", "m", "km")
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
    min_distance_m: float | None = _number(
        "keep rows from this distance", Interval(0, low_included=True)
    )
    max_distance_m: float | None = _number("keep rows up to this distance", POSITIVE)
    rows: str | None = _text("keep these data rows, counted from 1: 1-500 or 1-500,800-")

    def __post_init__(self) -> None:
        if isinstance(self.rows, tuple | list) and len(self.rows) == 2:
            self.rows = "-".join("" if end is None else str(end) for end in self.rows)
        for each in fields(self):
            if (value := getattr(self, each.name)) is not None:
                setattr(self, each.name, _checked(each.name, value, each.metadata))
        columns = ("loss_column", "gain_column", "level_column", "field_column")
        if len(given := [name for name in columns if getattr(self, name)]) > 1:
            raise ValueError(f"give only one of {listed(given)}")

    @classmethod
    def of(cls, **options: Any) -> "ReadOptions":
        for name in (name for name in options if name not in OPTIONS):
            raise ValueError(f"the reader has no option {name}.{suggestion(name, OPTIONS)}")
        return cls(**options)


OPTIONS = {each.name: each.metadata for each in fields(ReadOptions)}


def _checked(name: str, value: Any, declared: Any) -> Any:
    if "allowed" in declared:
        number, _ = read_number(name, value, declared["allowed"])
        if number.ndim:
            raise ValueError(f"{name} must be a single number")
        return float(number)
    if declared["choices"]:
        return Keyword(name, False, None, declared["choices"], ANY).read_choice(value)
    return ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def option(name: str) -> str:
    """An option's name for a message, as Python and as the command line spell it."""
    return f"{name} (--{name.replace('_', '-')})"
