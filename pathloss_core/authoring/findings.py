"""The findings of a report's first page."""

from collections.abc import Iterable
from typing import NamedTuple

from ..support.markdown import escape


class Finding(NamedTuple):
    """One finding for `Report.findings`.

    Parameters
    ----------
    message : str
        What the reader should take away, as one plain sentence. It is printed in bold.
    evidence : str, default ""
        A sentence or two that support the message, with at most three figures.
    """

    message: str
    evidence: str = ""


def as_bullets(findings: Iterable[Finding | str]) -> str:
    """Return the findings as a Markdown list. Empty ones are left out."""
    lines = []
    for finding in findings:
        if isinstance(finding, Finding):
            lines.append(f"- **{escape(finding.message)}** {escape(finding.evidence)}".rstrip())
        elif finding:
            lines.append(f"- {escape(finding)}")
    return "\n".join(lines)
