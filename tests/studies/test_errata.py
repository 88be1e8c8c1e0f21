import numpy as np
import pytest

from pathloss_core.studies import errata


def column(rows, name):
    return [row[name].replace("−", "-") for row in rows]


def test_the_effects_of_the_misprints():
    expected = ["+32.4", "+60.0", "+132.5", "+217.7", "+350.2", "-39.6", "+24.3"]
    effects = column(errata.ecc_pt1(3500, 1000, 30, 1.5), "Effect")
    assert effects[:7] == [f"{effect} dB" for effect in expected]
    effects = column(errata.ieee_contribution(), "Effect")
    assert effects[2:6] == ["-6.0 dB", "+25.9 to +27.5 dB", "+30.9 to +32.5 dB", "-3.0 dB"]


def test_every_effect_of_more_than_100_db_is_said_to_come_from_a_unit():
    rows = [*errata.ecc_pt1(3500, 1000, 30, 1.5), *errata.ieee_contribution()]
    huge = [r for r in rows if r["Effect"][0] == "+" and float(r["Effect"].split()[0]) > 100]
    assert len(huge) == 5
    assert all(row["Kind"].startswith("Unit") for row in huge)


def test_the_breakpoint_is_charged_at_the_notes_own_heights():
    """Beyond both breakpoints the loss moves by (40 - slope) log(true / 1000 m)."""

    def effect(slope_db, mast_m, terminal_m=1.5, frequency_mhz=5000):
        true_m = 4 * mast_m * terminal_m * frequency_mhz / 300
        return f"{(40 - slope_db) * np.log10(true_m / 1000):+.1f}"

    rows = errata.plugin_note(varied={"frequency_mhz": (5000, 6000), "rx_height_m": (1, 2)})[:2]
    assert column(rows, "Effect") == ["+1.1 dB", "+5.2 to +7.4 dB"]
    assert column(rows, "Range") == [
        f"{effect(23.8, 11.7, 1)} to {effect(23.8, 11.7, 2, 6000)} dB",
        f"{effect(21.5, 19, 1)} to {effect(21.5, 25, 2, 6000)} dB",
    ]


@pytest.mark.parametrize("distance_m", [1000, 50_000])
def test_a_range_holds_the_chosen_link_and_shows_what_depends_on_it(distance_m):
    varied = {"distance_m": (1000, 2000), "rx_height_m": (1.5, 5)}
    rows = errata.ecc_pt1(3500, distance_m, 30, 1.5, varied=varied)
    assert column(rows[:2], "Range") == ["+32.4 dB", "+60.0 dB"]
    low, high = map(float, column(rows[2:3], "Range")[0].removesuffix(" dB").split(" to "))
    assert low < high
    assert low <= float(rows[2]["Effect"].removesuffix(" dB")) <= high
