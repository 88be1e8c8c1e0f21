"""Reducing a Word template to its look.

A template is often an earlier contribution, with its reviewers, file paths and labels hidden in it,
and the report is sent to a meeting. So only the parts, settings and fields named here are kept.
"""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import Any

from docx.opc.part import XmlPart
from docx.oxml import parse_xml
from docx.oxml.ns import nsmap, qn
from lxml import etree
from PIL import Image

from .elements import element

# A part of the file is named here by the last word of its relationship's type.
_PARTS_OF_THE_LOOK = {
    *("officeDocument", "styles", "numbering", "settings", "theme", "fontTable"),
    *("footnotes", "endnotes"),
}
_PARTS_KEPT_WHERE_USED = {"header", "footer", "image", "font", "oleObject"}
_SETTINGS_OF_THE_LOOK = re.compile(
    "compat|evenAndOddHeaders|mirrorMargins|gutterAtTop|defaultTabStop|.*[Hh]yphen.*|borders.*"
    "|characterSpacingControl|displayBackgroundShape|embedTrueTypeFonts|footnotePr|endnotePr"
    "|mathPr|themeFontLang|clrSchemeMapping|decimalSymbol|listSeparator"
)
_FIELDS_OF_THE_LOOK = re.compile(
    r'\s*(PAGE|NUMPAGES|SECTION|SECTIONPAGES|STYLEREF|SEQ|DATE|TIME|SYMBOL|HYPERLINK\s+"https?:)\b',
    re.IGNORECASE,
)
# Fields and content controls that show a property of the old file. Others become plain text.
_OLD_PROPERTY = re.compile(
    r'\s*((DOCPROPERTY|INFO)\s+"?)?(?P<name>TITLE|SUBJECT|AUTHOR|LASTSAVEDBY|COMPANY|MANAGER'
    r"|KEYWORDS|COMMENTS|FILENAME|TEMPLATE|USER\w+|MSIP\w+|STYLEREF)\b",
    re.IGNORECASE,
)
_BOUND_PROPERTY = re.compile(r"(?:coreProperties|Properties)\[1\]/\w+:(?P<name>\w+)")
# These go with all that they hold: tracked changes, comments, bookmarks and extensions.
_UNSEEN_ELEMENTS = re.compile(
    r"del|moveFrom|move\w+Range\w+|\w+Change|cell(Ins|Del|Merge)|customXml\w+|smartTagPr"
    "|commentRange.+|bookmark.+|perm(Start|End)|sdtPr|sdtEndPr|ffData|extLst"
)
_WRAPPERS = ("w:ins", "w:moveTo", "w:smartTag", "w:customXml", "w:sdt", "w:sdtContent")
# Word puts the name or the path of a picture's file in these attributes.
_DESCRIPTIONS = {"descr", "title", "alt", "href", "althref", "src", "gfxdata", "tooltip"}


def keep_only_the_look(document: Any) -> None:
    """Clean a template in place, once its body has been cut down to the cover sheet."""
    for setting in list(document.settings.element):
        if not _SETTINGS_OF_THE_LOOK.fullmatch(_name(setting)):
            document.settings.element.remove(setting)
    package = document.part.package
    _keep_allowed_parts(package, element("<w:p/>"))
    # A part is cleaned before the iteration follows its relationships.
    for part in package.iter_parts():
        if part.content_type in ("image/png", "image/jpeg"):
            part._blob = _without_metadata(part.blob)
        elif part.content_type.endswith("+xml") and not part.content_type.startswith("image"):
            root = part.element if isinstance(part, XmlPart) else parse_xml(part.blob)
            _drop_uncited_notes(root, document)
            _drop_old_properties(root)
            _drop_unseen(root)
            _keep_allowed_parts(part, root)
            part._blob = etree.tostring(root, encoding="UTF-8", standalone=True)


def _name(node: Any) -> str:
    """Return the name of an element or attribute without its namespace."""
    return str(getattr(node, "tag", node)).rpartition("}")[2]


def _find(root: Any, path: str) -> list[Any]:
    return etree.XPath(path, namespaces=nsmap)(root)


def _keep_allowed_parts(owner: Any, root: Any) -> None:
    """Drop each other relationship of a part or the package, with its uses in the XML `root`."""
    uses = _find(root, f"//@*[namespace-uri() = '{nsmap['r']}' or local-name() = 'relid']")
    for key, link in list(owner.rels.items()):
        kind = link.reltype.rpartition("/")[2]
        if link.is_external:
            is_web_link = kind == "hyperlink" and link.target_ref.startswith(("http:", "https:"))
            is_kept = is_web_link and key in uses
        else:
            is_kept = kind in _PARTS_OF_THE_LOOK or (kind in _PARTS_KEPT_WHERE_USED and key in uses)
        if is_kept:
            continue
        del owner.rels[key]
        for use in (each for each in uses if each == key):
            user = use.getparent()
            if _name(user) in ("hyperlink", "blip", "imagedata"):  # its text or picture stays
                del user.attrib[use.attrname]
            else:  # a chart or a diagram goes with its frame
                frames = _find(user, "parent::a:graphicData/ancestor::w:drawing[1]")
                _detach(frames[0] if frames else user)


def _detach(node: Any) -> None:
    if node.getparent() is not None:
        node.getparent().remove(node)


def _drop_uncited_notes(root: Any, document: Any) -> None:
    for note in _find(root, "w:footnote[not(@w:type)] | w:endnote[not(@w:type)]"):
        if note.get(qn("w:id")) not in _find(document.element, f"//w:{_name(note)}Reference/@w:id"):
            root.remove(note)


def _drop_unseen(root: Any) -> None:
    """Remove what a reader does not see: hidden text, tracked changes, labels and file names."""
    hidden_runs = "//w:r[w:rPr/w:vanish[not(@w:val = '0' or @w:val = 'false')]]"
    # Word prints a sensitivity label in a text box, which it marks in one of these two ways.
    labels = "//*[local-name() = 'classification' or starts-with(@name, 'MSIPCM')]/ancestor::w:r[1]"
    # An embedded object is a file with properties of its own. Its picture is enough.
    objects = "//w:object[.//*[local-name() = 'imagedata']]/*[local-name() = 'OLEObject']"
    marked_up = "//w:tr[w:trPr/w:del] | //w:r[w:commentReference]"
    for node in _find(root, " | ".join([hidden_runs, labels, objects, marked_up])):
        _detach(node)
    for node in list(root.iter("*")):
        if _UNSEEN_ELEMENTS.fullmatch(_name(node)) and _name(node) != "clrChange":
            _detach(node)
        for attribute in [each for each in node.attrib if _name(each) in _DESCRIPTIONS]:
            del node.attrib[attribute]
        if _name(node) in ("docPr", "cNvPr", "theme"):
            node.set("name", "")
    etree.strip_tags(root, *map(qn, _WRAPPERS), etree.Comment)


def _drop_old_properties(root: Any) -> None:
    """Blank the text that Word took from the old file's properties, and unlink other fields."""
    for binding in _find(root, "//w:sdtPr/w:dataBinding"):
        if found := _BOUND_PROPERTY.search(binding.get(qn("w:xpath"), "")):
            _blank(_find(binding, "../../w:sdtContent//w:t"), found["name"])
    for simple in _find(root, "//w:fldSimple"):
        code = simple.get(qn("w:instr"), "")
        if found := _OLD_PROPERTY.match(code):
            _blank(_find(simple, ".//w:t"), found["name"])
        if not _FIELDS_OF_THE_LOOK.match(code):
            simple.tag = qn("w:smartTag")  # a wrapper, which `_drop_unseen` takes off
    for field in _complex_fields(root):
        code = "".join(each.text or "" for each in field if _name(each) == "instrText")
        if found := _OLD_PROPERTY.match(code):
            _blank([each for each in field if _name(each) == "t"], found["name"])
        if not _FIELDS_OF_THE_LOOK.match(code):
            for mark in (each for each in field if _name(each) != "t"):
                _detach(mark)


def _complex_fields(root: Any) -> Iterator[list[Any]]:
    """Yield the marks, instructions and texts of each field that is spread over several runs."""
    open_fields: list[list[Any]] = []
    for node in _find(root, "//w:fldChar | //w:instrText | //w:t"):
        if node.get(qn("w:fldCharType")) == "begin":
            open_fields.append([])
        if open_fields:
            open_fields[-1].append(node)
            if node.get(qn("w:fldCharType")) == "end":
                yield open_fields.pop()


def _blank(texts: list[Any], property_name: str) -> None:
    """Empty these texts. The old title gives way to a placeholder for the report's."""
    for text in texts:
        text.text = ""
    if texts and property_name.casefold() == "title":
        texts[0].text = "{{title}}"


def _without_metadata(picture: bytes) -> bytes:
    """Save a PNG or JPEG again, without the author, place and program that it may name."""
    with contextlib.suppress(OSError, ValueError), Image.open(io.BytesIO(picture)) as image:
        image.load()
        image.info = {key: image.info[key] for key in image.info.keys() & {"transparency"}}
        image.save(saved := io.BytesIO(), image.format, quality="keep")
        return saved.getvalue()
    return picture  # Word may still be able to show what Pillow cannot read
