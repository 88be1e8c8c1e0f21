"""The profiles that the rows of a terrain table name."""

import functools
from pathlib import Path

from ..models.profile import Profile
from ..terrain.profile_files import read_profile


def named_profile(table: Path, cell: str) -> Profile:
    """Read the profile of that name from the folder `profiles` beside the table."""
    if Path(cell).name != cell:
        raise ValueError(f"profile {cell!r} must be the name of a file in profiles/")
    path = table.parent / "profiles" / cell
    if not path.is_file():
        raise ValueError(f"there is no profile {cell} in profiles/")
    return _read(path, path.read_bytes())


@functools.lru_cache(maxsize=64)
def _read(path: Path, content: bytes) -> Profile:
    """Read a profile once for all its rows. `content` makes the cache notice an edited file."""
    return read_profile(path)
