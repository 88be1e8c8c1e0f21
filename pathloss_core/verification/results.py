"""The outcome of holding the package to one reference table."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..framework import Array
from ..support.wording import number

# Sources that are not simply the output of someone else's program.
_KINDS = {
    "formula": "not independent",
    "assembled": "partly independent",
    "LLAMAComm+offset": "partly derived",
}


def negligible(error: float, tolerance: float) -> str:
    """A bound to print for an error that is only rounding, or '' for one that is more."""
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

    @property
    def passed(self) -> bool:
        return not self.misses and not self.problem

    @property
    def verdict(self) -> str:
        return "passed" if self.passed else "FAILED"

    @property
    def worst_error(self) -> str:
        """As text, with no digits that would differ from one machine to the next."""
        if not self.errors.size:
            return "-"
        worst = np.abs(self.errors).max()
        return negligible(worst, self.tolerances.min()) or f"{float(f'{worst:.5e}'):.2g}"

    @property
    def tolerance(self) -> str:
        if not self.tolerances.size:
            return "-"
        ends = dict.fromkeys((self.tolerances.min(), self.tolerances.max()))
        return " to ".join(number(float(f"{end:.2g}")) for end in ends)

    @property
    def source(self) -> str:
        return ", ".join(f"{s} ({_KINDS[s]})" if s in _KINDS else s for s in self.sources)

    @property
    def failure(self) -> str:
        """The cause in one line; empty if the table passed."""
        if self.problem:
            return f"{self.name} cannot be evaluated: {self.problem}"
        if not self.misses:
            return ""
        others = f" (and {len(self.misses) - 1} more)" if len(self.misses) > 1 else ""
        return f"{self.name}, {self.misses[0]}{others}"
