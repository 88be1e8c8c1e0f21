"""Comparing the models with reference values, and users' programs with the models."""

from collections.abc import Collection
from pathlib import Path

from ..support.bundled import REFERENCE_DATA
from ..support.wording import listed
from .results import TableResult
from .tables import LAYOUTS, check_table, model_name

__all__ = ["TableResult", "verify"]

_NOT_TABLES = ("", ".md")


def _files(folder: Path) -> list[Path]:
    paths = sorted(folder.glob("*"), key=lambda path: path.stem)
    return [p for p in paths if p.suffix not in _NOT_TABLES and not p.name.startswith(".")]


def _place(folder: Path, kind: str) -> Path:
    """Where the tables of this kind are: in a folder of that name, or in this one itself."""
    if (folder / kind).is_dir():
        return folder / kind
    own_kind = "terrain" if (folder / "profiles").is_dir() else folder.resolve().name
    return folder if kind == own_kind else folder / kind


def verify(
    folder: Path | str | None = None, models: Collection[str] | None = None
) -> list[TableResult]:
    """Compare the models with reference tables.

    Parameters
    ----------
    folder : str or path, optional
        A folder laid out like `reference_data`, or one of its subfolders. By default it is the
        bundled one.
    models : collection of str, optional
        The names of the models to check, with "wim" for the channel generator. By default all are.

    Returns
    -------
    list
        One result for each table, with `title`, `passed`, `failure`, `worst_error`, `tolerance`
        and `reference`. `residual_table` turns them into a DataFrame.

    Examples
    --------
    >>> from pathloss_core.authoring import verify
    >>> all(table.passed for table in verify(models={"ecc33"}))
    True
    """
    folder = REFERENCE_DATA if folder is None else Path(folder)
    if not folder.is_dir():
        raise ValueError(f"{folder}: no such folder")
    results = [
        check_table(path, kind)
        for kind in LAYOUTS
        for path in _files(_place(folder, kind))
        if models is None or model_name(path) in models
    ]
    wim_folder = _place(folder, "wim")
    if (models is None or "wim" in models) and (paths := _files(wim_folder)):
        from . import channel  # most reports do not need the generator

        results += [*map(channel.check_file, paths), channel.check_properties(wim_folder)]
    if not results and models is None:
        folders = listed((f"{kind}/" for kind in (*LAYOUTS, "wim")), "or")
        raise ValueError(f"{folder} has no reference tables in {folders}")
    return results
