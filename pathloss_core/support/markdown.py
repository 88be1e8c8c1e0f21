"""Writing plain text as Markdown, so that Jupyter and pandoc both show it as it was typed."""

import re
from collections.abc import Sequence

from .wording import as_utf8

_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|$~^@&!]|^[-+](?!\d)|^[:(=%]|(?<=:)[:/]")
_LIST_NUMBER = re.compile(r"^(\w+)([.)])(?= |$)")
_UNSEEN = re.compile("\ue000[^\ue001]*\ue001|\ue002")  # around the text of a cross-reference
_LINE_CHARACTERS = 120  # of a table across an A4 page


def escape(text: object) -> str:
    """Return the text as one line of Markdown, in which no character acts as markup."""
    line = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", as_utf8(str(text))).split())
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", line))


def as_plain(markdown: str) -> str:
    """Return simple Markdown as one line of plain text, without links, emphasis or escapes."""
    unlinked = re.sub(r"(?<!\\)\[((?:\[[^]]*\]|\\.|[^][\\])*)\]\([^)]*\)", r"\1", markdown)
    return " ".join(re.sub(r"\\([^\w\s]|_)|[*`$]|</?[a-z][^>]*>", r"\1", unlinked).split())


def paragraphs(text: str) -> list[str]:
    """Split plain text at empty lines and list items, and escape each part."""
    return [
        escape(part)
        for part in re.split(r"\n\s*\n|\n(?=\s*(?:[-*•]|\d+[.)])\s)", text)
        if part.strip()
    ]


def bullets(items: Sequence[str]) -> str:
    """Return plain texts as a Markdown list."""
    return "\n".join(f"- {escape(item)}" for item in items)


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool] = (),
    widths: Sequence[int] = (),
) -> str:
    """Return a pipe table of plain text. The `numeric` columns are aligned on the right."""
    top, *body = ("| " + " | ".join(map(escape, row)) + " |" for row in (header, *rows))
    return "\n".join([top, table_rule(header, rows, numeric, widths), *body])


def table_rule(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool] = (),
    widths: Sequence[int] = (),
) -> str:
    """Return the line under a table's header. Pandoc takes the columns' widths from its dashes."""
    numeric = numeric or [False] * len(header)
    dashes = [
        "-" * width + ":" if right else ":" + "-" * width
        for width, right in zip(widths or _widths(header, rows), numeric, strict=True)
    ]
    return "|" + "|".join(dashes) + "|"


def _widths(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Return the width of each column, in characters.

    Every column fits its longest word. Those with longer text share the rest of the line.
    """
    least, wanted, weights = [], [], []
    for column in zip(header, *rows, strict=True):
        heading, *cells = (_UNSEEN.sub("", cell) for cell in column)
        words = [len(word) for cell in cells for word in cell.split()]
        bold_words = [1.15 * len(word) for word in heading.split()]
        least.append(min(30, max([1, *words, *bold_words])) + 2)
        wanted.append(max([least[-1], len(heading) / 2 + 3, *(len(cell) + 2 for cell in cells)]))
        weights.append(sum(max(0, len(cell) + 2 - least[-1]) for cell in (heading, *cells)) ** 0.7)
    widths, spare = list(least), max(0, _LINE_CHARACTERS - sum(least))
    for i in sorted(range(len(widths)), key=lambda i: (wanted[i] - least[i]) / (weights[i] or 1e9)):
        extra = min(wanted[i] - least[i], spare * weights[i] / (sum(weights) or 1))
        widths[i], spare, weights[i] = least[i] + extra, spare - extra, 0
    return [round(width) for width in widths]


def fenced(text: str, attributes: str = "") -> str:
    """Return the text as a code block, with a fence that is longer than any within it."""
    text = as_utf8(text)
    fence = "`" * (3 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{attributes}\n{text}\n{fence}"
