"""The largest files that the reader takes."""

MOST_BYTES = 10**9
MOST_ROWS = 20_000_000
MOST_CELLS = 200_000_000


def check_size(size: int, how: str = "") -> None:
    """Raise a ValueError if a size in bytes is above the limit.

    `how` is put before the message, as in 'unpacked, '.
    """
    if size > MOST_BYTES:
        raise ValueError(
            f"{how}it has {size / 1e9:.2f} GB, and the limit is {MOST_BYTES / 1e9:g} GB"
        )


def check_rows(count: int) -> None:
    """Raise a ValueError if a number of rows is above the limit."""
    if count > MOST_ROWS:
        raise ValueError(f"it has more than the limit of {MOST_ROWS:,} rows")
