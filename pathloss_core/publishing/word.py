"""Word styles for pandoc to start from, and the touches that pandoc cannot add."""

import copy
import io
import time
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.exceptions import OpcError
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from ..support.textfiles import require_file
from .pandoc import pandoc, source_date

_W = nsdecls("w")
_DARK_BLUE = RGBColor(0x1F, 0x38, 0x64)
_ROWS_KEPT_TOGETHER = 16

# Style -> size, space before and space after in points, bold.
_PARAGRAPH_STYLES = {
    "Normal": (10, 0, 4, False),
    "Body Text": (10, 5, 5, False),
    "Compact": (10, 2, 2, False),
    "Title": (18, 0, 8, True),
    "Subtitle": (11, 0, 10, False),
    "Heading 1": (13, 16, 6, True),
    "Heading 2": (11, 12, 4, True),
    "Heading 3": (10, 10, 4, True),
    "Captioned Figure": (10, 12, 0, False),
    "Caption": (9, 4, 8, False),
    "Table Caption": (9, 10, 3, False),
    "Table Text": (8, 1, 1, False),
    "Table Note": (8, 2, 6, False),
    "Checksum": (7, 1, 1, False),
    "Footer": (8, 0, 0, False),
}
_TABLE_STYLE = f"""
<w:style {_W} w:type="table" w:styleId="Table">
  <w:name w:val="Table"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top w:val="single" w:sz="6" w:color="444444"/>
      <w:bottom w:val="single" w:sz="6" w:color="444444"/>
      <w:insideH w:val="single" w:sz="2" w:color="BBBBBB"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="50" w:type="dxa"/><w:right w:w="50" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="E9EDF3"/></w:tcPr>
  </w:tblStylePr>
</w:style>"""


def write_reference(path: Path, template: Path | None) -> None:
    """Our styles; or the template's, with ours for those that it lacks."""
    reference = _house_reference()
    if template is not None:
        ours, reference = reference, _open_template(template)
        names = {style.name.casefold() for style in reference.styles if style.name}
        identifiers = {style.style_id for style in reference.styles}
        for style in ours.styles:
            if style.name.casefold() not in names and style.style_id not in identifiers:
                added = copy.deepcopy(style.element)
                if style.style_id != "Table":  # so that it takes the template's typeface
                    _remove(added, "w:rFonts" if style.style_id != "VerbatimChar" else "w:color")
                reference.styles.element.append(added)
    reference.save(str(path))


def _open_template(template: Path) -> Any:
    require_file(template)
    try:
        return docx.Document(str(template))
    except (OpcError, zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise ValueError(f"{template.name} is not a Word document: save it as .docx") from None


def _remove(element: Any, tag: str) -> None:
    for child in list(element.iter(qn(tag))):
        child.getparent().remove(child)


def _house_reference() -> Any:
    reference = docx.Document(io.BytesIO(pandoc(["--print-default-data-file=reference.docx"])))
    section = reference.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(20)
    section.header_distance = section.footer_distance = Mm(10)

    styles = {style.name: style for style in reference.styles}
    for name, (size, before, after, bold) in _PARAGRAPH_STYLES.items():
        style = styles.get(name)
        if style is None:
            style = reference.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style = styles["Normal"]
        _remove(style.element, "w:rFonts")
        _remove(style.element, "w:color")
        style.font.name, style.font.size, style.font.italic = "Arial", Pt(size), False
        if bold:
            style.font.bold, style.font.color.rgb = True, _DARK_BLUE
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
    styles["Title"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.LEFT
    styles["Captioned Figure"].paragraph_format.keep_with_next = True
    styles["Verbatim Char"].font.size = Pt(8)
    reference.styles.element.replace(styles["Table"].element, parse_xml(_TABLE_STYLE))
    return reference


def finish(draft: bytes, footer_text: str) -> bytes:
    """Style the tables' text, keep short tables on one page, and number the pages."""
    document = docx.Document(io.BytesIO(draft))
    styles = {style.name.casefold(): style.style_id for style in document.styles if style.name}
    for table in document.element.body.iter(qn("w:tbl")):
        rows = table.tr_lst
        has_header = next(table.iter(qn("w:tblHeader")), None) is not None  # the cover has none
        for index, row in enumerate(rows):
            row.get_or_add_trPr().insert(0, parse_xml(f"<w:cantSplit {_W}/>"))
            keep = index < len(rows) - 1 and (len(rows) <= _ROWS_KEPT_TOGETHER or index < 2)
            for paragraph in row.iter(qn("w:p")):
                paragraph.style = styles["table text" if has_header else "compact"]
                if keep:
                    paragraph.pPr.keepNext_val = True
    _number_pages(document.sections[0], footer_text, styles["footer"])

    saved = io.BytesIO()
    document.save(saved)
    return _with_fixed_dates(saved)


def _number_pages(section: Any, text: str, style_id: str) -> None:
    if any("PAGE" in part._element.xml for part in (section.header, section.footer)):
        return  # the template already does
    last = section.footer.paragraphs[-1:]
    paragraph = last[0] if last and not last[0].text else section.footer.add_paragraph()
    paragraph._p.style = style_id
    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    paragraph.add_run(f"{text}  ·  Page " if text else "Page ")
    field = f'<w:fldSimple {_W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))


def _with_fixed_dates(archive: io.BytesIO) -> bytes:
    result, date = io.BytesIO(), time.gmtime(source_date())[:6]
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, date), source.read(name), zipfile.ZIP_DEFLATED)
    return result.getvalue()
