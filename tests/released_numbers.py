"""The CSV files that the released notebooks write, and how to compare two sets of them.

They are regression snapshots and not references. After a correction that moves a number, run
`python tests/released_numbers.py NAME ...`, and say in the commit what moved and why.
"""

import csv
import io
import math
import re
import sys
import tarfile
import tempfile
from pathlib import Path

from pathloss_core.cli import main

STORED = Path(__file__).parent / "stored"
NOTEBOOKS = sorted(STORED.glob("notebooks_*/*.ipynb"))
REPORTS = [path for path in NOTEBOOKS if path.stem not in ("explorer", "tutorial")]

_VALUE = re.compile(r"[-+−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?|^(?:True|False|yes|no)$")


def archive_of(notebook):
    return notebook.with_suffix(".csv.tar.xz")


def stored_files(notebook):
    with tarfile.open(archive_of(notebook)) as archive:
        return {each.name: archive.extractfile(each).read() for each in archive}


def written_files(notebook, folder):
    paths = sorted((folder / f"{notebook.stem}_data").glob("*.csv"))
    return {path.name: path.read_bytes() for path in paths}


def store(notebook, files):
    with tarfile.open(archive_of(notebook), "w:xz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


def _rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def _same_value(old, new):
    if old == new or old.isalpha() or new.isalpha():
        return old == new
    old_number, new_number = (float(each.replace("−", "-")) for each in (old, new))
    # Processors differ in the last digits of a logarithm, and fits carry that further.
    return math.isclose(old_number, new_number, rel_tol=1e-6, abs_tol=1e-5)


def _same_cell(old, new):
    """A sentence may be reworded, but the numbers in it must stay."""
    old_values, new_values = _VALUE.findall(old), _VALUE.findall(new)
    return len(old_values) == len(new_values) and all(map(_same_value, old_values, new_values))


def differences(stored, written):
    """One line for each file, row or number that is not as it was stored."""
    found = [f"{name} is new or missing" for name in sorted(stored.keys() ^ written.keys())]
    for name in sorted(stored.keys() & written.keys()):
        old_rows, new_rows = _rows(stored[name]), _rows(written[name])
        if list(map(len, old_rows)) != list(map(len, new_rows)):
            found.append(f"{name} has other rows or columns: {len(old_rows)} -> {len(new_rows)}")
            continue
        for number, (old_row, new_row) in enumerate(zip(old_rows, new_rows, strict=True), start=1):
            found += [
                f"{name}, row {number}, {heading}: {old} -> {new}"
                for heading, old, new in zip(old_rows[0], old_row, new_row, strict=True)
                if not _same_cell(old, new)
            ]
    return found


if __name__ == "__main__":
    for notebook in (path for path in REPORTS if path.stem in sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            if main(["report", str(notebook), "--format", "html", "--out", folder]):
                sys.exit(f"{notebook} failed")
            files = written_files(notebook, Path(folder))
        if moved := differences(stored_files(notebook), files):
            print(f"{notebook.parent.name}/{notebook.name}:", *moved, sep="\n  ")
            store(notebook, files)
