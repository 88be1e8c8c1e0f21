"""The effects of the source documents' errata."""

import numpy as np
import pytest

from pathloss_core.authoring import errata

LINK = {"frequency_mhz": 3500, "distance_m": 1000, "tx_height_m": 30, "rx_height_m": 1.5}
EXAMPLE = {"frequency_mhz": [1500, 2000], "distance_m": 1000, "tx_height_m": 50, "rx_height_m": 2}


def effects_db(document, **link):
    table = errata(document, **{name: np.array(value) for name, value in link.items()})
    return table[["least_db", "greatest_db"]].round(1).to_numpy().tolist()


def test_the_effects_of_the_misprints():
    expected = [32.4, 60.0, 132.5, 217.7, 350.2, -39.6, 24.3]
    assert effects_db("ecc_pt1", **LINK)[:7] == [[effect, effect] for effect in expected]
    expected = [[-6.0, -6.0], [25.9, 27.5], [30.9, 32.5], [-3.0, -3.0]]
    assert effects_db("ieee_contribution", **EXAMPLE)[2:6] == expected


def test_every_effect_of_more_than_100_db_is_said_to_come_from_a_unit():
    tables = [errata(document, **LINK) for document in ("ecc_pt1", "ieee_contribution")]
    kinds = [kind for table in tables for kind in table.kind[table.least_db > 100]]
    assert len(kinds) == 5
    assert all(kind.startswith("Unit") for kind in kinds)


def test_the_breakpoint_is_taken_at_the_notes_own_heights():
    """Beyond both breakpoints the loss moves by (40 - slope) log(true / 1000 m)."""

    def effect(slope_db, base_station_m):
        true_m = 4 * base_station_m * 1.5 * 5000 / 300
        return round((40 - slope_db) * np.log10(true_m / 1000), 1)

    c1, d1 = effects_db("plugin_note", **{**LINK, "frequency_mhz": 5000})[:2]
    assert c1 == [effect(23.8, 11.7)] * 2
    assert d1 == [effect(21.5, 19), effect(21.5, 25)]


def test_an_unknown_document_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match="ecc_pt1, ieee_contribution or plugin_note"):
        errata("pt1", **LINK)
