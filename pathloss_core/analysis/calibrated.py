"""A model fitted to measurements, and the JSON file that keeps it."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..framework import Array, Evidence, Model
from ..framework.declaration import Declaration
from ..models.catalogue import ALL_MODELS, MODELS, find_model, published_parts
from ..models.over_terrain.receivers import PATH_LENGTH, receiver_distance_m
from ..models.profile import Profile
from ..support.stored_files import read_stored, replacing
from ..support.wording import counted, fixed, listed
from . import laws
from .typed_options import split_options, with_typed_options
from .variants import GEOMETRY, Variant, needs_profile

FORMAT_VERSION = 3
_SAME_BASE_DB = 1e-6
_Positive = Annotated[float, Field(gt=0)]
_NotNegative = Annotated[float, Field(ge=0)]


class Record(BaseModel):
    """The content of a saved model."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Literal["pathloss-core calibrated model"] = "pathloss-core calibrated model"
    # The lowest version that can hold the model, so that earlier releases read what they can:
    # 2 if the base is more than a model of the catalogue, and 3 if it was fitted over terrain.
    version: Literal[1, 2, 3] = 1
    law: laws.Law
    parameters: dict[str, float]
    base_model: str | None = None
    base_options: dict[str, bool | int | float | str | None] = {}
    # A base that is not in the catalogue is recognised by these losses, from `_sample_losses_db`.
    base_losses_db: list[float] | None = None
    # The terrain options of the fit, such as clutter_height_m or effective_height.
    terrain: dict[str, str] | None = None
    reference_mhz: _Positive | None = None
    ranges: dict[str, tuple[_Positive, _Positive]]
    sigma_db: _NotNegative
    rmse_db: _NotNegative
    held_out_rmse_db: _NotNegative
    rows: int
    data_name: str

    @model_validator(mode="after")
    def _fits_its_law(self) -> Self:
        needed = list(laws.LAWS[self.law][1])
        if self.law == "dual_slope":
            needed.append("breakpoint_m")
        if set(self.parameters) != set(needed):
            raise ValueError(f"the parameters of {self.law} are {listed(needed)}")
        if (self.law in laws.CORRECTIONS) != (self.base_model is not None):
            raise ValueError(
                f"only {listed(laws.CORRECTIONS)} have a base_model, and both need one"
            )
        if not self.ranges.keys() <= set(GEOMETRY):
            raise ValueError(f"ranges can be given for {listed(GEOMETRY)} only")
        return self


def base_fields(
    base: Variant, link: Mapping[str, Array], terrain: Mapping[str, str]
) -> dict[str, Any]:
    """Return the fields of a `Record` that identify the model which the fit corrects.

    `link` holds the frequency, distances and heights of the measurements, and `terrain` the terrain
    options with which the model was run on them.
    """
    is_published = base.named_as.split()[0] in ALL_MODELS and published_parts(base.model)
    if is_published and not base.files and "profile" not in base.options:
        version = 1 if base.named_as in MODELS else 2
        fields = {"version": version, "base_model": base.named_as, "base_options": base.options}
    else:
        ranges = {name: (np.min(values), np.max(values)) for name, values in link.items()}
        losses_db = _sample_losses_db(base, ranges)
        fields = {"version": 2, "base_model": base.label, "base_losses_db": losses_db}
    return {**fields, "version": 3, "terrain": terrain} if terrain else fields


def _sample_losses_db(base: Variant, ranges: Mapping[str, tuple[float, float]]) -> list[float]:
    """Return the model's losses on nine links across the ranges, to recognise it by.

    A model that needs a terrain profile is given a fixed hill.
    """
    link: dict[str, Any] = {
        name: np.geomspace(low, high, 9) for name, (low, high) in ranges.items()
    }
    if needs_profile(base):
        points_m = np.linspace(0, ranges["distance_m"][1], 101)
        hill_m = 50 * np.sin(np.linspace(0, np.pi, 101))
        link["profile"] = Profile(distance_m=points_m, height_m=hill_m, clutter_height_m=10)
    return base.evaluate(**link).loss_db.tolist()


def _base_of(record: Record, given: Variant | None) -> Variant | None:
    """Return the corrected model: the one that the record names, or `given` once it is checked."""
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
    given_db = _sample_losses_db(given, record.ranges)
    if not np.allclose(given_db, record.base_losses_db, rtol=0, atol=_SAME_BASE_DB):
        raise ValueError(f"{given.label} does not give the losses of the model that it corrects")
    return given


class CalibratedModel(Model[...]):
    """A model that `calibrate` has fitted, or that `load_model` has read.

    It is used like any other model, and its ranges are those of the measurements.

    Attributes
    ----------
    law : str
        The formula that was fitted, such as "log_distance".
    parameters : dict
        The fitted values by name, each with its unit in the name.
    rmse_db : float
        The error on the rows that it was fitted to, in dB.
    held_out_rmse_db : float
        The error on stretches of the route that were left out of the fit, in dB.
    terrain : dict or None
        The terrain options with which the corrected model was run, as text. It is empty for a fit
        without terrain, and None for a formula that corrects no model.
    """

    def __init__(
        self, record: Record, base: Variant | None = None, file: Path | None = None
    ) -> None:
        """Build the model from its record. `base` is the corrected model, if it is a user's."""
        self._record, self._own_base, self._file = record, base, file
        self.law: str = record.law
        self.parameters = dict(record.parameters)
        self.rmse_db, self.held_out_rmse_db = record.rmse_db, record.held_out_rmse_db
        base = _base_of(record, base)
        self.terrain = None if base is None else dict(record.terrain or {})
        title, coefficients = laws.LAWS[record.law]

        def loss_db(link: Mapping[str, Any]) -> Array:
            values = record.parameters
            terms = laws.terms(record.law, link["distance_m"], values.get("breakpoint_m"))
            fitted_db = sum(
                values[name] * term for name, term in zip(coefficients, terms, strict=True)
            )
            return laws.fixed_part_db(record.law, base, record.reference_mhz, link) + fitted_db

        def calibrated(
            *, frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
        ) -> Array:
            geometry = frequency_mhz, distance_m, tx_height_m, rx_height_m
            return loss_db(dict(zip(GEOMETRY, geometry, strict=True)))

        def calibrated_over_terrain(
            *,
            profile: Profile,
            frequency_mhz: Array,
            distance_m: Array = None,
            tx_height_m: Array,
            rx_height_m: Array,
        ) -> Array:
            length_m = receiver_distance_m(profile, distance_m)
            geometry = frequency_mhz, length_m, tx_height_m, rx_height_m
            return loss_db(dict(zip(GEOMETRY, geometry, strict=True), profile=profile))

        kernel: Callable[..., Array] = calibrated
        ranges: dict[Any, tuple[float, float]] = dict(record.ranges)
        if base is not None and needs_profile(base):
            kernel = calibrated_over_terrain
            ranges = {PATH_LENGTH if k == "distance_m" else k: ends for k, ends in ranges.items()}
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
            valid=ranges,
            equations=[laws.equation(record.law, record.parameters, record.reference_mhz)],
            includes_clutter=True,  # The fit absorbs whatever stood along the route.
            longest_m=lambda given: given.profile.length_m if "profile" in vars(given) else np.inf,
            parts=published_parts(base.model) if base else (),
            sigma=lambda **_: record.sigma_db,
        )
        super().__init__(kernel, declaration)

    def __reduce__(self) -> Any:
        return CalibratedModel, (self._record, self._own_base, self._file)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as a JSON file, which `load_model` reads.

        Parameters
        ----------
        path : str or path
            The file to write. An existing one is replaced.
        """
        # Earlier releases refuse a key that they do not know, even an empty one.
        unused = {k for k in ("base_losses_db", "terrain") if getattr(self._record, k) is None}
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

    Parameters
    ----------
    path : str or path
        The JSON file.
    base : model or variant, optional
        The model that it corrects, if that is your own or another calibrated one. The file holds
        no program, so such a model must be given again.

    Returns
    -------
    CalibratedModel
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
