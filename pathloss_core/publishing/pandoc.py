"""Calling the pandoc that came from PyPI."""

import functools
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

import pypandoc

# No smart quotes or dashes, raw markup or metadata blocks: text is printed as it was typed.
MARKDOWN = (
    "markdown+lists_without_preceding_blankline"
    "-smart-raw_html-raw_tex-raw_attribute-citations-yaml_metadata_block-pandoc_title_block"
    "-native_divs-native_spans-auto_identifiers"
)
# Without SOURCE_DATE_EPOCH, files carry the earliest date that a ZIP archive can hold.
_NO_DATE = 315_532_800


def source_date() -> int:
    setting = os.environ.get("SOURCE_DATE_EPOCH", "").strip() or str(_NO_DATE)
    if not setting.isdecimal():
        raise ValueError(f"SOURCE_DATE_EPOCH={setting!r} must be a number of seconds")
    return max(int(setting), _NO_DATE)


@functools.cache
def _program() -> str:
    bundled = (
        Path(pypandoc.__file__).parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")
    )
    return str(bundled) if bundled.is_file() else pypandoc.get_pandoc_path()


def pandoc(arguments: Sequence[str], text: str = "", folder: Path | None = None) -> bytes:
    result = subprocess.run(
        [_program(), *arguments],
        input=text.encode(),
        capture_output=True,
        cwd=folder,
        env={**os.environ, "SOURCE_DATE_EPOCH": str(source_date())},
        check=False,
    )
    if result.returncode:
        complaint = " ".join(result.stderr.decode(errors="replace").split())
        raise ValueError(f"pandoc could not convert it: {complaint[:300]}")
    return result.stdout


def html_to_markdown(html: str) -> str:
    return pandoc(["--from=html-native_divs-native_spans", f"--to={MARKDOWN}"], html).decode()
