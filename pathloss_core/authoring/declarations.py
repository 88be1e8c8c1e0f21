"""Describing models for a report: the table of sources and ranges, and the equations."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..analysis.variants import Variant
from ..framework import Derived
from ..framework.validity import describe_range
from ..support.markdown import escape

NOTATION = (
    "Logarithms are to base 10 and losses in dB. The frequency is $f$ in MHz or $F$ in GHz, the "
    "distance $d$ in m or $D$ in km, and the wavelength $\\lambda$ in m. The base station is $h_b$ "
    "and the terminal $h_m$ metres high."
)
GRADES = (
    "“Verified” means that the formula matches an independent program; “documented”, that it is "
    "printed in a source but no program was found to compare with; “unconfirmed”, that no source "
    "was available to confirm the constants."
)

_IN_WORDS = {
    "the higher of tx_height_m and rx_height_m": "higher antenna",
    "the lower of tx_height_m and rx_height_m": "lower antenna",
    "distance_m over the horizon distance": "distance, as a multiple of the horizon's,",
    " of tx_height_m and rx_height_m": "",
    " of distance_m": "",
    " (side_street_m)": "",
    "frequency_mhz": "frequency",
    "distance_m": "distance",
    "tx_height_m": "transmitter",
    "rx_height_m": "receiver",
    "time_percent": "time",
    "latitude_deg": "latitude",
    "location_percent": "locations",
    "building_height_m": "buildings",
    "street_width_m": "streets",
}


def quantity_in_words(quantity: str | Derived) -> str:
    """Name a keyword or derived quantity for a reader: `tx_height_m` gives "transmitter"."""
    words = str(quantity)
    for keyword, plain in _IN_WORDS.items():
        words = words.replace(keyword, plain)
    return words.removeprefix("the ")


def ranges_in_words(variant: Variant) -> str:
    """List a model's ranges of validity for a reader, as in "frequency 30 to 3000 MHz"."""
    ranges = variant.description.ranges.items()
    text = "; ".join(f"{quantity_in_words(q)} {describe_range(q, limits)}" for q, limits in ranges)
    return text or "none published"


def model_rows(variants: Iterable[Variant]) -> list[dict[str, Any]]:
    """Return a row for each variant. Those with the same source, range and evidence share one."""
    alike: dict[tuple[str, ...], list[Variant]] = {}
    for variant in variants:
        declared = (variant.description.source, ranges_in_words(variant), str(variant.evidence))
        alike.setdefault(declared, []).append(variant)
    return [
        {"Model": _common_name(group), "Source": source, "Range": ranges, "Evidence": grade}
        for (source, ranges, grade), group in alike.items()
    ]


def equations(variants: Sequence[Variant]) -> list[str]:
    """Return Markdown paragraphs: the basis of each model's evidence, and its equations."""
    parts: list[str] = []
    shown: dict[tuple[str, ...], str] = {}
    for title, basis in dict.fromkeys((each.model.title, each.model.basis) for each in variants):
        parts.append(f"**{escape(title)}.** {escape(basis)}")
        written = (e for v in variants if v.model.title == title for e in v.description.equations)
        own = tuple(dict.fromkeys(written))
        if own and (first := shown.setdefault(own, title)) != title:
            parts[-1] += f" Its equations are those of {escape(first)}."
            continue
        # Typst sets a case's condition hard against its value.
        parts += ["$$" + each.replace(r"& \text", r"& \quad \text") + "$$" for each in own]
    return parts


def _common_name(group: list[Variant]) -> str:
    """Name a group of variants by their model's title and the options that they set."""
    model = group[0].model
    names = dict.fromkeys(Variant(model, **_choices(each)).label for each in group)
    if len(names) == 1:
        return next(iter(names))
    details = [name.removeprefix(model.title).strip() or "default" for name in names]
    return f"{model.title}: {', '.join(details)}" if len(details) <= 4 else model.title


def _choices(variant: Variant) -> dict[str, Any]:
    return {k: v for k, v in variant.options.items() if variant.model.keywords[k].choices}
