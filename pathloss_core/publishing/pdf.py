"""Typesetting a report's Typst source."""

import importlib.util
import json
import re
import shutil
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import typst

from .pandoc import source_date

_TEXT_HEIGHT_PT, _SPACING_PT = 734, 18  # report.typ's page, and the space above a figure
_LARGEST_GAP_PT = 110
_MOST_SHRINKING = 0.15
_MOST_TRIALS = 20
_ITEM_OR_ANNEX = re.compile(r'^#(?:long-)?item\("([\w-]+)"|^<(annex-\w+)>', re.MULTILINE)
_LAST_LATIN = 0x17F
_FONT_FILES = ("DejaVuSans.ttf", "DejaVuSans-*.ttf", "STIXGeneral.ttf")


class _Mark(NamedTuple):
    page: int
    room_pt: float  # the space that is left below it on the page


# The marks of report.typ by their item, and by what they mark: "cited", "start" or "end".
_Layout = dict[tuple[str, str], _Mark]


class Typesetter:
    """Makes PDFs and bitmaps with Typst, which may read the files under the folder `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        # Only some of matplotlib's fonts are taken, since one draws every character as a box.
        (root / "assets" / "fonts").mkdir(exist_ok=True)
        for path in (path for pattern in _FONT_FILES for path in _matplotlib_fonts().glob(pattern)):
            shutil.copyfile(path, root / "assets" / "fonts" / path.name)
        self._bundled = self._fonts(system=False)

    def _fonts(self, *, system: bool) -> typst.Fonts:
        return typst.Fonts(system, True, [str(self._root / "assets" / "fonts")])

    def pdf(self, source: Path, properties: dict[str, str], warn: Callable[[str], None]) -> bytes:
        """Typeset the source file, with these document properties, and return the PDF."""
        text, fonts = source.read_bytes().decode(), self._bundled
        # The bundled fonts cover the European scripts. Only other text needs the system's.
        unusual = sorted(each for each in set(text) if ord(each) > _LAST_LATIN)
        if not _can_show("".join(unusual), fonts):
            fonts = self._fonts(system=True)
            if missing := [each for each in unusual if not _can_show(each, fonts)]:
                codes = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}" for c in missing[:5])
                more = " and more" if len(missing) > 5 else ""
                warn(f"no font has {codes}{more}: the PDF shows a box")
        try:
            compiler = typst.Compiler(source, self._root, fonts, sys_inputs=properties)
            _fill_gaps(compiler, source, text)
            return compiler.compile(timestamp=source_date())  # type: ignore[return-value]
        except typst.TypstError as error:
            raise ValueError(f"the PDF could not be typeset: {error}") from None

    def png(self, svg: bytes) -> bytes:
        """Draw an SVG picture as a PNG."""
        page = b"#set page(width: auto, height: auto, margin: 0pt);#image(bytes(sys.inputs.svg))"
        inputs = {"svg": svg.decode(errors="replace")}
        try:
            return typst.compile(  # type: ignore[return-value]
                page, format="png", ppi=220, sys_inputs=inputs, font_paths=self._bundled
            )
        except typst.TypstError as error:
            raise ValueError(f"an SVG picture could not be drawn: {error}") from None


def _fill_gaps(compiler: typst.Compiler, source: Path, text: str) -> None:
    """Edit the source so that a figure which misses its page leaves no large gap there.

    The figure is shrunk a little, or the text after it may move before it. It never passes another
    figure, a table or the heading of an annex. Each remedy is tried by laying out the document
    again, which is quick, since Typst redoes only what has changed.
    """
    items = [item or annex for item, annex in _ITEM_OR_ANNEX.findall(text)]
    layout, trials = _layout(compiler), 0
    for name in (name for name in items if (name, "cited") in layout):
        cited, start, end = (layout[name, what] for what in ("cited", "start", "end"))
        if start.page == cited.page or cited.room_pt < _LARGEST_GAP_PT or trials >= _MOST_TRIALS:
            continue
        height_pt = start.room_pt - end.room_pt
        # What the figure's page holds above it, a heading perhaps, needs room as well.
        lacking_pt = _TEXT_HEIGHT_PT - end.room_pt + _SPACING_PT - cited.room_pt
        remedies = {"float: true": cited.page + 1}
        if lacking_pt < _MOST_SHRINKING * height_pt:
            remedies = {f"lower-by: {lacking_pt:.1f}pt": cited.page, **remedies}
        for remedy, page in remedies.items():
            changed = text.replace(f'\n#item("{name}"', f'\n#item("{name}", {remedy}')
            source.write_bytes(changed.encode())
            trial, trials = _layout(compiler), trials + 1
            pages = [trial[each, "start"].page for each in items if (each, "start") in trial]
            no_longer = trial["", "end"].page <= layout["", "end"].page
            if trial[name, "start"].page == page and pages == sorted(pages) and no_longer:
                layout, text = trial, changed
                break
    source.write_bytes(text.encode())


def _layout(compiler: typst.Compiler) -> _Layout:
    """Lay out the document, and return where each figure and table is cited, starts and ends."""
    marks = json.loads(compiler.query("<mark>", field="value"))
    return {(name, what): _Mark(page, room_pt) for name, what, page, room_pt in marks}


def _can_show(text: str, fonts: typst.Fonts) -> bool:
    """Return whether the fonts have every character. A trial as PDF/A fails if one is missing."""
    try:
        typst.compile(f'#"{text}"'.encode(), font_paths=fonts, pdf_standards="a-2b", timestamp=0)
    except typst.TypstError as error:
        return "font" not in str(error)
    return True


def _matplotlib_fonts() -> Path:
    """Return the folder of matplotlib's fonts, without the cost of importing matplotlib."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
