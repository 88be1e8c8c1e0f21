"""The eleven models of ECC PT1(12)064, and its Tables 4 and 5."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...analysis.mixture import mixed_by_los_probability
from ...analysis.naming import as_variant
from ...analysis.variants import ENVIRONMENTS, Variant
from ...authoring import document_table
from ...authoring.tables import Marked
from ...framework import HIGHER_ANTENNA, LOWER_ANTENNA, Ranges
from ...models.catalogue import MODELS
from ...support.wording import number
from .nominal import held_to_nominal_heights

BAND_MHZ = (3400, 3800)
# The models' names, in the order of Table 4.
ELEVEN = tuple(document_table("ecc_pt1_ranges").model)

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
    """Return the models of Table 4, each with the options nearest to the environment."""
    scenario, hata_environment, terrain = _NEAREST[environment]
    options = {
        "winner2": {"scenario": scenario, "condition": "NLOS"},
        "extended_hata": {"environment": hata_environment},
        "p1546": {"environment": environment},
        "ecc33": {"environment": "medium_city"},
        "sui": {"terrain": terrain},
        "ericsson9999": {"environment": environment},
    }
    variants = [Variant(MODELS[name], **options.get(name, {})) for name in ELEVEN]
    return [held_to_nominal_heights(each) for each in variants]


def in_figure(environment: str) -> list[Variant]:
    """The models of the document's figure for the environment."""
    return [each for each in eleven(environment) if each.model.name in _IN_FIGURE[environment]]


def microcell() -> list[Variant]:
    """Return the models of Figure 5, whose one curve for B1 may be any of the three here."""
    street = held_to_nominal_heights(Variant(MODELS["winner2"], scenario="B1"))
    los, nlos = Variant(street, condition="LOS"), Variant(street, condition="NLOS")
    free_space, wlan = as_variant("free_space"), as_variant("ieee80211_c")
    return [free_space, wlan, los, nlos, mixed_by_los_probability(street)]


def _limits(ranges: Ranges, *quantities: Any, scale: float = 1) -> str:
    """Write the range of the first of these quantities that has one."""
    low, high = next((ranges[each] for each in quantities if each in ranges), (0, math.inf))
    lowest, highest = number(low / scale), number(high / scale)
    if high == math.inf:
        return f"from {lowest}" if low else "any"
    return lowest if low == high else f"{lowest if low else 'up'} to {highest}"


def covers_band(variant: Variant) -> bool:
    """Whether the model is published for all of 3400-3800 MHz."""
    low, high = variant.description.ranges.get("frequency_mhz", (0, math.inf))
    return low <= BAND_MHZ[0] and high >= BAND_MHZ[1]


def table4_rows(variants: Iterable[Variant]) -> list[dict[str, Any]]:
    """Return the models' ranges, in the form of the document's Table 4."""
    rows = []
    for variant in variants:
        ranges = variant.description.ranges
        meant_for = [each for each in ENVIRONMENTS if each in variant.model.environments]
        row = {
            "Model": variant.model.title,
            "Frequency (MHz)": _limits(ranges, "frequency_mhz"),
            "Distance (km)": _limits(ranges, "distance_m", scale=1000),
            "Base station (m)": _limits(ranges, "tx_height_m", HIGHER_ANTENNA),
            "Terminal (m)": _limits(ranges, "rx_height_m", LOWER_ANTENNA),
            "Applies to": "all" if len(meant_for) == 3 else ", ".join(meant_for) or "terminals",
            "Covers the band": "yes" if covers_band(variant) else "no",
            "Evidence": str(variant.evidence),
        }
        rows.append(row)
    return rows


class Proposal(NamedTuple):
    """A row of Table 5: the two ends of a link, and the model proposed for it."""

    ends: tuple[str, str]
    environment: str
    variant: Variant
    scenario: str
    one_building: bool = False

    @property
    def walls(self) -> int:
        """How many outer walls the path crosses. Femtocells stand indoors."""
        return 0 if self.one_building else self.ends.count("femtocell")

    def heights(self, heights_m: dict[str, float]) -> dict[str, float]:
        """Return the two antenna heights, given the height of each kind of station."""
        return {"tx_height_m": heights_m[self.ends[0]], "rx_height_m": heights_m[self.ends[1]]}


def table5() -> list[Proposal]:
    """Return the document's proposals: its Table 5, then terminal to terminal from its §2.2.4."""
    proposals = []
    for row in document_table("ecc_pt1_proposals").to_dict("records"):
        # The mixture in `microcell` is in range only at the nominal heights.
        variant = microcell()[-1] if row["tx"] == "microcell" else as_variant(row["model"])
        ends = row["tx"], row["rx"]
        proposals.append(Proposal(ends, row["environment"], variant, row["title"]))
    return proposals


def table5_rows(
    frequency_mhz: float, heights_m: dict[str, float], verdicts: dict[str, str] | None = None
) -> list[dict[str, Any]]:
    """Return the proposed models' losses. `verdicts` has that on Hata in each environment."""
    rows = []
    for proposal in table5():
        heights = proposal.heights(heights_m)
        row: dict[str, Any] = {"Scenario": proposal.scenario}
        row["Proposed model"] = proposal.variant.label
        row["Heights (m)"] = " and ".join(map(number, heights.values()))
        for heading, distance_m in (("Loss at 100 m (dB)", 100), ("Loss at 1 km (dB)", 1000)):
            link = {"frequency_mhz": frequency_mhz, "distance_m": distance_m, **heights}
            row[heading] = Marked(*proposal.variant.evaluate(**link))
        if verdicts:
            tested = proposal.ends == ("macrocell", "terminal")
            row["By these data"] = verdicts[proposal.environment] if tested else "cannot be tested"
        rows.append(row)
    return rows
