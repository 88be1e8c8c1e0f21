"""Putting finished files in the output folder: all of a report's files, or none."""

import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path


def prepare_folder(folder: Path) -> None:
    """Fail now, and not after the notebooks have run, if nothing can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            pass
    except OSError as error:
        reason = "it is a file" if folder.is_file() else error.strerror
        raise ValueError(f"cannot write to the folder {folder}: {reason}") from None


def publish(folder: Path, files: Mapping[str, bytes], obsolete: Collection[Path] = ()) -> None:
    """Write the files and remove the obsolete ones. If any step fails, all is as it was."""
    with tempfile.TemporaryDirectory(prefix=".pathloss-", dir=folder) as name:
        staging, moves = Path(name), []
        replaced = dict.fromkeys([*obsolete, *(folder / each for each in files)])
        for number, path in enumerate(replaced):
            if path.is_dir():
                raise ValueError(f"cannot write {path}: it is a folder")
            if path.exists():
                moves.append((path, staging / f"old-{number}"))
        for number, (relative, content) in enumerate(files.items()):
            (staging / f"new-{number}").write_bytes(content)
            (folder / relative).parent.mkdir(exist_ok=True)
            moves.append((staging / f"new-{number}", folder / relative))

        done: list[tuple[Path, Path]] = []
        try:
            for source, target in moves:
                source.replace(target)
                done.append((source, target))
        except BaseException:  # a document that is open in Word, say
            for source, target in reversed(done):
                target.replace(source)
            raise
