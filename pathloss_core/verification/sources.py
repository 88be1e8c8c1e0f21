"""What each entry of a table's `source` column is, and how much agreeing with it proves."""

from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """How a source's values were made, which decides whether they are independent of ours."""

    PROGRAM = "another program"
    FIGURE = "digitised figure"
    WEAK_FIGURE = "digitised figure, weak"
    PARTLY_DERIVED = "partly derived"
    ASSEMBLED = "partly independent"
    OWN = "not independent"
    PRINTED = "printed constants"
    UNKNOWN = "independence not known"


class Source(NamedTuple):
    """A source of reference values, with its title for reports."""

    title: str
    kind: Kind

    @property
    def independent(self) -> bool:
        """Whether others made the values, without our code or our reading of the formula."""
        return self.kind in (Kind.PROGRAM, Kind.FIGURE, Kind.WEAK_FIGURE)

    @property
    def digitised(self) -> bool:
        """Whether the values were read off a figure."""
        return self.kind in (Kind.FIGURE, Kind.WEAK_FIGURE)


# reference_data/README.md credits each of them.
_TITLES = {
    Kind.PROGRAM: {
        "SEAMCAT-3": "SEAMCAT 3",
        "SEAMCAT-5": "SEAMCAT 5",
        "javaWinner2": "Swiss OFCOM's program",
        "javaM2135": "Swiss OFCOM's program",
        "OFCOM-p1411": "Swiss OFCOM's program",
        "WIM2": "WINNER II Matlab program, under Octave",
        "ITU-p452": "ITU-R reference code",
        "ITU-p1546": "ITU-R reference code",
        "ITU-p1546+SEAMCAT-3": "ITU-R reference code with SEAMCAT's curves",
        "ITU-p2109": "ITU-R reference code",
        "ITU-validation": "ITU-R validation examples",
        "Py452": "Py452",
        "Py1812": "Py1812",
        "pycraf": "pycraf",
        "crc-covlib": "CRC Canada's covlib",
        "ns-3-dev": "ns-3",
        "ns-3.37": "ns-3",
        "Signal-Server": "Signal-Server",
        "LLAMAComm": "LLAMAComm",
        "deep-EE-opt": "deep-EE-opt",
        "Cho-2010": "Program of Cho et al.",
        "IMTAphy": "IMTAphy",
        "proplib-p2108": "NTIA's program",
    },
    Kind.FIGURE: {
        "ITU-R P.1546-5 Figure 9": "Figure 9 of ITU-R P.1546-5",
        "ITU-R P.1546-5 Figure 17": "Figure 17 of ITU-R P.1546-5",
        "ITU-R P.1546-5 Figure 19": "Figure 19 of ITU-R P.1546-5",
        "ITU-R P.1411-13 Figure 6": "Figure 6 of ITU-R P.1411-13",
        "MIT Lincoln Laboratory Figure 27": "Figure 27 of the LLAMAComm report",
        "MIT Lincoln Laboratory Figure 28": "Figure 28 of the LLAMAComm report",
        "pycraf tutorial": "Figure in pycraf's tutorial",
        "CRRM UMa figure": "Figure in CRRM's documentation",
    },
    Kind.WEAK_FIGURE: {
        "Plot of the Cho-2010 program (unpublished)": "A reader's plot of Cho's program",
        "PathLossGraphs (unpublished)": "A plot by PathLossGraphs",
    },
    Kind.PARTLY_DERIVED: {"LLAMAComm+offset": "LLAMAComm plus a printed offset"},
    Kind.ASSEMBLED: {"assembled": "Terms of three programs, joined by us"},
    Kind.OWN: {
        "formula": "The published formula, evaluated by us",
        "D1.1.2's own properties": "Properties that the model implies",
    },
    Kind.PRINTED: {
        "ECC PT1(12)064 Table 3": "Table 3 of ECC PT1(12)064",
        "ECC PT1(12)064 §2.1 and 802.16m contribution §3": (
            "ECC PT1(12)064 and the IEEE 802.16m contribution"
        ),
        "plug-in note Table 1": "Table 1 of the plug-in note",
        "plug-in note Table 3": "Table 3 of the plug-in note",
    },
}
_SOURCES = {
    entry: Source(title, kind)
    for kind, titles in _TITLES.items()
    for entry, title in titles.items()
}


def source_of(entry: str) -> Source:
    """Look up an entry of the `source` column. An unknown one does not count as independent."""
    return _SOURCES.get(entry) or Source(entry, Kind.UNKNOWN)
