"""Files that users keep: written whole or not at all, and marked with a format and a version."""

import contextlib
import csv
import itertools
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from .textfiles import read_text
from .wording import listed

T = TypeVar("T")

_LARGEST_OUTPUT_BYTES = 100_000_000
_TOO_DEEP = "its JSON is nested too deeply to be read"


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Raise ValueError if the output is also an input, is a folder, or has no folder to go in."""
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise ValueError(f"{path} is an input of this command, and would be overwritten")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file under another name first, so that a failure leaves an earlier one whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def keep_users_file(path: Path, is_earlier_output: Callable[[str], bool]) -> Path | None:
    """Copy a file that is about to be replaced to a free name, and return that name.

    Nothing is kept of a file that is empty, or whose text `is_earlier_output` recognises.
    """
    if not path.is_file() or path.stat().st_size == 0:
        return None
    if path.stat().st_size <= _LARGEST_OUTPUT_BYTES:
        # Text that the test cannot even parse is certainly not ours.
        with contextlib.suppress(ValueError, csv.Error):
            if is_earlier_output(path.read_text("utf-8-sig")):
                return None
    names = (f"{path.stem}.kept-{number}{path.suffix}" for number in itertools.count(1))
    kept = next(each for each in map(path.with_name, names) if not os.path.lexists(each))
    with path.open("rb") as source, replacing(kept) as copy:
        shutil.copyfileobj(source, copy)
    shutil.copystat(path, kept)
    return kept


def parse_json(text: str | bytes, **options: Any) -> Any:
    """Parse JSON as `json.loads` does, but raise ValueError for whatever is wrong with it."""
    try:
        return json.loads(text, **options)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON ({error})") from None
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def check_format(content: Any, name: str, version: int) -> None:
    """Raise ValueError unless the content has this format, in a version up to `version`."""
    if not isinstance(content, dict) or content.get("format") != name:
        raise ValueError(f"it is not a {name}")
    if content.get("version") not in range(1, version + 1):
        known = listed(range(1, version + 1))
        raise ValueError(
            f"it has version {content.get('version')!r}, and this release reads {known}"
        )


def read_stored(path: Path, name: str, version: int, build: Callable[[Any], T]) -> T:
    """Read one of our JSON files. Whatever is wrong with it becomes one ValueError."""
    text = read_text(path)
    try:
        content = parse_json(text)
        check_format(content, name, version)
        return build(content)
    except RecursionError:  # The parser can go a little deeper than the code that follows it.
        raise ValueError(f"{path.name}: {_TOO_DEEP}") from None
    except KeyError as error:
        raise ValueError(f"{path.name}: it lacks {error}") from None
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path.name}: {error}") from None
