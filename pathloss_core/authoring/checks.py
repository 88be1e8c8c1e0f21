"""The checks that close a report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..analysis.variants import Variant
from ..support.wording import counted, fixed, listed, number
from ..verification import TableResult
from ..verification.coverage import without_independent_check
from ..verification.results import negligible
from ..verification.sources import Kind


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
    independent: bool = False
    weak: bool = False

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
            "Independent": "weak" if self.weak else "yes" if self.independent else "no",
        }


def table_check(result: TableResult) -> Check:
    """Turn the result of verifying a reference table into a row of the table of checks."""
    return Check(
        result.title or result.name,
        result.errors.size,
        result.worst_error,
        result.tolerance,
        result.reference or "-",
        result.failure,
        independent=result.independent,
        weak=any(each.kind == Kind.WEAK_FIGURE for each in result.references),
    )


def value_check(
    name: str,
    error: float,
    tolerance: float,
    reference: str,
    rows: int = 1,
    *,
    independent: bool = False,
) -> Check:
    """Make a check that an error is within its tolerance, for `Report.expect`.

    Parameters
    ----------
    name : str
        What is checked, as the table of checks shows it.
    error : float
        The worst difference from the reference. Its sign is ignored, and NaN fails.
    tolerance : float
        The largest error that passes, in the same unit.
    reference : str
        Where the expected values come from.
    rows : int, default 1
        How many values were compared.
    independent : bool, default False
        Whether the reference is another program, or a figure that others drew.

    Returns
    -------
    Check
        The check. A failed one raises nothing until `Report.checks` is called.

    Examples
    --------
    >>> from pathloss_core.authoring import value_check
    >>> value_check("Loss at 1 km", 0.02, 0.05, "Table 4 of the source").result
    'passed'
    """
    limit = number(float(f"{tolerance:.3g}"))
    failure = "" if abs(error) <= tolerance else f"{name} is off by {error:.3g}, more than {limit}"
    return Check(
        name,
        rows,
        negligible(error, tolerance) or fixed(abs(error), 3),
        limit,
        reference,
        failure,
        independent=independent,
    )


class Summary(NamedTuple):
    """The rows of the table of checks, a verdict in sentences, and the message of each failure."""

    rows: list[dict[str, Any]]
    verdict: str
    failures: list[str]


def summarise(
    results: Sequence[TableResult], own: Sequence[Check], models: Iterable[Variant]
) -> Summary:
    """Gather the checks of the models' reference tables and the report's own, with a verdict."""
    checks = [*map(table_check, results), *own]
    failures = [check.failure for check in checks if check.failure]
    passed = sum(check.result == "passed" for check in checks)
    lacking = [
        f"{title} ({'; '.join(choices)})" if choices else title
        for title, choices in without_independent_check(models, results).items()
    ]
    sentences = [
        f"{counted(passed, 'check')} passed and {len(failures)} failed.",
        _independence([check for check in checks if check.judged]),
        _digitised(results),
        f"No fully independent check exists for {listed(lacking, 'or')}." if lacking else "",
        *(
            f"Note on “{r.title}”: {r.remark.removeprefix(f'{r.name}: ')}."
            for r in results
            if r.remark
        ),
    ]
    return Summary([each.as_row() for each in checks], " ".join(filter(None, sentences)), failures)


def _independence(checks: Sequence[Check]) -> str:
    """Say in a sentence how many of the checks are independent."""
    count = sum(check.independent for check in checks)
    if not checks:
        return ""
    if len(checks) == 1:
        share = "It is" if count else "It is not"
    else:
        share = "None is" if not count else f"{count} of them {'is' if count == 1 else 'are'}"
    return f"{share} independent, that is, made against another program or a digitised figure."


def _digitised(results: Sequence[TableResult]) -> str:
    """Say what limits the checks against digitised figures, or return '' if there are none."""
    figures = [s for result in results for s in result.references if s.digitised]
    if not figures:
        return ""
    text = "None of the bundled digitised figures is from the five source documents."
    weak = [s.title[0].lower() + s.title[1:] for s in figures if s.kind == Kind.WEAK_FIGURE]
    if weak:
        text += f" Unpublished plots are weak evidence: {listed(list(dict.fromkeys(weak)))}."
    return text
