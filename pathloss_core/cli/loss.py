"""Print a model's loss at one distance or many."""

import argparse
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.naming import parse_model
from ..analysis.typed_options import CLUTTER_OPTIONS, with_typed_options
from ..analysis.variants import Variant
from ..framework import Model, ValidityWarning
from ..framework.quantities import parse_quantity, split_list
from ..framework.units import stem_of
from ..support.textfiles import write_csv
from ..support.wording import fixed, number, suggestion
from .models import show
from .output import print_table, say

_EXAMPLES = """\
A setting is --NAME VALUE or NAME=VALUE, with any keyword that `pathloss models MODEL` shows. The
unit may be left off the name. A frequency or distance that carries its unit needs no name.

  pathloss loss free_space 3.5GHz 2km
  pathloss loss extended_hata 2.6GHz 500m 1km 2km --tx-height 30 --rx-height 1.5 --environment open
  pathloss loss p452 -f 3500 -d 1km:100km:21 tx_height_m=30 rx_height_m=10 time_percent=1 --csv

FROM:TO:COUNT gives distances in equal ratios. --clutter 1 or 2 adds ITU-R P.2108 clutter at one
end or both, for the median location or that of --clutter-percent.

p452_terrain and p1812 take --profile FILE, with --distance-unit, --height-unit and --sheet if the
file needs them. Without a distance the receiver stands at the profile's end.
"""
_SHORT = {"f": "frequency_mhz", "d": "distance_m"}
_PROFILE_OPTIONS = ("distance_unit", "height_unit", "sheet")
# The end of a frequency, which is the group, or of a distance or a sweep of distances.
_WITH_UNIT = re.compile(r"(?i)\d *(?:([kmg]?hz)|(?:k?m|ft|mi|(?:kilo)?met(?:er|re)s?)(?::\d+)?)$")
_MOST_DISTANCES = 1_000_000


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pathloss loss`."""
    parser.epilog, parser.formatter_class = _EXAMPLES, argparse.RawDescriptionHelpFormatter
    parser.add_argument(
        "model",
        metavar="MODEL",
        help="a name from `pathloss models`, FILE.py:NAME or a saved .json",
    )
    parser.add_argument("settings", nargs=argparse.REMAINDER, metavar="SETTING", help="see below")
    parser.add_argument("--csv", action="store_true", help="print CSV")


def _typed_settings(model: Model[...], words: Sequence[str]) -> dict[str, list[str]]:
    """Sort the words of the command line by the keyword to which each belongs.

    A word is a name (`--tx-height`), a name with its value (`tx_height=30`), the value of the name
    before it, or a frequency or distance that is recognised by its unit.
    """
    names = {
        **_SHORT,
        **{name: name for name in CLUTTER_OPTIONS},
        **{name: name for name in _PROFILE_OPTIONS if "profile" in model.keywords},
        **{n: k for k in model.keywords for n in (stem_of(k), k)},
    }
    typed: dict[str, list[str]] = {}
    current = None
    for word in (word for word in words if word != "-p"):
        flag, equals, value = word.partition("=")
        is_another_distance = current == "distance_m" and word[-2:].casefold() != "hz"
        if equals or re.match(r"--?[A-Za-z]", word):
            name = flag.lstrip("-").replace("-", "_").casefold()
            if name not in names:
                hint = suggestion(name, [*model.keywords, "csv", "clutter"])
                hint = hint or f" See pathloss models {model.name}."
                raise ValueError(f"{model.name} has no option {flag}.{hint}")
            current = names[name]
            if typed.get(current) and current != "distance_m":
                raise ValueError(f"{flag} is given twice")
            typed.setdefault(current, []).extend([value] if equals else [])
        elif current and (not typed[current] or is_another_distance):
            typed[current].append(word)
        elif unit := _WITH_UNIT.search(word):
            typed.setdefault("frequency_mhz" if unit[1] else "distance_m", []).append(word)
        else:
            raise ValueError(f"{word!r} needs a unit or a name, as in 2km or --tx-height 30")
    for name, values in typed.items():
        is_switch = name in model.keywords and model.keywords[name].choices == (False, True)
        if is_switch and not values:
            values.append("true")
        if not values or (len(values) > 1 and name != "distance_m"):
            raise ValueError(f"{name} takes one value, and has {len(values)}")
    return typed


def _distances_m(words: Sequence[str]) -> list[float]:
    """Read typed distances, each a number, a list or a sweep FROM:TO:COUNT."""
    found: list[float] = []
    for part in (part for word in words for part in split_list("distance_m", word)):
        *ends, count = part.split(":")
        if not ends:
            found.append(parse_quantity("distance_m", part))
            continue
        limits_m = [parse_quantity("distance_m", end) for end in ends]
        is_count = count.isdecimal() and 2 <= int(count) <= _MOST_DISTANCES
        if len(ends) != 2 or min(limits_m) <= 0 or not is_count:
            raise ValueError(
                f"{part!r} must be FROM:TO:COUNT, with distances above 0 and a count from 2 to "
                f"{_MOST_DISTANCES:,}"
            )
        found += list(np.geomspace(limits_m[0], limits_m[1], int(count)))
    return found


def _cell(column: str, value: Any) -> str:
    """Format one value of the printed table."""
    if column == "in_range":
        return "yes" if value else "no"
    return number(round(value, 3)) if column == "distance_m" else fixed(value, 2)


def run(arguments: argparse.Namespace) -> int:
    """Print the table of losses, and return the exit status."""
    is_fit = arguments.model.casefold().endswith(".json")
    base = [word for word in arguments.settings if is_fit and word.startswith("base=")]
    named = parse_model(" ".join([arguments.model, *base]))
    model, words = named.model, [w for w in arguments.settings if w not in ("--csv", *base)]
    if {"-h", "--help"} & set(words):
        show(named)
        return 0
    typed = _typed_settings(model, words)
    required = (name for name, each in model.keywords.items() if each.required)
    if missing := [name for name in required if name not in {*typed, *named.options}]:
        flags = ", ".join("--" + name.replace("_", "-") for name in missing)
        raise ValueError(f"{model.name} needs {flags}")
    if twice := sorted(typed.keys() & named.options.keys()):
        raise ValueError(f"{twice[0]} is given twice")
    # An added loss may not depend on the distance.
    link = {"distance_m": _distances_m(typed.pop("distance_m"))} if "distance_m" in typed else {}
    settings = {name: value for name, (value,) in typed.items()}
    if "profile" in settings:
        from ..terrain.profile_files import read_profile

        reading = {name: settings.pop(name) for name in _PROFILE_OPTIONS if name in settings}
        named = Variant(named, profile=read_profile(settings.pop("profile"), **reading))
    if "profile" in named.options and "distance_m" not in {*link, *named.options}:
        link = {"distance_m": [named.options["profile"].length_m]}
    variant = with_typed_options(named, settings)
    model = variant.model
    warnings.simplefilter("always", ValidityWarning)
    columns = {**link, "loss_db": variant(**link)}
    if model.has_sigma:
        columns["sigma_db"] = variant.sigma(**link)
    columns["in_range"] = variant.evaluate(**link).valid
    if "distance_m" in variant.options:
        columns = {"distance_m": variant.options["distance_m"], **columns}

    say(f"{model.title} ({variant.evidence}): {variant.description.source}")
    rows = zip(*map(np.atleast_1d, columns.values()), strict=True)
    if arguments.csv or "--csv" in arguments.settings:
        write_csv(sys.stdout, columns, rows)
    else:
        cells = [[_cell(*each) for each in zip(columns, row, strict=True)] for row in rows]
        print_table(list(columns), cells, right=range(len(columns)))
    return 0
