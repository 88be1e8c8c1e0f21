"""Files that users keep: written whole or not at all, and marked with a format and a version."""

import contextlib
import json
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from .textfiles import read_text
from .wording import listed

T = TypeVar("T")


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Before any work: refuse a named output that is one of the inputs or cannot be written."""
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


def check_format(content: Any, name: str, version: int) -> None:
    """Refuse what is not one of our stored files of this kind, or is from a later release."""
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
        content = json.loads(text)
        check_format(content, name, version)
        return build(content)
    except json.JSONDecodeError as error:
        raise ValueError(f"{path.name}: it is not JSON ({error})") from None
    except KeyError as error:
        raise ValueError(f"{path.name}: it lacks {error}") from None
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path.name}: {error}") from None
