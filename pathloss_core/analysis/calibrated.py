"""A model fitted to measurements, and the JSON file that keeps it."""

import json
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..framework import Array, Evidence, Model
from ..framework.declaration import Declaration
from ..models.catalogue import find_model
from ..support.stored_files import read_stored, replacing
from ..support.wording import counted, listed
from . import laws
from .variants import GEOMETRY, Variant, parse_variant

FORMAT_VERSION = 1
_Positive = Annotated[float, Field(gt=0)]
_NotNegative = Annotated[float, Field(ge=0)]


class Record(BaseModel):
    """The content of a saved model."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Literal["pathloss-core calibrated model"] = "pathloss-core calibrated model"
    version: Literal[1] = 1
    law: laws.Law
    parameters: dict[str, float]
    base_model: str | None = None
    base_options: dict[str, bool | int | float | str | None] = {}
    reference_mhz: _Positive | None = None
    ranges: dict[str, tuple[_Positive, _Positive]]
    sigma_db: _NotNegative
    rmse_db: _NotNegative
    held_out_rmse_db: _NotNegative
    rows: int
    data_name: str

    @model_validator(mode="after")
    def _fits_its_law(self) -> Self:
        needed = [*laws.LAWS[self.law][1], *["breakpoint_m"] * (self.law == "dual_slope")]
        if set(self.parameters) != set(needed):
            raise ValueError(f"the parameters of {self.law} are {listed(needed)}")
        if (self.law in laws.CORRECTIONS) != (self.base_model is not None):
            raise ValueError(
                f"only {listed(laws.CORRECTIONS)} have a base_model, and both need one"
            )
        if not self.ranges.keys() <= set(GEOMETRY):
            raise ValueError(f"ranges can be given for {listed(GEOMETRY)} only")
        return self


class CalibratedModel(Model[...]):
    """A model like any other, whose ranges are those of the measurements that it was fitted to."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.law: str = record.law
        self.parameters = dict(record.parameters)
        self.rmse_db, self.held_out_rmse_db = record.rmse_db, record.held_out_rmse_db
        base = None
        if record.base_model is not None:
            base = Variant(find_model(record.base_model), **record.base_options)
        title, coefficients = laws.LAWS[record.law]

        def calibrated(
            *, frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
        ) -> Array:
            link = dict(
                zip(GEOMETRY, (frequency_mhz, distance_m, tx_height_m, rx_height_m), strict=True)
            )
            values = record.parameters
            terms = laws.terms(record.law, distance_m, values.get("breakpoint_m"))
            fitted_db = sum(
                values[name] * term for name, term in zip(coefficients, terms, strict=True)
            )
            return laws.fixed_part_db(record.law, base, record.reference_mhz, link) + fitted_db

        doubtful = base is not None and base.evidence == Evidence.UNCONFIRMED
        declaration = Declaration(
            title=f"{base.label} {title}" if base else title,
            source=f"Fitted to {counted(record.rows, 'row')} of {record.data_name}",
            evidence=Evidence.UNCONFIRMED if doubtful else Evidence.CALIBRATED,
            basis=f"Its RMSE is {record.rmse_db:.1f} dB on the rows that it was fitted to, and "
            f"{record.held_out_rmse_db:.1f} dB on stretches of the route left out of the fit.",
            valid=record.ranges,
            equations=[laws.equation(record.law, record.parameters, record.reference_mhz)],
            includes_clutter=True,  # whatever stood along the route
            parts=[base.model.name] if base else (),
            sigma=lambda **_: record.sigma_db,
        )
        super().__init__(calibrated, declaration)

    def __reduce__(self) -> Any:
        return CalibratedModel, (self._record,)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `load_model`."""
        with replacing(Path(path)) as file:
            file.write(f"{json.dumps(self._record.model_dump(), indent=2)}\n".encode())


def load_model(path: str | os.PathLike[str]) -> CalibratedModel:
    """Read a model that `CalibratedModel.save` wrote."""
    return read_stored(
        Path(path), Record.model_fields["format"].default, FORMAT_VERSION, _from_json
    )


def _from_json(content: Any) -> CalibratedModel:
    try:
        return CalibratedModel(Record.model_validate(content))
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"{step}: " for step in first["loc"])
        raise ValueError(place + first["msg"].removeprefix("Value error, ")) from None


def is_model_file(text: str) -> bool:
    return text.casefold().endswith(".json")


def as_variant(given: Model[...] | Variant | str) -> Variant:
    """From a model, from text such as 'sui terrain=A', or from the name of a saved model's file."""
    if isinstance(given, str):
        return (
            Variant(load_model(given), Path(given).stem)
            if is_model_file(given)
            else parse_variant(given)
        )
    return given if isinstance(given, Variant) else Variant(given)
