"""Finding and calling pandoc."""

import functools
import importlib.util
import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

# No smart quotes or dashes, raw markup or metadata blocks: text is printed as it was typed.
MARKDOWN = (
    "markdown+lists_without_preceding_blankline"
    "-smart-raw_html-raw_tex-raw_attribute-citations-yaml_metadata_block-pandoc_title_block"
    "-native_divs-native_spans-auto_identifiers"
)
# Without SOURCE_DATE_EPOCH, files carry the earliest date that a ZIP archive can hold.
_NO_DATE = 315_532_800
_OLDEST_VERSION = (3, 6)


def source_date() -> int:
    """Return the date for documents, in seconds since 1970. It is fixed, so that runs repeat."""
    setting = os.environ.get("SOURCE_DATE_EPOCH", "").strip() or str(_NO_DATE)
    if not setting.isdecimal():
        raise ValueError(f"SOURCE_DATE_EPOCH={setting!r} must be a number of seconds")
    return max(int(setting), _NO_DATE)


def _candidates() -> Iterator[str]:
    """Yield the programs to try: the pandoc from PyPI, which some platforms lack, then others."""
    spec = importlib.util.find_spec("pypandoc")
    if spec and spec.origin:
        name = "pandoc.exe" if os.name == "nt" else "pandoc"
        yield str(Path(spec.origin).parent / "files" / name)
    for name in (os.environ.get("PYPANDOC_PANDOC", ""), "pandoc"):
        if name and (installed := shutil.which(name)):
            yield str(Path(installed).absolute())


@functools.cache
def find_pandoc() -> str:
    """Return the path of a pandoc that starts and is recent enough, or raise ValueError."""
    too_old = ""
    for program in _candidates():
        try:
            answer = subprocess.run([program, "--version"], capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            continue
        if found := re.search(rb"(\d+)\.(\d+)", answer):
            if (int(found[1]), int(found[2])) >= _OLDEST_VERSION:
                return program
            too_old = f" ({program} is version {found[0].decode()})"
    raise ValueError(
        f"reports need pandoc {'.'.join(map(str, _OLDEST_VERSION))} or later, and none here "
        f"starts{too_old}: install it from pandoc.org"
    )


def pandoc(arguments: Sequence[str], text: str = "", folder: Path | None = None) -> bytes:
    """Run pandoc on the text in this folder and return its output, or raise ValueError."""
    result = subprocess.run(
        [find_pandoc(), *arguments],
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
