"""Finishing pandoc's draft of a Word document: styles, template, tables, pictures and contents."""

import datetime
import io
import itertools
import zipfile
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import docx
from docx.oxml.ns import qn
from docx.shared import Pt

from ..pandoc import source_date
from . import pages, styles
from .contents import Entry, add_contents
from .elements import (
    EMU_PER_POINT,
    TWIPS_PER_POINT,
    element,
    remove,
    style_ids,
    text_area_pt,
    text_of,
)
from .template import Template

_ROWS_KEPT_TOGETHER = 13
_CHARACTERS_KEPT_TOGETHER = 1400
_LONGEST_INTRODUCTION = 240  # characters
_PANDOC_WIDTH_PT = 420  # pandoc shrinks any wider picture to this
_FIGURE_WIDTH_PT = 468
_CELL_MARGINS_PT = 8
# The width of a character, in units of the type's size. A template's font may be a wide one.
_ARIAL_WIDTH, _VERDANA_WIDTH, _BOLD_FACTOR = 0.56, 0.69, 1.1


def finish(
    content: bytes,
    fields: Mapping[str, str],
    template: Template | None,
    svg_as_png: Callable[[bytes], bytes],
) -> bytes:
    """Return the finished file. `fields` holds the title, the subtitle and the cover sheet."""
    document = draft = docx.Document(io.BytesIO(content))
    styles.apply_house_style(draft)
    _mend_equations(draft.element)
    _add_bitmaps(draft, svg_as_png)
    if template:
        document, report = template.around(draft, fields)
        document.core_properties.title = draft.core_properties.title
        _renumber(report)
    else:
        report = list(draft.element.body)
        styles.number_headings(draft)
    pages.complete_pages(document)
    pages.number_pages(document, fields.get("document_number", ""))
    pages.leave_compatibility_mode(document)
    names, area_pt = style_ids(document), text_area_pt(document)
    half_points = styles.inherited(document, "w:rPr/w:sz/@w:val").get(names["table text"], "")
    text_pt = int(half_points) / 2 if half_points.isdecimal() else 10
    for block in report:
        for table in block.iter(qn("w:tbl")):
            _set_table(table, names)
            _fit_table(table, area_pt[0], text_pt, _VERDANA_WIDTH if template else _ARIAL_WIDTH)
        for picture in block.iter(qn("wp:inline")):
            _fit_picture(picture, *area_pt)
    _keep_introductions(report, names)
    headings = list(_set_headings(document, report))
    if (place := document.element.body.find("contents")) is not None:
        add_contents(document, place, headings)
    return _saved(document)


def _mend_equations(root: Any) -> None:
    """Correct two things in pandoc's equations that Word's schema forbids."""
    for properties in root.xpath("//m:rPr[m:nor]"):
        remove(properties, "m:sty", "m:scr")
    for count in root.xpath("//m:mcPr/m:count"):
        count.getparent().insert(0, count)


def _add_bitmaps(document: Any, svg_as_png: Callable[[bytes], bytes]) -> None:
    """Add a PNG copy of each SVG picture, which Word requires."""
    for picture in document.element.xpath("//a:blip[.//*[local-name() = 'svgBlip']]"):
        drawing = next(each for each in picture.iter() if each.tag.endswith("svgBlip"))
        png = svg_as_png(document.part.related_parts[drawing.get(qn("r:embed"))].blob)
        picture.set(qn("r:embed"), document.part.get_or_add_image(io.BytesIO(png))[0])


def _renumber(report: list[Any]) -> None:
    """Give the report's pictures and bookmarks identifiers that the template does not use."""
    tags = {
        qn("wp:docPr"): "id",
        qn("w:bookmarkStart"): qn("w:id"),
        qn("w:bookmarkEnd"): qn("w:id"),
    }
    for each in (found for block in report for found in block.iter(*tags)):
        each.set(tags[each.tag], str(int(each.get(tags[each.tag])) + 300_000))


def _set_table(table: Any, names: Mapping[str, str]) -> None:
    """Style a table's text, and keep the table on one page if it is short."""
    rows = table.tr_lst
    has_header = bool(table.xpath("w:tr/w:trPr/w:tblHeader"))  # the cover has none
    is_short = len(rows) <= _ROWS_KEPT_TOGETHER and len(text_of(table)) <= _CHARACTERS_KEPT_TOGETHER
    following = table.getnext()
    has_note = getattr(following, "style", None) == names["table note"]
    for index, row in enumerate(rows):
        row.get_or_add_trPr().insert(0, element("<w:cantSplit/>"))
        keep = (is_short or index < 2) if index < len(rows) - 1 else has_note
        for paragraph in row.iter(qn("w:p")):
            paragraph.style = names["table text" if has_header else "compact"]
            if keep:
                paragraph.pPr.keepNext_val = True
    for caption in table.xpath("w:tblPr/w:tblCaption"):  # its label has become a field
        caption.set(qn("w:val"), caption.get(qn("w:val")).lstrip(". "))


def _fit_table(table: Any, width_pt: float, text_pt: float, character_width: float) -> None:
    """Fit a table to the page so that no word or number is broken, in smaller type if need be."""
    columns = table.tblGrid.gridCol_lst
    longest = [1.0] * len(columns)
    for row in table.tr_lst:
        factor = _BOLD_FACTOR if row.xpath("w:trPr/w:tblHeader") else 1
        for place, cell in enumerate(row.tc_lst[: len(columns)]):
            letters = min(30, max(map(len, text_of(cell).split()), default=0))
            longest[place] = max(longest[place], factor * letters)
    room_pt = width_pt - _CELL_MARGINS_PT * len(columns)
    size_pt = min(text_pt, room_pt / (character_width * (sum(longest) or 1)))
    if size_pt < text_pt:
        for run in table.iter(qn("w:r")):
            run.get_or_add_rPr().sz_val = Pt(max(4, int(2 * size_pt) / 2))

    # Each column gets its longest word. The rest goes to those to which pandoc gave more than that.
    needed_pt = [_CELL_MARGINS_PT + size_pt * character_width * letters for letters in longest]
    shares = [max(1, int(column.get(qn("w:w")))) for column in columns]
    wishes_pt = [
        max(0.01, width_pt * share / sum(shares) - needed)
        for share, needed in zip(shares, needed_pt, strict=True)
    ]
    for column, needed, wish in zip(columns, needed_pt, wishes_pt, strict=True):
        column_pt = needed + (width_pt - sum(needed_pt)) * wish / sum(wishes_pt)
        column.set(qn("w:w"), str(round(column_pt * TWIPS_PER_POINT)))


def _keep_introductions(report: list[Any], names: Mapping[str, str]) -> None:
    """Keep a short sentence before a table on the same page as the table."""
    blocks = [block for block in report if block.tag in (qn("w:p"), qn("w:tbl"))]
    for block, following in itertools.pairwise(blocks):
        is_short = block.tag == qn("w:p") and len(text_of(block)) < _LONGEST_INTRODUCTION
        if is_short and getattr(following, "style", None) == names["table caption"]:
            block.get_or_add_pPr().keepNext_val = True


def _fit_picture(picture: Any, width_pt: float, height_pt: float) -> None:
    """Scale a picture to the page, and remove the path of its file from the document."""
    width, height = picture.extent.cx / EMU_PER_POINT, picture.extent.cy / EMU_PER_POINT
    wanted = _FIGURE_WIDTH_PT if width > _PANDOC_WIDTH_PT - 1 else width
    scale = min(wanted, width_pt, 0.88 * height_pt * width / max(height, 1)) / max(width, 1)
    for size in picture.xpath("wp:extent | .//a:xfrm/a:ext"):
        size.attrib.update({side: str(round(int(size.get(side)) * scale)) for side in ("cx", "cy")})
    picture.docPr.set("descr", picture.docPr.get("descr", "").lstrip(". "))
    for source in picture.xpath(".//pic:cNvPr"):  # its path in the working folder
        source.attrib.pop("descr", None)


def _set_headings(document: Any, report: list[Any]) -> Iterator[Entry]:
    """Yield the entries for the contents, and remove typed numbers where Word supplies them."""
    names = style_ids(document)
    levels = {names[f"heading {level}"]: level for level in range(1, 7)}
    lists = styles.inherited(document, "w:pPr/w:numPr/w:numId/@w:val")
    in_annex = False
    for paragraph in (p for p in report if p.tag == qn("w:p") and p.style in levels):
        level, is_automatic = levels[paragraph.style], lists.get(paragraph.style, "0") != "0"
        if (mark := paragraph.find("new-page")) is not None:
            paragraph.remove(mark)
            paragraph.pPr.pageBreakBefore_val = in_annex = True
        number = paragraph.r_lst[:2] if paragraph.xpath("w:r[2]/w:tab") else []
        typed = text_of(number[0]) if number else ""
        text = f"{typed} {text_of(paragraph).removeprefix(typed)}".strip()
        if number and is_automatic and not in_annex:
            for run in number:
                paragraph.remove(run)
        elif is_automatic and (level <= 2 or in_annex):
            paragraph.pPr.get_or_add_numPr().get_or_add_numId().val = 0
            paragraph.pPr.ind_left = paragraph.pPr.first_line_indent = Pt(0)
        if level <= 2:
            yield Entry(paragraph, level, text)


def _saved(document: Any) -> bytes:
    """Return the file's bytes, with the fixed date throughout and no author."""
    date = datetime.datetime.fromtimestamp(source_date(), datetime.UTC)
    properties = document.core_properties
    properties.created = properties.modified = date
    properties.author = properties.last_modified_by = ""
    archive, result = io.BytesIO(), io.BytesIO()
    document.save(archive)
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name, date.timetuple()[:6])
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(entry, source.read(name), method)
    return result.getvalue()
