"""A checksum that identifies the package's code, in a checkout and in an installed wheel alike."""

import functools
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# The code, the models' tables and the reports' layout. Compiled files and backups do not count.
_SUFFIXES = {".py", ".csv", ".lua", ".typ", ".css", ".html", ".woff2"}


@functools.cache
def code_digest(package: Path = _PACKAGE) -> str:
    """Return the first 12 hexadecimal digits of a SHA-256 over the package's files and names.

    The notebooks and reference data, which a wheel has in `_bundled`, are left out. A report
    lists the checksums of those that it used.
    """
    names = (path.relative_to(package) for path in package.rglob("*") if path.suffix in _SUFFIXES)
    digest = hashlib.sha256()
    for name in sorted(each.as_posix() for each in names):
        if not name.startswith("_bundled/") and "/." not in f"/{name}":
            # Version control may change the line ends on Windows.
            content = (package / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{name} {len(content)}\n".encode(errors="replace") + content)
    return digest.hexdigest()[:12]
