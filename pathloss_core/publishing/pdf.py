"""Typesetting a report's Typst source."""

import importlib.util
import json
from pathlib import Path
from typing import Any

import typst

from .pandoc import source_date

_LARGEST_GAP = 0.16  # of a page, above an item that did not fit on it
_MOST_FLOATS = 12


def typeset(source: Path, root: Path) -> bytes:
    # The bundled fonts cover the European scripts. Only other text needs the system's.
    other_scripts = any(
        ord(character) >= 0x2E80 or 0x700 <= ord(character) < 0x1D00
        for character in set(source.read_text("utf-8"))
    )
    fonts = typst.Fonts(other_scripts, True, [str(_dejavu_folder())])
    floats: list[str] = []
    try:
        while True:
            inputs = {"floats": " ".join(floats)}
            compiler = typst.Compiler(source, root=root, font_paths=fonts, sys_inputs=inputs)
            name = _first_after_a_gap(json.loads(compiler.query("<mark>", field="value")), floats)
            if not name or len(floats) == _MOST_FLOATS:
                return compiler.compile(timestamp=source_date())
            floats.append(name)
    except typst.TypstError as error:
        raise ValueError(f"the PDF could not be typeset: {error}") from None


def _first_after_a_gap(marks: list[dict[str, Any]], floats: list[str]) -> str:
    pages = {mark["name"]: mark["page"] for mark in marks if mark["what"] == "start"}
    for mark in (each for each in marks if each["what"] == "cited" and each["name"] not in floats):
        if mark["room"] > _LARGEST_GAP and pages[mark["name"]] > mark["page"]:
            return str(mark["name"])
    return ""


def _dejavu_folder() -> Path:
    """Matplotlib's fonts, found without the cost of importing it."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
