"""The account of a reading: what was chosen, what was left out, and what looks wrong."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...framework import Array
from ...support.wording import counted, listed

_RANGES_SHOWN = 8
# A doubt about some rows is kept as a Boolean column, whose name is a prefix and the message. It
# becomes a warning (DOUBT) or an error (REFUSAL) only if the user's selection keeps such a row.
DOUBT, REFUSAL = "doubt: ", "refusal: "


def ranges(numbers: Array, most: int | None = _RANGES_SHOWN) -> str:
    """Write whole numbers as in '3, 7-9'. `most` limits the ranges, and None shows all."""
    numbers = np.unique(numbers)
    starts = np.flatnonzero(np.r_[True, np.diff(numbers) > 1])
    pairs = zip(numbers[starts][:most], numbers[np.r_[starts[1:] - 1, -1]], strict=False)
    text = ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in pairs)
    return f"{text} and more" if most and starts.size > most else text


def line_ranges(lines: Array, most: int | None = _RANGES_SHOWN) -> str:
    """Write line numbers as in 'lines 3, 7-9', with `most` ranges or, for None, all."""
    return f"{'lines' if np.ptp(lines) else 'line'} {ranges(lines, most)}"


def quoted(texts: Iterable[object], most: int = 20, last: str = "and") -> str:
    """List headings or values for a message, in quotation marks. 'more' stands for the rest."""
    shown = [repr(str(text)) for text in itertools.islice(texts, most + 1)]
    return listed([*shown[:most], "more"] if len(shown) > most else shown, last)


@dataclass
class ImportLog:
    """Collects the notes, the warnings and the dropped rows of one reading."""

    place: str = ""  # names the sheet being read, and starts each entry
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dropped: dict[str, Array] = field(default_factory=dict)  # reason -> line numbers
    advice: dict[str, str] = field(default_factory=dict)  # reason -> what to do about it
    used: set[str] = field(default_factory=set)  # the options that have had their effect
    why_unused: dict[str, str] = field(default_factory=dict)  # option -> why it may have no effect

    def use(self, *options: str) -> None:
        """Record that these options had an effect."""
        self.used.update(options)

    def note(self, text: str) -> None:
        """Add a line to the account of the reading, unless it is there already."""
        if self.place + text not in self.notes:
            self.notes.append(self.place + text)

    def warn(self, text: str) -> None:
        """Add a warning."""
        self.warnings.append(self.place + text)

    def drop(self, reason: str, lines: Array) -> None:
        """Record that the rows on these lines were dropped, and why."""
        if len(lines):
            key = self.place + reason
            self.dropped[key] = np.concatenate([self.dropped.get(key, []), lines]).astype(int)

    def drop_messages(self) -> list[str]:
        """Return one warning for each reason for which rows were dropped."""
        return [
            f"dropped {counted(lines.size, 'row')}: {reason} ({line_ranges(lines)})"
            + "".join(f"; {text}" for key, text in self.advice.items() if reason.endswith(key))
            for reason, lines in self.dropped.items()
        ]
