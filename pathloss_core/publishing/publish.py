"""Putting finished files in the output folder: all of a report's files, or none."""

import os
import secrets
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path


def _staging_folder(folder: Path) -> Path:
    """Make a folder in which to prepare the files.

    `tempfile` is avoided. On Windows, files moved out of its folders stay private to their owner,
    and it retries for hours in a folder where it may not write.
    """
    staging = folder / f".pathloss-{secrets.token_hex(6)}"
    staging.mkdir()
    return staging


def check_writable(folder: Path) -> None:
    """Fail now, and not after the notebooks have run, if nothing can be written there."""
    nearest = next((each for each in (folder, *folder.parents) if os.path.lexists(each)), folder)
    try:
        shutil.rmtree(_staging_folder(nearest), ignore_errors=True)
    except OSError as error:
        reason = f"{nearest} is a file" if nearest.is_file() else error.strerror
        raise ValueError(f"cannot write to the folder {folder}: {reason}") from None


def publish(folder: Path, files: Mapping[str, bytes], obsolete: Collection[Path] = ()) -> None:
    """Write the files and remove the obsolete ones. If any step fails, all is as it was."""
    staging, moves = _staging_folder(folder), []
    done: list[tuple[Path, Path]] = []
    try:
        replaced = dict.fromkeys([*obsolete, *(folder / each for each in files)])
        for number, path in enumerate(replaced):
            if path.is_dir():
                raise ValueError(f"cannot write {path}: it is a folder")
            if path.exists():
                moves.append((path, staging / f"old-{number}{path.suffix}"))
        for number, (relative, content) in enumerate(files.items()):
            (staging / f"new-{number}").write_bytes(content)
            (folder / relative).parent.mkdir(exist_ok=True)
            moves.append((staging / f"new-{number}", folder / relative))
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:  # a document that was opened in Word meanwhile, say
        for source, target in reversed(done):
            target.replace(source)  # should this fail too, the earlier files stay in `staging`
        shutil.rmtree(staging, ignore_errors=True)
        raise
    shutil.rmtree(staging, ignore_errors=True)
