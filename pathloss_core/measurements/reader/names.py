"""What a column's heading, or a key above the table, means: its role and its unit."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...framework.units import FREQUENCIES_MHZ, LENGTHS_M
from ...tables.units import read_unit, split_heading, words_of

# For each kind of quantity, its units and what converts them to the first: a factor, or for
# decibels an offset.
UNITS: dict[str, dict[str, float]] = {
    "length": dict(LENGTHS_M),
    "frequency": {unit.casefold(): factor for unit, factor in FREQUENCIES_MHZ.items()},
    "power": {"dbm": 0, "dbw": 30},
    "ratio": {"db": 0, "dbi": 0},
    "field": {"dbuvm": 0},
    "angle": {"deg": 1},
}

_TX = "(tx|transmitter|transmit|bs|bts|base|basestation|site|mast|enb|gnb|cell|gateway|gw)"
_RX = "(rx|receiver|receive|ms|ue|mobile|mobilestation|terminal|gps|sensor|device)"
_HEIGHT = "(ant|antenna)?(height|hgt|h)(agl)?"
_PCI = "pci|^psc$|phys(ical)?cell(id|identity)"
_GLOBAL_CELL = "[en]ci|[en]?cgi|(global|long)cell(id|identity)"
_MECHANICAL, _ELECTRICAL = "(m|mec|mech|mechanical)", "(e|el|elec|electric|electrical)"
_MEASURED = "(measured|meas|measurement|observed|obs)"
_LOSS = (
    "((basic|mean|median)?(path|transmission|propagation)?loss"
    "|pl|attenuation|btl|lbtl|lb|pfadverlust|dampfung)"
)

# Role -> the kind of its unit, and its usual names without blanks or case. The first match counts.
ROLES = {
    "distance_m": (
        "length",
        "d|d2d|range|separation|entfernung|abstand|distanz|distancia|distanza"
        "|(txrx|txtorx|link|path|ground|horizontal|2d|radial)?(dist|distance|separation|length)"
        f"(2d|txrx|(to|from){_TX})?",
    ),
    "loss_db": ("ratio", f"l|l{_MEASURED}|{_MEASURED}?{_LOSS}{_MEASURED}?"),
    "gain_db": ("ratio", f"pg|{_MEASURED}?(path|channel)gain{_MEASURED}?"),
    "rsrp_dbm": ("power", "(serving|lte|nr)?(ss|ssb|csi)?rsrp"),
    "level_dbm": (
        "power",
        f"dbm|rssi?|rsl|prx?|rxlev|rscp|localmean(measurement)?"
        f"|{_MEASURED}?(rx|received|receive)?(signal)?(level|strength)|(rx|received|receive|measured)(signal)?(power|pwr)|signal",
    ),
    "field_dbuv_m": ("field", f"efield|{_MEASURED}?(electric)?field(strength)?"),
    "frequency_mhz": (
        "frequency",
        "f|fc|(carrier|cent(er|re)|tx)?(freq|frequency|frequenz|frequence)",
    ),
    "tx_height_m": ("length", f"h(t|b|{_TX})|{_TX}{_HEIGHT}|{_HEIGHT}{_TX}"),
    "rx_height_m": ("length", f"h(r|m|{_RX})|{_RX}{_HEIGHT}|{_HEIGHT}{_RX}"),
    "tx_lat": ("angle", f"{_TX}lat(itude)?|lat(itude)?{_TX}"),
    "tx_lon": ("angle", f"{_TX}(lon|long|lng|longitude)|(lon|long|lng|longitude){_TX}"),
    "rx_lat": ("angle", f"{_RX}?lat(itude)?{_RX}?"),
    "rx_lon": ("angle", f"{_RX}?(lon|long|lng|longitude){_RX}?"),
    "eirp_dbm": ("power", f"{_TX}?eirp"),
    "rs_eirp_dbm": ("power", "(rs|referencesignal)eirp"),
    "rx_gain_db": ("ratio", f"{_RX}?systemgain|{_RX}gain"),
    "rx_antenna_gain_db": ("ratio", f"{_RX}(ant|antenna)gain"),
    "rx_chain_db": ("ratio", f"{_RX}.+(loss|gain)"),
    "tx_power_dbm": ("power", f"{_TX}(amplifier)?power"),
    "tx_loss_db": ("ratio", f"{_TX}(cable|feeder)loss"),
    "tx_gain_db": ("ratio", f"{_TX}(ant|antenna)?gain"),
    "noise_floor": ("power", f"(system|{_RX})?noise(floor|level|power)?"),
    "environment": ("text", "env|environment"),
    "site": ("text", "site(name|id)?"),
    "cell": (
        "text",
        f"(cell|bts|sector)(name|id|identity)?|(gateway|gw)(id)?|ci|cid|{_GLOBAL_CELL}|{_PCI}",
    ),
    "area": ("text", "lac|tac|(location|tracking)?area(code)?"),
    "operator": ("text", "mnc|mccmnc|plmn(id)?|(network)?operator(name)?"),
    "node": ("text", "(node|[eg]nb|[eg]nodeb)(id)?"),
    "technology": ("text", "(network|radio|access)?tech(nology)?|rat|network(type|mode)"),
    "channel": ("text", "(dl|ssb)?(e|u|nr)?arfcn(dl)?|band"),
    "snr": ("text", "(lora|rx)?snr"),
    "censored": ("text", "censored"),
    "saturated": ("text", "saturated"),
    # These are read from a table of cells.
    "height_m": ("length", _HEIGHT),
    "azimuth_deg": ("angle", f"{_TX}?(ant|antenna)?(azimuth?|azi?)"),
    "tilt_deg": ("angle", f"(ant|antenna)?{_MECHANICAL}?(down)?tilt{_MECHANICAL}?|mdt"),
    "electrical_tilt_deg": (
        "angle",
        f"(ant|antenna)?{_ELECTRICAL}(down)?tilt|(down)?tilt{_ELECTRICAL}|ret|edt",
    ),
    "beamwidth_deg": ("angle", "(h|horizontal)?(beamwidth|hpbw)|hbw"),
    "vertical_beamwidth_deg": ("angle", "(v|vertical)(beamwidth|hpbw)|vbw"),
    "front_to_back_db": ("ratio", "fronttoback(ratio)?"),
    "antenna": ("text", "antenna(file|pattern|type|model)?|pattern(file)?"),
}
LOSS_SOURCES = ("loss_db", "gain_db", "level_dbm", "rsrp_dbm", "field_dbuv_m")
_PATTERNS = {role: re.compile(pattern) for role, (_, pattern) in ROLES.items()}
_NOT_THE_MEASUREMENT = re.compile(
    "fs|freespace|excess|pred|model|sim|cable|feeder|clutter|building|packet|std|sigma|err|exponent"
)
# Words that tools put before any heading.
_PREFIX_WORD = re.compile(
    r"all|(ms|ue|eq)\d*|lte|nr|nr5g|[45]g|serving|serv|cell|primary|pcell|sc|best|top1?|1|scanner"
    r"|gps|gnss|location|position|geo"
)
# Headings that keep their meaning after any prefix, unless that is _OF_SOMETHING_ELSE.
_UNMISTAKABLE = re.compile("lat|latitude|lon|lng|longitude|(ss)?rsrp|rssi|pci|cellid")
_OF_SOMETHING_ELSE = re.compile(
    r"neighbou?r.*|nbr?\d*|n\d*|ncell\d*|scell\d*|detected|secondary|second|top[2-9]|wifi|target"
    r"|start|end|min|max|delta|diff|noise|previous|battery"
)
_QUALIFIER = re.compile(r"(?<=\w)\s*[(\[]([^)\]]*)[)\]]")  # as in 'RSRP (LTE pcell)'
_TOOL_PREFIX = re.compile(r"[^-.:/(\[]+[-.:/]\s*(?=[^\W\d])")


class Name(NamedTuple):
    """A heading as it was written, and what it says.

    Attributes
    ----------
    text, role, unit : str
        The heading, its key in `ROLES` or '', and its unit in lower case or ''.
    doubtful : bool
        The heading only resembles its role, as 'PLhata' does, so the user must confirm it.
    measured : bool
        The heading says that the values were measured.
    prefixed : bool
        It was recognised only without a tool's added words, so a plain heading is preferred.
    empty : bool
        The column holds nothing but blanks and codes for no value.
    """

    text: str
    role: str = ""
    unit: str = ""
    doubtful: bool = False
    measured: bool = False
    prefixed: bool = False
    empty: bool = False


def read_name(text: str) -> Name:
    """Return the role and the unit that a heading such as 'Path loss (dB)' states."""
    words, unit = split_heading(text.removesuffix("[1]"))  # TEMS numbers its cells, from the best
    joined = "".join(words)
    role = _role_of(joined)
    if not role and unit == "dbuvm":
        role = "field_dbuv_m"
    if role or _NOT_THE_MEASUREMENT.search(joined):
        return Name(text, role, unit, measured=bool(re.search(_MEASURED, joined)))
    if (
        re.match("pl(?!a|ot|mn)|(path)?loss", joined)
        or joined.endswith("pathloss")
        or (words[:1] == ["l"] and unit == "db")
    ):
        return Name(text, "loss_db", unit, doubtful=True)
    if role := _role_after_prefix(words):
        return Name(text, role, unit, prefixed=True)
    if (qualifier := _QUALIFIER.search(text)) and not read_unit(qualifier[1]):
        own_words, own_unit = split_heading(_QUALIFIER.sub("", text, count=1))
        first_words = words_of(qualifier[1])
        is_known = all(map(_PREFIX_WORD.fullmatch, first_words))
        if is_known and (role := _role_after_prefix([*first_words, *own_words])):
            return Name(text, role, own_unit, prefixed=True)
    if re.fullmatch(r"dist(ance)?\d+", joined):
        return Name(text, "distance_m", unit, doubtful=True)
    return Name(text, "", unit)


def _role_of(joined: str) -> str:
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(joined)), "")


def _role_after_prefix(words: Sequence[str]) -> str:
    """Return the role of a heading without a tool's first words, as in 'Serving Cell RSRP'."""
    if any(map(_OF_SOMETHING_ELSE.fullmatch, words[:-1])):
        return ""
    for count in range(1, len(words)):
        rest = "".join(words[count:])
        known_prefix = len(rest) > 2 and all(map(_PREFIX_WORD.fullmatch, words[:count]))
        if (known_prefix or _UNMISTAKABLE.fullmatch(words[-1])) and (role := _role_of(rest)):
            # 'GPS height' is an altitude, and 'GPS signal' is not the cell's.
            of_the_fix = bool({"gps", "gnss", "location", "position", "geo"} & {*words[:count]})
            is_vague = role == "distance_m" and "dist" not in rest  # as in 'cell range'
            return "" if is_vague or (of_the_fix and role not in ("rx_lat", "rx_lon")) else role
    return ""


def is_of_something_else(text: str) -> bool:
    """Return whether a heading speaks of a neighbour, a prediction or the like."""
    return any(
        _OF_SOMETHING_ELSE.fullmatch(word) or _NOT_THE_MEASUREMENT.search(word)
        for word in words_of(text)
    )


def read_headings(headings: Sequence[str]) -> list[Name]:
    """Read a whole header, passing over a prefix that several headings share, such as 'Tool-'."""
    prefixes = [found[0] if (found := _TOOL_PREFIX.match(each)) else "" for each in headings]
    counts, names = Counter(prefixes), []
    for heading, prefix in zip(headings, prefixes, strict=True):
        name = read_name(heading)
        foreign = is_of_something_else(prefix)
        if prefix and counts[prefix] > 1 and not foreign and (name.doubtful or not name.role):
            bare = read_name(heading.removeprefix(prefix))
            name = bare._replace(text=heading, prefixed=True) if bare.role else name
        names.append(name)
    return names


def technology_of(name: Name) -> str:
    """Return 'lte' or 'nr' if a heading names one of the two, else ''."""
    kinds = {"lte": "lte", "4g": "lte", "nr": "nr", "5g": "nr", "nr5g": "nr"}
    return next((kinds[word] for word in words_of(name.text) if word in kinds), "")


def identity_kind(name: Name) -> str:
    """Return what a column's heading says that it identifies the cells by.

    The result is 'pci', 'name', 'global' for an identity such as the ECI, or else 'local'.
    """
    joined = "".join(words_of(_QUALIFIER.sub("", name.text)))
    kinds = {"pci": _PCI, "name": "name", "global": f"({_GLOBAL_CELL})$"}
    return next((kind for kind, pattern in kinds.items() if re.search(pattern, joined)), "local")
