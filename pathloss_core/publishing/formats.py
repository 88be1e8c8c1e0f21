"""Converting a report's Markdown to HTML, DOCX or PDF."""

import base64
import json
import os
import re
import shutil
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from ..support.markdown import escape
from .cover import cover_sheet
from .pandoc import MARKDOWN, pandoc

if TYPE_CHECKING:
    from .pdf import Typesetter

ASSETS = Path(__file__).parent / "assets"
GENERATOR = "pathloss-core"
# Browsers lay out MathML badly without a maths font, and few systems have one.
_MATH_FONT = '@font-face { font-family: "Report Math"; src: url(data:font/woff2;base64,%s); }'
_UNPRINTABLE = re.compile("[\0-\t\v-\x1f\ud800-\udfff]")
_OPTIONS = {
    "html": ["--to=html", "--template=assets/report.html", "--embed-resources", "--mathml"],
    "docx": ["--to=docx", "--output=-"],
    "pdf": ["--to=typst-smart", "--template=assets/report.typ"],
}


class Document(NamedTuple):
    """A document to convert. Its `body` is Markdown, and its other texts are plain."""

    title: str
    body: str
    subtitle: str = ""
    cover: Mapping[str, str] = MappingProxyType({})
    # Where the pictures are that a user's notebook refers to.
    resources: Sequence[Path] = ()
    # For the properties of a PDF, from which the index can read them again.
    question: str = ""
    finding: str = ""

    @property
    def full_title(self) -> str:
        return self.title + (f" ({self.subtitle})" if self.subtitle else "")


class Writer:
    """Converts documents whose figures lie in sub-folders of one working folder."""

    def __init__(
        self,
        folder: Path,
        formats: Sequence[str],
        template: Path | None,
        say: Callable[[str], None],
    ) -> None:
        self.folder, self._say, self._said = folder, say, set[str]()
        self._lock = threading.Lock()
        self._typesetter: Typesetter | None = None
        # Copied, so that pandoc sees only plain relative names wherever the package is installed.
        shutil.copytree(ASSETS, folder / "assets", copy_function=shutil.copyfile)
        (folder / "assets").chmod(0o700)
        font = base64.b64encode((ASSETS / "dejavu-math-subset.woff2").read_bytes()).decode()
        (folder / "assets" / "math.css").write_text(_MATH_FONT % font, "utf-8")
        self._template = None
        if template and "docx" in formats:
            from .word.template import Template

            self._template = Template(template, self.warn)

    def warn(self, message: str) -> None:
        """Give a warning once, however many formats and runs have the same cause."""
        with self._lock:
            if message not in self._said:
                self._said.add(message)
                self._say(f"warning: {message}")

    def convert(self, document: Document, form: str, scratch: Path) -> bytes:
        """Return the document as "html", "docx" or "pdf". `scratch` is its own working folder."""
        if form == "html":
            return self._pandoc(document, form, scratch)
        if form == "docx":
            from .word.finish import finish

            on_cover = self._template.on_cover if self._template else ()
            draft = self._pandoc(document, form, scratch, on_cover)
            fields = {"title": document.title, "subtitle": document.subtitle, **document.cover}
            return finish(draft, fields, self._template, lambda svg: self._typst().png(svg))
        source = self.folder / f"{scratch.name}.typ"
        source.write_bytes(self._pandoc(document, form, scratch))
        description = f"{document.question}\n{document.finding}"
        properties = {"title": document.full_title, "description": description, "maker": GENERATOR}
        shown = {name: _UNPRINTABLE.sub(" ", text) for name, text in properties.items()}
        return self._typst().pdf(source, shown, self.warn)

    def _typst(self) -> "Typesetter":
        from .pdf import Typesetter

        with self._lock:
            self._typesetter = self._typesetter or Typesetter(self.folder)
            return self._typesetter

    def _pandoc(
        self, document: Document, form: str, scratch: Path, elsewhere: Collection[str] = ()
    ) -> bytes:
        """Run pandoc. The cover omits the fields in `elsewhere`, which a template already shows."""
        footer = document.cover.get("document_number", "")
        fields = {"title": document.title, "subtitle": document.subtitle, "footer": footer}
        metadata = {name: escape(text) for name, text in fields.items() if text}
        settings, log = (f"{scratch.name}/{form}-{name}.json" for name in ("metadata", "log"))
        # Pandoc reads this as YAML, which has no pairs of surrogates.
        as_json = json.dumps({**metadata, "lang": "en-GB"}, ensure_ascii=False)
        (self.folder / settings).write_text(as_json, "utf-8")
        options = [
            f"--from={MARKDOWN}",
            "--standalone",
            "--columns=10",  # so that every table takes its widths from its dashes
            "--wrap=none",
            f"--metadata-file={settings}",
            f"--log={log}",
            f"--resource-path={os.pathsep.join(['.', *map(str, document.resources)])}",
            "--lua-filter=assets/read.lua",
            f"--lua-filter=assets/{form}.lua",
            f"--default-image-extension={'png' if form == 'docx' else 'svg'}",
            *_OPTIONS[form],
        ]
        if form == "pdf":
            options.append(f"--extract-media={scratch.name}/media")
        cover = cover_sheet({k: v for k, v in document.cover.items() if k not in elsewhere})
        result = pandoc(options, cover + document.body, self.folder)
        for entry in json.loads((self.folder / log).read_bytes()):
            if entry["type"] == "ScriptingWarning":
                self.warn(f"{document.title}: {entry['message']}")
            elif entry["type"] == "CouldNotConvertTeXMath":
                formula = " ".join(entry["contents"].split())[:60]
                self.warn(f"{document.title}: the formula {formula} is shown as typed")
        return result
