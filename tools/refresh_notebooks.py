"""Run the bundled notebooks (or the named ones) and store their outputs, which nbval compares.

It prints which numbers moved, so that a changed model is not accepted unseen.
"""

import difflib
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import nbformat

from pathloss_core.publishing.kernels import Kernels
from pathloss_core.support.bundled import NOTEBOOKS
from pathloss_core.support.wording import counted

# Digits that are part of a name, as in C2 or P.452, are no number.
_NUMBER = re.compile(r"(?<![\w.])[-+−]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d+)?")
_SHOWN_PER_CELL = 5


class Line(NamedTuple):
    """A line of a cell's output. In a table it has the line of headings with it."""

    cell: int
    text: str
    headings: str


class Move(NamedTuple):
    change: Decimal
    text: str


def output_lines(notebook: Any) -> list[Line]:
    lines = []
    for number, cell in enumerate(notebook.cells, start=1):
        for output in cell.get("outputs", ()):
            data, headings = output.get("data", {}), ""
            text = data.get("text/markdown") or data.get("text/plain") or output.get("text", "")
            for line in text.splitlines():
                headings = (headings or line) if line.startswith("|") else ""
                if line.strip():
                    lines.append(Line(number, " ".join(line.replace("\\", "").split()), headings))
    return lines


def _wording(line: Line) -> str:
    return _NUMBER.sub("#", line.text).replace("†", "").replace(" ", "")


def _paired(
    old: Sequence[Line], new: Sequence[Line], keys: Sequence[Callable[[Line], str]]
) -> Iterator[tuple[Line | None, Line | None]]:
    """Pair lines by the first key, and what lies between the pairs by the next."""
    if not keys:
        yield from ((line, None) for line in old)
        yield from ((None, line) for line in new)
        return
    matcher = difflib.SequenceMatcher(None, [*map(keys[0], old)], [*map(keys[0], new)], False)
    for kind, a, b, c, d in matcher.get_opcodes():
        if kind == "equal":
            yield from zip(old[a:b], new[c:d], strict=True)
        else:
            yield from _paired(old[a:b], new[c:d], keys[1:])


def _moves(old: Line, new: Line) -> Iterator[Move]:
    for was, now in zip(_NUMBER.finditer(old.text), _NUMBER.finditer(new.text), strict=False):
        before, after = (Decimal(n[0].replace("−", "-").replace(",", "")) for n in (was, now))
        if change := after - before:
            place = new.text[: now.start()][-60:].strip()
            if new.headings:
                column = new.headings.split("|")[new.text.count("|", 0, now.start()) :][:1]
                place = f"{new.text.split('|')[1].strip()}, {''.join(column).strip()}"
            yield Move(change, f"{place}: {was[0]} -> {now[0]} ({change:+})")


def what_changed(name: str, stored: Any, fresh: Any) -> str:
    """The greatest moves of each cell, and the lines that came, went or changed their mark."""
    old, new = output_lines(stored), output_lines(fresh)
    if new and not old:
        return f"{name}: it had no stored outputs to compare with"
    moves: dict[int, list[Move]] = {}
    others: dict[int, list[str]] = {}
    for was, now in _paired(old, new, [lambda line: line.text, _wording]):
        if was and now:
            moves.setdefault(now.cell, []).extend(_moves(was, now))
            if was.text.count("†") == now.text.count("†"):
                continue
        for sign, line in (("-", was), ("+", now)):
            if line:
                others.setdefault(line.cell, []).append(f"{sign} {line.text[:160]}")

    sizes = [abs(move.change) for each in moves.values() for move in each]
    summary = f"{counted(len(sizes), 'number')} moved, by up to {max(sizes)}" if sizes else ""
    if others:
        reworded = f"{counted(sum(map(len, others.values())), 'line')} added or removed"
        summary = f"{summary}; {reworded}" if summary else reworded
    report = [f"{name}: {summary or 'no number moved'}"]
    for cell in sorted(moves.keys() | others.keys()):
        greatest = sorted(moves.get(cell, ()), key=lambda move: -abs(move.change))
        for texts in ([move.text for move in greatest], others.get(cell, [])):
            report += [f"  cell {cell}: {text}" for text in texts[:_SHOWN_PER_CELL]]
            if len(texts) > _SHOWN_PER_CELL:
                report.append(f"  cell {cell}: and {len(texts) - _SHOWN_PER_CELL} more")
    return "\n".join(report)


def refresh(path: Path) -> str:
    """Returns why it failed, or ''."""
    stored = nbformat.read(path, 4)
    notebook, failure = Kernels(cell_timeout_s=600).execute(path, {}, {})
    if failure:
        return f"{path.name} failed {failure}"
    # A stored widget has no kernel behind it, and would open as an error.
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    print(what_changed(path.name, stored, notebook) + "\n", end="", flush=True)
    path.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
    return ""


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    paths = [NOTEBOOKS / f"{name}.ipynb" for name in sys.argv[1:]] or sorted(
        NOTEBOOKS.glob("*.ipynb")
    )
    with ThreadPoolExecutor(2) as pool:
        sys.exit("\n".join(filter(None, pool.map(refresh, paths))) or 0)
