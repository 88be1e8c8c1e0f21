"""Cross-references that can be put into an f-string, and still become links in the report."""

import re
from typing import Self

# Characters for private use, which no escaping touches.
_REFERENCE = re.compile("\ue000([a-z]+-[a-z0-9]+)\ue001([^\ue000-\ue002]*)\ue002")


class Reference(str):
    """'Figure 3', 'Table 2', '[1]' or 'Annex B', to be put into any text of the same report."""

    def __new__(cls, target: str, text: str) -> Self:
        return super().__new__(cls, f"\ue000{target}\ue001{text}\ue002")

    def _ipython_display_(self) -> None:
        """Show nothing when a reference is the last line of a cell."""


def linked(markdown: str) -> str:
    """Turn each reference in the text into a Markdown link."""
    return _REFERENCE.sub(r"[\2](#\1)", markdown)


def plain(text: str) -> str:
    """Turn each reference in the text into its words, such as "Table 2"."""
    return _REFERENCE.sub(r"\2", text)
