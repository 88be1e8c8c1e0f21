"""Holding the models to reference values."""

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


def verify(folder: Path | None = None, models: Collection[str] | None = None) -> list[TableResult]:
    """Check every table in the folder, or only those of the named models ('wim' among them)."""
    folder = REFERENCE_DATA if folder is None else folder
    if not folder.is_dir():
        raise ValueError(f"{folder}: no such folder")
    results = [
        check_table(path)
        for kind in LAYOUTS
        for path in _files(folder / kind)
        if models is None or model_name(path) in models
    ]
    if (models is None or "wim" in models) and (paths := _files(folder / "wim")):
        from . import channel  # most reports do not need the generator

        results += [*map(channel.check_file, paths), channel.check_properties(folder / "wim")]
    if not results and models is None:
        folders = listed((f"{kind}/" for kind in (*LAYOUTS, "wim")), "or")
        raise ValueError(f"{folder} has no reference tables in {folders}")
    return results
