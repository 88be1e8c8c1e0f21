"""One Markdown text as HTML, DOCX or PDF."""

import base64
import json
import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..support.markdown import escape
from . import pdf, word
from .pandoc import MARKDOWN, pandoc

_ASSETS = Path(__file__).parent / "assets"
GENERATOR = "pathloss-core"


class Document(NamedTuple):
    """`title`, `subtitle` and `footer` are plain text. `body` is Markdown."""

    title: str
    body: str
    subtitle: str = ""
    footer: str = ""
    # Where the pictures are that a user's notebook refers to.
    resources: Sequence[Path] = ()


class Writer:
    """Converts documents whose figures lie in sub-folders of one working folder."""

    def __init__(self, folder: Path, formats: Sequence[str], template: Path | None) -> None:
        self.folder = folder
        # Copied, so that pandoc sees only plain relative names wherever the package is installed.
        shutil.copytree(_ASSETS, folder / "assets", copy_function=shutil.copyfile)
        (folder / "assets").chmod(0o700)
        font = base64.b64encode((_ASSETS / "dejavu-math-subset.woff2").read_bytes()).decode()
        style = (_ASSETS / "report.css").read_text("utf-8").replace("MATH_FONT", font)
        (folder / "assets" / "report.css").write_text(style, "utf-8")
        if "docx" in formats:
            word.write_reference(folder / "assets" / "reference.docx", template)

    def convert(self, document: Document, form: str, scratch: Path) -> bytes:
        """`scratch` is a sub-folder of the working folder that no other thread is using."""
        fields = {"title": document.title, "subtitle": document.subtitle, "footer": document.footer}
        metadata = {name: escape(text) for name, text in fields.items() if text}
        (scratch / "metadata.json").write_text(json.dumps({**metadata, "lang": "en-GB"}), "utf-8")
        common = [
            f"--from={MARKDOWN}",
            "--standalone",
            "--columns=10",  # so that every table takes its widths from its dashes
            "--wrap=none",
            f"--metadata-file={scratch.name}/metadata.json",
            f"--resource-path={os.pathsep.join(['.', *map(str, document.resources)])}",
            "--lua-filter=assets/read.lua",
            f"--lua-filter=assets/{form}.lua",
            f"--default-image-extension={'png' if form == 'docx' else 'svg'}",
        ]
        if form == "html":
            options = [
                "--to=html",
                "--template=assets/report.html",
                "--embed-resources",
                "--mathml",
            ]
            return pandoc(common + options, document.body, self.folder)
        if form == "docx":
            options = ["--to=docx", "--reference-doc=assets/reference.docx", "--output=-"]
            draft = pandoc(common + options, document.body, self.folder)
            return word.finish(draft, document.footer)
        options = [
            "--to=typst-smart",
            "--template=assets/report.typ",
            f"--extract-media={scratch.name}/media",
        ]
        source = self.folder / f"{scratch.name}.typ"
        source.write_bytes(pandoc(common + options, document.body, self.folder))
        return pdf.typeset(source, self.folder)
