"""The account of a reading: what was chosen, what was left out, and what looks wrong."""

from dataclasses import dataclass, field

import numpy as np

from ...framework import Array
from ...support.wording import counted

_RANGES_SHOWN = 8
# A column whose name starts so marks the rows of which the rest of its name is true. If any of them
# is still there once the user's selection is made, that is a warning or an error.
DOUBT, REFUSAL = "doubt: ", "refusal: "


def line_ranges(lines: Array, most: int | None = _RANGES_SHOWN) -> str:
    """Line numbers as in 'lines 3, 7-9'."""
    lines = np.unique(lines)
    starts = np.flatnonzero(np.r_[True, np.diff(lines) > 1])
    pairs = zip(lines[starts][:most], lines[np.r_[starts[1:] - 1, -1]], strict=False)
    text = ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in pairs)
    more = " and more" if most and starts.size > most else ""
    return f"line{'s' if lines.size > 1 else ''} {text}{more}"


@dataclass
class Ledger:
    """`place` is the sheet being read, as a prefix for the entries."""

    place: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dropped: dict[str, Array] = field(default_factory=dict)  # reason -> line numbers
    advice: dict[str, str] = field(default_factory=dict)  # on such a reason
    used: set[str] = field(default_factory=set)  # the options that have had their effect
    why_unused: dict[str, str] = field(default_factory=dict)  # option -> why, should it have none

    def use(self, *options: str) -> None:
        self.used.update(options)

    def note(self, text: str) -> None:
        if self.place + text not in self.notes:
            self.notes.append(self.place + text)

    def warn(self, text: str) -> None:
        self.warnings.append(self.place + text)

    def drop(self, reason: str, lines: Array) -> None:
        if len(lines):
            key = self.place + reason
            self.dropped[key] = np.concatenate([self.dropped.get(key, []), lines]).astype(int)

    def drop_messages(self) -> list[str]:
        return [
            f"dropped {counted(lines.size, 'row')}: {reason} ({line_ranges(lines)})"
            + "".join(f"; {text}" for key, text in self.advice.items() if reason.endswith(key))
            for reason, lines in self.dropped.items()
        ]
