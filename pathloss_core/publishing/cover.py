"""The cover sheet of a study."""

from collections.abc import Mapping

from ..support.markdown import paragraphs, table

_LINES = ("document_number", "meeting", "date", "source", "subject")
_TEXTS = ("summary", "proposal")
COVER_FIELDS = (*_LINES, *_TEXTS)


def cover_sheet(cover: Mapping[str, str]) -> str:
    """Return the cover sheet of a contribution as Markdown, with the fields that are given."""
    rows = [(name.replace("_", " ").capitalize(), cover[name]) for name in _LINES if name in cover]
    parts = [table(("", ""), rows, widths=(25, 75))] if rows else []
    for name in (name for name in _TEXTS if name in cover):
        parts += [f"**{name.capitalize()}**", *paragraphs(cover[name])]
    return "::: cover\n" + "\n\n".join(parts) + "\n:::\n\n" if parts else ""
