"""The house style, for reports without a template and for the styles that a template lacks."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from .elements import element, remove

_DARK_BLUE = RGBColor(0x1F, 0x38, 0x64)
_HEADING_LIST = 900  # pandoc numbers its lists from 990

# Style -> size, space before and space after in points, bold.
_PARAGRAPH_STYLES = {
    "Normal": (9.5, 0, 4, False),
    "Body Text": (9.5, 4, 4, False),
    "Compact": (9.5, 2, 2, False),
    "Title": (16, 0, 6, True),
    "Subtitle": (11, 0, 8, False),
    "Heading 1": (12, 12, 4, True),
    "Heading 2": (10.5, 10, 3, True),
    "Heading 3": (9.5, 8, 3, True),
    "Heading 4": (9.5, 6, 2, True),
    "TOC Heading": (12, 12, 4, True),
    "toc 1": (9, 1, 0, False),
    "toc 2": (9, 0, 0, False),
    "Captioned Figure": (9.5, 6, 0, False),
    "Caption": (8.5, 3, 8, False),
    "Table Caption": (8.5, 8, 3, False),
    "Table Text": (8, 1, 1, False),
    "Table Note": (8, 2, 6, False),
    "Bibliography": (8.5, 0, 3, False),
    "Checksum": (7, 1, 1, False),
    "Footer": (8, 0, 0, False),
}
_TABLE_STYLE = """
<w:style w:type="table" w:styleId="Table">
  <w:name w:val="Table"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top w:val="single" w:sz="6" w:color="444444"/>
      <w:bottom w:val="single" w:sz="6" w:color="444444"/>
      <w:insideH w:val="single" w:sz="2" w:color="BBBBBB"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="E9EDF3"/></w:tcPr>
  </w:tblStylePr>
</w:style>"""


def apply_house_style(document: Any) -> None:
    """Set the fonts, sizes and spacing of the styles in pandoc's draft."""
    styles = {style.name: style for style in document.styles}
    for name, (size, before, after, bold) in _PARAGRAPH_STYLES.items():
        if (style := styles.get(name)) is None:
            built_in = name in ("toc 1", "toc 2", "Footer")
            style = styles[name] = document.styles.add_style(
                name, WD_STYLE_TYPE.PARAGRAPH, built_in
            )
            style.base_style = styles["Normal"]
        remove(style.element, "w:rFonts", "w:color", "w:spacing")
        style.font.name, style.font.size, style.font.italic = "Arial", Pt(size), False
        if bold:
            style.font.bold, style.font.color.rgb = True, _DARK_BLUE
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
    for name in ("Title", "Subtitle"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.LEFT
    styles["Captioned Figure"].paragraph_format.keep_with_next = True
    styles["Captioned Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["TOC Heading"].base_style = styles["Normal"]
    styles["TOC Heading"].paragraph_format.keep_with_next = True
    styles["toc 2"].paragraph_format.left_indent = Mm(4)
    styles["Bibliography"].paragraph_format.left_indent = Mm(7)
    styles["Bibliography"].paragraph_format.first_line_indent = Mm(-7)
    styles["Verbatim Char"].font.size = Pt(7.5)
    document.styles.element.replace(styles["Table"].element, element(_TABLE_STYLE))
    for indent in document.part.numbering_part.element.iter(qn("w:ind")):  # half of pandoc's
        indent.set(qn("w:left"), str(int(indent.get(qn("w:left"))) // 2))


def number_headings(document: Any) -> None:
    """Let Word number the sections, so that they renumber themselves."""
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:pStyle w:val="Heading{level + 1}"/><w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
        '<w:pPr><w:ind w:left="480" w:hanging="480"/></w:pPr></w:lvl>'
        for level, text in enumerate(("%1", "%1.%2"))
    )
    lists, name = document.part.numbering_part.element, _HEADING_LIST
    lists.insert(0, element(f'<w:abstractNum w:abstractNumId="{name}">{levels}</w:abstractNum>'))
    lists.append(element(f'<w:num w:numId="{name}"><w:abstractNumId w:val="{name}"/></w:num>'))
    for style in document.styles.element.style_lst:
        if style.styleId in ("Heading1", "Heading2"):
            numbering = style.get_or_add_pPr().get_or_add_numPr()
            numbering.get_or_add_ilvl().val = int(style.styleId[-1]) - 1
            numbering.get_or_add_numId().val = name


def inherited(document: Any, path: str) -> dict[str, str]:
    """Map each style to its value at an XPath, or to that of the style that it is based on."""
    styles = {style.styleId: style for style in document.styles.element.style_lst}
    found: dict[str, str] = {}
    for name, style in styles.items():
        for _ in styles:  # a damaged file may have a loop
            if style is None or (values := style.xpath(path)):
                found |= {} if style is None else {name: values[0]}
                break
            style = styles.get(style.basedOn_val)
    return found
