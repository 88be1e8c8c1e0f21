"""Where the generator follows D1.1.2, and the Matlab program (version 0.64) does not."""

from ....authoring.documents import document_table

DIFFERENCES = tuple(map(tuple, document_table("wim2_program_differences").to_numpy()))


def difference_rows() -> list[dict[str, str]]:
    """Each subject in which the generator departs from the Matlab program on purpose."""
    headings = ("Subject", "The Matlab program", "Here")
    return [dict(zip(headings, row, strict=True)) for row in DIFFERENCES]
