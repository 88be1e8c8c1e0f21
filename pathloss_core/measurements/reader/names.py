"""What a column's heading, or a key above the table, means: its role and its unit."""

import re
import unicodedata
from typing import NamedTuple

# Kind -> unit -> how to reach our own unit: a factor, or for levels in dB an offset.
UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344},
    "frequency": {"mhz": 1, "ghz": 1000, "khz": 1e-3, "hz": 1e-6},
    "power": {"dbm": 0, "dbw": 30},
    "ratio": {"db": 0, "dbi": 0},
    "field": {"dbuvm": 0},
    "angle": {"deg": 1},
}
_SPELLINGS = {
    "met(er|re)s?": "m",
    "kilomet(er|re)s?": "km",
    "feet|foot": "ft",
    "miles?": "mi",
    "degrees?": "deg",
}
# Units that no role takes are recognised too, so that they are refused and not overlooked.
_KNOWN = {unit for kind in UNITS.values() for unit in kind} | {
    "w",
    "mw",
    "kw",
    "dbuv",
    "cm",
    "dbd",
    "rad",
    "linear",
}

_TX = "(tx|transmitter|transmit|bs|bts|base|basestation|site|mast|enb|gnb|cell)"
_RX = "(rx|receiver|receive|ms|ue|mobile|terminal|gps)"
_HEIGHT = "(ant|antenna)?(height|hgt|h)(agl)?"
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
    "rsrp_dbm": ("power", "(serving|lte|nr)?(ss|csi)?rsrp"),
    "level_dbm": (
        "power",
        f"rssi?|rsl|prx?|rxlev|rscp|localmean(measurement)?"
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
    "noise_floor": ("power", f"(system|{_RX})?noisefloor"),
    "environment": ("text", "env|environment"),
    "site": ("text", "site(name|id)?"),
    "cell": ("text", "(cell|bts|sector)(name|id)?|pci"),
    "censored": ("text", "censored"),
    "saturated": ("text", "saturated"),
}
LOSS_SOURCES = ("loss_db", "gain_db", "level_dbm", "rsrp_dbm", "field_dbuv_m")
_PATTERNS = {role: re.compile(pattern) for role, (_, pattern) in ROLES.items()}
_NOT_THE_MEASUREMENT = re.compile(
    "fs|freespace|excess|pred|model|sim|cable|feeder|clutter|building|packet|std|sigma|err|exponent"
)


class Name(NamedTuple):
    """A heading as it was written, and what it says. `doubtful` names only resemble their role."""

    text: str
    role: str = ""
    unit: str = ""
    doubtful: bool = False
    measured: bool = False


def _words(text: str) -> list[str]:
    plain = (
        unicodedata.normalize("NFKD", text)
        .replace("μ", "u")
        .replace("Μ", "u")
        .replace("°", " deg ")
    )
    plain = re.sub(r"(?i)db[ _(]*uv[ _]*(/|per|_)?[ _]*m\b", " dbuvm ", plain)
    plain = (
        re.sub(r"(?<=[a-z])(Km|KM|M|MHz|Mhz|GHz|Ghz|Db|Dbm|dB|dBm)$", r" \1", plain)
        if plain.isalpha() and len(plain) > 4
        else plain
    )
    return re.findall(
        r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)).casefold()
    )


def read_unit(text: str) -> str:
    """The unit that a piece of text names, or ''."""
    word = "".join(_words(text))
    word = next(
        (unit for spelling, unit in _SPELLINGS.items() if re.fullmatch(spelling, word)), word
    )
    return word if word in _KNOWN else ""


def read_name(text: str) -> Name:
    words, unit = _words(text), ""
    if len(words) > 1 and (unit := read_unit(words[-1])):
        words = words[:-2] if words[-2] == "in" and len(words) > 2 else words[:-1]
    joined = "".join(words)
    role = next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(joined)), "")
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
    if re.fullmatch(r"dist(ance)?\d+", joined):
        return Name(text, "distance_m", unit, doubtful=True)
    return Name(text, "", unit)
