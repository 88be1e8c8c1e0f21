"""Reading the invented logs of the measurement tests."""

import warnings
from pathlib import Path

import pathloss_core as pl

LOGS = Path(__file__).parent / "measurements" / "logs"


def read(path, **options):
    """The rows, and all the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pl.MeasurementWarning)
        data = pl.read_measurements(LOGS / path, quiet=True, **options)
    return data, "\n".join(str(each.message) for each in caught)
