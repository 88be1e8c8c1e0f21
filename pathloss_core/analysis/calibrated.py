"""A model fitted to measurements, and the JSON file that keeps it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..framework import Array, Evidence, Model
from ..framework.declaration import Declaration
from ..models.catalogue import MODELS, find_model, published_parts
from ..support.stored_files import read_stored, replacing
from ..support.wording import counted, fixed, listed
from . import laws
from .typed_options import split_options, with_typed_options
from .variants import GEOMETRY, Variant

FORMAT_VERSION = 2
_SAME_BASE_DB = 1e-6
_Positive = Annotated[float, Field(gt=0)]
_NotNegative = Annotated[float, Field(ge=0)]


class Record(BaseModel):
    """The content of a saved model."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Literal["pathloss-core calibrated model"] = "pathloss-core calibrated model"
    # 2 only where the base is more than a model of the catalogue, which release 0.1 cannot read.
    version: Literal[1, 2] = 1
    law: laws.Law
    parameters: dict[str, float]
    base_model: str | None = None
    base_options: dict[str, bool | int | float | str | None] = {}
    # Of a base that is not in the catalogue: its losses at `probe`, by which it is known again.
    base_losses_db: list[float] | None = None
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


def base_fields(base: Variant, link: Mapping[str, Array]) -> dict[str, Any]:
    """What a record keeps of the model that it corrects. `link` is that of the measurements."""
    if not base.files and base.named_as.split()[0] in MODELS and published_parts(base.model):
        version = 1 if base.named_as in MODELS else 2
        return {"version": version, "base_model": base.named_as, "base_options": base.options}
    ranges = {name: (np.min(values), np.max(values)) for name, values in link.items()}
    return {"version": 2, "base_model": base.label, "base_losses_db": _probe(base, ranges)}


def _probe(base: Variant, ranges: Mapping[str, tuple[float, float]]) -> list[float]:
    link = {name: np.geomspace(low, high, 9) for name, (low, high) in ranges.items()}
    return base.evaluate(**link).loss_db.tolist()


def _base_of(record: Record, given: Variant | None) -> Variant | None:
    if record.base_losses_db is None:
        if given is not None:
            raise ValueError("it corrects no model of your own, so it takes no base")
        if record.base_model is None:
            return None
        name, _, added = record.base_model.partition(" ")
        base = Variant(find_model(name), **record.base_options)
        return with_typed_options(base, split_options(added))
    # Opening a saved model never runs a program that the user has not named.
    if given is None:
        raise ValueError(
            f"it corrects {record.base_model}, which it does not hold: name that model too, as in "
            "'fit.json base=FILE.py:NAME' or load_model(path, base=model)"
        )
    probed_db = _probe(given, record.ranges)
    if not np.allclose(probed_db, record.base_losses_db, rtol=0, atol=_SAME_BASE_DB):
        raise ValueError(f"{given.label} does not give the losses of the model that it corrects")
    return given


class CalibratedModel(Model[...]):
    """A model like any other, whose ranges are those of the measurements that it was fitted to."""

    def __init__(
        self, record: Record, base: Variant | None = None, file: Path | None = None
    ) -> None:
        """`base` is the model that it corrects, where that is not in the catalogue."""
        self._record, self._own_base, self._file = record, base, file
        self.law: str = record.law
        self.parameters = dict(record.parameters)
        self.rmse_db, self.held_out_rmse_db = record.rmse_db, record.held_out_rmse_db
        base = _base_of(record, base)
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
        title = f"{base.label} {title}" if base else title
        fitted = ", ".join(fixed(record.parameters[name], 2) for name in coefficients)
        declaration = Declaration(
            title=title,
            label=f"{title} ({record.data_name}: {fitted})",
            files=[*filter(None, [file]), *(base.files if base else ())],
            source=f"Fitted to {counted(record.rows, 'row')} of {record.data_name}",
            evidence=Evidence.UNCONFIRMED if doubtful else Evidence.CALIBRATED,
            basis=f"Its RMSE is {record.rmse_db:.1f} dB on the rows that it was fitted to, and "
            f"{record.held_out_rmse_db:.1f} dB on stretches of the route left out of the fit.",
            valid=record.ranges,
            equations=[laws.equation(record.law, record.parameters, record.reference_mhz)],
            includes_clutter=True,  # whatever stood along the route
            parts=published_parts(base.model) if base else (),
            sigma=lambda **_: record.sigma_db,
        )
        super().__init__(calibrated, declaration)

    def __reduce__(self) -> Any:
        return CalibratedModel, (self._record, self._own_base, self._file)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `load_model`."""
        unused = {"base_losses_db"} if self._record.base_losses_db is None else set()
        content = self._record.model_dump(exclude=unused)
        with replacing(Path(path)) as file:
            file.write(f"{json.dumps(content, indent=2)}\n".encode())


def is_saved_model(text: str) -> bool:
    """Whether this is the text of a calibrated model, as this or an earlier release saves it."""
    try:
        return "format" in Record.model_validate_json(text).model_fields_set
    except ValidationError:
        return False


def load_model(
    path: str | os.PathLike[str], *, base: Model[...] | Variant | None = None
) -> CalibratedModel:
    """Read a model that `CalibratedModel.save` wrote.

    One that corrects a user's own model, or another calibrated one, needs that model as `base`.
    """

    def build(content: Any) -> CalibratedModel:
        try:
            record = Record.model_validate(content)
        except ValidationError as error:
            first = error.errors()[0]
            place = "".join(f"{step}: " for step in first["loc"])
            raise ValueError(place + first["msg"].removeprefix("Value error, ")) from None
        return CalibratedModel(record, Variant(base) if base else None, Path(path).absolute())

    return read_stored(Path(path), Record.model_fields["format"].default, FORMAT_VERSION, build)
