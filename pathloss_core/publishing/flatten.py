"""An executed notebook as one Markdown text, without its code."""

import base64
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..authoring.protocol import METADATA_KEY
from ..support.markdown import escape, paragraphs, table
from .pandoc import html_to_markdown
from .provenance import code_block, provenance
from .runs import Plan, Run

_CAPTION = re.compile(r"\*\*(Figure|Table) (\d+)\.\*\* ")
_LINK = re.compile(r"\[((?:Figure|Table|Annex) \w+|\\?\[\d+\\?\])\]\(#[a-z]+-\w+\)")
# A heading, or a code block in which a line may look like one.
_HEADING = re.compile(r"^(```.*?^```)|^(#+) ", re.MULTILINE | re.DOTALL)


@dataclass
class _Flattening:
    """`folder` holds the figures. `prefix` goes before figure and table numbers."""

    folder: Path
    prefix: str
    verdict: str = ""
    data: list[list[str]] = field(default_factory=list)
    tables: int = 0
    pictures: int = 0

    def blocks(self, notebook: Any) -> Iterator[str]:
        first_text: Any = next((c for c in notebook.cells if c.cell_type == "markdown"), None)
        for cell in notebook.cells:
            if "remove-cell" in cell.metadata.get("tags", ()):
                continue
            if cell.cell_type == "markdown":
                # The first heading is the report's title.
                yield re.sub(r"\A# .*", "", cell.source) if cell is first_text else cell.source
            for output in cell.get("outputs", ()):
                details = output.get("metadata", {}).get(METADATA_KEY)
                yield self._part(output.data, details) if details else self._plain(output)

    def _part(self, data: Mapping[str, str], details: Mapping[str, Any]) -> str:
        text = data.get("text/markdown", "")
        caption, _, rest = _CAPTION.sub(rf"\1 {self.prefix}\2. ", text, count=1).partition("\n\n")
        match details["kind"]:
            case "figure":
                return f"![{caption}]({self.folder.name}/{details['stem']}){{width=100%}}"
            case "table":
                self.tables += 1
                body, _, note = rest.partition("\n\n")
                return f"{body}\n\n: {caption}" + (f"\n\n::: note\n{note}\n:::" if note else "")
            case "findings" | "values":
                return ""
            case "checks":
                self.verdict, self.data = text, self.data + details["data"]
        return text

    def _plain(self, output: Any) -> str:
        """An output of a notebook that does not use the package's Report."""
        if output.output_type == "stream":
            if output.name == "stdout":
                return code_block(output.text.rstrip())
            # Of the warnings only ours belong in a report, and without the path before them.
            return "\n\n".join(map(escape, re.findall(r"ValidityWarning: .*", output.text)))
        data = output.get("data", {})
        if "image/png" in data:
            self.pictures += 1
            name = f"picture-{self.pictures}.png"
            (self.folder / name).write_bytes(base64.b64decode(data["image/png"]))
            return f"![]({self.folder.name}/{name})"
        if "text/markdown" in data:
            return data["text/markdown"]
        if "<table" in data.get("text/html", ""):
            return html_to_markdown(data["text/html"])
        return code_block(data["text/plain"]) if "text/plain" in data else ""


def flatten(notebook: Any, run: Run, plan: Plan, folder: Path, annex: int = 0) -> str:
    """The findings, the notebook's sections, then the provenance.

    As an annex of a combined document, the sections go one level down, under the run's title.
    """
    state = _Flattening(folder, f"{annex}." if annex else "")
    body = [block for block in state.blocks(notebook) if block.strip()]
    if findings := findings_of(notebook):
        body.insert(0, f"## Summary of findings\n\n{findings}")
    caption = f"Table {state.prefix}{state.tables + 1}."
    body += ["## Provenance", provenance(run, plan, state.verdict, state.data, caption)]
    text = _LINK.sub(r"\1", "\n\n".join(body))
    if annex:
        title = f"Annex {annex}. {run.title}" + (f" ({run.subtitle})" if run.subtitle else "")
        return f"# {escape(title)} {{.annex}}\n\n{text}"
    return _HEADING.sub(lambda found: found[1] or f"{found[2][1:] or '#'} ", text)


def findings_of(notebook: Any) -> str:
    """The list of findings alone, as Markdown."""
    return "\n".join(
        output.data["text/markdown"].partition("\n\n")[2]
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if output.get("metadata", {}).get(METADATA_KEY, {}).get("kind") == "findings"
    )


def cover_sheet(cover: Mapping[str, str]) -> str:
    """The head of an input contribution. Fields that are not given are left out."""
    fields = ("document_number", "meeting", "date", "source", "subject")
    rows = [(name.replace("_", " ").capitalize(), cover[name]) for name in fields if name in cover]
    parts = [table(("", ""), rows, widths=(25, 75))] if rows else []
    for name in (name for name in ("summary", "proposal") if name in cover):
        parts += [f"**{name.capitalize()}**", *paragraphs(cover[name])]
    return "::: cover\n" + "\n\n".join(parts) + "\n:::\n\n" if parts else ""
