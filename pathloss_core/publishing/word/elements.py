"""Making and inspecting small pieces of WordprocessingML, the XML of a Word document."""

from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

TWIPS_PER_POINT = 20
EMU_PER_POINT = 12_700


def elements(xml: str) -> list[Any]:
    """Parse a sequence of elements that use the prefix `w:`."""
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


def element(xml: str) -> Any:
    return elements(xml)[0]


def remove(root: Any, *tags: str) -> None:
    """Remove every element with one of these tags from within `root`."""
    for child in list(root.iter(*map(qn, tags))):
        child.getparent().remove(child)


def holds(root: Any, *tags: str) -> bool:
    """Tell whether `root` contains an element with one of these tags."""
    return next(root.iter(*map(qn, tags)), None) is not None


def run(text: str) -> str:
    """Return the XML of a run, which is Word's term for text of one format."""
    return f'<w:r><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def field_start(instruction: str) -> str:
    """Return the XML that opens a field. The field's value and `FIELD_END` must follow."""
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    begin, separate = (
        f'<w:r><w:fldChar w:fldCharType="{k}"/></w:r>' for k in ("begin", "separate")
    )
    return begin + code + separate


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def field(instruction: str, value: object) -> str:
    """Return the XML of a field, which shows `value` until Word updates it."""
    return field_start(instruction) + run(str(value)) + FIELD_END


def text_of(root: Any) -> str:
    """Return all the text within an element, including that of equations."""
    return "".join(each.text or "" for each in root.iter(qn("w:t"), qn("m:t")))


def style_ids(document: Any) -> dict[str, str]:
    """Map each style's name to its identifier. Only the name is the same in every language."""
    styles = document.styles.element.style_lst
    return {style.name_val.casefold(): style.styleId for style in styles if style.name_val}


def headers_and_footers(document: Any) -> Iterator[Any]:
    """Yield the root element of each header and footer."""
    for relationship in document.part.rels.values():
        if relationship.reltype in (RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER):
            yield relationship.target_part.element


def text_area_pt(document: Any) -> tuple[float, float]:
    """Return the width and height inside the margins of the last section, in points."""
    page = document.sections[-1]
    width = page.page_width - page.left_margin - page.right_margin - page.gutter
    height = page.page_height - abs(page.top_margin) - abs(page.bottom_margin)
    return width / EMU_PER_POINT, height / EMU_PER_POINT
