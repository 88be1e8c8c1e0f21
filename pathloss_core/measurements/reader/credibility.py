"""Warnings about measurements that can hardly be basic transmission loss."""

import numpy as np
import pandas as pd

from ...framework import Array
from ...models.free_space import exact_free_space_db
from ...support.wording import counted, fixed, length, number
from ..options import ReadOptions, option, options_named
from .import_log import DOUBT, REFUSAL, ImportLog, line_ranges
from .other_masts import warn_of_other_masts
from .outages import warn_of_outages
from .selection import frequencies_in

# One ground reflection can gain 6 dB on free space, and a street canyon a little more.
_BELOW_DB = 10
_ABOVE_DB, _SHORT_RANGE_M = 60, 50
# If the frequency is unknown, each check assumes the one that is least likely to give a warning.
_LOWEST_MHZ, _HIGHEST_MHZ = 30, 30_000
_SAME_FREQUENCY = 0.01  # less than 0.1 dB in free space
_UNRELIABLE_PATTERN_DB = 20
_ONLY_FOR_CHECKS = ("stated_mhz", "one_position", "other_identity", "channel", "technology", "snr")


def check_rows(
    data: pd.DataFrame, sample: pd.DataFrame, options: ReadOptions, log: ImportLog
) -> pd.DataFrame:
    """Warn of all that is doubtful in the selected rows, and return them without helper columns.

    `sample` has the text of the unused columns for some of the rows, indexed by their row numbers.
    """
    marks = [name for name in data if name.startswith((DOUBT, REFUSAL))]
    for name in marks:
        if count := data[name].eq(True).sum():
            text = f"{counted(count, 'row')} {'is' if count == 1 else 'are'} "
            if name.startswith(REFUSAL):
                raise ValueError(text + name.removeprefix(REFUSAL))
            log.warn(text + name.removeprefix(DOUBT))
    if options.frequency_mhz:
        _check_frequencies(data, options.frequency_mhz, log)
    _check_labels(data, sample, log)
    if "pattern_db" in data:
        _report_pattern(data["pattern_db"], options, log)
    _check_losses(data, log)
    warn_of_outages(data, log)
    return data.drop(columns=[*marks, *_ONLY_FOR_CHECKS], errors="ignore")


def _check_frequencies(data: pd.DataFrame, given_mhz: float, log: ImportLog) -> None:
    """Warn if the option `frequency_mhz` is applied to rows on other frequencies or channels."""
    if "stated_mhz" in data:
        if count := ((data["stated_mhz"] / given_mhz - 1).abs() > _SAME_FREQUENCY).sum():
            log.warn(
                f"frequency_mhz={number(given_mhz)} overrides another frequency in "
                f"{counted(count, 'row')} ({frequencies_in(data['stated_mhz'])}): to select rows "
                f"instead, give {option('band_mhz')}"
            )
    elif "channel" in data and (count := len(set(data["channel"].dropna().unique()) - {""})) > 1:
        log.warn(
            f"frequency_mhz={number(given_mhz)} is taken for rows on {count} channels or bands: "
            f"to keep one, name their column as {option('site_column')} and give "
            f"{option('site')}"
        )


def _check_labels(data: pd.DataFrame, sample: pd.DataFrame, log: ImportLog) -> None:
    """Warn if rows of several cells or sites are measured from one position."""
    several = {k: count for k in ("cell", "site") if k in data and (count := data[k].nunique()) > 1}
    for label, count in several.items():
        log.note(f"{count:,} {label}s are taken together; the option {label} selects among them")
    if several and "one_position" in data:
        label, count = next(iter(several.items()))
        log.warn(
            f"{count:,} {label}s are taken together and measured from one position, which is right "
            f"only if they share a mast and a power: give a table of {option('cells')}, or select "
            f"one with {option(label)}"
        )
    elif "one_position" in data:
        warn_of_other_masts(data, sample, "site" if "cell" in data else "cell", log)


def _report_pattern(pattern_db: pd.Series, options: ReadOptions, log: ImportLog) -> None:
    """Note how much the pattern takes off the losses, and warn where that is unreliable."""
    log.note(
        f"the antenna pattern takes {fixed(pattern_db.mean())} dB off the losses on average, and "
        f"at most {fixed(pattern_db.max())} dB"
    )
    if (count := (pattern_db > _UNRELIABLE_PATTERN_DB).sum()) and options.max_pattern_db is None:
        log.warn(
            f"the antenna pattern takes more than {_UNRELIABLE_PATTERN_DB} dB off "
            f"{counted(count, 'row')}, where reflections make it unreliable: "
            f"{options_named(['max_off_beam_deg', 'max_pattern_db'], 'or')} leaves such rows out"
        )


def _check_losses(data: pd.DataFrame, log: ImportLog) -> None:
    """Warn of losses far from free space, of saturated rows, and of rows without a position."""
    distance_m, loss_db = data["distance_m"].to_numpy(), data["loss_db"].to_numpy()

    def excess_db(otherwise_mhz: float) -> Array:
        frequency_mhz = np.asarray(data.get("frequency_mhz", otherwise_mhz))
        return loss_db - exact_free_space_db(frequency_mhz, distance_m)

    def warn(where: Array, severity: Array, text: str) -> None:
        if where.any():
            worst = np.where(where, severity, -np.inf).argmax()
            sheet = data["sheet"].iloc[worst] if "sheet" in data else None
            shown = where & (data["sheet"] == sheet).to_numpy() if sheet else where
            lines = line_ranges(data["line"].to_numpy()[shown])
            place = f"sheet {sheet!r}, {lines}" if sheet else lines
            log.warn(
                f"{counted(np.count_nonzero(where), 'row')} {text}; the worst has "
                f"{fixed(loss_db[worst])} dB at {length(distance_m[worst])} ({place})"
            )

    below_db, above_db = -excess_db(_LOWEST_MHZ), excess_db(_HIGHEST_MHZ)
    advice = "not credible as basic loss: check the units, the antenna patterns and the link budget"
    warn(below_db > _BELOW_DB, below_db, f"more than {_BELOW_DB} dB below free space, {advice}")
    warn(
        (above_db > _ABOVE_DB) & (distance_m <= _SHORT_RANGE_M),
        above_db,
        f"more than {_ABOVE_DB} dB above free space within {_SHORT_RANGE_M} m, {advice}",
    )
    if "saturated" in data:
        text = (
            "marked as saturated and kept, with a loss that is too high: min_distance_m can leave "
            "such rows out"
        )
        warn(data["saturated"].to_numpy(), distance_m, text)
    if "rx_lat" in data and (unplaced := data["rx_lat"].isna().sum()):
        log.warn(f"{counted(unplaced, 'row')} without a usable position, kept but left off the map")
