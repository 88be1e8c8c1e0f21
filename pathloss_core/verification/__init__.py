"""Holding the models to reference values."""

from collections.abc import Collection
from pathlib import Path

from .._wording import listed
from ..bundled import REFERENCE_DATA
from .results import TableResult
from .tables import LAYOUTS, check_table, model_name

__all__ = ["TableResult", "verify"]

_NOT_TABLES = ("", ".md")


def verify(folder: Path | None = None, models: Collection[str] | None = None) -> list[TableResult]:
    """Check every table in the folder, or only the tables of the named models."""
    folder = REFERENCE_DATA if folder is None else folder
    if not folder.is_dir():
        raise ValueError(f"{folder}: no such folder")
    results = [
        check_table(path)
        for kind in LAYOUTS
        for path in sorted((folder / kind).glob("*"), key=lambda path: path.stem)
        if path.suffix not in _NOT_TABLES and not path.name.startswith(".")
        if models is None or model_name(path) in models
    ]
    if not results and models is None:
        folders = listed((f"{kind}/" for kind in LAYOUTS), "or")
        raise ValueError(f"{folder} has no reference tables in {folders}")
    return results
