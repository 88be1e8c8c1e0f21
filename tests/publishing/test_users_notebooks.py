"""A user's own notebook exports whole: its Markdown, its attachments and its outputs."""

import base64
import io
import re
import zipfile

import docx
import pandas as pd
import pypdf
import pytest
from exports import FORMATS, Exporter, shows
from helpers import docx_part, visible_text
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell
from PIL import Image

each_format = pytest.mark.parametrize("form", FORMATS)
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40">'
    '<circle cx="20" cy="20" r="18" fill="teal"/></svg>'
)


def picture(form, colour):
    file = io.BytesIO()
    Image.new("RGB", (60, 40), colour).save(file, form)
    return base64.b64encode(file.getvalue()).decode()


def prints(*outputs):
    return new_code_cell("hidden()", outputs=list(outputs))


def cells():
    frame = pd.DataFrame({"Site": ["<b>Hill</b>", "Dale"], "Loss": [101.5, 99.25]})
    wide = pd.DataFrame([[-123.456] * 22], columns=[f"c{n}" for n in range(22)])
    pasted = {"my shot.png": {"image/png": picture("png", "red")}}
    return [
        "# Mine\n\n## Aim\n\nFirst<br>second, <b>bold $a_1$</b>, see [below](#Last-part).",
        new_markdown_cell("![shot](attachment:my%20shot.png)", attachments=pasted),
        '<center><img src="beside.png" width="50"></center>\n\n<script>alert(1)</script>',
        "\\begin{equation}\nL = 77.7 + {\\rm x} \\tag{1}\n\\end{equation}\n\nFrom C:\\data\\new.",
        "| Band | Use |\n|---|---|\n| n78 | Mobile |\n\n[A link][site]\n\n[site]: https://example.org",
        "```python\n# not a heading\nunclosed = True",
        "<!-- unclosed, and ::: too",
        "Last part\n---------\n\nIt costs $5 or $6.",
        new_raw_cell("Raw words"),
        shows({"image/svg+xml": SVG, "text/plain": "<SVG object>"}),
        shows({"image/jpeg": picture("jpeg", "blue"), "text/plain": "<Image object>"}),
        shows({"text/latex": r"$\displaystyle \frac{88.8}{d}$", "text/plain": "<Math object>"}),
        shows({"text/latex": r"With \textbf{weight} $$x = 99.9$$", "text/plain": "<Latex object>"}),
        shows({"text/html": "<style>p {}</style><h3>Own</h3><p>Some <i>markup</i></p>"}),
        shows({"text/html": frame.to_html(), "text/plain": "<frame object>"}),
        shows({"text/html": frame.style.set_caption("Styled").to_html()}),
        shows({"text/html": wide.to_html()}),
        shows({"text/markdown": "**Shown** Markdown"}),
        shows({"application/json": {"key": 42}, "text/plain": "<JSON object>"}),
        shows({"text/html": '<p>Framed</p><iframe src="private.html"></iframe>'}),
        shows({"text/html": "<div id='plot'></div><script>draw()</script>"}),
        prints(
            new_output("stream", text="10 %\r\x1b[32mall "),
            new_output("stream", text="done\x1b[0m\n"),
            new_output("stream", name="stderr", text="/home/me/x.py:1: ValidityWarning: too far"),
            new_output("error", ename="KeyError", evalue="'allowed'", traceback=["/home/me/x.py"]),
        ),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    export = Exporter(tmp_path_factory.mktemp("mine"))
    (export.folder / "beside.png").write_bytes(base64.b64decode(picture("png", "green")))
    (export.folder / "private.html").write_text("<p>alert</p>")
    out = export.write(export.run(*cells()))
    assert export.warnings == []
    return out


@each_format
def test_every_text_is_there(folder, form):
    text = visible_text(folder / f"small.{form}")
    for expected in (
        *("second, bold", "77.7", "C:\\data\\new.", "n78", "A link", "not a heading", "Last part"),
        *("It costs $5 or $6.", "Raw words", "88.8", "With weight", "99.9", "Some markup"),
        *("<b>Hill</b>", "99.25", "Styled", "c21", "Shown Markdown", '"key": 42', "all done"),
        *("An interactive output", "ValidityWarning: too far", "KeyError: 'allowed'"),
    ):
        assert expected in text
    for unwanted in (
        "object>",
        "alert",
        "draw()",
        "10 %",
        "/home/me",
        "<br>",
        "<center>",
        "[site]",
    ):
        assert unwanted not in text


def test_a_warning_is_shown_once(export):
    warning = new_output("stream", name="stderr", text="x.py:1: ValidityWarning: too far\n" * 2)
    assert visible_text(export(prints(warning), prints(warning))).count("too far") == 1


def test_every_picture_is_there(folder):
    page = (folder / "small.html").read_text("utf-8")
    forms = re.findall(r'<img[^>]*src="data:image/(\w+)', page)
    assert forms == ["png", "png", "svg", "jpeg"]
    assert sum(len(each.images) for each in pypdf.PdfReader(folder / "small.pdf").pages) == 3
    document = docx.Document(folder / "small.docx")
    bitmaps = [document.part.related_parts[r] for r in document.element.xpath("//a:blip/@r:embed")]
    assert [each.content_type[6:] for each in bitmaps] == ["png", "png", "png", "jpeg"]
    assert len(set(names := zipfile.ZipFile(folder / "small.docx").namelist())) == len(names)


def test_formulas_tables_and_links_are_native(folder):
    assert docx_part(folder / "small.docx").count("<m:oMath>") == 4
    assert len(docx.Document(folder / "small.docx").tables) == 5
    page = (folder / "small.html").read_text("utf-8")
    target = re.search(r'href="#([\w-]+)">below', page)[1]
    assert re.search(rf'id="{target}">.*Last part', page)


@each_format
def test_what_cannot_be_shown_is_told_and_fails_nothing(export, form):
    path = export("![](gone.png) ![](https://example.invalid/a.png) $\\nosuch{x}$", form=form)
    assert "[Picture: gone.png]" in visible_text(path)
    assert "nosuch" in visible_text(path)
    told = " ".join(export.warnings)
    for cause in ("gone.png was not found", "a.png is not fetched", "\\nosuch{x} is shown as"):
        assert cause in told
