"""The checks that close a report."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..models.catalogue import ALL_MODELS
from ..support.wording import counted, fixed, number
from ..verification import TableResult
from ..verification.results import negligible


class CheckFailed(AssertionError):
    """A report's numbers disagree with their reference."""


@dataclass(frozen=True)
class Check:
    """One row of the table of checks. `failure` is empty if it passed."""

    name: str
    rows: int
    worst_error: str
    tolerance: str
    reference: str
    failure: str = ""
    judged: bool = True

    @property
    def result(self) -> str:
        return "not checked" if not self.judged else "FAILED" if self.failure else "passed"

    def as_row(self) -> dict[str, Any]:
        return {
            "Check": self.name,
            "Values": self.rows,
            "Worst error": self.worst_error,
            "Tolerance": self.tolerance,
            "Reference": self.reference,
            "Result": self.result,
        }


def table_check(result: TableResult) -> Check:
    return Check(
        result.name,
        result.errors.size,
        result.worst_error,
        result.tolerance,
        result.source or "-",
        result.failure,
    )


def value_check(name: str, error: float, tolerance: float, reference: str, rows: int = 1) -> Check:
    """A check that an error is within its tolerance, for `Report.expect`."""
    limit = number(float(f"{tolerance:.3g}"))
    failure = "" if abs(error) <= tolerance else f"{name} is off by {error:.3g}, more than {limit}"
    return Check(
        name,
        rows,
        negligible(error, tolerance) or fixed(abs(error), 3),
        limit,
        reference,
        failure,
    )


class Summary(NamedTuple):
    rows: list[dict[str, Any]]
    verdict: str
    failures: list[str]


def summarise(results: Sequence[TableResult], own: Sequence[Check], models: Set[str]) -> Summary:
    """All of a report's checks: its models' reference tables, and its own."""
    checks = [*map(table_check, results), *own]
    unchecked = sorted((models & ALL_MODELS.keys()) - {result.model for result in results})
    failures = [check.failure for check in checks if check.failure]
    passed = sum(check.result == "passed" for check in checks)
    verdict = f"{counted(passed, 'check')} passed and {len(failures)} failed."
    if unchecked:
        verdict += f" No reference values exist for {', '.join(unchecked)}."
    verdict += "".join(f" Note on {result.remark}." for result in results if result.remark)
    return Summary([check.as_row() for check in checks], verdict, failures)
