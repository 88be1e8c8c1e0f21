"""The output folder, in which only files that we wrote, and nobody changed, are replaced."""

import hashlib
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ..support.stored_files import read_stored
from ..support.wording import counted
from . import unrecorded
from .publish import publish
from .runs import ALL_FORMATS, COMBINED_NAME, Plan, data_folder

RECORD_NAME = "written.json"
_RECORD_FORMAT = "pathloss-core record of written files"
_RECORD_VERSION = 1
_INDEXES = ("index.html", "index.md")
_ALWAYS_WRITTEN = ("parameters.csv", "report.json", RECORD_NAME)


class _Record(NamedTuple):
    """What an earlier run wrote. `files` has a checksum for each path's ending, such as '.pdf'."""

    edition: str
    files: Mapping[str, str]


class OutputFolder:
    """The folder of `--out`. With `force`, users' files are replaced too, but never an input."""

    def __init__(self, path: Path, inputs: Collection[Path], *, force: bool = False) -> None:
        self.path, self._force = path, force
        self._input_files = {_identity(each) for each in inputs if each.is_file()}
        self._input_folders = [each.resolve() for each in inputs if each.is_dir()]
        self._has_changed_a_report = False

    def check(self, plan: Plan) -> None:
        """Raise if a file is known to be in the plan's way. `write_report` checks again."""
        targets = [("", self.path / each) for each in _INDEXES]
        for run in plan.runs:
            targets += self._targets(run.name, (*plan.formats, "ipynb"), run.notebook.path)
        if plan.combined:
            targets += self._targets(COMBINED_NAME, plan.formats)
        self._refuse_obstacles(targets)

    def write_report(self, name: str, files: Mapping[str, bytes], edition: str) -> list[Path]:
        """Replace a report's files, and return the outdated documents that were removed.

        `edition` is a checksum of the numbers and the cover. If it has not changed, the report's
        documents in other formats are still right, and stay.
        """
        targets = [self.path / each for each in (*files, f"{data_folder(name)}/{RECORD_NAME}")]
        self._refuse_obstacles((name, path) for path in targets)
        earlier = [*self._documents(name, (*ALL_FORMATS, "ipynb")), *self._data(name)]
        others = [path for path in earlier if path not in targets and self._may_remove(name, path)]
        record = self._record(name)
        # A PDF that no run in this folder wrote has come with a clone, and is not ours to remove.
        if record is not None or not (self.path / data_folder(name) / "report.json").exists():
            others = [p for p in others if p.suffix != ".pdf" or self._is_recorded(name, p)]
        current = record is not None and record.edition == edition
        kept = [path for path in others if current and self._is_recorded(name, path)]
        contents = {**files, **{self._relative(path): path.read_bytes() for path in kept}}
        stored = {
            "format": _RECORD_FORMAT,
            "version": _RECORD_VERSION,
            "edition": edition,
            "files": {k.removeprefix(name): _checksum(v) for k, v in sorted(contents.items())},
        }
        stale = [path for path in others if path not in kept]
        failed = [path for path in self._failed(name) if self._may_remove(name, path)]
        files = {**files, self._relative(targets[-1]): json.dumps(stored, indent=1).encode()}
        # Where case does not count, another spelling of a target is that target.
        replaced = {_identity(path) for path in targets if path.exists()}
        stale = [path for path in stale if _identity(path) not in replaced]
        publish(self.path, files, [*stale, *failed])
        self._has_changed_a_report |= bool(earlier) and not current
        return [path for path in stale if path.parent == self.path]

    def outdated_combined(self) -> list[Path]:
        """Return an earlier command's combined documents, if this one has changed a report."""
        if not self._has_changed_a_report:
            return []
        documents = self._documents(COMBINED_NAME, ALL_FORMATS)
        return [path for path in documents if self._is_ours(COMBINED_NAME, path)]

    def write(self, files: Mapping[str, bytes], name: str = "") -> None:
        """Write the index, or the files of a failed run of the report `name`."""
        self._refuse_obstacles((name, self.path / each) for each in files)
        publish(self.path, files)

    def _targets(
        self, name: str, forms: Iterable[str], notebook: Path | None = None
    ) -> list[tuple[str, Path]]:
        """Return the files that a report is expected to write, each with the report's name.

        Its figures, tables and attachments are not known until it has run. They are taken from
        the notebook's stored outputs and code, and from its earlier run in this folder.
        """
        data = self.path / data_folder(name)
        if os.path.lexists(data) and not data.is_dir():
            raise ValueError(f"cannot write to the folder {data}: it is a file")
        notebooks = (notebook, self.path / f"{name}.ipynb")
        known = b"".join(path.read_bytes() for path in notebooks if path and path.is_file())
        expected = [
            data / file
            for file in (path.name.lower() for path in self._data(name))
            if file in _ALWAYS_WRITTEN
            or unrecorded.is_shown_in(known, file)
            or os.fsencode(f'attach(\\"{file}\\"') in known
        ]
        return [(name, path) for path in (*self._documents(name, forms), *expected)]

    def _documents(self, name: str, forms: Iterable[str]) -> list[Path]:
        return [self.path / f"{name}.{form}" for form in forms]

    def _failed(self, name: str) -> list[Path]:
        return self._documents(name, ("failed.html", "failed.ipynb"))

    def _data(self, name: str) -> list[Path]:
        data = self.path / data_folder(name)
        return sorted(data.iterdir()) if data.is_dir() else []

    def _refuse_obstacles(self, targets: Iterable[tuple[str, Path]]) -> None:
        """Raise if writing these files, each with its report's name, would lose a user's."""
        foreign = list(self._foreign(targets))
        if foreign and not self._force:
            more = f" (and {counted(len(foreign) - 1, 'more file')})" if foreign[1:] else ""
            raise ValueError(
                f"{foreign[0]}{more} would be overwritten, and is not as pathloss wrote it: "
                "move it, choose another --out, or give --force"
            )

    def _foreign(self, targets: Iterable[tuple[str, Path]]) -> Iterator[Path]:
        """Yield the files that need `--force` to be replaced. Raise if one cannot be replaced."""
        for name, path in (each for each in targets if os.path.lexists(each[1])):
            if path.is_dir():
                raise ValueError(f"cannot write {path}: it is a folder")
            if _is_locked(path):
                raise ValueError(f"cannot write {path}: close it in the program that has it open")
            ours = self._is_ours(name, path)
            in_folder = any(map(path.resolve().is_relative_to, self._input_folders))
            if self._is_input(path) or (in_folder and not ours):
                raise ValueError(
                    f"{path} is an input of this command, and would be overwritten: "
                    "choose another --out"
                )
            if not ours:
                yield path

    def _is_input(self, path: Path) -> bool:
        return path.exists() and _identity(path) in self._input_files

    def _may_remove(self, name: str, path: Path) -> bool:
        return self._is_ours(name, path) and not self._is_input(path)

    def _is_ours(self, name: str, path: Path) -> bool:
        """Tell whether pathloss wrote this file of the report `name`, and nobody changed it.

        An empty `name` stands for the index.
        """
        if path.is_symlink() or not path.is_file():
            return False
        if not name:
            return unrecorded.is_our_index(path)
        if path in self._failed(name):
            return unrecorded.is_our_failure(path)
        if self._is_recorded(name, path):
            return True
        if path == self.path / f"{name}.pdf":  # version control may have brought a later one
            return unrecorded.is_our_pdf(self.path, name)
        if self._record(name) is None:
            return unrecorded.is_our_report_file(self.path, name, path)
        return path.name == RECORD_NAME

    def _is_recorded(self, name: str, path: Path) -> bool:
        """Tell whether the file still has the checksum that written.json gives for it."""
        record = self._record(name)
        checksum = record.files.get(self._relative(path).removeprefix(name)) if record else None
        return checksum is not None and checksum == _checksum(path.read_bytes())

    def _record(self, name: str) -> _Record | None:
        try:
            return read_stored(
                self.path / data_folder(name) / RECORD_NAME,
                _RECORD_FORMAT,
                _RECORD_VERSION,
                lambda stored: _Record(stored["edition"], dict(stored["files"])),
            )
        except (ValueError, RecursionError):
            return None

    def _relative(self, path: Path) -> str:
        return path.relative_to(self.path).as_posix()


def _checksum(content: bytes) -> str:
    """Return a SHA-256 that ignores line ends, which version control changes on Windows."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _identity(path: Path) -> object:
    """Return a key that is the same for every path to one file.

    It is the file's number on its drive, or its resolved path on a network drive that has none.
    """
    status = path.stat()
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _is_locked(path: Path) -> bool:
    """Return whether Windows has locked the file, as it does while Word or Excel has it open."""
    try:
        if path.is_file() and not path.is_symlink() and os.access(path, os.W_OK):
            path.open("r+b").close()
    except PermissionError:
        return True
    return False
