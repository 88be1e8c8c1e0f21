"""The shape of a report: what comes first, and how its sections and items are numbered."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .flatten import Part

CONTENTS = Part("contents", "::: contents\n:::")
_ANNEX = re.compile(r"Annex ([A-Z]|\d+)\\?[.:](?: |$)")
_OWN_NUMBER = re.compile(r"\d{1,2}(\\?\.\d+)*\\?[.)] |\d(\.\d)* [A-Z][a-z]")


def heading(text: str, level: int = 1) -> Part:
    return Part("heading", text, level)


def is_annex(part: Part) -> bool:
    """Tell whether the part is the heading of an annex, such as "Annex B. Checks"."""
    return part.kind == "heading" and part.level == 1 and bool(_ANNEX.match(part.text))


def _annex_letter(part: Part) -> str:
    return re.split(r"[ \\.:]", part.text)[1]


def annex_target(part: Part) -> str:
    """Return the target of links to an annex's heading, such as "annex-b"."""
    return f"annex-{_annex_letter(part).lower()}"


def next_annex(parts: Sequence[Part]) -> str:
    """Return the letter for a further annex: the one after the last in use."""
    letters = [part.text[6] for part in parts if is_annex(part) and part.text[6].isalpha()]
    return chr(ord(max(letters, default="@")) + 1)


def first_page_and_rest(parts: Sequence[Part]) -> tuple[list[Part], list[Part]]:
    """Split the parts into page 1 (question, findings, leading figure or table) and the rest."""
    top = min((part.level for part in parts if part.kind == "heading"), default=1)
    rest = [replace(p, level=p.level - top + 1) if p.kind == "heading" else p for p in parts]
    question_ends = _end_of_question(rest)
    found = [i for i, part in enumerate(rest) if part.kind == "findings"]
    if not found:
        return rest[:question_ends], rest[question_ends:]

    following = range(found[0] + 1, _next_heading(rest, found[0]))
    lead = next((i for i in following if rest[i].is_item), None)
    if found[0] < question_ends:
        carried = [i for i in following if i not in found]
    elif lead is None:
        carried = []
    else:
        values = itertools.takewhile(lambda i: rest[i].kind == "values", range(lead + 1, len(rest)))
        carried = [i for i in (*range(found[0] + 1, lead + 1), *values) if i not in found]
    question = range(min(question_ends, found[0]))
    if any(rest[i].is_item for i in question):  # it is a section of results
        question, carried = range(0), []
    findings = Part("findings", "\n".join(rest[i].text for i in found))
    first = [*(rest[i] for i in question), heading("Findings"), findings]
    taken = {*question, *found, *carried}
    return first + [rest[i] for i in carried], [p for i, p in enumerate(rest) if i not in taken]


def _next_heading(parts: Sequence[Part], after: int) -> int:
    return next((i for i in range(after + 1, len(parts)) if parts[i].kind == "heading"), len(parts))


def _end_of_question(parts: Sequence[Part]) -> int:
    """Return where the question ends. It is the first section, or the text before any heading."""
    end = _next_heading(parts, 0)
    if end < len(parts) and parts[0].kind != "heading" and parts[end].text == "Question":
        return _next_heading(parts, end)
    return min(end, len(parts))


def as_markdown(parts: Sequence[Part]) -> str:
    """Join the parts, and number the sections unless the author has numbered them."""
    typed = any(part.kind == "heading" and _OWN_NUMBER.match(part.text) for part in parts)
    return "\n\n".join(_blocks(parts, numbered=not typed))


def _blocks(parts: Sequence[Part], *, numbered: bool) -> Iterator[str]:
    """Yield each part as Markdown, with a link target and any number on each heading."""
    sections, subsections, current, annexes = 0, 0, "", set[str]()
    for position, part in enumerate(parts):
        if part.kind != "heading":
            yield _block(part)
            continue
        target, attributes = part.target or f"section-{position}", ""
        if is_annex(part):
            current, subsections = _annex_letter(part), 0
            attributes = " .annex" if annexes else " .annex .new-page"
            target = target if current in annexes else annex_target(part)
            annexes.add(current)
        elif part.level == 1 and annexes:
            current = ""
        elif part.level == 1 and numbered:
            sections, subsections, current = sections + 1, 0, str(sections + 1)
            attributes = f" number={current}"
        elif part.level == 2 and numbered and current:
            subsections += 1
            # A1.2 is in Annex 1, and 1.2 in section 1.
            prefix = "A" if current in annexes and current.isdecimal() else ""
            attributes = f" number={prefix}{current}.{subsections}"
        yield f"{'#' * part.level} {part.text} {{#{target}{attributes}}}"


def _block(part: Part) -> str:
    """Return a part that is no heading as Markdown, in the form that the Lua filters expect."""
    caption = f"[{part.label}]{{.label}}. {part.caption}"
    match part.kind:
        case "figure":
            return f"::: {{#{part.target} .item}}\n![{caption}]({part.text})\n:::"
        case "table":
            return f"::: {{#{part.target} .item}}\n{_captioned(part.text, caption)}\n:::"
        case "values":
            caption, _, table = part.text.partition("\n\n")
            return _captioned(table, caption)
        case "findings" | "references":
            return f"::: {part.kind}\n{part.text}\n:::"
    return part.text


def _captioned(table: str, caption: str) -> str:
    body, _, note = table.partition("\n\n")
    return f"{body}\n\n: {caption}" + (f"\n\n::: note\n{note}\n:::" if note else "")
