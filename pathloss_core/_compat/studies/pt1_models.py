"""The eleven models of ECC PT1(12)064, and its Tables 4 and 5."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...analysis.mixture import mixed_by_los_probability
from ...analysis.nominal import held_to_nominal_heights
from ...analysis.variants import ENVIRONMENTS, Variant
from ...authoring.tables import Marked
from ...framework import HIGHER_ANTENNA, LOWER_ANTENNA, Ranges
from ...models.catalogue import MODELS
from ...support.wording import number

BAND_MHZ = (3400, 3800)

# Environment -> WINNER II scenario, Extended Hata environment, SUI terrain.
_NEAREST = {
    "urban": ("C2", "urban", "C"),  # the document's Figure 2 has terrain C
    "suburban": ("C1", "suburban", "B"),
    "rural": ("D1", "open", "C"),
}
# The document names only some of the models in each figure. The others are assumed.
_IN_FIGURE = {
    "urban": ("winner2", "extended_hata", "p1546", "ecc33", "sui", "ericsson9999", "sakagami"),
    "suburban": ("winner2", "extended_hata", "p1546"),
    "rural": ("winner2", "epm73", "extended_hata", "p1546", "ericsson9999", "f1402"),
}


def eleven(environment: str) -> list[Variant]:
    """The models in the order of Table 4, each set as near to the environment as it goes."""
    scenario, hata_environment, terrain = _NEAREST[environment]
    options: dict[str, dict[str, str]] = {
        "free_space": {},
        "winner2": {"scenario": scenario, "condition": "NLOS"},
        "epm73": {},
        "extended_hata": {"environment": hata_environment},
        "p1546": {"environment": environment},
        "ecc33": {"environment": "medium_city"},
        "sui": {"terrain": terrain},
        "ericsson9999": {"environment": environment},
        "ieee80211_c": {},
        "sakagami": {},
        "f1402": {},
    }
    return [
        held_to_nominal_heights(Variant(MODELS[name], **chosen)) for name, chosen in options.items()
    ]


def in_figure(environment: str) -> list[Variant]:
    """The models of the document's figure for the environment."""
    return [each for each in eleven(environment) if each.model.name in _IN_FIGURE[environment]]


def microcell() -> list[Variant]:
    """The models of Figure 5, whose one curve for B1 may be any of the three here."""
    street = held_to_nominal_heights(Variant(MODELS["winner2"], scenario="B1"))
    return [
        Variant(MODELS["free_space"]),
        Variant(MODELS["ieee80211_c"]),
        Variant(street, condition="LOS"),
        Variant(street, condition="NLOS"),
        mixed_by_los_probability(street),
    ]


def _limits(ranges: Ranges, *quantities: Any, scale: float = 1) -> str:
    low, high = next((ranges[q] for q in quantities if q in ranges), (0, math.inf))
    if high == math.inf:
        return f"from {number(low / scale)}" if low else "any"
    return (
        f"{number(low / scale) if low else 'up'} to {number(high / scale)}"
        if low < high
        else number(low / scale)
    )


def covers_band(variant: Variant) -> bool:
    low, high = variant.description.ranges.get("frequency_mhz", (0, math.inf))
    return low <= BAND_MHZ[0] and high >= BAND_MHZ[1]


def table4_rows(variants: Iterable[Variant]) -> list[dict[str, Any]]:
    """The models' ranges, in the form of the document's Table 4."""
    rows = []
    for variant in variants:
        ranges, meant_for = (
            variant.description.ranges,
            [e for e in ENVIRONMENTS if e in variant.model.environments],
        )
        rows.append(
            {
                "Model": variant.model.title,
                "Frequency (MHz)": _limits(ranges, "frequency_mhz"),
                "Distance (km)": _limits(ranges, "distance_m", scale=1000),
                "Base station (m)": _limits(ranges, "tx_height_m", HIGHER_ANTENNA),
                "Terminal (m)": _limits(ranges, "rx_height_m", LOWER_ANTENNA),
                "Applies to": "all" if len(meant_for) == 3 else ", ".join(meant_for) or "terminals",
                "Covers the band": "yes" if covers_band(variant) else "no",
                "Evidence": str(variant.evidence),
            }
        )
    return rows


class Proposal(NamedTuple):
    """A row of Table 5: the two ends of a link, and the model proposed for it."""

    ends: tuple[str, str]
    environment: str
    variant: Variant
    one_building: bool = False

    @property
    def scenario(self) -> str:
        first, second = self.ends
        where = f", {self.environment}" if self.ends == ("macrocell", "terminal") else ""
        return f"{first.capitalize()} to {second}{where}" + ", one building" * self.one_building

    @property
    def walls(self) -> int:
        """How many outer walls the path crosses. Femtocells stand indoors."""
        return 0 if self.one_building else self.ends.count("femtocell")

    def heights(self, heights_m: dict[str, float]) -> dict[str, float]:
        return {"tx_height_m": heights_m[self.ends[0]], "rx_height_m": heights_m[self.ends[1]]}


def table5() -> list[Proposal]:
    """The document's proposals: its Table 5, then terminal to terminal from its §2.2.4."""
    free_space, wlan, _, _, street = microcell()

    def hata(environment: str) -> Variant:
        return Variant(MODELS["extended_hata"], environment=_NEAREST[environment][1])

    return [
        Proposal(("macrocell", "macrocell"), "urban", free_space),
        Proposal(("microcell", "microcell"), "urban", street),
        Proposal(("femtocell", "femtocell"), "urban", wlan),
        Proposal(("macrocell", "microcell"), "urban", hata("urban")),
        *(Proposal(("macrocell", "terminal"), each, hata(each)) for each in _NEAREST),
        Proposal(("microcell", "terminal"), "urban", street),
        Proposal(("femtocell", "terminal"), "urban", wlan),
        Proposal(("terminal", "terminal"), "urban", wlan),
    ]


def table5_rows(
    frequency_mhz: float, heights_m: dict[str, float], verdicts: dict[str, str] | None = None
) -> list[dict[str, Any]]:
    """The proposed models' losses. `verdicts` says, for each environment, whether the
    data bear out Extended Hata."""
    rows = []
    for proposal in table5():
        heights = proposal.heights(heights_m)
        row: dict[str, Any] = {
            "Scenario": proposal.scenario,
            "Proposed model": proposal.variant.label,
            "Heights (m)": " and ".join(map(number, heights.values())),
        }
        for heading, distance_m in (("Loss at 100 m (dB)", 100), ("Loss at 1 km (dB)", 1000)):
            link = {"frequency_mhz": frequency_mhz, "distance_m": distance_m, **heights}
            row[heading] = Marked(*proposal.variant.evaluate(**link))
        if verdicts:
            measured = proposal.ends == ("macrocell", "terminal")
            row["By these data"] = (
                verdicts[proposal.environment] if measured else "cannot be tested"
            )
        rows.append(row)
    return rows
