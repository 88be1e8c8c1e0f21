"""One document for all the runs of a study: an overview, and then each run as an annex.

What several runs share is given once. Figures, tables and references are numbered through the whole
document.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..analysis import plots
from ..authoring.declarations import GRADES
from ..authoring.protocol import sha256
from ..support.markdown import as_plain, escape, fenced, table_rule
from ..support.textfiles import save_csv
from .finished import Finished
from .flatten import Part
from .outline import CONTENTS, annex_target, heading, is_annex
from .provenance import PARAMETER_HEADER, command
from .runs import Plan
from .sweeps import summarise
from .workbook import Sheet

_LINK = re.compile(r"(?<!\\)\[((?:\[\d+\]|\\.|[^][\\])*)\]\(#([\w-]+)\)")
_CHECKSUM = re.compile(r"^- `[0-9a-f]{64}` .*", re.MULTILINE)
_MODELS = "all-models"


class Combined:
    """The `parts` of the combined document. Its own figures and CSV files go to `scratch`."""

    def __init__(self, runs: Sequence[Finished], plan: Plan, scratch: Path) -> None:
        self._runs, self._plan, self._scratch = runs, plan, scratch
        self._numbers: dict[str, list[list[Any]]] = {}
        self._moved: dict[str, str] = {}  # a removed part's link target -> its replacement's
        self._seen: dict[object, str] = {}  # content -> the link target where it is first shown
        self._shortened: set[int] = set()  # the annexes from which a repeat was removed
        self._model_rows: dict[str, list[Any]] = {}  # a row in Markdown -> its cells
        self._equations: dict[str, dict[str, None]] = {}
        self._references: dict[str, int] = {}
        annexes = [part for each in enumerate(runs, 1) for part in self._annex(*each)]
        # A run outside any sweep has `sweep` 0, so a key of its own keeps it in a group alone.
        sweeps = itertools.groupby(enumerate(runs, 1), lambda each: each[1].run.sweep or -each[0])
        self._groups = [list(group) for _, group in sweeps]
        body = [part for group in self._groups for part in self._overview(group)]
        first_page = _sections(body)[0]
        parts = [*first_page, CONTENTS, *body[len(first_page) :], *self._sources(), *annexes]
        parts += self._models()
        self.parts = self._renumbered(parts)
        self.parts += self._provenance(len(runs) + 1 + bool(self._model_rows))
        for item in (p for p in self.parts if p.is_item and p.target.startswith("sweep")):
            self._keep_files(item)

    def sheets(self) -> Iterator[Sheet]:
        """Yield a workbook sheet for each figure and table, and one of all the parameters."""
        for item in (part for part in self.parts if self._numbers.get(part.target)):
            run = re.match(r"run(\d+)", item.target)
            origin = f" From Annex {run[1]}, {self._runs[int(run[1]) - 1].title}." if run else ""
            caption = f"{item.label}. {as_plain(item.caption)}{origin}"
            yield Sheet(item.label, caption, self._numbers[item.target])
        rows = [(done.title, *row) for done in self._runs for row in done.parameter_cells()]
        header = ("Run", *PARAMETER_HEADER)
        yield Sheet("Parameters", "The parameters of each run.", [header, *rows])

    def _overview(self, group: list[tuple[int, Finished]]) -> Iterator[Part]:
        """Yield one run's findings, or a sweep's first findings with its figure and table."""
        (number, first), runs = group[0], [done for _, done in group]
        yield heading(escape(first.run.title if len(runs) > 1 else first.title))
        if len(runs) == 1:
            yield Part("text", f"[Annex {number}](#annex-{number}) has the whole report.")
            if findings := "\n".join(f"- {each}" for each in first.findings):
                yield Part("findings", _prefixed(findings, number))
            return
        yield Part("findings", _first_findings(group))
        if summary := summarise(runs):
            table, figure = (f"sweep{number}-{kind}" for kind in ("table", "figure"))
            caption = escape(f"{summary.quantity}, across the {len(runs)} runs.")
            source = _prefixed(f"[{summary.source.label}](#{summary.source.target})", number)
            yield Part(
                "text",
                f"[Figure 0](#{figure}) and [Table 0](#{table}) set the {len(runs)} runs side by "
                f"side. They draw on {source} and its counterparts in the other annexes.",
            )
            header, rows = summary.table.to_csv()
            self._numbers[table] = self._numbers[figure] = [header, *rows]
            for form in ("png", "svg"):
                (self._scratch / f"{figure}.{form}").write_bytes(plots.render(summary.figure, form))
            yield Part("figure", "", target=figure, caption=caption + summary.left_out)
            yield Part("table", summary.table.to_markdown(), target=table, caption=caption)

    def _annex(self, number: int, done: Finished) -> Iterator[Part]:
        """Yield one run's report as an annex, without what an earlier annex has shown."""
        yield heading(f"Annex {number}. {escape(done.title)}")
        first_page, rest = done.first_page_and_rest(self._plan)
        kept = []
        for position, section in enumerate(_sections([*first_page, *rest])):
            name = annex_target(section[0]) if is_annex(section[0]) else f"section-{position}"
            kept += self._section(section, f"run{number}-{name}", number, done)
        if number in self._shortened:
            yield Part("text", "*What is given earlier in the same words is not repeated.*")
        for part, following in itertools.pairwise([*kept, heading("")]):
            is_empty = part.kind == following.kind == "heading" and following.level <= part.level
            if not is_empty:
                yield part

    def _section(self, section: list[Part], target: str, number: int, done: Finished) -> list[Part]:
        """Return a section's parts, without those that are gathered elsewhere or repeated."""
        title = section[0] if section[0].kind == "heading" else None
        body, parts, gone = section[bool(title) :], list[Part](), set[str]()
        for part in body:
            own = f"run{number}-{part.target}"
            if self._gather(part, number):
                self._moved[own] = _MODELS
            elif part.is_item and self._is_repeated(_content(part, done), own, number):
                gone.add(part.target)
            else:
                parts.append(part)
        # The sentence that introduces an item goes with it, unless it says something new.
        models = {part.target for part in body if _is_models_table(part)}
        for part in [each for each in parts if _LINK.match(each.text)]:
            cited = _LINK.findall(part.text)[0][1]
            is_new = self._seen.setdefault(part.text, target) == target
            if cited in models or (cited in gone and not is_new):
                parts.remove(part)
        if body and not parts:
            self._moved[target] = _MODELS if models else self._seen.get(title, "")
        whole = tuple(_content(part, done) for part in section)
        may_go = body and all(part.kind not in ("findings", "references") for part in body)
        if may_go and self._is_repeated(whole, target, number):
            return []

        kept = []
        if title:
            self._seen.setdefault(title, target)
            text = re.sub(r"^Annex \w+\\?[.:] *", "", title.text) if is_annex(title) else title.text
            kept.append(replace(title, text=text, level=title.level + 1, target=target))
        for part in parts:
            own = f"run{number}-{part.target}"
            self._numbers[own] = done.numbers(part) if part.is_item else []
            text, caption = _prefixed(part.text, number), _prefixed(part.caption, number)
            kept.append(replace(part, text=text, caption=caption, target=own))
        return kept

    def _is_repeated(self, content: object, target: str, number: int) -> bool:
        """Tell whether this content was shown before, and if so redirect its links there."""
        first = self._seen.setdefault(content, target)
        if first != target:
            self._moved[target] = first
            self._shortened.add(number)
        return first != target

    def _gather(self, part: Part, number: int) -> bool:
        """Move a table of models, equations or references into the lists for all runs.

        Return whether the part was one of these.
        """
        if _is_models_table(part):
            header, _, *rows = part.text.partition("\n\n")[0].split("\n")
            cells = self._runs[number - 1].numbers(part)
            self._model_rows |= dict(zip([header, *rows], cells, strict=True))
        elif part.kind == "equations":
            model: dict[str, None] = {}
            for block in part.text.split("\n\n"):
                if block.startswith("$$"):
                    model[block] = None
                else:
                    model = self._equations.setdefault(block, {})
        elif part.kind == "references":
            for own, line in enumerate(part.text.split("\n"), 1):
                common = self._references.setdefault(
                    line.partition(" ")[2], len(self._references) + 1
                )
                self._moved[f"run{number}-reference-{own}"] = f"reference-{common}"
        else:
            return False
        return True

    def _sources(self) -> Iterator[Part]:
        """Yield the one list of references that serves all the runs."""
        if self._references:
            yield heading("References")
            yield Part("references", "\n".join(f"{n}. {t}" for t, n in self._references.items()))

    def _models(self) -> Iterator[Part]:
        """Yield the annex with the models and equations of all the runs."""
        if self._model_rows:
            yield heading(f"Annex {len(self._runs) + 1}. Models and equations")
            yield Part("text", f"[Table 0](#{_MODELS}) gives the models of all the runs. {GRADES}")
            caption = "Models, with their ranges and evidence."
            (header, *rows), (headings, *cells) = self._model_rows, self._model_rows.values()
            # The widths must suit the rows of all runs, or a long word would be broken.
            text = "\n".join([header, table_rule(headings, cells), *rows])
            yield Part("table", text, target=_MODELS, caption=caption)
            blocks = (block for text, own in self._equations.items() for block in (text, *own))
            yield Part("equations", "\n\n".join(blocks))

    def _renumbered(self, parts: list[Part]) -> list[Part]:
        """Number the figures and tables through the document, and update every link."""
        counts = {"figure": itertools.count(1), "table": itertools.count(1)}
        parts = [replace(p, number=next(counts[p.kind])) if p.is_item else p for p in parts]
        labels = {part.target: part.label for part in parts if part.is_item}
        labels |= {f"reference-{n}": f"\\[{n}\\]" for n in self._references.values()}

        def link(found: re.Match[str]) -> str:
            target = found[2]
            while target in self._moved:
                target = self._moved[target]
            if target == _MODELS and found[1].startswith("Annex"):
                return f"[Annex {len(self._runs) + 1}](#annex-{len(self._runs) + 1})"
            is_label = re.fullmatch(r"(Figure|Table) \d+|\\?\[\d+\\?\]", found[1])
            return f"[{labels.get(target, found[1]) if is_label else found[1]}](#{target})"

        def relinked(part: Part) -> Part:
            text = _LINK.sub(link, part.text) or f"{self._scratch.name}/figure-{part.number:02d}"
            return replace(part, text=text, caption=_LINK.sub(link, part.caption))

        return [relinked(part) for part in parts if part.text or part.kind == "figure"]

    def _keep_files(self, item: Part) -> None:
        """Save a sweep's figure or table under its final number."""
        stem = f"{item.kind}-{item.number:02d}"
        header, *rows = self._numbers[item.target]
        save_csv(self._scratch / f"{stem}.csv", header, rows)
        for path in list(self._scratch.glob(f"{item.target}.*")):
            path.replace(path.with_stem(stem))

    def _provenance(self, annex: int) -> Iterator[Part]:
        """Yield the provenance: in full for a sweep's first run, and the others' commands."""
        yield heading(f"Annex {annex}. Provenance")
        tables = itertools.count(1 + sum(part.kind == "table" for part in self.parts))
        for (number, first), *others in self._groups:
            yield heading(escape(first.title), 2)
            yield Part("text", f"This is the run of [Annex {number}](#annex-{number}).")
            has_table = "{.label}" in first.provenance(self._plan, 0)
            whole = first.provenance(self._plan, next(tables) if has_table else 0)
            yield Part("provenance", whole)
            if others:
                commands = "\n".join(command(done.run, self._plan) for _, done in others)
                yield Part("text", f"These give the sweep's other runs:\n\n{fenced(commands)}")
            theirs = "\n".join(done.provenance(self._plan, 0) for _, done in others)
            if more := "\n".join(
                dict.fromkeys(s for s in _CHECKSUM.findall(theirs) if s not in whole)
            ):
                yield Part("text", f"They also used these data:\n\n::: checksums\n{more}\n:::")


def _first_findings(sweep: Sequence[tuple[int, Finished]]) -> str:
    """List each run's first finding. A message that several runs share stands once, above them."""
    by_message: dict[str, list[tuple[str, str]]] = {}
    for number, done in sweep:
        message, evidence = (_prefixed(each, number) for each in done.first_message_and_evidence)
        name = done.run.subtitle or done.run.name
        run = f"*{escape(name[:1].upper() + name[1:])}* ([Annex {number}](#annex-{number}))."
        by_message.setdefault(f"**{message}**" if message else "", []).append((run, evidence))
    if len(by_message) == len(sweep):
        lines = (f"- {run} {bold} {evidence}" for bold, [(run, evidence)] in by_message.items())
        return "\n".join(lines)
    blocks = []
    for bold, runs in by_message.items():
        blocks += [bold, "\n".join(f"- {run} {evidence}" for run, evidence in runs)]
    return "\n\n".join(filter(None, blocks))


def _sections(parts: Sequence[Part]) -> list[list[Part]]:
    """Split the parts into sections, each of which starts at a heading."""
    starts = [i for i, part in enumerate(parts) if part.kind == "heading" or not i]
    return [list(parts[start:end]) for start, end in itertools.pairwise([*starts, len(parts)])]


def _prefixed(markdown: str, run: int) -> str:
    """Put the run's number into each link's target, which makes it unique in the document."""
    return _LINK.sub(rf"[\1](#run{run}-\2)", markdown)


def _is_models_table(part: Part) -> bool:
    return part.kind == "table" and part.caption.startswith("Models, with their ranges")


def _content(part: Part, done: Finished) -> tuple[str, str]:
    """Return a part's caption, and its text or picture's checksum, to recognise a repeat by."""
    is_figure = part.kind == "figure"
    return part.caption, sha256(done.scratch / f"{part.target}.png") if is_figure else part.text
