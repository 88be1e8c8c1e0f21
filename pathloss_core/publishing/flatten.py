"""An executed notebook as a list of parts in Markdown, without its code."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..authoring.protocol import METADATA_KEY
from ..support.markdown import escape, fenced

_CAPTION = re.compile(r"\*\*(?:Figure|Table) (\d+)\.\*\* ?")
_CODE = r"^ {0,3}(?P<fence>```+|~~~+).*?(?:^ {0,3}(?P=fence)|\Z)"
# This matches a heading. It also matches code, comments and equations, to skip a '#' within them.
_HEADING = re.compile(
    rf"{_CODE}|<!--.*?-->|\$\$.*?\$\$|^(?P<marks>#{{1,6}}) +(?P<title>[^\n]*?)(?: +#+)? *$"
    r"|(?:\A|(?<=\n\n))(?P<underlined>\w[^\n]*)\n(?P<line>=+|--+) *$",
    re.MULTILINE | re.DOTALL,
)
_LINK_DEFINITION = re.compile(r"^\[[^]^]+\]: +\S.*$", re.MULTILINE)
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\x00-\x08\x0b\x0c\x0e-\x1f]")
_PICTURES = {
    "image/svg+xml": "svg",
    "image/png": "png",
    "image/jpeg": "jpg",
    "image/gif": "gif",
    "image/webp": "webp",
}


@dataclass(frozen=True)
class Part:
    """One piece of a report in Markdown, such as a heading, a text, a table or the findings.

    `kind` says which, and `level` is a heading's. A figure or table has a `target` for links, a
    `number` and a `caption`. The `text` of a figure is the path of its picture.
    """

    kind: str
    text: str
    level: int = 0
    target: str = ""
    number: int = 0
    caption: str = ""

    @property
    def label(self) -> str:
        return f"{self.kind.capitalize()} {self.number}"

    @property
    def is_item(self) -> bool:
        """Whether it is a numbered figure or table."""
        return self.kind in ("figure", "table")


def flatten(notebook: Any, folder: Path) -> list[Part]:
    """Return the notebook's parts. `folder` has its figures, and receives its other pictures."""
    parts: list[Part] = []
    first_text: Any = next((c for c in notebook.cells if c.cell_type == "markdown"), None)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", ())
        if "remove-cell" in tags:
            parts += (p for p in _outputs(cell, folder) if p.kind == "findings")
        elif cell.cell_type == "markdown":
            # The first heading is the report's title.
            source = re.sub(r"\A# .*", "", cell.source) if cell is first_text else cell.source
            parts += _sections(_with_attachments(source, cell.get("attachments", {}), folder))
        elif cell.cell_type == "raw":
            parts.append(Part("text", _printed(cell.source)))
        elif "remove-output" not in tags:
            parts += _outputs(cell, folder)
    # A repeated warning is shown only once, at its first place.
    once = {
        part if part.kind == "warning" else position: part for position, part in enumerate(parts)
    }
    return [part for part in once.values() if part.text.strip()]


def reported(notebook: Any, kind: str) -> list[tuple[str, Mapping[str, Any]]]:
    """Return the text and details of each output of one kind, also from hidden cells."""
    return [
        (output.data["text/markdown"], details)
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if (details := output.get("metadata", {}).get(METADATA_KEY, {})).get("kind") == kind
    ]


def _sections(source: str) -> Iterator[Part]:
    """Split Markdown at its headings. Pandoc reads each piece alone, so a mistake stays in it."""
    definitions = "\n".join(_LINK_DEFINITION.findall(source))

    def piece(text: str) -> Part:
        complete = f"{_LINK_DEFINITION.sub('', text)}\n\n{definitions}".strip("\n")
        return Part("text", fenced(complete, "{read=jupyter}") if text.strip() else "")

    start = 0
    for found in _HEADING.finditer(source):
        if title := found["title"] or found["underlined"]:
            yield piece(source[start : found.start()])
            level = len(found["marks"]) if found["marks"] else 1 + found["line"].startswith("-")
            yield Part("heading", re.sub(r"(?<!\\)</?[a-z][^>]*>", "", title).strip(), level)
            start = found.end()
    yield piece(source[start:])


def _outputs(cell: Any, folder: Path) -> Iterator[Part]:
    """Yield a part for each output of a code cell, with adjacent printed text joined."""
    printed = ""
    for output in cell.get("outputs", ()):
        if output.output_type == "stream" and output.name == "stdout":
            printed += output.text  # the kernel cuts a stream into pieces at no fixed places
            continue
        yield Part("text", _printed(printed))
        printed = ""
        if details := output.get("metadata", {}).get(METADATA_KEY):
            yield _from_report_output(output.data.get("text/markdown", ""), details, folder)
        else:
            yield from _from_other_output(output, folder)
    yield Part("text", _printed(printed))


def _from_report_output(text: str, details: Mapping[str, Any], folder: Path) -> Part:
    """Turn an output of `authoring.Report` into a part."""
    kind = details["kind"]
    if kind in ("figure", "table") and (label := _CAPTION.match(text)):
        caption, _, body = text[label.end() :].partition("\n\n")
        if kind == "figure":
            body = f"{folder.name}/{details['stem']}"
        return Part(kind, body, target=details["stem"], number=int(label[1]), caption=caption)
    if kind == "findings":
        return Part(kind, text.partition("\n\n")[2])
    if heading := re.fullmatch(r"(#+) (.*)", text):
        return Part("heading", heading[2], len(heading[1]))
    return Part(kind, text)


def _from_other_output(output: Any, folder: Path) -> Iterator[Part]:
    """Turn an output that is not from `authoring.Report` into parts.

    Jupyter offers several forms of an output. The richest that a document can hold is taken.
    """
    data = output.get("data", {})
    html = data.get("text/html", "")
    if output.output_type == "stream":
        # Of the warnings only ours belong in a report, and without the path before them.
        ours = re.findall(r"(?:Validity|Percent|UnusedOption)Warning: .*", output.text)
        yield from (Part("warning", escape(each)) for each in ours)
    elif output.output_type == "error":  # a traceback would name the author's folders
        yield Part("text", _printed(f"{output.ename}: {output.evalue}"))
    elif picture := _saved_picture(data, folder):
        sizes = output.get("metadata", {})
        width = next((s["width"] for m in _PICTURES if "width" in (s := sizes.get(m, {}))), "")
        size = f"{{width={width}px}}" if str(width).isdecimal() else ""
        yield Part("text", f"![]({picture}){size}")
    elif "text/markdown" in data:
        yield from _sections(data["text/markdown"])
    elif _shows_without_scripts(html):
        yield Part("text", fenced(html, "{read=html}"))
    elif "text/latex" in data:
        yield Part("text", fenced(data["text/latex"], "{read=latex}"))
    elif "application/json" in data:
        yield Part(
            "text", _printed(json.dumps(data["application/json"], indent=1, ensure_ascii=False))
        )
    elif html or any(form.startswith("application/") for form in data):
        yield Part("text", "*An interactive output stands here in the notebook.*")
    else:
        yield Part("text", _printed(re.sub(r" at 0x[0-9a-fA-F]+", "", data.get("text/plain", ""))))


def _shows_without_scripts(html: str) -> bool:
    """Tell whether the HTML has any text or picture apart from scripts and players."""
    unseen = r"<(script|style|iframe|audio|video)\b.*?</\1>|<(?!img|svg|hr)[^>]*>"
    return bool(re.sub(unseen, "", html, flags=re.DOTALL | re.IGNORECASE).strip())


def _printed(text: str) -> str:
    """Return printed text as a code block, without colour codes or overwritten progress lines."""
    lines = _TERMINAL_CODES.sub("", text).split("\n")
    shown = "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in lines).rstrip()
    return fenced(shown) if shown else ""


def _saved_picture(data: Mapping[str, str], folder: Path) -> str:
    """Save an output's picture in the folder. Return its path, or '' if it has none."""
    for form, extension in _PICTURES.items():
        if form in data:
            is_text = extension == "svg" and "<" in data[form]
            content = data[form].encode() if is_text else base64.b64decode(data[form])
            path = folder / "pictures" / f"{hashlib.sha256(content).hexdigest()[:16]}.{extension}"
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
            return path.relative_to(folder.parent).as_posix()
    return ""


def _with_attachments(source: str, attachments: Mapping[str, Any], folder: Path) -> str:
    """Save the pictures that are pasted into a Markdown cell, and link to those files."""
    for name in sorted(attachments, key=len, reverse=True):
        if picture := _saved_picture(attachments[name], folder):
            for spelling in (name, quote(name), name.replace(" ", "%20")):
                source = source.replace(f"attachment:{spelling}", picture)
    return source
