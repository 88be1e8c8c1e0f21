"""The outcome of comparing the package with one reference table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..framework import Array
from ..support.wording import number
from .sources import Kind, Source, source_of

# These sources are weak or not independent, so `pathloss verify` says so beside their names.
_MARKED = (Kind.WEAK_FIGURE, Kind.PARTLY_DERIVED, Kind.ASSEMBLED, Kind.OWN)


def negligible(error: float, tolerance: float) -> str:
    """Return a text such as '< 1e-9' for an error that is only rounding, and '' for any other."""
    bound = tolerance if 0 < tolerance < 1e-9 else 1e-9
    return f"< {bound:g}".replace("e-0", "e-") if abs(error) < bound else ""


@dataclass(frozen=True)
class TableResult:
    """One table's residuals (computed minus reference), or why it could not be evaluated."""

    name: str
    path: Path
    model: str = ""
    sources: tuple[str, ...] = ()
    errors: Array = field(default_factory=lambda: np.empty(0))
    tolerances: Array = field(default_factory=lambda: np.empty(0))
    misses: tuple[str, ...] = ()
    problem: str = ""
    remark: str = ""
    # What is checked, in words.
    title: str = ""
    # Each row's keywords, reference value and source, in the order of `errors`.
    inputs: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    expected: Array = field(default_factory=lambda: np.empty(0), repr=False)
    row_sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def folder(self) -> str:
        """The kind of table, as a folder of reference_data is named."""
        return self.name.partition("/")[0].partition(":")[0]

    @property
    def reference(self) -> str:
        """The sources, in words."""
        return "; ".join(each.title for each in self.references)

    @property
    def references(self) -> list[Source]:
        return list(dict.fromkeys(map(source_of, self.sources)))

    @property
    def independent(self) -> bool:
        """Whether every value comes from another program or from a figure that others drew."""
        return bool(self.sources) and all(each.independent for each in self.references)

    @property
    def independent_values(self) -> int:
        if self.independent:
            return self.errors.size
        return sum(each.independent for each in self.row_sources)

    @property
    def passed(self) -> bool:
        return not self.misses and not self.problem

    @property
    def verdict(self) -> str:
        return "passed" if self.passed else "FAILED"

    @property
    def worst_error(self) -> str:
        """The greatest residual as text, without digits that would differ between machines."""
        if not self.errors.size:
            return "-"
        worst = np.abs(self.errors).max()
        return negligible(worst, self.tolerances.min()) or f"{float(f'{worst:.5e}'):.2g}"

    @property
    def tolerance(self) -> str:
        if not self.tolerances.size:
            return "-"
        ends = dict.fromkeys((self.tolerances.min(), self.tolerances.max()))
        # One that was typed is shown as typed. One that was computed gets two digits.
        shown = (end if end == float(f"{end:.3g}") else float(f"{end:.2g}") for end in ends)
        return " to ".join(map(number, shown))

    @property
    def source(self) -> str:
        kinds = {entry: source_of(entry).kind for entry in self.sources}
        return ", ".join(f"{s} ({kind})" if kind in _MARKED else s for s, kind in kinds.items())

    @property
    def failure(self) -> str:
        """The cause in one line; empty if the table passed."""
        if self.problem:
            return f"{self.name} cannot be evaluated: {self.problem}"
        if not self.misses:
            return ""
        others = f" (and {len(self.misses) - 1} more)" if len(self.misses) > 1 else ""
        return f"{self.name}, {self.misses[0]}{others}"
