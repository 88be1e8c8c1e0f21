"""The names by which a running notebook passes its results to `pathloss report`."""

import hashlib
from pathlib import Path

# The key under which a cell output's metadata says what part of a report it is.
METADATA_KEY = "pathloss"
# Environment variables of the kernel: where figures and CSV files go, and whether the run has
# left the notebook's default settings.
FOLDER_VARIABLE = "PATHLOSS_REPORT_FOLDER"
CHANGED_VARIABLE = "PATHLOSS_REPORT_CHANGED"
# The sub-folder whose files join the report's data under their own names.
KEPT_FOLDER = "kept"


def sha256(path: Path) -> str:
    """Return the checksum of a file, as a report's provenance lists it."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
