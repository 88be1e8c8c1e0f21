"""Types for a notebook's parameters cell. `pathloss report` checks values against them.

Annotate a parameter with one, as in ``frequency_mhz: Positive = 3500``. The unit is the one that
ends the parameter's name.

- `Number`, `Positive`, `NotNegative`: a finite number, one above 0, and one of 0 or more.
- `Seed`: a whole number of 0 or more.
- `Percent`: above 0 and below 100.
- `TimePercent`, `TimePercents`: a share of time above 0 and up to 50 %, and one to three of them.
- `Span`, `TimeSpan`: two positive numbers, or two shares of time, with the lower first.
- `Band`: two frequencies in MHz, such as 3400-3800.
- `P452Frequency`: above 0 and up to 54,000 MHz.
- `StreetHeight`: an antenna height above 1 m.
- `Latitude`, `Longitude`, `Azimuth`, `Tilt`: angles in degrees.
- `Environment`: urban, suburban, rural, microcell or indoor.
- `ModelText`: a model with its options, such as "winner2 scenario=C1" or "mine.py:plane_earth".
- `ScoredModelText`: the same, or a model that takes its terrain profile from each sample.
- `CampaignName`: the name of a bundled measurement campaign.
- `InputFile`, `InputFolder`, `CellTable`: a path that exists. The report shows only its name.
- `MeasurementFile`: a file name, or a mapping of `file` and the reader's options.
- `Curves`: files of digitised curves, by the key of their figure.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from ..analysis.naming import as_variant, parse_model
from ..framework.quantities import parse_quantity
from ..measurements.options import ALL_OPTIONS, ReadOptions, band_ends_mhz
from ..support.wording import listed, suggestion

__all__ = [
    "Azimuth",
    "Band",
    "CampaignName",
    "CellTable",
    "Curves",
    "Environment",
    "InputFile",
    "InputFolder",
    "Latitude",
    "Longitude",
    "MeasurementFile",
    "ModelText",
    "NotNegative",
    "Number",
    "P452Frequency",
    "Percent",
    "Positive",
    "ScoredModelText",
    "Seed",
    "Span",
    "StreetHeight",
    "Tilt",
    "TimePercent",
    "TimePercents",
    "TimeSpan",
    "for_figures",
]

Number = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Seed = Annotated[int, Field(ge=0)]
Environment = Literal["urban", "suburban", "rural", "microcell", "indoor"]
Percent = Annotated[Positive, Field(lt=100)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=360)]
TimePercent = Annotated[Positive, Field(le=50)]
P452Frequency = Annotated[Positive, Field(le=54_000)]
# WINNER II's urban breakpoint formulas subtract 1 m from both antennas.
StreetHeight = Annotated[Number, Field(gt=1)]


def _rising(ends: list[float]) -> list[float]:
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("it must be two numbers, the lower first")
    return ends


Span = Annotated[list[Positive], AfterValidator(_rising)]
TimeSpan = Annotated[list[TimePercent], AfterValidator(_rising)]
TimePercents = Annotated[list[TimePercent], Field(min_length=1, max_length=3)]


def _located(typed: str, info: ValidationInfo, kind: str) -> str:
    """Return the full path of a typed file or folder. Raise ValueError if it does not exist."""
    path = (Path((info.context or {}).get("base", "")) / Path(typed).expanduser()).absolute()
    if not (path.is_file() if kind == "file" else path.is_dir()):
        raise ValueError(f"there is no such {kind}")
    return Located(path)


class Located(str):
    """Text with the full paths of a user's files in it. A report shows only their names."""

    files: Sequence[Path]

    def __new__(cls, text: object, files: Sequence[Path] = ()) -> Self:
        located = super().__new__(cls, text)
        located.files = files or [Path(located)]
        return located

    @property
    def shown(self) -> str:
        text = str(self)
        for path in self.files:
            text = text.replace(str(path), path.name)
        return text


InputFile = Annotated[str, AfterValidator(lambda typed, info: _located(typed, info, "file"))]
InputFolder = Annotated[str, AfterValidator(lambda typed, info: _located(typed, info, "folder"))]


def _model(text: str, info: ValidationInfo, *, may_lack_profile: bool = False) -> str:
    """Check a model's name and options, and return them in their standard spelling."""
    folder = Path((info.context or {}).get("base", ""))
    variant = as_variant(parse_model(text, folder) if may_lack_profile else text, folder)
    return Located(variant, variant.files) if variant.files else str(variant)


# A model and its options, such as "winner2 scenario=C1", "mine.py:plane_earth" or "fit.json".
ModelText = Annotated[str, AfterValidator(_model)]
# The same for scoring, which can give a model such as "p1812" the terrain profile of each sample.
ScoredModelText = Annotated[
    str, AfterValidator(lambda text, info: _model(text, info, may_lack_profile=True))
]


def _cell_table(typed: str, info: ValidationInfo) -> str:
    """Locate a cell table, and count the antenna files that it names among the run's inputs."""
    from ..measurements.reading import companion_files  # pandas is slow to import

    path = _located(typed, info, "file")
    try:
        return Located(path, companion_files(ReadOptions(cells=path)))
    except ValueError:
        return path  # it may need the reader's other options, and the reading will say so


def _band(typed: object) -> str:
    band = "-".join(map(str, typed)) if isinstance(typed, list) else str(typed)
    band_ends_mhz(band)
    return band


CellTable = Annotated[str, AfterValidator(_cell_table)]
# Two frequencies in MHz, such as 3400-3800.
Band = Annotated[str, BeforeValidator(_band)]
Azimuth = Annotated[Number, Field(ge=-360, le=360)]
Tilt = Annotated[Number, Field(ge=-90, le=90)]


def _measurement_file(typed: str | dict[str, str], info: ValidationInfo) -> dict[str, Any]:
    """Check a measurement file and its reading options, and return them as one mapping."""
    given = dict(typed) if isinstance(typed, dict) else {"file": typed}
    if "file" not in given:
        raise ValueError("it must be a file name, or keys with values, among them file")

    def value(name: str, text: str) -> Any:
        declared = ALL_OPTIONS.get(name, ())
        if name == "file" or "file" in declared:
            try:
                return _cell_table(text, info) if name == "cells" else _located(text, info, "file")
            except ValueError as error:
                raise ValueError(f"{text}: {error}" if name != "file" else error) from None
        return parse_quantity(name, text) if "allowed" in declared else text

    file = value("file", given.pop("file"))
    options = {name: value(name, text) for name, text in given.items()}
    ReadOptions.of(**options)
    return {"file": file, **options}


# A file name, or {file: NAME, ...} with the reader's options.
MeasurementFile = Annotated[str | dict[str, str], AfterValidator(_measurement_file)]


def _campaign(name: str) -> str:
    from ..measurements.campaigns import campaigns  # pandas is slow to import

    if name.casefold() not in campaigns():
        hint = suggestion(name, campaigns()) or f" There are {listed(campaigns())}."
        raise ValueError(f"there is no such campaign.{hint}")
    return name.casefold()


CampaignName = Annotated[str, AfterValidator(_campaign)]


def for_figures(*keys: str) -> AfterValidator:
    """Restrict a parameter of the type `Curves` to the figures that the notebook has.

    Parameters
    ----------
    *keys : str
        The `key` of each figure that digitised curves can be laid over.

    Returns
    -------
    pydantic.AfterValidator
        A check to use as in ``Annotated[Curves, for_figures("figure1", "figure2")]``.
    """

    def check(files: dict[str, Any]) -> dict[str, Any]:
        for figure in (key.partition("--")[0] for key in files):
            if figure not in keys:
                hint = suggestion(figure, keys)
                raise ValueError(f"{figure} is none of the figures {listed(keys)}.{hint}")
        return files

    return AfterValidator(check)


Curves = dict[str, InputFile]
