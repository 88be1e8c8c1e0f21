"""Channels as NumPy (.npz) and Matlab (.mat) files. Both hold the same, and can be read back."""

import json
import os
import zipfile
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ..framework import Array
from ..support.stored_files import check_format, parse_json, replacing
from ..support.textfiles import require_file
from .arrays import AntennaArray, array_from_json, array_to_json
from .channel import Channel, LinkChannel
from .layout import BaseStation, Layout, Link, Mobile, Sector
from .options import Options
from .parameters import LinkParameters, array_shapes
from .scenarios import Condition, Scenario

_FORMAT, _VERSION = "pathloss-core channel", 1
_MOST_MAT_BYTES = 2**31
_ARRAYS = tuple(array_shapes(0, 0))
_SCALARS = tuple(
    each.name
    for each in fields(LinkParameters)
    if each.name not in (*_ARRAYS, "scenario", "condition")
)


def save_channel(channel: Channel, path: str | os.PathLike[str]) -> None:
    """Write a channel with its layout and options, for Python or Matlab.

    Parameters
    ----------
    channel : Channel
        What `generate` returned. Of a `path_loss_model`, only the losses are kept.
    path : str or path
        The file. Its suffix, .npz or .mat, chooses the format.
    """
    path = _checked(path)
    links = [each.parameters for each in channel]
    content: dict[str, Any] = {
        "format": _FORMAT,
        "version": _VERSION,
        "description": json.dumps(_description(channel), default=np.generic.item),
    }
    content |= {name: np.array([getattr(link, name) for link in links], float) for name in _SCALARS}
    content |= {name: _padded([getattr(link, name) for link in links]) for name in _ARRAYS}
    content["delays_s"] = _padded([each.delays_s for each in channel])
    content["line_of_sight"] = np.array([link.condition == Condition.LOS for link in links], float)

    with replacing(path) as file:
        if path.suffix.casefold() == ".npz":
            np.savez(
                file, **content, **{f"h_{n}": each.coefficients for n, each in enumerate(channel)}
            )  # type: ignore[arg-type]
            return
        from scipy.io import savemat

        if sum(each.coefficients.nbytes for each in channel) >= _MOST_MAT_BYTES:
            raise ValueError(
                f"{path.name}: a .mat file holds less than 2 GB in one variable; use .npz"
            )
        cells = np.empty(len(channel), object)
        for number, each in enumerate(channel):
            cells[number] = each.coefficients
        savemat(file, {**content, "H": cells}, oned_as="column")


def load_channel(path: str | os.PathLike[str]) -> Channel:
    """Read a channel that `save_channel` wrote. It can be continued and resampled.

    Parameters
    ----------
    path : str or path
        The .npz or .mat file.

    Returns
    -------
    Channel
    """
    path = _checked(path)
    require_file(path)
    try:
        with path.open("rb") as file:
            content = (
                _read_mat(file)
                if path.suffix.casefold() == ".mat"
                else dict(np.load(file, allow_pickle=False))
            )
    except (
        ValueError,
        TypeError,
        OSError,
        EOFError,
        IndexError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise ValueError(
            f"{path.name}: it is truncated, damaged, or not a {path.suffix} file"
        ) from None
    try:
        check_format(
            {k: np.ravel(content[k])[0] for k in ("format", "version") if k in content},
            _FORMAT,
            _VERSION,
        )
        return _channel(content)
    except KeyError as error:
        raise ValueError(f"{path.name}: it lacks {error}") from None
    except (ValueError, TypeError, IndexError) as error:
        raise ValueError(f"{path.name}: {error}") from None


def _checked(path: str | os.PathLike[str]) -> Path:
    if Path(path).suffix.casefold() not in (".npz", ".mat"):
        raise ValueError(f"{Path(path).name}: a channel's file name must end in .npz or .mat")
    return Path(path)


def _read_mat(file: Any) -> dict[str, Any]:
    from scipy.io import loadmat
    from scipy.io.matlab import MatReadError

    try:
        content = loadmat(file)
    except MatReadError as error:
        raise ValueError(error) from None
    return content | {f"h_{n}": cell for n, cell in enumerate(np.ravel(content.get("H", [])))}


def _padded(arrays: list[Array]) -> Array:
    """One array with the link as its first axis, filled up with NaN as in the Matlab program."""
    present = [np.shape(each) for each in arrays if each is not None] or [(0, 0)]
    stack = np.full((len(arrays), *np.max(present, axis=0)), np.nan)
    for row, each in zip(stack, arrays, strict=True):
        if each is not None:
            row[tuple(map(slice, np.shape(each)))] = each
    return stack


def _description(channel: Channel) -> dict[str, Any]:
    arrays: dict[AntennaArray, int] = {}

    def plain(station: Any) -> dict[str, Any]:
        return {**vars(station), "array": arrays.setdefault(station.array, len(arrays))}

    layout = channel.layout
    return {
        "options": {k: v for k, v in vars(channel.options).items() if k != "path_loss_model"},
        "base_stations": [
            {"position_m": site.position_m, "sectors": list(map(plain, site.sectors))}
            for site in layout.base_stations
        ],
        "mobiles": list(map(plain, layout.mobiles)),
        "links": list(map(vars, layout.links)),
        "arrays": list(map(array_to_json, arrays)),
    }


def _channel(content: dict[str, Any]) -> Channel:
    described = parse_json(np.ravel(content["description"])[0])
    arrays = list(map(array_from_json, described["arrays"]))

    def with_array(saved: dict[str, Any]) -> dict[str, Any]:
        return {**saved, "array": arrays[saved["array"]]}

    layout = Layout(
        [
            BaseStation(site["position_m"], [Sector(**with_array(s)) for s in site["sectors"]])
            for site in described["base_stations"]
        ],
        [Mobile(**with_array(each)) for each in described["mobiles"]],
        [Link(**each) for each in described["links"]],
    )
    results = []
    for number, link in enumerate(layout.links):
        parameters = _parameters(content, number, link.scenario)
        sector, mobile = layout.ends(link)
        shape = (len(mobile.array), len(sector.array), parameters.tap_delays_s.size, -1)
        results.append(
            LinkChannel(np.ascontiguousarray(content[f"h_{number}"]).reshape(shape), parameters)
        )
    return Channel(tuple(results), layout, Options(**described["options"]))


def _parameters(content: dict[str, Any], number: int, scenario: Scenario) -> LinkParameters:
    values: dict[str, Any] = {name: float(np.ravel(content[name])[number]) for name in _SCALARS}
    counts = (
        np.count_nonzero(np.isfinite(content[name][number]))
        for name in ("cluster_powers", "split_clusters")
    )
    for name, shape in array_shapes(*map(int, counts)).items():
        if name != "scatterer_doppler_hz" or scenario.is_tabulated:
            values[name] = np.ascontiguousarray(content[name][number][tuple(map(slice, shape))])
    values["split_clusters"] = values["split_clusters"].astype(int)
    values["path_loss_in_range"] = bool(values["path_loss_in_range"])
    is_los = np.ravel(content["line_of_sight"])[number]
    return LinkParameters(
        scenario=scenario, condition=Condition.LOS if is_los else Condition.NLOS, **values
    )
