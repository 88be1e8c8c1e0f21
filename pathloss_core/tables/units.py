"""The words of a heading, and the unit among them."""

import re
import unicodedata

from ..framework.units import FREQUENCIES_MHZ, LENGTHS_M, SPELLINGS

# Units that no reader converts are recognised too, so that they are refused and not overlooked.
_KNOWN = {
    *LENGTHS_M,
    *(unit.casefold() for unit in FREQUENCIES_MHZ),
    *("db", "dbi", "dbd", "dbm", "dbw", "dbuv", "dbuvm"),
    *("w", "mw", "kw", "cm", "deg", "rad", "linear"),
}
_JOINED_UNIT = re.compile(r"(?<=[a-z])(Km|KM|M|MHz|Mhz|GHz|Ghz|Db|Dbm|dB|dBm)$")


def words_of(text: str) -> list[str]:
    """Split a heading into words in lower case and without accents: 'HöheKm' gives hohe, km."""
    plain = unicodedata.normalize("NFKD", text)
    plain = plain.replace("μ", "u").replace("Μ", "u").replace("°", " deg ")
    plain = re.sub(r"(?i)db[ _(]*uv[ _]*(/|per|_)?[ _]*m\b", " dbuvm ", plain)
    if plain.isalpha() and len(plain) > 4:
        plain = _JOINED_UNIT.sub(r" \1", plain)
    unaccented = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", unaccented.casefold())


def read_unit(text: str) -> str:
    """Return the unit that a text names, in lower case, or ''. '[Metres]' gives 'm'."""
    word = "".join(words_of(text))
    word = next((unit for long, unit in SPELLINGS.items() if re.fullmatch(long, word)), word)
    return word if word in _KNOWN else ""


def split_heading(heading: str) -> tuple[list[str], str]:
    """Return a heading's words, and the unit at its end or ''. 'Range in km' gives [range], km."""
    words = words_of(heading)
    if len(words) < 2 or not (unit := read_unit(words[-1])):
        return words, ""
    return (words[:-2] if words[-2] == "in" and len(words) > 2 else words[:-1]), unit
