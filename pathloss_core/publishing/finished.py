"""A run that has finished, and what a document can take from it."""

import functools
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..support.markdown import as_plain
from .flatten import Part, flatten, reported
from .outline import first_page_and_rest
from .provenance import parameter_rows, provenance
from .runs import Plan, Run

_LONGEST_QUESTION = 600  # characters
_CITATION = r"\[\\?\[\d+\\?\]\]\(#reference-\d+\)"
_CITATIONS = rf"{_CITATION}(?:(?:,| and| to)? ?{_CITATION})*"


@dataclass(frozen=True)
class Finished:
    """A run, its executed notebook, and the folder in which its kernel left figures and numbers."""

    run: Run
    notebook: Any
    scratch: Path

    @property
    def title(self) -> str:
        return self.run.title + (f" ({self.run.subtitle})" if self.run.subtitle else "")

    @functools.cached_property
    def _parts(self) -> list[Part]:
        return flatten(self.notebook, self.scratch)

    def first_page_and_rest(self, plan: Plan) -> tuple[list[Part], list[Part]]:
        """Return the parts of page 1, and those of the rest of the report."""
        return first_page_and_rest(
            [p for p in self._parts if p.kind != "values" or plan.figure_values]
        )

    @property
    def items(self) -> list[Part]:
        """The report's figures and tables, in the order in which it shows them."""
        first_page, rest = first_page_and_rest(self._parts)
        return [part for part in (*first_page, *rest) if part.is_item]

    @property
    def findings(self) -> list[str]:
        """The report's findings, each as Markdown."""
        lists = (part.text for part in self._parts if part.kind == "findings")
        return [line.removeprefix("- ") for text in lists for line in text.split("\n")]

    @property
    def first_message_and_evidence(self) -> tuple[str, str]:
        """The first finding's bold message, which may be empty, and the rest, both as Markdown."""
        text = "".join(self.findings[:1])
        found = re.fullmatch(r"\*\*((?:\\.|[^\\])+?)\*\* ?(.*)", text)
        return (found[1], found[2]) if found else ("", text)

    @property
    def first_finding(self) -> str:
        """The first finding in plain text for the index, with a line break after its message."""
        message, evidence = map(_without_citations, self.first_message_and_evidence)
        return f"{message}\n{evidence}" if message else evidence

    @property
    def question(self) -> str:
        """The opening paragraph that asks the report's question, in plain text for the index."""
        first_page, _ = first_page_and_rest(self._parts)
        written = next((p.text for p in first_page if "{read=jupyter}" in p.text[:40]), "")
        paragraphs = [
            _without_citations(each)
            for each in re.split(r"\n\s*\n", "\n".join(written.split("\n")[1:-1]))
        ]
        prose = [each for each in paragraphs if each and each[0] not in "!|"]
        text = next((each for each in prose if "?" in each), prose[0] if prose else "")
        sentences = re.split(r"(?<=[.?!]) (?=[A-Z])", text)
        while len(" ".join(sentences)) > _LONGEST_QUESTION and len(sentences) > 1:
            sentences.pop(0 if "?" in sentences[-1] and "?" not in sentences[0] else -1)
        return " ".join(sentences)

    def as_ipynb(self) -> bytes:
        """Return the executed notebook as the content of a file."""
        import nbformat  # it is slow unless `speedups.import_papermill` has imported it

        return nbformat.writes(self.notebook).encode()

    def numbers(self, item: Part) -> list[list[Any]]:
        """Return the header and rows behind a figure or table, or [] if it has none."""
        path = self.scratch / f"{item.target}.json"
        return json.loads(path.read_bytes()) if path.is_file() else []

    def provenance(self, plan: Plan, table_number: int) -> str:
        """Return the provenance annex as Markdown. Its table gets the number given."""
        checks = reported(self.notebook, "checks")
        data = [pair for _, details in checks for pair in details["data"]]
        caption = f"[Table {table_number}]{{.label}}."
        # The report has the whole verdict, beside its checks.
        verdict = re.split(r"(?<=\.) ", checks[-1][0])[0] if checks else ""
        return provenance(self.run, plan, verdict, data, caption)

    def parameter_cells(self) -> Iterator[tuple[str, object, str]]:
        """Yield each parameter's name, value and meaning for a workbook. Numbers stay numbers."""
        for name, shown, comment in parameter_rows(self.run):
            value = self.run.values[name]
            yield name, value if value is None or isinstance(value, int | float) else shown, comment


def _without_citations(markdown: str) -> str:
    """Return plain text for the index, which has no list of references for "[1]" to point to."""
    # In "Figure 2 of [1]" the citation is a part of the sentence, and needs words in its place.
    text = re.sub(rf"\b(of|in|by|from|to|with)\s+{_CITATIONS}", r"\1 the source", markdown)
    text = re.sub(rf"(^|[.?!]\s+){_CITATIONS}(?= [a-z])", r"\1The source", text)
    return as_plain(re.sub(rf"\s*(\({_CITATIONS}\)|{_CITATIONS})", "", text))
